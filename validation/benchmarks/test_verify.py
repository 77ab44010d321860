"""`verify` on the result of every `roots` and `evolve` regression case, and its speed.

pytest validation/benchmarks/test_verify.py
"""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path
from random import Random

import pytest

import exactbethe as eb
from tests.recheck.tampering import covered_midpoints, entries_key, moved, with_copies

CASES = Path(__file__).parents[1] / "cases"
MOVES = 5
PROMISED_SECONDS = 60
# Long chains need NumPy, so only FLINT is barred.
WITHOUT_FLINT = (
    "import sys; sys.modules.update(flint=None); from exactbethe.cli.main import main; main()"
)


def command_of(case):
    """The words after `# exactbethe` on the case's first line."""
    return case.read_text(encoding="utf-8").splitlines()[0].split()[2:]


def is_answered(case):
    expected = json.loads(case.with_suffix(".expected.json").read_text(encoding="utf-8"))
    return expected.get("exit", 0) == 0


NAMES = [
    f"{case.parent.name}/{case.stem}"
    for case in sorted(CASES.glob("*/*.toml"))
    if is_answered(case) and command_of(case)[0] in ("roots", "evolve")
]


@cache
def result_text(name):
    case = CASES / f"{name}.toml"
    command = [sys.executable, "-m", "exactbethe", *command_of(case), case, "--json"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def exit_code(text, folder):
    (folder / "result.json").write_text(text, encoding="utf-8")
    command = [sys.executable, "-c", WITHOUT_FLINT, "verify", folder / "result.json"]
    return subprocess.run(command, capture_output=True, check=False).returncode


@pytest.mark.parametrize("name", NAMES)
def test_accepts_without_flint(benchmark, name, tmp_path):
    """The time is the whole command's, from the start of Python."""
    assert benchmark.pedantic(exit_code, (result_text(name), tmp_path), rounds=1) == 0
    assert benchmark.disabled or benchmark.stats["max"] < PROMISED_SECONDS


@pytest.mark.parametrize("name", NAMES)
def test_refutes_after_tampering(name):
    document, chance = json.loads(result_text(name)), Random(name)
    midpoints = covered_midpoints(document)
    places = chance.sample(midpoints, min(MOVES, len(midpoints)))
    forgeries = [moved(document, place, chance.choice([-1, 1])) for place in places]
    if document[entries_key(document)][1:]:  # A lone entry is its own copy.
        forgeries += with_copies(document)
    assert forgeries
    for forgery in forgeries:
        assert eb.verify(forgery).verdict == "refuted"

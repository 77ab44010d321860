"""`exactbethe verify`, in a process where FLINT and NumPy cannot be imported."""

import doctest
import json
import subprocess
import sys
from pathlib import Path

import pytest

import exactbethe as eb
from exactbethe.cli.main import run
from tests.recheck.tampering import BARRED, WITHOUT_FLINT, covered_midpoints, moved


def python(program, *arguments):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def content():
    model = eb.Dimer(N=2, c=0.531, delta="cos(t)")
    return eb.evolve(model, eb.Eigenstate(0), [0, 0.5], digits=12).to_dict()


@pytest.fixture
def path(content, tmp_path):
    (tmp_path / "run.json").write_text(json.dumps(content))
    return tmp_path / "run.json"


def test_the_json_is_printed_and_written_without_flint(content, path):
    out = path.with_name("out.json")
    done = python(WITHOUT_FLINT, "verify", path, "--json", "--out", out, "--max-seconds", 600)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", out.read_text())
    outcome = json.loads(done.stdout)
    expected = {"format": 1, "command": "verify", "verdict": "certified", "digits": 12}
    assert outcome.items() >= (expected | {"problem": content["problem"]}).items()
    assert all(outcome[key] for key in ("summary", "versions", "checked", "not_checked"))


def test_a_false_file_exits_with_1_without_flint(content, path):
    path.write_text(json.dumps(moved(content, covered_midpoints(content)[1])))
    done = python(WITHOUT_FLINT, "verify", path)
    assert done.returncode == 1
    assert done.stdout.startswith("refuted")
    assert "samples[0].amplitudes[0].re misses" in done.stderr


def test_recheck_loads_no_other_part_of_the_package():
    program = BARRED + "import exactbethe.recheck.document; print(*sys.modules)"
    loaded = [name for name in python(program).stdout.split() if "exactbethe." in name]
    assert {name.split(".")[1] for name in loaded} == {"recheck", "moved", "version"}


def test_the_plain_output_says_what_was_not_checked(path, capsys):
    assert run(["verify", str(path)]) == 0
    assert "`distance`, `method`" in capsys.readouterr().out
    assert run(["verify", str(path), "--max-seconds", "1e-9"]) == 3
    assert "time limit" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[:-20], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[" * 100_000, "damaged"),
        (lambda text: "[1]", "expected an object"),
        (lambda text: '[model]\nkind = "dimer"', "--out FILE.json"),
        (lambda text: text.replace('"digits": 12', '"digits": 12, "digits": 1'), "twice"),
        (lambda text: text.replace('"digits": 12', '"digits": ' + "9" * 5000), "damaged"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "upgrade"),
        (lambda text: text.replace('"evolve"', '"check"'), "roots, evolve"),
        (lambda text: text.replace('"rad": "0"', '"rad": "-1"'), "negative"),
        (lambda text: text.replace('"rad": "0"', '"rad": "1e-999999999"'), "exponent"),
        (lambda text: text.replace("cos(t)", "t*9^9^9^9"), "problem.model.delta"),
    ],
)
def test_a_damaged_file_is_bad_input(path, capsys, damage, words):
    path.write_text(damage(path.read_text()))
    assert run(["verify", str(path)]) == 2
    message = capsys.readouterr().err
    assert path.name in message
    assert words in message


@pytest.mark.parametrize("name", ["run.json", "table.csv", "missing/out.json"])
def test_a_bad_out_is_refused_and_the_result_kept(path, name):
    before = path.read_text()
    assert run(["verify", str(path), "--out", str(path.parent / name)]) == 2
    assert path.read_text() == before


def test_the_manual_runs():
    page = Path(__file__).parents[2] / "docs" / "verify.md"
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted) == (0, 5)

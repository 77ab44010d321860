"""The manual's own model, added to a copy of the package as one folder, serves every command."""

import json
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# With bias 3/4 the energies are ±5/4, and the spin flips with the amplitude (4/5)·sin(5t/4).
UP_AT_1 = 1 - (0.8 * math.sin(1.25)) ** 2


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    shutil.copytree(ROOT / "exactbethe", folder / "exactbethe")
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(toml|python)\n(.*?)```", page, re.DOTALL))
    source = folder / blocks["python"].splitlines()[0].removeprefix("# ")
    source.parent.mkdir()
    source.write_text(blocks["python"], encoding="utf-8")
    (folder / "p.toml").write_text(blocks["toml"])
    (folder / "right.csv").write_text(f"t,up\n0,1\n1,{UP_AT_1}\n")
    (folder / "wrong.csv").write_text(f"t,up\n0,1\n1,{UP_AT_1 + 0.001}\n")

    def run(line):
        arguments = [sys.executable, "-m", "exactbethe", *line.split(), "--json"]
        done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
        assert done.stdout, done.stderr
        return json.loads(done.stdout)

    return run


def value(ball):
    assert float(ball["rad"]) < 1e-29
    return pytest.approx(float(ball["mid"]), abs=1e-15)


def test_roots(command):
    assert [value(state["energy"]) for state in command("roots p.toml")["states"]] == [-1.25, 1.25]


def test_evolve_and_report(command):
    assert (
        value(command("evolve p.toml --out r.json")["samples"][1]["observables"]["up"]) == UP_AT_1
    )
    assert command("report r.json --out r.md")["results"][0]["verdict"] == "certified"


def test_check(command):
    assert command("check p.toml right.csv")["verdict"] == "certified"
    assert command("check p.toml wrong.csv")["verdict"] == "refuted"


def test_sweep(command):
    points = command("sweep p.toml --job roots --vary bias=0,3/4 --jobs 1")["points"]
    assert [value(point["rows"][1]["energy"]) for point in points] == [1, 1.25]


def test_every_source_file_that_the_manual_names_exists():
    sources = [
        path.as_posix()
        for top in ("exactbethe", "tests", "validation")
        for path in (ROOT / top).rglob("*.py")
    ]
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for name in re.findall(r"`(\w+/[\w/]+\.py)`", page.read_text(encoding="utf-8")):
            assert any(source.endswith(f"/{name}") for source in sources), f"{page.name}: {name}"

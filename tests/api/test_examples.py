import tomllib
from pathlib import Path

import exactbethe as eb

LISTED = eb.example().splitlines()
TABLES = {line.split()[0]: tomllib.loads(eb.example(line.split()[0])) for line in LISTED}


def test_every_model_has_an_example():
    folders = (Path(eb.__file__).parent / "models").glob("*/__init__.py")
    models = {path.parent.name for path in folders if "MODEL" in path.read_text(encoding="utf-8")}
    assert len(models) >= 8
    assert {tables["model"]["kind"].replace("-", "_") for tables in TABLES.values()} == models


def test_an_evolution_has_points_enough_for_a_smooth_plot():
    names = [line.split()[0] for line in LISTED if "(evolve" in line]
    assert "drive" in names and all(TABLES[name]["time"]["points"] > 100 for name in names)


def test_the_list_fits_80_columns():
    assert max(map(len, LISTED)) <= 80

from fractions import Fraction

import pytest

import exactbethe as eb
from exactbethe.formats.problem_file import parse_tables, problem_from_tables
from exactbethe.formats.text import replacing

CLEAN = eb.example("quench").replace("1.697", "-1.697")
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows": ("# Schrödinger\n" + CLEAN).replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "word processor": CLEAN.replace("-", "−")
    .replace('"dimer"', "“dimer”")
    .replace(" = ", "\xa0= ")
    .encode(),
    "upper case": CLEAN.upper().encode(),
    "lower case": CLEAN.lower().encode(),
}


def problem(text):
    return problem_from_tables(parse_tables(text))


@pytest.mark.parametrize("name", SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(name, tmp_path):
    (tmp_path / "p.toml").write_bytes(SAVED[name])
    loaded = eb.load(tmp_path / "p.toml")
    assert loaded.settings() == problem(CLEAN).settings()
    assert loaded.model.parameters["delta"].values[0].rational == Fraction(-1697, 1000)


def test_every_typed_digit_is_kept():
    digits = "0.5310000000000000000000000000000000000001"
    assert problem(CLEAN.replace("0.531", digits)).model.settings()["c"] == digits


@pytest.mark.parametrize("name", [line.split()[0] for line in eb.example().splitlines()])
def test_every_example_is_read_and_survives_its_result_file(name):
    settings = problem(eb.example(name)).settings()
    assert problem_from_tables(settings).settings() == settings


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("delta = -", "detla = -", r"\[model\]: unknown key 'detla'; did you mean 'delta'"),
        ('"dimer"', '"dimmer"', "did you mean 'dimer'"),
        ("[time]", "[times]", "did you mean 'time'"),
        ("N = 5", "N = 5\nn = 5", "N is given twice"),
        ("N = 5", "", "N is missing"),
        ("N = 5", "N = 5.5", "N must be a whole number"),
        ("N = 5", "N = " + "9" * 5000, "out of range"),
        ("c = 0.531", "c = 0,531", "line 6.*c = 0,531"),
        ("c = 0.531", "c = nan", "c: expected a finite number"),
        ("c = 0.531", "c = 1e5000", "c: .*out of range"),
        ("c = 0.531", "c = 1\nc2 = 1", "cannot be given together"),
        ("c = 0.531", "J = 1", "cannot be given together"),
        ("eigenstate = 0", "eigenstate = 0\nfock = [5, 0]", "exactly one"),
        ("points = 201", "points = 1000000000", "points must be from 2"),
        ("points = 201", "", "both stop and points"),
        ("stop = 10", "stop = 2026-01-01", "stop: expected a number"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named(old, new, message, tmp_path):
    (tmp_path / "p.toml").write_text(CLEAN.replace(old, new, 1))
    with pytest.raises(eb.InputError, match=r"p\.toml: .*" + message):
        eb.load(tmp_path / "p.toml")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "result.json"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(target) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]

"""A release's pickles must open whole in every later release. Never regenerate them."""

import gzip
import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import exactbethe as eb
from exactbethe.certify.result import to_json

STUDIES = ("conditioning", "degeneracies", "precision", "collisions", "obstruction")
FOLDERS = sorted(Path(__file__).with_name("stored").glob("pickles-*"))
RESULTS = [path for folder in FOLDERS for path in sorted(folder.glob("result-*.pickle.gz"))]


def opened(path):
    """The object, and what its own release made of it."""
    seen = path.with_name(path.name.replace(".pickle", ".json"))
    value = pickle.loads(gzip.decompress(path.read_bytes()))
    return value, json.loads(gzip.decompress(seen.read_bytes()))


def assert_holds(now, then, place="the top"):
    """Keys may have been added since, sentences reworded, and balls rounded otherwise in print."""
    if isinstance(then, dict) and then.keys() == {"mid", "rad"}:
        slack = Fraction(then["rad"]) / 20
        assert all(abs(Fraction(now[k]) - Fraction(then[k])) <= slack for k in then), place
    elif isinstance(then, dict):
        for key in then.keys() - {"versions", "summary"}:
            assert key in now, f"{key} is lost from {place}"
            assert_holds(now[key], then[key], key)
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for new, old in zip(now, then):
            assert_holds(new, old, place)
    else:
        assert now == then, place


def test_every_command_has_a_stored_result():
    commands = {opened(path)[1]["document"]["command"] for path in RESULTS}
    assert commands >= {"roots", "evolve", "check", "sweep", "verify", "paper"}
    assert len(commands) == 6 + len(STUDIES)


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_result_opens_whole(path):
    result, seen = opened(path)
    assert_holds(result.to_dict(), seen["document"])
    assert result.summary()
    assert result.verdict in repr(result)
    assert result.verdict in (html := result._repr_html_())
    assert callable(result.plot) and ("<img" in html or result.plot().axes)
    assert pickle.loads(pickle.dumps(result)).verdict == result.verdict
    if seen["rows"] is not None:
        for row, old in zip(result.table(25).rows, seen["rows"], strict=True):
            assert set(old) <= set(row)
        assert result.to_numpy().keys() == result.to_mpmath().keys()


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_parts_of_results_open_whole(folder):
    parts, seen = opened(folder / "parts.pickle.gz")
    assert_holds(to_json(parts), seen)


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_problems_and_models_open_whole_and_still_work(folder):
    problems, seen = opened(folder / "problems.pickle.gz")
    for name, problem in problems.items():
        assert_holds(problem.settings(), seen[name])
        rebuilt = problem.model.replace()
        level, fresh = (eb.roots(m, state=0, digits=8).states[0] for m in (problem.model, rebuilt))
        assert level.energy.overlaps(fresh.energy)
        assert level.energy.rad() < 1e-7
        if problem.initial:
            times = [(problem.start + 1).text]
            run = eb.evolve(problem, times=times, method="exact", digits=12)
            assert run.verdict == "certified"

"""Small real results, as the JSON of their files."""

import copy
import json
from functools import cache

import pytest

import exactbethe as eb
from exactbethe.api.reporting import read_chapters


@cache
def _documents():
    model = eb.Dimer(N=2, c=0.531, delta=1.697)
    times = [k / 20 for k in range(21)]
    results = {
        "roots": eb.roots(model, digits=12),
        "evolve": eb.evolve(model, eb.Eigenstate(0, delta=0.697), times=times, digits=12),
    }
    return {name: json.loads(json.dumps(result.to_dict())) for name, result in results.items()}


@pytest.fixture
def spectrum():
    return copy.deepcopy(_documents()["roots"])


@pytest.fixture
def quench():
    return copy.deepcopy(_documents()["evolve"])


@pytest.fixture
def blank_figures(monkeypatch):
    """Drawing takes most of a report's time, and tests of its text do not need it."""
    for module in ("templating", "writers.html"):
        monkeypatch.setattr(f"exactbethe.rendering.{module}.picture", lambda figure, suffix: b"")


def _damaged_copies(value):
    """Each key in turn left out or given another type, through the first item of each list."""
    for key in list(value) if isinstance(value, dict) else range(len(value))[:1]:
        item = value[key]
        deeper = _damaged_copies(item) if isinstance(item, dict | list) else []
        for replacement in [None, "x", -7, True, [], {}, *deeper]:
            changed = copy.copy(value)
            changed[key] = replacement
            yield changed


@pytest.fixture
def refusals_of_damage():
    """Counts the damaged copies of a result that are refused. Any other error fails the test."""

    def count(document):
        refused = 0
        for damaged in _damaged_copies(json.loads(json.dumps(document))):
            try:
                read_chapters([damaged])
            except eb.InputError:
                refused += 1
        return refused

    return count

import pytest
from mpmath import mp

from exactbethe.recheck.large import building, levels, starting, stepping, tables
from tests.bounds.recheck_chains.tools import COARSE


@pytest.fixture(autouse=True)
def digits():
    with mp.workdps(50):
        yield


@pytest.fixture
def coarse(monkeypatch):
    """Long doubles are taken to round so badly that every term of a bound shows."""
    for module in tables, building, levels, stepping, starting:
        monkeypatch.setattr(module, "ROUNDING", COARSE)

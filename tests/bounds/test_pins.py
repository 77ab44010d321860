import json

import pytest

from tests.bounds.pins import FILE, PROBES, measure

PINS = json.loads(FILE.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", sorted(PROBES.keys() | PINS.keys()))
def test_a_bound_is_as_it_was_when_checked_against_its_theorem(name):
    assert measure(name) == pytest.approx(PINS[name], rel=1e-7, abs=1e-13)

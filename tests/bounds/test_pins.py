import json

import pytest

from tests.bounds.pins import FOLDER, PROBES, measure

PINS = {
    name: values
    for path in FOLDER.glob("*.json")
    for name, values in json.loads(path.read_text(encoding="utf-8")).items()
}


@pytest.mark.parametrize("name", sorted(PROBES.keys() | PINS.keys()))
def test_a_bound_is_as_it_was_when_checked_against_its_theorem(name):
    assert measure(name) == pytest.approx(PINS[name], rel=1e-7, abs=1e-13)

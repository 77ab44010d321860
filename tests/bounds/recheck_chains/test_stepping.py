"""The error of a Taylor step in long doubles, term by term."""

from math import factorial

import numpy as np
import pytest

from exactbethe.recheck.large import stepping
from exactbethe.recheck.large.stepping import WideGenerator, WideState, _Part
from exactbethe.recheck.large.tables import BITS, up
from exactbethe.recheck.outcomes import Shortfall
from exactbethe.recheck.steps import Term
from tests.bounds.recheck_chains.tools import CLEARLY, COARSE, assert_covers, disc, table

FLIP = [[0, 1], [1, 0]]
START = WideState(np.array([1, 0], dtype=np.clongdouble), 0.0)


def term(drive, misfit=0, error=0.0):
    return Term(WideGenerator(table(FLIP, error)), [disc(p).re for p in drive], disc(misfit).re)


def test_a_generator_bounds_the_true_matrix():
    generator = WideGenerator(table(FLIP, 0.5))
    assert generator.error == 2 ** (BITS - 1)
    assert 1.5 <= generator.norm / 2**BITS < 1.5 * CLEARLY


def test_a_widened_state_keeps_its_error():
    assert_covers(WideState(START.vector, 0.25).widened(2**BITS).error, 0.25 + up(1))


def test_a_defect_counts_the_drive_that_is_left_out(coarse, monkeypatch):
    monkeypatch.setattr(stepping, "_SMALL", 1.0)
    part = _Part(term([1, -0.5, 2**-5], 0.125, 0.25), 6)
    own = part.table
    each = own.rounding + 0.25 + (2 + 6 + 8) * COARSE * own.norm
    assert_covers(part.defect, up(1.5) * each + up(0.125 + 2**-5) * (own.norm + 0.25))


def test_the_tail_holds_every_product_that_is_not_matched():
    tail = _Part(term([1, -0.5]), 1).tail([8, 4, 2])
    assert_covers(tail, (2 + 0.5 * (4 + 2)) / 3)


@pytest.mark.parametrize(("rough", "roughness"), [(1, 5 * 0.25), (9, 11 * 2.25)])
def test_products_in_doubles_are_paid_for(monkeypatch, rough, roughness):
    """A lag costs five roundings. Two cost six, and the product with the table five more."""
    monkeypatch.setattr(stepping, "_ROUGH", rough)
    part, series = _Part(term([1, 0.25]), 1), [START.vector, 2 * START.vector]
    assert part.image(series, [c.astype(complex) for c in series], [1, 2]).tolist() == [0, 2.25]
    assert_covers(part.roughness, roughness * 2.0**-52 / 2)


def test_a_step_adds_its_tail_defects_and_roughness(coarse, monkeypatch):
    for name, value in ("_SMALL", 0.01), ("_ROUGH", 99), ("_DOUBLE", 2.0**-8):
        monkeypatch.setattr(stepping, name, value)
    step, part = WideState(START.vector, 0.125).step([term([1])]), _Part(term([1]), 1)
    norms = step.norms
    assert norms == pytest.approx([1 / factorial(m) for m in range(5)], rel=1e-5)
    integrals = [size / (m + 1) for m, size in enumerate(norms)]
    roughness = 10 * 2.0**-8 * up(1) ** 2 * sum(integrals[:-1])
    assert_covers(step.error - 0.125, part.tail(norms) + part.defect * sum(integrals) + roughness)


def test_a_series_that_is_cut_short_still_holds_the_state(monkeypatch):
    monkeypatch.setattr(stepping, "_SMALL", 0.01)
    state = START.step([term([1])]).at(disc(1))
    miss = np.linalg.norm(state.vector - [np.cos(1), -1j * np.sin(1)])
    assert miss <= state.error < 1.1 * miss


def test_a_series_of_too_many_terms_is_given_up():
    with pytest.raises(Shortfall, match="does not converge"):
        START.step([term([40])])


def test_a_state_within_a_step_adds_horners_rounding_and_the_doubt_of_its_time(coarse):
    step = START.step([term([0.5])])
    slope = sum(m * size for m, size in enumerate(step.norms))
    added = step.at(disc(0.5, 2**-7)).error - step.error
    assert_covers(added, COARSE * (4 * slope + sum(step.norms)) + slope * up(2**-7))

"""Errors of claimed vectors, where the least error over phases or over a level is known."""

import cmath
import math
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb

from exactbethe.arithmetic.balls import exact_fraction
from exactbethe.arithmetic.precision import working
from exactbethe.checking.amplitudes import _InBalls, _least_over_phases, misfit
from exactbethe.checking.eigenvectors import _by_hoelder, _floor, are_independent, project
from exactbethe.solvers.doubles.vector import RoundedVector
from tests.bounds.checking.support import assert_spans

TOLERANCE = arb(1e-6)
WIDE = arb(0.25, 0.125)


def _balls(values):
    return list(map(acb, values))


def _truths(values, radius):
    return [acb(arb(x, radius)) for x in values], RoundedVector(np.array(values), radius)


@pytest.mark.parametrize("truth", _truths([0.25, 0.5], 0.125), ids=["balls", "doubles"])
def test_the_error_of_a_state_holds_the_doubt_of_the_truth(truth):
    assert_spans(misfit(np.array([0.25, 0.75 + 0j]), truth, False, TOLERANCE).error, 0.125, 0.375)


@pytest.mark.parametrize("truth", _truths([0.5, 0.5], 2.0**-10), ids=["balls", "doubles"])
def test_the_error_up_to_a_phase_is_that_at_the_best_phase(truth):
    claim, least = np.array([cmath.rect(0.5, 1.25), cmath.rect(0.5, 0.75)]), math.sin(0.125)
    lower, upper = map(float, misfit(claim, truth, True, TOLERANCE).error)
    doubt = 2.0**-10 * math.sin(0.125)  # What moving the truth along itself alone can do.
    assert least - 0.002 < lower < least - doubt and least + doubt < upper < least + 0.002


@pytest.mark.parametrize("bits", [8, 64])
def test_a_modulus_in_doubles_is_rounded_up(bits):
    for k in range(1, 12):
        with working(bits):
            found = misfit(
                np.array([1 + k * 1j]), RoundedVector(np.zeros(1), 0.0), False, TOLERANCE
            )
        assert exact_fraction(found.error.upper) ** 2 >= 1 + k * k


@pytest.mark.parametrize(
    ("claim", "square"), [([2, 0], 2), ([arb(1, 0.25)] * 2, Fraction(9, 16))], ids=str
)
def test_the_mean_square_is_rounded_down(claim, square):
    bound = _least_over_phases(_InBalls(_balls(claim), _balls([0, 0])), {0: 1.0, 1: 1.0})
    assert 0.7 * square < exact_fraction(bound) ** 2 <= square


@pytest.mark.parametrize(
    ("claim", "span", "error", "elsewhere"),
    [
        ([0.75] * 4, [[0.5] * 4], 0.25, 0.75),
        ([1, 0, 0.25, 0], [[1, 0, 0, 0], [0, 1, 0, 0]], 0.25, 1),
        ([0, 1j, 0], [[1, 1, 0], [1, 0, 0]], 0, 1),
        ([0, 0, 1], [[1, 0, 0], [0, 1, 0]], 1, 0),
    ],
)
def test_the_distance_to_a_level(claim, span, error, elsewhere):
    found = project(_balls(claim), list(map(_balls, span)))
    assert_spans(found.error, error, error)
    assert elsewhere - 1e-6 < found.elsewhere <= elsewhere


@pytest.mark.parametrize(
    ("claim", "span"), [([1, WIDE, WIDE], [1, 0, 0]), ([0.5 + WIDE] * 4, [0.5] * 4)], ids=str
)
def test_the_distance_to_a_level_holds_for_every_point_of_a_wide_claim(claim, span):
    lower, upper = project(_balls(claim), [_balls(span)]).error
    assert lower <= 0.125 and 0.375 <= upper < 2


def test_lower_bounds_hold_for_every_point_of_a_ball():
    assert 0.49 < _floor(arb(1, 0.5)) <= 0.5 and _floor(arb.nan()).is_zero()
    assert 0.5 < _by_hoelder(_balls([1, arb(0.25, 0.25)])) <= (1 + 0.4**2) / 1.4


def test_a_span_that_is_not_known_bounds_nothing():
    found = project(_balls([1, 0]), [_balls([arb.nan(), 0])])
    assert found.error.lower.is_zero() and found.elsewhere.is_zero()
    assert found.error.upper == arb.pos_inf()


@pytest.mark.parametrize(("slack", "expected"), [(0.139, True), (0.142, False)])
def test_states_that_can_meet_halfway_are_not_independent(slack, expected):
    """Each is √0.02 from the line between them."""
    assert are_independent([_balls([1, 0]), _balls([0.96, 0.28])], arb(slack)) == expected

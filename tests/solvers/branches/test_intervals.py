"""Intervals of doubles against exact rationals and balls."""

import operator
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from exactbethe.arithmetic.precision import working
from exactbethe.solvers.branches.intervals import Intervals, angle, inverse_square

RANDOM = np.random.default_rng(1)


def holds(intervals, truths):
    pairs = zip(intervals.mid.ravel().tolist(), intervals.rad.ravel().tolist(), truths, strict=True)
    return all(abs(truth - Fraction(mid)) <= Fraction(rad) for mid, rad, truth in pairs)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@pytest.mark.parametrize("width", [0, 0.3])
def test_each_operation_holds_every_corner(operation, width):
    mids = RANDOM.normal(size=(2, 200))
    rads = width * np.abs(mids)
    result = operation(Intervals(mids[0], rads[0]), Intervals(mids[1], rads[1]))
    for signs in (1, 1), (1, -1), (-1, 1), (-1, -1):
        ends = [
            [Fraction(mid) + sign * Fraction(rad) for mid, rad in zip(mids[k], rads[k])]
            for k, sign in enumerate(signs)
        ]
        assert holds(result, map(operation, *ends))
    sizes = np.abs(mids).sum(0) + np.abs(result.mid)
    assert np.all(result.rad <= (3 * width + 1e-15) * sizes)


def test_sums_and_products_hold_what_cancellation_loses():
    row = np.array([1e16, 1.0, -1e16, 0.3])
    exact = sum(map(Fraction, row))
    for result in Intervals.of(row[None]).sum(1), np.ones((1, 4)) @ Intervals.of(row):
        assert holds(result, [exact]) and result.rad < 30


def test_underflow_and_division_by_zero():
    tiny = Intervals.of(np.array([1e-200]))
    assert holds(tiny * tiny, [Fraction(1e-200) ** 2])
    assert np.isnan(Intervals(np.array([1.0]), np.array([1.0])).reciprocal().rad).all()


def test_angles_all_around_the_circle():
    real, imaginary = RANDOM.normal(size=(2, 2000))
    found = angle(Intervals.of(real), Intervals.of(imaginary))
    with working(200):
        truths = [arb.atan2(arb(y), arb(x)) for x, y in zip(real, imaginary)]
        assert all(map(arb.contains, found.balls(), truths))
    assert found.rad.max() < 1e-13


@pytest.mark.parametrize("function", [angle, inverse_square])
def test_no_bound_on_the_branch_cut(function):
    real, imaginary = np.array([-1.0, 1.0, -1.0]), np.array([1e-4, 1e-4, 0.5])
    found = function(Intervals.of(real), Intervals(imaginary, np.full(3, 1e-3)))
    assert np.isnan(found.rad).tolist() == [True, False, False]

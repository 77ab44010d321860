"""Intervals in doubles and the contraction, against exact ends and known zeros."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from exactbethe.errors import Undecided
from exactbethe.solvers.branches import derivative, endpoint, tube
from exactbethe.solvers.branches.equations import BALLS, Equations
from exactbethe.solvers.branches.intervals import Intervals
from tests.bounds.probes.paths import Root


def interval(mid, rad):
    return Intervals(np.array([float(mid)]), np.array([float(rad)]))


def assigned():
    target = interval(0, 0)
    target[:] = interval(3, 1)
    return target


X, Y = interval(3, 1), interval(2, 0.5)
FARTHEST_END = {
    "hull": (lambda: Intervals.hull(1.0, np.array([4.0])), 4),
    "widened": (lambda: X.widened(np.array([2.0])), 6),
    "where": (lambda: X.where(np.array([True])), 4),
    "part": (lambda: X[:], 4),
    "assigned": (assigned, 4),
    "transposed": (lambda: X.T, 4),
    "negated": (lambda: -X, -4),
    "product": (lambda: X * Y, 10),
    "sum": (lambda: Intervals(np.array([[3.0, 2]]), np.array([[1, 0.5]])).sum(1), 6.5),
    "matrix": (lambda: np.array([[-2.0]]) @ X, -8),
}


@pytest.mark.parametrize("name", FARTHEST_END)
def test_an_interval_just_reaches_its_farthest_end(name):
    make, end = FARTHEST_END[name]
    found = make()
    reach = abs(Fraction(end) - Fraction(found.mid[0]))
    assert reach <= Fraction(found.rad[0]) < reach * Fraction(1001, 1000)


def test_a_product_that_underflows_is_not_zero():
    assert 0 < (interval(1e-200, 0) * interval(1e-200, 0)).rad[0] < 1e-100


def test_a_number_near_underflow_has_no_reciprocal():
    assert np.isnan(interval(0.75 * 2.0**-400, 0).reciprocal().rad[0])


def test_a_rising_function_holds_its_values_at_both_ends():
    (value,) = BALLS.monotone(arb.exp, [arb(1, 0.25)]).tolist()
    assert value.contains(arb(0.75).exp()) and value.contains(arb(1.25).exp())
    assert value.rad() < 0.69


def test_the_defect_is_that_of_the_worst_jacobian():
    bound = tube.defect_bound(np.array([[0.25]]), Intervals(np.array([[3.0]]), np.array([[1.0]])))
    assert 0.5 <= bound[0, 0] < 0.501


def test_the_distance_reaches_the_fixed_point_of_a_linear_contraction():
    (distance,) = tube.distance_bound(np.array([[0.75]]), np.array([0.125]), np.ones(1))
    assert 0.5 <= distance < 0.501


@pytest.fixture
def poor_inverse(monkeypatch):
    for module in (endpoint, derivative, tube):
        monkeypatch.setattr(module, "approx_inverse", lambda jacobian: 0.125 / jacobian)


def test_a_zero_is_held_though_the_inverse_is_poor(poor_inverse, monkeypatch):
    monkeypatch.setattr(endpoint, "approx_refined", lambda *_: [arb(2) + 2.0**-40])
    (zero,) = endpoint.enclose_zero(Root(), np.array([2.0]), arb(4))
    assert zero.contains(2) and zero.rad() < 2.0**-39


def test_a_velocity_is_held_though_the_inverse_is_poor(poor_inverse):
    (velocity,) = derivative.enclose_velocity(Root(), [arb(2)], arb(4))
    assert velocity.contains(0.25) and velocity.rad() < 0.44


def test_a_continued_zero_is_held_though_the_inverse_is_poor(poor_inverse):
    first, last = (
        tube.Node.at(Root(), np.array([x]), Intervals.of(p)) for x, p in ((2, 4), (2.001, 4))
    )
    end = tube.prove_step(Root(), interval(2, 0), first, last, np.array([0.01])).end
    assert end.mid[0] - 2 <= end.rad[0] < 0.0012


def test_two_zeros_are_not_taken_for_one():
    with pytest.raises(Undecided, match="joined"):
        endpoint.require_same_zero(Root(), interval(-1, 0), [arb(4, 3)], arb(1))


class Scaled(Equations):
    """p·x = 0."""

    def values(self, ops, x, p):
        return x * p

    def slopes(self, ops, x, p):
        return (x * 0 + p)[:, None], x


def test_no_zero_is_continued_past_a_singular_jacobian():
    def end(start):
        first, last = (tube.Node.at(Scaled(), np.zeros(1), Intervals.of(p)) for p in (start, 2))
        return tube.prove_step(Scaled(), interval(0, 0), first, last, np.ones(1)).end

    assert end(1.5) is not None and end(-1) is None

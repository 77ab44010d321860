"""The hypotheses of the contraction that proves a chain's roots and rank, each just failed."""

from contextlib import suppress

import numpy as np
import pytest
from flint import arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.chains.magnons import gapped, solving
from exactbethe.solvers.branches import derivative, endpoint, intervals, tube
from exactbethe.solvers.branches.equations import BALLS, INTERVALS
from exactbethe.solvers.branches.intervals import Intervals
from tests.bounds.probes.paths import Root


def around(mid, rad=0.0):
    return Intervals(np.array([float(mid)]), np.array([float(rad)]))


def is_bounded(box):
    return bool(np.isfinite(box.upper()).all())


def test_there_is_no_reciprocal_around_zero():
    assert not is_bounded(around(1, 1.5).reciprocal())


def test_there_is_no_angle_across_the_cut_or_around_the_origin():
    for real, imaginary in (around(-1), around(0, 0.01)), (around(1, 1.5), around(0)):
        assert not is_bounded(intervals.angle(real, imaginary))
    assert not is_bounded(intervals.inverse_square(around(-1), around(0.01, 0.015)))
    assert not BALLS.inverse_square(arb(-1), arb(0.01, 0.015)).is_finite()
    assert not BALLS.inverse_square(arb(-1), arb(0)).is_finite()


def test_what_has_no_bound_gets_none_from_a_bounded_function():
    assert not any(map(is_bounded, INTERVALS.sin_cos(around(0, np.nan))))
    assert not BALLS.monotone(arb.log, [arb(1, 1)])[0].is_finite()


@pytest.mark.parametrize(("defect", "shift", "radius"), [(0.5, 0.6, 1), (2, 0, -1), (0.5, 0.5, 1)])
def test_a_contraction_must_map_a_true_box_into_itself(defect, shift, radius):
    arrays = np.array([[float(defect)]]), np.array([float(shift)]), np.array([float(radius)])
    assert tube.distance_bound(*arrays) is None


def test_a_contraction_counts_the_rounding_of_its_own_test():
    assert (
        tube.distance_bound(np.array([[0.5]]), np.array([0.5 - 2.0**-54 * 4]), np.ones(1)) is None
    )


@pytest.mark.parametrize(
    ("zero", "reach"), [(1.015, 0.1), (1, 0.007)], ids=["another zero", "past the Jacobian's box"]
)
def test_the_radii_must_hold_the_zero_and_fit_the_box(monkeypatch, zero, reach):
    monkeypatch.setattr(tube, "approx_radii", lambda *_: (np.array([0.01]), 0.5))
    node = tube.Node.at(Root(), np.ones(1), Intervals.of(1))
    assert tube.prove_step(Root(), around(1), node, node, np.array([0.1])).end is not None
    assert tube.prove_step(Root(), around(zero), node, node, np.array([reach])).end is None
    assert tube.prove_step(Root(), around(1, 0.015), node, node, np.array([0.1])).end is None


def test_radii_that_prove_nothing_are_not_used(monkeypatch):
    for module in (endpoint, derivative):
        monkeypatch.setattr(module, "approx_radii", lambda _, shift: (shift / 1000, 0.5))
    with pytest.raises(NeedsPrecision):
        endpoint.enclose_zero(Root(), np.array([1.4]), arb(2))
    (velocity,) = derivative.enclose_velocity(Root(), [arb(1, 0.01)], arb(1))
    assert velocity.contains(1 / arb(1.99)) and velocity.rad() < 0.01


def test_a_zero_must_lie_in_the_box_of_its_jacobian(monkeypatch):
    monkeypatch.setattr(endpoint, "approx_refined", lambda *_: [arb(2**0.5)])
    monkeypatch.setattr(endpoint, "approx_radii", lambda *_: (np.array([1.5 * 2.0**32]), 0.5))
    with pytest.raises(NeedsPrecision):
        endpoint.enclose_zero(Root(), np.array([1.4]), arb(2))


class Line(Root):
    """x = p for each of two unknowns. It keeps the boxes on which its Jacobian is asked for."""

    def __init__(self):
        self.boxes = []

    def values(self, ops, x, p):
        return x - p

    def slopes(self, ops, x, p):
        self.boxes.append(x)
        return x[:, None] * 0 + np.eye(2), x * 0 - 1


@pytest.mark.parametrize("radii", [(4, 0.75 * 2.0**32), (4, 1.5 * 2.0**32)])
def test_every_unknown_lies_in_the_box_of_the_jacobian(monkeypatch, radii):
    monkeypatch.setattr(endpoint, "approx_refined", lambda *_: [arb(1 + 2.0**-40)] * 2)
    monkeypatch.setattr(endpoint, "approx_radii", lambda *_: (np.array(radii), 0.5))
    with suppress(NeedsPrecision):
        zero = endpoint.enclose_zero(line := Line(), np.ones(2), arb(1))
        assert all(map(arb.contains, line.boxes[0].balls(), zero))
    assert len(line.boxes) == (1 if radii[1] < 2.0**32 else 2)


def test_equations_without_a_value_have_no_zero_and_a_fold_no_velocity(monkeypatch):
    monkeypatch.setattr(endpoint, "approx_refined", lambda *_: [arb.nan()])
    with pytest.raises(NeedsPrecision):
        endpoint.enclose_zero(Root(), np.array([1.4]), arb(2))
    with pytest.raises(NeedsPrecision):
        derivative.enclose_velocity(Root(), [arb(0, 0.1)], arb(0))


def test_monotone_functions_have_no_value_past_their_range():
    assert not gapped._tan_ratio(arb(3)).is_finite()
    assert not gapped._atan_ratio(arb(-1.5)).is_finite()
    assert not gapped._one_at_zero(arb(0, 0.1)).is_finite()
    assert not any(gapped._positive(arb(w)).is_finite() for w in (0, -1))


def sea(model):
    magnons = model.magnons(model.values_at(Expression.of(0)), False)
    return solving.Branch(magnons, magnons.seas()[0])


def test_a_rank_belongs_only_to_the_solution_that_was_continued():
    branch = sea(eb.XXZ(6, 2, 0.5))
    tangents = branch.enclose(branch.approx_sea())
    branch.prove_lowest(tangents)
    with pytest.raises(Undecided):
        branch.prove_lowest([y + 20 for y in tangents])


def test_only_a_sea_without_a_sign_problem_is_ranked():
    branch = sea(eb.XXZ(6, 2, 0.5))
    excited = solving.Branch(branch.magnons, type(branch.numbers)(n + 1 for n in branch.numbers))
    for other in (excited, sea(eb.XXZ(6, 2, 0.5, twist=0.3))):
        with pytest.raises(Undecided, match="negative"):
            other.prove_lowest(other.enclose(other.approx_any()))


def test_roots_that_may_be_equal_are_refused(monkeypatch):
    monkeypatch.setattr(solving, "enclose_zero", lambda *_: [arb(1, 0.1), arb(1.1, 0.1)])
    with pytest.raises(NeedsPrecision):
        sea(eb.XXZ(6, 2, 0.5)).enclose(np.zeros(2))


@pytest.fixture
def boundary():
    branch = gapped.GappedBranch.beyond(sea(eb.XXZ(6, 3, 2, boundary="open")))
    return branch, branch.enclose(branch.approx_sea())


def test_a_boundary_root_must_be_distinct_from_the_others(monkeypatch, boundary):
    branch, (first, second, last) = boundary
    square = branch._last_square([arb(1)])
    for zero in (
        [second * 1.5, second, last],
        [first, second, arb(0)],
        [first, (1.5 / square).sqrt(), arb(1)],
    ):
        monkeypatch.setattr(gapped, "enclose_zero", lambda *_, zero=zero: zero)
        with pytest.raises(NeedsPrecision):
            branch.enclose(np.zeros(3))


def test_a_boundary_root_is_ranked_only_with_the_solution_that_was_continued(monkeypatch, boundary):
    branch, zero = boundary
    monkeypatch.setattr(gapped, "follow", lambda *_: Intervals.of_balls(zero))
    monkeypatch.setattr(solving.Branch, "continued", lambda _: Intervals.of(branch.start))
    branch.prove_lowest(zero)
    with pytest.raises(Undecided):
        branch.prove_lowest([x - 20 for x in zero])
    monkeypatch.setattr(solving.Branch, "continued", lambda _: Intervals.of([1.5, 1, 9]))
    with pytest.raises(Undecided, match="distinct"):
        branch.prove_lowest(zero)


def test_an_angle_does_not_trust_the_librarys_arctangent(monkeypatch):
    monkeypatch.setattr(np, "arctan2", lambda y, x: 0 * x)
    assert not is_bounded(intervals.angle(around(-1), around(0.001)))


def test_the_radii_must_hold_the_whole_path_and_not_only_its_end(monkeypatch):
    monkeypatch.setattr(tube, "approx_radii", lambda *_: (np.array([0.01]), 0.5))
    first, last = (tube.Node.at(Root(), np.ones(1), Intervals.of(p)) for p in (1.05, 1))
    assert tube.prove_step(Root(), around(1), first, last, np.array([0.1])).end is None

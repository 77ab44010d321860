"""Brouwer's test and the exclusion test, on maps whose preimages are known."""

from fractions import Fraction

import pytest

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import Box
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Shortfall, Unproved
from exactbethe.recheck.spins.preimage import _enclosed, _System, has_preimage

BITS = 96


def disc(centre, radius=0):
    return Ball.of(Fraction(centre), BITS) + Ball(0, 0, Ball.of(Fraction(radius), BITS).re, BITS)


def box(mid, rad):
    return Box(Field({"re": {"mid": mid, "rad": rad}, "im": {"mid": "0", "rad": rad}}))


ZERO, ONE = disc(0), disc(1)


def line(point):
    return [[ONE, point[0]], [ZERO, ONE]]


def parabola(point):
    return [[ONE, point[0] * point[0]], [ZERO, point[0] * 2]]


def plane(point):
    return [[ONE, *point], [ZERO, ONE, ZERO], [ZERO, ZERO, ONE]]


def enclosed(tangents, state, point, right):
    system = _System(tangents, state)
    return _enclosed(system, point, system.at(point)[1], right)


@pytest.mark.parametrize("radius", [1, 2])
def test_a_state_that_may_be_zero_falls_short(radius):
    with pytest.raises(Shortfall, match="the state could not be told from 0"):
        has_preimage(line, [disc(1, radius), ZERO], [box("0", "0.1")])


def test_the_discs_hold_the_solution_though_the_inverse_is_poor():
    (zero,) = enclosed(line, [ONE, disc("1/2")], [ZERO], [[disc("0.6")]])
    assert (zero - Fraction(1, 2)).lower() <= 0
    assert zero.rad < disc("0.61").re


@pytest.mark.parametrize("state", [[disc(1, "0.01"), disc("1/2")], [ONE, disc("1/2", "0.005")]])
def test_the_discs_hold_the_solution_for_each_state_in_the_balls(state):
    (zero,) = enclosed(line, state, [disc("1/2")], [[ONE]])
    assert all((zero - Fraction(end)).lower() <= 0 for end in ("0.496", "0.505"))
    assert zero.rad < disc("0.011").re


@pytest.mark.parametrize(("radius", "is_proved"), [("1/2", True), (1, False)])
def test_a_vector_whose_disc_touches_zero_is_no_multiple(radius, is_proved):
    def tangents(point):
        return [[disc(1, radius), point[0]], [ZERO, ONE]]

    assert bool(enclosed(tangents, [ONE, ZERO], [ZERO], [[ONE]])) is is_proved


def test_the_jacobian_is_taken_on_the_whole_discs():
    """At 3/2 the tangent alone would pass x² = −1, but the slope vanishes within the disc."""
    assert enclosed(parabola, [ONE, disc("0.81")], [ONE], [[disc("1/2")]])
    assert enclosed(parabola, [ONE, disc(-1)], [disc("1.5")], [[disc("1/3")]]) is None


@pytest.mark.parametrize("poor", [0, 1])
def test_each_equation_must_map_into_its_disc(poor):
    state, right = [ONE, disc("1/2"), disc("1/2")], [[ONE, ZERO], [ZERO, ONE]]
    assert enclosed(plane, state, [ZERO, ZERO], right)
    right[poor][poor] = disc("1/4")
    assert enclosed(plane, state, [ZERO, ZERO], right) is None


def test_a_box_is_not_refuted_by_the_tangent_at_its_centre():
    """The box holds 1/4, though Newton's step from its centre lands beyond 3."""
    with pytest.raises(Unproved):
        has_preimage(parabola, [ONE, disc("1/16")], [box("0.01", "0.3")])


@pytest.mark.parametrize("wrong", [0, 1])
def test_each_unknown_must_lie_in_its_box(wrong):
    state, boxes = [ONE, disc("1/2"), disc("1/2")], [box("0.509", "0.01")] * 2
    assert has_preimage(plane, state, boxes)
    boxes[wrong] = box("0.515", "0.01")
    with pytest.raises(Unproved, match="just outside"):
        has_preimage(plane, state, boxes)
    boxes[wrong] = box("0.6", "0.01")
    assert not has_preimage(plane, state, boxes)


def test_a_box_must_hold_the_whole_disc():
    with pytest.raises(Shortfall, match="tightly enough"):
        has_preimage(line, [ONE, disc("1/2", "0.02")], [box("0.5", "0.01")])


def test_an_amplitude_before_the_largest_is_compared():
    def tangents(point):
        return [[point[0], ONE], [ONE, ZERO]]

    assert has_preimage(tangents, [disc("1/2"), ONE], [box("0.5", "0.01")])
    assert not has_preimage(tangents, [disc("1/2"), ONE], [box("0.7", "0.01")])

"""The parts of a step on the root equations, each against a function that nearly attains it."""

from dataclasses import replace

import numpy as np
import pytest
from flint import acb, acb_mat, arb
from numpy.polynomial import Chebyshev

from exactbethe.arithmetic.precision import working
from exactbethe.solvers.marching import Span
from exactbethe.solvers.taylor import envelope, error_set, frame, linearisation
from exactbethe.solvers.taylor.chebyshev import Grid
from exactbethe.solvers.taylor.envelope import Bounds, Envelope
from exactbethe.solvers.taylor.equation import ExplicitEquation
from exactbethe.solvers.taylor.error_set import Ellipsoid
from exactbethe.solvers.taylor.integrator import Change, Integrator
from exactbethe.solvers.taylor.path import Path

FINE = np.linspace(-1, 1, 2001)
NODES = np.cos(np.pi * np.arange(9) / 8)
ONE, SPAN = acb_mat([[1]]), Span(arb(0), arb(1), True)
PARABOLA = Path(SPAN, [[acb(0), acb(0), acb(1)]])
STILL = frame.Frame([arb(1)], [arb(0)], arb(2), arb(0.5), arb(0), ONE, 0.0)


def bounded(mass=0, residual=0, ellipse=32):
    bounds = Bounds(arb(1), [arb(mass)], [arb(residual)])
    return Envelope(arb(ellipse), bounds, bounds, 0.0)


def assert_sharp(bound, truth, slack):
    assert truth <= bound * (1 + 1e-12) and bound < slack * truth


def test_a_supremum_holds_a_polynomial_that_vanishes_at_every_point():
    hidden = Chebyshev.basis(9) - Chebyshev.basis(7)
    on_ellipse = (32**9 + 32**7) / 2 + 1
    bound = Grid(8, 64).supremum([arb(0)], arb(on_ellipse), arb(32))
    assert_sharp(bound, np.abs(hidden(FINE)).max(), 1.06)


def test_a_supremum_holds_the_interpolant_that_overshoots_most():
    cardinals = [Chebyshev.fit(NODES, values, 8)(FINE) for values in np.eye(9)]
    bound = Grid(8, 64).supremum([arb(1)], arb(0), arb(32))
    assert_sharp(bound, np.abs(cardinals).sum(axis=0).max(), 1.06)


def test_the_sides_on_a_disc_hold_the_farthest_point_of_the_tube():
    equation = ExplicitEquation(lambda time, state: [state[0]])
    _, (force,) = envelope._sides_on_disc(equation, PARABOLA, acb(1), arb(0.5), arb(0.25))
    assert force.contains(1.5**2 + 0.25) and force.real.rad() < 1.501


def test_a_disc_round_a_pole_has_no_sides():
    equation = ExplicitEquation(lambda time, state: [1 / (state[0] - 2)])
    assert envelope._sides_on_disc(equation, PARABOLA, acb(1), arb(0.5), arb(0)) is None


def test_the_bounds_are_those_of_the_worst_piece():
    """At s = 2, with D = 3 and b = −8, D·p′ − half·b is 16."""
    pieces = [([acb(1)], [acb(-8)]), ([acb(3)], [acb(1)])]
    found = envelope._bounds(PARABOLA, arb(2), arb(1), pieces)
    assert_sharp(found.mass[0], 3, 1.001)
    assert_sharp(found.residual[0], 16, 1.001)


def test_equal_kicks_add_up_linearly():
    errors = Ellipsoid.ball(1, arb(0.5, 0.5))
    for count in range(2, 6):
        errors = errors.moved(ONE, arb(1))
        assert_sharp(errors.extent, count, 1.001)


def test_an_ellipsoid_is_as_long_as_its_longest_axis():
    stretched = Ellipsoid(acb_mat([[1, 0], [0, 9]]))
    assert_sharp(stretched.extent, 3, 1.001)
    assert_sharp(stretched.norm_under(acb_mat([[0, arb(1.5, 0.5)]])), 6, 1.001)


@pytest.mark.parametrize(
    ("defect", "curvature", "sag", "rate"),
    [(1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 1), (1, 0, 40, 0)],
)
def test_the_forcing_holds_each_kind_of_nonlinearity(defect, curvature, sag, rate):
    """D = 1 − sag·e, and F = −defect − rate·e − curvature·e², in a tube of radius 1."""
    e = 1 / 64
    truth = (defect + rate * e + curvature * e * e) / (1 - sag * e) - rate * e
    turning = replace(STILL, rate=[arb(rate)])
    bound = error_set._forcing(arb(e), [arb(defect)], bounded(sag, curvature), turning)
    assert_sharp(bound, truth, 1.05)


@pytest.mark.parametrize(("start", "jump", "defect"), [(1, 0, 0), (0, 1, 0), (0, 0, 1)])
def test_a_step_carries_its_start_its_jump_and_its_defect(start, jump, defect):
    """e′ = defect for s from −1 to 1, seen in the frame Y = 2."""
    start, jump, defect = (arb(value) / 1024 for value in (start, jump, defect))
    error, after = error_set.carry_error(Ellipsoid.ball(1, start), jump, [defect], bounded(), STILL)
    assert_sharp(error, start + jump + 2 * defect, 1.001)
    assert_sharp(after.extent, start + jump + 2 * defect, 1.42)


def test_a_step_carries_the_defect_of_its_worst_equation():
    bounds = Bounds(arb(1), [arb(0)] * 2, [arb(0)] * 2)
    both = replace(STILL, least_mass=[arb(1)] * 2, rate=[arb(0)] * 2, transfer=acb_mat(2, 2))
    error, _ = error_set.carry_error(
        Ellipsoid.ball(2, arb(0)), arb(0), [arb(0), arb(0.01)], Envelope(2, bounds, bounds, 0), both
    )
    assert_sharp(error, 0.02, 1.001)


def test_a_mass_that_vanishes_between_two_points_has_no_floor():
    points = Grid(8, 64)
    (floor,), _ = frame._least_masses([[s - 0.19] for s in points.points], points, bounded())
    assert -0.01 < floor <= 0


def test_a_mass_may_dip_where_the_points_see_nothing():
    """It is 3 + T₉ − T₇."""
    on_ellipse = (32**9 + 32**7) / 2 + 4
    (floor,), _ = frame._least_masses([[acb(3)]] * 9, Grid(8, 64), bounded(on_ellipse))
    assert 0.9 < floor <= (3 + Chebyshev.basis(9) - Chebyshev.basis(7))(FINE).min()


def test_a_difference_quotient_holds_the_derivative():
    square = ExplicitEquation(lambda time, state: [state[0] * state[0]])
    with working(20):
        _, slopes = linearisation._by_differences(
            square, acb(1), acb(0), [acb(0)], [acb(0)], bounded(1, 1)
        )
    assert slopes[0, 0].contains(0) and slopes[0, 0].real.rad() < 1.01 * 2.0**-10


def test_a_change_of_variables_keeps_the_width_of_its_image():
    run = Integrator(arb(0), [acb(1)], 30)
    run.change_variables(Change(lambda y: [y[0] + arb(0, 0.125)], lambda y: ONE))
    assert run.state[0].contains(1.125) and run.state[0].real.rad() < 0.18


@pytest.mark.parametrize(("slope", "distance"), [(0, arb(0.01)), (1, arb.nan())])
def test_nothing_is_narrowed_by_a_singular_map_or_an_unknown_distance(slope, distance):
    run = Integrator(arb(0), [acb(arb(1, 0.125))], 30)
    run.narrow(Change(lambda y: [slope * y[0]], lambda y: ONE * slope), [acb(slope)], distance)
    assert run.state[0].contains(1.125) and run.state[0].real.rad() < 0.13


def test_a_disc_holds_the_ends_of_the_ellipse():
    assert_sharp(envelope._reach(arb(3)), np.cosh(np.log(3)), 1.001)

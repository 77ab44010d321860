"""The general equations hold for every point of their balls."""

import pytest
from flint import acb, acb_mat, arb

import exactbethe as eb
from exactbethe.arithmetic.balls import widen
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.routes.general.cramer import CramerEquations
from exactbethe.certify.routes.general.equations import cramer
from exactbethe.certify.routes.general.pencil import PencilEquations
from exactbethe.models.spins.model import Spins

SPREAD = 2.0**-30
STILL = eb.Dimer(2, c=0.5, delta="1 + t")
MOVING = eb.Dimer(2, c="0.5 + t", delta=1)
STATE = [acb(1, 1), acb(-2), acb(0.25, 0.5)]
NOW = acb(0.25)


def pencil(model):
    values = model.pieces_at(Expression.of(0))
    return PencilEquations(model, values, model.creation(values))


def by_cramer(model):
    values = model.pieces_at(Expression.of(0))
    return CramerEquations(model, values, model.creation(values), [])


def blurred(values):
    return [widen(value, arb(SPREAD)) for value in values]


def assert_holds(balls, truths):
    for ball, truth in zip(balls, truths, strict=True):
        assert ball.contains(truth) and ball.rad() < 1e-4


def test_hadamards_bound_is_attained_by_orthogonal_columns():
    matrix, right = acb_mat([[arb(0, 2), 0], [0, arb(0, 3)]]), acb_mat([[5, 0], [0, 7]])
    determinant, products = cramer(matrix, right)
    for ball, truth in (determinant, 6), (products[0, 0], 15), (products[1, 1], 14):
        assert ball.contains(truth) and ball.real.rad() < 1.001 * truth


def test_hadamards_bound_is_rounded_up():
    entry = arb(0, 6.99)
    with working(6):
        determinant, _ = cramer(
            acb_mat([[entry, 0, 0], [0, 7, 0], [0, 0, 7]]), acb_mat([[1], [1], [1]])
        )
    assert determinant.contains(342.5) and determinant.real.rad() < 700


def test_elimination_keeps_the_width_of_a_regular_matrix():
    determinant, products = cramer(acb_mat([[arb(2, 0.01), 0], [0, 3]]), acb_mat([[1], [1]]))
    assert determinant.contains(6.029) and determinant.rad() < 0.04
    assert products[1, 0].contains(2.009) and products[1, 0].rad() < 0.02


@pytest.mark.parametrize("model", [STILL, MOVING], ids=["still", "moving"])
@pytest.mark.parametrize("make", [pencil, by_cramer])
def test_the_sides_and_amplitudes_hold_every_time_of_a_ball(make, model):
    equations, (time,), later = make(model), blurred([NOW]), NOW + SPREAD / 2
    equations.sides(acb(0), STATE)
    (mass, force), amplitudes = equations.sides(time, STATE), equations.amplitudes(time, STATE)
    with working(128):
        exact = make(model)
        assert_holds([*mass, *force], [x for side in exact.sides(later, STATE) for x in side])
        assert_holds(amplitudes, exact.amplitudes(later, STATE))


@pytest.mark.parametrize("make", [pencil, by_cramer])
def test_the_amplitudes_hold_every_phase_of_a_ball(make):
    found = make(STILL).amplitudes(NOW, [*STATE[:-1], *blurred(STATE[-1:])])
    with working(128):
        assert_holds(found, make(STILL).amplitudes(NOW, [*STATE[:-1], STATE[-1] + SPREAD / 2]))


@pytest.mark.parametrize("make", [pencil, by_cramer])
def test_the_roots_that_are_located_are_those_of_every_state_in_the_balls(make):
    with working(128):
        equations = make(STILL)
        shifted = [value + SPREAD / 2 for value in equations.amplitudes(NOW, STATE)]
        *roots, phase = equations.locate(NOW, blurred(shifted), STATE[:-1])
    assert_holds([*sorted(roots, key=lambda root: -float(root.real)), phase], STATE)


@pytest.mark.parametrize("make", [pencil, by_cramer])
def test_the_mass_vanishes_where_the_vectors_do_not_span_the_sector(make):
    model = Spins("gaudin", ["1/2", "1/2"], 1, ["2 - t", 1.5], field=1)
    for time, is_singular in (0.25, False), (0.5, True):
        mass, _ = make(model).sides(acb(time), STATE[1:])
        assert [weight.contains(0) for weight in mass] == [is_singular] * 2


def test_roots_that_the_state_does_not_fix_are_counted():
    model = eb.TavisCummings(1, 3, g=1, delta=1)
    equations = pencil(model)
    for roots in equations.all_roots(STATE[1:]), equations.roots_at(NOW, STATE[1:], [], 5):
        assert (len(roots.finite), roots.at_infinity) == (1, 2)
    assert len(by_cramer(model).all_roots(STATE[1:]).finite) == 3

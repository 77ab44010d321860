"""The root equations, their Jacobians and their Fock maps must all describe one flow."""

import random

import pytest
from flint import acb, acb_poly

from exactbethe import Dimer, TavisCummings
from exactbethe.arithmetic.balls import I, column
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.models.ladders.charts import RootChart

MODELS = [
    Dimer(N=4, c=0.7, delta="cos(t)"),
    Dimer(N=1, c=0.7, delta=1),
    Dimer(N=3, c2="t - 1/2", delta="t"),
    Dimer(N=3, epsilon="t", J="2 - t", U=0.4, V="t^2"),
    Dimer(N=3, epsilon="t", J=-2, U=0.4),
    TavisCummings(N=4, M=3, g="1 + t", delta="t"),
]
CHART = RootChart(0.3 - 1.1j, 2.0)
TIME, STEP, CLOSE = acb(0.5), acb(2) ** -120, 1e-30


@pytest.fixture(params=MODELS, ids=repr)
def point(request):
    model, draw = request.param, random.Random(1)
    with working(400):
        form = model.root_form(model.pieces_at(Expression.of(0.5)))
        yield model, form, [acb(draw.gauss(), draw.gauss()) for _ in range(form.count + 1)]


def test_the_root_equations_move_the_state_as_schrodinger_does(point):
    model, form, state = point
    moved = [y + STEP * b / d for y, d, b in zip(state, *form.sides(TIME, state))]
    before, after = form.amplitudes(TIME, state), form.amplitudes(TIME + STEP, moved)
    image = model.hamiltonian(model.values_at(Expression.of(0.5))).apply(before)
    for old, new, pushed in zip(before, after, image, strict=True):
        assert abs((new - old) / STEP + I * pushed) < CLOSE


def test_the_polynomial_of_a_bethe_vector_has_its_roots(point):
    _, form, state = point
    coefficients = form.polynomial(TIME, form.amplitudes(TIME, state))
    assert abs(coefficients[-1] - state[-1].exp()) < CLOSE
    for root in state[:-1]:
        assert abs(sum(value * root**k for k, value in enumerate(coefficients))) < CLOSE


@pytest.mark.parametrize("chart", [RootChart(), CHART])
def test_a_closed_form_jacobian_is_the_derivative(point, chart):
    form, state = chart.equation(point[1]), point[2]
    velocity = state[::-1]
    linear = form.linearise(TIME, state, velocity)

    def residual(at):
        return [d * v - b for v, d, b in zip(velocity, *form.sides(TIME, at))]

    assert all(
        abs(a - b) < CLOSE for a, b in zip(linear[0], form.sides(TIME, state)[0], strict=True)
    )
    for j in range(len(state)):
        moved = residual([y + STEP * (k == j) for k, y in enumerate(state)])
        for i, (new, old) in enumerate(zip(moved, residual(state))):
            assert abs((new - old) / STEP - linear[1][i, j]) < CLOSE


def test_a_chart_with_a_pole_holds_the_same_state(point):
    _, form, state = point
    turned = CHART.taken_from(RootChart(), state)
    for ours, theirs in zip(CHART.amplitudes(form, TIME, turned), form.amplitudes(TIME, state)):
        assert abs(ours - theirs) < CLOSE
    local = CHART.polynomial(form.polynomial(TIME, form.amplitudes(TIME, state)))
    assert abs(local[-1] - turned[-1].exp()) < CLOSE
    assert all(abs(acb_poly(local)(root)) < CLOSE for root in turned[:-1])


@pytest.mark.parametrize("source", [RootChart(), RootChart(-2 + 0.5j, 0.25)])
def test_the_equations_through_infinity_are_the_same_flow(point, source):
    _, form, state = point
    speeds = [b / d for d, b in zip(*source.equation(form).sides(TIME, state))]
    carried = (CHART.jacobian_from(source, state) * column(speeds)).entries()
    mass, force = CHART.equation(form).sides(TIME, CHART.taken_from(source, state))
    assert all(abs(b / d - v) < CLOSE for d, b, v in zip(mass, force, carried, strict=True))
    back = (RootChart().jacobian_from(source, state) * column(speeds)).entries()
    mass, force = form.sides(TIME, RootChart().taken_from(source, state))
    assert all(abs(b / d - v) < CLOSE for d, b, v in zip(mass, force, back, strict=True))


def test_a_root_at_infinity_moves_the_state_as_schrodinger_does(point):
    model, form, state = point
    state = [acb(0), *state[1:]]
    moved = [y + STEP * b / d for y, d, b in zip(state, *CHART.equation(form).sides(TIME, state))]
    before, after = CHART.amplitudes(form, TIME, state), CHART.amplitudes(form, TIME + STEP, moved)
    image = model.hamiltonian(model.values_at(Expression.of(0.5))).apply(before)
    assert before[-1].is_zero()
    for old, new, pushed in zip(before, after, image, strict=True):
        assert abs((new - old) / STEP + I * pushed) < CLOSE

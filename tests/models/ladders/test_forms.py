"""The root equations, their Jacobians and their Fock maps must all describe one flow."""

import random

import pytest
from flint import acb

from exactbethe import Dimer, TavisCummings
from exactbethe.arithmetic.balls import I
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working

MODELS = [
    Dimer(N=4, c=0.7, delta="cos(t)"),
    Dimer(N=1, c=0.7, delta=1),
    Dimer(N=3, c2="t - 1/2", delta="t"),
    Dimer(N=3, epsilon="t", J="2 - t", U=0.4, V="t^2"),
    Dimer(N=3, epsilon="t", J=-2, U=0.4),
    TavisCummings(N=4, M=3, g="1 + t", delta="t"),
]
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


def test_a_closed_form_jacobian_is_the_derivative(point):
    _, form, state = point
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

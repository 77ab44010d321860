"""Changes of variables, and proofs along a given guess."""

import pytest
from flint import acb, acb_mat, arb
from mpmath import mp

from exactbethe.arithmetic.balls import I, norm_bound, widen
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.marching import Span
from exactbethe.solvers.taylor.equation import ExplicitEquation
from exactbethe.solvers.taylor.integrator import Change, Integrator
from exactbethe.solvers.taylor.path import Path
from tests.oracle import assert_encloses

pytestmark = pytest.mark.usefixtures("precise")

RECIPROCAL = Change(lambda y: [1 / y[0]], lambda y: acb_mat([[-1 / (y[0] * y[0])]]))
# The sum and the product of two roots, which hardly move as the roots part.
SYMMETRIC = Change(lambda y: [y[0] + y[1], y[0] * y[1]], lambda y: acb_mat([[1, 1], y[::-1]]))


@pytest.fixture(autouse=True)
def bits():
    with working(128):
        yield


@pytest.mark.parametrize("offset", [-1, 1])
def test_a_change_of_variables_stretches_the_errors(offset):
    integrator = Integrator(arb(0), [widen(acb(2**-6), arb(2) ** -20)], 60)
    integrator.change_variables(RECIPROCAL)
    assert_encloses(integrator.state[0], 1 / (mp.mpf(2) ** -6 + offset * mp.mpf(2) ** -20), 0.02)


def test_a_change_of_variables_charges_its_rounding():
    integrator = Integrator(arb(0), [acb(3)], 60)
    integrator.change_variables(RECIPROCAL)
    assert_encloses(integrator.state[0], mp.mpf(1) / 3, 1e-36)


def test_no_change_of_variables_across_its_pole():
    integrator = Integrator(arb(0), [widen(acb(0.01), arb(0.02))], 60)
    with pytest.raises(NeedsPrecision):
        integrator.change_variables(RECIPROCAL)


@pytest.mark.parametrize(("distance", "spread"), [(1e-12, 0), (0, 1e-12)])
@pytest.mark.parametrize("turn", [1, -1, 1j])
def test_narrowed_roots_hold_the_truth_and_give_their_polynomial_back(distance, spread, turn):
    gap = 2.0**-10
    integrator = Integrator(arb(0), [widen(acb(v + 1e-10), arb(1e-8)) for v in (gap, -gap)], 60)
    target = [acb(0), widen(acb(-gap * gap), arb(spread))]
    integrator.narrow(SYMMETRIC, target, arb(distance))
    product = -(mp.mpf(gap) ** 2) + turn * mp.mpf(0.99e-12)
    assert_encloses(integrator.state[0], mp.sqrt(-product), 1e-8)
    centre, reach = integrator.image_under(SYMMETRIC)
    assert reach < 2e-11
    assert norm_bound([centre[0], centre[1] - acb(complex(product))]) < reach


def test_a_long_guess_is_proved_in_parts():
    """y = exp(6i·s) on −1 ≤ s ≤ 1, from s = −1."""
    rows = [[(6 * I) ** k / arb.fac_ui(k) for k in range(70)]]
    integrator = Integrator(arb(0), [(-6 * I).exp()], 70)
    guess = Path(Span(integrator.time, arb(12), is_last=True), rows)
    steps = list(filter(None, integrator.along(ExplicitEquation(lambda t, y: [I * y[0]]), guess)))
    assert len(steps) > 1 and steps[-1].span.is_last
    assert_encloses(steps[-1].at(arb(12))[0], mp.expj(6), 1e-17)

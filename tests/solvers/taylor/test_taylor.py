"""The nonlinear integrator, on closed forms and at orders so low that truncation dominates."""

import math
import random

import pytest
from flint import acb, arb
from mpmath import mp

from exactbethe.arithmetic.balls import I, widen
from exactbethe.arithmetic.precision import working
from exactbethe.errors import Undecided
from exactbethe.solvers.marching import Span
from exactbethe.solvers.taylor import chebyshev
from exactbethe.solvers.taylor.defect import bound_defect
from exactbethe.solvers.taylor.envelope import enclose_equation
from exactbethe.solvers.taylor.equation import ExplicitEquation
from exactbethe.solvers.taylor.integrator import Integrator
from exactbethe.solvers.taylor.path import Path
from tests.oracle import assert_encloses, holds, midpoint

pytestmark = pytest.mark.usefixtures("precise")

# Each right-hand side, with its solution from y(0) = a.
CLOSED_FORMS = {
    "rotation": (lambda t, y: [I * y[0]], lambda t, a: a * mp.expj(t)),
    "riccati": (lambda t, y: [-I * y[0] * y[0]], lambda t, a: a / (1 + 1j * a * t)),
    "driven": (lambda t, y: [t.cos() * y[0]], lambda t, a: a * mp.exp(mp.sin(t))),
    "pole": (lambda t, y: [I / y[0]], lambda t, a: mp.sqrt(a * a + 2j * t)),
    "branch": (
        lambda t, y: [I * y[0].sqrt(analytic=True)],
        lambda t, a: (mp.sqrt(a) + 0.5j * t) ** 2,
    ),
}


def steps(function, start, stop, accuracy, order=None, spare=48):
    with working(accuracy + spare):
        integrator = Integrator(arb(0), start, accuracy, order)
        return list(integrator.run(ExplicitEquation(function), arb(stop)))


@pytest.mark.parametrize("name", CLOSED_FORMS)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("accuracy", "order", "width"), [(24, None, 1e-3), (40, 12, 1e-2), (70, None, 1e-17)]
)
def test_the_truth_is_inside_every_ball(name, seed, accuracy, order, width):
    draw, (function, solution) = random.Random(seed), CLOSED_FORMS[name]
    start, stop = draw.uniform(0.7, 1.4), draw.choice([-1, 1]) * draw.uniform(0.5, 1.5)
    for step in steps(function, [acb(start)], stop, accuracy, order):
        for part in (0, draw.random(), 1):
            with working(200):
                time = (step.span.start + part * step.span.length).mid()
                assert_encloses(step.at(time)[0], solution(midpoint(time), mp.mpf(start)), width)


def test_every_solution_from_a_wide_start_is_enclosed():
    function, solution = CLOSED_FORMS["riccati"]
    last = steps(function, [widen(acb(1), arb(1e-7))], 1, 60)[-1]
    for offset in (1e-7 + 1e-7j, -1e-7 + 1e-7j, -1e-7 - 1e-7j):
        assert_encloses(last.at(arb(1))[0], solution(1, 1 + mp.mpc(offset)), 1e-5)


def test_the_defect_falls_at_the_order_of_the_polynomial():
    def log2_defect(length, order):
        half = arb(length) / 2
        series = [acb(half**k / math.factorial(k)) for k in range(order + 1)]
        path = Path(Span(-half, half, True), [series])
        equation = ExplicitEquation(lambda t, y: y)
        return math.log2(
            bound_defect(equation, path, enclose_equation(equation, path, 150), 150)[0]
        )

    with working(200):
        for order in (3, 8):
            assert log2_defect(0.25, order) - log2_defect(0.125, order) == pytest.approx(
                order + 1, abs=0.05
            )


def test_a_blow_up_ends_undecided_before_its_pole():
    reached = []
    with working(100), pytest.raises(Undecided):
        equation = ExplicitEquation(lambda t, y: [y[0] * y[0]])
        for step in Integrator(arb(0), [acb(1)], 48).run(equation, arb(2)):
            reached.append(step)
    end = reached[-1].span.stop
    assert 0.99 < end < 1
    with working(200):
        assert holds(reached[-1].at(end)[0], 1 / (1 - midpoint(end)))


def pulse_is_enclosed():
    """y′ is a pulse that no sample point of a long step sees."""

    def pulse(t, y):
        offset = 1000 * (t - 0.4137)
        return [1000 * (-offset * offset).exp()]

    value = steps(pulse, [acb(0)], 1, 30)[-1].at(arb(1))[0]
    return holds(value, mp.sqrt(mp.pi)) and value.rad() < 1e-5


def test_a_narrow_pulse_is_not_stepped_over():
    assert pulse_is_enclosed()


def test_the_tail_bound_covers_a_defect_that_vanishes_at_every_sample(monkeypatch):
    """T_{n+1} − T_{n−1} is 0 on the grid of degree n, and nearly 2 between its points."""
    monkeypatch.setattr("exactbethe.solvers.taylor.defect.approx_degree", lambda bits, ellipse: 4)
    equation = ExplicitEquation(lambda t, y: [16 * t**5 - 24 * t**3 + 8 * t])
    with working(100):
        path = Path(Span(arb(-1), arb(1), True), [[acb(0)]])
        envelope = enclose_equation(equation, path, 30)
        assert bound_defect(equation, path, envelope, 30)[0] > 1.9
        monkeypatch.setattr(chebyshev, "interpolation_error", lambda *_: arb(0))
        assert bound_defect(equation, path, envelope, 30)[0] < 1e-20


def test_a_wrong_guide_is_not_believed():
    function, solution = CLOSED_FORMS["rotation"]
    with working(100):
        run = Integrator(arb(0), [acb(1)], 50).run(
            ExplicitEquation(function), arb(1), lambda span, state, *_: [[state[0], acb(0.1)]]
        )
        assert_encloses(list(run)[-1].at(arb(1))[0], solution(1, 1), 1e-12)


def test_errors_do_not_wrap_in_a_sheared_rotation():
    """A bound by the logarithmic norm would grow by exp(1.9·t), which is 1e49 here."""
    last = steps(lambda t, y: [4 * y[1], -y[0] / 4], [acb(0), acb(1)], 60, 50)[-1]
    with working(100):
        assert_encloses(last.at(arb(60))[0], 4 * mp.sin(60), 1e-8)


def test_a_guess_that_starts_in_the_wrong_place_is_charged_for_it():
    with working(100):
        (step,) = Integrator(arb(0), [acb(1)], 50).run(
            ExplicitEquation(lambda t, y: [acb(0)]), arb(1), lambda *_: [[acb(1.001)]]
        )
        assert_encloses(step.at(arb(1))[0], 1, 1e-2)


def test_growth_that_the_linearisation_misses_is_bounded():
    """Round y = 0 the linear flow stands still, and the start's corner grows all the same."""
    size = 2.0**-12
    (step,) = steps(lambda t, y: [acb(1, -1) * y[0] * y[0]], [widen(acb(0), arb(size))], 1, 60)
    corner = mp.sqrt(2) * size / (1 - 2 * size)
    assert corner <= midpoint(step.error) < 1.1 * corner


def test_growth_that_a_wrong_frame_misses_is_bounded(monkeypatch):
    monkeypatch.setattr("exactbethe.solvers.taylor.frame.approx_frame", lambda _: [[acb(1)]])
    size, rate = 2.0**-60, 2.0**-23
    (step,) = steps(lambda t, y: [y[0] * rate], [widen(acb(0), arb(size))], 1, 120)
    corner = mp.sqrt(2) * size * mp.exp(rate)
    assert corner <= midpoint(step.error) < 1.1 * corner

"""The hypotheses of a step on the root equations, each just failed."""

from dataclasses import replace

import pytest
from flint import acb, acb_mat, arb

from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.taylor import envelope, error_set, frame
from exactbethe.solvers.taylor.chebyshev import Grid
from exactbethe.solvers.taylor.error_set import Ellipsoid
from exactbethe.solvers.taylor.integrator import Change, Integrator
from exactbethe.solvers.taylor.linearisation import Linearisation
from tests.bounds.probes.taylor import ENVELOPE, FRAME, Coupled, pair, path


def test_the_error_must_stay_in_the_tube():
    heavy = replace(FRAME, least_mass=pair(100, 100))
    assert error_set._forcing(arb(0.9), pair(1, 1), ENVELOPE, heavy).is_finite()
    assert not error_set._forcing(arb(1.5), pair(1, 1), ENVELOPE, heavy).is_finite()


def test_the_error_must_not_let_a_mass_vanish():
    assert not error_set._forcing(arb(0.6), pair(1, 1), ENVELOPE, FRAME).is_finite()


def test_the_error_must_not_drift_past_the_bound_that_was_assumed():
    before, slipping = Ellipsoid.ball(2, arb(1e-9)), replace(FRAME, slip=arb(0.25))
    with pytest.raises(NeedsPrecision):
        error_set.carry_error(before, arb(0), pair(0, 0), ENVELOPE, slipping)


@pytest.mark.parametrize(
    ("masses", "slope"), [([1, 1, 0, -1, -1], 0), ([1] * 5, 0.78)], ids=["mass", "frame"]
)
def test_no_frame_is_proved_if_it_or_a_mass_may_vanish(monkeypatch, masses, slope):
    guess = [[1, 0, 0, 1], [slope, 0, 0, 0]]
    monkeypatch.setattr(frame, "approx_frame", lambda _: [list(map(acb, row)) for row in guess])
    linear = Linearisation([[acb(m + 0.01)] * 2 for m in masses], [acb_mat(2, 2)] * 5)
    assert frame._prove(linear, Grid(4, 64), ENVELOPE) is None


def test_no_envelope_holds_a_pole():
    """The least ellipse reaches 5/3 half-steps along the real axis, and 4/3 across it."""
    for offset in (1.6, 1.3j, 1.1 + 0.95j):
        assert envelope.enclose_equation(Coupled(0.125 + 0.125 * offset), path(), 10) is None


def test_variables_do_not_change_across_a_pole():
    inverse = Change(lambda y: [1 / y[0]], lambda y: acb_mat([[-1 / (y[0] * y[0])]]))
    with pytest.raises(NeedsPrecision):
        Integrator(arb(0), [acb(arb(1, 2))], 10).change_variables(inverse)

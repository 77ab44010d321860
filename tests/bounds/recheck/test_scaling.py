"""Roots far out in a pulse, whose scale is set by a coupling of about 1e-695."""

from copy import deepcopy
from decimal import Decimal, localcontext
from functools import cache

import pytest

import exactbethe as eb
from exactbethe.recheck import trajectory
from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import RootSet
from exactbethe.recheck.fields import Field
from exactbethe.recheck.scaling import has_roots_at_any_scale
from exactbethe.recheck.zeros import Polynomial

BITS, PULSE = 128, "2*exp(-(t - 40)^2)"


def proved(constant, leading, exponent, *roots, rad="0"):
    """About the root of constant + leading·10^exponent·x. With none listed, it is at infinity."""

    def polynomial(state):
        bits = state[0].bits
        power = Ball.of(10 ** abs(exponent), bits)
        slope = power if exponent > 0 else Ball.of(1, bits) / power
        return Polynomial(state, slope, [Ball.of(0, bits)])

    boxes = [{"re": {"mid": x, "rad": rad}, "im": {"mid": "0", "rad": rad}} for x in roots]
    claim = RootSet.within(Field({"roots": boxes, "roots_at_infinity": 1 - len(roots)}))
    state = [x if isinstance(x, Ball) else Ball.of(x, BITS) for x in (constant, leading)]
    return has_roots_at_any_scale(polynomial, state, claim, 10)


@pytest.mark.parametrize("exponent", [-700, 700])
def test_a_root_is_proved_at_its_own_scale_and_a_moved_one_is_not(exponent):
    rad = f"1e{-exponent - 12}"
    assert proved(-3, 2, exponent, f"1.5e{-exponent}", rad=rad)
    assert not proved(-3, 2, exponent, f"1.5000000000015e{-exponent}", rad=rad)


def test_the_error_of_the_state_is_kept():
    constant = Ball(-3 << BITS, 0, 1 << BITS - 20, BITS)
    assert proved(constant, 1, -700, "3e700", rad="2e694")
    assert not proved(constant, 1, -700, "3e700", rad="0.9e694")


def test_a_root_that_is_large_only_in_its_own_scale_is_not_at_infinity():
    assert not proved(-(10**15), 1, 700)
    assert proved(-(10**15), 1, -700) and proved(1, 0, 700)


@cache
def far_out(model):
    parameters = {"c": PULSE} if model is eb.Dimer else {"M": 2, "g": PULSE}
    start = eb.Amplitudes([1, 2, "1j"])
    return eb.evolve(model(N=2, delta=1, **parameters), start, [0], digits=8).to_dict()


@pytest.mark.parametrize("model", [eb.Dimer, eb.TavisCummings])
def test_a_run_far_out_in_a_pulse_is_proved_at_the_first_precision(model, monkeypatch):
    monkeypatch.setattr(trajectory, "escalate", lambda attempt, bits: attempt(bits))
    assert eb.verify(far_out(model)).verdict == "certified"
    forged = deepcopy(far_out(model))
    part = forged["samples"][0]["roots"][0]["re"]
    with localcontext(prec=50):
        part["mid"] = str(Decimal(part["mid"]) + 3 * Decimal(part["rad"]))
    assert eb.verify(forged).verdict != "certified"

"""The error terms that the second proof needs for the newer drives."""

from fractions import Fraction

import pytest
from mpmath import mp

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.error_function import erf
from exactbethe.recheck.parsing import parse
from exactbethe.recheck.propagation import _across_sliver
from exactbethe.recheck.steps import State

BITS = 100
UNIT = mp.mpf(2) ** -BITS


def test_a_sliver_holds_whatever_the_drive_did_in_it(precise):
    one = Ball.of(1, BITS)
    terms = [(parse("100*(t > 1.0002)"), {(0, 1): one, (1, 0): one})]
    start = State.of([one, Ball.of(0, BITS)])
    state = _across_sliver(terms, start, parse("1"), parse("1.001"))
    assert mp.sin(0.08) < state.error * UNIT < 0.11


@pytest.mark.parametrize("centre", [0, Fraction(1, 3), -4, 9, 30])
@pytest.mark.parametrize("reach", [0, Fraction(1, 2)])
def test_erf_on_a_disc(centre, reach, precise):
    disc = Ball.of(centre, BITS) + Ball(0, 0, Ball.of(reach, BITS).re, BITS)
    value = erf(disc)
    for k in range(8):
        point = (disc.re + disc.rad * mp.expjpi(mp.mpf(k) / 4)) * UNIT
        assert abs(mp.erf(point) - value.re * UNIT) <= value.rad * UNIT
    assert value.rad * UNIT < (1.5 if reach else 1e-27)

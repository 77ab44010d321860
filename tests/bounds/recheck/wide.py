"""Balls and constants that are wide enough for each term of a bound to show."""

from dataclasses import dataclass
from fractions import Fraction

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.expressions import Expression

BITS = 20
ONE = 1 << BITS


def disc(mid, rad=0, bits=BITS):
    """It is marked real unless `mid` is a complex."""
    re, im, units = (round(Fraction(x) * 2**bits) for x in (mid.real, mid.imag, rad))
    return Ball(re, im, units, bits, not isinstance(mid, complex))


def miss(ball, value):
    """The distance from the midpoint, in units."""
    return abs(complex(ball.re, ball.im) - value * 2**ball.bits)


@dataclass(frozen=True)
class _Vague:
    mid: float
    rad: float

    def ball(self, bits):
        return disc(self.mid, self.rad, bits)


def vague(mid, rad):
    """A real constant of which no precision tells more."""
    return Expression.atom(_Vague(mid, rad))

"""The file's balls, read exactly, and their comparison with what is proved here.

A comparison is True or False only if that is proved, and otherwise None.
"""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from functools import cache
from itertools import chain
from math import ceil, floor

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Shortfall, Unproved, Wrong


class Interval:
    """A real ball of the file: the claim that a number lies from `low` to `high`."""

    def __init__(self, field: Field) -> None:
        field.only("mid", "rad")
        self.place, self.mid, self.rad = field.place, field["mid"].decimal(), field["rad"].decimal()
        if self.rad < 0:
            raise field["rad"].damaged("a radius cannot be negative")
        self.low, self.high = self.mid - self.rad, self.mid + self.rad
        self._rounded = (0, 0, 0)

    @staticmethod
    def around(ball: Ball) -> "Interval":
        """Holds the real part of a ball of our own."""
        interval, unit = Interval(Field({"mid": "0", "rad": "0"})), 1 << ball.bits
        interval.mid, interval.rad = Fraction(ball.re, unit), Fraction(ball.rad, unit)
        interval.low, interval.high = interval.mid - interval.rad, interval.mid + interval.rad
        return interval

    def negated(self) -> "Interval":
        other = copy(self)
        other.mid, other.low, other.high = -self.mid, -self.high, -self.low
        other._rounded = (0, 0, 0)
        return other

    def scaled(self, factor: Fraction) -> "Interval":
        """For a positive factor."""
        other = copy(self)
        other.mid, other.rad = self.mid * factor, self.rad * factor
        other.low, other.high, other._rounded = self.low * factor, self.high * factor, (0, 0, 0)
        return other

    def ends(self, bits: int) -> tuple[int, int]:
        """The least and the greatest whole number of units inside."""
        if self._rounded[0] != bits:
            self._rounded = bits, ceil(self.low * (1 << bits)), floor(self.high * (1 << bits))
        return self._rounded[1:]

    def holds(self, centre: int, rad: int, bits: int) -> bool | None:
        low, high = self.ends(bits)
        if centre + rad < low or high < centre - rad:
            return False
        return True if low <= centre - rad and centre + rad <= high else None

    def confirms(self, truth: Ball, digits: int) -> bool:
        """Whether it holds the real part of `truth`. It raises where that is left open."""
        if (answer := self.holds(truth.re, truth.rad, truth.bits)) is None:
            raise self.doubt(truth.rad, truth.bits, digits)
        return answer

    def holds_constant(self, value: Expression, digits: int, bits: int) -> bool:
        if value.rational is not None:
            return self.low <= value.rational <= self.high
        return self.confirms(value.ball(bits), digits)

    def doubt(self, rad: int, bits: int, digits: int) -> Unproved:
        """Why an enclosure of radius `rad` left the claim open. No precision decides an end."""
        grain = max(self.low.denominator, self.high.denominator, 10**digits)
        if (rad * grain) << 64 < 1 << bits:
            return Unproved(f"the true value lies too near an end of {self.place}")
        return Shortfall(f"{self.place} could not be confirmed")


class Box:
    """A complex ball of the file."""

    def __init__(self, field: Field) -> None:
        field.only("re", "im")
        self.place, self.re, self.im = field.place, Interval(field["re"]), Interval(field["im"])

    def midpoint(self, bits: int) -> Ball:
        return Ball.of(self.re.mid, bits) + Ball.of(self.im.mid, bits).times_i()

    def ball(self, bits: int) -> Ball:
        """A disc that covers the box."""
        reach = Ball.of(self.re.rad + self.im.rad, bits).upper()
        return self.midpoint(bits) + Ball(0, 0, reach, bits)

    def scaled(self, factor: Fraction) -> "Box":
        other = copy(self)
        other.re, other.im = self.re.scaled(factor), self.im.scaled(factor)
        return other

    def holds(self, truth: Ball) -> bool | None:
        parts = (self.re, truth.re), (self.im, truth.im)
        return every(part.holds(centre, truth.rad, truth.bits) for part, centre in parts)


def read_ball(field: Field, may_be_real: Callable[[], bool]) -> Interval | Box:
    if "re" in field:
        return Box(field)
    if not may_be_real():
        raise Wrong(f"{field.place} is a real ball, and its operator is not Hermitian")
    return Interval(field)


def real_pairs(pairs: Iterable[tuple[Interval | Box, Ball]]) -> Iterator[tuple[Interval, Ball]]:
    """Each real claim, with a ball whose real part it must hold."""
    for claim, truth in pairs:
        if isinstance(claim, Box):
            yield from ((claim.re, truth), (claim.im, -truth.times_i()))
        else:
            yield claim, truth


@dataclass(frozen=True)
class RootSet:
    """The claim that `finite` and `at_infinity` pair off with a state's roots, as λ or as z."""

    variable: str
    finite: list[Box]
    at_infinity: int

    @staticmethod
    def within(field: Field) -> "RootSet | None":
        variables = [key for key in ("roots", "z") if key in field]
        if len(variables) != ("roots_at_infinity" in field):
            raise field.damaged("roots_at_infinity goes with exactly one of roots and z")
        if not variables:
            return None
        finite = [Box(root) for root in field[variables[0]].items()]
        return RootSet(variables[0], finite, field["roots_at_infinity"].whole(0, 10**9))

    def require_form(self, place: str, count: int | None, digits: int) -> None:
        """The roots are narrow enough, and as many as the `count`, if the model fixes one."""
        listed = len(self.finite) + self.at_infinity
        if count not in (None, listed):
            raise Wrong(f"{place} counts {listed:,} roots, and the model has {count:,}")
        require_digits(self.finite, digits)


def require_digits(claims: Iterable[Interval | Box], digits: int) -> None:
    """Every radius is at most 10^−digits · max(1, |value|), wherever in its ball the value is."""
    scale = 10**digits
    for claim in claims:
        parts = [claim] if isinstance(claim, Interval) else [claim.re, claim.im]
        widest = max(part.rad for part in parts) * scale
        least = (abs(p.mid) - p.rad for p in parts if abs(p.mid) > p.rad)
        if widest <= 1 or widest**2 <= sum(size**2 for size in least):
            continue
        if widest**2 > sum((abs(p.mid) + p.rad) ** 2 for p in parts):
            raise Wrong(f"{claim.place} is too wide for the {digits} digits that the file claims")
        raise Unproved(f"{claim.place} is too near the greatest width that {digits} digits allow")


def require_inside(pairs: Iterable[tuple[Interval, Ball]], digits: int) -> None:
    """Each interval holds the real part of its ball. A false claim outranks an open one."""
    doubts = []
    for claim, truth in pairs:
        holds = claim.holds(truth.re, truth.rad, truth.bits)
        if holds is False:
            miss = abs(claim.mid - Fraction(truth.re, 1 << truth.bits))
            shown = Context(prec=2).divide(miss.numerator, miss.denominator)
            raise Wrong(f"{claim.place} misses the true value: its midpoint is off by {shown:.1e}")
        if holds is None:
            doubts.append(claim.doubt(truth.rad, truth.bits, digits))
    for doubt in sorted(doubts, key=lambda doubt: not isinstance(doubt, Shortfall)):
        raise doubt


def every(answers: Iterable[bool | None]) -> bool | None:
    seen = set(answers)
    return False if False in seen else None if None in seen else True


def some(answers: Iterable[bool | None]) -> bool | None:
    found: bool | None = False
    for answer in answers:
        if answer:
            return True
        found = found if answer is False else None
    return found


def pair_off(count: int, fits: Callable[[int, int], bool | None], spare: int = 0) -> bool | None:
    """Whether `count` claims can each be given a different one of `count` + `spare` truths."""
    known, truths = cache(fits), count + spare
    if _has_matching(count, truths, lambda claim, truth: known(claim, truth) is True):
        return True
    return None if _has_matching(count, truths, lambda *pair: known(*pair) is not False) else False


def _has_matching(count: int, truths: int, allowed: Callable[[int, int], bool]) -> bool:
    """By augmenting paths. The file's own order is tried first."""
    owners: dict[int, int] = {}

    def seat(claim: int, seen: set[int]) -> bool:
        for truth in chain([claim], range(truths)):
            if truth not in seen and allowed(claim, truth):
                seen.add(truth)
                if truth not in owners or seat(owners[truth], seen):
                    owners[truth] = claim
                    return True
        return False

    return count <= truths and all(seat(claim, set()) for claim in range(count))

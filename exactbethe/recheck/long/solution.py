"""What the Bethe equations alone prove of a state, and how its keys are compared with that."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.claims import Interval, require_digits, require_inside
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Shortfall, Unproved, Wrong, first_bits

Numbers = list[Fraction]


def _unknown() -> int:
    raise Unproved("no theorem gives this state's rank")


@dataclass
class Solution:
    """At least `copies` independent eigenstates are proved to have the `energy`.

    `extreme` proves that they are the lowest or highest level, and returns its multiplicity,
    or None if that is left open.
    `observe` gives an observable, or None if it has no way to. `vector` takes the basis.
    """

    energy: Ball
    copies: int
    extreme: Callable[[], int | None] = _unknown
    observe: Callable[[str], Ball | None] = field(default=lambda name: None)
    vector: Callable[[dict[int, int]], Vector] | None = None


def total(balls: Vector, bits: int) -> Ball:
    return sum(balls, Ball.of(0, bits))


def centred(count: int, centre: Fraction | int = 0) -> Numbers:
    return [centre + n - Fraction(count - 1, 2) for n in range(count)]


def read_numbers(field: Field, parity: int | None) -> Numbers:
    """Twice each has this `parity` on a ring. On an open chain it is None, and they are whole."""
    numbers = [item.half() for item in field.items()]
    if any((2 * number - (parity or 0)) % 2 for number in numbers):
        raise Wrong(f"{field.place} do not fit this chain's boundary")
    return numbers


def read_balls(field: Field, count: int, digits: int) -> list[Interval]:
    balls = [Interval(item) for item in field.items()]
    if len(balls) != count:
        raise Wrong(f"{field.place} has {len(balls):,} entries, for {count:,} quantum numbers")
    require_digits(balls, digits)
    return balls


def covering(claim: Interval, bits: int) -> Ball:
    return Ball.of(claim.mid, bits) + Ball(0, 0, Ball.of(claim.rad, bits).upper(), bits, True)


def require_held(claims: list[Interval], truths: Vector, digits: int) -> None:
    require_inside(zip(claims, truths, strict=True), digits)


def require_distinct(balls: Vector) -> None:
    if not all(
        (high - low).lower() > 0 for low, high in pairwise(sorted(balls, key=lambda a: a.re))
    ):
        raise Shortfall("the roots could not be proved distinct")


def require_equations(stated: Field, truth: dict[str, object], digits: int) -> None:
    """The record of the equations is true. Its numbers must agree to twice the digits."""
    stated.only(*truth)
    for key, value in truth.items():
        if isinstance(value, Expression):
            difference = (stated[key].real() - value).ball(first_bits(2 * digits))
            is_same = difference.lower() <= 0
        else:
            is_same = repr(stated[key].value) == repr(value)
        if not is_same:
            raise Wrong(f"{stated[key].place} is not that of this problem")

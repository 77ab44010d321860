"""How a state from the Bethe equations alone is enclosed, and says what its rank rests on."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar, cast

from flint import arb

from exactbethe.arithmetic.balls import require_digits, with_margin
from exactbethe.arithmetic.precision import bits_for, escalate, working
from exactbethe.errors import InputError, Stopped, Undecided
from exactbethe.models.level import Level

T = TypeVar("T")

_GUARD_BITS = 72
# More bits cure a badly scaled problem, but not a guess that solves nothing.
_SPARE_BITS = 1024


def enclosed(attempt: Callable[[], T], digits: int) -> T:
    bits = bits_for(digits) + _GUARD_BITS
    return escalate(attempt, bits, bits + _SPARE_BITS)


def published_balls(balls: Sequence[arb], digits: int) -> list[arb]:
    require_digits("a Bethe root", balls, digits)
    return [with_margin(ball, digits) for ball in balls]


def numbers_of(numbers: Iterable[Fraction]) -> list[int | float]:
    """Quantum numbers as JSON. A half is exact in a float."""
    return [int(n) if n.denominator == 1 else float(n) for n in numbers]


def unranked(level: Level) -> Level:
    """A state that was chosen by its quantum numbers."""
    proof = level.proof + " Its place in the spectrum is not claimed."
    return replace(level, index=cast(int, None), proof=proof)


def require_distinct(numbers: Sequence[Fraction]) -> None:
    if len(set(numbers)) < len(numbers):
        raise InputError("the quantum numbers must differ, since equal roots give no state")


def require_parity(what: str, numbers: Sequence[Fraction], parity: int | None) -> None:
    """Twice each number has this `parity` on a ring. It is None on an open chain."""
    if parity is None:
        if not all(number.denominator == 1 and number > 0 for number in numbers):
            raise InputError(f"the {what} of an open chain are whole numbers from 1 up")
    elif any((2 * number - parity) % 2 for number in numbers):
        kind = "halves of odd numbers, like -1/2" if parity % 2 else "whole numbers"
        raise InputError(f"the {what} of these {len(numbers)} roots on this ring are {kind}")


def with_rank(level: Level, prove: Callable[[], None], proof: str, assumption: str) -> Level:
    """The level with `proof` added, unless `prove` raises Undecided: then it has `rests_on`."""
    try:
        with working(128):
            prove()
    except Stopped:
        raise
    except Undecided as error:
        note = (
            f"State {level.index} comes from the Bethe equations alone. Its rank is not proved, "
            f"since {error}; it rests on {assumption}."
        )
        return replace(level, details=level.details | {"rests_on": assumption, "note": note})
    return replace(level, proof=level.proof + proof)

"""The one rule: a value passes when |value − truth| ≤ tol · max(1, |truth|)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import approx_log2
from exactbethe.arithmetic.expression import Expression, real_constant
from exactbethe.arithmetic.precision import bits_for, working
from exactbethe.certify.result import Verdict
from exactbethe.errors import InputError, naming, quoted

_GUARD_DIGITS = 5
_CHEAP_DIGITS = 10
_ZERO, _ONE = arb(0), arb(1)


class Bounds(NamedTuple):
    """Exact ends of an interval. Unlike balls, these may be compared with min and max."""

    lower: arb
    upper: arb

    def ball(self) -> arb:
        return self.lower.union(self.upper).nonnegative_part()


def scaled(distance: arb, truth: arb | acb) -> Bounds:
    """Bounds on max(0, distance) / max(1, |truth|). A non-finite ball gives 0 and infinity."""
    error = distance / _ONE.max(abs(truth))
    if not (error.is_finite() and truth.is_finite()):
        return Bounds(_ZERO, arb.pos_inf())
    return Bounds(max(_ZERO, error.lower()), max(_ZERO, error.upper()))


def verdict_on(error: Bounds, tolerance: arb) -> Verdict:
    if error.upper <= tolerance:
        return "certified"
    return "refuted" if error.lower > tolerance else "undecided"


def bits_at(digits: int) -> int:
    """The precision at which a value is compared with a truth of so many digits."""
    return 64 + bits_for(digits)


@dataclass(frozen=True)
class Tolerance:
    """`digits` is the precision of the truth that decides all but values at the very edge.

    `fewest_digits` decides most values, and is tried first where digits are dear. So is
    `series_digits`, for a time series, in which even the tenth digit is dear.
    """

    value: Expression
    digits: int
    fewest_digits: int = _CHEAP_DIGITS
    series_digits: int = _CHEAP_DIGITS

    @staticmethod
    def of(tol: object, digits: int | None = None) -> "Tolerance":
        with naming("tol"):
            value = real_constant(tol)
            if value.sign() <= 0:
                raise InputError(f"give a positive number, such as 1e-6, not {quoted(value.text)}")
        with working(bits_at(limits.DECIMAL_EXPONENT)):
            needed = math.ceil(-approx_log2(value.real_ball()) * math.log10(2) - 1e-6)
        asked = 1 if digits is None else limits.whole_number("digits", digits, 1, limits.DIGITS)
        usual = max(asked, max(1, needed) + _GUARD_DIGITS)
        fewest = min(usual, max(asked, needed, _CHEAP_DIGITS))
        return Tolerance(value, usual, fewest, min(fewest, max(asked, max(1, needed) + 2)))

    def ball(self) -> arb:
        return self.value.real_ball()

    def stages(self) -> list[int]:
        """The digits to try in turn. No precision decides a value exactly on the edge."""
        higher = {min(limits.DIGITS, factor * (self.digits + 10)) for factor in (2, 5)}
        return sorted({self.digits, *higher})


def edge_reason(digits: int) -> str:
    return f"{digits} digits cannot tell the error from the tolerance"


def correct_digits(error: arb, if_exact: int) -> int:
    """The largest d for which error ≤ 10^−d is proved; 0 if there is none."""
    if error.is_zero():
        return if_exact
    size = approx_log2(error) * math.log10(2)
    digits = math.floor(-min(1, max(size, -2 * limits.DIGITS))) + 1
    while digits and not error * arb(10) ** digits <= 1:
        digits -= 1
    return digits

"""Balls as decimal text, always rounded outward."""

import math
from decimal import Decimal
from fractions import Fraction

from flint import acb, arb, fmpz

from exactbethe.arithmetic.balls import approx_log2, largest, power_of_two, widen
from exactbethe.arithmetic.precision import working

_LOG10_2 = math.log10(2)
# Anything smaller is printed as part of a radius: its exact decimal could fill the memory.
_SMALLEST_PRINTED_LOG2 = -2_000_000
_MODERATE_BITS = 600


def _scaled_text(count: fmpz | int, place: int) -> str:
    """count · 10^place, as Decimal would print it."""
    return str(Decimal(f"{count}e{place}")).replace("E", "e") if count else "0"


def _rounded_text(point: arb, figures: int, upward: bool) -> str:
    if point.is_zero():
        return "0"
    place = math.floor(approx_log2(point) * _LOG10_2) - figures + 1
    with working(64 + 4 * figures):
        scaled = point * arb(10) ** -place
        count = scaled.upper().ceil() if upward else scaled.lower().floor()
    return _scaled_text(count.mid().fmpz(), place)


def _finite(value: arb) -> arb:
    if not value.is_finite():
        raise ArithmeticError("a non-finite ball has no decimal form")
    return value


def upper_text(bound: arb, figures: int = 3) -> str:
    """A decimal that is at least every point of the ball."""
    with working(64 + 4 * figures):
        return _rounded_text(_finite(bound).upper(), figures, upward=True)


def lower_text(bound: arb, figures: int = 3) -> str:
    """A decimal that is at most every point of the ball."""
    with working(64 + 4 * figures):
        return _rounded_text(_finite(bound).lower(), figures, upward=False)


def _moderate_ball_text(value: arb) -> tuple[str, str] | None:
    """In whole numbers, which is far quicker; None for an exact ball, or one of extreme size."""
    mid, mid_power, rad, rad_power = map(int, value.mid().man_exp() + value.rad().man_exp())
    if not rad or max(abs(mid_power), abs(rad_power), mid.bit_length()) > _MODERATE_BITS:
        return None
    place = math.floor((math.log2(rad) + rad_power) * _LOG10_2) - 2
    shift = max(0, -mid_power, -rad_power)
    scale, unit = 10 ** max(0, -place), 10 ** max(0, place) << shift
    centre, spread = (mid * scale) << (mid_power + shift), (rad * scale) << (rad_power + shift)
    count = (2 * centre + unit) // (2 * unit)
    error = -(-(spread + abs(centre - count * unit)) // unit)
    return _scaled_text(count, place), _scaled_text(error, place)


def ball_text(value: arb) -> tuple[str, str]:
    """A decimal midpoint and radius that enclose the ball."""
    if texts := _moderate_ball_text(_finite(value)):
        return texts
    if value.is_zero():
        return "0", "0"
    size = approx_log2(value)
    if size < _SMALLEST_PRINTED_LOG2:
        return "0", upper_text(power_of_two(_SMALLEST_PRINTED_LOG2 + 1))
    held_bits = value.bits() + 64
    if value.is_exact():
        place = min(0, int(value.man_exp()[1]))
    else:
        place = math.floor(max(approx_log2(value.rad()), _SMALLEST_PRINTED_LOG2) * _LOG10_2) - 2
    with working(held_bits + max(0, math.ceil(size - place / _LOG10_2))):
        unit = arb(10) ** -place
        scaled = value * unit
        count = (scaled.mid() + 0.5).mid().floor().mid().fmpz()
        error = largest([(scaled - count) / unit])
    return _scaled_text(count, place), upper_text(error)


def fraction_text(value: Fraction) -> str:
    """A rational as an exact decimal if it has one, else as a quotient."""
    numerator, denominator = fmpz(value.numerator), fmpz(value.denominator)
    twos = (value.denominator & -value.denominator).bit_length() - 1
    places = max(twos, round(math.log(value.denominator >> twos, 5)))
    count, remainder = divmod(numerator * fmpz(10) ** places, denominator)
    return f"{numerator}/{denominator}" if remainder else _scaled_text(count, -places)


def _is_resolved(value: arb) -> bool:
    return value.abs_lower() > 100 * value.rad()


def proved_text(value: arb, figures: int) -> str:
    """At most `figures` figures, of which the last is off by at most 1; or a bound around 0."""
    if value.is_zero():
        return "0"
    with working(max(64, value.bits())):
        if not _is_resolved(value):
            return f"0 ± {upper_text(widen(arb(0), value), 2)}"
        return str(value.str(figures, radius=False))


def complex_text(value: acb, figures: int) -> str:
    """A short form for tables. A part that cannot be told from 0 is left out."""
    real, imaginary = (
        proved_text(part, figures) if _is_resolved(part) else ""
        for part in (value.real, value.imag)
    )
    return (f"{real}+{imaginary}j".replace("+-", "-").lstrip("+") if imaginary else real) or "0"

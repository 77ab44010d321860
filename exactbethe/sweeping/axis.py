"""The values that one parameter takes. They are exact: 0 to 1 in 11 points holds 3/10."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Number
from typing import Any

from exactbethe import limits
from exactbethe.arithmetic.decimals import ball_text, fraction_text
from exactbethe.arithmetic.expression import Expression, real_constant
from exactbethe.arithmetic.precision import working
from exactbethe.errors import InputError, naming, quoted, unknown
from exactbethe.models.arrays import as_list

MOST_POINTS = 100_000
RANGE_KEYS = ("start", "stop", "points", "step", "scale")
_SCALES = ("linear", "log")
_LOG_FIGURES = 6
_APPROX_FIGURES = 20
_APPROX_BITS = 8192


def plain(value: object) -> Any:
    """A problem's value as JSON, with each number that is not an int as exact text."""
    if isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, Number):
        return Expression.of(value).text
    try:
        items = as_list(value, flatten=False)
    except InputError:
        raise InputError(f"expected a number, an expression or a list, not {value}") from None
    return [plain(item) for item in items]


def canonical(value: Any) -> Any:
    """One spelling for 0.5, 0.50 and "1/2". A whole number becomes an int, so N can be swept."""
    if isinstance(value, dict):
        return {key.strip().lower(): canonical(item) for key, item in value.items()}
    if isinstance(value, list):
        return [canonical(item) for item in value]
    if not isinstance(value, str):
        return value
    try:
        rational = Expression.of(value).rational
    except InputError:
        rational = None
    if rational is None:
        return value.strip()
    is_size = rational.denominator == 1 and abs(rational) < 10**15
    return rational.numerator if is_size else fraction_text(rational)


def value_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _approx_decimal(value: Any) -> str | None:
    try:
        number = real_constant(value)
    except InputError:
        return None
    if number.rational is not None and "/" not in (text := fraction_text(number.rational)):
        return text
    with working(_APPROX_BITS):
        middle = ball_text(number.real_ball())[0]
    return str(Context(_APPROX_FIGURES).create_decimal(middle)).lower()


@dataclass(frozen=True)
class Axis:
    """`approx_values` are decimals for tables and plots; None unless all values are numbers."""

    name: str
    values: list[Any]
    scale: str
    approx_values: list[str] | None

    @staticmethod
    def of(name: str, given: object) -> "Axis":
        """From a list, or from a table with `start` and `stop`."""
        scale = "linear"
        if isinstance(given, Mapping):
            scale = str(given.get("scale", scale)).strip().lower()
            listed = _range(given, scale)
        elif isinstance(given, Number):
            raise InputError(f"give a list, as in [{given}], or {{ start, stop, points }}")
        else:
            listed = as_list(given[: MOST_POINTS + 1] if isinstance(given, range) else given)
        _require_count(len(listed))
        values = list({value_text(v): v for v in canonical(plain(listed))}.values())
        decimals = [text for text in map(_approx_decimal, values) if text is not None]
        return Axis(name, values, scale, decimals if len(decimals) == len(values) else None)


def _require_count(count: int) -> None:
    if not 1 <= count <= MOST_POINTS:
        raise InputError(f"give from 1 to {MOST_POINTS:,} values")


def _constant(keys: Mapping[str, Any], name: str) -> Expression:
    if name not in keys:
        raise InputError(f"{name} is missing; write {{ start = 0, stop = 1, points = 11 }}")
    with naming(name):
        return real_constant(keys[name])


def _range(keys: Mapping[str, Any], scale: str) -> list[Any]:
    start, stop = _constant(keys, "start"), _constant(keys, "stop")
    if scale not in _SCALES:
        raise unknown("scale", scale, _SCALES)
    if "points" not in keys and scale == "linear":
        return _stepped(start, stop, _constant(keys, "step") if "step" in keys else None)
    if "step" in keys or "points" not in keys:
        raise InputError("give points or step, but not both; a log scale takes points")
    points = limits.whole_number("points", keys["points"], 1 if start == stop else 2, MOST_POINTS)
    spaced = _logarithmic if scale == "log" else _linear
    return [start.text, *spaced(start, stop, points - 1), stop.text]


def _stepped(start: Expression, stop: Expression, step: Expression | None) -> list[Any]:
    if start.rational is None or stop.rational is None or (step and step.rational is None):
        raise InputError("steps need plain numbers; give points instead")
    span = stop.rational - start.rational
    if step is None and (start.rational.denominator, span.denominator) != (1, 1):
        raise InputError("give points or step; only a range of whole numbers may have neither")
    stride = Fraction(-1 if span < 0 else 1) if step is None else step.rational
    if not stride or span / stride < 0:
        raise InputError(f"step must lead from {quoted(start.text)} to {quoted(stop.text)}")
    count = math.floor(span / stride) + 1
    _require_count(count)
    return [start.rational + k * stride for k in range(count)]


def _linear(start: Expression, stop: Expression, steps: int) -> list[str]:
    shares = (Fraction(k, steps) for k in range(1, steps))
    if start.is_zero:
        return [(stop * share).text for share in shares]
    return [(start * (1 - share) + stop * share).text for share in shares]


def _logarithmic(start: Expression, stop: Expression, steps: int) -> list[Decimal]:
    """The inner values are rounded, and the rounded values are then the exact inputs."""
    if start.sign() * stop.sign() != 1:
        raise InputError("a log scale needs start and stop of the same sign, and neither 0")
    wide = Context(2 * _APPROX_FIGURES)
    first, last = (Decimal(_approx_decimal(end) or 0) for end in (start, stop))
    growth = wide.divide(wide.ln(wide.divide(last, first)), max(steps, 1))
    # Close values get more figures, so that they stay distinct.
    short = Context(max(_LOG_FIGURES, 3 - growth.adjusted()))
    return [short.multiply(first, wide.exp(wide.multiply(growth, k))) for k in range(1, steps)]

"""Every zero of a real analytic function between two times, each as an exact number.

A zero is a formula where there is one, so that it can be seen to equal an output time.
Otherwise it is the only zero of an interval, and is enclosed afresh at each precision.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key, lru_cache

from flint import acb, acb_series, arb

from exactbethe import limits
from exactbethe.arithmetic import syntax
from exactbethe.arithmetic.balls import (
    approx_log2,
    exact_fraction,
    is_nonzero,
    radius,
    rational_ball,
    widen,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.evaluation import Evaluator, constant_value, evaluator
from exactbethe.arithmetic.normal_form import are_proportional, normal_form, simplified
from exactbethe.arithmetic.precision import escalate, working, working_bits
from exactbethe.arithmetic.printing import text_of
from exactbethe.arithmetic.signs import COMPARISON_BITS, sign_of
from exactbethe.arithmetic.syntax import Implicit, Node, number
from exactbethe.errors import NeedsPrecision, Undecided, quoted

_NEVER_ZERO = ("exp", "cosh", "sech")
_ZERO_WITH_ARGUMENT = ("sinh", "tanh", "atan", "erf")
# sin(qπ) = level, for the rational levels that have a rational q.
_SINE_ANGLES = {
    Fraction(level, 2): Fraction(q, 6) for level, q in ((-2, -3), (-1, -1), (0, 0), (1, 1), (2, 3))
}
_SEARCH_BITS = 256
_DEEPEST_BISECTION = 100
_MULTIPLE_DEPTH = 12
_HIGHEST_MULTIPLICITY = 8
_MOST_INTERVALS = 20 * limits.SWITCHES


def _compare(first: Node, second: Node) -> int:
    return sign_of(syntax.subtract(first, second))


def between(start: Node, stop: Node) -> Node:
    """A rational near the middle of start < stop, and away from round numbers."""

    def attempt() -> Node:
        low, high = constant_value(start).real, constant_value(stop).real
        point = (low + (high - low) * 0.4871).mid()
        if not low < point < high:
            raise NeedsPrecision("two times could not be told apart")
        return number(exact_fraction(point))

    return escalate(attempt, COMPARISON_BITS[0], COMPARISON_BITS[-1])


def _taylor(function: Evaluator, time: arb, terms: int) -> list[arb]:
    """Taylor coefficients at every point of a ball. They are NaN unless it is analytic there."""
    if function(acb(time)).is_finite():
        with working(terms=terms):
            try:
                series = function(acb_series([time, 1], prec=terms))
                return [series[k].real for k in range(terms)]
            except (ZeroDivisionError, ValueError):
                pass
    return [arb.nan()] * terms


@dataclass(frozen=True, eq=False)
class SimpleZero:
    """From `low` to `high`, `function` changes sign, and |its slope| ≥ |`slope`| > 0."""

    function: Node
    low: Fraction
    high: Fraction
    slope: Fraction

    def ball(self) -> arb:
        return _enclosed(self, working_bits())


@lru_cache(maxsize=4096)
def _enclosed(zero: SimpleZero, bits: int) -> arb:
    """By the mean value theorem, any x of the interval is within |g(x)/slope| of the zero."""
    with working(bits + 64):
        function = evaluator(zero.function)
        guess = _approx_zero(zero, function, bits)
        if not zero.low <= exact_fraction(guess) <= zero.high:
            return rational_ball(zero.low).union(rational_ball(zero.high))
        return widen(guess, function(acb(guess)).real / rational_ball(zero.slope))


def _approx_zero(zero: SimpleZero, function: Evaluator, bits: int) -> arb:
    """Newton's method, with bisection where it would leave the bracket."""
    low, high = rational_ball(zero.low).mid(), rational_ball(zero.high).mid()
    point, finest = ((low + high) / 2).mid(), approx_log2(low.union(high)) - bits - 16
    for _ in range(2 * _DEEPEST_BISECTION):
        value, slope = _taylor(function, point, 2)
        step = (value / slope).mid()
        if not is_nonzero(value) or approx_log2(step) < finest:
            break
        low, high = (low, point) if (value > 0) == (zero.slope > 0) else (point, high)
        point = (point - step).mid()
        if not low < point < high:
            point = ((low + high) / 2).mid()
    return point


def _sign_at(function: Node, time: Node) -> int:
    source = time.number if isinstance(time, Implicit) else None
    if isinstance(source, SimpleZero) and are_proportional(function, source.function):
        return 0
    return sign_of(syntax.substitute(function, time))


def _affine(node: Node) -> tuple[Node, Node] | None:
    """The constants a and b, if the tree is written as a·t + b."""
    if "t" not in node.symbols:
        return number(0), node
    if node.op == "t":
        return number(1), number(0)
    if node.op == "sum":
        parts = [part for arg in node.args if (part := _affine(arg))]
        if len(parts) == len(node.args):
            return syntax.add(a for a, _ in parts), syntax.add(b for _, b in parts)
    driven = [arg for arg in node.args if "t" in arg.symbols]
    if node.op == "product" and len(driven) == 1 and (line := _affine(driven[0])):
        fixed = [arg for arg in node.args if "t" not in arg.symbols]
        return syntax.multiply([*fixed, line[0]]), syntax.multiply([*fixed, line[1]])
    return None


def _solved(line: tuple[Node, Node], level: Node) -> Node:
    """The time at which a·t + b = level."""
    return simplified(syntax.multiply([syntax.subtract(level, line[1]), syntax.invert(line[0])]))


def _too_many(function: Node) -> Undecided:
    return Undecided(
        f"{quoted(text_of(function))} switches the drive more than {limits.SWITCHES:,} times; "
        "shorten the span"
    )


def _of_sinusoid(function: Node, start: Node, stop: Node) -> list[Node] | None:
    """At least the zeros of the span, for α·sin(a·t + b) + β or a cosine, at a round level."""
    form = syntax.linear_form(function)
    offset = form.pop(number(1), Fraction(0))
    if len(form) != 1:
        return None
    ((wave, weight),) = form.items()
    angle = _SINE_ANGLES.get(-offset / weight)
    line = _affine(wave.args[0]) if wave.op in ("sin", "cos") else None
    if angle is None or line is None or not sign_of(line[0]):
        return None
    shift = Fraction(wave.op == "cos", 2)
    with working(_SEARCH_BITS):
        first, last = (constant_value(syntax.substitute(wave.args[0], t)) for t in (start, stop))
        turns = first.real.union(last.real) / (2 * arb.pi())
        if not turns.rad() < limits.SWITCHES / 4:
            raise _too_many(function)
        least, most = exact_fraction(turns.lower()), exact_fraction(turns.upper())
    angles = {
        base - shift + 2 * k
        for k in range(math.floor(least) - 1, math.ceil(most) + 2)
        for base in (angle, 1 - angle)
    }
    return [_solved(line, syntax.multiply([number(q), Node("pi")])) for q in sorted(angles)]


def _multiple_zero(function: Evaluator, interval: arb, ends: list[Node]) -> list[Node] | None:
    """One of `ends` or a round number, if no other zero can lie in the interval.

    Where the first m Taylor coefficients at c are 0, g(t) = (t − c)^m·g^(m)(ξ)/m!.
    """
    width = exact_fraction(interval.rad())
    unit = Fraction(2) ** math.ceil(approx_log2(interval.rad()) + 4)
    nearby = round(exact_fraction(interval) / unit) * unit if width else Fraction(0)
    for point in [*ends, number(nearby)]:
        centre = constant_value(point).real
        at_point = _taylor(function, centre, _HIGHEST_MULTIPLICITY + 1)
        order = next((k for k, value in enumerate(at_point) if not value.is_zero()), 0)
        if order and is_nonzero(_taylor(function, interval.union(centre), order + 1)[order]):
            return [point]
    return None


def _by_bisection(function: Node, start: Node, stop: Node) -> Iterator[Node]:
    values, pending = evaluator(function), [(start, stop, 0)]
    for _ in range(_MOST_INTERVALS):
        if not pending:
            return
        checkpoint()
        near, far, depth = pending.pop()
        interval = constant_value(near).real.union(constant_value(far).real)
        value, slope = _taylor(values, interval, 2)
        centred = widen(values(acb(interval.mid())).real, slope * radius(interval))
        if is_nonzero(value) or is_nonzero(centred):
            continue
        if is_nonzero(slope):
            if _sign_at(function, near) * _sign_at(function, far) >= 0:
                continue
            if near.value is not None and far.value is not None:
                least = exact_fraction(slope.abs_lower()) * (1 if slope > 0 else -1)
                yield _recognised(SimpleZero(function, near.value, far.value, least))
                continue
        elif depth >= _MULTIPLE_DEPTH and (found := _multiple_zero(values, interval, [near, far])):
            yield from found
            continue
        if depth == _DEEPEST_BISECTION:
            raise Undecided(
                f"cannot tell whether {quoted(text_of(function))} changes sign near "
                f"t = {float(interval):.10g}; write the drive as a schedule, or more simply"
            )
        middle = between(near, far)
        if not _sign_at(function, middle):
            yield middle
        pending += [(middle, far, depth + 1), (near, middle, depth + 1)]
    raise _too_many(function)


def _recognised(zero: SimpleZero) -> Node:
    """The zero as a simple fraction or a multiple of π, if it is proved to be one."""
    ball = zero.ball()
    for unit in (number(1), Node("pi")):
        ratio = ball / constant_value(unit).real
        guess = exact_fraction(ratio).limit_denominator(10**20)
        if ratio.overlaps(rational_ball(guess)):
            point = syntax.multiply([number(guess), unit]) if guess else number(0)
            is_inside = _compare(point, number(zero.low)) > 0 > _compare(point, number(zero.high))
            if is_inside and not normal_form(syntax.substitute(zero.function, point)):
                return point
    return Implicit("implicit", number=zero)


def _candidates(function: Node, start: Node, stop: Node) -> list[Node]:
    """Times among which are all the zeros of the span."""
    if "t" not in function.symbols or function.op in _NEVER_ZERO:
        return []
    if line := _affine(function):
        return [_solved(line, number(0))] if sign_of(line[0]) else []
    if function.op == "product":
        return [time for arg in function.args for time in _candidates(arg, start, stop)]
    if function.op in _ZERO_WITH_ARGUMENT or function.op == "power":
        return _candidates(function.args[0], start, stop)
    if (times := _of_sinusoid(function, start, stop)) is not None:
        return times
    if not normal_form(function):
        return []
    with working(_SEARCH_BITS):
        return list(_by_bisection(function, start, stop))


def cuts(function: Node, start: Node, stop: Node) -> list[Node]:
    """Rising times inside start < stop, between which the function keeps one sign, or is 0.

    The function must be real and analytic on the closed span.
    """
    found = _candidates(function, start, stop)
    inside = [time for time in found if _compare(time, start) > 0 > _compare(time, stop)]
    inside.sort(key=cmp_to_key(_compare))
    return [time for k, time in enumerate(inside) if not k or _compare(time, inside[k - 1])]

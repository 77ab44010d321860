"""Drives that jump or kink. No switching time is found: each is shut into a sliver of time.

Between the slivers every switch keeps one branch. Inside one, only the drives' size is known.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.expressions import SWITCHES, Atom, Expression
from exactbethe.recheck.outcomes import Shortfall, Unproved, escalate, tick

_INTERVALS_A_ZERO = 5000


class Stretch(NamedTuple):
    """The drives are analytic from `near` to `far`, unless it is a sliver."""

    near: Expression
    far: Expression
    drives: list[Expression]
    is_sliver: bool = False


def _innermost(drive: Expression) -> Iterator[Atom]:
    for atom, _ in drive.terms:
        if any(argument.has_switches for argument in atom[1]):
            for argument in atom[1]:
                yield from _innermost(argument)
        elif atom[0] in SWITCHES:
            yield atom


def _switches(drives: list[Expression]) -> list[Atom]:
    return list({atom: None for drive in drives for atom in _innermost(drive)})


def _branch(switch: Atom, time: Expression) -> Expression:
    name, arguments = switch
    value = arguments[0].replacing(("t", ()), time)
    if name == "floor":
        guess = escalate(value.ball, 64)
        whole = Expression.of(round(Fraction(guess.re, 1 << guess.bits)))
        if guess.rad >> guess.bits - 2:
            raise Unproved("the argument of floor is too large")
        return whole - Expression.of(int(value.compare(whole) < 0))
    sign = value.compare(Expression.of(0))
    if name == "sign":
        return Expression.of(sign)
    return arguments[0] * (sign if name == "abs" else max(0, sign))


def at_instant(drive: Expression, time: Expression) -> Expression:
    """The drive with each switch on its branch at a time, where that can be told."""
    for switch in _switches([drive]):
        with suppress(Unproved):
            return at_instant(drive.replacing(switch, _branch(switch, time)), time)
    return drive


def _is_clear(function: Expression, centre: Ball, reach: int) -> bool:
    """Taylor's theorem with a cubic remainder, which keeps close to a double or triple zero."""
    step = Ball(reach, 0, 0, centre.bits, True)
    value, *rest = function.expand([centre, step], 3)
    rest += function.expand([Ball(centre.re, 0, reach, centre.bits, True), step], 4)[3:]
    return value.lower() > sum(term.upper() for term in rest)


def _narrowed(
    function: Expression, low: int, high: int, bits: int
) -> tuple[Fraction, Fraction] | None:
    """Bounds on the zeros from `low` to `high`, in units, or None if there is no zero.

    By the mean value theorem, g(t) lies in g(m) + (t − m)·g′(the interval).
    """
    middle = (low + high) // 2
    centre, reach = Ball(middle, 0, 0, bits, True), high - middle
    value = function.at(centre)
    whole = function.expand([Ball(middle, 0, reach, bits, True), Ball.of(1, bits)], 2)
    slope = whole[1] if whole[1:] else Ball.of(0, bits)
    if not (value.real and whole[0].real):
        raise Unproved("a parameter could not be proved real")
    if whole[0].lower() > 0 or value.lower() << bits > slope.upper() * reach:
        return None
    if slope.lower() <= 0:
        return None if _is_clear(function, centre, reach) else (Fraction(low), Fraction(high))
    steps = [
        Fraction((value.re + a * value.rad) << bits, slope.re + b * slope.rad)
        for a in (-1, 1)
        for b in (-1, 1)
    ]
    least, most = max(Fraction(low), middle - max(steps)), min(Fraction(high), middle - min(steps))
    return (least, most) if least <= most else None


def _slivers(
    function: Expression, near: Expression, far: Expression, bits: int
) -> list[tuple[Fraction, Fraction]]:
    """Rising, disjoint intervals of about 2^−bits that hold every zero of the span."""
    fine = 4 * bits  # Near a multiple zero the function is far smaller than the sliver.
    first, last, width = near.ball(fine), far.ball(fine), 1 << fine - bits
    pending = [(first.re - first.rad, last.re + last.rad)]
    found: list[tuple[int, int]] = []
    tried = 0
    while (tried := tried + 1) < _INTERVALS_A_ZERO * (1 + len(found)):
        if not pending:
            return [(Fraction(low, 1 << fine), Fraction(high, 1 << fine)) for low, high in found]
        tick("Switches", 0)
        low, high = pending.pop()
        before = high - low
        try:
            if not (bounds := _narrowed(function, low, high, fine)):
                continue
            low, high = bounds[0] // 1, -(-bounds[1] // 1)
        except Shortfall:
            if before <= width:
                raise Unproved("a switch's argument could not be bounded") from None
        if high - low <= width:
            low, high = low - width, high + width
            found.append((found.pop()[0] if found and found[-1][1] >= low else low, high))
        elif 2 * (high - low) <= before:
            pending.append((low, high))
        else:
            pending += [((low + high) // 2, high), (low, (low + high) // 2)]
    raise Unproved("the times at which a drive switches could not be found")


def _split(stretch: Stretch, switch: Atom, bits: int) -> list[Stretch]:
    near, far, drives, _ = stretch
    function, parts = switch[1][0], []
    if switch[0] == "floor":
        function = Expression.atom("sin", Expression.atom("pi") * function)

    def smooth(stop: Expression) -> Stretch:
        branch = _branch(switch, near + (stop - near) * Fraction(487, 1000))
        return Stretch(near, stop, [drive.replacing(switch, branch) for drive in drives])

    for ends in _slivers(function, near, far, bits) if function.is_driven else []:
        low, high = map(Expression.of, ends)
        if low.compare(far) >= 0 or high.compare(near) <= 0:
            continue
        if low.compare(near) > 0:
            parts.append(smooth(low))
            near = low
        high = high if high.compare(far) < 0 else far
        parts.append(Stretch(near, high, drives, is_sliver=True))
        near = high
    return parts if near is far else [*parts, smooth(far)]


def stretches(
    drives: list[Expression], start: Expression, stop: Expression, bits: int
) -> list[Stretch]:
    """From `start` to another time, either way."""
    if stop.compare(start) < 0:
        rising = stretches(drives, stop, start, bits)
        return [part._replace(near=part.far, far=part.near) for part in reversed(rising)]
    pending, found = [Stretch(start, stop, drives)], []
    while pending:
        stretch = pending.pop()
        switches = [] if stretch.is_sliver else _switches(stretch.drives)
        if not switches:
            found.append(stretch)
        for switch in switches:
            try:
                pending += _split(stretch, switch, bits)[::-1]
                break
            except Unproved:
                if switch is switches[-1]:  # Otherwise another switch may silence this one.
                    raise
    return found

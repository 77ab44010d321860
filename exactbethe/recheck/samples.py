"""The spline through samples: steps, lines, or cubics that are found from their slopes."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.expressions import Expression

_GUARD_BITS = 128


@dataclass(frozen=True, eq=False)
class _Knots:
    widths: list[Expression]
    chords: list[Expression]


@lru_cache(maxsize=32)
def _slopes(knots: _Knots, bits: int) -> list[Ball]:
    """s″ is continuous at every inner sample, and s‴ at the second and at the last but one."""
    h, d = ([x.ball(bits) for x in row] for row in (knots.widths, knots.chords))
    if len(h) == 2:
        middle = (h[1] * d[0] + h[0] * d[1]) / (h[0] + h[1])
        return [d[0] * 2 - middle, middle, d[1] * 2 - middle]

    def end(outer: int, inner: int) -> tuple[Ball, Ball, Ball]:
        """The weights of the end's slope and its neighbour's, and their weighted sum."""
        both = h[outer] + h[inner]
        side = (h[outer] + both * 2) * h[inner] * d[outer] + h[outer] * h[outer] * d[inner]
        return h[inner], both, side / both

    zero, (own, other, side) = Ball.of(0, bits), end(-1, -2)
    rows = [(zero, *end(0, 1))]
    rows += [
        (b, (a + b) * 2, a, (b * p + a * q) * 3) for (a, b), (p, q) in zip(*map(pairwise, (h, d)))
    ]
    rows.append((other, own, zero, side))
    swept = [(zero, zero)]  # Each slope is the second entry, less the first times the next slope.
    for below, diagonal, above, side in rows:
        pivot = diagonal - below * swept[-1][0]
        swept.append((above / pivot, (side - below * swept[-1][1]) / pivot))
    slopes = [zero]
    for factor, rest in swept[:0:-1]:
        slopes.append(rest - factor * slopes[-1])
    return slopes[:0:-1]


@dataclass(frozen=True)
class _Slope:
    knots: _Knots
    place: int

    def ball(self, bits: int) -> Ball:
        return _slopes(self.knots, bits + _GUARD_BITS)[self.place].rounded(bits)


def spline(times: list[Expression], values: list[Expression], order: int) -> list[Expression]:
    """The pieces before, between and after the times."""
    if order == 0 or all(value == values[0] for value in values):
        return [values[0], *values]
    widths = [far - near for near, far in pairwise(times)]
    rates = [width ** Expression.of(-1) for width in widths]
    chords = [(far - near) * rate for (near, far), rate in zip(pairwise(values), rates)]
    knots, pieces = _Knots(widths, chords), [values[0]]
    for k, chord in enumerate(chords):
        elapsed, slope = Expression.atom("t") - times[k], chord
        if order == 3 and len(times) > 2:  # Hermite's cubic.
            first, second = (Expression.atom(_Slope(knots, k + n)) - chord for n in (0, 1))
            part = elapsed * rates[k]
            slope = chord + (Expression.of(1) - part) * (first - part * (first + second))
        pieces.append(values[k] + elapsed * slope)
    return [*pieces, values[-1]]

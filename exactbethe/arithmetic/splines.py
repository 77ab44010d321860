"""The spline that QuTiP 5 makes of samples: constant outside them, and not-a-knot if cubic."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from flint import arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.arithmetic.syntax import Implicit, Node, Polynomial

ORDERS = (0, 1, 3)


@dataclass(frozen=True, eq=False)
class _Cubic:
    """At least three real samples. Exact coefficients would have thousands of digits each."""

    times: Sequence[Expression]
    values: Sequence[Expression]


def _curvatures(widths: list[arb], slopes: list[arb]) -> list[arb]:
    """M = s″/6 at each sample, from h₋M₋ + 2(h₋ + h₊)M + h₊M₊ = the change of slope.

    Not-a-knot makes s″ linear over the first two intervals and over the last two, which removes
    the outermost unknowns. What is left is diagonally dominant, so the balls stay narrow.
    """
    if len(widths) == 2:  # Three samples give a parabola.
        return [(slopes[1] - slopes[0]) / (3 * (widths[0] + widths[1]))] * 3
    rows = [[left, 2 * (left + right), right] for left, right in pairwise(widths)]
    sides = [right - left for left, right in pairwise(slopes)]
    first, last = widths[0] / widths[1], widths[-1] / widths[-2]
    rows[0][1] += widths[0] * (1 + first)
    rows[0][2] -= widths[0] * first
    rows[-1][1] += widths[-1] * (1 + last)
    rows[-1][0] -= widths[-1] * last
    for k in range(1, len(rows)):
        factor = rows[k][0] / rows[k - 1][1]
        rows[k][1] -= factor * rows[k - 1][2]
        sides[k] -= factor * sides[k - 1]
    inner = [sides[-1] / rows[-1][1]]
    for row, side in zip(rows[-2::-1], sides[-2::-1]):
        inner.append((side - row[2] * inner[-1]) / row[1])
    inner.reverse()
    before = inner[0] + (inner[0] - inner[1]) * first
    return [before, *inner, inner[-1] + (inner[-1] - inner[-2]) * last]


@lru_cache(maxsize=64)
def _coefficients(cubic: _Cubic, bits: int) -> list[tuple[arb, arb, arb]]:
    """Of x, x² and x³ on each interval, where x is the time since its start."""
    with working(bits + 64):
        times, values = ([x.real_ball() for x in row] for row in (cubic.times, cubic.values))
        widths = [far - near for near, far in pairwise(times)]
        slopes = [(far - near) / h for (near, far), h in zip(pairwise(values), widths)]
        return [
            (slope - h * (2 * near + far), 3 * near, (far - near) / h)
            for slope, h, (near, far) in zip(slopes, widths, pairwise(_curvatures(widths, slopes)))
        ]


@dataclass(frozen=True)
class _Coefficient:
    cubic: _Cubic
    interval: int
    power: int

    def ball(self) -> arb:
        bits = -(-working_bits() // 128) * 128  # Few precisions, so that each is solved for once.
        return _coefficients(self.cubic, bits)[self.interval][self.power - 1]


def _polynomial(start: Expression, value: Expression, coefficients: list[Node]) -> Expression:
    node = Polynomial("polynomial", origin=start.node, coefficients=(value.node, *coefficients))
    return Expression(node, f"the spline from {start.text}")


def spline_pieces(
    times: Sequence[Expression], values: Sequence[Expression], order: int
) -> list[Expression]:
    """What holds before the first of the rising `times`, between each two, and from the last on."""
    if order == 0 or all(value == values[0] for value in values):
        return [values[0], *values]
    cubic, pieces = _Cubic(times, values), [values[0]]
    for k, (start, value) in enumerate(zip(times[:-1], values)):
        if order == 3 and len(times) > 2:
            powers = (Implicit("implicit", number=_Coefficient(cubic, k, n)) for n in (1, 2, 3))
            pieces.append(_polynomial(start, value, list(powers)))
        elif values[k + 1] == value:
            pieces.append(value)
        else:
            slope = (values[k + 1] - value) / (times[k + 1] - start)
            pieces.append(_polynomial(start, value, [slope.node]))
    return [*pieces, values[-1]]

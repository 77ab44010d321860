"""Decides whether some balls hold a point x at which a holomorphic Ψ(x) is a multiple of a state.

For a place p at which ψ_p ≠ 0, that says F(x) = 0 and Ψ_p(x) ≠ 0, with F_k = Ψ_k ψ_p − Ψ_p ψ_k.
There may be more unknowns than equations. Let R be any matrix, and let J(X) hold the Jacobian of F
on the discs X.

1. If X covers the balls, and RF(x₀) + RJ(X)(X − x₀) misses 0, they hold no zero of F.
2. Let Y be discs about 0, and X cover x₀ + RY. If −F(x₀) + (1 − J(X)R)Y lies in Y, then
   y → y − F(x₀ + Ry) maps Y into itself. By Brouwer's theorem, X then holds a zero of F.
"""

from collections.abc import Callable

from exactbethe.recheck.balls import Ball, Vector, inner
from exactbethe.recheck.claims import Box, every
from exactbethe.recheck.linear import inverse, times
from exactbethe.recheck.outcomes import Shortfall, Unproved

Tangents = Callable[[Vector], list[Vector]]  # Ψ, and then its derivative by each unknown.

_NEWTON_STEPS = 8


def _centre(ball: Ball) -> Ball:
    return Ball(ball.re, ball.im, 0, ball.bits)


class _System:
    def __init__(self, tangents: Tangents, state: Vector) -> None:
        self.tangents, self.state = tangents, state
        self.pivot = max(range(len(state)), key=lambda k: state[k].lower())
        if state[self.pivot].lower() <= 0:
            raise Shortfall("the state could not be told from 0")

    def at(self, point: Vector) -> tuple[Ball, Vector, list[Vector]]:
        """Ψ_p, F and the columns of J."""
        vectors, p, state = self.tangents(point), self.pivot, self.state
        others = [k for k in range(len(state)) if k != p]
        values, *columns = ([v[k] * state[p] - v[p] * state[k] for k in others] for v in vectors)
        return vectors[0][p], values, columns


def has_preimage(tangents: Tangents, state: Vector, boxes: list[Box]) -> bool:
    system, cover = _System(tangents, state), [box.ball(state[0].bits) for box in boxes]
    point = list(map(_centre, cover))
    lead, _, columns = system.at(cover)
    if len(state) == 1:  # There is no equation, and any nonzero vector is the state.
        if lead.lower() <= 0:
            raise Shortfall("the Bethe vector could not be told from 0")
        return True
    right, values = _approx_right_inverse(columns, point), system.at(point)[1]
    slack = [x - centre for x, centre in zip(cover, point)]
    for row, miss in zip(right, times(right, values)):
        if (miss + times([times(columns, row)], slack)[0]).lower() > 0:
            return False
    for _ in range(_NEWTON_STEPS):
        point = [_centre(x - step) for x, step in zip(point, times(right, values))]
        values = system.at(point)[1]
        if zero := _enclosed(system, point, values, right):
            is_inside = every(map(Box.holds, boxes, zero))
            if is_inside:
                return True
            if is_inside is False:
                raise Unproved("the nearest roots of the state lie just outside their balls")
    raise Shortfall("the roots could not be enclosed tightly enough")


def _enclosed(system: _System, point: Vector, values: Vector, right: list[Vector]) -> Vector | None:
    """Discs that hold a solution."""
    reach = 2 * max(value.upper() for value in values) + 16 * len(values)
    discs = [Ball(0, 0, reach, values[0].bits)] * len(values)
    zero = [x + spread for x, spread in zip(point, times(right, discs))]
    lead, _, columns = system.at(zero)
    for k, value in enumerate(values):
        row = times(list(map(list, zip(*right))), [column[k] for column in columns])
        defects = [entry - int(j == k) for j, entry in enumerate(row)]
        if (value + times([defects], discs)[0]).upper() > reach:
            return None
    return zero if lead.lower() > 0 else None


def _approx_right_inverse(columns: list[Vector], point: Vector) -> list[Vector]:
    """That of least norm, so that a step moves each unknown by little, compared with its size."""
    sizes = [max(1, x.upper() >> x.bits) for x in point]
    rows = [[_centre(a) * size for a, size in zip(row, sizes)] for row in zip(*columns)]
    gram = inverse([[_centre(inner(second, first)) for second in rows] for first in rows])
    return [
        [_centre(a.conjugate() * size) for a in times(gram, [row[j] for row in rows])]
        for j, size in enumerate(sizes)
    ]

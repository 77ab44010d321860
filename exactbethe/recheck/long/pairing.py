"""Richardson's lowest or highest state, for distinct levels.

The residues r_i of V(z), in chains/richardson.py, are eigenvalues of commuting Hermitian charges.
So each state gives a continuous real branch in g of

    r_i² − r_i = g Σ_{j≠i} (r_i − r_j)/(z_i − z_j),      Σ r_i = M,

which begins at its occupations. That branch cannot leave a tube that holds only one zero of C·F.
For g > 0 every hop is negative, so by Perron and Frobenius no level crosses the lowest. For g < 0
the same holds of the highest.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.chains.richardson import Richardson, Scaled, false_roots
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.linear import Point, Row
from exactbethe.recheck.long.contraction import Contraction, enclose_zero, follow
from exactbethe.recheck.long.floats import Floats, joined
from exactbethe.recheck.long.solution import Solution, total
from exactbethe.recheck.outcomes import Shortfall, Unproved, Wrong, first_bits, tick
from exactbethe.recheck.schedules import chronological
from exactbethe.recheck.states import Claim

_BITS_PER_PAIR = 8


class _Quadratic:
    """The one parameter is g. K is the matrix of the sum."""

    def __init__(self, levels: list[Expression], pairs: int) -> None:
        self.levels, self.pairs, self.rows = levels, pairs, cache(self._rows)
        rows = [Floats.of_balls(row) for row in self._matrix(128)]
        self.matrix = Floats(np.array([a.mid for a in rows]), np.array([a.rad for a in rows]))

    def _matrix(self, bits: int) -> list[Vector]:
        poles, one = [level.ball(bits) * 2 for level in self.levels], Ball.of(1, bits)
        rows: list[Vector] = []
        for i, pole in enumerate(poles):
            tick("Bethe equations", i / len(poles))
            row = (
                [-other[i] for other in rows]
                + [one * 0]
                + [one / (z - pole) for z in poles[i + 1 :]]
            )
            rows.append(row)
        return [[*row[:i], -total(row, bits), *row[i + 1 :]] for i, row in enumerate(rows)]

    def _rows(self, bits: int) -> list[Row]:
        return [Row(dict(enumerate(row))) for row in self._matrix(bits)]

    def values(self, x: Floats, p: Floats) -> Floats:
        return joined([x * (x - 1) - self.matrix @ x * p, x[None, :].sum() - self.pairs])

    def jacobian(self, x: Floats, p: Floats) -> Floats:
        square = (x * 2 - 1) * np.eye(len(x.mid)) - self.matrix * p
        return joined([square, Floats.of(np.ones((1, len(x.mid))))])

    def rate(self, x: Floats, p: Floats, dx: Floats, dp: Floats) -> Floats:
        moved = (x * 2 - 1) * dx - self.matrix @ dx * p - self.matrix @ x * dp
        return joined([moved, dx[None, :].sum()])

    def sharp_values(self, x: Vector, p: Vector) -> Vector:
        values = [r * (r - 1) - p[0] * s for r, s in zip(x, self.sums(x))]
        return [*values, total(x, p[0].bits) - self.pairs]

    def sums(self, x: Vector) -> Vector:
        """Kx."""
        point, slack = Point([r.re for r in x], [0] * len(x), x[0].bits), max(r.rad for r in x)
        return [row.times(point, slack) for row in self.rows(point.bits)]


class Pairs:
    """The state that has the lowest levels filled at g = 0 for the `side` 1, or the highest."""

    def __init__(
        self, claim: Claim, model: Richardson, time: Expression, side: int, digits: int
    ) -> None:
        *levels, self.g = model.constants_at(time).values()
        self.claim, self.side, self.digits, self.pairs = claim, side, digits, model.filled
        self.order = sorted(range(len(levels)), key=lambda i: chronological(levels[i]))[::side]
        self.levels = [levels[i] for i in self.order]
        self.bits = first_bits(digits) + _BITS_PER_PAIR * self.pairs
        try:
            self.system = _Quadratic(self.levels, self.pairs)
        except Shortfall:
            raise Unproved("two levels could not be told apart") from None
        filling = Floats.of(np.arange(len(levels)) < self.pairs)
        self.end = follow(self.system, filling, Floats.of([0]), Floats.of_balls([self.g.ball(256)]))

    def solution(self, bits: int) -> Solution:
        claim, pairs, g = self.claim, self.pairs, self.g.ball(bits)
        hint = [Ball(int(r * 2**60) << bits - 60, 0, 0, bits, True) for r in self.end.zero.mid]
        residues, box = enclose_zero(self.system, hint, [g])
        self.end.require_inside(box, residues, self.system.sharp_values(residues, [g]))
        poles = [level.ball(bits) * 2 for level in self.levels]
        energy = total([z * r for z, r in zip(poles, residues)], bits)
        energy -= g * (pairs * (len(poles) - pairs + 1))
        is_ranked = self.g.compare(Expression.of(0)) != -self.side
        chart = Scaled.about(poles, g * len(poles) / 2)
        polynomial = self._polynomial(list(map(chart.variable, poles)), residues, g / chart.scale)
        assert claim.roots is not None
        if key := false_roots(claim, claim.roots, polynomial, chart, poles, self.digits):
            if not is_ranked:
                raise Unproved("these are not the roots of the state that was followed from g = 0")
            raise Wrong(f"{claim.place}.{key} is not that of the extreme state")
        occupations = cache(lambda: self._occupations(residues, box, g))
        found = Solution(energy, 1, observe=lambda name: occupations()[int(name.split("_")[1])])
        return replace(found, extreme=lambda: 1) if is_ranked else found

    def _occupations(self, residues: Vector, box: Contraction, g: Ball) -> dict[int, Ball]:
        """A charge is n_i + g·X_i. By Hellmann and Feynman's theorem, ⟨n_i⟩ = r_i − g·dr_i/dg."""
        forces = self.system.sums(residues)

        def rate(dx: Vector) -> Vector:
            rows = zip(residues, dx, self.system.sums(dx), forces)
            return [(r * 2 - 1) * v - g * s - f for r, v, s, f in rows] + [total(dx, g.bits)]

        rates = box.refined(rate, [g * 0] * len(residues))
        return {i: r - g * v for i, r, v in zip(self.order, residues, rates)}

    def _polynomial(self, poles: Vector, residues: Vector, g: Ball) -> Vector:
        """Q = Σ c_n x^(M − n). Heine and Stieltjes's equation, in powers of 1/x, gives each c_n."""
        pairs, bits = self.pairs, g.bits
        powers, sums, moments = [Ball.of(1, bits)] * len(poles), [], []
        for k in range(pairs):
            tick("Roots", k / pairs)
            sums.append(total(powers, bits) * g)
            powers = [power * x for power, x in zip(powers, poles)]
            moments.append(total([power * r for power, r in zip(powers, residues)], bits))
        found = [Ball.of(1, bits)]
        for n in range(1, pairs + 1):
            terms = [
                c * (moments[n - j - 1] - sums[n - j - 1] * (pairs - j))
                for j, c in enumerate(found)
            ]
            found.append(
                -(total(terms, bits) + g * found[-1] * ((pairs - n + 1) * (pairs - n))) / n
            )
        return found[::-1]

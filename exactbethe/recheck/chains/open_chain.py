"""The open chain: Sklyanin's transfer matrix, and its TQ relation.

Let a magnon on an end site cost h/2, and h′ = 2Δ − h. With the vertex weights a, b = 1 and
c² = a² + 1 − 2Δa, the real symmetric matrices

    t = tr K⁺ T K⁻ Tᵀ,      K⁻ = diag(a − h, a − h′),      K⁺ = diag(h′a − 1, ha − 1)

commute with each other and with H. For each joint eigenvalue Λ among M magnons, some Q ≠ 0 of
degree at most M obeys

    (a² − 1) Λ Q(a/c²) = 2 (Δa − 1)(a − h)² a^(2L+1) Q((2Δ − a)/c²)
                       + 2 (a − Δ)(1 − ha)² Q(a (2Δa − 1)/c²).
"""

from fractions import Fraction
from functools import cached_property

from exactbethe.recheck.balls import Ball, Matrix, Vector
from exactbethe.recheck.chains.magnons import Magnons
from exactbethe.recheck.chains.rapidities import Unsigned
from exactbethe.recheck.chains.transfer import ChainInstant, Entries, powers
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.linear import null_vector
from exactbethe.recheck.outcomes import tick
from exactbethe.recheck.sectors import Sector


class _Whole(Sector):
    def __init__(self, chain: "OpenChain") -> None:
        super().__init__(len(chain.basis), chain.bits, chain.matrix)
        self.chain, self.states = chain, list(chain.basis)

    def charges(self, place: int) -> list[dict[int, Ball]]:
        rows = self.chain.charges(self.states[place])
        return [{self.chain.basis[state]: entry for state, entry in row.items()} for row in rows]


class OpenChain(ChainInstant):
    def __init__(self, chain: Magnons, basis: dict[int, int], matrix: Matrix, bits: int) -> None:
        super().__init__(chain, basis, matrix, bits)
        self.chart, self.sectors = Unsigned(self.rapidities), [_Whole(self)]
        self.delta = self.rapidities.delta
        self.end = self.delta * chain.ends(chain.prefers_holes)
        # The sign keeps c² from 0, and sizes near 1 keep a^2L from swamping the other term.
        side, count = 1 if self.delta.re < 0 else -1, chain.root_count + 1
        steps = [Fraction(7 * k + 3, 7 * count) for k in range(count)]
        self.points = [
            Ball.of(side * (1 + min(Fraction(1), Fraction(8, chain.sites)) * x), bits)
            for x in steps
        ]

    def transfer_rows(self, state: int) -> list[Entries]:
        flip = (1 << self.chain.sites) - 1 if self.chain.prefers_holes else 0
        rows = (self._row(state ^ flip, a) for a in self.points)
        return [{image ^ flip: entry for image, entry in row.items()} for row in rows]

    def _row(self, state: int, a: Ball) -> Entries:
        """Two lines run in from K⁺ to K⁻. At each site one meets the row's spin, and the other
        the column's. A line that gives up a particle has c², and one that takes it has 1.
        """
        one, fields = Ball.of(1, self.bits), (self.end, self.delta * 2 - self.end)
        c_squared = a * (a - self.delta * 2) + 1

        def vertex(line: int, spin: int, next_line: int) -> Ball:
            if line != next_line:
                return c_squared if line else one
            return a if line == spin else one

        paths = {(n, n, 0): fields[1 - n] * a - 1 for n in (0, 1)}
        for site in range(self.chain.sites):
            tick("Transfer matrix", site / self.chain.sites)
            here, longer = state >> site & 1, dict[tuple[int, int, int], Ball]()
            moves = {
                (left, right): [
                    (x, y, old << site, vertex(left, here, x) * vertex(y, middle, right))
                    for middle, old in ((0, 0), (0, 1), (1, 0), (1, 1))
                    for x, y in [(left + here - middle, right + old - middle)]
                    if {x, y} <= {0, 1}
                ]
                for left in (0, 1)
                for right in (0, 1)
            }
            for (left, right, image), weight in paths.items():
                for x, y, bit, factor in moves[left, right]:
                    key, term = (x, y, image | bit), weight * factor
                    longer[key] = longer[key] + term if key in longer else term
            paths = longer
        row: Entries = {}
        for (left, right, image), weight in paths.items():
            if left == right:
                row[image] = weight * (a - fields[left]) + row.get(image, 0)
        return row

    @cached_property
    def _relations(self) -> list[tuple[Vector, Vector]]:
        """At each point and for each Q = s^k: the factor of Λ, and the right side."""
        delta, end, relations = self.delta, self.end, []
        for a in self.points:
            first = (
                (delta * a - 1) * (a - end) * (a - end) * powers(a, 2 * self.chain.sites + 1)[-1]
            )
            second = (a - delta) * (end * a - 1) * (end * a - 1)
            own, lows, highs = (
                powers(x / (a * (a - delta * 2) + 1), self.chain.root_count)
                for x in (a, delta * 2 - a, a * (delta * a * 2 - 1))
            )
            side = [(first * low + second * high) * 2 for low, high in zip(lows, highs)]
            relations.append(([power * (a * a - 1) for power in own], side))
        return relations

    def solve(self, truth: JointState) -> tuple[Vector, int]:
        degree = self.degree(truth)
        rows = [
            [value * power - right for power, right in zip(own[: degree + 1], side)]
            for value, (own, side) in zip(truth.values[2:], self._relations)
        ]
        return null_vector(rows), self.chain.filled - degree if self.chain.has_spin else 0

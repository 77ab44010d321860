"""The XXZ ring by momentum, its six-vertex transfer matrix t, and Baxter's polynomial Q.

The t(w) are normal, and commute with each other, with H and with translation. For each of their
joint eigenvalues Λ among M magnons, some Q ≠ 0 of degree at most M obeys Baxter's relation

    Λ(w) Q(w) = q^M a^L Q(w at u − iη) + κ q^−M b^L Q(w at u + iη),      κ = e^(−i·twist).

Where it is proved unique, its zeros are the state's roots, singular and repeated ones included.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache, cached_property

from exactbethe.recheck.balls import Ball, Matrix, Vector, pi, root_of
from exactbethe.recheck.chains.magnons import Magnons
from exactbethe.recheck.chains.rapidities import order_of_q
from exactbethe.recheck.chains.transfer import ChainInstant, Entries, powers
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.linear import inverse, null_vector, rows_of
from exactbethe.recheck.outcomes import Shortfall, tick
from exactbethe.recheck.sectors import Sector
from exactbethe.recheck.zeros import approx_circle, evaluated


class Momentum(Sector):
    """The states whose amplitudes gain e^(iP) when each particle moves up, for P = (2πn − Mφ)/L.

    An orbit of translation gives one such unit vector, if its phases agree once round it.
    """

    def __init__(self, ring: "Ring", number: int, mirror: Sector | None) -> None:
        self.ring, self.number, self.mirror, chain = ring, number, mirror, ring.chain
        passed = (chain.filled - 1) * chain.filled * chain.are_fermions
        firsts = [
            s for s, p in ring.periods.items() if p * (2 * number - passed) % (2 * chain.sites) == 0
        ]
        self.firsts, self.places = firsts, {state: place for place, state in enumerate(firsts)}
        self._amplitude = cache(self._amplitude_after)
        super().__init__(len(firsts), ring.bits, ring.matrix)

    def _amplitude_after(self, shifts: int, wraps: int, period: int) -> Ball:
        ring, chain = self.ring, self.ring.chain
        phase = ring.waves[self.number * shifts % chain.sites]
        if chain.are_fermions:
            phase *= (-1) ** (wraps * (chain.filled - 1) % 2)
        elif chain.twist.terms:
            phase *= ring.lag(wraps * chain.sites - chain.filled * shifts)
        return phase * root_of(Fraction(1, period), self.bits)

    def _reduced(self, place: int, row: Entries) -> dict[int, Ball]:
        """The image of such a vector is another, so its amplitude at an orbit's first fixes it."""
        sums: dict[int, Ball] = {}
        for state, entry in row.items():
            first, *way = self.ring.orbits[state]
            if (column := self.places.get(first)) is not None:
                term = entry * self._amplitude(*way)
                sums[column] = sums[column] + term if column in sums else term
        size = root_of(self.ring.periods[self.firsts[place]], self.bits)
        return {column: total * size for column, total in sums.items()}

    def block(self) -> Matrix:
        return {
            (place, column): entry
            for place, first in enumerate(self.firsts)
            for column, entry in self._reduced(place, self.ring.rows[first]).items()
        }

    def charges(self, place: int) -> list[dict[int, Ball]]:
        return [self._reduced(place, row) for row in self.ring.charges(self.firsts[place])]

    def expanded(self, vector: Vector) -> Vector:
        zero, orbits = Ball.of(0, self.bits), map(self.ring.orbits.__getitem__, self.ring.basis)
        return [
            vector[self.places[first]] * self._amplitude(*way) if first in self.places else zero
            for first, *way in orbits
        ]


class Ring(ChainInstant):
    def __init__(self, chain: Magnons, basis: dict[int, int], matrix: Matrix, bits: int) -> None:
        super().__init__(chain, basis, matrix, bits)
        self.chart, sites, states = self.rapidities, chain.sites, list(basis)
        # A state's first in its orbit, the shifts from it, the particles wrapped round, the period.
        self.orbits: dict[int, tuple[int, int, int, int]] = {}
        self.periods: dict[int, int] = {}
        for first in (state for state in states if state not in self.orbits):
            orbit, wraps = [first], [0]
            while (state := orbit[-1] << 1 & (1 << sites) - 1 | orbit[-1] >> sites - 1) != first:
                orbit.append(state)
                wraps.append(wraps[-1] + (state & 1))
            self.periods[first] = len(orbit)
            self.orbits |= {s: (first, k, wraps[k], len(orbit)) for k, s in enumerate(orbit)}
        rows = rows_of(matrix, len(states))
        self.rows = {s: {states[k]: h for k, h in rows[basis[s]].items()} for s in self.periods}
        turn = (pi(bits) * 2 / sites).times_i().exp()
        self.waves = powers(turn, sites - 1)
        if sites % 2 == 0:
            self.waves[sites // 2] = Ball.of(-1, bits)
        self.lag = cache(lambda k: (chain.twist.ball(bits) * k / sites).times_i().exp())
        sectors: list[Sector] = []
        for number in range(sites):
            has_mirror = 2 * number > sites and not chain.twist.terms
            sectors.append(Momentum(self, number, sectors[sites - number] if has_mirror else None))
        self.sectors = [sector for sector in sectors if sector.size]
        self.ratios = approx_circle(chain.root_count + 1, 1, bits)  # Each is a/b at one point.

    def wave_number(self, truth: JointState) -> int:
        assert isinstance(truth.sector, Momentum)
        return truth.sector.number

    @cached_property
    def closing(self) -> Ball:
        return (-self.chain.ring_twist.ball(self.bits)).times_i().exp()

    @cached_property
    def _vertex_powers(self) -> list[tuple[Vector, Vector]]:
        """Those of a and of c² = a² + 1 − 2Δa, with b = 1."""
        chain, delta = self.chain, self.rapidities.delta
        return [
            (powers(a, chain.sites), powers(a * (a - delta * 2) + 1, chain.sites // 2))
            for a in self.ratios
        ]

    def transfer_rows(self, state: int) -> list[Entries]:
        """A line runs up the ring, empty or with a particle. Where it is like the site, the weight
        is a. Elsewhere it passes (b) or they swap (c). A particle that closes the ring brings κ.
        """
        sites, kinds = self.chain.sites, defaultdict(list)
        for start in (0, 1):
            paths = [(start, state, 0)]
            for site in range(sites):
                tick("Transfer matrix", site / sites)
                here = state >> site & 1
                swaps = [(here, image ^ 1 << site, n) for held, image, n in paths if held != here]
                paths = [(held, image, n + (held == here)) for held, image, n in paths] + swaps
            for held, image, alike in paths:
                if held == start:
                    kinds[start, alike, (image ^ state).bit_count() // 2].append(image)
        rows: list[Entries] = [{} for _ in self.ratios]
        for row, (a, c_squared) in zip(rows, self._vertex_powers):
            for (start, alike, pairs), images in kinds.items():
                weight = a[alike] * c_squared[pairs] * (self.closing if start else 1)
                for image in images:
                    row[image] = row[image] + weight if image in row else weight
        return rows

    def _sides(self, w: Ball, a: Ball, b: Ball) -> tuple[Vector, Vector]:
        """For each Q = w^k: Q, and the right side of Baxter's relation."""
        count, sites = self.chain.root_count, self.chain.sites
        twist = powers(self.rapidities.q, count)[-1]
        first, last = powers(a, sites)[-1] * twist, powers(b, sites)[-1] * self.closing / twist
        lows, highs = (powers(point, count) for point in self.rapidities.neighbours(w))
        return powers(w, count), [first * low + last * high for low, high in zip(lows, highs)]

    @cached_property
    def _relations(self) -> list[tuple[Vector, Vector]]:
        one = Ball.of(1, self.bits)
        return [self._sides(self.rapidities.point(a, one), a, one) for a in self.ratios]

    def solve(self, truth: JointState) -> tuple[Vector, int]:
        size = self.degree(truth) + 1
        found = null_vector(
            [
                [value * power - right for power, right in zip(own[:size], side)]
                for value, (own, side) in zip(truth.values[2:], self._relations)
            ]
        )
        resolved = [k for k, coefficient in enumerate(found) if coefficient.lower() > 0]
        low, high = 0 if self.rapidities.is_isotropic else resolved[0], resolved[-1] + 1
        if high - low < size:
            self._require_phantoms(found, low, size - high)
        return found[low:high], self.chain.filled - (high - low - 1)

    def _require_phantoms(self, found: Vector, lowest: int, highest: int) -> None:
        """That so many of Q's lowest and highest coefficients c_j are exactly 0.

        In powers of w the relation is triangular, Σ_{j≤k} T_kj c_j = 0, and T_nn is a multiple of
        (1 − q^2n)(κ q^(L−2M+2n) − 1). Where that is 0, the rows 1 … n hold only c_0 … c_(n−1).
        These vanish if that square is regular. For κ = ±1 the same holds in powers of 1/w.
        """
        chain, order = self.chain, order_of_q(self.chain.delta)
        if order is None or chain.half_turns is None or self.rapidities.is_isotropic:
            raise Shortfall("a root could not be told from infinity")
        residuals = []
        for w, (own, side) in zip(self._grid, self._grid_relations):
            value = sum((c * x for c, x in zip(found, side)), w * 0) / evaluated(found, w)
            residuals.append([value * power - right for power, right in zip(own, side)])
        for count, way in (lowest, 1), (highest, -1):
            excess = chain.sites - 2 * chain.root_count + 2 * count
            if (
                count
                and 2 * count % order
                and (2 * excess + chain.half_turns * order) % (2 * order)
            ):
                raise Shortfall("a root could not be told from infinity")
            rows, columns = range(len(self._grid))[::way], range(len(found))[::way]
            if count:
                inverse(
                    [
                        [
                            self._coefficient([row[j] for row in residuals], k)
                            for j in columns[:count]
                        ]
                        for k in rows[1 : count + 1]
                    ]
                )

    @cached_property
    def _grid(self) -> Vector:
        """L + M + 1 points, evenly round the unit circle."""
        count = self.chain.sites + self.chain.root_count + 1
        angles = (pi(self.bits) * (2 * k) / count + Fraction(3, 7) for k in range(count))
        return [angle.times_i().exp() for angle in angles]

    @cached_property
    def _grid_relations(self) -> list[tuple[Vector, Vector]]:
        return [self._sides(w, *self.rapidities.weights(w)) for w in self._grid]

    @cached_property
    def _grid_powers(self) -> list[Vector]:
        return [powers(w.conjugate(), len(self._grid)) for w in self._grid]

    def _coefficient(self, values: Vector, power: int) -> Ball:
        """Of the polynomial that has these values on the grid."""
        terms = (value * row[power] for value, row in zip(values, self._grid_powers))
        return sum(terms, Ball.of(0, self.bits)) / len(values)

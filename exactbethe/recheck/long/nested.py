"""Proves that the Bethe vector of a solution of Lieb and Wu's equations is not 0.

Let the electrons stand on rising sites x_j, from 1, and the electrons y_1 < … < y_m have spin down.
With s = sin k, the nested wave function there is a sum over the orders of the Λ of

    ∏_{a<b} (1 − 2iu/(Λ_a − Λ_b)) · det[ e^(i k_n x_j) ∏_a f_aj(s_n) ],

where f_aj is Λ_a − s − iu for j < y_a, 1 for j = y_a, and Λ_a − s + iu for j > y_a. On an open
chain each Λ takes either sign, which multiplies the term, each pair brings 1 + 2iu/(Λ_a + Λ_b),
each f has the factor Λ_a + s − iu, and an entry's mirror image under k → −k is subtracted.

For j > y_a, f_aj does not depend on the sign of Λ_a. So the last column is the same in many terms,
and they share its elimination. S⁻ leads on to a sector of more down spins, and loses no vector
while Sᶻ ≥ 0.
"""

from math import factorial, prod
from random import Random

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.linear import times
from exactbethe.recheck.outcomes import Shortfall, Unproved, tick

_MOST_WORK = 10**7  # Terms, times the cube of the number of electrons.
_CONFIGURATIONS = 12  # A symmetry makes some amplitudes 0.


class Nested:
    def __init__(self, momenta: Vector, spins: Vector, u: Ball, is_ring: bool) -> None:
        self.momenta, self.spins, self.iu = momenta, spins, u.times_i()
        self.sides, self.one = (1,) if is_ring else (1, -1), Ball.of(1, u.bits)
        self.sines = [(-k.times_i().exp().times_i()).real_part() for k in momenta]

    def require_nonzero(self, length: int) -> None:
        count, down, chance = len(self.momenta), len(self.spins), Random(length)
        if factorial(down) * len(self.sides) ** down * count**3 > _MOST_WORK:
            raise Unproved("the Bethe vector has too many terms to be proved other than 0")
        for tried in range(_CONFIGURATIONS):
            sites = sorted(chance.sample(range(1, length + 1), count))
            # The earlier the down spins stand, the more columns the terms share.
            downs = sorted(chance.sample(range(min(count, down + 1 + tried)), down))
            try:
                if self.amplitude(sites, downs).lower() > 0:
                    return
            except Shortfall:
                continue
        raise Shortfall("the Bethe vector of these roots is not proved to be other than 0")

    def amplitude(self, sites: list[int], downs: list[int]) -> Ball:
        """For electrons on these `sites`, of which those at the places `downs` have spin down."""
        waves = [[(k * x).times_i().exp() for k in self.momenta] for x in sites]

        def expanded(place: int, rows: list[Vector], waiting: Vector, placed: Vector) -> Ball:
            """The `rows` annihilate the later columns, which hold the Λ that are `placed`."""
            tick("Bethe vector", 0)
            choices: list[tuple[Ball, Vector, Vector]] = [(self.one, [], waiting)]
            if place in downs:
                choices = [
                    (
                        self._weight(x * sign, placed) * sign,
                        [x * sign],
                        waiting[:k] + waiting[k + 1 :],
                    )
                    for k, x in enumerate(waiting)
                    for sign in self.sides
                ]
            total = self.one * 0
            for weight, own, left in choices:
                factor, rest = _eliminated(rows, self._column(waves[place], left, own, placed))
                if place:
                    factor *= expanded(place - 1, rest, left, own + placed)
                total += weight * factor
            return total

        places = range(len(sites))
        units = [[self.one * int(i == j) for j in places] for i in places]
        return expanded(places[-1], units, self.spins, [])

    def _weight(self, spin: Ball, later: Vector) -> Ball:
        pairs = ((side * 2, spin - other * side) for other in later for side in self.sides)
        return prod((self.one - self.iu * twice / gap for twice, gap in pairs), start=self.one)

    def _column(self, waves: Vector, earlier: Vector, own: Vector, later: Vector) -> Vector:
        def entry(wave: Ball, s: Ball) -> Ball:
            factors = [x - s + self.iu for x in earlier] + [x - s - self.iu for x in later]
            if self.sides[1:]:
                factors += [x + s - self.iu for x in earlier + own + later]
            return prod(factors, start=wave)

        pairs = list(zip(waves, self.sines))
        if self.sides[1:]:
            return [entry(wave, s) - entry(wave.conjugate(), -s) for wave, s in pairs]
        return [entry(wave, s) for wave, s in pairs]


def _eliminated(rows: list[Vector], column: Vector) -> tuple[Ball, list[Vector]]:
    """det(rows·[…, column]) is the factor times the determinant of the new rows and no column."""
    values = times(rows, column)
    best = max(range(len(rows)), key=lambda k: values[k].lower())
    ratios = {k: value / values[best] for k, value in enumerate(values) if k != best}
    rest = [[a - b * ratio for a, b in zip(rows[k], rows[best])] for k, ratio in ratios.items()]
    return values[best] * (-1) ** (len(rows) - 1 - best), rest

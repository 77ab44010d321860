"""A ring's operators, split into blocks of fixed momentum."""

from collections.abc import Iterable, Sequence

from flint import acb, acb_mat, arb, fmpq

from exactbethe.arithmetic.balls import Vector
from exactbethe.models.chains.sector import Sector
from exactbethe.solvers.sparse import SparseMatrix

# ⟨T^shift first(row)|O|first(column)⟩ · √(period(column)/period(row)), by (row, column, shift).
Reduced = list[tuple[int, int, int, acb]]


class Orbits:
    """The orbits of the translation T, which moves every particle one site up.

    For P = 2πn/L, each orbit whose period p has e^(iPp) = 1 gives the unit vector
    Σ_{s<p} e^(iPs) T^s|first⟩/√p. Together, over all n, these are an orthonormal basis.
    """

    def __init__(self, sector: Sector) -> None:
        self.sites, self.basis = sector.sites, list(sector.places)
        self.firsts: list[int] = []
        self.periods: list[int] = []
        self.location: dict[int, tuple[int, int]] = {}
        for first in sector.places:
            state, shift = first, 0
            while state not in self.location:
                self.location[state] = len(self.firsts), shift
                carry, rest = divmod(state << 1, 1 << self.sites)
                state, shift = rest | carry, shift + 1
            if shift:
                self.firsts.append(first)
                self.periods.append(shift)

    def reduce(self, terms: Iterable[tuple[int, int, acb]]) -> Reduced:
        """An operator that commutes with T, from the (image, state, weight) of the first states."""
        reduced = []
        for image, state, weight in terms:
            (row, shift), (column, offset) = self.location[image], self.location[state]
            if offset == 0:
                if self.periods[row] != self.periods[column]:
                    weight = weight * (arb(self.periods[column]) / self.periods[row]).sqrt()
                reduced.append((row, column, shift, weight))
        return reduced

    def reduce_matrix(self, matrix: SparseMatrix) -> Reduced:
        return self.reduce(
            (self.basis[i], self.basis[j], x) for (i, j), x in matrix.entries.items()
        )

    def blocks(self, operators: Iterable[Reduced], wave_number: int) -> list[acb_mat]:
        """The operators at P = 2π · wave_number/L; none if no state has this momentum."""
        places = self._places(wave_number)
        size = len(places)
        phases = [self.phase(-wave_number * shift) for shift in range(self.sites)]
        blocks = []
        for operator in operators if size else ():
            entries = [acb(0)] * size**2
            for row, column, shift, weight in operator:
                if row in places and column in places:
                    entries[places[row] * size + places[column]] += weight * phases[shift]
            blocks.append(acb_mat(size, size, entries))
        return blocks

    def expand(self, vector: Sequence[acb], wave_number: int) -> Vector:
        """A block's vector in the sector's basis."""
        places = self._places(wave_number)
        return [
            vector[places[orbit]]
            * self.phase(wave_number * shift)
            / arb(self.periods[orbit]).sqrt()
            if orbit in places
            else acb(0)
            for orbit, shift in map(self.location.__getitem__, self.basis)
        ]

    def _places(self, wave_number: int) -> dict[int, int]:
        allowed = [k for k, p in enumerate(self.periods) if wave_number * p % self.sites == 0]
        return {orbit: place for place, orbit in enumerate(allowed)}

    def phase(self, wave_number: int) -> acb:
        """e^(iP)."""
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * wave_number, self.sites))
        return acb(cosine, sine)

"""The ring's energies and eigenvectors without its roots, one momentum at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import acb_mat, arb

from exactbethe.arithmetic.balls import Vector, require_digits, with_margin
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.precision import bits_for, escalate, working_bits
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.chains.listing import multiplets
from exactbethe.models.diagonalization import dense_eigenvector
from exactbethe.models.xxz.momentum import Orbits
from exactbethe.solvers.hermitian import enclose_spectrum
from exactbethe.solvers.sparse import SparseMatrix

_GUARD_BITS = 48
_SEARCH_BITS = 1024


@dataclass(frozen=True)
class _State:
    energy: arb
    wave_number: int
    place: int


@dataclass(frozen=True)
class RingSpectrum:
    orbits: Orbits
    hamiltonian: Callable[[], SparseMatrix]

    def energies(self, digits: int) -> list[arb]:
        def attempt() -> list[arb]:
            found = [hull for _, hull, members in multiplets(self._states()) for _ in members]
            require_digits("the energies", found, digits)
            return [with_margin(energy, digits) for energy in found]

        return escalate(attempt, bits_for(digits) + _GUARD_BITS)

    def eigenvector(self, index: int) -> Vector:
        """Orbits are in the order of their first states, so a block's phase rule carries over."""
        state = escalate(lambda: self._isolated(index), 64, 2 * working_bits() + _SEARCH_BITS)

        def block() -> SparseMatrix:
            reduced = self.orbits.reduce_matrix(self.hamiltonian())
            return _sparse(self.orbits.blocks([reduced], state.wave_number)[0])

        return self.orbits.expand(dense_eigenvector(block, state.place), state.wave_number)

    def _isolated(self, index: int) -> _State:
        members = [m for first, _, m in multiplets(self._states()) if first <= index][-1]
        if all(2 * state.wave_number % self.orbits.sites for state in members):
            raise Undecided(f"level {index} is degenerate: it has states of momentum P and −P")
        if len(members) > 1:
            raise NeedsPrecision(f"level {index} could not be separated from its neighbour")
        return members[0]

    def _states(self) -> Iterator[_State]:
        """H is real, so the momenta P and −P have the same energies."""
        reduced, sites = self.orbits.reduce_matrix(self.hamiltonian()), self.orbits.sites
        for wave_number in range(sites // 2 + 1):
            progress("Diagonalization", 2 * wave_number / (sites + 2))
            for block in self.orbits.blocks([reduced], wave_number):
                for place, energy in enumerate(enclose_spectrum(block).values):
                    for number in {wave_number, -wave_number % sites}:
                        yield _State(energy, number, place)


def _sparse(matrix: acb_mat) -> SparseMatrix:
    rows = matrix.tolist()
    return SparseMatrix(
        len(rows), {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row)}
    )

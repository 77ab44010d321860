"""The Heisenberg ring."""

from collections.abc import Iterator, Sequence
from typing import Any

from flint import acb, arb

from exactbethe import limits
from exactbethe.algebra import Monodromy, Rational, Trigonometric, spin
from exactbethe.arithmetic.balls import I, Vector
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import bits_for
from exactbethe.errors import InputError
from exactbethe.models.base import Model, Values
from exactbethe.models.chains.listing import JointState, list_levels
from exactbethe.models.chains.sector import Sector
from exactbethe.models.chains.ties import Ties
from exactbethe.models.level import Level
from exactbethe.models.slips import Slips
from exactbethe.models.xxz.creation import RingCreation
from exactbethe.models.xxz.ground import ground_level, has_known_ground_state
from exactbethe.models.xxz.levels import Ring, root_count
from exactbethe.models.xxz.momentum import Orbits
from exactbethe.models.xxz.rapidities import rapidities, regime
from exactbethe.models.xxz.rejection import ring_rejection
from exactbethe.models.xxz.spectrum import RingSpectrum
from exactbethe.solvers.sparse import SparseMatrix

_LARGEST_DIAGONALIZED = limits.DIMENSION
# Up to here the ground state is diagonalized too, which proves that it is the lowest.
_QUICKLY_DIAGONALIZED = 1000
_GUARD_BITS = 80
_BITS_PER_ROOT = 16


class XXZ(Model):
    """H = Σ_j (SˣSˣ + SʸSʸ + anisotropy · SᶻSᶻ) on a ring of `sites` spins, `M` of them down.

    The basis is the sets of down spins, in lexicographic order. The anisotropy may be driven.
    """

    kind = "xxz"
    keys = ("sites", "M", "anisotropy")
    formulas = (
        r"H = \sum_j (S^x_j S^x_{j+1} + S^y_j S^y_{j+1}"
        r" + \text{anisotropy} \cdot S^z_j S^z_{j+1})",
    )

    def __init__(self, sites: int, M: int, anisotropy: object = 1) -> None:
        self.sites = limits.whole_number("sites", sites, 2, limits.PARTICLES)
        self.M = limits.whole_number("M", M, 0, self.sites)
        self.sector = Sector(self.sites, self.M)
        super().__init__(self.sector.dimension, {"anisotropy": anisotropy})

    def settings(self) -> dict[str, Any]:
        return {"sites": self.sites, "M": self.M, **self.parameter_settings()}

    def operators(self) -> list[SparseMatrix]:
        self.require_basis()
        bonds = [1 << site | 1 << (site + 1) % self.sites for site in range(self.sites)]
        flips, alignments = [], []
        for state in self.sector.places:
            walls = [bond for bond in bonds if state & bond not in (0, bond)]
            flips += [(state ^ bond, state, acb(0.5)) for bond in walls]
            alignments.append((state, state, acb(self.sites - 2 * len(walls)) / 4))
        return [self.sector.matrix(flips), self.sector.matrix(alignments)]

    def coefficients(self, values: Values) -> list[Expression]:
        return [Expression.exact(1), values["anisotropy"]]

    def fock_index(self, occupations: Sequence[int]) -> int:
        return self.sector.fock_index(occupations)

    def bethe_vector(self, values: Values, roots: Sequence[Expression]) -> Vector:
        """B has the weights φ(u + iη/2), φ(u − iη/2) and φ(iη); see rapidities.py.

        If the anisotropy is ±1, roots that are left out are at infinity.
        """
        anisotropy = values["anisotropy"]
        place, size = regime(anisotropy), abs(anisotropy.real_ball())
        points, unit = [root.ball() for root in roots], acb(1)
        r_matrix: Rational | Trigonometric = Rational(I)
        if place == 0:
            r_matrix = Trigonometric((I * anisotropy.real_ball().acos() / 2).exp())
            points = [u.exp() for u in points]
        elif abs(place) == 2:
            r_matrix = Trigonometric(acb(-size.acosh() / 2).exp())
            points, unit = [(I * u).exp() for u in points], (-I) ** (self.sites * self.M)
        ansatz = Monodromy(r_matrix, [spin(r_matrix)] * self.sites)
        amplitudes = self.sector.bethe_amplitudes(ansatz, points, descend=abs(place) == 1)
        sign = -1 if place < 0 else 1
        return [
            unit * sign ** sum(self.sector.occupied(state)) * amplitude
            for state, amplitude in zip(self.sector.places, amplitudes)
        ]

    @staticmethod
    def study_family() -> type:
        from exactbethe.models.xxz.family import RingFamily

        return RingFamily

    def slips(self) -> Slips:
        from exactbethe.models.xxz.slips import RingSlips

        return RingSlips(self)

    def creation(self, values: Values) -> RingCreation:
        return RingCreation(self.sector, values["anisotropy"])

    def levels(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        anisotropy = values["anisotropy"]
        count = root_count(self.sector, anisotropy)
        is_large = not self.sector.is_within(_QUICKLY_DIAGONALIZED, count)
        if index == 0 and is_large and has_known_ground_state(self.sector, anisotropy):
            return iter([ground_level(self.sector, anisotropy, digits)])
        if not self.sector.is_within(_LARGEST_DIAGONALIZED, count):
            raise InputError(
                f"sites = {self.sites} with M = {self.M} is too large to diagonalize; "
                f"{self.sector.limit_text(_LARGEST_DIAGONALIZED, count)}. Lower sites or M; or, "
                "for an even number of sites and an anisotropy above −1, ask for `--state 0`"
            )

        def diagonalize() -> list[JointState]:
            return Ring(self.sector, anisotropy, digits).diagonalize(self.hamiltonian(values))

        bits = bits_for(digits) + _GUARD_BITS + _BITS_PER_ROOT * count
        return list_levels(diagonalize, index, digits, bits, Ties(self, values))

    def energies(self, values: Values, digits: int) -> list[arb]:
        return self._spectrum(values).energies(digits)

    def eigenvector(self, values: Values, index: int) -> Vector:
        return self._spectrum(values).eigenvector(index)

    def _spectrum(self, values: Values) -> RingSpectrum:
        self.require_basis()
        return RingSpectrum(Orbits(self.sector), lambda: self.hamiltonian(values))

    def root_period(self, values: Values) -> acb | None:
        """Roots that differ by this are the same: iπ, π, or None if the anisotropy is ±1."""
        return rapidities(values["anisotropy"]).period

    def explain_rejection(self, values: Values, roots: list[acb], tol: arb) -> str | None:
        """Why a set that matches no eigenstate fails, where that can be proved."""
        anisotropy = values["anisotropy"]
        if abs(regime(anisotropy)) != 1 and len(roots) != root_count(self.sector, anisotropy):
            return None  # Roots at infinity would twist the equations of the others.
        return ring_rejection(self.sites, rapidities(anisotropy), roots, tol)

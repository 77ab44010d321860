"""The Heisenberg chain."""

from collections.abc import Sequence
from typing import Any

from flint import acb, arb

from exactbethe import limits
from exactbethe.algebra import Monodromy, Rational, Trigonometric, spin
from exactbethe.arithmetic.balls import I, Vector
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, quoted
from exactbethe.models.base import Values
from exactbethe.models.chains.magnons.chain import Magnons
from exactbethe.models.level import Level
from exactbethe.models.slips import Slips
from exactbethe.models.symbols import call
from exactbethe.models.xxz.base import MagnonChain
from exactbethe.models.xxz.creation import RingCreation
from exactbethe.models.xxz.momentum import Orbits
from exactbethe.models.xxz.rapidities import regime
from exactbethe.models.xxz.spectrum import RingSpectrum


class XXZ(MagnonChain):
    """A chain of spins ½, `H = J·Σ (SˣSˣ + SʸSʸ + Δ·SᶻSᶻ)`. By default it is Heisenberg's ring.

    The basis is the sets of down spins, in lexicographic order. The observables are `energy`,
    `sz_I`, `szsz_I_J` and `sxsx_I_J`, for sites I and J from 0.

    Args:
        sites: The length L.
        M: The number of down spins.
        anisotropy: Δ, which may be driven, as may `twist` and `J`.
        boundary: `"periodic"` or `"open"`.
        twist: The φ that makes a ring's closing bond `(e^(iφ) S⁺_{L−1} S⁻_0 + h.c.)/2`.
        J: The exchange, of either sign.
        pauli: Write H in Pauli matrices, which makes it 4 times as large.

    Example:
        >>> import exactbethe as eb
        >>> chain = eb.XXZ(sites=20, M=10, boundary="open")
        >>> eb.roots(chain, state=0).states[0].energy.str(15, radius=False)
        '-8.68247333439897'
    """

    kind = "xxz"
    keys = ("sites", "M", "anisotropy", "boundary", "twist", "J", "pauli")
    defaults = {"twist": 0, "J": 1}  # noqa: RUF012
    formulas = (
        r"H = J \sum_j (S^x_j S^x_{j+1} + S^y_j S^y_{j+1}"
        r" + \text{anisotropy} \cdot S^z_j S^z_{j+1})",
    )
    patterns = ("sz_I", "szsz_I_J", "sxsx_I_J")
    pauli = False

    def __init__(
        self,
        sites: int,
        M: int,
        anisotropy: object = 1,
        boundary: str = "periodic",
        twist: object = 0,
        J: object = 1,
        pauli: bool = False,
    ) -> None:
        if pauli not in (True, False):
            raise InputError(f"pauli is true or false, with no quotes, not {quoted(pauli)}")
        self.pauli = bool(pauli)
        super().__init__(sites, M, boundary, {"anisotropy": anisotropy, "twist": twist, "J": J})
        if "twist" in self.parameters and not self.is_ring:
            raise InputError("an open chain has no closing bond to twist; remove twist")

    def settings(self) -> dict[str, Any]:
        return super().settings() | ({"pauli": True} if self.pauli else {})

    def strength(self, values: Values) -> Expression:
        """The factor before the sum over bonds: J, or 4J."""
        return self.value(values, "J") * 4 if self.pauli else self.value(values, "J")

    def sparse_operators(self) -> list[Any]:
        """The hops and Σ SᶻSᶻ; with a twist, the closing hop's parts in cos φ and sin φ follow."""
        from exactbethe.models.chains.occupancy import Occupancy, diagonal

        basis = Occupancy(self.sites, self.M)
        walls = 2 * (self.M - basis.neighbours(self.is_ring))
        if not self.is_ring:
            walls = walls - basis.occupation(0) - basis.occupation(self.sites - 1)
        hops, alignment = basis.forward() / 2, diagonal((self.bonds - 2 * walls) / 4)
        if not self.is_ring:
            return [hops + hops.T, alignment]
        closing = basis.closing() / 2
        if "twist" not in self.parameters:
            return [hops + hops.T + closing + closing.T, alignment]
        return [hops + hops.T, alignment, closing + closing.T, (closing - closing.T) * 1j]

    def coefficients(self, values: Values) -> list[Expression]:
        factors = [Expression.exact(1), values["anisotropy"]]
        if "twist" in self.parameters:
            factors += [call(name, values["twist"]) for name in ("cos", "sin")]
        strength = self.strength(values)
        return factors if strength.rational == 1 else [strength * factor for factor in factors]

    def magnons(self, values: Values, as_holes: bool) -> Magnons | None:
        """Flipping every spin reverses the twist."""
        strength, anisotropy = self.strength(values), values["anisotropy"]
        if strength.sign() == 0:
            return None
        count, twist = self.sites - self.M if as_holes else self.M, self.value(values, "twist")
        return Magnons(
            self.sites,
            count,
            anisotropy,
            -twist if as_holes else twist,
            None if self.is_ring else 1,
            strength,
            strength * anisotropy * (self.bonds - 4 * count) / 4,
            parity=self.sites + count - 1,
            origin=1,
            is_flipped=as_holes,
        )

    def momentum(self, values: Values, magnons: Magnons, wave_number: int) -> dict[str, Any]:
        turn = 2 * wave_number * arb.pi() - self.M * self.value(values, "twist").real_ball()
        return {"wave_number": wave_number, "momentum": turn / self.sites}

    def edge_level(self, values: Values, index: int, digits: int) -> Level | None:
        """Where the holes' roots are not the state's own, a plain ring is diagonalized for them."""
        level = super().edge_level(values, index, digits)
        lacks_roots = level is not None and level.roots is None
        return None if lacks_roots and self._is_plain and self.can_diagonalize(values) else level

    def fock_index(self, occupations: Sequence[int]) -> int:
        return self.sector.fock_index(occupations)

    def bethe_vector(self, values: Values, roots: Sequence[Expression]) -> Vector:
        """B has the weights φ(u + iη/2), φ(u − iη/2) and φ(iη); see rapidities.py.

        If the anisotropy is ±1, roots that are left out are at infinity.
        """
        if not self.is_ring:
            raise InputError("an open chain cannot start from roots; give `amplitudes`")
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
        from exactbethe.models.xxz.slips import XXZSlips

        return XXZSlips(self)

    def creation(self, values: Values) -> RingCreation | None:
        return RingCreation(self.sector, values["anisotropy"]) if self.is_ring else None

    def energies(self, values: Values, digits: int) -> list[arb]:
        if self._is_plain and digits > limits.LEVEL_DIGITS_IN_DOUBLES:
            return self._spectrum(values).energies(digits)
        return super().energies(values, digits)

    def has_own_eigenvectors(self, values: Values) -> bool:
        return self._is_plain

    def eigenvector(self, values: Values, index: int) -> Vector:
        if self._is_plain:
            return self._spectrum(values).eigenvector(index)
        return super().eigenvector(values, index)

    @property
    def _is_plain(self) -> bool:
        """Whether H is real and commutes with translation."""
        return self.is_ring and "twist" not in self.parameters

    def _spectrum(self, values: Values) -> RingSpectrum:
        self.require_basis()
        return RingSpectrum(Orbits(self.sector), lambda: self.hamiltonian(values))

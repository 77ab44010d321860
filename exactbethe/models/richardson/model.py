"""Richardson's pairing model."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from flint import acb, arb

from exactbethe import limits
from exactbethe.algebra import Gaudin, gaudin_spin
from exactbethe.arithmetic.balls import Vector
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import bits_for
from exactbethe.errors import InputError, naming
from exactbethe.models.arrays import as_list
from exactbethe.models.base import Values
from exactbethe.models.chains.listing import JointState, list_levels
from exactbethe.models.chains.observables import SiteModel, hard_core_operator, labels_of
from exactbethe.models.chains.sector import Sector
from exactbethe.models.chains.ties import Ties
from exactbethe.models.level import Level
from exactbethe.models.richardson.creation import PairingCreation
from exactbethe.models.richardson.ground import are_distinct, extreme_level
from exactbethe.models.richardson.pairing import Pairing
from exactbethe.models.richardson.rejection import pairing_rejection
from exactbethe.models.slips import Slips
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.models.eigenstates.finder import Finder
    from exactbethe.solvers.doubles.matrix import RoundedMatrix

# There is no momentum to split the matrix, which is dense and of balls.
_LARGEST_DIAGONALIZED = 1000
_QUICKLY_DIAGONALIZED = 100
_GUARD_BITS = 64
_BITS_PER_ROOT = 12


class Richardson(SiteModel):
    """Richardson's pairing model, `H = Σ 2ε_i n_i − g·Σ b†_i b_j`, with i = j included.

    The basis is the sets of occupied levels, in lexicographic order. The observables are `energy`
    and `n_I`, for levels I from 0.

    Args:
        levels: The energies ε_i. They may repeat, come in any order, and be driven.
        M: The number of pairs.
        g: The pairing strength, which may be driven.

    Example:
        >>> import exactbethe as eb
        >>> ground = eb.roots(eb.Richardson(levels=range(4), M=2, g=0.5), state=0).states[0]
        >>> ground.energy.str(10, radius=False), sum(ground.roots).real.str(10, radius=False)
        ('0.6355484736', '0.6355484736')
    """

    kind = "richardson"
    keys = ("levels", "M", "g")
    patterns = ("n_I",)
    formulas = (r"H = \sum_i 2\epsilon_i n_i - g \sum_{i,j} b^\dagger_i b_j",)

    def __init__(self, levels: object, M: int, g: object) -> None:
        with naming("levels (the energy of each, such as [0, 1, 2, 3])"):
            too_many = limits.PARTICLES + 1
            energies = as_list(levels[:too_many] if isinstance(levels, range) else levels)
        count = limits.whole_number("the number of levels", len(energies), 1, limits.PARTICLES)
        self.M = limits.whole_number("M", M, 0, count)
        self.sector = Sector(count, self.M)
        self.level_names = [f"levels[{place}]" for place in range(count)]
        super().__init__(self.sector.dimension, dict(zip(self.level_names, energies)) | {"g": g})

    @property
    def sites(self) -> int:  # type: ignore[override]
        return self.sector.sites

    def site_operator(self, stem: str, sites: Sequence[int]) -> Any:
        return hard_core_operator(self.sites, self.M, stem, sites)

    def basis_labels(self) -> list[list[int]]:
        return labels_of(self.sites, self.M)

    def finder(self, values: Values, index: int | None, digits: int) -> "Finder":
        from exactbethe.models.richardson.eigenstates import PairingFinder

        return PairingFinder(self, values, index, digits)

    def settings(self) -> dict[str, Any]:
        found = self.parameter_settings()
        return {"levels": [found[name] for name in self.level_names], "M": self.M, "g": found["g"]}

    def operators(self) -> list[SparseMatrix]:
        """2 n_i for each level, and −Σ b†_i b_j."""
        self.require_basis()
        sector, states = self.sector, self.sector.places
        numbers = [
            sector.matrix((state, state, acb(2)) for state in states if state >> site & 1)
            for site in range(sector.sites)
        ]
        moves = [(image, state, acb(-1)) for state in states for *_, image in sector.hops(state)]
        stays = [(state, state, acb(-self.M)) for state in states]
        return [*numbers, sector.matrix(moves + stays)]

    def rounded_operators(self) -> "list[RoundedMatrix]":
        from exactbethe.models.richardson.operators import pairing_operators

        self.require_sparse_basis()
        return pairing_operators(self.sector)

    def coefficients(self, values: Values) -> list[Expression]:
        return [*self.level_energies(values), values["g"]]

    def fock_index(self, occupations: Sequence[int]) -> int:
        return self.sector.fock_index(occupations)

    def bethe_vector(self, values: Values, roots: Sequence[Expression]) -> Vector:
        """B(e) = Σ b†_i/(2ε_i − e)."""
        for root in roots:
            if any((level * 2 - root).is_zero for level in self.level_energies(values)):
                raise InputError(f"{root.text} is a pole 2ε of B; give `amplitudes` or `fock`")
        return self.product_state(values, [root.ball() for root in roots])

    def product_state(self, values: Values, roots: Sequence[acb]) -> Vector:
        """∏B(root)|vac⟩."""
        ansatz = Gaudin(gaudin_spin(shift=-acb(pole)) for pole in self.poles(values))
        return self.sector.bethe_amplitudes(ansatz, [-root for root in roots])

    @staticmethod
    def study_family() -> type:
        from exactbethe.models.richardson.family import PairingFamily

        return PairingFamily

    def slips(self) -> Slips:
        from exactbethe.models.richardson.slips import PairingSlips

        return PairingSlips(self)

    def creation(self, values: Values) -> PairingCreation:
        return PairingCreation(self.sector, self.level_energies(values))

    @property
    def can_diagonalize(self) -> bool:
        return self.sector.is_within(_LARGEST_DIAGONALIZED, self.M)

    def followed_level(self, values: Values, index: int | None, digits: int) -> Level | None:
        """An extreme level from the Bethe equations alone, where that is the better proof."""
        energies, fits = self.level_energies(values), self.can_diagonalize
        if index is None or 0 < index < self.dimension - 1:
            return None
        if self.sector.is_within(_QUICKLY_DIAGONALIZED, self.M) or not are_distinct(energies):
            return None
        return extreme_level(self.sector, energies, values["g"], index, digits, must_rank=fits)

    def joint_states(self, values: Values, digits: int) -> list[JointState]:
        pairing = Pairing(self.sector, self.poles(values), values["g"].real_ball(), digits)
        return pairing.diagonalize(self.hamiltonian(values))

    def levels(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        if level := self.followed_level(values, index, digits):
            return iter([level])
        fits = self.can_diagonalize
        is_extreme = index in (0, self.dimension - 1) and digits <= limits.LEVEL_DIGITS_IN_DOUBLES
        if not fits and is_extreme and self.dimension <= limits.SPARSE_DIMENSION:
            return super().levels(values, index, digits)  # The energy alone.
        if not fits:
            raise InputError(
                f"{self.sector.sites} levels with M = {self.M} are too many to diagonalize; "
                f"{self.sector.limit_text(_LARGEST_DIAGONALIZED, self.M)}. Use fewer levels or "
                "pairs; or, if the levels are distinct, ask for `--state 0`"
            )
        diagonalize = partial(self.joint_states, values, digits)
        bits = bits_for(digits) + _GUARD_BITS + _BITS_PER_ROOT * self.M
        return list_levels(diagonalize, index, digits, bits, Ties(self, values))

    def root_counts(self, values: Values) -> range:
        return range(self.M, self.M + 1)

    def explain_rejection(self, values: Values, roots: list[acb], tol: arb) -> str | None:
        """Why a set that matches no eigenstate fails, where that can be proved."""
        return pairing_rejection(self.poles(values), values["g"].real_ball(), roots, tol)

    def level_energies(self, values: Values) -> list[Expression]:
        return [values[name] for name in self.level_names]

    def poles(self, values: Values) -> list[arb]:
        return [2 * level.real_ball() for level in self.level_energies(values)]

"""A chain that is the XXZ chain up to a scale, an offset, a twist and fields at its ends."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.precision import bits_for
from exactbethe.models.base import Model, Values
from exactbethe.models.chains.lattice import Lattice
from exactbethe.models.chains.listing import JointState, list_levels
from exactbethe.models.chains.magnons.chain import Magnons
from exactbethe.models.chains.observables import hard_core_operator, labels_of
from exactbethe.models.chains.sector import Sector
from exactbethe.models.chains.ties import Ties
from exactbethe.models.level import Level
from exactbethe.models.xxz.levels import root_count
from exactbethe.models.xxz.rapidities import rapidities, regime
from exactbethe.models.xxz.rejection import ring_rejection

if TYPE_CHECKING:
    from exactbethe.models.eigenstates.finder import Finder

_GUARD_BITS = 80
_BITS_PER_ROOT = 16
_LARGEST_OPEN, _LONGEST_OPEN = 500, 100
_NO_OPEN_ROOTS = (
    f"The roots of every state of an open chain are enclosed up to {_LARGEST_OPEN} basis states "
    f"and {_LONGEST_OPEN} sites. This sector has its energies only."
)


class MagnonChain(Lattice):
    """`M` particles on `sites`, at most one on each."""

    def __init__(
        self, sites: int, M: int, boundary: object, parameters: Mapping[str, object]
    ) -> None:
        self.sites = limits.whole_number("sites", sites, 2, limits.PARTICLES)
        self.M = limits.whole_number("M", M, 0, self.sites)
        self.sector = Sector(self.sites, self.M)
        super().__init__(self.sector.dimension, boundary, parameters)

    @abstractmethod
    def magnons(self, values: Values, as_holes: bool) -> Magnons | None:
        """The sector's particles, or its holes, with the XXZ chain's signs; None if none move."""

    @abstractmethod
    def momentum(self, values: Values, magnons: Magnons, wave_number: int) -> dict[str, Any]:
        """A state's details, from the wave number of its `magnons`."""

    def settings(self) -> dict[str, Any]:
        return {"sites": self.sites, "M": self.M, **self.parameter_settings()}

    def fewest_magnons(self, values: Values) -> Magnons | None:
        return self.magnons(values, as_holes=self.sites < 2 * self.M)

    def edge_level(self, values: Values, index: int, digits: int) -> Level | None:
        from exactbethe.models.xxz.ground import edge_level

        return edge_level(self, values, index, digits)

    def numbered_level(self, values: Values, numbers: Sequence[Fraction], digits: int) -> Level:
        from exactbethe.models.xxz.ground import numbered_level

        return numbered_level(self, values, tuple(numbers), digits)

    def known_multiplicity(self, level: Level) -> int:
        return 1 + len(level.details.get("degenerate_with", ()))

    def root_count(self, values: Values) -> int:
        """The most finite roots that a state has."""
        magnons = self.magnons(values, as_holes=False)
        if magnons is None or not self.is_ring:
            return min(self.M, self.sites - self.M)
        return root_count(self.sector, magnons.anisotropy) if magnons.is_untwisted else self.M

    def root_counts(self, values: Values) -> range:
        """Roots go to infinity at Δ = ±1, at roots of unity and at some twists."""
        magnons = None if self.is_ring else self.fewest_magnons(values)
        return range(1 + (magnons.count if magnons else self.root_count(values)))

    def can_diagonalize(self, values: Values) -> bool:
        return self.sector.is_within(limits.DIMENSION, self.root_count(values))

    def is_worth_diagonalizing(self, values: Values, digits: int) -> bool:
        """An open chain has no sign problem, so doubles prove an extreme rank at any size."""
        is_large = limits.DIMENSION < self.dimension <= limits.SPARSE_DIMENSION
        if is_large and not self.is_ring:
            return digits <= limits.LEVEL_DIGITS_IN_DOUBLES
        return super().is_worth_diagonalizing(values, digits)

    def limit_text(self, values: Values) -> str:
        return self.sector.limit_text(limits.DIMENSION, self.root_count(values))

    def site_operator(self, stem: str, sites: Sequence[int]) -> Any:
        return hard_core_operator(self.sites, self.M, stem, sites)

    def basis_labels(self) -> list[list[int]]:
        return labels_of(self.sites, self.M)

    def finder(self, values: Values, index: int | None, digits: int) -> "Finder":
        from exactbethe.models.xxz.eigenstates import ChainFinder

        return ChainFinder(self, values, index, digits)

    def diagonalized_magnons(self, values: Values) -> Magnons | None:
        return self.magnons(values, False) if self.is_ring else self.fewest_magnons(values)

    def has_joint_states(self, values: Values) -> bool:
        """Whether `joint_states` takes this sector."""
        is_short = self.dimension <= _LARGEST_OPEN and self.sites <= _LONGEST_OPEN
        moves = self.diagonalized_magnons(values) is not None
        return moves and (self.is_ring or is_short) and self.can_diagonalize(values)

    def diagonalized(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        if self.diagonalized_magnons(values) is None:
            return Model.levels(self, values, index, digits)
        if not self.has_joint_states(values):
            found = Model.levels(self, values, index, digits)
            return (replace(s, details={"note": _NO_OPEN_ROOTS} | s.details) for s in found)
        bits = bits_for(digits) + _GUARD_BITS + _BITS_PER_ROOT * self.root_count(values)
        diagonalize = partial(self.joint_states, values, digits, bits)
        return list_levels(diagonalize, index, digits, bits, Ties(self, values))

    def joint_states(self, values: Values, digits: int, first_bits: int) -> list[JointState]:
        """Every state, at a working precision that began at `first_bits`."""
        from exactbethe.models.xxz.open_chain import OpenChain
        from exactbethe.models.xxz.twisted import ring_states

        magnons = cast(Magnons, self.diagonalized_magnons(values))

        def in_own_terms(state: JointState) -> JointState:
            """So far its energy is Σ cos k, and a ring's first label is an XXZ wave number."""
            energy = magnons.offset.real_ball() + magnons.scale.real_ball() * state.energy
            if not self.is_ring:
                return replace(state, energy=energy)
            number = magnons.own_wave_number(cast(int, state.labels[0]))
            more = self.momentum(values, magnons, number)

            def solve() -> Level:
                level = state.solve()
                return replace(level, details=level.details | more)

            labels = [more["wave_number"], *state.labels[1:]]
            return replace(state, energy=energy, labels=labels, solve=solve)

        if self.is_ring:
            return list(map(in_own_terms, ring_states(magnons, digits)))
        return list(map(in_own_terms, OpenChain(magnons, digits, first_bits).diagonalize()))

    def root_period(self, values: Values) -> acb | None:
        """Roots that differ by this are the same: iπ, π, or None if the anisotropy is ±1."""
        magnons = self.magnons(values, as_holes=False)
        return None if magnons is None else rapidities(magnons.anisotropy).period

    @property
    def has_unsigned_roots(self) -> bool:
        return not self.is_ring

    def explain_rejection(self, values: Values, roots: list[acb], tol: arb) -> str | None:
        """Why a set that matches no eigenstate of an untwisted ring fails, if that is proved."""
        magnons = self.magnons(values, as_holes=False)
        if magnons is None or not self.is_ring or not magnons.is_untwisted:
            return None
        if abs(regime(magnons.anisotropy)) != 1 and len(roots) != self.root_count(values):
            return None  # Roots at infinity would twist the equations of the others.
        return ring_rejection(self.sites, rapidities(magnons.anisotropy), roots, tol)

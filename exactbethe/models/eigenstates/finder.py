"""Finds the state of a certified level. A model subclasses `Finder` to use its labels and roots."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import InputError, NeedsPrecision, Undecided
from exactbethe.models.base import Model, Values
from exactbethe.models.chains.listing import JointState, are_equal, multiplets
from exactbethe.models.chains.ties import Ties
from exactbethe.models.level import Level
from exactbethe.solvers.joint_vectors import Column, JointBasis, span_of

if TYPE_CHECKING:
    from exactbethe.models.eigenstates.in_doubles import InDoubles

# Above the first size doubles are tried first. Above the second, a level that they do not prove
# simple is left undetermined.
_FIRST_IN_DOUBLES, _LARGEST_IN_BALLS = 150, 1000
_SEARCH_BITS, _SEARCH_EFFORT = 4096, 4096 * 24**2


@dataclass(frozen=True)
class Found:
    """`span` holds nearly orthonormal vectors, whose span holds the state. It may be empty.

    The state is fixed if there is one. `is_diagonalized` is false if that is Bethe's own vector.
    Otherwise `level` has the roots to compare it with, at the working precision.
    """

    span: list[Vector]
    level: Level
    is_diagonalized: bool = True
    others: Sequence[int] = ()
    """The places of the states that it could not be told from, where they are known."""
    is_one_level: bool = True
    """False unless their energies are proved equal."""
    are_labelled: bool = False
    """Whether the vectors are close to joint eigenvectors of the charges, and so not arbitrary."""


@dataclass(frozen=True)
class BetheVectors:
    """Unnormalized vectors that a state's roots can stand for.

    If `is_regular`, there is one, and a theorem says that it is a multiple of the state.
    """

    vectors: Iterable[Vector] = ()
    is_regular: bool = False


@dataclass
class Finder:
    """One model at constant `values`. `index` is None if every level is wanted."""

    model: Model
    values: Values
    index: int | None
    digits: int
    _made: dict[str, tuple[int, Any]] = field(default_factory=dict)

    guard_bits = 96
    """The first attempt has so many bits beyond the digits."""

    def __post_init__(self) -> None:
        """A subclass sets its `guard_bits` here."""

    def require_reach(self, amplitudes: bool, names: Collection[str]) -> None:
        """Refuse, before any work, a state whose vector is needed and out of reach."""
        if self.model.dimension > limits.INERTIA_DIMENSION:
            raise InputError(
                f"this {self.model.kind} model has {self.model.dimension:,} basis states, and an "
                f"eigenvector can be proved up to {limits.INERTIA_DIMENSION:,}; make it smaller, "
                "or leave out --amplitudes and --observe"
            )

    def by_derivative(self, level: Level, names: Collection[str]) -> dict[str, arb]:
        """Those of the observables that the Bethe equations give with no basis."""
        return {}

    def bethe_vectors(self, found: Found) -> BetheVectors:
        """What the roots of a state from `find` build."""
        return BetheVectors()

    @property
    def search_bits(self) -> int:
        """Balls never prove two levels equal or an amplitude 0. This bounds the extra effort."""
        return min(_SEARCH_BITS, _SEARCH_EFFORT // self.model.dimension**2)

    def find(self, level: Level, is_patient: bool) -> Found:
        """The state that has the level's labels, at the working precision.

        If `is_patient`, a level that may yet split asks for more bits.
        """
        return self._from_matrix(level, is_patient)

    def whole_level(self, level: Level, is_patient: bool) -> Found:
        """The same for every state of the level's energy."""
        return self.find(level, is_patient)

    def level_within(self, level: Level, is_patient: bool, tolerance: arb) -> Found:
        """The states that `check` compares as one level, at this tolerance."""
        return self.whole_level(level, is_patient)

    @property
    def has_charges(self) -> bool:
        """Whether `joint_states` diagonalizes the commuting charges too."""
        return False

    def joint_states(self) -> list[JointState]:
        """Every state, with its column. On a ring the first label is the wave number."""
        basis = JointBasis.of([self.model.hamiltonian(self.values).dense])
        return [
            JointState(row[0].real, (), _no_roots, column=Column(basis, place))
            for place, row in enumerate(basis.rows)
        ]

    def _multiplets(self) -> list[tuple[int, arb, list[JointState]]]:
        return list(self.once("levels", lambda: list(multiplets(self.joint_states()))))

    def _from_doubles(self, level: Level) -> Found | None:
        """None where balls are to decide."""
        size = self.model.dimension
        if size > _FIRST_IN_DOUBLES and (vector := self._in_doubles.eigenvector(level)):
            return Found([vector], level)
        return Found([], level) if size > _LARGEST_IN_BALLS and not self.has_charges else None

    def _from_matrix(self, level: Level, is_patient: bool) -> Found:
        if found := self._from_doubles(level):
            return found
        groups = self._multiplets()
        first, members = multiplet_of(level, groups)
        _, hull, lowest = next(group for group in groups if group[0] == first)
        is_one_level = len(lowest) == len(members) and are_equal(
            members, hull, len(groups), self._ties
        )
        if is_patient and not is_one_level:
            raise NeedsPrecision("two close levels could not be told apart")
        others = [k for k in range(first, first + len(members)) if k != level.index]
        span = span_of(columns_of(members))
        return Found(span, level, True, others, is_one_level, self.has_charges)

    def once(self, name: str, make: Any) -> Any:
        """What `make()` gives, kept until the precision changes."""
        if self._made.get(name, (0,))[0] != working_bits():
            self._made[name] = working_bits(), make()
        return self._made[name][1]

    @cached_property
    def _in_doubles(self) -> "InDoubles":
        from exactbethe.models.eigenstates.in_doubles import InDoubles

        return InDoubles(self.model, self.values, self.index is None)

    @cached_property
    def _ties(self) -> Ties:
        return Ties(self.model, self.values)


def _no_roots() -> Level:
    raise RuntimeError("plain diagonalization has no roots")


def columns_of(states: Iterable[JointState]) -> list[Column]:
    return [state.column for state in states if state.column]


def multiplet_of(
    level: Level, groups: Sequence[tuple[int, arb, list[JointState]]]
) -> tuple[int, list[JointState]]:
    """The first place, and the members, of the multiplets that may hold this level.

    A proved rank chooses one. Otherwise they are all that meet its energy.
    """
    if level.index is not None and "rests_on" not in level.details:
        groups = [group for group in groups if group[0] <= level.index][-1:]
    met = [group for group in groups if group[1].overlaps(level.energy)]
    if not met:
        raise Undecided("diagonalization finds no level at the energy of this state")
    return met[0][0], [state for _, _, members in met for state in members]

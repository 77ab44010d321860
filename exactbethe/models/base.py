"""What every model provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Self

from flint import acb, arb

from exactbethe import limits
from exactbethe.adapters import Context, door
from exactbethe.arithmetic.balls import Vector, norm
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.pieces import at_instant
from exactbethe.arithmetic.precision import working
from exactbethe.arithmetic.regularity import require_regular
from exactbethe.arithmetic.schedule import Schedule
from exactbethe.errors import InputError, naming, quoted, unknown
from exactbethe.models.diagonalization import dense_eigenvector, dense_levels
from exactbethe.models.level import Level
from exactbethe.models.levels_in_doubles import levels_in_doubles
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.models.creation import Creation
    from exactbethe.models.eigenstates.finder import Finder
    from exactbethe.models.slips import Slips
    from exactbethe.solvers.doubles.matrix import RoundedMatrix

# Each parameter's expression: constants at one time, or drives on one analytic piece.
Values = Mapping[str, Expression]

# Past this many basis states, an eigenvector is refined from one in doubles where that can be.
_EIGENVECTOR_IN_BALLS = 256


class Model(ABC):
    """A Hermitian H(t) = Σ coefficient(t) · operator, in an orthonormal basis.

    A model holds exact inputs only, so it pickles. Balls are made at the working precision.
    """

    kind: ClassVar[str]
    keys: ClassVar[tuple[str, ...]]
    """The constructor's arguments, which are the keys of [model] in a problem file."""
    methods: ClassVar[tuple[str, ...]] = ("exact",)
    """The methods of `evolve`, the default first."""
    observables: ClassVar[tuple[str, ...]] = ("energy",)
    formulas: ClassVar[tuple[str, ...]] = ()
    """The Hamiltonian, as lines of LaTeX for reports."""

    def __init__(self, dimension: int, parameters: Mapping[str, object]) -> None:
        self.dimension = dimension
        self.notes: list[str] = []
        self.parameters: dict[str, Schedule] = {}
        for name, value in parameters.items():
            with naming(name):
                self.parameters[name] = Schedule.of(door.drive_of(value, Context(notes=self.notes)))

    @abstractmethod
    def operators(self) -> list[SparseMatrix]:
        """Constant Hermitian matrices."""

    @abstractmethod
    def coefficients(self, values: Values) -> list[Expression]:
        """The real coefficient of each operator."""

    @abstractmethod
    def settings(self) -> dict[str, Any]:
        """The constructor's arguments, as JSON: sizes as ints, and values as exact text."""

    def observe(self, state: Sequence[acb]) -> dict[str, arb]:
        """The observables of a unit state, other than the energy."""
        return {}

    def observable_names(self) -> list[str]:
        """What `observing` takes, as a message lists it."""
        return list(self.observables)

    def has_observable(self, name: str) -> bool:
        return name in self.observables

    def observing(self, names: Sequence[str]) -> Self:
        """The same model, whose `observe` gives these too. InputError lists the valid names."""
        for name in (name for name in names if not self.has_observable(name)):
            raise InputError(
                f"this {self.kind} model has no observable {quoted(name)}; {self.observable_hint()}"
            )
        return self

    def observable_hint(self) -> str:
        return f"use {', '.join(self.observable_names())}"

    def observable_matrices(self) -> dict[str, tuple[SparseMatrix, bool]]:
        """The matrix A of each observable that is ⟨ψ|A|ψ⟩, and whether its real part is meant."""
        return {}

    def basis_labels(self) -> list[list[int]]:
        """The occupations of each basis state, as `fock_index` takes them."""
        return [[place] for place in range(self.dimension)]

    def finder(self, values: Values, index: int | None, digits: int) -> "Finder":
        """What finds the states of `levels`, for their amplitudes and observables."""
        from exactbethe.models.eigenstates.finder import Finder

        return Finder(self, values, index, digits)

    def measuring(self, operators: Mapping[str, object]) -> "tuple[Model, list[str]] | None":
        """The same model with these observables too, and their names there.

        None if a user's operator may well be in another basis than the model's.
        """
        return None

    def rounded_operators(self) -> "list[RoundedMatrix]":
        """The same matrices as `operators`, in the same basis, as SciPy matrices of doubles.

        A model that can be large builds them directly, with no loop over entries.
        """
        from exactbethe.solvers.doubles.matrix import RoundedMatrix

        self.require_basis()
        with working(128):
            return [RoundedMatrix.of_balls(operator) for operator in self.operators()]

    def rounded_observables(self) -> "dict[str, RoundedMatrix] | None":
        """A matrix A for each value of `observe`, in the same order. See `from_expectations`.

        With None, the proofs in doubles call `observe` on balls, which is slow for a large model.
        """
        return {} if type(self).observe is Model.observe else None

    def from_expectations(self, expectations: dict[str, Any]) -> dict[str, Any]:
        """Some values of `observe` from their ⟨ψ|A|ψ⟩, a complex ball unless A is Hermitian."""
        return expectations

    def rounded_hamiltonian(self, values: Values) -> "RoundedMatrix":
        """H for constant values, in doubles. Its table is exactly Hermitian."""
        from exactbethe.solvers.doubles.matrix import RoundedMatrix

        with working(128):
            weights = [coefficient.real_ball() for coefficient in self.coefficients(values)]
            terms = list(zip(weights, self.rounded_operators(), strict=True))
            return RoundedMatrix.combination(terms).hermitian_part()

    def fock_index(self, occupations: Sequence[int]) -> int:
        """The place in the basis of the Fock state with these occupations."""
        raise InputError(f"a {self.kind} model has no Fock states; give `amplitudes`")

    def bethe_vector(self, values: Values, roots: Sequence[Expression]) -> Vector:
        """A positive multiple of ∏B(λ)|vac⟩."""
        raise InputError(f"a {self.kind} model cannot start from roots; give `amplitudes`")

    def levels(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        """Every eigenstate by rising energy, or the one at `index`, ready to publish.

        It chooses its own precision, and raises Undecided or Refuted after what it has proved.
        """
        return self._diagonalized(values, index, digits)

    def energies(self, values: Values, digits: int) -> list[arb]:
        """Every energy, rising, without the work of finding roots."""
        return [level.energy for level in self._diagonalized(values, None, digits)]

    def _diagonalized(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        self.require_sparse_basis()
        build = partial(self.rounded_hamiltonian, values)
        if levels := levels_in_doubles(build, self.dimension, index, digits):
            return iter(levels)
        return dense_levels(lambda: self.hamiltonian(values), index, digits)

    def numbered_level(self, values: Values, numbers: Sequence[Fraction], digits: int) -> Level:
        """The eigenstate whose real Bethe roots have these quantum numbers. It has no rank."""
        raise InputError(f"a {self.kind} model has no Bethe quantum numbers; use --state")

    def creation(self, values: Values) -> "Creation | None":
        """B on one analytic piece, for the general equations; None where there is none."""
        return None

    @staticmethod
    def study_family() -> type | None:
        """The LadderFamily or ChainFamily that the studies take; None if they take none."""
        return None

    def slips(self) -> "Slips":
        """The slips that people make with this model, which `check` tries as causes."""
        from exactbethe.models.slips import Slips

        return Slips(self)

    def explain_rejection(self, values: Values, roots: list[acb], tol: arb) -> str | None:
        """Why a root set that matches no eigenstate fails, where that can be proved."""
        return None

    def root_counts(self, values: Values) -> range:
        """How many finite roots an eigenstate may have. It guides how `check` reads a table."""
        return range(1)

    def root_period(self, values: Values) -> acb | None:
        """The period, if roots are defined only up to one."""
        return None

    @property
    def has_unsigned_roots(self) -> bool:
        """Whether a root and its negative are the same."""
        return False

    def eigenvector(self, values: Values, index: int) -> Vector:
        """The unit eigenvector, with its first provably nonzero amplitude positive."""
        build = partial(self.hamiltonian, values)
        if self.dimension <= _EIGENVECTOR_IN_BALLS:
            return dense_eigenvector(build, index)
        from exactbethe.models.eigenstates.in_doubles import InDoubles

        doubles = InDoubles(self, values, is_whole=False)

        def refined() -> Vector | None:
            if (vector := doubles.eigenvector(Level(index, arb("nan"), ""))) is None:
                return None
            length = norm(vector)
            return [value / length for value in vector]

        return dense_eigenvector(build, index, refined)

    def has_own_eigenvectors(self, values: Values) -> bool:
        """Whether `eigenvector` uses the model's structure, and so stays quick at any gap."""
        return False

    def require_basis(self) -> None:
        """Refuse a model too large for anything that needs its basis."""
        if self.dimension > limits.DIMENSION:
            raise InputError(
                f"this {self.kind} model has more than {limits.DIMENSION:,} basis states, "
                "the limit of the exact route; make it smaller"
            )

    def require_sparse_basis(self) -> None:
        """Refuse a model too large even for the proofs in doubles."""
        if type(self).rounded_operators is Model.rounded_operators:
            self.require_basis()
        if self.dimension > limits.SPARSE_DIMENSION:
            size = f"{self.dimension:,}" if self.dimension < 10**15 else "over 10^15"
            raise InputError(
                f"this {self.kind} model has {size} basis states, and the limit is "
                f"{limits.SPARSE_DIMENSION:,}; make it smaller"
            )

    def hamiltonian(self, values: Values) -> SparseMatrix:
        """H for constant values."""
        weights = [coefficient.real_ball() for coefficient in self.coefficients(values)]
        return SparseMatrix.combination(self.dimension, zip(weights, self.operators(), strict=True))

    def pieces_at(self, time: Expression) -> dict[str, Expression]:
        """Each parameter's expression in force at a time. It may still jump or kink."""
        pieces = {}
        for name, schedule in self.parameters.items():
            with naming(name):
                pieces[name] = schedule.piece_at(time)
        return pieces

    def values_at(self, time: Expression) -> dict[str, Expression]:
        """Each parameter's constant value at a time."""
        pieces = at_instant(self.pieces_at(time), time)
        require_regular_values(pieces, time, time)
        return {name: piece.at(time) for name, piece in pieces.items()}

    @property
    def is_constant(self) -> bool:
        return all(schedule.is_constant for schedule in self.parameters.values())

    def parameter_settings(self) -> dict[str, Any]:
        return {name: schedule.setting() for name, schedule in self.parameters.items()}

    def replace(self, **changes: object) -> Self:
        """The same model with some arguments changed."""
        for key in changes.keys() - set(self.keys):
            raise unknown("key", key, self.keys)
        build: Callable[..., Self] = type(self)
        return build(**(self.settings() | changes))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self.settings().items())
        return f"{type(self).__name__}({arguments})"


def require_regular_values(values: Values, start: Expression, stop: Expression) -> None:
    for name, drive in values.items():
        with naming(name):
            require_regular(drive, start, stop)

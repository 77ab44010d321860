"""What the XXZ, t-V and Hubbard chains share: their boundary, and the choice of a proof."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

from exactbethe import limits
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import InputError, Stopped, Undecided, quoted, unknown
from exactbethe.models.base import Values
from exactbethe.models.chains.observables import SiteModel
from exactbethe.models.level import Level
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.matrix import RoundedMatrix

_BOUNDARIES = {"periodic": "periodic", "open": "open", "pbc": "periodic", "obc": "open"}
# Up to the first size, diagonalization is as quick as the Bethe equations. Up to the second, it is
# the quickest proof of a rank that they leave open.
_ALWAYS_DIAGONALIZED, _QUICKLY_DIAGONALIZED = 70, 1000
_COUNTED = (
    " A count of inertia in doubles proves that no other level lies beyond it, which is its rank."
)


@contextmanager
def _if_decided() -> Iterator[None]:
    """Pass over a proof that fails, but not over the end of the time allowed."""
    try:
        yield
    except Stopped:
        raise
    except Undecided:
        return


class Lattice(SiteModel):
    """A chain of `sites`. A parameter that has its default value is left out of `parameters`."""

    boundary = "periodic"
    defaults: ClassVar[Mapping[str, int]] = {}

    def __init__(self, dimension: int, boundary: object, parameters: Mapping[str, object]) -> None:
        if not isinstance(boundary, str):
            raise InputError(f'boundary is "periodic" or "open", not {quoted(boundary)}')
        if boundary.strip().lower() not in _BOUNDARIES:
            raise unknown("boundary", boundary, ("periodic", "open"))
        self.boundary = _BOUNDARIES[boundary.strip().lower()]
        super().__init__(dimension, parameters)
        for name, default in self.defaults.items():
            schedule = self.parameters[name]
            if schedule.is_constant and schedule.piece_at(Expression.exact(0)).rational == default:
                del self.parameters[name]

    @property
    def is_ring(self) -> bool:
        return self.boundary == "periodic"

    @property
    def bonds(self) -> int:
        return self.sites if self.is_ring else self.sites - 1

    def value(self, values: Values, name: str) -> Expression:
        """A parameter, which may have been left out for its default."""
        return values[name] if name in values else Expression.exact(self.defaults[name])

    def parameter_settings(self) -> dict[str, Any]:
        return super().parameter_settings() | ({} if self.is_ring else {"boundary": self.boundary})

    @abstractmethod
    def sparse_operators(self) -> list[Any]:
        """The operators as SciPy matrices, whose entries are exact."""

    @abstractmethod
    def edge_level(self, values: Values, index: int, digits: int) -> Level | None:
        """Level `index` from the Bethe equations alone; None unless it is the lowest or highest.

        Undecided says why they do not reach it. An unproved rank is marked by `rests_on`.
        """

    def can_diagonalize(self, values: Values) -> bool:
        """Whether `diagonalized` takes this sector."""
        return self.dimension <= limits.DIMENSION

    def is_worth_diagonalizing(self, values: Values, digits: int) -> bool:
        """Whether the matrix quickly gives a level whose rank the Bethe equations leave open."""
        return self.dimension <= _QUICKLY_DIAGONALIZED and self.can_diagonalize(values)

    def diagonalized(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        return super().levels(values, index, digits)

    def known_multiplicity(self, level: Level) -> int:
        """How many independent eigenstates are proved to have the energy of an `edge_level`."""
        return 0

    def operators(self) -> list[SparseMatrix]:
        from exactbethe.models.chains.occupancy import as_balls

        self.require_basis()
        return list(map(as_balls, self.sparse_operators()))

    def rounded_operators(self) -> "list[RoundedMatrix]":
        from exactbethe.solvers.doubles.matrix import RoundedMatrix

        self.require_sparse_basis()
        return list(map(RoundedMatrix.exact, self.sparse_operators()))

    def levels(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        if index is None or self.dimension <= _ALWAYS_DIAGONALIZED:
            return self._from_matrix(values, index, digits)
        try:
            level = self.edge_level(values, index, digits)
        except Stopped:
            raise
        except Undecided as error:
            try:
                return self._from_matrix(values, index, digits)
            except InputError:
                raise Undecided(f"{error}; {self._remedy()}") from None
        if level is None:
            return self._from_matrix(values, index, digits)
        if "rests_on" not in level.details:
            return iter([level])
        return self._with_rank(values, level, digits)

    def _with_rank(self, values: Values, level: Level, digits: int) -> Iterator[Level]:
        """Prove from the matrix what the Bethe equations left open, if it is small enough."""
        if self.is_worth_diagonalizing(values, digits):
            with _if_decided():
                found = list(self._from_matrix(values, level.index, digits))
                if "rests_on" not in found[0].details:
                    return iter(found)
        with _if_decided():
            if self._is_counted(values, level):
                details = {k: v for k, v in level.details.items() if k not in ("rests_on", "note")}
                return iter([replace(level, proof=level.proof + _COUNTED, details=details)])
        return iter([level])

    def _is_counted(self, values: Values, level: Level) -> bool:
        """If m states are known to have an energy below level m, they are the m lowest."""
        multiplicity = self.known_multiplicity(level)
        if not multiplicity or self.dimension > limits.INERTIA_DIMENSION:
            return False
        from exactbethe.solvers.doubles.lowest import enclose_low_level
        from exactbethe.solvers.doubles.matrix import RoundedMatrix

        matrix, sign = self.rounded_hamiltonian(values), 1 if level.index < 2 else -1
        with working(128):
            signed = RoundedMatrix(matrix.table * sign, matrix.error)
            beyond = enclose_low_level(signed, 6, multiplicity)
            return beyond.rank_by is not None and sign * level.energy < beyond.energy

    def _from_matrix(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        if self.can_diagonalize(values):
            return self.diagonalized(values, index, digits)
        if index is None or self.dimension > limits.SPARSE_DIMENSION:
            raise InputError(
                f"this {self.kind} sector is too large to diagonalize; {self.limit_text(values)}. "
                "Make it smaller, or ask for `--state 0`"
            )
        return super().levels(values, index, digits)

    def limit_text(self, values: Values) -> str:
        return f"the limit is {limits.DIMENSION:,} basis states"

    def _remedy(self) -> str:
        if self.dimension > limits.SPARSE_DIMENSION:
            return f"and the matrix has more than {limits.SPARSE_DIMENSION:,} rows"
        return "the matrix itself gives the level with --digits 10"

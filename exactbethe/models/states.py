"""Initial states."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import acb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, is_nonzero, norm
from exactbethe.arithmetic.expression import Expression, constant
from exactbethe.errors import InputError, NeedsPrecision, Undecided, naming, quoted
from exactbethe.models.arrays import as_list, in_order
from exactbethe.models.attachments import names_a_file
from exactbethe.models.base import Model
from exactbethe.models.levels_in_doubles import eigenvector_in_doubles

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.vector import RoundedVector

# Up to this many basis states, balls look for a gap that doubles cannot see.
_SEARCHED_IN_BALLS = 600
# Up to this many nonzero entries, balls are cheap enough to settle an eigenvector's phase.
_ENTRIES_IN_BALLS = 400_000
_ALWAYS_LISTED = 64


class InitialState(ABC):
    @abstractmethod
    def vector(self, model: Model, start: Expression) -> Vector:
        """The unit state at the working precision, or NeedsPrecision."""

    @abstractmethod
    def settings(self) -> dict[str, Any]:
        """The [initial] table, as JSON."""

    def rounded(
        self, model: Model, start: Expression, aim: float
    ) -> "tuple[RoundedVector, list[str]]":
        """The same state in doubles, with an error near `aim` if that can be, and its notes."""
        from exactbethe.solvers.doubles.vector import RoundedVector

        model.require_basis()
        vector = self.vector(model, start)
        return RoundedVector.of_balls(vector), self.notes_on(vector)

    def notes_on(self, vector: Vector) -> list[str]:
        """What a reader must know of how the vector was chosen."""
        return []

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.settings().values()))})"


def level_index(name: str, index: object, dimension: int) -> int:
    """A level counted from the lowest; a negative index counts from the highest."""
    return limits.whole_number(name, index, -dimension, dimension - 1) % dimension


class Eigenstate(InitialState):
    """An eigenstate of H at the start. Its first provably nonzero amplitude is positive.

    A calculation is undecided if the level cannot be separated from its neighbour.

    Args:
        index: The level: 0 is the lowest and −1 the highest.
        model: Parameters that differ before the start, as in `{"delta": 0.697}`: a quench.
        **overrides: The same as keywords, as in `delta=0.697`.

    Example:
        >>> import exactbethe as eb
        >>> after = eb.Dimer(N=2, c=0.531, delta=1.697)
        >>> quench = eb.evolve(after, eb.Eigenstate(0, delta=0.697), times=[1], method="exact")
        >>> quench.observables["n_a"][0].str(10, radius=False)
        '1.871172060'
    """

    def __init__(
        self, index: int = 0, model: Mapping[str, object] | None = None, **overrides: object
    ) -> None:
        if model is not None and not isinstance(model, Mapping):
            raise InputError(f"model must be a table such as {{ delta = 1 }}, not {quoted(model)}")
        self.index = limits.whole_number(
            "eigenstate", index, -limits.SPARSE_DIMENSION, limits.SPARSE_DIMENSION
        )
        self.overrides: dict[str, Any] = _snapshot({**(model or {}), **overrides})

    def source(self, model: Model) -> Model:
        """The model of which this is an eigenstate."""
        if not self.overrides:
            return model
        with naming("initial.model"):
            source = model.replace(**self.overrides)
            if _sector(source) != _sector(model):
                raise InputError(
                    "a quench changes parameters, and cannot change the size or the basis"
                )
        return source

    def vector(self, model: Model, start: Expression) -> Vector:
        index = level_index("eigenstate", self.index, model.dimension)
        source = self.source(model)
        return source.eigenvector(source.values_at(start), index)

    def rounded(
        self, model: Model, start: Expression, aim: float
    ) -> "tuple[RoundedVector, list[str]]":
        index, source = level_index("eigenstate", self.index, model.dimension), self.source(model)
        values = source.values_at(start)
        has_balls = model.dimension <= limits.DIMENSION
        has_own = has_balls and source.has_own_eigenvectors(values)
        try:
            matrix = source.rounded_hamiltonian(values)
            vector = eigenvector_in_doubles(matrix, index)
            pivot = vector.pivot()
            vector = vector.with_positive(pivot, matrix.is_real)
        except NeedsPrecision as shortfall:
            if not has_own and model.dimension > _SEARCHED_IN_BALLS:
                raise Undecided(_not_isolated(self.index, shortfall, has_balls)) from None
        else:
            # An earlier amplitude may be too small for doubles, and yet be the positive one.
            is_settled = pivot == 0 and vector.error < aim
            if is_settled or not (has_own or (has_balls and matrix.table.nnz <= _ENTRIES_IN_BALLS)):
                return vector, _pivot_notes(pivot) if pivot else []
        return super().rounded(model, start, aim)

    def notes_on(self, vector: Vector) -> list[str]:
        pivot = next((k for k, value in enumerate(vector) if is_nonzero(value)), 0)
        return [] if all(value.is_zero() for value in vector[:pivot]) else _pivot_notes(pivot)

    def settings(self) -> dict[str, Any]:
        overrides = {"model": _as_text(self.overrides)} if self.overrides else {}
        return {"eigenstate": self.index, **overrides}


def _snapshot(value: Any) -> Any:
    """A copy that later changes to the user's lists and arrays do not reach."""
    if isinstance(value, Mapping):
        return {key: _snapshot(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(_snapshot, value))
    return value.copy() if hasattr(value, "shape") and hasattr(value, "copy") else value


def _not_isolated(index: int, shortfall: NeedsPrecision, has_balls: bool) -> str:
    search = ", or ask for 14 digits or more to look for a smaller gap, which can take hours"
    return (
        f"initial eigenstate {index} may be degenerate: in doubles, {shortfall}; "
        f"give the state by its amplitudes{search * has_balls}"
    )


def _pivot_notes(pivot: int) -> list[str]:
    return [
        f"Amplitude {pivot} of the initial eigenstate is taken real and positive: "
        "those before it could not be told from 0."
    ]


def _sector(model: Model) -> object:
    """What fixes the meaning of a model's amplitudes."""
    sizes = {key: value for key, value in model.settings().items() if isinstance(value, int)}
    return model.dimension, sizes, getattr(model, "basis", None)


def _as_text(value: object) -> Any:
    """Nested settings, with every number but an int as exact text."""
    is_large = min(getattr(value, "shape", ())[1:], default=0) > _ALWAYS_LISTED
    if is_large or names_a_file(value):
        from exactbethe.models.matrix import Matrix

        return Matrix(value).settings()["terms"][0]["matrix"]
    if isinstance(value, Mapping):
        return {str(key): _as_text(item) for key, item in value.items()}
    if isinstance(value, str | int):
        return value
    if isinstance(value, Iterable) or hasattr(value, "full"):
        return [_as_text(item) for item in as_list(value, flatten=False)]
    return Expression.of(value).text


class Fock(InitialState):
    """A basis state.

    Args:
        *occupations: Numbers, or one list of them. The dimer takes n_a and n_b, a cavity its
            excited atoms and photons, and a matrix the row, from 0. A chain takes each site's
            occupation, where 1 is a down spin or a particle. Hubbard's has the up spins first.

    Example:
        >>> import exactbethe as eb
        >>> run = eb.evolve(eb.XXZ(sites=4, M=2), eb.Fock(1, 0, 1, 0), times=[0], observe="sz_0")
        >>> run.observables["sz_0"][0].contains(-0.5)
        True
    """

    def __init__(self, *occupations: Any) -> None:
        listed = len(occupations) == 1 and isinstance(occupations[0], Iterable)
        listed = listed and not isinstance(occupations[0], str)
        with naming("fock"):
            counts = as_list(in_order(occupations[0]) if listed else occupations)
        self.occupations = [
            limits.whole_number("each number of fock", count, 0, limits.SPARSE_DIMENSION)
            for count in counts
        ]

    def vector(self, model: Model, start: Expression) -> Vector:
        with naming("fock"):
            place = model.fock_index(self.occupations)
        return [acb(int(k == place)) for k in range(model.dimension)]

    def rounded(
        self, model: Model, start: Expression, aim: float
    ) -> "tuple[RoundedVector, list[str]]":
        import numpy as np

        from exactbethe.solvers.doubles.vector import RoundedVector

        with naming("fock"):
            place = model.fock_index(self.occupations)
        return RoundedVector(np.eye(1, model.dimension, place)[0], 0.0), []

    def settings(self) -> dict[str, Any]:
        return {"fock": self.occupations}


def _constants(name: str, values: object) -> list[Expression]:
    with naming(name):
        return [constant(value) for value in as_list(values)]


def _normalised(vector: Vector) -> Vector:
    if all(value.is_zero() for value in vector):
        raise InputError("this is the zero vector, which is no state")
    length = norm(vector)
    if not is_nonzero(length):
        raise NeedsPrecision("the initial state could not be told from the zero vector")
    return [value / length for value in vector]


class Amplitudes(InitialState):
    """A state by its amplitudes. They are divided by their norm, and keep their phase.

    Args:
        amplitudes: One for each basis state: a list, an array, a QuTiP ket, or the name of a .npy
            file.

    Example:
        >>> import exactbethe as eb
        >>> run = eb.evolve(eb.Matrix([[0, 1], [1, 0]]), eb.Amplitudes([3, "4j"]), times=[0])
        >>> run.to_numpy()["amplitudes"][0].round(12).tolist()
        [(0.6+0j), 0.8j]
    """

    _array: Any = None

    def __init__(self, amplitudes: Any) -> None:
        with naming("amplitudes"):
            shape = getattr(in_order(amplitudes), "shape", None) or (0,)
        size = len(amplitudes) if isinstance(amplitudes, list | tuple) else shape[0]
        if size > _ALWAYS_LISTED or names_a_file(amplitudes):
            from exactbethe.models.state_arrays import state_array

            with naming("amplitudes"):
                self._array, amplitudes = state_array(amplitudes)
        if self._array is None:
            self.amplitudes = _constants("amplitudes", amplitudes)

    @cached_property
    def amplitudes(self) -> list[Expression]:
        from exactbethe.models.state_arrays import texts_of

        return _constants("amplitudes", texts_of(self._array))

    def _require_count(self, model: Model) -> None:
        count = len(self.amplitudes if self._array is None else self._array)
        if count != model.dimension:
            raise InputError(f"give {model.dimension}, one for each basis state, not {count}")

    def vector(self, model: Model, start: Expression) -> Vector:
        with naming("amplitudes"):
            self._require_count(model)
            return _normalised([acb(0) if a.is_zero else a.ball() for a in self.amplitudes])

    def rounded(
        self, model: Model, start: Expression, aim: float
    ) -> "tuple[RoundedVector, list[str]]":
        from exactbethe.models.state_arrays import unit_state
        from exactbethe.solvers.doubles.vector import RoundedVector

        if self._array is None or not abs(self._array).max() > 1e-50:
            return RoundedVector.of_balls(self.vector(model, start)), []
        with naming("amplitudes"):
            self._require_count(model)
        return unit_state(self._array), []

    def settings(self) -> dict[str, Any]:
        if self._array is None:
            return {"amplitudes": [value.text for value in self.amplitudes]}
        from exactbethe.models.state_arrays import state_setting

        return {"amplitudes": state_setting(self._array)}


class Roots(InitialState):
    """The Bethe vector `∏B(λ)|vac⟩`, with B at the start, divided by its norm.

    Args:
        roots: The λ, which may be complex, may repeat, and need not solve the Bethe equations.

    Example:
        >>> import exactbethe as eb
        >>> run = eb.evolve(eb.Dimer(N=2, c=0.531, delta=0.697), eb.Roots([1, "2j"]), times=[0])
        >>> any(root.contains(2j) for root in run.samples[0].roots)
        True
    """

    def __init__(self, roots: object) -> None:
        self.roots = _constants("roots", roots)

    def vector(self, model: Model, start: Expression) -> Vector:
        values = model.values_at(start)
        with naming("roots"):
            return _normalised(model.bethe_vector(values, self.roots))

    def settings(self) -> dict[str, Any]:
        return {"roots": [value.text for value in self.roots]}

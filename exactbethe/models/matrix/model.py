"""Any driven Hermitian matrix."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import largest
from exactbethe.arithmetic.expression import Expression, constant
from exactbethe.arithmetic.precision import working
from exactbethe.errors import InputError, naming, quoted, unknown
from exactbethe.models.arrays import as_list
from exactbethe.models.base import Model, Values
from exactbethe.solvers.sparse import SparseMatrix

Entries = dict[tuple[int, int], Expression]

_TERM_KEYS = ("coefficient", "matrix")
_ROUNDING_DIGITS = 12
_COMPARISON_BITS = 8192


def _coefficient_and_matrix(term: Any) -> tuple[object, object]:
    if isinstance(term, Mapping):
        keys = {str(key).strip().lower(): value for key, value in term.items()}
        if len(keys) < len(term):
            raise InputError("a key is given twice, in different letter case; remove one")
        for key in keys.keys() - set(_TERM_KEYS):
            raise unknown("key", key, _TERM_KEYS)
        if "matrix" not in keys:
            raise InputError("matrix is missing")
        return keys.get("coefficient", 1), keys["matrix"]
    if (
        isinstance(term, list | tuple)
        and len(term) == 2
        and _is_matrix(term[0]) != _is_matrix(term[1])
    ):
        return (term[1], term[0]) if _is_matrix(term[0]) else (term[0], term[1])
    return 1, term


def _is_row(value: Any) -> bool:
    return isinstance(value, list | tuple) or len(getattr(value, "shape", ())) > 0


def _is_matrix(value: Any) -> bool:
    if hasattr(value, "shape"):
        return len(value.shape) == 2
    if not isinstance(value, list | tuple) or not value:
        return False
    return all(map(_is_row, value)) and not _is_matrix(value[0]) and not any(map(_is_row, value[0]))


def _read_entries(matrix: Any) -> tuple[int, Entries]:
    size = max(getattr(matrix, "shape", None) or (0,))
    rows = as_list(matrix, flatten=False) if size <= limits.DIMENSION else []
    if not 1 <= len(rows) <= limits.DIMENSION:
        raise InputError(f"a matrix has from 1 to {limits.DIMENSION:,} rows")
    entries = {}
    for i, row in enumerate(rows):
        with naming(f"row {i + 1}"):
            cells = as_list(row)
            if len(cells) != len(rows):
                raise InputError(
                    f"it has {len(cells)} entries, but a square matrix needs {len(rows)}"
                )
            for j, cell in enumerate(cells):
                is_plain_zero = isinstance(cell, int | float | complex) and cell == 0
                if not (is_plain_zero or (value := constant(cell)).is_zero):
                    entries[i, j] = value
    return len(rows), entries


def _balls(entries: Entries) -> dict[tuple[int, int], acb]:
    return {place: value.ball() for place, value in entries.items()}


def _is_exactly_hermitian(entries: Entries) -> bool:
    """Refuses a matrix that is not Hermitian even to rounding."""
    with working(_COMPARISON_BITS if len(entries) < 10_000 else 256):
        balls = _balls(entries)
        allowed = largest(map(abs, balls.values())) / arb(10) ** _ROUNDING_DIGITS
        exact = True
        for (i, j), value in balls.items():
            skew = value - balls.get((j, i), acb(0)).conjugate()
            if not abs(skew) <= allowed:
                raise InputError(
                    f"it is not Hermitian: {quoted(entries[i, j].text)} in row {i + 1}, column "
                    f"{j + 1} must be the conjugate of the entry in row {j + 1}, column {i + 1}"
                )
            exact = exact and skew.contains(0)
    return exact


class Matrix(Model):
    """H(t) = Σ coefficient(t)·matrix, for Hermitian matrices and real coefficients.

    `terms` is one matrix, or a list of matrices and (coefficient, matrix) pairs in either order, so
    QuTiP's `[H0, [H1, "cos(t)"]]` works. A matrix is a nested list, a NumPy array, a SciPy sparse
    matrix or a QuTiP operator.
    """

    kind = "matrix"
    keys = ("terms",)
    formulas = (r"H = \sum_k f_k(t)\, (A_k + A_k^\dagger)/2",)

    def __init__(self, terms: object) -> None:
        with naming("terms"):
            listed = [terms] if _is_matrix(terms) or isinstance(terms, Mapping) else as_list(terms)
            if not listed:
                raise InputError("give at least one, with a coefficient and a matrix")
        self._entries: list[Entries] = []
        sizes: list[int] = []
        coefficients, rounded = {}, []
        for number, term in enumerate(listed, start=1):
            with naming(f"term {number}"):
                coefficients[f"coefficient of term {number}"], matrix = _coefficient_and_matrix(
                    term
                )
                with naming("matrix"):
                    size, entries = _read_entries(matrix)
                    if sizes and size != sizes[0]:
                        raise InputError(f"it has {size} rows, but the first term's has {sizes[0]}")
                    if not _is_exactly_hermitian(entries):
                        rounded.append(number)
            sizes.append(size)
            self._entries.append(entries)
        super().__init__(sizes[0], coefficients)
        self.notes += [
            f"The matrix of term {number} is Hermitian only to rounding; (A + A†)/2 replaces it."
            for number in rounded
        ]

    def settings(self) -> dict[str, Any]:
        indices = range(self.dimension)
        terms = []
        for coefficient, entries in zip(self.parameter_settings().values(), self._entries):
            rows = [
                [entries[i, j].text if (i, j) in entries else "0" for j in indices] for i in indices
            ]
            terms.append({"coefficient": coefficient, "matrix": rows})
        return {"terms": terms}

    def operators(self) -> list[SparseMatrix]:
        operators = []
        for entries in self._entries:
            balls, zero = _balls(entries), acb(0)
            places = sorted(balls.keys() | {(j, i) for i, j in balls})
            hermitian = {
                (i, j): (balls.get((i, j), zero) + balls.get((j, i), zero).conjugate()) / 2
                for i, j in places
            }
            operators.append(SparseMatrix(self.dimension, hermitian))
        return operators

    def coefficients(self, values: Values) -> list[Expression]:
        return [values[name] for name in self.parameters]

    def fock_index(self, occupations: Sequence[int]) -> int:
        if len(occupations) != 1 or occupations[0] >= self.dimension:
            raise InputError(f"give [k] for the basis state k, from 0 to {self.dimension - 1}")
        return occupations[0]

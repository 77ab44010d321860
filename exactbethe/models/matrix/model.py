"""Any driven Hermitian matrix."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, naming, unknown
from exactbethe.models.arrays import as_list
from exactbethe.models.attachments import names_a_file
from exactbethe.models.base import Model, Values
from exactbethe.models.matrix.stored import StoredMatrix, stored_matrix
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.matrix import RoundedMatrix

_TERM_KEYS = ("coefficient", "matrix")


def _coefficient_and_matrix(term: Any) -> tuple[object, object]:
    if isinstance(term, Mapping) and not names_a_file(term):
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
    if isinstance(value, StoredMatrix) or names_a_file(value):
        return True
    if hasattr(value, "shape"):
        return len(value.shape) == 2
    if not isinstance(value, list | tuple) or not value:
        return False
    return all(map(_is_row, value)) and not _is_matrix(value[0]) and not any(map(_is_row, value[0]))


class Matrix(Model):
    """H(t) = Σ coefficient(t)·matrix, for Hermitian matrices and real coefficients.

    `terms` is one matrix, or a list of matrices and (coefficient, matrix) pairs in either order, so
    QuTiP's `[H0, [H1, "cos(t)"]]` works. A matrix is a nested list, a NumPy array, a SciPy sparse
    matrix, a QuTiP operator, or the name of a .npy, .npz or .mtx file.
    """

    kind = "matrix"
    keys = ("terms",)
    formulas = (r"H = \sum_k f_k(t)\, (A_k + A_k^\dagger)/2",)

    def __init__(self, terms: object) -> None:
        with naming("terms"):
            listed = [terms] if _is_matrix(terms) or isinstance(terms, Mapping) else as_list(terms)
            if not listed:
                raise InputError("give at least one, with a coefficient and a matrix")
        self._matrices: list[StoredMatrix] = []
        notes: list[str] = []
        coefficients = {}
        for number, term in enumerate(listed, start=1):
            with naming(f"term {number}"):
                coefficients[f"coefficient of term {number}"], given = _coefficient_and_matrix(term)
                with naming("matrix"):
                    self._matrices.append(matrix := stored_matrix(given))
                    if matrix.size != (size := self._matrices[0].size):
                        raise InputError(
                            f"it has {matrix.size} rows, but the first term's has {size}"
                        )
                    change = matrix.require_hermitian()
            notes += matrix.notes
            if change is not None:
                notes.append(
                    f"The matrix of term {number} is Hermitian only to rounding; (A + A†)/2 "
                    f"replaces it, which moves its entries by up to about {change:.1e}."
                )
        super().__init__(size, coefficients)
        self.notes += notes

    def settings(self) -> dict[str, Any]:
        terms = zip(self.parameter_settings().values(), self._matrices)
        return {"terms": [{"coefficient": f, "matrix": matrix.setting()} for f, matrix in terms]}

    def operators(self) -> list[SparseMatrix]:
        return [matrix.hermitian_balls() for matrix in self._matrices]

    def rounded_operators(self) -> "list[RoundedMatrix]":
        return [matrix.rounded().hermitian_part() for matrix in self._matrices]

    def coefficients(self, values: Values) -> list[Expression]:
        return [values[name] for name in self.parameters]

    def fock_index(self, occupations: Sequence[int]) -> int:
        if len(occupations) != 1 or occupations[0] >= self.dimension:
            raise InputError(f"give [k] for the basis state k, from 0 to {self.dimension - 1}")
        return occupations[0]

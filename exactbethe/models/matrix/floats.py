"""A matrix of doubles, kept sparse. Each entry means its shortest decimal."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from exactbethe import limits
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError
from exactbethe.models.attachments import Attachment
from exactbethe.models.matrix.hermiticity import Mismatches
from exactbethe.models.matrix.stored import StoredMatrix, text_rows
from exactbethe.solvers.doubles.matrix import RoundedMatrix, canonical
from exactbethe.solvers.sparse import SparseMatrix


def shortest_text(value: complex) -> str:
    """The shortest decimal of a Python float or complex. No print option has a say in it."""
    real, imaginary = (repr(part).removesuffix(".0") for part in (value.real, value.imag))
    return f"{real}+{imaginary}j".replace("+-", "-") if value.imag else real


class FloatMatrix(StoredMatrix):
    """`table` is a canonical CSR array of finite doubles, real or complex, that nothing changes."""

    def __init__(self, table: Any) -> None:
        self.size, self.table = int(table.shape[0]), table

    def __getstate__(self) -> dict[str, Any]:
        return {"size": self.size, "table": self.table, "notes": self.notes}

    def entry(self, row: int, column: int) -> Expression:
        return Expression.of(shortest_text(self.table[row, column].item()))

    def entry_texts(self) -> Iterator[str]:
        return map(shortest_text, np.unique(self.table.data).tolist())

    def _places(self) -> Iterator[tuple[int, int]]:
        places = self.table.tocoo()
        return zip(places.row.tolist(), places.col.tolist())

    @cached_property
    def _distinct(self) -> tuple[list[Expression], list[int]]:
        values, which = np.unique(self.table.data, return_inverse=True)
        return [Expression.of(shortest_text(value)) for value in values.tolist()], which.tolist()

    def balls(self) -> SparseMatrix:
        values, which = self._distinct
        balls = [value.ball() for value in values]
        return SparseMatrix(self.size, dict(zip(self._places(), map(balls.__getitem__, which))))

    @cached_property
    def _rounded(self) -> RoundedMatrix:
        return RoundedMatrix.within(self.table, 1)  # A double is its shortest decimal, rounded.

    def rounded(self) -> RoundedMatrix:
        return self._rounded

    @cached_property
    def _attachment(self) -> Attachment:
        """The arrays are those of scipy.sparse.save_npz."""
        arrays = {part: getattr(self.table, part) for part in ("indices", "indptr", "data")}
        arrays |= {"format": np.array(b"csr"), "shape": np.array(self.table.shape)}
        return Attachment("matrix", arrays, self)

    def setting(self) -> Any:
        if self.size > limits.WRITTEN_ROWS:
            return self._attachment
        texts = map(shortest_text, self.table.data.tolist())
        return text_rows(self.size, zip(self._places(), texts))

    def key(self, adjoint: bool) -> Hashable:
        table = canonical(self.table.T.conj()) if adjoint else self.table
        return table.indptr.tobytes(), table.indices.tobytes(), (table.data + 0.0).tobytes()

    def mismatches(self) -> Mismatches | None:
        rounded = self.rounded()
        if rounded.is_hermitian:
            return None
        adjoint = self.table.T.conj().tocsr()
        skew = (self.table - adjoint).tocoo()
        larger = abs(self.table).maximum(abs(adjoint))
        with np.errstate(divide="ignore"):
            sizes = np.log2(larger[skew.row, skew.col])
            scales = np.log2(larger.max(axis=1).toarray().ravel())
            return Mismatches(skew.row, skew.col, np.log2(abs(skew.data)), sizes, scales)


def require_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"its shape is {' × '.join(map(str, shape)) or '()'}, which is not square")
    if not 1 <= shape[0] <= limits.SPARSE_DIMENSION:
        raise InputError(
            f"it has {shape[0]:,} rows, but a matrix has from 1 to {limits.SPARSE_DIMENSION:,}"
        )


def _checked_copy(matrix: Any) -> Any:
    """SciPy's routines trust the indices, and its constructors do not test their range."""
    try:
        matrix = matrix.copy()
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    except ValueError as error:
        raise InputError(f"its indices are not valid ({error}); they count from 0") from None
    return matrix


def float_matrix(matrix: Any) -> FloatMatrix | None:
    """A copy of an array, sparse or dense; None if doubles cannot hold its entries exactly."""
    if np.ma.is_masked(matrix):
        raise InputError("it has masked entries; fill them first")
    matrix = matrix if sparse.issparse(matrix) else np.asarray(matrix)
    wide = complex if matrix.dtype.kind == "c" else float
    if matrix.dtype.kind not in "iufc" or not np.can_cast(matrix.dtype, wide):
        return None
    require_shape(matrix.shape)
    if sparse.issparse(matrix):
        table = sparse.csr_array(_checked_copy(matrix))
        table.sum_duplicates()
    else:
        table = sparse.csr_array(matrix.astype(wide, copy=False))
    table = table.astype(wide, copy=False)
    if matrix.dtype.kind in "iu" and not (np.abs(table.data) < 2**53).all():
        return None
    if not np.isfinite(table.data).all():
        places = table.tocoo()
        first = int(np.argmin(np.isfinite(places.data)))
        raise InputError(
            f"row {places.row[first] + 1}: expected a finite number, not {places.data[first]}"
        )
    return FloatMatrix(canonical(table))

"""A sparse matrix of doubles that stands for an exact one, with a bound on the difference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, arb
from scipy import sparse

from exactbethe.solvers.doubles.rounding import (
    Array,
    Format,
    float_above,
    format_of,
    nearest,
    real_view,
    up,
)
from exactbethe.solvers.sparse import SparseMatrix


def modulus_norm(matrix: Any) -> float:
    """A bound on the 2-norm of the matrix of moduli, which is at most √(‖A‖₁·‖A‖∞)."""
    moduli = np.abs(matrix.data.astype(np.result_type(matrix.dtype, float), copy=False))
    table = sparse.csr_array((moduli, matrix.indices, matrix.indptr), shape=matrix.shape)
    ones = np.ones(matrix.shape[0])
    return up(math.sqrt((table @ ones).max()) * math.sqrt((ones @ table).max()))


def canonical(matrix: Any) -> Any:
    """CSR with sorted, single entries, real if it can be. It may share memory with `matrix`."""
    table = sparse.csr_array(matrix)
    if table.dtype.kind not in "fc":
        table = table.astype(float)
    if not table.has_canonical_format or not table.data.all():
        table = table.copy()
        table.sum_duplicates()
        table.eliminate_zeros()
    data = table.data
    if data.dtype.kind == "c" and not data.imag.any():
        data = data.real.copy()
    index = np.int32 if table.nnz < 2**31 else np.int64
    places = (part.astype(index, copy=False) for part in (table.indices, table.indptr))
    return sparse.csr_array((data, *places), shape=table.shape)


def are_equal(first: Any, second: Any) -> bool:
    """For two canonical matrices."""
    parts = ("indptr", "indices", "data")
    return all(np.array_equal(getattr(first, part), getattr(second, part)) for part in parts)


@dataclass(frozen=True, eq=False)
class RoundedMatrix:
    """The exact matrix is within `error` of `table`, a square CSR array, in the 2-norm.

    Build one with `exact`, `within` or `of_balls`. Nothing may change `table` afterwards.
    `is_real` says that the exact matrix is known to be real.
    """

    table: Any
    error: float
    is_real: bool = False

    @staticmethod
    def exact(matrix: Any) -> "RoundedMatrix":
        """Any SciPy matrix whose entries are the exact ones, such as ±1 and ½."""
        table = canonical(matrix)
        return RoundedMatrix(table, 0.0, table.dtype.kind == "f")

    @staticmethod
    def within(matrix: Any, roundings: int = 1) -> "RoundedMatrix":
        """A SciPy matrix whose every entry is the exact one after so many roundings."""
        table = canonical(matrix)
        form = format_of(table.dtype)
        error = up(form.gamma(roundings) * modulus_norm(table) + form.floor)
        return RoundedMatrix(table, error, table.dtype.kind == "f")

    @staticmethod
    def of_balls(matrix: SparseMatrix) -> "RoundedMatrix":
        """It stands for every matrix inside the balls."""
        places = np.array(list(matrix.entries), dtype=np.int64).reshape(-1, 2).T
        pairs = [nearest(acb(value)) for value in matrix.entries.values()]
        shape = (matrix.size, matrix.size)
        values = sparse.csr_array(([value for value, _ in pairs], tuple(places)), shape, complex)
        errors = sparse.csr_array(([error for _, error in pairs], tuple(places)), shape, float)
        is_real = all(value.imag.is_zero() for value in matrix.entries.values())
        return RoundedMatrix(canonical(values), modulus_norm(errors), is_real)

    @staticmethod
    def combination(terms: Sequence[tuple[arb, "RoundedMatrix"]]) -> "RoundedMatrix":
        """Σ weight·matrix, for one or more terms with real weights."""
        if len(terms) == 1 and terms[0][0] == 1:
            return terms[0][1]
        table, error = None, 0.0
        for weight, matrix in terms:
            form = matrix.format
            form.require_in_range(float_above(weight), matrix.norm)
            factor = matrix.table.data.real.dtype.type(float(weight))
            part = matrix.table * factor
            table = part if table is None else table + part
            slip = float_above(weight - float(factor)) + form.gamma(len(terms)) * abs(float(factor))
            error += float_above(weight) * matrix.error + slip * matrix.norm + form.floor
        return RoundedMatrix(
            canonical(table), up(error), all(matrix.is_real for _, matrix in terms)
        )

    def __neg__(self) -> "RoundedMatrix":
        return RoundedMatrix(-self.table, self.error, self.is_real)

    @property
    def size(self) -> int:
        return int(self.table.shape[0])

    @property
    def format(self) -> Format:
        return format_of(self.table.dtype)

    @property
    def is_complex(self) -> bool:
        return bool(self.table.dtype.kind == "c")

    @cached_property
    def norm(self) -> float:
        """A bound on the 2-norm of the moduli of `table`, and so on its own."""
        return modulus_norm(self.table)

    @cached_property
    def longest_row(self) -> int:
        return int(np.diff(self.table.indptr).max())

    @cached_property
    def approx_half_width(self) -> float:
        """About the norm of what is left when a multiple of 1 is taken away."""
        diagonal = self.table.diagonal().real
        return max(0.0, self.norm - abs(float(diagonal.min()) + float(diagonal.max())) / 2)

    @cached_property
    def is_hermitian(self) -> bool:
        """Is `table` exactly so?"""
        return are_equal(self.table, canonical(self.table.T.conj(copy=False)))

    @cached_property
    def product_error(self) -> float:
        """`apply(v)` is within product_error·‖v‖ + format.floor of the exact matrix times v."""
        self.format.require_in_range(self.norm)
        return up(self.format.dot_error(self.longest_row, self.is_complex) * self.norm + self.error)

    def apply(self, vectors: Array) -> Array:
        """`table` times a vector, or times each column of an array."""
        if self.is_complex or vectors.dtype.kind != "c":
            product: Array = self.table @ vectors
        else:  # SciPy would first make a complex copy of the matrix.
            product = self.table @ real_view(vectors.reshape(self.size, -1))
            product = product.view(np.result_type(product.dtype, np.complex64))
        return product.reshape(vectors.shape)

    def hermitian_part(self, turned: bool = False) -> "RoundedMatrix":
        """(A + A†)/2, or that of iA if `turned`. Its `table` is exactly Hermitian."""
        if not turned and self.is_hermitian:
            return self
        half = self.table * 0.5
        other = half.T.conj()
        part = RoundedMatrix.within((half - other) * 1j if turned else half + other)
        error = up(part.error + self.error + self.format.floor)
        return RoundedMatrix(part.table, error, self.is_real and not turned)

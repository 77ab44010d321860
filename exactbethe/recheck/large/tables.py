"""Sparse matrices and vectors in long doubles, with bounds on their errors.

A sum of n products, in any order, is off by at most n·ROUNDING times the sum of their moduli, for
complex numbers too. Bounds are plain doubles, and `up` covers their own rounding and underflow.
Where long doubles are only doubles, all is still true, and fewer balls are confirmed.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, isfinite, isqrt
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from exactbethe.recheck.balls import Ball, Matrix, Vector
from exactbethe.recheck.outcomes import Shortfall

Array: TypeAlias = Any

# A double-double is not rounded to nearest, so it is trusted only as a double.
_MANTISSA = np.finfo(np.longdouble).nmant
ROUNDING = 2.0 ** -(_MANTISSA if _MANTISSA in (63, 112) else 52)
BITS = 104  # Of the balls that go with them.


def up(bound: Any) -> float:
    if not (isfinite(bound) and bound < 1e100):
        raise Shortfall("a value is too large for doubles")
    return float(bound) * (1 + 2.0**-20) + 1e-140


def in_units(bound: float) -> int:
    return ceil(Fraction(bound) * (1 << BITS))


def from_units(units: int, bits: int = BITS) -> float:
    return up(min(units, 1 << bits + 400) / (1 << bits))


def wide(units: int, bits: int = BITS) -> Any:
    """Within 2·ROUNDING of its size, as the sum of three doubles."""
    total = np.longdouble(0)
    from_units(abs(units), bits)
    for _ in range(3):
        part = float(units)
        total, units = total + np.longdouble(part), units - int(part)
    return np.ldexp(total, -bits)


def ball(value: Any, error: float) -> Ball:
    up(abs(value))
    re, im = (Fraction(*part.as_integer_ratio()) for part in (value.real, value.imag))
    return Ball.of(re, BITS) + Ball.of(im, BITS).times_i() + Ball(0, 0, in_units(error), BITS)


def array_of(balls: Vector) -> tuple[Array, Array]:
    """The midpoints, and a bound on the error of each. They are real only if the numbers are."""
    known: dict[tuple[int, int], Any] = {}
    for a in balls:
        if (a.re, a.im) not in known:
            known[a.re, a.im] = wide(a.re, a.bits) + 1j * wide(a.im, a.bits)
    values = np.array([known[a.re, a.im] for a in balls], dtype=np.clongdouble)
    errors = np.array([from_units(a.rad, a.bits) for a in balls]) + 3 * ROUNDING * sizes(values)
    is_real = all(a.real or not (a.im or a.rad) for a in balls)
    return (values.real.copy() if is_real else values), errors


def sizes(values: Array) -> Array:
    """About the moduli, as doubles."""
    return np.abs(values.astype(complex if values.dtype.kind == "c" else float))


def norm(values: Array) -> float:
    """An upper bound on the 2-norm, or on Frobenius's."""
    return up(
        np.linalg.norm(
            values.astype(complex if values.dtype.kind == "c" else float, copy=False).ravel()
        )
    )


def inner(bra: Array, ket: Array) -> tuple[Any, float]:
    """⟨bra|ket⟩ and its error. Summing in blocks keeps that to √n roundings."""
    width = isqrt(len(bra)) + 1
    value = np.add.reduceat(bra.conj() * ket, np.arange(0, len(bra), width)).sum()
    return value, up((2 * width + 4) * ROUNDING * norm(bra) * norm(ket))


def _abs_norm(table: Any) -> float:
    """√(largest row sum · largest column sum) bounds the 2-norm of a matrix of moduli."""
    return up(np.sqrt(table.sum(axis=0).max() * table.sum(axis=1).max()))


@dataclass(frozen=True)
class Table:
    """A sparse matrix within `error` of the true one, in the 2-norm.

    Its entries have a real type only if the true ones are real, and not if they merely round so.
    """

    entries: Any
    error: float

    @staticmethod
    def of(rows: Array, columns: Array, values: Array, errors: Array, size: int) -> "Table":
        """No place may come twice."""
        entries, slack = (
            sparse.csr_array((x, (rows, columns)), (size, size)) for x in (values, errors)
        )
        return Table(entries, _abs_norm(slack))

    @staticmethod
    def of_balls(matrix: Matrix, size: int) -> "Table":
        places = np.array(list(matrix), dtype=int).reshape(-1, 2).T
        return Table.of(places[0], places[1], *array_of(list(matrix.values())), size)

    @staticmethod
    def combination(terms: Iterable[tuple[Ball, "Table"]], size: int) -> "Table":
        """With real weights. A sum of exactly Hermitian tables is exactly Hermitian."""
        listed = [(weight, table) for weight, table in terms if not weight.is_zero]
        total, error = sparse.csr_array((size, size), dtype=np.longdouble), 0.0
        for weight, table in listed:
            total = total + table.entries * wide(weight.re, weight.bits)
            most, rad = (from_units(units, weight.bits) for units in (weight.upper(), weight.rad))
            error += most * table.error + (rad + (len(listed) + 3) * ROUNDING * most) * table.norm
        return Table(total, up(error))

    @cached_property
    def norm(self) -> float:
        """Of the matrix of the entries' moduli."""
        table = self.entries
        return _abs_norm(
            sparse.csr_array((sizes(table.data), table.indices, table.indptr), table.shape)
        )

    @cached_property
    def rounding(self) -> float:
        """Of a product with a unit vector."""
        return up((self.width + 2) * ROUNDING * self.norm)

    @cached_property
    def width(self) -> int:
        """The most entries in a row."""
        return int(np.diff(self.entries.indptr).max())

    @property
    def size(self) -> int:
        return int(self.entries.shape[0])

    @cached_property
    def in_doubles(self) -> Any:
        return self.entries.astype(complex if self.entries.dtype.kind == "c" else float)

    def hermitian_part(self, turned: bool = False) -> "Table":
        """That of A, or of iA."""
        own = self.entries * 1j if turned else self.entries
        part = sparse.csr_array((own + own.conj().T) / 2)
        return Table(part, up(self.error + ROUNDING * self.norm))

    def times(self, vector: Array) -> Array:
        if self.entries.dtype.kind == "f" and vector.dtype.kind == "c" and vector.ndim == 1:
            parts = self.entries @ vector.view(np.longdouble).reshape(-1, 2)
            return parts.reshape(-1).view(np.clongdouble)
        return self.entries @ vector

    def mean(self, vector: Array, error: float) -> Ball:
        """⟨ψ|A|ψ⟩ for every unit ψ within `error` of the vector."""
        value, rounding = inner(vector, self.times(vector))
        moved = (self.norm + self.error) * error * (2 + error)
        return ball(value, up(rounding + (self.rounding + self.error) * (1 + error) ** 2 + moved))

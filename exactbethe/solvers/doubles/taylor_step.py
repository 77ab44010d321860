"""One Taylor step of iψ̇ = H(t)ψ in floating point, for a Hermitian H(t) = Σ f_j(t)·M_j.

Write t = start + s·h, and M_j = shift_j + A_j + E_j, where A_j is stored and exactly Hermitian.
The shifts only turn the phase, which is kept in balls. Let G(s) = Σ w_j(s)·A_j, where w_j is a
polynomial of real doubles near h·f_j. Both G and H are Hermitian, so errors add and never grow:

- for |ψ| = 1, the solutions for G and for h·Σ f_j·(A_j + E_j) differ by at most the integral of
  the norm of their difference;
- any polynomial p = Σ c_k·s^k is within ‖p(0) − ψ(0)‖ + ∫‖p′ + iGp‖ds of the solution for G.

The c_k come from the recurrence (k + 1)·c_{k+1} = −i·Σ_l G_l·c_{k−l}, and are taken as exact. The
coefficient of s^k in p′ + iGp is that order's rounding, or the whole sum past the last order.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from flint import arb
from scipy import sparse

from exactbethe.arithmetic.budget import checkpoint
from exactbethe.solvers.doubles.matrix import RoundedMatrix, canonical
from exactbethe.solvers.doubles.rounding import (
    Array,
    float_above,
    format_of,
    norm_above,
    real_view,
    up,
)
from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors
from exactbethe.solvers.drive_series import DriveSeries

_DENSE_ENTRIES_PER_STORED = 5
_ALWAYS_DENSE = 48


@dataclass(frozen=True, eq=False)
class Term:
    """M = shift + A + E, with ‖E‖ ≤ `error` and ‖|A|‖ ≤ `norm`.

    `apply(v)` is A·v with an error of at most `rounding`·|A||v|, entry by entry.
    """

    shift: float
    norm: float
    error: float
    rounding: float
    apply: Callable[[Array], Array]

    @staticmethod
    def of(matrix: RoundedMatrix, dtype: np.dtype[Any]) -> "Term":
        """For a Hermitian exact matrix, and vectors of a complex type at least as wide as its."""
        matrix, form = matrix.hermitian_part(), format_of(dtype)
        form.require_in_range(matrix.norm)
        diagonal = matrix.table.diagonal().real
        shift = (diagonal.min() + diagonal.max()) / 2
        if abs(shift) > matrix.norm / 8:
            table = matrix.table - sparse.diags_array(np.full_like(diagonal, shift))
            moved = matrix.format.gamma(1) * float(np.abs(diagonal - shift).max())
            matrix = RoundedMatrix(canonical(table), up(matrix.error + moved + form.floor))
        else:
            shift = 0
        rounding = form.dot_error(matrix.longest_row, matrix.is_complex)  # Zeros add no error.
        return Term(float(shift), matrix.norm, matrix.error, rounding, _product(matrix, dtype))


def _product(matrix: RoundedMatrix, dtype: np.dtype[Any]) -> Callable[[Array], Array]:
    table = matrix.table
    if np.count_nonzero(diagonal := table.diagonal()) == table.nnz:
        # Not its bound __mul__, which NumPy would take for a temporary and overwrite.
        product: Any = partial(np.multiply, diagonal.astype(dtype))
    elif matrix.size**2 <= max(_ALWAYS_DENSE**2, _DENSE_ENTRIES_PER_STORED * table.nnz):
        product = table.toarray().astype(dtype).dot
    else:
        parts = table.data.astype(dtype, copy=False), table.indices, table.indptr
        product = sparse.csr_array(parts, shape=table.shape).__matmul__
    return product  # type: ignore[no-any-return]


@dataclass(frozen=True, eq=False)
class WeightedTerm:
    """A term over one step. `slip` bounds ∫‖h·f·(A + E) − w·A‖ds, and `weights` are those of w."""

    term: Term
    weights: Array
    slip: float

    @staticmethod
    def of(term: Term, series: DriveSeries, length: arb, dtype: np.dtype[Any]) -> "WeightedTerm":
        exact = [value.real * length for value in series.coefficients]
        points = [float(value) for value in exact]
        format_of(dtype).require_in_range(*map(abs, points))
        weights = np.array(points, dtype=np.finfo(dtype).dtype)
        misses = [float_above(x - float(w)) / k for k, (x, w) in enumerate(zip(exact, weights), 1)]
        miss = sum(misses) + float_above(series.tail * length)
        mean = sum(abs(float(w)) / k for k, w in enumerate(weights, 1))
        return WeightedTerm(term, weights, up(miss * (term.norm + term.error) + mean * term.error))


@dataclass(frozen=True, eq=False)
class Polynomial:
    """Σ rows[k]·s^k, where `norms[k]` bounds ‖rows[k]‖. Both errors hold for all s in [0, 1]."""

    rows: Array
    norms: Array
    rounding: float
    truncation: float

    def end(self) -> RoundedVector:
        """The value at 1. It is summed from the top, so that c_k is rounded only k + 1 times."""
        form, total = format_of(self.rows.dtype), self.rows[-1].copy()
        for row in self.rows[-2::-1]:
            total += row
        error = sum(form.gamma(k) * norm for k, norm in enumerate(self.norms.tolist(), 1))
        return RoundedVector(total, up(error + form.floor))

    def at(self, positions: Sequence[arb]) -> RoundedVectors:
        """The values at many points of [0, 1], by one matrix product."""
        form, count = format_of(self.rows.dtype), len(self.rows)
        points = np.clip([float(s) for s in positions], 0, 1).astype(self.rows.real.dtype)
        misses = np.array([float_above(s - x) for s, x in zip(positions, map(float, points))])
        powers = np.vander(points, count, increasing=True).astype(points.dtype)
        values = (powers @ real_view(self.rows)).view(self.rows.dtype)
        slope = float(np.arange(count) @ self.norms)
        errors = form.gamma(3 * count) * (powers.astype(float) @ self.norms) + misses * slope
        return RoundedVectors(values, up(errors + form.floor))


def _mixed(weights: Array, rows: Array) -> Array:
    """Σ_l weights[l]·c_{k−l}, where c_k is the last row."""
    depth = min(len(weights), len(rows))
    if depth == 1:
        return np.asarray(weights[0] * rows[-1])
    return np.asarray(weights[depth - 1 :: -1].copy() @ real_view(rows[-depth:])).view(rows.dtype)


def _by_power(sizes: Array, norms: Sequence[float]) -> Array:
    """The integral over [0, 1] of each term of (Σ sizes[l]·s^l)·(Σ norms[k]·s^k)."""
    product = np.convolve(sizes, norms)
    return product / np.arange(1, len(product) + 1)


def expand(
    terms: Sequence[WeightedTerm], state: Array, tolerance: float, rows: Array
) -> Polynomial | None:
    """The series from `state`, cut where the rest is below `tolerance`.

    It is written into `rows`. If they are too few, the step is too long, and None is returned.
    """
    form, depth = format_of(rows.dtype), max(len(part.weights) for part in terms)
    sizes, noises = np.zeros(depth), np.zeros(depth)
    for part in terms:
        # After the product's own roundings come those of the mixing, the sum and the division.
        rest = form.gamma(len(part.weights) + len(terms) + 2)
        moduli = np.abs(part.weights).astype(float) * part.term.norm
        sizes[: len(moduli)] += moduli
        noises[: len(moduli)] += moduli * (part.term.rounding * (1 + rest) + rest)
    rows[0], one = state, rows.real.dtype.type(1)
    norms = [norm_above(rows[0])]
    for order in range(1, len(rows)):
        checkpoint()
        images = (part.term.apply(_mixed(part.weights, rows[:order])) for part in terms)
        total = next(images)
        for image in images:
            total += image
        np.multiply(total, -1j * (one / order), out=rows[order])
        norms.append(norm_above(rows[order]))
        if not norms[-1] * form.unit < 1:
            return None
        if norms[-1] * sizes[0] > tolerance * (order + 1):
            continue
        truncation = up(float(_by_power(sizes, norms)[order:].sum()))
        if truncation <= tolerance:
            rounding = float(_by_power(noises, norms)[:order].sum())
            rounding = up(rounding + order * len(terms) * form.floor)
            return Polynomial(rows[: order + 1], np.array(norms), rounding, truncation)
    return None

"""What the proofs in doubles assume of the arithmetic, and the bounds that follow.

Each real operation, in NumPy, SciPy and BLAS alike, returns (x∘y)(1 + δ) + η, with |δ| ≤ u, half
the format's epsilon, and |η| at most its least normal number. A subnormal operand may be read as
0. Sums may be taken in any order, with or without fused multiply-add. Products of matrices and of
complex numbers follow the textbook formulas, not Strassen's or the 3M method.

Then a sum of n products, real or complex, is wrong by at most `dot_error(n)`·Σ|x||y|, and by
underflow (Higham, Accuracy and Stability of Numerical Algorithms, sections 3.1 and 3.6). While no
operand exceeds `ceiling`, the underflow of a whole product of up to 2²² rows, in the 2-norm, is far
below `floor`. Overflow leaves an infinity or a NaN, which fails every test.

The format is read from the arrays, so the same code runs in long doubles, and in the tests in
float32. Bounds themselves are always doubles, and pass through `up`.
"""

import math
import sys
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias, TypeVar

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from exactbethe.errors import NeedsPrecision

Array: TypeAlias = NDArray[Any]
Bound = TypeVar("Bound", float, Array)

_SLACK = 2.0**-28
_LEAST_BOUND = 2.0**-490


def up(value: Bound) -> Bound:
    """At least the exact value of a formula that was computed as `value`, in doubles.

    The formula may add, multiply, divide and take roots of nonnegative numbers, with up to 2²⁴
    roundings along any path. It may subtract only exact numbers.
    """
    return value * (1 + _SLACK) + _LEAST_BOUND


def down(value: float) -> float:
    """At most the exact value of such a formula."""
    return max(0.0, value * (1 - _SLACK) - _LEAST_BOUND)


@dataclass(frozen=True)
class Format:
    """`unit` is the unit roundoff u."""

    unit: float
    floor: float
    ceiling: float

    def gamma(self, count: int) -> float:
        """Bounds |∏(1 + δ)^±1 − 1| for `count` roundings."""
        spent = count * self.unit
        return up(spent / (1 - spent)) if spent < 0.5 else math.inf

    def dot_error(self, count: int, is_complex: bool) -> float:
        """The relative error of a sum of `count` products. `is_complex` if both factors are.

        Each part of a complex sum is a real sum of twice as many products, in any order.
        """
        return up(math.sqrt(2) * self.gamma(2 * count)) if is_complex else self.gamma(count)

    def require_in_range(self, *bounds: float) -> None:
        if not all(bound <= self.ceiling for bound in bounds):
            raise NeedsPrecision("the numbers are too large for a proof in doubles")


@cache
def format_of(dtype: np.dtype[Any]) -> Format:
    info = np.finfo(dtype)
    least = max(float(info.smallest_normal), sys.float_info.min)
    return Format(unit=float(info.eps) / 2, floor=2**20 * math.sqrt(least), ceiling=least**-0.25)


def has_long_doubles() -> bool:
    """Is NumPy's long double an IEEE format wider than a double, as on x86 outside Windows?"""
    info = np.finfo(np.longdouble)
    return info.nmant in (63, 112) and bool((1 + info.eps) - 1 == info.eps)


def real_view(array: Array) -> Array:
    """The same memory, with each complex number as two reals along the last axis."""
    return np.ascontiguousarray(array).view(array.real.dtype)


def norm_above(array: Array) -> float:
    """A bound on the 2-norm of all the entries, good to about eight digits."""
    flat, form = real_view(array).ravel(), format_of(array.dtype)
    square = float(flat @ flat) * (1 + form.gamma(2 * flat.size))
    return up(math.sqrt(square) + form.floor)


def row_norms_above(rows: Array) -> Array:
    """The same bound for each row."""
    flat, form = real_view(rows), format_of(rows.dtype)
    squares = np.einsum("ij,ij->i", flat, flat).astype(float)
    norms: Array = np.sqrt(squares * (1 + form.gamma(2 * flat.shape[1])))
    return up(norms + form.floor)


def real_inners(left: Array, right: Array) -> tuple[Array, float]:
    """Re⟨x, y⟩ for each pair of rows of one type, and its error relative to ‖x‖·‖y‖.

    The sums are taken by halves, so the error grows only with the logarithm of the length.
    Underflow is left to the caller's `floor`.
    """
    terms, roundings = real_view(left) * real_view(right), 1
    while (count := terms.shape[1]) > 1:
        half = count // 2
        terms[:, :half] += terms[:, count - half :]
        terms, roundings = terms[:, : count - half], roundings + 1
    return terms[:, 0].copy(), format_of(terms.dtype).gamma(roundings)


def float_above(bound: arb) -> float:
    """A double that is at least the modulus of every point of the ball, or infinity."""
    return up(float(bound.abs_upper())) if bound.is_finite() else math.inf


def nearest(value: acb) -> tuple[complex, float]:
    """A complex double, and a bound on its distance from every point of the ball."""
    point = complex(value.mid())
    if not (math.isfinite(point.real) and math.isfinite(point.imag)):
        raise NeedsPrecision("the numbers are too large for a proof in doubles")
    return point, float_above((value - acb(point)).abs_upper())


def ball(centre: float, error: float) -> arb:
    """The numbers within `error` of `centre`."""
    if not (math.isfinite(centre) and math.isfinite(error)):
        raise NeedsPrecision("the numbers are too large for a proof in doubles")
    return arb(centre, error)

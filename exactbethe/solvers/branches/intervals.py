"""Arrays of real intervals in doubles, as midpoints and radii.

Only IEEE's +, −, × and ÷ are trusted, in any order of summation. NaN means that there is no bound.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from flint import arb
from numpy.typing import NDArray

from exactbethe.arithmetic.precision import working

Floats: TypeAlias = NDArray[np.float64]
Operand: TypeAlias = "Intervals | Floats | float"

_ROUNDING = 2.0**-52  # Twice the relative error of one operation.
_UP = 1 + 2.0**-48  # Makes up for the few roundings in the formula of a radius.
_UNDERFLOW = 2.0**-400  # Far above all that underflow loses, so that radii stay normal numbers.
_GRID = 256  # Tabulated angles in a radian.
_GRID_REACH = 805


@dataclass(frozen=True)
class Intervals:
    """Every number within `rad` of `mid`. A plain number or array as an operand is exact."""

    mid: Floats
    rad: Floats

    __array_ufunc__ = None  # An array on the left defers to the methods below.

    @staticmethod
    def of(value: Operand) -> "Intervals":
        if isinstance(value, Intervals):
            return value
        mid = np.asarray(value, dtype=float)
        return Intervals(mid, np.zeros_like(mid))

    @staticmethod
    def of_balls(balls: Any) -> "Intervals":
        """From one `arb`, or from nested lists or an array of them."""
        array = np.asarray(balls, dtype=object)
        mid = [float(ball) for ball in array.flat]
        rad = [float((ball - arb(centre)).abs_upper()) for ball, centre in zip(array.flat, mid)]
        return _rounded(np.reshape(mid, array.shape), np.reshape(rad, array.shape))

    @staticmethod
    def hull(first: Operand, second: Operand) -> "Intervals":
        start = Intervals.of(first)
        return start + (second - start) * Intervals(np.array(0.5), np.array(0.5))

    def balls(self) -> list[arb]:
        pairs = zip(self.mid.tolist(), self.rad.tolist(), np.isfinite(self.upper()))
        return [arb(mid, rad) if is_finite else arb.nan() for mid, rad, is_finite in pairs]

    def upper(self) -> Floats:
        """Bounds on the absolute values."""
        return (np.abs(self.mid) + self.rad) * _UP

    def widened(self, error: Floats) -> "Intervals":
        return Intervals(self.mid, (self.rad + error) * _UP)

    def where(self, is_valid: NDArray[np.bool_]) -> "Intervals":
        return Intervals(self.mid, np.where(is_valid, self.rad, np.nan))

    def __len__(self) -> int:
        return len(self.mid)

    def __getitem__(self, place: Any) -> "Intervals":
        return Intervals(self.mid[place], self.rad[place])

    def __setitem__(self, place: Any, value: "Intervals") -> None:
        self.mid[place], self.rad[place] = value.mid, value.rad

    @property
    def T(self) -> "Intervals":
        return Intervals(self.mid.T, self.rad.T)

    def __neg__(self) -> "Intervals":
        return Intervals(-self.mid, self.rad)

    def __add__(self, other: Operand) -> "Intervals":
        right = Intervals.of(other)
        return _rounded(self.mid + right.mid, self.rad + right.rad)

    def __sub__(self, other: Operand) -> "Intervals":
        right = Intervals.of(other)
        return _rounded(self.mid - right.mid, self.rad + right.rad)

    def __rsub__(self, other: Operand) -> "Intervals":
        return Intervals.of(other) - self

    def __mul__(self, other: Operand) -> "Intervals":
        right = Intervals.of(other)
        spread = np.abs(self.mid) * right.rad + self.rad * (np.abs(right.mid) + right.rad)
        return _rounded(self.mid * right.mid, spread)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Operand) -> "Intervals":
        return self * Intervals.of(other).reciprocal()

    def __rtruediv__(self, other: Operand) -> "Intervals":
        return self.reciprocal() * other

    def reciprocal(self) -> "Intervals":
        """|1/x − 1/m| ≤ r/(|m| (|m| − r))."""
        size = np.abs(self.mid)
        least = np.where(size > self.rad + _UNDERFLOW, size - self.rad, np.nan)
        return _rounded(1 / self.mid, self.rad / size / least)

    def sum(self, axis: int) -> "Intervals":
        """A sum of n terms is off by less than n · 2⁻⁵² times the sum of their sizes."""
        loss = self.mid.shape[axis] * _ROUNDING
        spread = (self.rad + loss * np.abs(self.mid)).sum(axis)
        return _rounded(self.mid.sum(axis), spread * (1 + loss))

    def __rmatmul__(self, matrix: Floats) -> "Intervals":
        loss = (len(self) + 1) * _ROUNDING
        spread = np.abs(matrix) @ (self.rad + loss * np.abs(self.mid) + _UNDERFLOW)
        return _rounded(matrix @ self.mid, spread * (1 + loss))


def _rounded(mid: Floats, rad: Floats) -> Intervals:
    """Around the result of one rounded operation."""
    return Intervals(mid, (rad + _ROUNDING * np.abs(mid) + _UNDERFLOW) * _UP)


@cache
def _turns() -> tuple[Intervals, Intervals]:
    with working(80):
        angles = [arb(step) / _GRID for step in range(-_GRID_REACH, _GRID_REACH + 1)]
        sines, cosines = zip(*map(arb.sin_cos, angles))
        return Intervals.of_balls(sines), Intervals.of_balls(cosines)


def angle(real: Intervals, imaginary: Intervals) -> Intervals:
    """The principal argument of real + i·imaginary; no bound if that may meet the branch cut.

    Turning back by any tabulated angle leaves a slope q, and |arctan q − q + q³/3| ≤ |q|⁵/5.
    """
    steps = np.rint(np.nan_to_num(np.arctan2(imaginary.mid, real.mid)) * _GRID)
    sine, cosine = (table[steps.astype(int) + _GRID_REACH] for table in _turns())
    along = real * cosine + imaginary * sine
    slope = (imaginary * cosine - real * sine) / along
    square = slope * slope
    size = square.upper()
    rest = (slope - slope * square / 3).widened(size * size * slope.upper())
    result = rest + Intervals.of(steps / _GRID)
    return result.where((along.mid > along.rad) & (result.upper() < np.pi))


def inverse_square(real: Intervals, imaginary: Intervals) -> Intervals:
    """1/|real + i·imaginary|²; no bound if that number may meet the branch cut of `angle`."""
    is_off_cut = (real.mid > real.rad) | (np.abs(imaginary.mid) > imaginary.rad)
    return (real * real + imaginary * imaginary).reciprocal().where(is_off_cut)

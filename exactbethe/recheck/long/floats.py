"""Arrays of intervals in doubles, as midpoints and radii.

They assume IEEE arithmetic that rounds to nearest, and products of matrices that are sums of
products in some order. No other function of the library is trusted. A NaN passes no test.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import factorial
from typing import Any, TypeAlias

import numpy as np

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.outcomes import Shortfall

Array: TypeAlias = Any

_EPSILON = 2.0**-52  # Twice the relative error of one operation.
_GROWTH = 1 + 2.0**-48  # Covers the rounding of a radius's own few operations.
_TINY = 1e-150  # Covers underflow.
_ANGLE_ERROR = 2.0**-44


@dataclass(frozen=True)
class Floats:
    mid: Array
    rad: Array

    @staticmethod
    def of(value: "Floats | Array") -> "Floats":
        """Doubles and small whole numbers are exact."""
        if isinstance(value, Floats):
            return value
        mid = np.asarray(value, dtype=float)
        return Floats(mid, np.zeros_like(mid))

    @staticmethod
    def of_balls(balls: Sequence[Ball]) -> "Floats":
        """Their real parts."""
        try:
            pairs = [(ball.re / (1 << ball.bits), ball.rad / (1 << ball.bits)) for ball in balls]
        except OverflowError:
            raise Shortfall("a value is too large for doubles") from None
        return _rounded(*np.array(pairs).reshape(-1, 2).T)

    def __getitem__(self, index: Any) -> "Floats":
        return Floats(self.mid[index], self.rad[index])

    def upper(self) -> Array:
        """On the modulus."""
        return (np.abs(self.mid) + self.rad) * _GROWTH

    def lower(self) -> Array:
        return np.maximum(np.abs(self.mid) - self.rad, 0) / _GROWTH

    def widened(self, more: Array) -> "Floats":
        return _rounded(self.mid, self.rad + more)

    def hull(self, other: "Floats") -> "Floats":
        centre = (self.mid + other.mid) / 2
        return Floats(centre, np.maximum((self - centre).upper(), (other - centre).upper()))

    def __neg__(self) -> "Floats":
        return Floats(-self.mid, self.rad)

    def __add__(self, other: "Floats | Array") -> "Floats":
        b = Floats.of(other)
        return _rounded(self.mid + b.mid, self.rad + b.rad)

    def __sub__(self, other: "Floats | Array") -> "Floats":
        return self + -Floats.of(other)

    def __mul__(self, other: "Floats | Array") -> "Floats":
        b = Floats.of(other)
        spread = np.abs(self.mid) * b.rad + self.rad * (np.abs(b.mid) + b.rad)
        return _rounded(self.mid * b.mid, spread)

    def __matmul__(self, b: "Floats") -> "Floats":
        slack = (len(b.mid) + 4) * _EPSILON
        spread = np.abs(self.mid) @ (b.rad + slack * np.abs(b.mid))
        if self.rad.any():
            spread += self.rad @ b.upper()
        return _rounded(self.mid @ b.mid, spread * (1 + slack))

    def inverse(self) -> "Floats":
        if not np.all((least := self.lower()) > _TINY):
            raise Shortfall("a divisor could not be told from 0")
        return _rounded(1 / self.mid, self.rad / np.abs(self.mid) / least)

    def sqrt(self) -> "Floats":
        if not np.all(self.mid > self.rad):
            raise Shortfall("a square root could not be kept off its cut")
        return _rounded(root := np.sqrt(self.mid), self.rad / root)

    def sum(self) -> "Floats":
        """Of each row."""
        slack = (self.mid.shape[-1] + 4) * _EPSILON
        spread = (self.rad + slack * np.abs(self.mid)).sum(axis=-1)
        return _rounded(self.mid.sum(axis=-1), spread * (1 + slack))

    def only(self, mask: Array, filler: int) -> "Floats":
        """The `filler` wherever the mask is false."""
        return Floats(np.where(mask, self.mid, filler), np.where(mask, self.rad, 0))

    def sin_cos(self) -> "tuple[Floats, Floats]":
        """By Taylor's series at the midpoints. Up to 8, the terms left out are below 2⁻⁶⁰."""
        if not np.all(np.abs(self.mid) < 8):
            raise Shortfall("a momentum is too large")
        x = Floats.of(self.mid)
        square, sums = -x * x, []
        for first in (1, 0):
            total = x * 0
            for n in range(48 + first, -1, -2):
                total = total * square + _rounded(np.float64(1 / factorial(n)), 0)
            sums.append(total * x if first else total)
        return sums[0].widened(self.rad + 2.0**-60), sums[1].widened(self.rad + 2.0**-60)

    def require_off_cut(self, im: "Floats", mask: Array) -> None:
        """That no self + i·im is 0 or negative."""
        if not np.all((self.mid > self.rad) | (np.abs(im.mid) > im.rad) | ~mask):
            raise Shortfall("a phase could not be kept off its cut")

    def angle(self, im: "Floats") -> "Floats":
        """The principal argument of self + i·im, off the cut. Its gradient is 1/|z| long.

        Four halvings bring the midpoint's tangent below 0.1, where eight terms of the series leave
        out under 10⁻¹⁸. Only positive numbers are added on the way, so some twenty roundings each
        change the result by at most its 2⁻⁵³.
        """
        x, y = np.abs(self.mid), im.mid
        for _ in range(4):
            x = x + np.sqrt(x * x + y * y)
        tangent, series = y / x, 0.0
        square = tangent * tangent
        for n in range(15, 0, -2):
            series = 1 / n - series * square
        acute = 16 * tangent * series
        mid = np.where(self.mid < 0, np.copysign(np.pi, y) - acute, acute)
        least = np.maximum(self.lower(), im.lower())
        spread = np.where((least > 1e-100) & (x < 1e100), (self.rad + im.rad) / least, np.nan)
        return _rounded(mid, spread + _ANGLE_ERROR)


def _rounded(mid: Array, rad: Array) -> Floats:
    """The result of an operation whose exact value is within `rad` of `mid` before rounding."""
    return Floats(mid, (rad + np.abs(mid) * _EPSILON) * _GROWTH + _TINY)


def joined(parts: Sequence[Floats]) -> Floats:
    return Floats(np.concatenate([a.mid for a in parts]), np.concatenate([a.rad for a in parts]))

"""Arrays of real numbers in fixed point, with one radius for all: `Floats` at any precision."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from exactbethe.recheck.balls import Ball, Vector, ceiling, pi
from exactbethe.recheck.long.floats import Array
from exactbethe.recheck.outcomes import Shortfall


@dataclass(frozen=True)
class Fixed:
    """`mid` holds Python's integers. It and `rad` are in units."""

    mid: Array
    rad: int
    bits: int

    @staticmethod
    def of_balls(balls: Vector) -> "Fixed":
        mid = np.array([ball.re for ball in balls], dtype=object)
        return Fixed(mid, max(ball.rad for ball in balls), balls[0].bits)

    def balls(self) -> Vector:
        return [Ball(mid, 0, self.rad, self.bits, True) for mid in self.mid.ravel()]

    def _like(self, other: "Fixed | int") -> "Fixed":
        if isinstance(other, Fixed):
            return other
        return Fixed(np.array([other << self.bits], dtype=object), 0, self.bits)

    def _upper(self) -> int:
        return int(max(self.mid.max(), -self.mid.min())) + self.rad

    def __getitem__(self, index: Any) -> "Fixed":
        return Fixed(np.atleast_1d(np.asarray(self.mid[index], dtype=object)), self.rad, self.bits)

    def __neg__(self) -> "Fixed":
        return Fixed(-self.mid, self.rad, self.bits)

    def __add__(self, other: "Fixed | int") -> "Fixed":
        b = self._like(other)
        return Fixed(self.mid + b.mid, self.rad + b.rad, self.bits)

    def __sub__(self, other: "Fixed | int") -> "Fixed":
        b = self._like(other)
        return Fixed(self.mid - b.mid, self.rad + b.rad, self.bits)

    def __mul__(self, other: "Fixed | int") -> "Fixed":
        b = self._like(other)
        error = ceiling(self._upper() * b.rad + b._upper() * self.rad, 1 << self.bits)
        return Fixed(self.mid * b.mid >> self.bits, error + 1, self.bits)

    def inverse(self) -> "Fixed":
        least, one = int(np.abs(self.mid).min()) - self.rad, 1 << 2 * self.bits
        if least <= 0:
            raise Shortfall("a divisor could not be told from 0")
        return Fixed(one // self.mid, ceiling(self.rad * one, least * least) + 1, self.bits)

    def sum(self) -> "Fixed":
        """Of each row."""
        return Fixed(self.mid.sum(axis=-1), self.rad * self.mid.shape[-1], self.bits)

    def only(self, mask: Array, filler: int) -> "Fixed":
        """The `filler` wherever the mask is false."""
        return Fixed(np.where(mask, self.mid, self._like(filler).mid), self.rad, self.bits)

    def sin_cos(self) -> "tuple[Fixed, Fixed]":
        waves, shape = [ball.times_i().exp() for ball in self.balls()], self.mid.shape
        sines, cosines = Fixed.of_balls([-z.times_i() for z in waves]), Fixed.of_balls(waves)
        return (
            Fixed(sines.mid.reshape(shape), sines.rad, self.bits),
            Fixed(cosines.mid.reshape(shape), cosines.rad, self.bits),
        )

    def require_off_cut(self, im: "Fixed", mask: Array) -> None:
        """The doubles see to that."""

    def phases(self, im: "Fixed") -> Vector:
        """For each row, the sum of the arguments of self + i·im, up to a multiple of 2π.

        It is the argument of their product. A factor that is off by at most half its modulus is
        turned by at most twice that ratio, and each cut of the product turns it by under 4 units.
        """
        bits, (xs, ys) = self.bits, np.broadcast_arrays(self.mid, im.mid)
        least, miss = int(np.maximum(np.abs(xs), np.abs(ys)).min()), self.rad + im.rad
        if least <= 2 * miss:
            raise Shortfall("a phase has no value")
        error, sums = xs.shape[1] * (ceiling(2 * miss << bits, least) + 4), []
        for row in zip(xs.tolist(), ys.tolist()):
            a, b = 1 << bits, 0
            for x, y in zip(*row):
                a, b = a * x - b * y, a * y + b * x
                if (excess := max(a.bit_length(), b.bit_length()) - bits - 1) > 0:
                    a, b = a >> excess, b >> excess
            product = Ball(a, b, 0, bits)
            angle = (-(-product if a < 0 else product).log().times_i()).real_part()
            sums.append(angle + pi(bits) * (a < 0) + Ball(0, 0, error, bits, True))
        return sums

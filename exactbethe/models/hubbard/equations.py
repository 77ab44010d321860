"""Lieb and Wu's equations for real momenta k_n and real spin rapidities Λ_a, with u = U/4t > 0.

With s = sin k, a ring has

    L k_n/2 = π I_n − Σ_a arctan((s_n − Λ_a)/u),
    Σ_n arctan((Λ_a − s_n)/u) = π J_a + Σ_{b≠a} arctan((Λ_a − Λ_b)/2u).

An open chain has (L + 1) k_n on the left, and each sum also runs over the mirror images −Λ_a, −s_n
and −Λ_b. The unknowns are the k_n and then the λ_a = Λ_a·w/u, for a width w that a subclass chooses
along with the parameter. Then (s − Λ)/u = (α s − λ)/w, with α = w/u.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb

from exactbethe.arithmetic.balls import rational_ball
from exactbethe.solvers.branches.equations import (
    Arithmetic,
    Array,
    Equations,
    other_indices,
    row_blocks,
)


@dataclass(frozen=True)
class LiebWu(Equations):
    sites: int
    charge_numbers: tuple[Fraction, ...]
    spin_numbers: tuple[Fraction, ...]
    is_open: bool

    @abstractmethod
    def weights(self, p: Array) -> tuple[Array, Array, int, int]:
        """w and α at a parameter, and their derivatives."""

    def values(self, ops: Arithmetic, x: Array, p: Array) -> Array:
        (width, alpha, _, _), count = self.weights(p), len(self.charge_numbers)
        numbers = (*self.charge_numbers, *self.spin_numbers)
        result = -ops.of([arb.pi() * rational_ball(number) for number in numbers])
        result[:count] = result[:count] + x[:count] * self._length
        heights, spins = ops.sin_cos(x[:count])[0] * alpha, x[count:]
        for rows, sign in self._blocks(count):
            angles = ops.angle(width, heights[rows][:, None] - spins * sign)
            result[rows] = result[rows] + angles.sum(1)
            result[count:] = result[count:] - angles.sum(0) * sign
        for rows, sign in self._blocks(len(spins) if len(spins) > 1 else 0):
            gaps = spins[rows][:, None] - (spins * sign)[other_indices(rows, len(spins))]
            result[count + rows] = result[count + rows] - ops.angle(width * 2, gaps).sum(1)
        return result

    def slopes(self, ops: Arithmetic, x: Array, p: Array) -> tuple[Array, Array]:
        (width, alpha, d_width, d_alpha), count = self.weights(p), len(self.charge_numbers)
        (sines, cosines), spins = ops.sin_cos(x[:count]), x[count:]
        jacobian, diagonal, drift = ops.zeros(len(x), len(x)), ops.zeros(len(x)), ops.zeros(len(x))
        diagonal[:count] = diagonal[:count] + self._length
        for rows, sign in self._blocks(count):
            gaps = (sines[rows] * alpha)[:, None] - spins * sign
            weight = ops.inverse_square(width, gaps)
            by_spin = weight * width
            by_momentum = by_spin * (cosines[rows] * alpha)[:, None]
            by_p = weight * ((sines[rows] * width * d_alpha)[:, None] - gaps * d_width)
            diagonal[rows] = diagonal[rows] + by_momentum.sum(1)
            diagonal[count:] = diagonal[count:] + by_spin.sum(0)
            jacobian[rows, count:] = jacobian[rows, count:] - by_spin * sign
            jacobian[count:, rows] = jacobian[count:, rows] - by_momentum.T * sign
            drift[rows] = drift[rows] + by_p.sum(1)
            drift[count:] = drift[count:] - by_p.sum(0) * sign
        for rows, sign in self._blocks(len(spins) if len(spins) > 1 else 0):
            columns, own = other_indices(rows, len(spins)), count + rows
            gaps = spins[rows][:, None] - (spins * sign)[columns]
            weight, place = ops.inverse_square(width * 2, gaps), (own[:, None], count + columns)
            diagonal[own] = diagonal[own] - weight.sum(1) * (width * 2)
            jacobian[place] = jacobian[place] + weight * (width * 2 * sign)
            drift[own] = drift[own] + (weight * gaps).sum(1) * (2 * d_width)
        jacobian[range(len(x)), range(len(x))] = diagonal
        return jacobian, drift

    @property
    def _length(self) -> float:
        return self.sites + 1 if self.is_open else self.sites / 2

    def _blocks(self, size: int) -> Iterator[tuple[Any, int]]:
        """Blocks of rows, each with the sign 1, and with −1 for the mirror images."""
        for rows in row_blocks(size, len(self.spin_numbers)) if self.spin_numbers else ():
            for sign in (1, -1) if self.is_open else (1,):
                yield rows, sign


class ByCoupling(LiebWu):
    """The parameter is u, and the unknowns are k and Λ."""

    def weights(self, p: Array) -> tuple[Array, Array, int, int]:
        return p, p * 0 + 1, 1, 0


class ByInverseCoupling(LiebWu):
    """The parameter is 1/u, and the unknowns are k and Λ/u. At 0, charge and spin separate."""

    def weights(self, p: Array) -> tuple[Array, Array, int, int]:
        return p * 0 + 1, p, 0, 1

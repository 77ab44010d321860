"""Bounds a holomorphic function on [−1, 1] by its values at the points cos(πk/n).

Let f be holomorphic with ‖f‖ ≤ M in the ellipse with foci ±1 whose semi-axes add up to ρ. Its
interpolant of degree n at those points is within 4M·ρ^−n/(ρ − 1) of f on [−1, 1], and at most
1 + (2/π)·log(n + 1) times the largest value (Trefethen, Approximation Theory and Approximation
Practice, Theorems 8.2 and 15.2). Both hold for vectors, in any norm.
"""

import math
from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import accumulate, repeat
from operator import mul

from flint import acb, acb_mat, arb, fmpq

from exactbethe.arithmetic.balls import Vector, largest
from exactbethe.arithmetic.memory import require_memory
from exactbethe.arithmetic.precision import working, working_bits

# The slopes, and the transform as it is built.
_TABLES = 4


def interpolation_error(bound: arb, ellipse: arb, degree: int) -> arb:
    return 4 * bound / (ellipse**degree * (ellipse - 1))


def approx_degree(bits: float, ellipse: arb) -> int:
    """An even degree at which the interpolation error is about 2^−bits of the bound."""
    return 2 * max(2, math.ceil((bits + 1) / math.log2(float(ellipse)) / 2))


class Grid:
    """The points cos(πk/n), from 1 down to −1, for an even n."""

    def __init__(self, degree: int, bits: int) -> None:
        require_memory("a step on the root equations", _TABLES * (degree + 1) ** 2)
        self.degree, self.bits = degree, bits
        with working(bits):
            self.points = [acb(arb.cos_pi_fmpq(fmpq(k, degree))) for k in range(degree + 1)]
            self._lebesgue = 1 + 2 * arb(degree + 1).log() / arb.pi()
            self.half_gap = arb.pi() / (2 * degree)
            """Every x = cos θ has θ within this of a point's angle."""

    def supremum(self, values: Iterable[arb], bound: arb, ellipse: arb) -> arb:
        """A bound on [−1, 1], from bounds on the `values` at the points and on the ellipse."""
        return self._lebesgue * largest(values) + interpolation_error(bound, ellipse, self.degree)

    def powers(self, count: int) -> tuple[acb_mat, acb_mat]:
        """The first `count` even and odd powers of each point from 1 down to 0, a row a point."""
        return _powers(self, count)

    def _cosine(self, multiple: int) -> acb:
        multiple %= 2 * self.degree
        return self.points[min(multiple, 2 * self.degree - multiple)]

    @cached_property
    def basis(self) -> list[Vector]:
        """T_j at point k, in row k."""
        indices = range(self.degree + 1)
        return [[self._cosine(j * k) for j in indices] for k in indices]

    @cached_property
    def basis_slopes(self) -> list[Vector]:
        """T_j′ = j·U_{j−1} at point k, in row k, by U_j = U_{j−2} + 2T_j."""
        rows = []
        with working(self.bits):
            for cosines in self.basis:
                second_kind = [acb(0), acb(1), 2 * cosines[1]]
                for j in range(2, self.degree):
                    second_kind.append(second_kind[-2] + 2 * cosines[j])
                rows.append([j * value for j, value in enumerate(second_kind)])
        return rows

    @cached_property
    def transform(self) -> acb_mat:
        """Takes values at the points to the Chebyshev coefficients of their interpolant."""
        weights = [1] + [2] * (self.degree - 1) + [1]
        with working(self.bits):
            rows = [
                [value * (outer * inner) for value, inner in zip(row, weights)]
                for row, outer in zip(self.basis, weights)
            ]
            return acb_mat(rows) / (2 * self.degree)


@lru_cache(maxsize=48)
def _powers(points: Grid, count: int) -> tuple[acb_mat, acb_mat]:
    with working(points.bits):
        rows = [
            list(accumulate(repeat(point, 2 * count - 1), mul, initial=acb(1)))
            for point in points.points[: points.degree // 2 + 1]
        ]
    return acb_mat([row[::2] for row in rows]), acb_mat([row[1::2] for row in rows])


_cached_grid = lru_cache(maxsize=64)(Grid)


def grid(degree: int) -> Grid:
    """The grid at the working precision or a little more, so that steps can share it."""
    return _cached_grid(degree, -(-working_bits() // 64) * 64)

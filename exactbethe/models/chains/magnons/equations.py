"""The logarithmic Bethe equations of magnons with real momenta k, for an anisotropy Δ > −1.

With y = tan(k/2), θ(y, y′) = arg[1 + Δ − (1 − Δ) y y′ + iΔ (y − y′)] and sums over j ≠ n:

    ring:   L arctan y_n = π I_n − φ/2 + Σ θ(y_n, y_j)
    open:   2L arctan y_n + 2 arg[1 + h + i (1 − h) y_n] = π I_n + Σ [θ(y_n, y_j) + θ(y_n, −y_j)]

The twist is φ. The ends have h = `ends` · Δ: the XXZ chain has 1, and the t-V chain 0, or 2 for its
holes. The unknown is x = y/σ, for a scale σ that a subclass chooses along with the parameter. Then
θ = arg[1 − b x x′ + i c (x − x′)], with b = σ² (1 − Δ)/(1 + Δ) and c = σ Δ/(1 + Δ).
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb

from exactbethe.arithmetic.balls import rational_ball
from exactbethe.arithmetic.expression import Expression
from exactbethe.solvers.branches.equations import (
    Arithmetic,
    Array,
    Equations,
    other_indices,
    row_blocks,
)


class Weights(NamedTuple):
    """σ, b, c and the ratio (1 − Δ)/(1 + Δ); or the derivative of each by the parameter."""

    scale: Array
    b: Array
    c: Array
    ratio: Array


@dataclass(frozen=True)
class MagnonEquations(Equations):
    """`ends` is None for a ring."""

    sites: int
    numbers: tuple[Fraction, ...]
    twist: Expression
    ends: int | None

    @abstractmethod
    def weights(self, p: Array) -> tuple[Weights, Weights]:
        """The weights at a parameter, and their derivatives."""

    def values(self, ops: Arithmetic, x: Array, p: Array) -> Array:
        w, _ = self.weights(p)
        turn = self.twist.real_ball() / 2
        phases = ops.of([arb.pi() * rational_ball(number) - turn for number in self.numbers])
        result = ops.angle(ops.of(arb(1)), x * w.scale) * self._length - phases
        if self.ends is not None:
            real, slope = self._end(w.ratio, 1)
            result = result + ops.angle(real, x * (slope * w.scale)) * 2
        for rows, _, _, own, other in self._pairs(x):
            angles = ops.angle(1 - own * w.b * other, (own - other) * w.c)
            result[rows] = result[rows] - angles.sum(1)
        return result

    def slopes(self, ops: Arithmetic, x: Array, p: Array) -> tuple[Array, Array]:
        w, dw = self.weights(p)
        weight = ops.inverse_square(ops.of(arb(1)), x * w.scale) * self._length
        diagonal, drift = weight * w.scale, weight * x * dw.scale
        if self.ends is not None:
            (real, slope), (d_real, d_slope) = self._end(w.ratio, 1), self._end(dw.ratio, 0)
            slope, d_slope = slope * w.scale, d_slope * w.scale + slope * dw.scale
            weight = ops.inverse_square(real, x * slope) * 2
            diagonal = diagonal + weight * (real * slope)
            drift = drift + weight * x * (real * d_slope - slope * d_real)
        jacobian, strength = ops.zeros(len(x), len(x)), (1 - x * x * w.b) * w.c
        for rows, columns, sign, own, other in self._pairs(x):
            gap, place = own - other, (rows[:, None], columns)
            weight = ops.inverse_square(1 - own * w.b * other, gap * w.c)
            diagonal[rows] = diagonal[rows] - (weight * strength[columns]).sum(1)
            jacobian[place] = jacobian[place] + weight * (strength[rows][:, None] * sign)
            factor = own * (w.c * dw.b - w.b * dw.c) * other + dw.c
            drift[rows] = drift[rows] - (weight * gap * factor).sum(1)
        jacobian[range(len(x)), range(len(x))] = diagonal
        return jacobian, drift

    @property
    def _length(self) -> int:
        return self.sites if self.ends is None else 2 * self.sites

    def _end(self, ratio: Array, one: int) -> tuple[Array, Array]:
        """1 + h and 1 − h, times 2/(1 + Δ). With `one` = 0, their derivatives."""
        plus, minus = 1 + (self.ends or 0), 1 - (self.ends or 0)
        return ratio * minus + plus * one, ratio * plus + minus * one

    def _pairs(self, x: Array) -> Iterator[tuple[Any, Any, int, Array, Array]]:
        """Blocks of rows n and columns j ≠ n, with a sign, x_n and sign · x_j."""
        for rows in row_blocks(len(x), len(x)) if len(x) > 1 else ():
            columns = other_indices(rows, len(x))
            yield rows, columns, 1, x[rows][:, None], x[columns]
            if self.ends is not None:
                yield rows, columns, -1, x[rows][:, None], -x[columns]


class ByAnisotropy(MagnonEquations):
    """The parameter is Δ, and the unknown is y."""

    def weights(self, p: Array) -> tuple[Weights, Weights]:
        inverse, zero = 1 / (1 + p), p * 0
        ratio, rate = inverse * 2 - 1, inverse * inverse
        return Weights(zero + 1, ratio, 1 - inverse, ratio), Weights(
            zero, rate * -2, rate, rate * -2
        )


class ByScale(MagnonEquations):
    """For |Δ| < 1: the parameter is σ = √((1 + Δ)/(1 − Δ)), and the unknown is tanh of a rapidity.

    The outer roots of a long chain crowd against y = σ. In this unknown they hardly move with Δ.
    """

    def weights(self, p: Array) -> tuple[Weights, Weights]:
        inverse, zero = 1 / p, p * 0
        ratio = inverse * inverse
        return (
            Weights(p, zero + 1, (p - inverse) / 2, ratio),
            Weights(zero + 1, zero, (1 + ratio) / 2, ratio * inverse * -2),
        )

"""The three-term recurrence that the dimer and Tavis-Cummings share, in any arithmetic.

An eigenstate of energy E has M roots w_j, which are the pole-free roots times the hopping. Their
polynomial is Q(w) = Σ b_k·w(w − K)…(w − (k−1)K), where b_M = 1 and

    E·b_k = diagonal_k·b_k + upper_k·b_{k+1} + (M − k + 1)·b_{k−1}.

The first `dimension` rows are H, with the amplitudes b_k·weight_k. Every entry is a polynomial in
the model's parameters, so the same code runs on balls, derivatives, floats and exact polynomials.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from exactbethe.algebra.scalars import Jet, Scalar, derivative, slope_of


@dataclass(frozen=True)
class Ladder:
    """`spacing` is K, which is also the spacing of an exact string."""

    diagonal: list[Scalar]
    upper: list[Scalar]
    spacing: Scalar
    hopping: Scalar
    dimension: int

    @property
    def count(self) -> int:
        return len(self.upper)

    def characteristic(self, energy: Scalar) -> Scalar:
        """det(E − H)."""
        previous, current = 1, energy - self.diagonal[0]
        for k in range(1, self.dimension):
            link = self.upper[k - 1] * (self.count - k + 1)
            previous, current = current, (energy - self.diagonal[k]) * current - link * previous
        return current

    def energy_slope(self, moving: "Ladder", energy: Scalar) -> Scalar:
        """dE/dp = −χ_p/χ_E of a simple level, where `moving` is this ladder with jets in p."""
        pull = slope_of(moving.characteristic(Jet(energy, 0 * energy)))
        return -pull / derivative(self.characteristic, energy)

    def coefficients(self, energy: Scalar) -> list[Scalar]:
        """b_0 … b_M, for an eigenvalue."""
        falling = [0 * energy + 1]
        for k in range(self.count, 0, -1):
            value = (energy - self.diagonal[k]) * falling[-1]
            if k < self.count:
                value = value - self.upper[k] * falling[-2]
            falling.append(value / (self.count - k + 1))
        return falling[::-1]

    def polynomial(self, coefficients: Sequence[Scalar], w: Scalar) -> Scalar:
        """Q(w), where w may be a polynomial's variable."""
        value = 0 * w + coefficients[-1]
        for k in range(len(coefficients) - 2, -1, -1):
            value = value * (w - self.spacing * k) + coefficients[k]
        return value

    def weights(self) -> list[Scalar]:
        """With the hopping taken as positive, which changes no modulus."""
        weights = [0 * self.hopping + 1]
        for k in range(self.dimension - 1):
            weights.append(weights[-1] * (self.upper[k] / (self.count - k)).sqrt())
        return weights

    def state(self, energy: Scalar) -> list[Scalar]:
        """An eigenvalue's amplitudes, from b_0 = 1. It is nonzero even where Q(0) = 0."""
        rising = [0 * energy + 1]
        for k in range(self.dimension - 1):
            value = (energy - self.diagonal[k]) * rising[-1]
            if k:
                value = value - rising[-2] * (self.count - k + 1)
            rising.append(value / self.upper[k])
        return [value * weight for value, weight in zip(rising, self.weights())]

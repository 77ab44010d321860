"""Tavis-Cummings, in w = g·y = λ."""

from exactbethe.algebra.scalars import Scalar
from exactbethe.models.ladders.family import LadderFamily, Point, PolynomialRing
from exactbethe.models.ladders.recurrence import Ladder
from exactbethe.models.tavis_cummings.model import TavisCummings


class CavityFamily(LadderFamily):
    model: TavisCummings
    has_strings = False
    most_eliminated = 16
    hopping_name = "g"
    detuning_name = "delta"

    @property
    def count(self) -> int:
        return self.model.M

    @property
    def can_degenerate(self) -> bool:
        """See `coincidence`. For M ≤ N, b_0 = 0 would make Q vanish."""
        return self.model.M > self.model.N

    def ladder(self, point: Point) -> Ladder:
        atoms, count, g = self.model.N, self.model.M, point["g"]
        diagonal = [point["delta"] * (2 * k - atoms) / 2 for k in range(count + 1)]
        upper = [g * g * ((k + 1) * (atoms - k)) for k in range(count)]
        return Ladder(diagonal, upper, 0 * g, g, self.model.dimension)

    def chart(self, point: Point) -> tuple[Scalar, Scalar]:
        return 0 * point["g"] + 1, 0 * point["g"]

    def coincidence(self, ladder: Ladder, energy: Scalar, ring: PolynomialRing) -> Scalar:
        """Q(0).

        The recurrence is a second-order differential equation for Q whose only finite singular
        point is 0, so every other root is simple. If b_0 = 0, the recurrence gives
        b_1 = … = b_N = 0: then N + 1 roots coincide.
        """
        return ladder.coefficients(energy)[0]

    def resized(self, size: int) -> TavisCummings:
        """At the same filling M/N."""
        return self.model.replace(N=size, M=max(1, round(size * self.model.M / self.model.N)))

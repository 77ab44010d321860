"""The dimer, as h·(a†b + b†a) + D·n_b + K·n_a·n_b + offset, with D = hΔ, K = hκ and w = hz."""

from math import comb

from exactbethe.algebra.scalars import Scalar
from exactbethe.models.base import Values
from exactbethe.models.dimer.model import Dimer
from exactbethe.models.ladders.family import LadderFamily, Point, PolynomialRing
from exactbethe.models.ladders.recurrence import Ladder


class DimerFamily(LadderFamily):
    model: Dimer
    has_strings = True
    most_eliminated = 6

    def __init__(self, model: Dimer, values: Values) -> None:
        super().__init__(model, values)
        self.hopping_name = "J" if model.is_physical else None
        self.stand_ins = () if model.is_physical else ("c", "c2")
        self.detuning_name = "epsilon" if model.is_physical else "delta"

    @property
    def variable(self) -> str:
        parameters = self.model.scaled_parameters(self.values)
        return "z" if parameters and parameters.kappa.sign() == 0 else "roots"

    @property
    def count(self) -> int:
        return self.model.N

    @property
    def can_degenerate(self) -> bool:
        return self.count > 1

    def _terms(self, point: Point) -> tuple[Scalar, Scalar, Scalar, Scalar]:
        """h, D, K and the offset."""
        if not self.model.is_physical:
            kappa = point["c2"] if "c2" in point else point["c"] * point["c"]
            return 0 * kappa + 1, point["delta"], kappa, 0
        offset = point["U"] * comb(self.model.N, 2) + point["epsilon"] * self.model.N
        return -point["J"], point["epsilon"] * -2, point["V"] - point["U"], offset

    def ladder(self, point: Point) -> Ladder:
        size, (hopping, tilt, spacing, offset) = self.model.N, self._terms(point)
        diagonal = [(tilt + spacing * k) * (size - k) + offset for k in range(size + 1)]
        upper = [hopping * hopping * (k + 1) for k in range(size)]
        return Ladder(diagonal, upper, spacing, hopping, size + 1)

    def chart(self, point: Point) -> tuple[Scalar, Scalar]:
        hopping, tilt, spacing, _ = self._terms(point)
        if self.variable == "z":
            return 1 / hopping, 0 * hopping
        coupling = point["c"] if "c" in point else (spacing / hopping).sqrt()
        return 1 / (hopping * coupling), tilt / (hopping * coupling)

    def coincidence(self, ladder: Ladder, energy: Scalar, ring: PolynomialRing) -> Scalar:
        """The discriminant of the monic Q."""
        return ring.discriminant(ladder.polynomial(ladder.coefficients(energy), ring.w))

    def resized(self, size: int) -> Dimer:
        return self.model.replace(N=size)

    def detuning_rate(self, point: Point) -> Scalar:
        return point["J"] / 2 if self.model.is_physical else 1

    def explicit_roots(self, point: Point, index: int, moving: str | None) -> list[Scalar] | None:
        """At κ = 0 the bosons are free: each root solves w² + D·w = h², and E = offset − Σw."""
        if self.variable != "z" or moving not in (None, self.detuning_name, self.hopping_name):
            return None
        hopping, tilt, _, _ = self._terms(point)
        spread = (tilt * tilt + hopping * hopping * 4).sqrt()
        return [(spread + tilt) / -2] * index + [(spread - tilt) / 2] * (self.model.N - index)

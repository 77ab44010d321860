"""The dimer at κ = 0, where ψ_k·√C(N, k) is the coefficient of z^k."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import comb

from flint import acb_poly, arb

from exactbethe.arithmetic.balls import Vector
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.base import Values
from exactbethe.models.dimer.equations import DimerParameters
from exactbethe.models.dimer.model import Dimer
from exactbethe.models.ladders.free import FreeParticles
from exactbethe.solvers.sparse import SparseMatrix

_INTERACTIONS = {"c", "c2", "U", "V"}


class _Boson(Dimer):
    """One of N bosons. With U = V it carries an N-th of the constant U·N(N − 1)/2."""

    def __init__(self, whole: Dimer) -> None:
        super().__init__(1, **whole.parameters)
        self._partners = whole.N - 1

    def operators(self) -> list[SparseMatrix]:
        operators = super().operators()
        if self.is_physical:
            operators[2] = SparseMatrix.diagonal([arb(self._partners) / 2] * 2)
        return operators

    def scaled_parameters(self, values: Values) -> DimerParameters | None:
        scaled = super().scaled_parameters(values)
        if scaled is None or not self.is_physical:
            return scaled
        return replace(scaled, offset=scaled.offset + values["U"] * Fraction(self._partners, 2))


class FreeBosons(FreeParticles):
    def __init__(self, model: Dimer) -> None:
        self._model, self.single = model, _Boson(model)
        given = {key: model.parameters[key] for key in _INTERACTIONS & model.parameters.keys()}
        self.always_applies = all(part.is_constant for part in given.values()) and self.applies(
            {key: part.piece_at(Expression.exact(0)) for key, part in given.items()}
        )

    def _weights(self) -> list[arb]:
        return [arb(comb(self._model.N, k)).sqrt() for k in range(self._model.N + 1)]

    def applies(self, values: Values) -> bool:
        if self._model.is_physical:
            return (values["U"] - values["V"]).is_zero
        return values["c2" if "c2" in values else "c"].is_zero

    def polynomial(self, amplitudes: Vector) -> Vector:
        return [value * weight for value, weight in zip(amplitudes, self._weights(), strict=True)]

    def product(self, particles: Sequence[tuple[Vector, int]]) -> Vector:
        product = acb_poly([1])
        for amplitudes, count in particles:
            product *= acb_poly(amplitudes) ** count
        return [product[k] / weight for k, weight in enumerate(self._weights())]

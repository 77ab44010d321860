"""The general equations for any B, by Cramer's rule. Not even [B(λ), B(μ)] = 0 is assumed."""

import cmath
from collections.abc import Sequence

from flint import acb, acb_mat

from exactbethe.arithmetic.balls import Vector, column
from exactbethe.certify.routes.general.approx_roots import approx_preimage, approx_sampled_guide
from exactbethe.certify.routes.general.equations import GeneralEquations, cramer
from exactbethe.errors import NeedsPrecision
from exactbethe.models.base import Model, Values
from exactbethe.models.creation import Creation
from exactbethe.solvers.guesses.series import Guide
from exactbethe.solvers.krawczyk import enclose_zero
from exactbethe.solvers.root_clusters import RootSet
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian

_FRESH_STARTS = 3
_GOLDEN_ANGLE = 2.39996


def _scattered(first: int, count: int) -> Vector:
    """Exact points in general position."""
    places = range(first, first + count)
    return [acb(cmath.rect(1 + k / 8, 1 + _GOLDEN_ANGLE * k)) for k in places]


class CramerEquations(GeneralEquations):
    """Surplus roots are held at the last of the points `given`, or else in general position."""

    def __init__(
        self, model: Model, values: Values, creation: Creation, given: Sequence[acb]
    ) -> None:
        super().__init__(model, values, creation)
        self._fixed = list(given[self.count :]) or _scattered(-4, creation.surplus)

    def _tangents(self, time: acb, state: Sequence[acb]) -> tuple[acb_mat, acb_mat]:
        return self.creation.tangents(time, [*state[:-1], *self._fixed], self.count)

    def sides(self, time: acb, state: Sequence[acb]) -> tuple[Vector, Vector]:
        matrix, drift = self._tangents(time, state)
        vector = column([row[-1] for row in matrix.tolist()])
        right = self._combined(time, self._generators) * vector - drift
        determinant, force = cramer(matrix, right)
        return [determinant] * len(state), list(force.entries())

    def amplitudes(self, time: acb, state: Sequence[acb]) -> Vector:
        vector = self.creation.vector(self.creation.parameters(time), [*state[:-1], *self._fixed])
        factor = state[-1].exp()
        return [factor * value for value in vector]

    def _jacobian(self, time: acb, state: Sequence[acb]) -> acb_mat:
        """Of the amplitudes, which are its last column."""
        return self._tangents(time, state)[0] * state[-1].exp()

    def locate(self, time: acb, amplitudes: Vector, hints: Sequence[acb]) -> Vector:
        def miss(state: Vector) -> Vector:
            return [ours - theirs for ours, theirs in zip(self.amplitudes(time, state), amplitudes)]

        starts = [_scattered(k * self.count, self.count) for k in range(_FRESH_STARTS)]
        for start in [list(hints[: self.count])] * bool(hints) + starts:
            guess = approx_preimage(self._jacobian, time, amplitudes, start)
            try:
                if guess is not None:
                    return enclose_zero(miss, lambda state: self._jacobian(time, state), guess)
            except NeedsPrecision:
                continue
        raise NeedsPrecision("no finite and simple roots were found for the state")

    def all_roots(self, state: Sequence[acb]) -> RootSet:
        return RootSet([*state[:-1], *self._fixed], at_infinity=0, simple=False)

    def roots_at(
        self, time: acb, amplitudes: Vector, hints: Sequence[acb], digits: int
    ) -> RootSet | None:
        try:
            return self.all_roots(self.locate(time, amplitudes, hints))
        except NeedsPrecision:
            return None

    def approx_guide(self, hamiltonian: DrivenHamiltonian) -> Guide:
        return approx_sampled_guide(self._jacobian, hamiltonian)

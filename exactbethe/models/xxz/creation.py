"""The ring's operator B."""

from collections.abc import Sequence

from flint import acb

from exactbethe.algebra import Lax
from exactbethe.algebra.ansatz import Ansatz
from exactbethe.algebra.scalars import Scalar
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.chains.creation import occupations_of
from exactbethe.models.chains.sector import Sector
from exactbethe.models.creation import Creation, product_of
from exactbethe.models.xxz.rapidities import rapidities, regime


class RingCreation(Creation):
    """The six-vertex weights a : b = x : 1 have c² = x² + 1 − 2Δx, and B is odd in c.

    So B/c is one polynomial in x and Δ for every range of the anisotropy Δ, across ±1 too.
    """

    variable_name = "exp(ik)"

    def __init__(self, sector: Sector, anisotropy: Expression) -> None:
        super().__init__(sector.particles, occupations_of(sector), [anisotropy])
        self._sites = sector.sites

    def ansatz(self, parameters: Sequence[Scalar]) -> Ansatz:
        def weights(x: Scalar, n: int) -> tuple[Scalar, Scalar, Scalar, Scalar]:
            return (1, 0, 0, x) if n else (x, 1, x * (x - 2 * parameters[0]) + 1, 1)

        return product_of([Lax(weights, 2)] * self._sites)

    def variable(self, root: acb) -> acb:
        convention = rapidities(self.drives[0])
        point = convention.variable(root)
        return convention.a(point) / convention.b(point)

    def at_infinity(self) -> acb | None:
        place = regime(self.drives[0])
        return acb(place) if abs(place) == 1 else None

"""The operator B of Richardson's model."""

from collections.abc import Sequence

from exactbethe.algebra import Gaudin, gaudin_spin
from exactbethe.algebra.ansatz import Ansatz
from exactbethe.algebra.scalars import Scalar
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.chains.creation import occupations_of
from exactbethe.models.chains.sector import Sector
from exactbethe.models.creation import Creation


class PairingCreation(Creation):
    """B(e) = Σ b†_i/(e − 2ε_i)."""

    variable_name = "e"

    def __init__(self, sector: Sector, levels: Sequence[Expression]) -> None:
        super().__init__(sector.particles, occupations_of(sector), levels)

    def ansatz(self, parameters: Sequence[Scalar]) -> Ansatz:
        return Gaudin(gaudin_spin(shift=2 * level) for level in parameters)

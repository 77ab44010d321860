"""The operator B of Tavis-Cummings."""

from collections.abc import Sequence

from exactbethe.algebra import Lax
from exactbethe.algebra.ansatz import Ansatz
from exactbethe.algebra.scalars import Scalar, square_root
from exactbethe.models.creation import product_of
from exactbethe.models.ladders.creation import LAST_BOSON, TwoModes
from exactbethe.models.ladders.form import RootForm


class CavityCreation(TwoModes):
    """y·B(λ) = y·b† − S⁺, where y = λ/g."""

    def __init__(self, form: RootForm, atoms: int) -> None:
        super().__init__(form, atoms, [])

    def ansatz(self, parameters: Sequence[Scalar]) -> Ansatz:
        top = self._most_first
        atoms = Lax(lambda y, n: (y, -square_root((n + 1) * (top - n)), 0, 0), top + 1)
        return product_of([atoms, LAST_BOSON])

"""The dimer's operator B."""

from collections.abc import Sequence

from exactbethe.algebra import Lax
from exactbethe.algebra.ansatz import Ansatz
from exactbethe.algebra.scalars import Scalar, square_root
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.creation import product_of
from exactbethe.models.ladders.creation import LAST_BOSON, TwoModes
from exactbethe.models.ladders.form import RootForm


class DimerCreation(TwoModes):
    """−c·B(λ) = a† + (κ·n_a − z)·b†, where z = cλ − Δ."""

    def __init__(self, form: RootForm, kappa: Expression) -> None:
        super().__init__(form, form.count, [kappa])

    def ansatz(self, parameters: Sequence[Scalar]) -> Ansatz:
        first = Lax(lambda z, n: (parameters[0] * n - z, square_root(n + 1), 0, 0))
        return product_of([first, LAST_BOSON])

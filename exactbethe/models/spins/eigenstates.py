"""The Bethe vectors of a spin chain's eigenstates."""

from typing import TYPE_CHECKING

from exactbethe.arithmetic.precision import working_bits
from exactbethe.models.eigenstates.finder import BetheVectors, Finder, Found

if TYPE_CHECKING:
    from exactbethe.models.spins.model import Spins


class SpinsFinder(Finder):
    model: "Spins"

    def bethe_vectors(self, found: Found) -> BetheVectors:
        if found.level.roots is None:
            return BetheVectors()
        model, digits = self.model, working_bits() * 3 // 10
        levels = self.once("roots", lambda: list(model.levels(self.values, self.index, digits)))
        (roots,) = (level.roots for level in levels if level.index == found.level.index)
        if roots is None:
            return BetheVectors()
        return BetheVectors([model.product_state(self.values, roots)], is_regular=True)

"""The states of a tridiagonal model, whose levels are all simple."""

from functools import cached_property
from typing import TYPE_CHECKING

from flint import acb

from exactbethe.models.eigenstates.finder import BetheVectors, Finder, Found
from exactbethe.models.level import Level
from exactbethe.solvers.root_clusters import enclose_roots
from exactbethe.solvers.tridiagonal import Tridiagonal

if TYPE_CHECKING:
    from exactbethe.models.ladders.base import RootModel


class LadderFinder(Finder):
    model: "RootModel"

    def __post_init__(self) -> None:
        self.guard_bits = 96 + 3 * self.model.dimension

    @cached_property
    def _solver(self) -> Tridiagonal:
        return Tridiagonal(lambda: self.model.hamiltonian(self.values))

    def find(self, level: Level, is_patient: bool) -> Found:
        energy, vector = self._solver.eigenpair(level.index)
        return Found([vector], Level(level.index, energy, "", details=level.details))

    def bethe_vectors(self, found: Found) -> BetheVectors:
        """Where roots collapse onto the pole, ∏B is 0 and builds no state."""
        form, level = self.model.root_form(self.values), found.level
        if form is None or level.details.get("singular"):
            return BetheVectors()
        roots = form.explicit_roots(level.index) or enclose_roots(
            form.eigen_polynomial(level.energy, found.span[0])
        )
        return BetheVectors([form.amplitudes(acb(0), [*roots.finite, acb(0)])], is_regular=True)

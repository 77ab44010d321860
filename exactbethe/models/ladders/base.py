"""Models with a tridiagonal H in which every state is a Bethe vector."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from flint import acb, arb

from exactbethe.arithmetic.balls import Vector, is_nonzero, require_digits, with_margin
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import bits_for, escalate
from exactbethe.models.base import Model, Values
from exactbethe.models.kept_levels import resumed
from exactbethe.models.ladders.form import BetheForm
from exactbethe.models.ladders.levels import root_levels
from exactbethe.models.level import Level
from exactbethe.solvers.tridiagonal import Tridiagonal, enclose_eigenvalues

if TYPE_CHECKING:
    from exactbethe.models.eigenstates.finder import Finder
    from exactbethe.models.ladders.float_equations import Equations
    from exactbethe.models.ladders.free import FreeParticles


class RootModel(Model):
    methods: ClassVar[tuple[str, ...]] = ("bethe", "exact", "general")

    @abstractmethod
    def root_form(self, values: Values) -> BetheForm | None:
        """The Bethe equations at the working precision; None if these values have none."""

    @abstractmethod
    def hopping(self, values: Values) -> Expression:
        """The factor of every entry next to the diagonal of H."""

    @abstractmethod
    def float_equations(self, values: Values) -> "Equations":
        """The same equations as a user would program them, for `study precision`."""

    def free_particles(self) -> "FreeParticles | None":
        """How a state falls apart into particles where they do not interact, if it can."""
        return None

    def levels(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        if not self.hopping(values).is_provably_nonzero:
            return super().levels(values, index, digits)
        indices = range(self.dimension) if index is None else range(index, index + 1)
        matrix = partial(self.hamiltonian, values)
        form, size = partial(self.root_form, values), self.dimension
        return resumed(indices, digits, lambda left: root_levels(matrix, form, left, size, digits))

    def finder(self, values: Values, index: int | None, digits: int) -> "Finder":
        from exactbethe.models.ladders.eigenstates import LadderFinder

        if not self.hopping(values).is_provably_nonzero:
            return super().finder(values, index, digits)
        return LadderFinder(self, values, index, digits)

    def energies(self, values: Values, digits: int) -> list[arb]:
        if not self.hopping(values).is_provably_nonzero:
            return super().energies(values, digits)

        def attempt() -> list[arb]:
            energies = enclose_eigenvalues(self.hamiltonian(values))
            require_digits("the energies", energies, digits)
            return [with_margin(energy, digits) for energy in energies]

        return escalate(attempt, bits_for(digits) + 48)

    def has_own_eigenvectors(self, values: Values) -> bool:
        return self.hopping(values).is_provably_nonzero

    def eigenvector(self, values: Values, index: int) -> Vector:
        if self.hopping(values).is_zero:
            # H is diagonal, so a level that was proved simple is one basis state.
            vector = super().eigenvector(values, index)
            places = [k for k, value in enumerate(vector) if is_nonzero(value)]
            return [acb(int(k in places)) for k in range(len(vector))] if places else vector
        if not self.hopping(values).is_provably_nonzero:
            return super().eigenvector(values, index)
        return Tridiagonal(lambda: self.hamiltonian(values)).eigenpair(index)[1]

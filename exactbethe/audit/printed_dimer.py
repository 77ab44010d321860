"""The dimer with its off-shell function as printed, which `evolve` and `roots` refute."""

from collections.abc import Sequence
from math import prod

from flint import acb

from exactbethe.algebra.ansatz import without
from exactbethe.arithmetic.balls import I, Vector
from exactbethe.errors import InputError
from exactbethe.models.base import Values
from exactbethe.models.dimer.equations import DimerForm
from exactbethe.models.dimer.model import Dimer


class PrintedForm(DimerForm):
    """Without the factor c in φ_n, the roots z = cλ − Δ obey ż = i[P⁺ − z(z + Δ)·P⁻/c].

    The equation of the leading amplitude does not use φ_n, and is left as it is.
    """

    def sides(self, time: acb, state: Sequence[acb]) -> tuple[Vector, Vector]:
        mass, force = super().sides(time, state)
        roots, delta, kappa = state[:-1], self.delta(time), self.kappa(time)
        lost = I * self.rate(time) * (1 - 1 / self.coupling(acb(0)))
        for n, root in enumerate(roots):
            minus = prod(root - other - kappa for other in without(roots, n))
            force[n] += lost * root * (root + delta) * minus
        return mass, force

    def linearise(self, time: acb, state: Sequence[acb], velocity: Sequence[acb]) -> None:
        """The parent's Jacobian belongs to other equations."""
        return None

    def reciprocal(self, pole: acb, scale: acb) -> None:
        """So do the parent's equations through infinity."""
        return None


class PrintedDimer(Dimer):
    """The true Hamiltonian, with the Bethe equations of the paper. They agree only at c = 1."""

    def root_form(self, values: Values) -> PrintedForm:
        parameters = self.scaled_parameters(values)
        if parameters is None or not parameters.kappa.is_constant or parameters.kappa.sign() == 0:
            raise InputError("the paper's equations need a constant c that is not 0")
        return PrintedForm(self.N, parameters)

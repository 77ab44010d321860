"""The double occupancy of a Hubbard chain of any length, with no basis.

Theorem. A solution of Lieb and Wu's equations with a regular Jacobian is analytic in U, and so is
its Bethe vector. Where that is not 0, ⟨Σ n↑ n↓⟩ = dE/dU in it (Hellmann and Feynman).
"""

from collections.abc import Collection
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from exactbethe import limits
from exactbethe.arithmetic.balls import total
from exactbethe.errors import InputError
from exactbethe.models.eigenstates.finder import Finder
from exactbethe.models.eigenstates.labelled import beyond_reach
from exactbethe.models.hubbard.electrons import Electrons
from exactbethe.models.hubbard.equations import ByCoupling
from exactbethe.models.hubbard.solving import LiebWuBranch
from exactbethe.models.level import Level
from exactbethe.solvers.branches.derivative import enclose_velocity
from exactbethe.solvers.branches.endpoint import require_same_zero
from exactbethe.solvers.branches.intervals import Intervals

if TYPE_CHECKING:
    from exactbethe.models.hubbard.model import Hubbard


class HubbardFinder(Finder):
    model: "Hubbard"

    def require_reach(self, amplitudes: bool, names: Collection[str]) -> None:
        if amplitudes and self.model.dimension > limits.INERTIA_DIMENSION:
            raise self._refusal(True, ())

    def _refusal(self, amplitudes: bool, names: Collection[str]) -> InputError:
        model = self.model
        fillings = model.up, model.down
        return beyond_reach(amplitudes, names, fillings, model.sites, limits.INERTIA_DIMENSION)

    def by_derivative(self, level: Level, names: Collection[str]) -> dict[str, arb]:
        model, coupling = self.model, self.values["U"]
        sizes, hopping = (model.sites, model.up, model.down), model.value(self.values, "hopping")
        sign = -1 if level.index else 1
        chain, pairs = Electrons.of(*sizes, coupling, hopping, model.is_ring, sign), None
        if "momenta" in level.details:
            pairs = (_interaction(chain, level) + chain.offset.real_ball()) / coupling.real_ball()
        elif level.index in (0, model.dimension - 1) and chain.is_free:
            pairs = self._without_interaction(chain)
        if names and pairs is None and model.dimension > limits.INERTIA_DIMENSION:
            raise self._refusal(False, names)
        return {} if pairs is None else dict.fromkeys(names, pairs / model.sites)

    def _without_interaction(self, chain: Electrons) -> arb | None:
        """⟨Σ n↑ n↓⟩ of the extreme level, if each of its states has the same."""
        model, coupling = self.model, self.values["U"]
        if coupling.sign():  # The transformed chain has no doubly occupied site.
            return chain.offset.real_ball() / coupling.real_ball()
        if not chain.hopping.sign():
            return None
        if model.is_ring:  # A closed shell of either spin has a uniform density.
            shells = zip((chain.up, chain.down), chain.antiperiodic)
            is_closed = any((n + turned) % 2 or n in (0, model.sites) for n, turned in shells)
            return arb(model.up * model.down) / model.sites if is_closed else None
        # Standing waves of modes m and n overlap by 1/(L + 1), and half as much more for each of
        # m = n and m + n = L + 1.
        more = min(model.up, model.down) + max(0, model.up + model.down - model.sites)
        return arb(2 * model.up * model.down + more) / (2 * model.sites + 2)


def _interaction(chain: Electrons, level: Level) -> arb:
    """U · d/dU of the energy without its offset, which is u · d/du."""
    details, u = level.details, chain.u.real_ball()
    numbers = (tuple(map(Fraction, details[key])) for key in ("quantum_numbers", "spin_numbers"))
    branch = LiebWuBranch(chain, *numbers)
    published = details["momenta"], details["spin_rapidities"]
    momenta, spins = branch.roots(branch.enclose(np.array(branch.unknowns(*published), object)))
    equations, zero = branch.equations(ByCoupling), [*momenta, *spins]
    require_same_zero(equations, Intervals.of_balls([*published[0], *published[1]]), zero, u)
    rates = enclose_velocity(equations, zero, u)
    slope = total(k.sin() * rate for k, rate in zip(momenta, rates))
    return 2 * chain.sign * chain.hopping.real_ball() * u * slope

"""The states of Richardson's model: joint eigenvectors, Bethe vectors, and occupations.

With z_i = 2ε_i distinct, the residue r_i = g Σ_n 1/(z_i − e_n) is the eigenvalue of the charge
n_i + g Σ_j (1 − X_ij)/(z_i − z_j) of pairing.py. It stays finite where roots meet a pole.

The amplitude of a set of levels in ∏B(e_n)|0⟩ is the permanent of 1/(z_i − e_n). By Borchardt's
identity, g^M times that is the determinant, over the set, with r_i − g Σ_j 1/(z_i − z_j) on the
diagonal and −g/(z_i − z_j) off it. This form has no pole either.

The charges are linear in g, and their joint eigenvectors are analytic in it. So ⟨n_i⟩ is
r_i − g·dr_i/dg (Hellmann and Feynman), and the quadratic equations of ground.py give that slope.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import combinations
from math import prod

from flint import acb, acb_mat, acb_poly, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, all_finite, column, is_nonzero
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.chains.listing import JointState
from exactbethe.models.chains.observables import parts_of
from exactbethe.models.eigenstates.finder import BetheVectors, Found
from exactbethe.models.eigenstates.labelled import LabelledFinder, beyond_reach
from exactbethe.models.eigenstates.reading import unit
from exactbethe.models.level import Level
from exactbethe.models.richardson.ground import are_distinct, coupling_matrix
from exactbethe.models.richardson.model import Richardson


class PairingFinder(LabelledFinder):
    model: Richardson

    def __post_init__(self) -> None:
        self.guard_bits = 96 + 12 * self.model.M

    @cached_property
    def _has_distinct_levels(self) -> bool:
        return are_distinct(self.model.level_energies(self.values))

    def require_reach(self, amplitudes: bool, names: Collection[str]) -> None:
        model, is_distinct = self.model, self._has_distinct_levels
        most = limits.BETHE_VECTOR_DIMENSION if is_distinct else limits.INERTIA_DIMENSION
        if (amplitudes or not is_distinct) and model.dimension > most:
            raise beyond_reach(
                amplitudes, () if is_distinct else names, [model.M], model.sites, most
            )

    @property
    def has_charges(self) -> bool:
        return self.model.can_diagonalize

    def joint_states(self) -> list[JointState]:
        if not self.has_charges:
            return super().joint_states()
        return self.model.joint_states(self.values, self.digits)

    def find(self, level: Level, is_patient: bool) -> Found:
        if sharp := self._sharp(level):
            return self.confirmed(level, sharp, unit(self._determinants(sharp.roots or [])))
        if level.roots is None:
            return super().find(level, is_patient)
        return self.find_labelled(level)

    def by_derivative(self, level: Level, names: Collection[str]) -> dict[str, arb]:
        if not (names and (sharp := self._sharp(level))):
            return {}
        charges = self._charges(sharp.roots or [])
        coupling = coupling_matrix(self.model.poles(self.values), self.values["g"].real_ball())
        jacobian = -coupling
        for i, charge in enumerate(charges):
            jacobian[i, i] += 2 * charge - 1
        slopes = jacobian.solve(coupling * column(charges), nonstop=True).entries()
        if not all_finite(slopes):
            raise NeedsPrecision("the derivative of the charges could not be enclosed")
        places = {name: parts_of(name)[1][0] for name in names}
        return {name: (charges[i] - slopes[i]).real for name, i in places.items()}

    def _sharp(self, level: Level) -> Level | None:
        """The state that is followed from g = 0, at the working precision, if it is this one."""
        sharp = self.model.followed_level(self.values, self.index, working_bits() * 3 // 10)
        if sharp and not level.energy.contains(sharp.energy):
            raise Undecided("the Bethe roots of this state could not be refined")
        return sharp

    def bethe_vectors(self, found: Found) -> BetheVectors:
        if found.level.roots is None:
            return BetheVectors()
        is_regular = self._has_distinct_levels or not found.level.details.get("singular")
        return BetheVectors(self._vectors(found.level.roots) if is_regular else (), is_regular)

    def _vectors(self, roots: Sequence[acb]) -> Iterator[Vector]:
        if self._has_distinct_levels:
            yield self._determinants(roots)
        else:
            yield self.model.product_state(self.values, roots)

    def _charges(self, roots: Sequence[acb]) -> Vector:
        """Each r_i. On a pole it is a residue of V, from the Heine-Stieltjes equation."""
        poles, g = list(map(acb, self.model.poles(self.values))), self.values["g"].real_ball()
        if all(is_nonzero(z - e) for z in poles for e in roots):
            return [g * sum((1 / (z - e) for e in roots), acb(0)) for z in poles]
        q, a = acb_poly.from_roots(list(roots)), acb_poly.from_roots(poles)
        slope = q.derivative()
        top = ((a + a.derivative() * acb(g)) * slope - a * slope.derivative() * acb(g)) // q
        return [
            top(z) / prod((z - y for j, y in enumerate(poles) if j != i), start=acb(1))
            for i, z in enumerate(poles)
        ]

    def _determinants(self, roots: Sequence[acb]) -> Vector:
        poles, g = self.model.poles(self.values), self.values["g"].real_ball()
        charges, amplitudes = self._charges(roots), []
        pulls = [[acb(0) if y is z else acb(g / (y - z)) for y in poles] for z in poles]
        for chosen in combinations(range(len(poles)), self.model.M):
            checkpoint()
            rows = [[pulls[i][j] for j in chosen] for i in chosen]
            for place, (i, row) in enumerate(zip(chosen, rows)):
                row[place] = sum(row, charges[i])
            amplitudes.append(acb_mat(rows).det() if rows else acb(1))
        return amplitudes

"""The Bethe equations of Tavis-Cummings are integrated in y = λ/g, so Δ and g may be driven:

    iẏ_n = y_n·[g·y_n − Δ + 2g·Σ_{j≠n} 1/(y_n − y_j)] − gN
    iȦ = [Δ(M − N/2) − g·Σy_j]·A

A·∏(y − y_j) = Σ a_k·y^k, where a_k is ψ_k over the norm of b†^(M−k)·S₊^k|vac⟩, up to a constant.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import factorial, perm, prod
from typing import Any

from flint import acb, acb_mat, acb_poly, arb, fmpq, fmpq_poly

from exactbethe.arithmetic.balls import I, Vector, is_nonzero
from exactbethe.errors import NeedsPrecision
from exactbethe.models.base import Values
from exactbethe.models.ladders.form import BetheForm, Factor, Rapidities
from exactbethe.solvers.root_clusters import RootSet
from exactbethe.solvers.taylor.equation import Equation


class CavityForm(BetheForm):
    def __init__(self, atoms: int, excitations: int, values: Values) -> None:
        self.atoms, self.count = atoms, excitations
        self.gauge, self.switches, self._values = None, (values["g"],), values
        self.follows_roots = excitations <= atoms
        self.delta, self.g = values["delta"].evaluator(), values["g"].evaluator()
        self._spin_z = acb(2 * excitations - atoms) / 2
        norms = [
            arb(factorial(excitations - k) * factorial(k) * perm(atoms, k)).sqrt()
            for k in range(min(atoms, excitations) + 1)
        ]
        self._weights = [value / norms[-1] for value in norms]

    def sides(self, time: acb, state: Sequence[acb]) -> tuple[Vector, Vector]:
        roots, delta, g = list(state[:-1]), self.delta(time), self.g(time)
        mass, force = [], []
        for n, root in enumerate(roots):
            product, slope = acb(1), acb(0)
            for gap in map(root.__sub__, roots[:n] + roots[n + 1 :]):
                product, slope = product * gap, slope * gap + product
            alone = root * (g * root - delta) - g * self.atoms
            mass.append(product)
            force.append(-I * (alone * product + 2 * g * root * slope))
        return [*mass, acb(1)], [*force, I * (g * sum(roots, acb(0)) - delta * self._spin_z)]

    def linearise(
        self, time: acb, state: Sequence[acb], velocity: Sequence[acb]
    ) -> tuple[Vector, acb_mat] | None:
        roots, delta, g, zero = list(state[:-1]), self.delta(time), self.g(time), acb(0)
        mass, rows = [], []
        for n, (root, speed) in enumerate(zip(roots, velocity)):
            product, inverses = acb(1), []
            for gap in map(root.__sub__, roots[:n] + roots[n + 1 :]):
                product *= gap
                inverses.append(1 / gap)
            field = g * (root + 2 * sum(inverses, zero)) - delta
            miss, pull = speed + I * (root * field - g * self.atoms), 2 * I * g * root
            row = [product * inverse * (pull * inverse - miss) for inverse in inverses]
            row.insert(n, I * product * (field + g * root) - sum(row, zero))
            mass.append(product)
            rows.append([*row, zero])
        return [*mass, acb(1)], acb_mat([*rows, [-I * g] * self.count + [zero]])

    def amplitudes(self, time: acb, state: Sequence[acb]) -> Vector:
        return self.weighted(acb_poly.from_roots(list(state[:-1])) * state[-1].exp())

    def expand(self, time: acb, factors: Sequence[Factor]) -> Vector:
        return self.weighted(prod((acb_poly([-x, y]) for x, y in factors), start=acb_poly([1])))

    def reciprocal(self, pole: acb, scale: acb) -> Equation | None:
        from exactbethe.models.tavis_cummings.reciprocal import CavityReciprocal

        return CavityReciprocal(self, pole, scale)

    def polynomial_rate(self, time: acb, amplitudes: Vector, velocity: Vector) -> Vector:
        """For M > N no amplitude holds a_{N+1}, which leaves 0 as iȧ_{N+1} = g(M − N)·a_N."""
        rates = self.polynomial(time, velocity)
        if not self.follows_roots:
            rates[self.atoms + 1] = -I * self.g(time) * (self.count - self.atoms) * amplitudes[-1]
        return rates

    def weighted(self, polynomial: acb_poly) -> Vector:
        """The amplitudes of the state with these a_k."""
        return [polynomial[k] * weight for k, weight in enumerate(self._weights)]

    def polynomial(self, time: Any, amplitudes: Sequence[Any]) -> list[Any]:
        """For M > N the state fixes a_0…a_N only. The rest are taken as 0: roots at infinity."""
        fixed = [value / weight for value, weight in zip(amplitudes, self._weights)]
        return fixed + [acb(0)] * (self.count + 1 - len(fixed))

    def eigen_polynomial(self, energy: arb, amplitudes: Vector) -> Vector:
        """E·a_k = Δ(k − N/2)·a_k + g(k + 1)(N − k)·a_{k+1} + g(M − k + 1)·a_{k−1}, from a_M = 1."""
        if self.follows_roots:
            return super().eigen_polynomial(energy, amplitudes)
        delta, g = self.delta(acb(0)), self.g(acb(0))
        falling = [acb(0), acb(1)]
        for k in range(self.count, 0, -1):
            own = (energy - delta * (2 * k - self.atoms) / 2) * falling[-1] / g
            falling.append((own - (k + 1) * (self.atoms - k) * falling[-2]) / (self.count - k + 1))
        return falling[:0:-1]

    def _characteristic(self, detuning: Fraction, powers: range) -> fmpq_poly:
        """The polynomial in E/g of one diagonal block of the recurrence for a_k."""
        behind, current = fmpq_poly([]), fmpq_poly([1])
        for k in powers:
            entry = fmpq(detuning.numerator * (2 * k - self.atoms), 2 * detuning.denominator)
            coupling = k * (self.atoms - k + 1) * (self.count - k + 1)
            behind, current = current, fmpq_poly([-entry, 1]) * current - coupling * behind
        return current

    def details(self, roots: RootSet, energy: arb) -> dict[str, Any]:
        """a_0…a_N vanish, and N + 1 roots lie on the pole, if E belongs to the block k > N too."""
        if sum(not is_nonzero(root) for root in roots.finite) <= self.atoms:
            return {}
        detuning = (self._values["delta"] / self._values["g"]).rational
        if detuning is None and not self._values["delta"].is_zero:
            note = "Roots marked singular lie within their radius of the pole λ = 0."
            return {"singular": True, "note": note}
        lower = self._characteristic(detuning or Fraction(0), range(self.atoms + 1))
        upper = self._characteristic(detuning or Fraction(0), range(self.atoms + 1, self.count + 1))
        regular_levels = acb_poly((lower // lower.gcd(upper)).numer())
        if not is_nonzero(regular_levels(energy / self.g(acb(0)))):
            raise NeedsPrecision("roots near the pole could not be told from it")
        return {"singular": True}

    def rapidities(self, time: acb) -> Rapidities | None:
        g = self.g(time)
        return Rapidities("roots", g, acb(0)) if is_nonzero(g) else None

    def approx_scale(self, time: acb) -> arb:
        """Roots of eigenstates grow as Δ/g, which is held back so that g may pass through 0."""
        detuned = abs(self.delta(time)) / abs(self.g(time))
        return arb(2 * (self.atoms + self.count)).sqrt() + (detuned if detuned < 1e6 else 0)

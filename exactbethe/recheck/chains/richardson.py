"""Richardson's model, its charges, and the polynomial Q(z) = ∏ (z − e_n) of each eigenstate.

With z_i = 2ε_i, and X_ij the exchange of two levels, the normal operators

    V(z) = Σ_i n_i/(z − z_i) + g Σ_{i<j} (1 − X_ij)/((z − z_i)(z − z_j))

commute with each other and with H. For each joint eigenvalue, one Q of degree M obeys Heine and
Stieltjes's equation g Q″ − (1 + g Σ_i 1/(z − z_i)) Q′ + V Q = 0, at critical couplings too.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.chains.lattice import Lattice, Operator
from exactbethe.recheck.chains.transfer import powers
from exactbethe.recheck.claims import Box, RootSet, some
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.linear import null_vector
from exactbethe.recheck.models import Instant
from exactbethe.recheck.monodromy import created, gaudin_site
from exactbethe.recheck.outcomes import Shortfall
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.sectors import Sector
from exactbethe.recheck.states import Claim
from exactbethe.recheck.zeros import Chart, approx_circle, has_zeros

_LARGEST_WITH_ROOTS, _MOST_WORK = 1000, 2_000_000  # Past these, `roots` may give an energy alone.


@dataclass(frozen=True)
class Scaled(Chart):
    """The variable (e − centre)/scale. The equations keep their form, with g/scale for g."""

    centre: Ball
    scale: Ball

    @staticmethod
    def about(poles: Vector, g: Ball) -> "Scaled":
        low, high = min(pole.re for pole in poles), max(pole.re for pole in poles)
        size = (high - low) // 2 + abs(g.re) or 1 << g.bits
        return Scaled(Ball((low + high) // 2, 0, 0, g.bits, True), Ball(size, 0, 0, g.bits, True))

    def variable(self, root: Ball) -> Ball:
        return (root - self.centre) / self.scale

    def holds(self, box: Box, value: Ball) -> bool | None:
        return box.holds(value * self.scale + self.centre)


def false_roots(
    claim: Claim, roots: RootSet, polynomial: Vector, chart: Scaled, poles: Vector, digits: int
) -> str | None:
    """The key that is false, if any, for a state of this polynomial."""
    if "singular" in claim:
        is_singular = some(box.holds(pole) for box in roots.finite for pole in poles)
        if is_singular is None:
            raise Shortfall("a pole could not be told from the edge of a ball")
        if is_singular != claim.flag("singular"):
            return "singular"
    if roots.at_infinity:
        return "roots_at_infinity"
    return None if has_zeros(polynomial, roots, chart, digits) else roots.variable


class Richardson(Lattice):
    """H = Σ 2ε_i n_i − g Σ_{i,j} b†_i b_j, with i = j included."""

    labels, patterns = ("singular",), (("n", 1),)

    def __init__(self, table: Field) -> None:
        table.only("kind", "levels", "M", "g")
        if not (levels := table["levels"].items()):
            raise table["levels"].damaged("expected at least one level")
        super().__init__(len(levels), table["M"].whole(0, len(levels)))
        self.root_count = self.filled
        self.schedules = {field.place: Schedule(field) for field in (*levels, table["g"])}

    def terms(self) -> list[Operator]:
        sites = range(self.sites)
        hops = [(i, j, Fraction(-1)) for i, j in combinations(sites, 2)]
        pairing = Operator(hops, [((), Fraction(-self.filled))])
        return [*(Operator(products=[((i,), Fraction(2))]) for i in sites), pairing]

    def bethe_vector(self, time: Expression, roots: Vector, bits: int) -> Vector:
        """B(e) = Σ b†_i/(2ε_i − e)."""
        one, levels = Ball.of(1, bits), self.weights_at(time, bits)[:-1]
        factors = ([gaudin_site(1, one / (level * 2 - e)) for level in levels] for e in roots)
        return self.in_basis(created(factors, self.sites, bits))

    def most_roots(self) -> int:
        return self.filled

    def may_lack_roots(self, claim: Claim, time: Expression, bits: int) -> bool:
        """An extreme state of distinct levels has its roots at any size."""
        if self.dimension <= min(_LARGEST_WITH_ROOTS, _MOST_WORK // (self.filled**2 or 1)):
            return False
        levels = sorted(self.weights_at(time, bits)[:-1], key=lambda level: level.re)
        return any((high - low).lower() <= 0 for low, high in pairwise(levels))

    def instant(self, time: Expression, bits: int) -> Instant:
        return _Pairing(self, time, bits)


class _Pairing(Sector, Instant):
    def __init__(self, model: Richardson, time: Expression, bits: int) -> None:
        super().__init__(model.dimension, bits, model.hamiltonian(time, bits))
        *levels, g = model.weights_at(time, bits)
        self.model, self.states, self.sectors = model, list(model.basis), [self]
        self.poles = [level * 2 for level in levels]
        self.chart = Scaled.about(self.poles, g)
        self.g, one = g / self.chart.scale, Ball.of(1, bits)
        self.points = approx_circle(model.filled + 1, 1.5, bits)
        self.inverses = [
            [one / (z - self.chart.variable(p)) for p in self.poles] for z in self.points
        ]
        self.polynomial = cache(self._polynomial)

    def charges(self, place: int) -> list[dict[int, Ball]]:
        state, sites, rows = self.states[place], range(self.model.sites), []
        full, empty = ([i for i in sites if state >> i & 1 == n] for n in (1, 0))
        for inverses in self.inverses:
            row = {
                self.model.basis[state ^ 1 << i ^ 1 << j]: -inverses[i] * inverses[j] * self.g
                for i in full
                for j in empty
            }
            own = sum((inverses[i] for i in full), Ball.of(0, self.bits))
            rows.append(row | {place: own - sum(row.values(), Ball.of(0, self.bits))})
        return rows

    def _polynomial(self, truth: JointState) -> Vector:
        rows, g = [], self.g
        for z, inverses, value in zip(self.points, self.inverses, truth.values[1:]):
            drift = (g * sum(inverses[1:], inverses[0]) + 1) / z
            terms = enumerate(powers(z, self.model.filled))
            rows.append([x * (g * (k * k - k) / (z * z) - drift * k + value) for k, x in terms])
        return null_vector(rows)

    def fault(self, claim: Claim, truth: JointState, digits: int) -> str | None:
        if claim.roots is None:
            return "singular" if "singular" in claim else None
        polynomial = self.polynomial(truth)
        return false_roots(claim, claim.roots, polynomial, self.chart, self.poles, digits)

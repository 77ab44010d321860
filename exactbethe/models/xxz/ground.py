"""The ground state of an even XXZ ring with Δ > −1, from the Bethe equations alone.

With y = cot(k/2), which is 2u at Δ = 1, the equations for M ≤ L/2 real roots are

    L arctan y_n − Σ_{j≠n} arg(D + iN) = π I_n,    D = 1 + Δ − (1 − Δ) y_n y_j,   N = Δ (y_n − y_j).

Krawczyk's test proves one solution in a box, with a regular Jacobian. The box and the equations
are their own conjugates, so it is real. Its roots are distinct, and by the formula of Gaudin and
Korepin the norm of its Bethe vector is that Jacobian's determinant times nonzero factors. So it is
an eigenstate.

Two things are not proved here: that the lowest state has I_n = n − (M − 1)/2, a result due to Yang
and Yang (docs/chains.md has the sources), and that no other real solution has these numbers.
"""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import I, Vector, column, norm_bound, power_of_two, widen
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import bits_for, escalate, working_bits
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.chains.listing import published
from exactbethe.models.chains.sector import Sector
from exactbethe.models.level import Level
from exactbethe.models.xxz.levels import momentum_details
from exactbethe.models.xxz.rapidities import rapidities, regime
from exactbethe.solvers.krawczyk import enclose_zero

_GUARD_BITS = 96
_NEWTON_STEPS = 100
_HALVINGS = 30

_PROOF = (
    "Proved: the Bethe equations with quantum numbers −(n−1)/2, …, (n−1)/2, for these n roots, "
    "have a real solution in these balls, with distinct roots and a regular Jacobian; the energy "
    "is that solution's. By the norm formula of Gaudin and Korepin it is an eigenstate. That it is "
    "the lowest of its sector is not proved here: it rests on Yang and Yang's identification of "
    "the ground state by these quantum numbers, and on no other real solution having them. Nothing "
    "was diagonalized."
)
_NOTE = (
    "State 0 comes from the Bethe equations alone. It is proved to be an eigenstate; that it is "
    "the lowest rests on the work of Yang and Yang, as its `proof` says."
)


def has_known_ground_state(sector: Sector, anisotropy: Expression) -> bool:
    return sector.sites % 2 == 0 and regime(anisotropy) >= 0 and sector.dimension > 1


def ground_level(sector: Sector, anisotropy: Expression, digits: int) -> Level:
    sites = sector.sites
    count = min(sector.particles, sites - sector.particles)

    def attempt() -> Level:
        chart = rapidities(anisotropy)
        delta = chart.anisotropy
        solution = _Equations(sites, count, delta).enclose()
        roots = [acb(chart.rapidity(chart.point(y + I, y - I)).real) for y in solution]
        cosines = [(y * y - 1) / (y * y + 1) for y in solution]
        energy = sum((cosine - delta for cosine in cosines), sites * delta / 4)
        # Adding up the equations gives Σ arctan y = 0, so P = Σ k = πM.
        details = momentum_details(count % 2 * sites // 2, sites)
        details.update(rests_on="Yang and Yang", note=_NOTE)
        if regime(anisotropy) == 1:
            details["spin"] = sites / 2 - count
        level = Level(0, energy, _PROOF, roots, sector.particles - count, details=details)
        return published(level, digits)

    return escalate(attempt, bits_for(digits) + _GUARD_BITS)


class _Equations:
    def __init__(self, sites: int, count: int, delta: arb) -> None:
        self.sites, self.count, self.delta = sites, count, delta
        self.plus, self.minus = 1 + delta, 1 - delta

    def enclose(self) -> list[arb]:
        guess = self._approx_solution()
        reach = power_of_two(-3 * working_bits() // 4)
        box = [widen(acb(y.real), reach) for y in guess]
        solution = enclose_zero(self._residuals, self._jacobian, box)
        if not (all(map(acb.contains, box, solution)) and self._is_admissible(solution)):
            raise NeedsPrecision("the ground state's roots could not be proved real and distinct")
        return [y.real for y in solution]

    def _is_admissible(self, point: Sequence[acb]) -> bool:
        """Whether the rapidities are real, finite and rising."""
        values = [y.real for y in point]
        in_range = all(self.minus * y * y < self.plus for y in values)
        return in_range and all(low < high for low, high in pairwise(values))

    def _scattering(self, y: acb, other: acb) -> tuple[acb, acb]:
        return self.plus - self.minus * y * other, self.delta * (y - other)

    def _residuals(self, point: Sequence[acb]) -> Vector:
        checkpoint()
        numbers = [arb(2 * n + 1 - self.count) / 2 for n in range(self.count)]
        rows = [self.sites * _angle(acb(1), y) - arb.pi() * n for y, n in zip(point, numbers)]
        for n, j in combinations(range(self.count), 2):
            angle = _angle(*self._scattering(point[n], point[j]))
            rows[n] -= angle
            rows[j] += angle
        return rows

    def _jacobian(self, point: Sequence[acb]) -> acb_mat:
        checkpoint()
        rows = [[acb(0)] * self.count for _ in point]
        for n, y in enumerate(point):
            rows[n][n] = self.sites / (1 + y * y)
        for n, j in combinations(range(self.count), 2):
            real, imaginary = self._scattering(point[n], point[j])
            square = real * real + imaginary * imaginary
            by_n = (self.minus * imaginary * point[j] + self.delta * real) / square
            by_j = (self.minus * imaginary * point[n] - self.delta * real) / square
            rows[n][n] -= by_n
            rows[j][j] += by_j
            rows[n][j], rows[j][n] = -by_j, by_n
        return acb_mat(rows)

    def _approx_start(self) -> Vector:
        """The roots of a long ring at half filling."""
        angles = [math.pi * (n - (self.count - 1) / 2) / self.sites for n in range(self.count)]
        if self.delta > 2:
            return [acb(math.tan(2 * angle)) for angle in angles]
        scaled = [2 * math.atanh(math.tan(angle)) / math.pi for angle in angles]
        if not self.delta < 1:
            return [acb(2 * u) for u in scaled]
        eta = self.delta.acos()
        return [acb(((eta * u).tanh() / (eta / 2).tan()).mid()) for u in scaled]

    def _approx_solution(self) -> Vector:
        """Newton's method, with steps halved until they help."""
        point = self._approx_start()
        residuals = self._residuals(point)
        goal = power_of_two(-7 * working_bits() // 8)
        for _ in range(_NEWTON_STEPS):
            size = norm_bound(residuals)
            if size < goal:
                return point
            step = self._jacobian(point).solve(column(residuals), nonstop=True, algorithm="approx")
            for halvings in range(_HALVINGS):
                moves = (step / 2**halvings).entries()
                trial = [acb((y - move).real.mid()) for y, move in zip(point, moves)]
                if self._is_admissible(trial):
                    residuals = self._residuals(trial)
                    if norm_bound(residuals) < size:
                        point = trial
                        break
            else:
                raise NeedsPrecision("Newton's method stalled on the Bethe equations")
        raise Undecided("Newton's method did not converge on the Bethe equations")


def _angle(real: acb, imaginary: acb) -> acb:
    """arg(real + i·imaginary), continued analytically. It is not finite across a branch cut."""
    above, below = real + I * imaginary, real - I * imaginary
    return (above.log(analytic=True) - below.log(analytic=True)) / (2 * I)

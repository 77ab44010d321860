"""A spin chain at one instant: H, its charges, and the roots of its eigenstates."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, partial
from math import prod

from exactbethe.recheck.balls import Ball, Matrix, Vector, pi
from exactbethe.recheck.chains.rapidities import Exponential
from exactbethe.recheck.chains.transfer import powers
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.linear import null_vector
from exactbethe.recheck.models import Instant
from exactbethe.recheck.monodromy import Occupations
from exactbethe.recheck.outcomes import tick
from exactbethe.recheck.sectors import Sector
from exactbethe.recheck.spins.chain import SpinChain, twisted_trace
from exactbethe.recheck.spins.terms import hermitian_part
from exactbethe.recheck.states import Claim
from exactbethe.recheck.zeros import Chart, has_zeros

Action = Callable[[Occupations], Iterator[tuple[Occupations, Ball]]]  # τ on one basis state.


def _action(chain: SpinChain, distances: Vector, boundary: Ball) -> Action:
    """τ at a point with these distances from the shifts."""
    if chain.is_gaudin:
        poles = [Ball.of(1, boundary.bits) / u for u in distances]
        return lambda state: chain.gaudin(poles, boundary, state, boundary.bits)
    sites = list(map(chain.bracket(boundary.bits).site_at, chain.tops, distances))
    return partial(twisted_trace, sites, [(boundary * k).times_i().exp() for k in (1, -1)])


def hamiltonian(chain: SpinChain, parameters: Vector) -> Matrix:
    """scale·τ, written as its own Hermitian part."""
    *shifts, point, boundary, scale = parameters
    action = _action(chain, [point - shift for shift in shifts], boundary)
    matrix: Matrix = {}
    for state, column in chain.basis.items():
        tick("Basis", column / len(chain.basis))
        for image, weight in action(state):
            place = chain.basis[image], column
            matrix[place] = weight * scale + matrix.get(place, 0)
    return hermitian_part(matrix)


class Transfer(Sector, Instant):
    """The charges are τ(λ) at real points, where they are Hermitian. They all commute.

    Each joint eigenvalue Λ has a Q(λ) = ∏ φ(λ − λ_n), of degree at most M, with

        Λ Q = e^(i·twist) ∏ φ(u_j + iηs_j) Q(λ − iη) + e^(−i·twist) ∏ φ(u_j − iηs_j) Q(λ + iη),

    or for Gaudin's chain, Λ Q = Q″ − 2f Q′ + (f² − f′) Q with f = field + Σ s_j/u_j.
    """

    def __init__(self, chain: SpinChain, parameters: Vector) -> None:
        *self.shifts, _, self.boundary, scale = parameters
        super().__init__(len(chain.basis), scale.bits, hamiltonian(chain, parameters))
        self.chain, self.sectors, self.count = chain, [self], chain.count
        steps = (Fraction(7 * k + 3, 7 * self.count + 7) for k in range(self.count + 1))
        self.points = [pi(self.bits) * step - 1 for step in steps]
        self.phi = chain.bracket(self.bits)
        self.chart = Exponential(self.phi.rate * 2) if self.phi.side else Chart()

    @cached_property
    def _actions(self) -> list[Action]:
        distances = ([point - w for w in self.shifts] for point in self.points)
        return [_action(self.chain, row, self.boundary) for row in distances]

    def charges(self, place: int) -> list[dict[int, Ball]]:
        state, rows = list(self.chain.basis)[place], []
        for action in self._actions:
            row: dict[int, Ball] = {}
            for image, weight in action(state):
                column = self.chain.basis[image]
                row[column] = weight.conjugate() + row.get(column, 0)
            rows.append(row)
        return rows

    def _right_side(self, point: Ball) -> Vector:
        """For each Q = w^k in the chart's variable w. With a period, Q(λ) is w^(k − M/2)."""
        sites = [(point - w, Fraction(top, 2)) for w, top in zip(self.shifts, self.chain.tops)]
        one = Ball.of(1, self.bits)
        if self.chain.is_gaudin:
            f = sum((one * s / u for u, s in sites), self.boundary)
            own = sum((one * s / (u * u) for u, s in sites), f * f)
            terms = enumerate(powers(point, self.count))
            return [x * (own + (one * (k - 1) / point - f * 2) * k / point) for k, x in terms]
        phi, step, sides = self.phi, self.phi.step, []
        for sign in (1, -1):
            factor = (self.boundary * sign).times_i().exp()
            factor = prod((phi(u + step * s * sign) for u, s in sites), start=factor)
            if isinstance(self.chart, Exponential):
                factor *= (self.chart.rate * step * Fraction(sign * self.count, 2)).exp()
            moved = powers(self.chart.variable(point - step * sign), self.count)
            sides.append([factor * power for power in moved])
        return [first + last for first, last in zip(*sides)]

    @cached_property
    def _relations(self) -> list[tuple[Vector, Vector]]:
        return [
            (powers(self.chart.variable(x), self.count), self._right_side(x)) for x in self.points
        ]

    def fault(self, claim: Claim, truth: JointState, digits: int) -> str | None:
        if claim.roots is None:
            return None
        rows = [
            [value * power - right for power, right in zip(*relation)]
            for value, relation in zip(truth.values[1:], self._relations)
        ]
        is_true = has_zeros(null_vector(rows), claim.roots, self.chart, digits)
        return None if is_true else claim.roots.variable

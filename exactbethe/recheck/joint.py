"""Encloses the joint eigenstates of H and its charges, for the levels in one window of energy.

Let the window hold m levels of a sector, and let P project on their span.

1. If v has the residual r = ‖Hv − θv‖, and every other level is at least γ from θ, then
   ‖v − Pv‖ ≤ r/γ. Take m such vectors. If the Gram matrix of the Pv is within 1/2 of the identity,
   they are a basis V of the span, with singular values from √(1/2) to 2.
2. A charge A keeps the span. So the residual ρ = (A − d)Pv lies in it, and m of its entries S fix
   it: ‖ρ‖ ≤ 2‖V_S⁻¹‖·‖ρ_S‖. No other row of a charge is needed.
3. Link v to a joint eigenvector u if |⟨u|v⟩|² ≥ 1/2m². If some k of the v had links to fewer than
   k of the u, a unit combination of them would be shorter than √(1/2). So by Hall's theorem each v
   has a u of its own, whose eigenvalue of every A is within 2m‖ρ‖ of d. That needs no gap.
"""

from dataclasses import dataclass, field

from exactbethe.recheck.balls import Ball, Vector, applied, ceiling, inner
from exactbethe.recheck.eigenvalues import Levels
from exactbethe.recheck.eigenvectors import enclose_eigenvector
from exactbethe.recheck.guesses.subspaces import approx_joint_basis, approx_value
from exactbethe.recheck.linear import Point, inverse, length
from exactbethe.recheck.outcomes import Shortfall
from exactbethe.recheck.sectors import Sector


@dataclass(eq=False)
class JointState:
    """`values` are those of H and of each charge. Pv is within `slack` of the `point` v."""

    sector: Sector
    values: Vector
    point: Point
    slack: int
    fellows: "list[JointState]" = field(repr=False)  # The sector's states in the same window.
    rank: int | None = None  # Where the state was found by it.

    @property
    def energy(self) -> Ball:
        return self.values[0].real_part()

    def projection(self) -> Vector:
        """Pv, in the model's basis."""
        return self.sector.expanded(self.point.balls(self.slack))

    def span(self) -> list[Vector]:
        """A basis of the span of this state and of the fellows that no charge tells from it.

        Along a state whose value is δ from ours, Pv has at most ‖ρ‖/δ of its length. So each v is
        within some ε of its projection on that span. A lone v is within 2ε + |‖v‖² − 1| of a
        unit eigenvector, which is then given.
        """
        alike = [state for state in self.fellows if state is self or self._share(state) is None]
        strays = [state._stray(alike) for state in alike]
        if 4 * sum(strays) > 1 << self.sector.bits:
            raise Shortfall("close levels could not be told apart")
        if len(alike) == 1:
            strays = [2 * strays[0] + (self.point.inner(self.point) - 1).upper()]
        return [self.sector.expanded(s.point.balls(stray)) for s, stray in zip(alike, strays)]

    def vector(self) -> Vector:
        """The unit eigenvector, in the model's basis and with some phase."""
        vector, *others = self.span()
        if others:
            raise Shortfall("no charge tells the state from another of its energy")
        return vector

    def _share(self, other: "JointState") -> int | None:
        gaps = [((a - b).lower(), a.rad) for a, b in zip(self.values, other.values)]
        shares = (ceiling(residual << self.sector.bits, gap) for gap, residual in gaps if gap > 0)
        return min(shares, default=None)

    def _stray(self, alike: "list[JointState]") -> int:
        shares = [self._share(other) for other in self.fellows if other not in alike]
        return self.slack + sum(1 << self.sector.bits if x is None else x for x in shares)


def ranked_state(sector: Sector, rank: int) -> JointState:
    """The state of a simple level, in a sector that is the whole of H."""
    vector = enclose_eigenvector(sector.matrix, sector.levels, rank)
    point = Point([a.re for a in vector], [a.im for a in vector], sector.bits)
    energy = inner(vector, applied(sector.matrix, vector))
    state = JointState(sector, [energy], point, max(a.rad for a in vector), [], rank)
    state.fellows.append(state)
    return state


def ranks_near(levels: Levels, low: int, high: int) -> range:
    """Every level from `low` to `high` has one of these ranks."""
    return range(levels.proved_below(low - 1), levels.first_from(high + 1))


def joint_states(sector: Sector, low: int, high: int) -> list[JointState]:
    """One for each level of the sector that may lie from `low` to `high`, in units."""
    bits, ranks = sector.bits, ranks_near(sector.levels, low, high)
    if not ranks:
        return []
    gap = _gap(sector.levels, ranks, low, high)
    points, places = approx_joint_basis(sector, ranks, low, high)
    slacks = [ceiling(_residual(sector, point, low, high) << bits, gap) for point in points]
    skew = sum((v.inner(w) - int(v is w)).upper() for v in points for w in points)
    if 4 * max(skew, sum(slacks)) > 1 << bits:
        raise Shortfall("the eigenvectors could not be enclosed")
    left = inverse([[v.entry(a, slack) for v, slack in zip(points, slacks)] for a in places])
    gain = 4 * len(points) * length([entry for row in left for entry in row])
    states: list[JointState] = []
    for point, slack, weights in zip(points, slacks, left):
        values = []
        for rows in zip(*map(sector.rows_at, places)):
            images = [row.times(point, slack) for row in rows]
            value = approx_value(weights, images)
            miss = length([x - value * point.entry(a, slack) for x, a in zip(images, places)])
            values.append(value + Ball(0, 0, ceiling(gain * miss, 1 << bits), bits))
        states.append(JointState(sector, values, point, slack, states))
    return states


def _gap(levels: Levels, ranks: range, low: int, high: int) -> int:
    """A lower bound on the distance from the window to every level of another rank."""
    gap = 1 << levels.bits - 12
    while gap > levels.error:
        if ranks_near(levels, low - gap, high + gap) == ranks:
            return gap
        gap >>= 12
    raise Shortfall("a level could not be told from the end of a ball")


def _residual(sector: Sector, point: Point, low: int, high: int) -> int:
    """‖Hv − θv‖, for a θ in the window."""
    image, entries = [row.times(point) for row in sector.rows], point.balls(0)
    mean = sum(h.re * v.re + h.im * v.im for h, v in zip(image, entries)) >> point.bits
    theta = Ball(min(max(low, mean), high), 0, 0, point.bits)
    return length([h - theta * v for h, v in zip(image, entries)])

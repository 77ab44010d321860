"""Chains of any spins with H = scale·τ(point), and their roots. Sᶻ = s − n on each site."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice, permutations
from math import prod

from exactbethe.recheck.balls import Ball, Matrix, Vector, pi, root_of
from exactbethe.recheck.chains.rapidities import Exponential
from exactbethe.recheck.chains.transfer import powers
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.linear import null_vector
from exactbethe.recheck.models import Instant, Model, diagonal
from exactbethe.recheck.outcomes import Shortfall, Unproved, tick
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.sectors import Sector
from exactbethe.recheck.series import call
from exactbethe.recheck.states import Claim
from exactbethe.recheck.zeros import Chart, has_zeros

Occupations = tuple[int, ...]
Action = Callable[[Occupations], Iterator[tuple[Occupations, Ball]]]  # τ on one basis state.

_MOST_SITES = 12
_MOST_STATES = 500


def _sector(tops: list[int], total: int) -> Iterator[Occupations]:
    if not tops:
        yield ()
        return
    for first in range(max(0, total - sum(tops[1:])), min(tops[0], total) + 1):
        yield from ((first, *rest) for rest in _sector(tops[1:], total - first))


def _twice(spin: Field) -> int:
    value = (spin.real() * 2).rational
    if value is None or value.denominator != 1 or not 0 < value <= 1000:
        raise spin.damaged("expected a spin, such as 1/2")
    return int(value)


class Spins(Model):
    evolves = False
    observables = ("energy", "n_first")
    methods = ("exact", "general")

    def __init__(self, table: Field) -> None:
        self.family = table["family"].choice("xxx", "xxz", "gaudin")
        self.anisotropy = table["anisotropy"].real() if self.family == "xxz" else None
        names = ["point", "field" if self.family == "gaudin" else "twist", "scale"]
        table.only("kind", "family", "spins", "M", "shifts", "anisotropy", *names)
        self.tops = [_twice(spin) for spin in table["spins"].items()]
        if not self.tops:
            raise table["spins"].damaged("expected at least one spin")
        self.root_count = table["M"].whole(0, sum(self.tops))
        fields = [*table["shifts"].items(len(self.tops)), *(table[name] for name in names)]
        self.schedules = {field.place: Schedule(field) for field in fields}
        states = list(islice(_sector(self.tops[:_MOST_SITES], self.root_count), _MOST_STATES + 1))
        if self.tops[_MOST_SITES:] or states[_MOST_STATES:]:
            raise Unproved(f"verify stops at {_MOST_SITES} spins and {_MOST_STATES} basis states")
        self.basis = {state: place for place, state in enumerate(states)}
        self.dimension = len(states)

    def observable(self, name: str, bits: int) -> Matrix | None:
        return diagonal([state[0] for state in self.basis], bits) if name == "n_first" else None

    def occupations(self) -> list[list[int]]:
        return list(map(list, self.basis))

    def most_roots(self) -> int:
        return self.root_count or 0

    def may_lack_roots(self, claim: Claim, time: Expression, bits: int) -> bool:
        return "note" in claim

    def instant(self, time: Expression, bits: int) -> Instant:
        return _Transfer(self, time, bits)

    def action(self, distances: Vector, boundary: Ball) -> Action:
        """τ at a point with these distances from the shifts."""
        return (self._gaudin if self.family == "gaudin" else self._transfer)(distances, boundary)

    def hamiltonian(self, time: Expression, bits: int) -> Matrix:
        """scale·τ, written as its own Hermitian part."""
        *shifts, point, boundary, scale = self.weights_at(time, bits)
        action = self.action([point - shift for shift in shifts], boundary)
        matrix: Matrix = {}
        for state, column in self.basis.items():
            tick("Basis", column / self.dimension)
            for image, weight in action(state):
                row, half = self.basis[image], weight * scale / 2
                matrix[row, column] = half + matrix.get((row, column), 0)
                matrix[column, row] = half.conjugate() + matrix.get((column, row), 0)
        return matrix

    def _gaudin(self, distances: Vector, field: Ball) -> Action:
        """τ = (field·ẑ + Σ_j S_j/u_j)², with u_j = point − shift_j."""
        poles = [Ball.of(1, field.bits) / u for u in distances]

        def action(state: Occupations) -> Iterator[tuple[Occupations, Ball]]:
            along = field
            for pole, top, n in zip(poles, self.tops, state):
                along += pole * Fraction(top - 2 * n, 2)
                yield state, pole * pole * (Fraction(top, 2) + n * (top - n))  # s(s + 1) − (Sᶻ)²
            yield state, along * along
            for i, j in permutations(range(len(state)), 2):
                up, down = state[i] + 1, state[j]
                if square := up * (self.tops[i] - up + 1) * down * (self.tops[j] - down + 1):
                    image = tuple(n + (k == i) - (k == j) for k, n in enumerate(state))
                    yield image, poles[i] * poles[j] * root_of(square, field.bits)

        return action

    def bracket(self, bits: int) -> tuple[Callable[[Ball], Ball], Ball]:
        """φ and iη: φ(u) = u with η = 1, sinh with cos η = Δ, or sin with cosh η = Δ."""
        if self.anisotropy is None:
            return lambda u: u, Ball.of(1, bits).times_i()
        delta, top = self.anisotropy.ball(bits), max(self.tops)
        floor = call("cos", [pi(bits) / top], 1)[0]  # Above it, [k] > 0 for every k ≤ 2s.
        if (delta - floor).re <= (delta - floor).rad:
            raise Shortfall("at this anisotropy H could not be proved Hermitian")
        angle = (delta + (delta * delta - 1).sqrt()).log()
        if self.anisotropy.compare(Expression.of(1)) < 0:
            return lambda u: call("sinh", [u], 1)[0], angle
        return lambda u: call("sin", [u], 1)[0], angle.times_i()

    def _transfer(self, distances: Vector, twist: Ball) -> Action:
        """τ = e^(i·twist)·A + e^(−i·twist)·D, for the product over the sites of

        [[φ(u + iηSᶻ), φ(iη)S⁻], [φ(iη)S⁺, φ(u − iηSᶻ)]], with ⟨n + 1|S⁻|n⟩² = [n + 1][2s − n]
        and [k] = φ(iηk)/φ(iη).
        """
        phi, step = self.bracket(twist.bits)
        unit, phases = phi(step), (twist.times_i().exp(), (-twist).times_i().exp())
        numbers = [(phi(step * k) / unit).real_part() for k in range(max(self.tops) + 1)]
        sites = [
            (
                [phi(u + step * Fraction(top - 2 * n, 2)) for n in range(top + 1)],
                [unit * (numbers[n + 1] * numbers[top - n]).sqrt() for n in range(top)],
            )
            for u, top in zip(distances, self.tops)
        ]

        def action(state: Occupations) -> Iterator[tuple[Occupations, Ball]]:
            for first, phase in enumerate(phases):
                paths: list[tuple[int, Occupations, Ball]] = [(first, (), phase)]
                for (stays, hops), top, n in zip(sites, self.tops, state):
                    moves = [(0, 0, n, stays[n]), (1, 1, n, stays[top - n])]
                    moves += [(0, 1, n + 1, hops[n])] if n < top else []
                    moves += [(1, 0, n - 1, hops[n - 1])] if n else []
                    paths = [
                        (column, (*image, filled), weight * entry)
                        for index, image, weight in paths
                        for row, column, filled, entry in moves
                        if row == index
                    ]
                yield from ((image, weight) for index, image, weight in paths if index == first)

        return action


class _Transfer(Sector, Instant):
    """The charges are τ(λ) at real points, where they are Hermitian. They all commute.

    Each joint eigenvalue Λ has a Q(λ) = ∏ φ(λ − λ_n), of degree at most M, with

        Λ Q = e^(i·twist) ∏ φ(u_j + iηs_j) Q(λ − iη) + e^(−i·twist) ∏ φ(u_j − iηs_j) Q(λ + iη),

    or for Gaudin's chain, Λ Q = Q″ − 2f Q′ + (f² − f′) Q with f = field + Σ s_j/u_j.
    """

    def __init__(self, model: Spins, time: Expression, bits: int) -> None:
        super().__init__(model.dimension, bits, model.hamiltonian(time, bits))
        *self.shifts, _, self.boundary, _ = model.weights_at(time, bits)
        self.model, self.sectors, self.count = model, [self], model.most_roots()
        steps = (Fraction(7 * k + 3, 7 * self.count + 7) for k in range(self.count + 1))
        self.points = [pi(bits) * step - 1 for step in steps]
        self.chart, one = Chart(), Ball.of(1, bits)
        if model.anisotropy is not None:
            is_gapped = model.anisotropy.compare(Expression.of(1)) > 0
            self.chart = Exponential((one.times_i() if is_gapped else one) * 2)

    def charges(self, place: int) -> list[dict[int, Ball]]:
        state, rows = list(self.model.basis)[place], []
        for point in self.points:
            row: dict[int, Ball] = {}
            action = self.model.action([point - w for w in self.shifts], self.boundary)
            for image, weight in action(state):
                column = self.model.basis[image]
                row[column] = weight.conjugate() + row.get(column, 0)
            rows.append(row)
        return rows

    def _right_side(self, point: Ball) -> Vector:
        """For each Q = w^k in the chart's variable w. With a period, Q(λ) is w^(k − M/2)."""
        sites = [(point - w, Fraction(top, 2)) for w, top in zip(self.shifts, self.model.tops)]
        one = Ball.of(1, self.bits)
        if self.model.family == "gaudin":
            f = sum((one * s / u for u, s in sites), self.boundary)
            own = sum((one * s / (u * u) for u, s in sites), f * f)
            terms = enumerate(powers(point, self.count))
            return [x * (own + (one * (k - 1) / point - f * 2) * k / point) for k, x in terms]
        (phi, step), sides = self.model.bracket(self.bits), []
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

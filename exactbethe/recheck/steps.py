"""One Taylor step of Schrödinger's equation, ψ′ = −i Σ f_k(t) A_k ψ, in integers.

With real f_k and Hermitian A_k the flow is unitary. So if a polynomial c(τ) starts within e of ψ,
it stays within e + ∫‖c′ + iHc‖ of ψ, and one 2-norm `error` is all that is carried. A state is
the real vector (Re ψ, Im ψ), in units; its 1-norm stands in for its smaller 2-norm.
"""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from exactbethe.recheck.balls import Ball, Matrix, Vector, ceiling, combination, dot, real_form
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.outcomes import Shortfall, Unproved


@dataclass(frozen=True)
class State:
    """A vector within `error` of the truth."""

    parts: list[int]
    error: int
    bits: int
    strength = 10  # The most that h‖H‖ may be. A step loses about e^strength to cancellation.

    @staticmethod
    def of(vector: Vector) -> "State":
        parts = [a.re for a in vector] + [a.im for a in vector]
        return State(parts, sum(a.rad for a in vector), vector[0].bits)

    def balls(self) -> Vector:
        pairs = zip(self.parts, self.parts[len(self.parts) // 2 :])
        return [Ball(re, im, self.error, self.bits) for re, im in pairs]

    def generator(self, terms: list[tuple[Ball, Matrix]]) -> "Generator":
        return Generator(combination(terms), len(self.parts) // 2)

    def step(self, terms: "list[Term]") -> "Step":
        return Step(terms, self)

    def widened(self, units: int) -> "State":
        return State(self.parts, self.error + units, self.bits)


class Generator:
    """−iA as integer `rows`, whose 2-norm is at most `norm` and whose distance at most `error`."""

    def __init__(self, matrix: Matrix, size: int) -> None:
        self.rows: list[list[tuple[int, int]]] = [[] for _ in range(2 * size)]
        turned = {place: -entry.times_i() for place, entry in matrix.items()}
        for (row, column), entry in real_form(turned, size).items():
            if entry.re:
                self.rows[row].append((column, entry.re))
        self.error = sum(entry.rad for entry in matrix.values())
        sums = [0] * size  # A Hermitian matrix's 2-norm is at most its largest row sum.
        for (row, _), entry in matrix.items():
            sums[row] += entry.upper()
        self.norm = max(sums) + self.error


@dataclass(frozen=True)
class Term:
    """h·f(t + hτ) is within `error` of the polynomial `drive`, for real τ with |τ| ≤ 1."""

    generator: Any  # A `Generator`, or its like for long doubles.
    drive: list[int]
    error: int


def expand_term(generator: Any, function: Expression, t: Ball, h: Ball, bits: int) -> Term:
    """If |h·f| ≤ B on the disc |τ| ≤ 4, Cauchy's estimate bounds the m-th coefficient by B/4^m.

    t and h have more than `bits`, because the recurrences magnify what fixed point rounds away.
    """
    bound = (function.at(t + Ball(0, 0, 4 * h.upper(), t.bits)) * h).rounded(bits).upper()
    if function.is_driven and bound.bit_length() > bits + bits // 4:
        raise Shortfall("a drive is too large")
    order = bound.bit_length() // 2 + 1  # The tail, at most (4/3)·B/4^order, is then under 1.
    series = [(a * h).rounded(bits) for a in function.expand([t, h][:order], order)]
    if not all(a.real for a in series):
        raise Unproved("a parameter could not be proved real")
    error = 1 + sum(a.rad for a in series)
    while series[1:] and abs(series[-1].re) <= series[-1].rad:
        error += abs(series.pop().re)
    return Term(generator, [a.re for a in series], error)


def strength(terms: list[Term], bits: int) -> int:
    """A bound on h‖H‖ over the step, as a plain number."""
    total = sum((sum(map(abs, term.drive)) + term.error) * term.generator.norm for term in terms)
    return ceiling(total, 1 << 2 * bits)


class Step:
    """c(τ) = Σ c_m τ^m, within `error` of the state for every real τ with |τ| ≤ 1.

    With G(τ) the polynomial that stands for −ihH, (m + 1) c_{m+1} is the coefficient of τ^m in Gc.
    The residual has three parts: the rounding of that division, the powers of τ in Gc from the
    last m on, and (G + ihH)c.
    """

    def __init__(self, terms: list[Term], state: State) -> None:
        bits, size = state.bits, len(state.parts)
        self.bits, self.columns = bits, [[part] for part in state.parts]  # Highest power first.
        self.norms = [sum(map(abs, state.parts))]
        weights = [[abs(p) * term.generator.norm for p in term.drive] for term in terms]
        while True:
            # Entry j is the sum of the norms of those c_m for which τ^j·τ^m is left unmatched.
            unmatched = list(accumulate(self.norms))
            unmatched += unmatched[-1:] * max(map(len, weights))
            tail = ceiling(sum(dot(weight, unmatched) for weight in weights), 1 << 2 * bits)
            if tail <= size << 8 or len(self.norms) > 4 * bits:
                break
            self._extend(terms)
        misfit = sum(
            term.error * (term.generator.norm + term.generator.error)
            + sum(map(abs, term.drive)) * term.generator.error
            for term in terms
        )
        rounding = size * len(self.norms)
        self.error = (
            state.error + rounding + tail + ceiling(misfit * sum(self.norms), 1 << 2 * bits)
        )

    def _extend(self, terms: list[Term]) -> None:
        totals = [0] * len(self.columns)
        for term in terms:
            mixed = [dot(term.drive, column) for column in self.columns]
            for k, row in enumerate(term.generator.rows):
                for column, entry in row:
                    totals[k] += entry * mixed[column]
        latest = [(total >> 2 * self.bits) // len(self.norms) for total in totals]
        for history, value in zip(self.columns, latest):
            history.insert(0, value)
        self.norms.insert(0, sum(map(abs, latest)))

    def at(self, tau: Ball) -> State:
        """The state at a τ that is known to lie from −1 to 1."""
        bits = self.bits
        point = max(-1 << bits, min(tau.re, 1 << bits))
        values = [0] * len(self.columns)
        for coefficients in zip(*self.columns):
            values = [(value * point >> bits) + c for value, c in zip(values, coefficients)]
        slope, rounding = len(self.norms) * sum(self.norms), len(self.norms) * len(values)
        return State(values, self.error + rounding + ceiling(slope * tau.rad, 1 << bits), bits)

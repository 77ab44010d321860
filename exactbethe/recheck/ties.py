"""Proves that levels whose balls overlap are exactly equal. Balls alone can only part them."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import lcm
from random import Random

from exactbethe.recheck.balls import Ball, Vector, dot, inner
from exactbethe.recheck.guesses.recurrences import approx_least_polynomial
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.linear import inverse
from exactbethe.recheck.outcomes import Shortfall, tick

Symmetry = Callable[[Vector], Vector]  # Unitary or antiunitary, and it commutes with H.
Rational = dict[tuple[int, int], Fraction]


def clusters(states: list[JointState]) -> list[list[JointState]]:
    """Runs of states that overlapping energies connect, from the lowest."""
    runs: list[list[JointState]] = []
    reach = 0
    for state in sorted(states, key=lambda state: state.energy.re - state.energy.rad):
        if not runs or state.energy.re - state.energy.rad > reach:
            runs.append([])
            reach = state.energy.re
        runs[-1].append(state)
        reach = max(reach, state.energy.re + state.energy.rad)
    return runs


def are_linked(states: list[JointState], symmetries: list[Symmetry]) -> bool:
    """A symmetry keeps a state's energy, so its image is orthogonal to every other level."""
    if not symmetries:
        return False
    try:
        reached, *others = [state.vector() for state in states]
    except Shortfall:
        return False
    waiting = [reached]
    while waiting and others:
        vector = waiting.pop()
        for symmetry in symmetries:
            if others:
                image = symmetry(vector)
                met = [inner(image, other).lower() > 0 for other in others]
                waiting += [other for other, is_met in zip(others, met) if is_met]
                others = [other for other, is_met in zip(others, met) if not is_met]
    return not others


class Annihilator:
    """For a rational H = A/D, a polynomial p of integers that is 0 at the levels of A.

    If p(A)v = 0 exactly, the same holds for the projection of v on any span of eigenstates. Once
    such projections fill that span, its levels are all zeros of p. Any at which p has only one
    zero nearby are then equal.
    """

    def __init__(self, matrix: Rational, size: int) -> None:
        self.scale = lcm(*(entry.denominator for entry in matrix.values()))
        self.rows: list[tuple[list[int], list[int]]] = [([], []) for _ in range(size)]
        for (row, column), entry in matrix.items():
            self.rows[row][0].append(column)
            self.rows[row][1].append(int(entry * self.scale))
        self.chance, self.killed = Random(size), list[list[int]]()

    def _multiply(self, vector: list[int]) -> list[int]:
        return [dot(entries, map(vector.__getitem__, columns)) for columns, entries in self.rows]

    def _random(self) -> list[int]:
        return [self.chance.randrange(-(2**20), 2**20) for _ in self.rows]

    @cached_property
    def polynomial(self) -> list[int] | None:
        norm = max(sum(map(abs, entries)) for _, entries in self.rows)
        return approx_least_polynomial(self._multiply, self._random(), norm)

    def proves_equal(self, window: list[JointState], cluster: list[JointState]) -> bool:
        """For a cluster among all the states of one window."""
        if (polynomial := self.polynomial) is None:
            return False
        while len(self.killed) < len(window):
            vector, image = self._random(), [0] * len(self.rows)
            for coefficient in polynomial:
                tick("Equal levels", len(self.killed) / len(window))
                image = [a + coefficient * b for a, b in zip(self._multiply(image), vector)]
            if any(image):
                return False
            self.killed.append(vector)
        spans = [state.projection() for state in window]
        inverse([[_overlap(span, v) for v in self.killed[: len(window)]] for span in spans])
        low = min(state.energy.re - state.energy.rad for state in cluster) * self.scale
        high = max(state.energy.re + state.energy.rad for state in cluster) * self.scale
        return _has_lone_zero(polynomial, low, high, window[0].sector.bits)


def _overlap(vector: Vector, integers: list[int]) -> Ball:
    re, im = dot((a.re for a in vector), integers), dot((a.im for a in vector), integers)
    return Ball(re, im, dot((a.rad for a in vector), map(abs, integers)), vector[0].bits)


def _has_lone_zero(polynomial: list[int], low: int, high: int, bits: int) -> bool:
    """Whether p′ has no zero from `low` to `high`, in units, so that p has at most one.

    It has none if |p′(low)| exceeds the width times a bound on |p″|. That bound loses many bits to
    cancellation, so it is taken from the first terms of Taylor's series at `low`, and from the
    sizes of the coefficients only for the rest.
    """
    degree, width = len(polynomial) - 1, high - low
    reach = (max(abs(low), abs(high)) >> bits) + 2
    crude = sum(abs(c) * reach ** (degree - k) for k, c in enumerate(polynomial))
    if 2 * width >> bits:
        return False
    # In units, p(low + h) is 2^(−bits·degree) times Σ terms[k]·h^k.
    scaled, terms = [c << bits * k for k, c in enumerate(polynomial)], list[int]()
    while scaled:
        scaled = list(accumulate(scaled, lambda total, c: total * low + c))
        terms.append(scaled.pop())
        if (order := len(terms)) < 2:
            continue
        # By Cauchy's estimate on the unit disc, no coefficient of p(low + h) exceeds `crude`.
        rest = 4 * order * (crude << bits * degree) * width ** (order - 1) >> bits * order
        known = sum(k * abs(terms[k]) * width ** (k - 1) for k in range(2, order))
        if abs(terms[1]) <= known:
            return False
        if abs(terms[1]) > known + (rest + 1 if scaled else 0):
            return True
    return False

"""The Bethe equations of magnons with real momenta k, for Δ > −1.

With y = tan(k/2), θ(y, y′) = arg[1 + Δ − (1 − Δ) y y′ + iΔ (y − y′)] and sums over j ≠ n:

    ring:   L arctan y_n = π I_n − φ/2 + Σ θ(y_n, y_j)
    open:   2L arctan y_n + 2 arg[1 + h + i (1 − h) y_n] = π I_n + Σ [θ(y_n, y_j) + θ(y_n, −y_j)]

where h = ends·Δ. The unknowns are x = y/σ, and the parameters σ and b, with Δ = (σ² − b)/(σ² + b).
With b = 1, the outer roots of a long chain hardly move as Δ does.

Theorem. Let every hop be negative, so that by Perron and Frobenius the lowest level is simple, and
analytic in Δ. If the free fermions' sea at Δ = 0 continues to Δ with a regular Jacobian, its energy
is that level: its wave function is analytic, obeys Hψ = Eψ, and is not 0 near Δ = 0.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.chains.magnons import PI
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long.contraction import End, follow
from exactbethe.recheck.long.floats import Floats
from exactbethe.recheck.long.solution import Numbers
from exactbethe.recheck.long.systems import Phases, Term
from exactbethe.recheck.series import call

_LAST_SCALE, _LAST_DELTA = 3, Fraction(4, 5)  # There σ stops, and b begins to move.


def _scattering(x: Any, other: Any, p: Any) -> tuple[Any, Any]:
    """Both parts of θ's argument, over 1 + Δ."""
    sigma, b = p[0], p[1]
    half = (sigma * 0 + 2).inverse()
    return -(x * b) * other + 1, (x - other) * ((sigma - b * sigma.inverse()) * half)


@dataclass(frozen=True)
class MagnonEquations:
    """`ends` is None on a ring."""

    sites: int
    numbers: Numbers
    delta: Expression
    twist: Expression
    ends: int | None

    @cached_property
    def system(self) -> Phases:
        every, length = range(len(self.numbers)), self.sites * (1 if self.ends is None else 2)
        terms = [
            Term(every, None, length, lambda x, _, p: (p[0] * 0 + 1, x * p[0])),
            Term(every, every, -1, _scattering),
        ]
        if self.ends is not None:
            terms += [
                Term(every, every, -1, lambda x, other, p: _scattering(x, -other, p)),
                Term(every, None, 2, self._reflection),
            ]
        targets = [PI * number - self.twist * Fraction(1, 2) for number in self.numbers]
        return Phases(terms, [0] * len(targets), targets)

    def _reflection(self, x: Any, _: Any, p: Any) -> tuple[Any, Any]:
        """1 + h and (1 − h) y, times 2/(1 + Δ)."""
        ends, ratio = self.ends or 0, p[1] * (p[0] * p[0]).inverse()
        return ratio * (1 - ends) + (1 + ends), x * ((ratio * (1 + ends) + (1 - ends)) * p[0])

    @property
    def _is_past_scale(self) -> bool:
        return (self.delta.ball(64) - _LAST_DELTA).re > 0

    def parameters(self, bits: int) -> Vector:
        delta = self.delta.ball(bits)
        if self._is_past_scale:
            return [Ball.of(_LAST_SCALE, bits), (-delta + 1) / (delta + 1) * _LAST_SCALE**2]
        return [((delta + 1) / (-delta + 1)).sqrt(), Ball.of(1, bits)]

    def continued(self) -> End:
        """The solution that is the free one at Δ = 0."""
        length = self.sites if self.ends is None else 2 * self.sites + 2
        angles = [target.ball(80) / length for target in self.system.targets]
        zero = Floats.of_balls([call("tan", [angle], 1)[0] for angle in angles])
        first, last = Floats.of([1, 1]), Floats.of_balls(self.parameters(256))
        if self._is_past_scale:
            corner = Floats.of([_LAST_SCALE, 1])
            zero, first = follow(self.system, zero, first, corner).zero, corner
        return follow(self.system, zero, first, last)

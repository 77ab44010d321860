"""The equations of a half-filled open XXZ chain with Δ > 1, whose last root turns complex.

Put β = (Δ − 1)/(Δ + 1), c = (1 + β)/2, z = 1/y² for the last root, and z = β² tan² √q. Both z and
q stay real. With A(w) = arctan √w/√w and T(q) = tan √q/√q, the last root's equation over √q is

    2 + β T(q) [Σ_j r_j A(r_j² z) − 2L A(z)] = 0,
    r_j = 2c (1 + β y_j²)/[c² − z + (β² − c² z) y_j²].

In the equation of another y, its two phases add up to arg[z + c² − (c² z + β²) y² + 2icy (z + β)].
All is analytic in the unknowns, which are the other roots, z and q. So the theorem of
magnon_equations.py holds along this path too.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long.contraction import End, follow
from exactbethe.recheck.long.floats import Floats, joined
from exactbethe.recheck.long.magnon_equations import MagnonEquations
from exactbethe.recheck.long.solution import total
from exactbethe.recheck.long.systems import Jet, Phases, Term
from exactbethe.recheck.outcomes import Shortfall, Unproved
from exactbethe.recheck.series import call

_BITS = 160
_HANDED_OVER = 1.5  # The value of √z/β below which q takes over.


def _ratio(name: str, square: Ball) -> Ball:
    """A or T."""
    root = square.real_part().sqrt()
    return (call(name, [root], 1)[0] / root).real_part()


def _exact(value: float) -> Ball:
    if not np.isfinite(value):
        raise Shortfall("a boundary root could not be bounded")
    return Ball.of(Fraction(value), _BITS)


def _tan_ratio(q: Floats) -> tuple[Floats, Floats]:
    """T and T′ at exact points. As a sum of terms 2/(a − q), with a ≥ π²/4, both rise."""
    if not np.all(q.mid < 2.4):
        raise Shortfall("a boundary root could not be bounded")
    pairs = [(x, _ratio("tan", x)) for x in map(_exact, q.mid)]
    slopes = [(x * t * t - t + 1) / (x * 2) for x, t in pairs]
    return Floats.of_balls([t for _, t in pairs]), Floats.of_balls(slopes)


def _atan_ratio(w: Floats) -> tuple[Floats, Floats]:
    """A and A′ at exact points. As A = ∫₀¹ dt/(1 + wt²), one falls and the other rises.

    A(w) = 2A(w/h²)/h with h = 1 + √(1 + w). Below 0.01, the series from w⁹ on, over w⁹, is under
    1/18, and its derivative under 1/10.
    """
    one = Floats.of(1)
    x, factor = Jet(w, (one,)), Jet(one, (None,))
    for _ in range(10):
        if np.all(x.value.upper() < 0.01):
            break
        root = (x.value + 1).sqrt()
        share = (Jet(root, (x.slopes[0] * root.inverse() * 0.5,)) + 1).inverse()
        x, factor = x * share * share, factor * share * 2
    else:
        raise Shortfall("a boundary root could not be bounded")
    series = Jet(Floats(0.0, 1 / 18), (Floats(0.0, 0.1) * x.slopes[0],))
    for n in range(17, 0, -2):
        series = -x * series + Floats.of(n).inverse()
    return (series * factor).value, (series * factor).slopes[0]


def _through(function: Callable[[Floats], tuple[Floats, Floats]], x: Jet) -> Jet:
    """A function that is monotone, as its derivative is, lies between its values at the ends."""
    box, count = x.value.widened(0), len(x.value.mid)
    ends = function(Floats.of(np.concatenate([box.mid - box.rad, box.mid + box.rad])))
    value, slope = (both[:count].hull(both[count:]) for both in ends)
    return Jet(value, tuple(None if s is None else s * slope for s in x.slopes))


def _weights(p: Any) -> tuple[Any, Any]:
    """β and c."""
    beta = -p[1] * (p[0] * p[0]).inverse()
    return beta, (beta + 1) * (beta * 0 + 2).inverse()


def _phases(x: Any, z: Any, p: Any) -> tuple[Any, Any]:
    (beta, c), y = _weights(p), x * p[0]
    return z + c * c - (c * c * z + beta * beta) * (y * y), y * (c * (z + beta) * 2)


class BoundaryEquations:
    """`whole` are the same chain's equations for real roots."""

    def __init__(self, whole: MagnonEquations) -> None:
        self.whole, self.count = whole, len(whole.numbers) - 1
        others, count = replace(whole, numbers=whole.numbers[:-1]).system, self.count
        terms = [*others.terms, Term(range(count), range(count, count + 1), -1, _phases)]
        self.phases = Phases(terms, [0] * (count + 2), [*others.targets, *[Expression.of(0)] * 2])

    def _last(self, x: Jet, z: Jet, q: Jet, p: Jet) -> tuple[Jet, Jet, Jet]:
        """The equation of z; and of the last root, its own term and one for each other root."""
        (beta, c), size, square = _weights(p), _through(_tan_ratio, q), (x * p[0]) * (x * p[0])
        bottom = c * c - z + (beta * beta - c * c * z) * square
        r, size = (square * beta + 1) * (c * 2) * bottom.inverse(), size * beta
        own = size * _through(_atan_ratio, z) * (-2 * self.whole.sites) + 2
        return z - q * size * size, own, size * r * _through(_atan_ratio, r * r * z)

    def _completed(self, phases: Floats, link: Floats, own: Floats, others: Floats) -> Floats:
        return joined([phases[:-2], link, own + others[None, :].sum()])

    def values(self, x: Floats, p: Floats) -> Floats:
        parts = self._last(*(Jet(a, ()) for a in (x[:-2], x[-2:-1], x[-1:], p)))
        return self._completed(self.phases.values(x, p), *(part.value for part in parts))

    def rate(self, x: Floats, p: Floats, dx: Floats, dp: Floats) -> Floats:
        moving = Jet(x, (dx,))
        parts = self._last(moving[:-2], moving[-2:-1], moving[-1:], Jet(p, (dp,)))
        return self._completed(self.phases.rate(x, p, dx, dp), *(part.slopes[0] for part in parts))

    def jacobian(self, x: Floats, p: Floats) -> Floats:
        given = (x[:-2], x[-2:-1], x[-1:], p)
        jets = (
            Jet(a, tuple(Floats.of(1) if j == k else None for j in range(3)))
            for k, a in enumerate(given)
        )
        link, own, others = (part.slopes for part in self._last(*jets))
        zeros = Floats.of(np.zeros(self.count))
        first = joined([zeros, link[1] + zeros[:1], link[2]])
        last = joined([others[0], *(own[k] + others[k][None, :].sum() for k in (1, 2))])
        return joined([self.phases.jacobian(x, p)[:-2], first[None, :], last[None, :]])

    def sharp_values(self, x: Vector, p: Vector) -> Vector:
        (z, q), beta = x[-2:], -p[1] / (p[0] * p[0])
        c, size, terms = (beta + 1) / 2, beta * _ratio("tan", q), []
        for square in (a * a * p[0] * p[0] for a in x[:-2]):
            r = (square * beta + 1) * c * 2 / (c * c - z + (beta * beta - c * c * z) * square)
            terms.append(r * _ratio("atan", r * r * z))
        last = size * (total(terms, z.bits) - _ratio("atan", z) * (2 * self.whole.sites)) + 2
        return [*self.phases.sharp_values(x, p)[:-2], z - q * size * size, last]

    def z_of(self, q: Ball) -> Ball:
        sigma, b = self.whole.parameters(q.bits)
        size = _ratio("tan", q) * b / (sigma * sigma)
        return q * size * size

    def continued(self) -> End:
        """The real roots are followed until the last is near infinity, and these from there."""
        real = replace(self.whole, delta=Expression.of(Fraction(33, 32)))
        zero, near = real.continued().zero, Floats.of_balls(real.parameters(_BITS))
        while -3 / (zero.mid[-1] * near.mid[1]) > _HANDED_OVER:
            if not near.mid[1] > -7:
                raise Unproved("the last root does not reach the boundary")
            far = Floats.of(near.mid * [1, 1.2])
            zero, near = follow(real.system, zero, near, far).zero, far
        if not np.all(zero.mid > zero.rad):
            raise Unproved("the roots could not be proved positive")
        inverse = (zero[-1:] * near[0]).inverse()
        angle = Floats.of([1]).angle(inverse * _weights(near)[0].inverse())
        start = joined([zero[:-1], inverse * inverse, angle * angle])
        return follow(self, start, near, Floats.of_balls(self.whole.parameters(_BITS)))

"""The lowest state of a half-filled open XXZ chain with Δ > 1, whose last root turns complex.

Put β = (Δ − 1)/(Δ + 1), c = (1 + β)/2, and v = 1/y for the last root. With L = 2M, its equation is

    2 arctan(v/β) − 2L arctan v + Σ_j arctan(v S_j/R_j) = 0,
    R_j = c² + β² y_j² − v² (1 + c² y_j²) > 0,      S_j = 2c (1 + β y_j²).

As Δ grows, v passes through 0 and tends to iβ, exponentially in L. The unknown q = arctan²(v/β) is
real all the way, and the equation divided by √q is analytic in it. The other roots depend only on
z = v²: in the equation of y, the last root's two phases add up to

    arg[z (1 − c² y²) − β² y² + c² + 2icy (z + β)].

The energy is analytic in these unknowns too, so the theorem of solving.py holds along this path.

The norm formula of Gaudin and Korepin needs a last momentum that is neither π nor another root's:
q ≠ 0 and z y_j² < 1. Its other factors are the arguments above and 1 + Δe^(±ik), which vanishes
only at q = −∞.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from flint import arb

from exactbethe.arithmetic.balls import is_nonzero
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.chains.magnons.equations import ByAnisotropy
from exactbethe.models.chains.magnons.solving import MOST_STEPS, Branch
from exactbethe.solvers.branches.endpoint import enclose_zero, require_same_zero
from exactbethe.solvers.branches.equations import Arithmetic, Array, Equations
from exactbethe.solvers.branches.intervals import Floats, Intervals
from exactbethe.solvers.branches.jets import Jet
from exactbethe.solvers.branches.tube import follow
from exactbethe.solvers.guesses.branch import approx_path, approx_step

_FIRST_EXCESS, _GROWTH = 2.0**-6, 1.25
_HANDED_OVER_BELOW = 1.5  # The value of v/β at which q takes over.
_MOST_RANKED_ANISOTROPY = 10  # The number of steps grows in proportion.


def _atan_ratio(w: arb) -> arb:
    """arctan √w/√w = ∫₀¹ dt/(1 + w t²), which falls and is convex for w > −1."""
    if not w > -1:
        return arb.nan()
    root = abs(w).sqrt()
    return (root.atan() if w > 0 else root.atanh()) / root if is_nonzero(w) else _one_at_zero(w)


def _tan_ratio(q: arb) -> arb:
    """tan √q/√q, a sum of terms 2/(a − q) with a ≥ π²/4, so it rises and is convex below that."""
    if not q < 2:
        return arb.nan()
    root = abs(q).sqrt()
    return (root.tan() if q > 0 else root.tanh()) / root if is_nonzero(q) else _one_at_zero(q)


def _one_at_zero(w: arb) -> arb:
    return arb(1) if w.is_zero() else arb.nan()


def _atan_ratio_slope(w: arb) -> arb:
    return arb(-1) / 3 if w.is_zero() else (1 / (1 + w) - _atan_ratio(w)) / (2 * w)


def _tan_ratio_slope(q: arb) -> arb:
    return arb(1) / 3 if q.is_zero() else (1 + _tan_square(q) - _tan_ratio(q)) / (2 * q)


def _tan_square(q: arb) -> arb:
    """tan² √q. Its slope is a product of two positive, rising factors."""
    ratio = _tan_ratio(q)
    return q * ratio * ratio


def _tan_square_slope(q: arb) -> arb:
    return _tan_ratio(q) * (1 + _tan_square(q))


def _positive(w: arb) -> arb:
    return w if w > 0 else arb.nan()


@dataclass(frozen=True)
class GappedEquations(Equations):
    """The parameter is Δ. The unknowns are the y of the `others`, and then q."""

    others: ByAnisotropy

    def _terms(self, ops: Arithmetic, y: Jet, q: Jet, delta: Jet) -> tuple[Jet, Jet, Jet]:
        """The others' phases, and the last equation's own and summed terms."""
        inverse = (delta + 1).reciprocal()
        beta, c = inverse * -2 + 1, inverse * -1 + 1
        z = q.through(ops, _tan_square, _tan_square_slope) * beta * beta
        size, square = q.through(ops, _tan_ratio, _tan_ratio_slope) * beta, y * y
        phases = (square * (z * c * c + beta * beta) * -1 + (z + c * c)).angle(
            ops, y * (c * (z + beta) * 2)
        )
        bottom = square * (beta * beta - z * c * c) + (c * c - z)
        bottom = bottom.through(ops, _positive, lambda _: arb(1))
        ratio = (square * beta + 1) * (c * 2) * bottom.reciprocal()
        summed = ratio * (ratio * ratio * z).through(ops, _atan_ratio, _atan_ratio_slope) * size
        own = z.through(ops, _atan_ratio, _atan_ratio_slope) * size * (-2 * self.others.sites) + 2
        return phases, own, summed

    def values(self, ops: Arithmetic, x: Array, p: Array) -> Array:
        plain = (Jet(value, ()) for value in (x[:-1], x[-1:], ops.zeros(1) + p))
        (phases, own, summed), result = self._terms(ops, *plain), ops.zeros(len(x))
        result[:-1] = self.others.values(ops, x[:-1], p) - phases.value
        result[-1:] = own.value + summed.value.sum(0)
        return result

    def slopes(self, ops: Arithmetic, x: Array, p: Array) -> tuple[Array, Array]:
        phases, own, summed = self._terms(ops, *Jet.variables(x[:-1], x[-1:], ops.zeros(1) + p))
        jacobian, drift, real = ops.zeros(len(x), len(x)), ops.zeros(len(x)), range(len(x) - 1)
        jacobian[:-1, :-1], drift[:-1] = self.others.slopes(ops, x[:-1], p)
        jacobian[real, real] = jacobian[real, real] - phases.slopes[0]
        jacobian[:-1, -1], jacobian[-1, :-1] = -phases.slopes[1], summed.slopes[0]
        jacobian[-1, -1:] = own.slopes[1] + summed.slopes[1].sum(0)
        drift[:-1] = drift[:-1] - phases.slopes[2]
        drift[-1:] = own.slopes[2] + summed.slopes[2].sum(0)
        return jacobian, drift


def _last_unknown(y: arb, delta: arb) -> arb:
    angle = ((delta + 1) / ((delta - 1) * y)).atan()
    return angle * angle


@dataclass(frozen=True)
class GappedBranch:
    """`real` is the same sea at a smaller anisotropy, where `start` guesses its real roots."""

    real: Branch
    start: Floats
    anisotropy: Expression

    @staticmethod
    def beyond(branch: Branch) -> "GappedBranch | None":
        """None unless this sea's last root comes near infinity on the way to its anisotropy."""
        chain = branch.magnons
        is_half_filled = chain.ends == 1 and chain.sites == 2 * chain.count > 2
        goal, excess = float(chain.anisotropy.real_ball()) - 1, _FIRST_EXCESS
        if not (is_half_filled and goal > excess):
            return None
        y = branch.at(1 + excess).approx_sea()
        while y is not None and excess < goal:
            if (2 + excess) / (excess * y[-1]) < _HANDED_OVER_BELOW:
                return GappedBranch(branch.at(1 + excess), y, chain.anisotropy)
            excess *= _GROWTH
            with np.errstate(all="ignore"):
                y = approx_step(branch.by_anisotropy, y, 1 + excess)
        return None

    @property
    def equations(self) -> GappedEquations:
        chain = self.real.magnons
        return GappedEquations(ByAnisotropy(chain.sites, self.real.numbers[:-1], chain.twist, 1))

    def approx_sea(self) -> Floats | None:
        first = self.real.magnons.anisotropy.real_ball()
        x = np.append(self.start[:-1], float(_last_unknown(arb(self.start[-1]), first)))
        goal = float(self.anisotropy.real_ball())
        return approx_path(self.equations, x, float(first), goal, keep_order=False)

    def enclose(self, guess: Floats) -> list[arb]:
        """The unknowns, whose momenta are distinct, and neither 0 nor π."""
        zero = enclose_zero(self.equations, guess, self.anisotropy.real_ball())
        is_apart = is_nonzero(zero[-1]) and self._last_square(zero) * zero[-2] * zero[-2] < 1
        if not (is_apart and all(low < high for low, high in pairwise([arb(0), *zero[:-1]]))):
            raise NeedsPrecision("the roots could not be proved distinct")
        return zero

    def _last_square(self, zero: list[arb]) -> arb:
        """z = 1/y² of the last root."""
        beta = (self.anisotropy - 1).real_ball() / (self.anisotropy + 1).real_ball()
        return beta * beta * _tan_square(zero[-1])

    def last_cosine(self, zero: list[arb]) -> arb:
        """cos k of the last root. It is below −1 if k is complex."""
        z = self._last_square(zero)
        return (z - 1) / (z + 1)

    def prove_lowest(self, zero: list[arb]) -> None:
        """That `zero` continues the free fermions' sea; or Undecided."""
        if self.anisotropy.real_ball() > _MOST_RANKED_ANISOTROPY:
            raise Undecided(
                f"a boundary root is followed to the anisotropy {_MOST_RANKED_ANISOTROPY}"
            )
        tangents, first = self.real.continued().balls(), self.real.magnons.anisotropy.real_ball()
        if not all(low < high for low, high in pairwise([arb(0), *tangents])):
            raise Undecided("the roots could not be proved distinct")
        path = Intervals.of_balls([*tangents[:-1], _last_unknown(tangents[-1], first)])
        goal = self.anisotropy.real_ball()
        stretch = Intervals.of_balls(first), Intervals.of_balls(goal)
        path = follow(self.equations, path, *stretch, MOST_STEPS)
        require_same_zero(self.equations, path, zero, goal)

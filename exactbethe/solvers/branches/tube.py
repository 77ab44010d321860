"""Proves that one solution continues analytically along a stretch of the parameter.

Theorem. Let c(s) be the chord from x₀ to x₁, and p(s) that from p₀ to p₁, for 0 ≤ s ≤ 1. Let C be
any matrix and r > 0 a vector. Suppose that, entry by entry, A ≥ |I − C·∂F/∂x| wherever
|x − c(s)| ≤ r, that η ≥ |C·F(c(s), p(s))|, and that η + A·r < r. Then for each s, F(·, p(s)) has
exactly one zero with |x − c(s)| ≤ r. Its Jacobian is regular, and it is analytic in p.

Proof. A·r < r makes x − C·F(x) a contraction in the norm max |x_n|/r_n, and C and the Jacobian
regular. It maps the box into its interior. Banach's theorem gives the zero; by uniqueness it is the
one that the implicit function theorem continues.

For η: if the derivative of g(s) = F(c(s), p(s)) stays in an interval of radius ρ, then g is within
2ρ·s(1 − s) ≤ ρ/2 of the line through g(0) and g(1).
"""

from dataclasses import dataclass

import numpy as np

from exactbethe.arithmetic.budget import progress
from exactbethe.errors import Undecided
from exactbethe.solvers.branches.equations import INTERVALS, Equations
from exactbethe.solvers.branches.intervals import Floats, Intervals
from exactbethe.solvers.guesses.branch import approx_inverse, approx_radii, approx_step

_FIRST_STEP = 0.01
_LEAST_STEP = 1e-13
_AIMED_CONTRACTION = 0.42
_SLACK = 1.3
_LEAST_RADIUS = 1e-16


@dataclass(frozen=True)
class Node:
    """Any point `x`, a parameter anywhere in `p`, and an enclosure of F there."""

    x: Floats
    p: Intervals
    values: Intervals

    @staticmethod
    def at(equations: Equations, x: Floats, p: Intervals) -> "Node":
        return Node(x, p, equations.values(INTERVALS, Intervals.of(x), p))


@dataclass(frozen=True)
class Step:
    """`end` holds the continued zero, or is None if nothing was proved. The rest is advice."""

    end: Intervals | None
    radii: Floats
    contraction: float


def defect_bound(inverse: Floats, jacobian: Intervals) -> Floats:
    """A bound on |I − inverse · J| for every J in `jacobian`."""
    return (inverse @ jacobian - np.eye(len(inverse))).upper()


def distance_bound(defect: Floats, shift: Floats, radii: Floats) -> Floats | None:
    """How far the contraction's fixed point is from the centre; None unless η + A·r < r."""
    image = defect @ Intervals.of(radii)
    if not (np.all(radii > 0) and np.all((image + shift).upper() < radii)):
        return None
    contraction = Intervals.of((image / radii).upper().max())
    first_move = Intervals.of((Intervals.of(shift) / radii).upper().max())
    return (first_move / (1 - contraction) * radii).upper()


def prove_step(
    equations: Equations, zero: Intervals, first: Node, last: Node, reach: Floats
) -> Step:
    """Continue the zero that `zero` is known to hold at `first`, with radii of at most `reach`."""
    box = Intervals.hull(first.x, last.x).widened(reach)
    jacobian, drift = equations.slopes(INTERVALS, box, Intervals.hull(first.p, last.p))
    rate = (jacobian * (Intervals.of(last.x) - first.x)).sum(1) + drift * (last.p - first.p)
    inverse = approx_inverse(jacobian.mid)
    defect = defect_bound(inverse, jacobian)
    at_first, at_last = ((inverse @ node.values).upper() for node in (first, last))
    bulge = inverse @ Intervals(np.zeros_like(rate.rad), rate.rad / 2)
    shift = (bulge + np.maximum(at_first, at_last)).upper()
    offset = (zero - first.x).upper()
    radii, contraction = approx_radii(defect, np.maximum(shift, offset) + _LEAST_RADIUS)
    is_same_zero = np.all(offset <= radii) and np.all(radii <= reach)
    if not is_same_zero or distance_bound(defect, shift, radii) is None:
        return Step(None, radii, contraction)
    error = distance_bound(defect, at_last, radii)
    return Step(None if error is None else Intervals(last.x, error), radii, contraction)


def follow(
    equations: Equations, zero: Intervals, start: Intervals, stop: Intervals, most_steps: int
) -> Intervals:
    """Given a zero at one parameter in `start`, enclose its continuation at any in `stop`.

    Raises Undecided if the steps stall, or more than `most_steps` are tried.
    """
    origin, goal = float(start.mid), float(stop.mid)
    with np.errstate(all="ignore"):
        node = Node.at(equations, zero.mid, start)
        length, sag, trend = _FIRST_STEP, np.zeros_like(zero.mid), np.zeros_like(zero.mid)
        for _ in range(most_steps):
            here = float(node.p.mid)
            progress("Proof of rank", (here - origin) / (goal - origin) if goal != origin else 0)
            if length < _LEAST_STEP * abs(here):
                break
            is_last = length >= abs(goal - here)
            p = stop if is_last else Intervals.of(here + np.copysign(length, goal - here))
            move = float(p.mid) - here
            guess = approx_step(equations, node.x + trend * move, float(p.mid))
            if guess is None:
                length = abs(move) / 3
                continue
            following = Node.at(equations, guess, p)
            floor = 1e-10 * np.abs(guess) + 100 * _LEAST_RADIUS + 4 * (zero - node.x).upper()
            reach = _SLACK * sag * move**2 + floor
            step = prove_step(equations, zero, node, following, reach)
            if step.contraction < 1 and move:
                sag = step.radii / move**2
            if step.end is not None:
                if is_last:
                    return step.end
                zero, trend, node = step.end, (guess - node.x) / move, following
            factor = _AIMED_CONTRACTION / step.contraction if step.contraction < np.inf else 0
            length = abs(move) * float(np.clip(factor**0.7, 0.4, 0.9 if step.end is None else 1.5))
    raise Undecided("the continuation stalled")

"""How a regular zero of real equations moves with their parameter."""

import math

import numpy as np
from flint import arb, arb_mat

from exactbethe.arithmetic.balls import approx_log2, largest, power_of_two, widen
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.branches.equations import BALLS, INTERVALS, Equations
from exactbethe.solvers.branches.intervals import Intervals
from exactbethe.solvers.branches.tube import defect_bound, distance_bound
from exactbethe.solvers.guesses.branch import approx_inverse, approx_radii

_SMALLEST_SHIFT = 2.0**-200
_LEAST_GAIN_BITS = 8


def enclose_velocity(equations: Equations, zero: list[arb], p: arb) -> list[arb]:
    """dx/dp, which solves J·v = −∂F/∂p, for every point in the balls `zero`.

    For any v₀ and C, the error e = v − v₀ is the fixed point of e ↦ (1 − CJ)e − C(Jv₀ + ∂F/∂p).
    So only that residual needs the working precision, as in `enclose_zero`.
    """
    slopes, drift = equations.slopes(BALLS, BALLS.of(zero), p)
    jacobian, size = arb_mat(slopes.tolist()), len(zero)
    offset, velocity = arb_mat(size, 1, list(drift)), arb_mat(size, 1)
    with np.errstate(all="ignore"):
        coarse = equations.slopes(INTERVALS, INTERVALS.of(zero), INTERVALS.of(p))[0]
        inverse, reached = approx_inverse(coarse.mid), math.inf
        while True:
            checkpoint()
            residual = (jacobian * velocity + offset).entries()
            bits = max(approx_log2(largest(residual)), -2 * working_bits())
            if not math.isfinite(bits):
                break
            unit = power_of_two(math.ceil(bits))
            scaled = Intervals.of_balls([value / unit for value in residual])
            if bits < reached - _LEAST_GAIN_BITS and np.isfinite(inverse).all():
                moves = [unit * move for move in (inverse @ scaled.mid).tolist()]
                velocity, reached = (velocity - arb_mat(size, 1, moves)).mid(), bits
                continue
            defect, shift = defect_bound(inverse, coarse), (inverse @ scaled).upper()
            radii = approx_radii(defect, shift + _SMALLEST_SHIFT)[0]
            if distance_bound(defect, shift, radii) is None:
                break
            return [widen(v, unit * r) for v, r in zip(velocity.entries(), radii.tolist())]
    solved = jacobian.solve(-offset, nonstop=True).entries()
    if not all(value.is_finite() for value in solved):
        raise NeedsPrecision("the derivative of the Bethe roots could not be enclosed")
    return list(solved)

"""One real zero at the working precision, by the contraction of tube.py with no length."""

import math

import numpy as np
from flint import arb

from exactbethe.arithmetic.balls import approx_log2, largest, power_of_two, widen
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.solvers.branches.equations import BALLS, INTERVALS, Equations
from exactbethe.solvers.branches.intervals import Floats, Intervals
from exactbethe.solvers.branches.tube import defect_bound, distance_bound
from exactbethe.solvers.guesses.branch import approx_inverse, approx_radii, approx_refined

_SMALLEST_SHIFT = 2.0**-200


def enclose_zero(equations: Equations, guess: Floats, p: arb) -> list[arb]:
    """Balls that hold exactly one zero near `guess`, whose Jacobian is regular.

    Only F needs the working precision. A bound in doubles serves for its Jacobian, unless rounding
    the point to doubles loses too much.
    """
    with np.errstate(all="ignore"):
        centre = approx_refined(equations, guess, p)
        values = equations.values(BALLS, BALLS.of(centre), p)
        size = largest(values)
        if not size.is_finite():
            raise NeedsPrecision("the Bethe equations have no value at the guess")
        unit = power_of_two(math.ceil(max(approx_log2(size), -2 * working_bits())))
        scaled = Intervals.of_balls([value / unit for value in values])
        reach = unit * power_of_two(working_bits() // 2)
        for ops in (INTERVALS, BALLS):
            box = ops.of([widen(x, reach) for x in centre])
            jacobian = equations.slopes(ops, box, ops.of(p))[0]
            jacobian = jacobian if ops is INTERVALS else Intervals.of_balls(jacobian)
            inverse = approx_inverse(jacobian.mid)
            defect, shift = defect_bound(inverse, jacobian), (inverse @ scaled).upper()
            radii = approx_radii(defect, shift + _SMALLEST_SHIFT)[0]
            if distance_bound(defect, shift, radii) is not None:
                errors = [unit * radius for radius in radii.tolist()]
                if largest(errors) < reach:
                    return [widen(x, error) for x, error in zip(centre, errors)]
    raise NeedsPrecision("the solution of the Bethe equations could not be proved simple")


def require_same_zero(equations: Equations, first: Intervals, second: list[arb], p: arb) -> None:
    """Two boxes that each hold a zero hold the same one, if F is one to one on their hull."""
    with np.errstate(all="ignore"):
        box = Intervals.hull(first, Intervals.of_balls(second))
        jacobian = equations.slopes(INTERVALS, box, Intervals.of_balls(p))[0]
        defect, ones = defect_bound(approx_inverse(jacobian.mid), jacobian), np.ones(len(box))
        if distance_bound(defect, ones, approx_radii(defect, ones)[0]) is None:
            raise Undecided("the continuation could not be joined to the solution")

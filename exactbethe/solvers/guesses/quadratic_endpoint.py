"""An untrusted end of a quadratic branch that cannot be followed with proof."""

from flint import acb_mat, arb

from exactbethe.arithmetic.balls import largest, power_of_two, row_sums
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.quadratic_branch import QuadraticBranch, Station

_NEWTON_STEPS = 8
# A step is kept only if no correction is larger than this, and they soon vanish.
_LARGEST_CORRECTION = 2.0**-7
_LEAST_RELATIVE_STEP = 2.0**-16


def approx_endpoint(branch: QuadraticBranch, start: Station) -> acb_mat:
    """x(1), by a predictor and Newton's method. Nothing proves that it keeps to the branch."""
    time, point = start.time, start.point
    slope, step = 0 * point, (start.time / 64).mid()
    while time < 1:
        progress("Continuation", float(time))
        later = min((time + step).mid(), arb(1))
        corrected = _approx_corrected(branch, point + slope * (later - time), later)
        if corrected is not None:
            slope = ((corrected - point) / (later - time)).mid()
            time, point, step = later, corrected, (step * 1.5).mid()
        elif step > _LEAST_RELATIVE_STEP * time:
            step /= 3
        else:
            raise NeedsPrecision("the solution could not be followed from zero coupling")
    return point


def approx_step(branch: QuadraticBranch, point: acb_mat, time: arb) -> acb_mat:
    jacobian = branch.jacobian(point, time).mid()
    left = jacobian.transpose()
    target = left * branch.residual(point, time)
    return (left * jacobian).solve(target, nonstop=True, algorithm="approx").mid()


def _approx_corrected(branch: QuadraticBranch, point: acb_mat, time: arb) -> acb_mat | None:
    for _ in range(_NEWTON_STEPS):
        step = approx_step(branch, point.mid(), time)
        point, size = (point - step).mid(), largest(row_sums(step))
        if not size < _LARGEST_CORRECTION:
            break
        if size < power_of_two(-working_bits() // 6):
            return point
    return None

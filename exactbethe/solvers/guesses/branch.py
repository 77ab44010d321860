"""Untrusted zeros of real equations with a parameter: Newton's method, and paths in doubles."""

import math
from collections.abc import Callable

import numpy as np
from flint import arb, arb_mat

from exactbethe.arithmetic.balls import approx_log2, largest, power_of_two
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.solvers.branches.equations import BALLS, DOUBLES, Equations
from exactbethe.solvers.branches.intervals import Floats

_NEWTON_STEPS = 12
_CONVERGED = 1e-9
_MOST_PATH_STEPS = 400
_LEAST_PATH_STEP = 1e-7
# Up to this many bits, one inverse in doubles serves every round of the refinement.
_CHORD_BITS = 400
_MOST_ROUNDS = 60


def approx_inverse(matrix: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.inv(matrix), dtype=float)
    except np.linalg.LinAlgError:
        return np.full_like(matrix, np.nan)


def approx_radii(defect: Floats, shift: Floats) -> tuple[Floats, float]:
    """Radii r a little above shift + defect·r, and the factor by which `defect` shrinks them."""
    radii = shift
    for _ in range(12):
        radii = 1.05 * (shift + defect @ radii)
    contraction = float(np.max(defect @ radii / radii))
    return radii, max(contraction, 1e-9) if math.isfinite(contraction) else math.inf


def approx_step(
    equations: Equations, x: Floats, p: float, target: Floats | float = 0.0
) -> Floats | None:
    """Newton's method for F = target; None unless it converges at once."""
    last, inverse = math.inf, None
    for _ in range(_NEWTON_STEPS):
        if inverse is None:
            inverse = approx_inverse(equations.slopes(DOUBLES, x, np.float64(p))[0])
        step: Floats = inverse @ (equations.values(DOUBLES, x, np.float64(p)) - target)
        size = float(np.max(np.abs(step) / (np.abs(x) + 1e-3 * np.abs(x).max() + 1e-12)))
        if not size < last:
            return x if last < 1e3 * _CONVERGED else None
        x = x - step
        if size < _CONVERGED:
            return x
        if size > 1e-3 or size > last / 30:
            inverse = None
        last = size
    return None


def _approx_march(solve: Callable[[Floats, float], Floats | None], x: Floats) -> Floats | None:
    """From the solution `x` at s = 0 to that at s = 1."""
    done, length, trend = 0.0, 0.25, np.zeros_like(x)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_PATH_STEPS):
            checkpoint()
            goal = min(1.0, done + length)
            found = solve(x + trend * (goal - done), goal)
            if found is None:
                length /= 3
                if length < _LEAST_PATH_STEP:
                    break
            elif goal == 1:
                return found
            else:
                x, trend, done, length = found, (found - x) / (goal - done), goal, 1.6 * length
    return None


def _approx_ordered(before: Floats, after: Floats | None) -> Floats | None:
    """A step that changes the order of neighbours has jumped to another solution."""
    is_kept = after is not None and np.array_equal(np.diff(before) > 0, np.diff(after) > 0)
    return after if is_kept else None


def approx_path(
    equations: Equations, x: Floats, start: float, stop: float, keep_order: bool = True
) -> Floats | None:
    """Carry the zero `x` from one parameter to another, by equal ratios if both are positive."""

    def solve(guess: Floats, s: float) -> Floats | None:
        p = start * (stop / start) ** s if min(start, stop) > 0 else start + s * (stop - start)
        found = approx_step(equations, guess, p)
        return _approx_ordered(x, found) if keep_order else found

    return _approx_march(solve, x)


def approx_from_afar(equations: Equations, x: Floats, p: float) -> Floats | None:
    """A zero from any point `x`, by shrinking F(x) to 0 little by little."""
    with np.errstate(all="ignore"):
        excess = equations.values(DOUBLES, x, np.float64(p))
    return _approx_march(lambda guess, s: approx_step(equations, guess, p, (1 - s) * excess), x)


def approx_refined(equations: Equations, guess: Floats, p: arb) -> list[arb]:
    """An exact point that nearly solves the equations at the working precision.

    The `guess` may hold balls in place of doubles.
    """
    bits, size = working_bits(), len(guess)
    inverse = approx_inverse(
        equations.slopes(DOUBLES, guess.astype(float), np.float64(float(p)))[0]
    )
    point, reached, use_doubles = list(map(arb, guess.tolist())), 30.0, True
    for count in range(_MOST_ROUNDS):
        use_doubles = use_doubles and (bits <= _CHORD_BITS or count < 2)
        round_bits = bits if use_doubles else min(bits, int(4 * reached) + 128)
        with working(round_bits):
            values = list(equations.values(BALLS, BALLS.of(point), p))
        excess, noise = largest(v.mid() for v in values), largest(v.rad() for v in values)
        is_done = round_bits == bits and not excess > 2**12 * noise
        if is_done or not excess.is_finite():
            break
        before, reached = reached, min(max(0.0, -approx_log2(excess)), bits)
        use_doubles = use_doubles and (count == 0 or reached > before + 10)
        if use_doubles and np.isfinite(inverse).all():
            unit = power_of_two(-int(reached))
            moves = inverse @ np.array([float(value / unit) for value in values])
            steps = [unit * move for move in moves.tolist()]
        else:
            with working(min(bits, int(reached) + 128)):
                slopes = arb_mat(equations.slopes(BALLS, BALLS.of(point), p)[0].tolist()).mid()
                target = arb_mat(size, 1, values).mid()
                steps = slopes.solve(target, nonstop=True, algorithm="approx").entries()
        point = [(x - step).mid() for x, step in zip(point, steps)]
    return point

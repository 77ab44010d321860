"""Untrusted roots of a given state, and of a moving one, by Newton's iteration."""

from collections.abc import Callable, Sequence

from flint import acb, acb_mat, arb, fmpq

from exactbethe.arithmetic.balls import (
    I,
    Vector,
    all_finite,
    approx_log2,
    column,
    inner,
    largest,
    midpoints,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working_bits
from exactbethe.solvers.guesses.series import Guide, approx_terms_needed, trimmed
from exactbethe.solvers.marching import Span
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian, LinearSeries

Jacobian = Callable[[acb, Sequence[acb]], acb_mat]
"""At a time and a state [x, a], the Jacobian of the amplitudes, which are its last column."""

_TRACKING_BITS = 24
_MOST_TRACKING_STEPS = 150
_SPARE_BITS = 12
_FIRST_TERMS = 32


def _amplitudes(matrix: acb_mat) -> Vector:
    return midpoints(row[-1] for row in matrix.tolist())


def _newton(
    jacobian: Jacobian, time: acb, target: Vector, state: Vector, bits: int
) -> Vector | None:
    """A state that is right to about `bits`, or None unless every step gains a bit or more."""
    last = 1.0
    while True:
        checkpoint()
        matrix = jacobian(time, state)
        miss = column(target) - column(_amplitudes(matrix))
        steps = matrix.mid().solve(miss.mid(), nonstop=True, algorithm="approx").entries()
        size = approx_log2(largest(abs(step) / (1 + abs(y)) for step, y in zip(steps, state)))
        if not size < last - 1:
            return None
        state, last = midpoints(y + step for y, step in zip(state, steps)), size
        if 2 * size < -bits:
            return state


def approx_preimage(jacobian: Jacobian, time: acb, target: Vector, roots: Vector) -> Vector | None:
    """Follows the roots while their vector moves on a straight line to `target`."""
    origin = _amplitudes(jacobian(time, [*midpoints(roots), acb(0)]))
    overlap = (inner(origin, target) / inner(origin, origin)).mid()
    state = [*midpoints(roots), overlap.log().mid()]
    if not all_finite(state):
        return None
    done, stride = 0.0, 1.0
    for _ in range(_MOST_TRACKING_STEPS):
        share = min(1.0, done + stride)
        rest = acb(1 - share) * acb(1, share)  # A complex path misses the singular states.
        goal = [rest * overlap * old + share * new for old, new in zip(origin, target)]
        moved = _newton(jacobian, time, goal, state, _TRACKING_BITS)
        if moved is None:
            stride /= 3
        elif share == 1:
            return _newton(jacobian, time, target, moved, working_bits() - 2 * _SPARE_BITS)
        else:
            state, done, stride = moved, share, 2 * stride
    return None


def _sampled_series(
    jacobian: Jacobian, linear: LinearSeries, span: Span, state: Vector, count: int, bits: int
) -> list[Vector] | None:
    """Follows the roots of the linear equation's series round |s| = 1, and takes their DFT."""
    samples = [state]
    for k in range(1, count):
        position = (1 - acb(arb(fmpq(-2 * k, count))).exp_pi_i()) / 2
        turn = (-I * linear.phase(position)).exp()
        target = midpoints(component(position) * turn for component in linear.components)
        guess = samples[-1]
        if k > 2:
            guess = midpoints(a + 3 * (c - b) for a, b, c in zip(*samples[-3:]))
        found = _newton(jacobian, position * span.length + span.start, target, guess, bits)
        if found is None:
            return None
        samples.append(found)
    spectra = (acb.dft(list(values), inverse=True) for values in zip(*samples))
    return [midpoints(value * (-1) ** k for k, value in enumerate(row)) for row in spectra]


def approx_sampled_guide(jacobian: Jacobian, hamiltonian: DrivenHamiltonian) -> Guide:
    """Each step first tries a few more points than the last one had terms."""
    last_terms = _FIRST_TERMS

    def guide(span: Span, state: Vector, accuracy_bits: int, most: int) -> list[Vector] | None:
        nonlocal last_terms
        fine, state = accuracy_bits + _SPARE_BITS, midpoints(state)
        start = _amplitudes(jacobian(acb(span.start), state))
        linear = hamiltonian.expand(span, start, fine, 2 * most)
        for count in sorted({min(most, last_terms * 5 // 4 + 4), most}):
            rows = linear and _sampled_series(jacobian, linear, span, state, count, fine)
            if not rows:
                return None
            if approx_terms_needed(rows, count, accuracy_bits) <= count:
                last_terms = len(trimmed(rows, accuracy_bits)[0])
                return rows
        return None

    return guide

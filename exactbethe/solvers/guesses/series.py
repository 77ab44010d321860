"""An untrusted Taylor polynomial of the solution about the middle of a step."""

import math
from collections.abc import Callable, Sequence

from flint import acb, acb_poly, arb, fmpq

from exactbethe.arithmetic.balls import Vector, all_finite, approx_log2, largest, midpoints
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.solvers.marching import Span
from exactbethe.solvers.taylor.equation import Equation

Guide = Callable[[Span, Vector, int, int], list[Vector] | None]
"""From the span, the state at its start, the accuracy in bits and the most terms: each
component's Taylor coefficients in s, or None if the span is too long."""

_WINDOW = 3


def approx_last_size(rows: Sequence[Sequence[acb]], stop: int) -> float:
    """log₂ of the size of the few coefficients before `stop`."""
    window = slice(max(0, stop - _WINDOW), stop)
    return approx_log2(largest(abs(value) for row in rows for value in row[window]))


def approx_terms_needed(rows: Sequence[Sequence[acb]], known: int, accuracy_bits: int) -> float:
    """How many terms reach the accuracy, judged from the decay of the first `known`."""
    end, middle = approx_last_size(rows, known), approx_last_size(rows, known // 2 + 1)
    if end < -accuracy_bits:
        return known
    decay = (middle - end) / (known - known // 2 - 1)
    return known + (end + accuracy_bits) / decay if decay > 0 else math.inf


def trimmed(rows: Sequence[Sequence[acb]], accuracy_bits: int) -> list[Vector]:
    """The rows without their negligible last terms."""
    terms = max(map(len, rows))
    while terms > _WINDOW and approx_last_size(rows, terms) < -accuracy_bits:
        terms -= 1
    return [list(row[: terms + 1]) for row in rows]


def _picard_image(
    equation: Equation, span: Span, state: Vector, rows: list[Vector], count: int
) -> list[Vector]:
    """y(−1) + ∫f, with the Taylor coefficients of f taken from `count` points of |s| = 1."""
    half = span.length / 2
    turns = (acb(arb(fmpq(-2 * k, count))).exp_pi_i() for k in range(count))
    times = (span.start + half * (1 + turn) for turn in turns)
    values = zip(*(acb.dft(row[:count] + [acb(0)] * (count - len(row))) for row in rows))
    speeds = []
    for time, point in zip(times, values):
        mass, force = equation.sides(time, midpoints(point))
        speeds.append([(b / d).mid() if d.is_finite() else d for d, b in zip(mass, force)])
    image = []
    for start, samples in zip(state, zip(*speeds)):
        integral = (acb_poly(acb.dft(list(samples), inverse=True)) * half).integral()
        image.append(midpoints((integral + (start - integral(-1))).coeffs()[:count]))
    return image


def picard_guide(equation: Equation) -> Guide:
    """A guide that needs nothing but the equation."""

    def guide(
        span: Span, state: Vector, accuracy_bits: int, most_terms: int
    ) -> list[Vector] | None:
        rows, count, least_change = [[value] for value in state], min(8, most_terms), math.inf
        for _ in range(2 * accuracy_bits + 20):
            checkpoint()
            image = _picard_image(equation, span, state, rows, count)
            if not all(map(all_finite, image)):
                return None
            moves = ((acb_poly(new) - acb_poly(old)).coeffs() for new, old in zip(image, rows))
            change = approx_log2(largest(abs(value) for move in moves for value in move))
            rows, tail = image, approx_last_size(image, count)
            if max(change, tail) < -accuracy_bits:
                return rows
            if change > least_change + 3 and change > -accuracy_bits:
                return None
            least_change = min(least_change, change)
            if tail > change - 6 and count < most_terms:
                count = min(most_terms, count + max(4, count // 4))
                least_change = max(least_change, tail)
            elif tail > change + 4:
                return None
        return None

    return guide

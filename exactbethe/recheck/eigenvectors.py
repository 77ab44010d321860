"""Encloses the eigenvector of a simple eigenvalue."""

from bisect import bisect_left
from itertools import pairwise
from math import isqrt
from random import Random

from exactbethe.recheck.balls import Ball, Matrix, Vector, applied, ceiling, dot, normalised
from exactbethe.recheck.eigenvalues import Levels, reflected
from exactbethe.recheck.outcomes import Shortfall, tick

_ITERATIONS = 30


def enclose_eigenvector(matrix: Matrix, levels: Levels, index: int) -> Vector:
    """Balls that hold a unit eigenvector of λ_index. `levels` are those of `matrix`, as one block.

    Let v be a unit vector, θ real and r = ‖Hv − θv‖. If every other eigenvalue is at least γ from
    θ, then v has at most r/γ of its length along their eigenvectors. So for r < γ the remaining
    unit eigenvector, with the best phase, lies within √2·r/γ of v.
    """
    bits = levels.bits
    shift, guess = _approx_eigenpair(levels, index)
    vector = normalised(guess)
    image, theta = applied(matrix, vector), Ball(shift, 0, 0, bits)
    residual = sum((h - theta * v).upper() for h, v in zip(image, vector))
    gap = _gap(levels, index, shift)
    if residual >= gap:
        raise Shortfall(f"level {index} could not be separated from its neighbours")
    error = Ball(0, 0, ceiling(2 * residual << bits, gap), bits)
    return [value + error for value in vector]


def _gap(levels: Levels, index: int, point: int) -> int:
    """A proved lower bound, in units, on the distance from `point` to every level but λ_index."""

    def reaches_others(exponent: int) -> bool:
        low, high = point - (1 << exponent), point + (1 << exponent)
        return levels.proved_below(low) < index or levels.first_from(high) > index + 1

    exponent = bisect_left(range(_approx_extent(levels).bit_length()), True, key=reaches_others) - 1
    return 0 if exponent < 0 or reaches_others(exponent) else 1 << exponent


def _approx_extent(levels: Levels) -> int:
    largest = max(map(abs, levels.diagonal)) + 2 * max(map(abs, levels.couplings))
    return largest + (1 << levels.bits)


def _approx_bracket(levels: Levels, index: int) -> tuple[int, int]:
    """Bisect until the other levels are far from the bracket, compared with its width."""
    high = _approx_extent(levels)
    low, rank = -high, index * levels.copies
    while high - low > 1:
        middle, reach = (low + high) // 2, (high - low) << 12
        if reach.bit_length() % 8 == 0:
            tick("Eigenstates", index / levels.dimension)
            inside = levels.count(middle + reach) - levels.count(middle - reach)
            if inside == levels.copies:
                break
        low, high = (low, middle) if levels.count(middle) > rank else (middle, high)
    return low, high


def approx_solve(levels: Levels, shift: int, right: list[int]) -> list[int]:
    """The direction of (T − shift)⁻¹·right. Spare bits absorb the growth at small pivots."""
    pivots, couplings = list(levels.pivots(shift)), levels.couplings
    spare = 2 * _approx_extent(levels).bit_length()
    x = [value << spare for value in right]
    for k in range(1, len(x)):
        x[k] -= couplings[k - 1] * x[k - 1] // pivots[k - 1]
    later = 0
    for k in reversed(range(len(x))):
        x[k] = later = (x[k] - couplings[k] * later) // pivots[k]
    length = isqrt(dot(x, x)) or 1
    return [(value << levels.bits) // length for value in x]


def _approx_eigenpair(levels: Levels, index: int) -> tuple[int, Vector]:
    """Rayleigh-quotient iteration on the tridiagonal form, reflected back to the given basis."""
    bits, size = levels.bits, levels.dimension
    low, high = _approx_bracket(levels, index)
    shift, chance = (low + high) // 2, Random(index)
    x = [chance.getrandbits(bits) - (1 << bits - 1) for _ in levels.diagonal]
    for _ in range(_ITERATIONS):
        x = approx_solve(levels, shift, approx_solve(levels, shift, x))
        form = dot(levels.diagonal, [a * a for a in x])
        form += 2 * dot(levels.couplings, [a * b for a, b in pairwise(x)])
        previous, shift = shift, min(max(low, form // (dot(x, x) or 1)), high)
        if abs(shift - previous) <= 4:
            break
    for normal in reversed(levels.normals):
        x[-len(normal) :] = reflected(x[-len(normal) :], normal)
    return shift, [Ball(re, im, 0, bits) for re, im in zip(x, x[size:] or [0] * size)]

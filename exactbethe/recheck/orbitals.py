"""Bosons that do not interact. Their roots are multiple, which a polynomial would blur.

An orbital (y, x) is y·b† + x·a†. A product of N of them has the polynomial ∏(y + x·z). With
H = α·n_b + β·(a†b + b†a) + γ, one boson has the levels α/2 ± r, where r² = α²/4 + β².
"""

from exactbethe.recheck.balls import Ball, Vector, normalised
from exactbethe.recheck.outcomes import Shortfall

Orbitals = list[tuple[Vector, int]]  # Each is a unit vector, with the number of bosons in it.


def _half_gap(alpha: Ball, beta: Ball) -> Ball:
    return (alpha * alpha / 4 + beta * beta).sqrt()


def eigen_orbitals(weights: Vector, size: int, rank: int) -> Orbitals:
    """Level `rank` has as many bosons in the upper orbital. It raises unless r is proved > 0."""
    alpha, beta, *_ = weights
    half_gap, orbitals = _half_gap(alpha, beta), []
    for level, count in ((alpha / 2 - half_gap, size - rank), (alpha / 2 + half_gap, rank)):
        rows = [level, beta], [beta, level - alpha]  # Either is an eigenvector, unless it is 0.
        orbitals.append((normalised(max(rows, key=_approx_length)), count))
    return orbitals


def _approx_length(vector: Vector) -> int:
    return sum(abs(part.re) for part in vector)


def rank_of(weights: Vector, size: int, energy: Ball) -> int:
    """For a ball that holds a level, which is γ + Nα/2 + (2·rank − N)·r."""
    alpha, beta, _, gamma = weights
    rank = ((energy - gamma - alpha * size / 2) / _half_gap(alpha, beta) + size) / 2
    if 2 * rank.rad >= 1 << rank.bits:
        raise Shortfall("a level could not be told from its neighbours")
    return (rank.re + (1 << rank.bits - 1)) >> rank.bits

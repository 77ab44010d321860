"""One of the lowest levels of a large Hermitian matrix, with its rank proved where that can be."""

import math
from dataclasses import dataclass
from typing import Literal

from flint import arb

from exactbethe import limits
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.solvers.doubles.floors import comparison_floor, couplings_of, inertia_floor
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.spectrum import Eigenpairs, enclose_eigenpairs
from exactbethe.solvers.doubles.vector import RoundedVector
from exactbethe.solvers.guesses.low_levels import LowLevels, approx_cholesky, approx_weights

_LARGEST_CLUSTER = 40


@dataclass(frozen=True)
class LowLevel:
    """`energy` holds a level. `rank_by` names the proof that it is the one asked for, if any.

    `vector` is its unit eigenvector, of unspecified phase, if that was asked for.
    """

    energy: arb
    rank_by: Literal["comparison", "inertia"] | None
    vector: RoundedVector | None = None


def _by_comparison(matrix: RoundedMatrix, pairs: Eigenpairs, wanted: float) -> arb | None:
    """The lowest level lies between a floor and any level."""
    centre, diagonal = float(pairs.centres[0]), matrix.table.diagonal().real
    weights = approx_weights(
        diagonal, couplings_of(matrix), pairs.vectors[:, 0], centre, wanted / 2
    )
    floor = -math.inf if weights is None else comparison_floor(matrix, weights)
    return pairs.value(0).union(arb(floor)) if centre - floor <= wanted + pairs.error else None


def _by_inertia(
    matrix: RoundedMatrix, guesses: LowLevels, index: int
) -> tuple[Eigenpairs, float] | None:
    """The lowest levels, up to a gap above level `index`, and a floor for all the others.

    If k levels are found below a floor that at most k lie below, they are the k lowest.
    """
    least_gap = 30 * matrix.size**2 * matrix.format.unit * matrix.norm
    for count in range(index + 1, min(index + _LARGEST_CLUSTER, matrix.size) + 1):
        pairs = enclose_eigenpairs(matrix, *guesses.lowest(count))
        if count == matrix.size:
            return pairs, math.inf
        top, beyond = guesses.lowest(count + 1)[0][-2:].tolist()
        if beyond - top > least_gap:
            shift = beyond - (beyond - top) / 8
            lift = pairs.vectors * (beyond - pairs.centres) ** 0.5
            if (factor := approx_cholesky(matrix.table, shift, lift)) is not None:
                floor = inertia_floor(matrix, shift, lift, factor)
                return (pairs, floor) if pairs.value(count - 1) < floor else None
    return None


def isolate_low_level(matrix: RoundedMatrix, index: int) -> tuple[Eigenpairs, float]:
    """The lowest levels, with level `index` among them, and a floor for all the others."""
    matrix = matrix.hermitian_part()
    matrix.format.require_in_range(matrix.norm)
    if (counted := _by_inertia(matrix, LowLevels(matrix.table, matrix.norm), index)) is None:
        raise NeedsPrecision("the level could not be separated from its neighbours")
    return counted


def enclose_low_level(
    matrix: RoundedMatrix, digits: int, index: int = 0, with_vector: bool = False
) -> LowLevel:
    """Level `index` from below, for a Hermitian exact matrix. Negate it for the highest levels.

    It aims at `digits`, and the caller tests the width. The rank is proved by Collatz and
    Wielandt's bound for the lowest level of a matrix without a sign problem, and otherwise by a
    count of inertia, up to limits.INERTIA_DIMENSION rows. A vector needs that count, for its gap;
    without it Undecided is raised.
    """
    matrix = matrix.hermitian_part()
    matrix.format.require_in_range(matrix.norm)
    guesses = LowLevels(matrix.table, matrix.norm)
    pairs = enclose_eigenpairs(matrix, *guesses.lowest(index + 1))
    if index == 0 and not with_vector:
        wanted = 10.0**-digits * max(1.0, abs(float(pairs.centres[0]))) / 4
        if (energy := _by_comparison(matrix, pairs, wanted)) is not None:
            return LowLevel(energy, "comparison")
    can_count = matrix.size <= limits.INERTIA_DIMENSION
    if can_count and (counted := _by_inertia(matrix, guesses, index)):
        pairs, floor = counted
        vector = pairs.eigenvector(index, floor) if with_vector else None
        return LowLevel(pairs.value(index), "inertia", vector)
    if not with_vector:
        return LowLevel(pairs.value(index), None)
    if can_count:
        raise NeedsPrecision("the level could not be separated from its neighbours")
    raise Undecided(
        f"an eigenvector needs a proved gap, which is out of reach above "
        f"{limits.INERTIA_DIMENSION:,} states; give the state by its amplitudes"
    )

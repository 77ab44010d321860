"""The first rung of the ladder of precision for a spectrum, and the only one for a large model."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from flint import arb

from exactbethe import limits
from exactbethe.arithmetic.balls import require_digits, with_margin
from exactbethe.arithmetic.precision import working
from exactbethe.errors import InputError, NeedsPrecision, Undecided
from exactbethe.models.level import Level

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.lowest import LowLevel
    from exactbethe.solvers.doubles.matrix import RoundedMatrix
    from exactbethe.solvers.doubles.vector import RoundedVector

Build = Callable[[], "RoundedMatrix"]

# Up to the first size, balls are quicker than importing SciPy. Past the second, one level is
# quicker than all.
_SMALLEST, _LARGEST_WHOLE = 24, 600
_WHOLE = "Exact diagonalization: a residual bound in doubles encloses the whole spectrum."
_PROOFS = {
    "comparison": "A residual bounds the level on one side, and Collatz and Wielandt's theorem "
    "bounds every level on the other.",
    "inertia": "A residual encloses the level, and a count of inertia proves its rank.",
    None: "A residual encloses some level.",
}
_UNRANKED = (
    "A level is proved to lie at this energy. Its rank is not proved, and rests on Lanczos's "
    "method having missed no level."
)


def _published(energies: Sequence[arb], digits: int) -> list[arb]:
    require_digits("the energies", energies, digits)
    return [with_margin(energy, digits) for energy in energies]


def _is_extreme(index: int | None, size: int) -> bool:
    return index is not None and min(index, size - 1 - index) < limits.EXTREME_LEVELS


def _from_nearer_end(
    matrix: "RoundedMatrix", index: int, digits: int, with_vector: bool
) -> tuple[int, "LowLevel"]:
    from exactbethe.solvers.doubles.lowest import enclose_low_level

    if 2 * index < matrix.size:
        return 1, enclose_low_level(matrix, digits, index, with_vector)
    return -1, enclose_low_level(-matrix, digits, matrix.size - 1 - index, with_vector)


def extreme_level(matrix: "RoundedMatrix", index: int, digits: int) -> Level:
    """Level `index`, near either end, ready to publish; NeedsPrecision if doubles fall short.

    Where its rank could not be proved, its details have `rests_on`.
    """
    with working(128):
        sign, found = _from_nearer_end(matrix, index, digits, with_vector=False)
        (energy,) = _published([sign * found.energy], digits)
    details = {} if found.rank_by else {"rests_on": "Lanczos's method", "note": _UNRANKED}
    return Level(index, energy, _PROOFS[found.rank_by], details=details)


def _require_reach(size: int, index: int | None) -> None:
    if not _is_extreme(index, size):
        raise InputError(
            f"this model has {size:,} basis states, and above {limits.DIMENSION:,} only the "
            f"{limits.EXTREME_LEVELS} levels at either end can be enclosed, one at a time; "
            "ask for one, as with --state 0"
        )


def levels_in_doubles(
    build: Build, size: int, index: int | None, digits: int
) -> list[Level] | None:
    """Every level, or the one at `index`. None means that balls must do the work."""
    if size > limits.DIMENSION:
        _require_reach(size, index)
        if digits > limits.LEVEL_DIGITS_IN_DOUBLES:
            raise InputError(
                f"this model has {size:,} basis states, and above {limits.DIMENSION:,} a level "
                f"has at most {limits.LEVEL_DIGITS_IN_DOUBLES} digits; ask for --digits 10"
            )
        try:
            return [extreme_level(build(), index or 0, digits)]
        except NeedsPrecision as shortfall:
            raise Undecided(
                f"{shortfall}, and above {limits.DIMENSION:,} basis states the precision cannot "
                "be raised; ask for fewer digits"
            ) from None
    if size <= _SMALLEST or digits > limits.LEVEL_DIGITS_IN_DOUBLES:
        return None
    from exactbethe.solvers.doubles.spectrum import enclose_spectrum

    with suppress(NeedsPrecision), working(128):
        matrix = build()
        if index is not None and size > _LARGEST_WHOLE and _is_extreme(index, size):
            with suppress(NeedsPrecision):
                if not (level := extreme_level(matrix, index, digits)).details:
                    return [level]
        pairs = enclose_spectrum(matrix, 10.0**-digits / 4.1)
        places = range(size) if index is None else [index]
        energies = _published([pairs.value(place) for place in places], digits)
        return [Level(place, energy, _WHOLE) for place, energy in zip(places, energies)]
    return None


def eigenvector_in_doubles(matrix: "RoundedMatrix", index: int) -> "RoundedVector":
    """The unit eigenvector of a simple level, of unspecified phase, or Undecided."""
    from exactbethe.solvers.doubles.spectrum import enclose_spectrum

    if matrix.size > limits.DIMENSION:
        _require_reach(matrix.size, index)
    with working(128):
        if matrix.size <= _LARGEST_WHOLE or not _is_extreme(index, matrix.size):
            return enclose_spectrum(matrix).eigenvector(index)
        vector = _from_nearer_end(matrix, index, 0, with_vector=True)[1].vector
    assert vector is not None
    return vector

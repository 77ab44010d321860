"""Exact diagonalization of a model with no special structure."""

from collections.abc import Callable, Iterator

from flint import acb, arb

from exactbethe.arithmetic.balls import Vector, is_nonzero, require_digits, with_margin
from exactbethe.arithmetic.precision import bits_for, escalate, working, working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.models.level import Level
from exactbethe.solvers.hermitian import enclose_spectrum
from exactbethe.solvers.sparse import SparseMatrix

_PROOF = "Exact diagonalization: a residual bound encloses the whole spectrum, with multiplicity."
# Balls never prove two levels equal or an amplitude zero. These bound the search for a difference.
_SEARCH_BITS = 8192
_SEARCH_EFFORT = 8192 * 24**2


def _search_bits(size: int) -> int:
    return 2 * working_bits() + min(_SEARCH_BITS, _SEARCH_EFFORT // size**2)


def dense_levels(
    build: Callable[[], SparseMatrix], index: int | None, digits: int
) -> Iterator[Level]:
    def attempt() -> list[arb]:
        values = enclose_spectrum(build().dense).values
        require_digits("the energies", values, digits)
        return [with_margin(value, digits) for value in values]

    for place, energy in enumerate(escalate(attempt, bits_for(digits) + 48)):
        if index in (None, place):
            yield Level(place, energy, _PROOF)


def dense_eigenvector(
    build: Callable[[], SparseMatrix], index: int, shortcut: Callable[[], Vector | None] = list
) -> Vector:
    """The unit eigenvector whose first provably nonzero amplitude is positive.

    `shortcut` may give a unit eigenvector of any phase, which saves the diagonalization.
    """
    size = build().size
    limit = _search_bits(size)

    def attempt() -> Vector:
        vector = shortcut() or enclose_spectrum(build().dense).eigenvector(index)
        pivot = next((k for k, value in enumerate(vector) if is_nonzero(value)), None)
        if pivot is None:
            raise NeedsPrecision(f"the vector of level {index} could not be enclosed")
        turn = abs(vector[pivot]) / vector[pivot]
        return [acb(abs(v)) if k == pivot else v * turn for k, v in enumerate(vector)]

    vector = escalate(attempt, working_bits(), limit)
    if is_nonzero(vector[0]):
        return vector
    with working(limit):
        return attempt()

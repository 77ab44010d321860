"""What is published of a state: its amplitudes with their phase fixed, and its observables."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import (
    I,
    Vector,
    adjoint,
    are_disjoint,
    identity,
    inner,
    is_nonzero,
    norm,
    norm_bound,
    require_digits,
    widen,
)
from exactbethe.errors import NeedsPrecision, Refuted
from exactbethe.models.eigenstates.finder import BetheVectors
from exactbethe.solvers.hermitian import enclose_spectrum
from exactbethe.solvers.sparse import SparseMatrix


def unit(vector: Sequence[acb]) -> Vector:
    length = norm(vector)
    if not is_nonzero(length):
        raise NeedsPrecision("a state could not be told from 0")
    return [value / length for value in vector]


def pivot_of(vector: Sequence[acb]) -> int:
    """The place of the first amplitude that is proved not to be 0."""
    for place, value in enumerate(vector):
        if is_nonzero(value):
            return place
    raise NeedsPrecision("no amplitude of a state could be told from 0")


def with_positive(vector: Sequence[acb], pivot: int) -> Vector:
    turn = abs(vector[pivot]) / vector[pivot]
    return [acb(abs(v)) if k == pivot else v * turn for k, v in enumerate(vector)]


def matching(state: Vector, pivot: int, bethe: BetheVectors, digits: int) -> Vector | None:
    """The unit Bethe vector, with the phase of `state`; None if the roots build none like it."""
    shortfall = None
    for candidate in bethe.vectors:
        try:
            vector = unit(candidate)
            if abs(inner(state, vector)) < 1:
                if bethe.is_regular:
                    raise Refuted("the state of the Bethe roots is not that of diagonalization")
                continue
            vector = with_positive(vector, pivot)
            require_digits("the state of the Bethe roots", vector, digits + 3)
        except NeedsPrecision as error:
            shortfall = error
            continue
        if not any(map(are_disjoint, vector, state)):
            return vector
        if bethe.is_regular:
            raise Refuted("the state of the Bethe roots is not that of diagonalization")
    if shortfall:
        raise shortfall
    return None


def value_ranges(
    span: Sequence[Vector], operators: Mapping[str, tuple[SparseMatrix, bool]]
) -> dict[str, Any]:
    """For each operator A, a ball that holds ⟨ψ|A|ψ⟩ of every unit state of the span.

    A comes with whether its real part is meant. With the vectors as the columns of U, the value is
    c†Bc/c†Gc for B = U†AU and G = U†U. The extreme eigenvalues of the Hermitian parts of B and −iB
    bound the numerator, and ‖G − 1‖ the denominator.
    """
    if not (span and operators):
        return {}
    bras, ranges = acb_mat(list(span)).conjugate(), {}
    skew = norm_bound((bras * adjoint(bras) - identity(len(span))).entries())

    def hull(block: acb_mat) -> arb:
        values = enclose_spectrum((block + adjoint(block)) / 2).values
        return values[0].union(values[-1]) / widen(arb(1), skew)

    for name, (operator, is_real) in operators.items():
        block = bras * acb_mat(list(map(operator.apply, span))).transpose()
        ranges[name] = hull(block) if is_real else acb(hull(block), hull(block * -I))
    return ranges

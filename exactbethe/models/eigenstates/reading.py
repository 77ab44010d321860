"""What is published of a state: its amplitudes with their phase fixed, and its observables."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import (
    Vector,
    adjoint,
    allowance,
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


def shared_values(
    span: Sequence[Vector], operators: Mapping[str, tuple[SparseMatrix, bool]], digits: int
) -> dict[str, Any]:
    """The observables that every unit state of the span has alike, to `digits`.

    Each operator A comes with whether its values are real. With the vectors as the columns of U,
    put G = U†U and B = U†AU. For any number a, ⟨ψ|A|ψ⟩ − a = c†(B − aG)c / c†Gc, whose modulus is
    at most ‖B − aG‖/(1 − ‖G − 1‖).
    """
    if not (span and operators):
        return {}
    kets = acb_mat(list(span)).transpose()
    bras, shared = adjoint(kets), {}
    gram = bras * kets
    floor = 1 - norm_bound((gram - identity(len(span))).entries())
    if not floor > 0:
        raise NeedsPrecision("the states of a level could not be proved independent")
    for name, (operator, is_real) in operators.items():
        block = bras * acb_mat(list(map(operator.apply, span))).transpose()
        centre = (block[0, 0] / gram[0, 0]).mid()
        excess = (block - gram * centre).entries()
        value = widen(centre, norm_bound(excess) / floor)
        spread: arb = norm(acb(entry.abs_lower()) for entry in excess)
        if not spread > allowance(centre, digits + 2):
            require_digits(name, [value], digits)
            shared[name] = value.real if is_real else value
    return shared

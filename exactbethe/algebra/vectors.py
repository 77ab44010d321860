"""Sparse vectors: a dict from the sites' occupations to amplitudes. A missing key means 0."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from exactbethe.algebra.scalars import Scalar

Occupations: TypeAlias = tuple[int, ...]
State: TypeAlias = dict[Occupations, Scalar]


def add_to(state: State, key: Occupations, amplitude: Scalar) -> None:
    state[key] = state[key] + amplitude if key in state else amplitude


def combination(terms: Iterable[tuple[Scalar, Mapping[Occupations, Scalar]]]) -> State:
    """Σ weight · state."""
    result: State = {}
    for weight, state in terms:
        for key, amplitude in state.items():
            add_to(result, key, amplitude * weight)
    return result


def pairing(bra: Mapping[Occupations, Scalar], ket: Mapping[Occupations, Scalar]) -> Scalar:
    """The scalar product of two explicit vectors, with no complex conjugation.

    Args:
        bra: A dict from occupations to amplitudes, as from `dual_vector`.
        ket: Another, as from `bethe_vector`.

    Example:
        >>> from exactbethe.algebra import pairing
        >>> pairing({(0, 1): 2, (1, 0): 5}, {(0, 1): 3})
        6
    """
    return sum(amplitude * ket[key] for key, amplitude in bra.items() if key in ket)

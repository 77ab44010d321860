"""Claimed states and propagators, from arrays, kets and the columns of a table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from exactbethe.adapters import Context, door
from exactbethe.checking.claims import Entry
from exactbethe.checking.tables.parsers.numbers import entry_of, joined
from exactbethe.checking.tables.sheet import is_list
from exactbethe.errors import InputError, naming, quoted


@dataclass(frozen=True)
class Whole:
    """A state or a propagator in one cell, which no reader of tables is to take apart."""

    numbers: Any


def flattened(cell: Any, read: Callable[[Any], Entry] = entry_of) -> Any:
    """A flat array of doubles if they hold the numbers exactly, and otherwise entries."""
    import numpy as np

    cell = cell.numbers if isinstance(cell, Whole) else cell
    if not is_list(cell):
        raise InputError(f"expected a value for each basis state, not {quoted(cell)}")
    try:
        array = np.asarray(cell.toarray() if hasattr(cell, "toarray") else cell)
    except ValueError:
        raise InputError("its rows differ in length") from None
    if array.dtype.kind in "iufc" and np.can_cast(array.dtype, complex):
        return array.astype(complex, copy=False).ravel()
    return list(map(read, np.asarray(cell, dtype=object).ravel()))


def from_columns(taken: dict[str, list[Entry]]) -> list[list[Entry]] | None:
    """States from the columns amplitude_K, or amplitude_K_re and amplitude_K_im."""
    columns: list[list[Entry]] = []
    while taken:
        name = f"amplitude_{len(columns)}"
        if name in taken:
            columns.append(taken.pop(name))
        elif {f"{name}_re", f"{name}_im"} <= taken.keys():
            columns.append(list(map(joined, taken.pop(f"{name}_re"), taken.pop(f"{name}_im"))))
        else:
            raise InputError(
                f"a state needs each amplitude once: give {name}, or {name}_re and {name}_im"
            )
    return list(map(list, zip(*columns))) if columns else None


def as_cells(name: str, given: Any, count: int, size: int) -> list[Whole]:
    """One for each of `count` times, from the keyword `amplitudes` or `propagator`.

    A single one needs no list. An array may have time as its last axis, as QuSpin's have.
    """
    one = (size,) if name == "amplitudes" else (size, size)
    shape = getattr(given, "shape", None)
    if shape == one or (shape == (size, 1) and count == 1):
        given = [given]
    elif shape == (*one, count) and shape != (count, *one):
        given = [given[..., place] for place in range(count)]
    if not is_list(given):
        raise InputError(f"{name}: give one for each time, not {quoted(given)}")
    with naming(name):
        read = door.vector_of if name == "amplitudes" else lambda u: door.matrix_of(u, Context())
        return [Whole(read(item)) for item in given]


def as_eigenvectors(given: Any, size: int) -> list[Whole]:
    """One vector, or several: as rows, or as columns where only that fits the basis."""
    if isinstance(given, list | tuple) and not any(map(_is_vector, given)):
        given = [given]
    shape = list(getattr(given, "shape", None) or ())
    count = shape[1] if len(shape) == 2 and shape[0] == size else 1
    return as_cells("amplitudes", [given] if len(shape) == 1 else given, count, size)


def _is_vector(item: Any) -> bool:
    return is_list(item) or bool(getattr(item, "shape", ()))

"""Lists from NumPy arrays, SciPy sparse matrices and QuTiP objects, without importing them."""

from collections.abc import Iterable, Mapping
from typing import Any

from exactbethe.errors import InputError, quoted


def densified(values: Any) -> Any:
    """A plain array in place of a sparse matrix, a QuTiP object, a numpy.matrix or a data frame."""
    if hasattr(values, "columns") and hasattr(values, "to_numpy"):
        return values.to_numpy()  # A frame iterates over the names of its columns.
    for densify in ("full", "toarray", "getA"):  # A row of numpy.matrix is again a matrix.
        if hasattr(values, densify):
            values = getattr(values, densify)()
    return values


def as_list(values: Any, flatten: bool = True) -> list[Any]:
    """The items of a sequence or array. `flatten` reads a one-column matrix as a vector."""
    values = densified(values)
    shape = getattr(values, "shape", None)
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable) or shape == ():
        raise InputError(f"expected a list, not {quoted(values)}")
    if flatten and shape is not None and len(shape) == 2 and shape[1] == 1:
        return [row[0] for row in values]
    return list(values)


def in_order(values: Any) -> Any:
    """The values themselves, where each one's place has a meaning."""
    if isinstance(values, set | frozenset) and len(values) > 1:
        raise InputError(f"a set has no order; write {quoted(values)} as a list, in [ ]")
    return values

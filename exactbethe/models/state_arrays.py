"""A long initial state, kept as an array of doubles. Each entry means its shortest decimal."""

from typing import Any

import numpy as np

from exactbethe import limits
from exactbethe.errors import InputError
from exactbethe.models.arrays import densified
from exactbethe.models.attachments import Attachment, named_file, names_a_file
from exactbethe.solvers.doubles.rounding import Array, format_of, norm_above, up
from exactbethe.solvers.doubles.vector import RoundedVector


def _read(name: object) -> Array:
    import zipfile
    import zlib

    path = named_file(name)
    try:
        content = np.load(path, allow_pickle=False)
        if isinstance(content, np.ndarray):
            return content
        with content:
            (only,) = content.files
            return np.asarray(content[only])
    except (OSError, EOFError, ValueError, MemoryError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path} does not hold one array; write it with numpy.save") from None


def state_array(given: Any) -> tuple[Array | None, Any]:
    """A copy as doubles, if they hold every entry exactly; and the entries as they were given."""
    if isinstance(given, Attachment):
        given = given.source
    given = _read(given) if names_a_file(given) else given
    if len(shape := getattr(given, "shape", ())) > 1 and shape[1:] != (1,):
        raise InputError(f"expected a vector, not an array of shape {shape}")
    given = densified(given)
    if isinstance(given, list | tuple):
        kinds = set(map(type, given))
        if not all(kind is int or issubclass(kind, float | complex) for kind in kinds):
            return None, given
    elif not isinstance(given, np.ndarray) or np.ma.is_masked(given) or not given.shape:
        return None, given
    array = np.array(given).ravel()
    if array.dtype.kind not in "iufc" or not np.can_cast(array.dtype, complex):
        return None, given
    array = array.astype(complex)
    return (array if array.size and (np.abs(array) < 2**53).all() else None), given


def unit_state(array: Array) -> RoundedVector:
    form = format_of(array.dtype)
    return RoundedVector(array, up(form.unit * norm_above(array) + form.floor)).normalised()


def state_setting(array: Array) -> Any:
    if len(array) > limits.DIMENSION:
        return Attachment("state", {"amplitudes": array}, array)
    return texts_of(array)


def texts_of(array: Array) -> list[str]:
    from exactbethe.models.matrix.floats import shortest_text

    return list(map(shortest_text, array.tolist()))

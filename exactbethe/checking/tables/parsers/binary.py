"""NumPy's .npy and .npz files. Nothing is ever unpickled."""

import io
import math
import tokenize
import zipfile
import zlib
from typing import Any

from exactbethe import limits
from exactbethe.errors import InputError, naming

NPY_MARK, ZIP_MARK = b"\x93NUMPY", b"PK"

_MOST_CELLS = limits.FILE_BYTES // 8
_DAMAGE = (ValueError, EOFError, OSError, SyntaxError, TypeError, tokenize.TokenError)


class Pickled(InputError):
    """An array of Python objects."""


def _array(data: bytes) -> Any:
    """The header is read first, because NumPy would allocate whatever it claims."""
    from numpy.lib import format as npy

    stream = io.BytesIO(data)
    try:
        is_first = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        is_whole = math.prod(shape) * dtype.itemsize <= len(data)
        cells = math.prod(max(1, size) for size in shape)
        if not dtype.hasobject and is_whole and cells <= _MOST_CELLS:
            return npy.read_array(io.BytesIO(data), allow_pickle=False)
    except _DAMAGE:
        raise InputError("the array is damaged; save it again with numpy.save") from None
    if dtype.hasobject:
        raise Pickled(
            "the array holds pickled objects, which are never loaded; save plain numbers, and pad "
            "short root sets with numpy.inf"
        )
    raise InputError(f"the array is cut short, or has more than {_MOST_CELLS:,} numbers")


def read_npy(data: bytes) -> Any:
    array = _array(data)
    return array if array.ndim else array.reshape(1)


def _members(data: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if not all(member.filename.endswith(".npy") for member in members):
                problem = "this is an archive; unpack it, or save the table as CSV"
            elif sum(member.file_size for member in members) > limits.FILE_BYTES:
                problem = f"the arrays are larger than the limit of {limits.FILE_BYTES // 10**6} MB"
            else:
                return {member.filename[:-4]: archive.read(member) for member in members}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, *_DAMAGE):
        problem = "the archive is damaged; save it again with numpy.savez"
    raise InputError(problem)


def read_npz(data: bytes) -> dict[str, Any]:
    """The arrays by name. In place of one that is pickled stands the error that it would raise."""
    arrays: dict[str, Any] = {}
    for name, member in _members(data).items():
        with naming(name):
            try:
                arrays[name] = _array(member)[()]
            except Pickled as error:
                arrays[name] = error
    return arrays

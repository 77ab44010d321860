"""Reads a matrix from a .npy, .npz or Matrix Market file."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from exactbethe.errors import InputError, naming
from exactbethe.models.attachments import named_file
from exactbethe.models.matrix.floats import float_matrix, require_shape
from exactbethe.models.matrix.stored import StoredMatrix, listed_matrix

_DAMAGE = (
    *(OSError, EOFError, ValueError, TypeError, KeyError, IndexError, OverflowError, MemoryError),
    *(NotImplementedError, zipfile.BadZipFile, zlib.error),
)
_LONG_NUMBER = re.compile(rb"[1-9][0-9.]{22}")
_FIELDS = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}


def read_matrix(name: Any) -> StoredMatrix:
    """The matrix in the file that `name` gives: a path, or a table with `file`."""
    path = named_file(name)
    notes: list[str] = []
    with naming(path.name):
        try:
            is_text = path.name.lower().endswith((".mtx", ".mtx.gz"))
            array = _matrix_market(path, notes) if is_text else _numpy(path)
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"the file is damaged, or of another kind: {error}") from None
        matrix = float_matrix(array) or listed_matrix(array)
    matrix.notes = tuple(notes)
    return matrix


def _numpy(path: Path) -> Any:
    with path.open("rb") as stream:
        if not stream.read(6).startswith((b"\x93NUMPY", b"PK")):
            raise InputError("NumPy did not write it; use numpy.save or scipy.sparse.save_npz")
    content = np.load(path, allow_pickle=False)
    if isinstance(content, np.ndarray):
        return content
    with content:
        names = content.files
        if len(names) == 1:
            return content[names[0]]
        if "format" not in names:
            raise InputError(
                f"it holds {len(names)} arrays; save the matrix alone, with numpy.save or "
                "scipy.sparse.save_npz"
            )
        require_shape(tuple(content["shape"].tolist()))
    matrix = sparse.load_npz(path)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # SciPy's routines trust the indices.
    return matrix


def _matrix_market(path: Path, notes: list[str]) -> Any:
    """SciPy passes over missing lines, and the ends of 1.5D+03 and 0,5, so check those first."""
    from scipy.io import mminfo, mmread

    data = path.read_bytes()
    data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16").encode()
    lines = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    lines = lines.replace("\N{NO-BREAK SPACE}".encode(), b" ")
    parts = re.match(rb"\s*(%[^\n]*\n)(?:\s*%[^\n]*\n)*\s*([^\n]*\n?)", lines)
    if parts is None:
        raise InputError("its first line must start with %%MatrixMarket")
    head, body = parts[1] + parts[2].strip() + b"\n", lines[parts.end() :]
    rows, columns, count, layout, field, symmetry = mminfo(io.BytesIO(head))
    require_shape((rows, columns))
    body = body.translate(bytes.maketrans(b"dD", b"ee"))
    width = _FIELDS[field] + 2 * (layout == "coordinate")
    numbers = np.loadtxt(io.BytesIO(body), comments=None, ndmin=2) if body.strip() else None
    if numbers is not None:
        if numbers.shape[1] != width:
            raise InputError(
                f"a line of a {field} matrix has {width} numbers, not {len(numbers[0])}"
            )
        whole = numbers if "integer" in field else numbers[:, : 2 * (layout == "coordinate")]
        if (whole != np.round(whole)).any() or ("integer" in field and b"e" in body.lower()):
            raise InputError("a number that must be whole is not; correct it, or the first line")
    if layout == "array" and symmetry != "general":
        count = rows * (rows - 1 if symmetry == "skew-symmetric" else rows + 1) // 2
    if count != (0 if numbers is None else len(numbers)):
        raise InputError(f"it does not have the {count:,} entries that its head states")
    if _LONG_NUMBER.search(body):
        notes.append(f"The entries of {path.name} were rounded to doubles.")
    matrix = mmread(io.BytesIO(head + body.strip() + b"\n"))
    if layout == "coordinate" and symmetry != "general":
        stated = matrix.nnz
        matrix.sum_duplicates()
        if matrix.nnz < stated:
            raise InputError(
                f"it is marked {symmetry}, but gives an entry twice or with its mirror image; "
                "keep one triangle, or mark it general"
            )
    return matrix

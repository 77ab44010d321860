"""Workbooks and HDF5 files, through the libraries of the extra `tables`."""

import importlib
import io
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactbethe import limits
from exactbethe.checking.tables.parsers.octave import expanded_range
from exactbethe.errors import InputError, quoted, unknown

HDF5_MARK = b"\x89HDF\r\n\x1a\n"

_MOST_CELLS = limits.FILE_BYTES // 8
_MATLAB_HEADER = 512


@contextmanager
def _library(name: str, what: str) -> Iterator[Any]:
    try:
        module = importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"{what} needs {name}; run pip install 'exactbethe[tables]', or save the table as CSV"
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield module
    except (InputError, MemoryError):
        raise
    except Exception:  # Neither library has one type of error for a damaged file.
        raise InputError(f"{what} is damaged; save it again, or save the table as CSV") from None


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK") and b"xl/workbook.xml" in data


def read_workbook(data: bytes, part: str | None) -> tuple[str, list[str]]:
    """One sheet as lines with tabs between cells, and the names of the other sheets in use."""
    with _library("openpyxl", "this workbook") as openpyxl:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise InputError("the workbook is too large once unpacked; save the table as CSV")
        formulas, values = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=is_value)
            for is_value in (False, True)
        )
        sheets = {sheet.title: rows for sheet in formulas.worksheets if (rows := _rows(sheet))}
        if part is not None and part not in sheets:
            raise unknown("sheet", part, sheets)
        if part is None and len(sheets) > 1:
            names = ", ".join(map(quoted, sheets))
            raise InputError(f"the workbook has the sheets {names}; choose one with --sheet")
        if not sheets:
            return "", []
        typed = sheets.pop(part := part or next(iter(sheets)))
        rows = _rows(values[part])
    for number, row in typed.items():
        for place, cell in row.items():
            if place not in rows.get(number, ()) and '""' not in str(cell):
                raise InputError(
                    f"line {number}: the formula {quoted(cell)} has no stored value; open the "
                    "workbook and save it again"
                )
    filled = {place for row in rows.values() for place in row}
    places = range(min(filled, default=0), max(filled, default=0) + 1)
    if len(places) * len(rows) > _MOST_CELLS:
        raise InputError(f"the sheet has more than {_MOST_CELLS:,} cells")
    lines = (
        "\t".join(" ".join(str(rows[n].get(k, "")).split()) for k in places) if n in rows else ""
        for n in range(1, max(rows, default=0) + 1)
    )
    return "\n".join(lines), list(sheets)


def _rows(sheet: Any) -> dict[int, dict[int, Any]]:
    """The filled cells, by row from 1 and by column. A sheet's stated size may be wrong."""
    sheet.reset_dimensions()
    rows, count = {}, 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if (count := count + 1 + len(row)) > _MOST_CELLS:
            raise InputError(f"the sheet has more than {_MOST_CELLS:,} cells")
        if filled := {place: cell for place, cell in enumerate(row) if cell is not None}:
            rows[number] = filled
    return rows


def is_hdf5(data: bytes) -> bool:
    return data.startswith(HDF5_MARK) or data.startswith(HDF5_MARK, _MATLAB_HEADER)


def read_hdf5(data: bytes, part: str | None) -> dict[str, Any]:
    """The datasets of the file, of one group or at one path, each by its own name."""
    with _library("h5py", "this HDF5 file") as h5py, h5py.File(io.BytesIO(data)) as file:
        paths: list[str] = []
        file.visit(paths.append)  # It follows no link, so none to another file.
        groups = [path for path in paths if isinstance(file[path], h5py.Group)]
        if any("pandas_type" in file[path].attrs for path in groups):
            raise InputError("the HDF5 layout of pandas is not read; save the table with to_csv")
        prefix = "" if part is None else part.strip("/") + "/"
        if prefix and prefix[:-1] not in paths:
            raise unknown("group or dataset", prefix[:-1], paths)
        octave = {path for path in groups if "OCTAVE_NEW_FORMAT" in file[path].attrs}
        sets = {}
        for path in paths:
            parent, _, name = path.rpartition("/")
            if f"{path}/".startswith(prefix) and isinstance(file[path], h5py.Dataset):
                if parent not in octave:
                    sets[path] = file[path], "MATLAB_class" in file[path].attrs
                elif name == "value":
                    sets[parent] = file[path], True
        names = Counter(path.rpartition("/")[2] for path in sets)
        if twice := [path for path in sets if names[path.rpartition("/")[2]] > 1]:
            raise InputError(
                f"{quoted(twice[0])} has a namesake in another group; choose a group with --sheet"
            )
        if sum((found.size or 0) * found.dtype.itemsize for found, _ in sets.values()) > (
            limits.FILE_BYTES
        ):
            raise InputError("the datasets are too large; choose a group with --sheet")
        return {path.rpartition("/")[2]: _array(*found) for path, found in sets.items()}


def _array(dataset: Any, is_column_major: bool) -> Any:
    import numpy as np

    if dataset.external or dataset.is_virtual:
        raise InputError(f"{quoted(dataset.name)} is stored in another file; copy it into this one")
    if dataset.size is None or dataset.dtype.kind in "SO":
        return None
    array = np.asarray(dataset[()])
    if array.dtype.names == ("base", "limit", "increment"):
        return expanded_range(*array.item())
    if array.dtype.names in (("real", "imag"), ("re", "im")):
        parts = [array[name] for name in array.dtype.names]
        array = parts[0].astype(np.result_type(parts[0], np.complex64))
        array.imag = parts[1]
    return (array.T.squeeze() if is_column_major else array)[()]

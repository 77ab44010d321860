"""A Sheet from whatever the user has. A file is known by its content, not by its name."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from exactbethe.certify.result import Result
from exactbethe.checking.tables.layout.documents import (
    sheet_of_arrays,
    sheet_of_document,
    sheet_of_series,
)
from exactbethe.checking.tables.layout.header import read_delimited
from exactbethe.checking.tables.parsers.binary import NPY_MARK, ZIP_MARK, read_npy, read_npz
from exactbethe.checking.tables.parsers.containers import (
    is_hdf5,
    is_workbook,
    read_hdf5,
    read_workbook,
)
from exactbethe.checking.tables.parsers.json_text import parse_json
from exactbethe.checking.tables.parsers.lists import is_bracketed, read_bracketed
from exactbethe.checking.tables.parsers.octave import is_workspace, read_workspace
from exactbethe.checking.tables.sheet import Sheet, Wanted, is_list, sheet_of_columns, sheet_of_rows
from exactbethe.errors import InputError, quoted, unknown
from exactbethe.formats.text import decode, read_bytes

_JSON_OBJECT = re.compile(r'\s*(?:\[\s*)?\{\s*["\'][^\n]{0,200}?["\']\s*:')
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_COMMENT_LINE = re.compile(r"^[ \t]*(?://|#).*", re.MULTILINE)
_OTHER_FORMATS = {
    b"Octave-1-": "Octave's binary",
    b"MATLAB ": "MATLAB",
    b"PAR1": "Parquet",
    b"\x1f\x8b": "gzip",
    b"\xd0\xcf\x11\xe0": ".xls",
    b"\x80\x04\x95": "pickle",
    b"\x80\x05\x95": "pickle",
}


def _require_no_part(wanted: Wanted) -> None:
    if wanted.part is not None:
        raise InputError("--sheet picks a sheet, group or variable, and here is none; leave it out")


def _sheet_of_variables(variables: dict[str, Any], wanted: Wanted) -> Sheet:
    if wanted.part is None:
        return sheet_of_arrays(variables, wanted)
    if wanted.part not in variables:
        raise unknown("variable", wanted.part, variables)
    sheet = sheet_of_arrays({wanted.part: variables.pop(wanted.part)}, wanted)
    sheet.ignored += variables
    return sheet


def sheet_of_file(path: Path, wanted: Wanted) -> Sheet:
    data = read_bytes(path)
    if is_hdf5(data):
        return sheet_of_arrays(read_hdf5(data, wanted.part), wanted)
    if is_workbook(data):
        text, others = read_workbook(data, wanted.part)
        sheet = read_delimited(text, wanted)
        sheet.ignored += [f"sheet {name}" for name in others]
        return sheet
    if data.startswith((ZIP_MARK + b"\3\4", ZIP_MARK + b"\5\6")):
        return _sheet_of_variables(read_npz(data), wanted)
    if data.startswith(NPY_MARK):
        _require_no_part(wanted)
        return sheet_of_rows(read_npy(data), wanted)
    for mark, name in _OTHER_FORMATS.items():
        if data.startswith(mark) and b"\0" in data[:1000]:
            raise InputError(f"{name} files are not read; save the table as CSV or .npz")
    return sheet_of_text(decode(data), wanted)


def sheet_of_text(text: str, wanted: Wanted) -> Sheet:
    text = _FENCE.sub("", text)
    if is_workspace(text):
        return _sheet_of_variables(read_workspace(text), wanted)
    _require_no_part(wanted)
    if re.match(r"\s*[\[{]", document := _COMMENT_LINE.sub("", text)):
        try:
            return sheet_of_document(parse_json(document), wanted)
        except json.JSONDecodeError as error:
            if _JSON_OBJECT.match(document):
                raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
        except RecursionError:
            raise InputError("lists are nested too deeply; give one list for each row") from None
    if not is_bracketed(text):
        return read_delimited(text, wanted)
    items, lines, has_title = read_bracketed(text)
    sheet = sheet_of_rows(items, wanted)
    lines = lines[len(items) - len(sheet.rows) :]
    if all(lines) and len(set(lines)) == len(lines):
        sheet.lines = lines
    if has_title:
        sheet.notes.append("The text above the first list was passed over as a title.")
    return sheet


def sheet_of_object(data: Any, wanted: Wanted) -> Sheet:
    """Arrays, a dict or DataFrame of them, a QuTiP result, or a result of `roots` or `evolve`."""
    _require_no_part(wanted)
    if isinstance(data, Result):
        return sheet_of_document(data.to_dict(), wanted)
    if hasattr(data, "times") and hasattr(data, "expect"):
        return sheet_of_columns(_expectations(data, wanted), Wanted(wanted.vocabulary))
    if isinstance(data, Mapping):
        return sheet_of_document(data, wanted)
    if hasattr(data, "columns") and hasattr(data, "reset_index"):
        frame = data.reset_index() if any(data.index.names) else data
        rows = [list(row) for row in frame.itertuples(index=False)]
        return Sheet(rows, names=list(map(str, frame.columns)), index=list(frame.index))
    if hasattr(data, "to_frame") and wanted.has_initial and "roots" not in wanted.columns:
        return sheet_of_series(data.name, data.index, data, wanted)
    if not is_list(data):
        raise InputError(f"expected a file's path, arrays or a QuTiP result, not {quoted(data)}")
    return sheet_of_rows(data, wanted)


def _expectations(result: Any, wanted: Wanted) -> dict[str, Any]:
    """The columns of a QuTiP result, named by the keys of `e_ops` or by `columns`."""
    values = result.expect
    named = values if isinstance(values, Mapping) else getattr(result, "e_data", None)
    found = dict(named or enumerate(values))
    if not found:
        raise InputError('the result has no expectation values; solve with e_ops={"energy": H}')
    if not wanted.columns and not wanted.vocabulary.knows_any(list(map(str, found))):
        raise InputError(
            "the result's expectation values have no known names; give `columns`, or make e_ops "
            f"a dict with keys among {', '.join(wanted.vocabulary.names[1:-1])}"
        )
    return {"t": result.times, **{str(key): value for key, value in found.items()}}

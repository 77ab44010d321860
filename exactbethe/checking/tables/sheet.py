"""Cells in rows, before anything is known of what they mean."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from exactbethe import limits
from exactbethe.checking.tables.names import Vocabulary
from exactbethe.errors import InputError, quoted
from exactbethe.formats.text import NOT_ENCLOSED as NOT_ENCLOSED

_FIGURE = re.compile(r"[-+]?[0-9.][-+0-9.eE*^`]*|NaN|-?Infinity")


@dataclass(frozen=True)
class Wanted:
    """The names that the model knows, and those that the user gave with --columns.

    `layout` and `part` are --layout and --sheet. A state of the model has at most `most_roots`
    roots, and `has_lone_roots` is true if it may have just one. `has_initial` is true if the rows
    may be a time series. `has_ranks` says that
    --state or --lowest is given. `parameters` are about the numbers that the problem states.
    """

    vocabulary: Vocabulary
    columns: Sequence[str] = ()
    layout: Sequence[str] = ()
    part: str | None = None
    most_roots: int = 0
    has_lone_roots: bool = False
    has_initial: bool = False
    dimension: int = 0
    has_ranks: bool = False
    parameters: Sequence[float] = ()


@dataclass
class Sheet:
    """A cell is text, a number, or a list of roots. `is_flat` marks one list with no rows in it.

    `separator` stood between the cells of a text file. `ignored` names parts left out of `rows`.
    `index` has the row labels of pandas. A loose header is a comment or words between spaces.
    """

    rows: list[list[Any]]
    names: list[str] | None = None
    lines: list[int] | None = None
    is_flat: bool = False
    separator: str | None = None
    index: list[Any] | None = None
    is_header_loose: bool = False
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def place(self, index: int) -> str:
        return f"line {self.lines[index]}" if self.lines else f"row {index + 1}"


def require_rows(count: int) -> None:
    if count > limits.OUTPUT_TIMES:
        raise InputError(f"there are more than {limits.OUTPUT_TIMES:,} rows; split the table")


def is_list(value: Any) -> bool:
    if isinstance(value, str | bytes | Mapping):
        return False
    return isinstance(value, Iterable) and getattr(value, "shape", None) != ()


def items_of(values: Any) -> list[Any]:
    """The items of a list or array, with a float's width kept."""
    if hasattr(values, "to_numpy"):
        values = values.to_numpy()
    if hasattr(values, "__len__"):
        require_rows(len(values))
    is_double = getattr(getattr(values, "dtype", None), "char", "") in ("d", "D", "l", "U")
    return list(values.tolist() if is_double else values)


def sheet_of_rows(values: Any, wanted: Wanted) -> Sheet:
    """A list of numbers, of rows, or of records. A first row of words is the header."""
    if fields := getattr(getattr(values, "dtype", None), "names", None):
        return sheet_of_columns({name: values[name] for name in fields}, wanted)
    items = items_of(values)
    if items and all(isinstance(item, Mapping) for item in items):
        keys = list(dict.fromkeys(key for item in items for key in item))
        if not {str(key).lower() for key in keys} <= {"re", "im", "real", "imag", "mid", "rad"}:
            return sheet_of_columns({k: [item.get(k) for item in items] for k in keys}, wanted)
    is_flat = not any(map(is_list, items))
    rows = [items_of(item) if is_list(item) else [item] for item in items]
    if rows and _is_header(rows[0], wanted):
        return Sheet(rows[1:], names=rows[0])
    return Sheet(rows, is_flat=is_flat)


def _is_header(row: list[Any], wanted: Wanted) -> bool:
    """The numbers of a JSON file are text too, so a row with a label is told by its figures."""
    is_words = all(isinstance(cell, str) and not _FIGURE.fullmatch(cell) for cell in row)
    return is_words and wanted.vocabulary.knows_any(row)


def _is_one_set(key: object, items: list[Any]) -> bool:
    """A plain list of numbers under a name such as `roots` is one set."""
    is_plain = not any(is_list(item) or item == NOT_ENCLOSED for item in items)
    return str(key).lower().endswith("s") and bool(items) and is_plain


def sheet_of_columns(columns: Mapping[Any, Any], wanted: Wanted) -> Sheet:
    """Named arrays. Those that are no columns of the table, such as parameters, are ignored."""
    roles = {key: m.role for key in columns if (m := wanted.vocabulary.meaning(str(key)))}
    arrays = {key: items_of(values) for key, values in columns.items() if is_list(values)}
    if not roles.keys() & arrays.keys() and len(arrays) == 1:
        [(key, values)] = arrays.items()
        sheet = sheet_of_rows(values, wanted)
        sheet.ignored += [str(other) for other in columns if other != key]
        if sheet.is_flat and not wanted.columns:
            sheet.names = [str(key)]
        return sheet
    if any(roles.get(key) == "t" for key in arrays):
        roles = {key: role for key, role in roles.items() if role != "roots"}
    for key in arrays:
        if roles.get(key) == "roots" and _is_one_set(key, arrays[key]):
            arrays[key] = [arrays[key]]
    known = {key: values for key, values in arrays.items() if key in roles}
    length = max(map(len, (known or arrays).values()), default=1)
    for key, values in known.items():
        if len(values) != length:
            raise InputError(
                f"{quoted(key)} has {len(values):,} values where another column has "
                f"{length:,}; give one for each row"
            )
    if length == 1:  # Beside a list of roots, a lone `lambda` is a parameter.
        spare = {roles[key] for key in known}
        alone = [key for key in columns if key in arrays or roles.get(key) not in spare]
        arrays = {key: arrays.get(key, [columns[key]]) for key in alone}
    kept = {key: values for key, values in arrays.items() if len(values) == length}
    return Sheet(
        [list(row) for row in zip(*kept.values())],
        names=[str(key) for key in kept],
        ignored=[str(key) for key in columns if key not in kept],
    )

"""How a text table splits into cells, and what its commas and points mean."""

import csv
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from exactbethe.checking.tables.parsers.numbers import number_in
from exactbethe.errors import InputError, quoted

SPACE = " "
SEPARATORS = (";", "\t", "|", ",", SPACE)

_BRACKETED = r"\([^()]{0,30000}\)|\[[^\[\]]{0,30000}\]"
_IMAGINARY = r"(?:[0-9.,][^\s]*?|NaN|Inf)(?:\s?\*\s?|\s)?(?:im|[ijI])(?!\S)"
_WORD = re.compile(rf'(?:"[^"]*"|{_BRACKETED}|\S)+(?:\s+[-+−]\s+(?:{_IMAGINARY}|\S+))?')
_NEEDS_CARE = re.compile(r'["(\[]|\s[-+−]\s|[0-9]-[0-9]*\.')
_FIXED = r"[0-9]*\.[0-9]+(?:[EeDd][-+][0-9]+)?"
_RUN_TOGETHER = re.compile(rf"-?{_FIXED}(?:-{_FIXED})+")
_PAIR = re.compile(r"\s*(?:\w*[(\[])[^;ij]*[)\]]\s*", re.IGNORECASE)
_GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,' ’\u00a0\u202f])[0-9]{3}(?:\1[0-9]{3})*")
_GROUPED_WITH_DECIMALS = re.compile(rf"{_GROUPED.pattern}(?!\1)[.,]([0-9]+)")


def _words(line: str) -> list[str]:
    """Split at spaces, but not within 1 + 2i or ( 1, 2 ); and where Fortran left no space."""
    if not _NEEDS_CARE.search(line):
        return line.split()
    words = []
    for word in _WORD.findall(line):
        words += re.findall(f"-?{_FIXED}", word) if _RUN_TOGETHER.fullmatch(word) else [word]
    return [word.strip('"') for word in words]


def _rejoined(cells: Iterable[str], separator: str) -> list[str]:
    """Undo the splits that fell within the brackets of (1.0,2.0) or Complex[1, 2]."""
    result: list[str] = []
    for cell in cells:
        last = result[-1] if result else ""
        is_open = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        if is_open and (")" in cell or "]" in cell):
            result[-1] += separator + cell
        else:
            result.append(cell)
    return result


def split(line: str, separator: str) -> list[str]:
    if separator == SPACE:
        return _words(line)
    cells = line.split(separator)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise InputError("a quoted cell is too long; close its quotes") from None
    if "(" in line or "[" in line:
        cells = _rejoined(cells, separator)
    return [cell.strip() for cell in cells]


def _without_groups(cell: str) -> str | None:
    """1.234,5 and 1,234.5 can each be read in one way only."""
    if (grouped := _GROUPED.fullmatch(cell)) and grouped[1] not in "., ":
        return cell.replace(grouped[1], "")
    if not (grouped := _GROUPED_WITH_DECIMALS.fullmatch(cell)):
        return None
    return cell[: grouped.start(2) - 1].replace(grouped[1], "") + "." + grouped[2]


def _with_point(cell: str) -> str:
    if "," not in cell or (cell.count(",") == 1 and _PAIR.fullmatch(cell)):
        return cell
    return re.sub(r"(?<=[0-9]),(?=[0-9])|^,(?=[0-9])", ".", cell)


def is_number(cell: str) -> bool:
    """True for a number with either decimal mark. An empty cell is none."""
    try:
        return bool(cell) and number_in(_without_groups(cell) or _with_point(cell)) is not None
    except InputError:
        return True  # Out of range, which is reported with its line later.


def starts_as_number(cell: str) -> bool:
    return bool(re.match(r"[-+−(（]*[.,]?[0-9]", cell)) or is_number(cell)


class DecimalMarks:
    """Turns decimal commas into points, unless a mark could also set off thousands."""

    def __init__(self, cells: Iterable[object], separator: str) -> None:
        self.separator = separator
        self.seen: set[str] = set()
        for cell in cells:
            if isinstance(cell, str) and not _GROUPED.fullmatch(cell):
                if _GROUPED_WITH_DECIMALS.fullmatch(cell):
                    self.seen.add(cell.rstrip("0123456789")[-1])
                elif "." in cell:
                    self.seen.add(".")
                elif _with_point(cell) != cell:
                    self.seen.add(",")

    def plain(self, cell: str) -> str:
        if (grouped := _GROUPED.fullmatch(cell)) and self._is_ambiguous(grouped[1]):
            raise InputError(
                f"{quoted(cell)} is ambiguous, for {grouped[1]!r} could be a decimal mark or set "
                "off thousands; write every number with a decimal point and no groups"
            )
        return _without_groups(cell) or _with_point(cell)

    def _is_ambiguous(self, mark: str) -> bool:
        if mark == ".":
            return "," in self.seen
        is_decimal = "." not in self.seen and ("," in self.seen or self.separator == ";")
        return mark == "," and not is_decimal


def require_clear_signs(cells: Sequence[str]) -> None:
    """Between spaces, `1.5 -2.5i` is one number to MATLAB and two to NumPy."""
    for real, imaginary in pairwise(cells):
        if imaginary[-1:] in "ijmI" and imaginary[:1] in "-+" and real[-1:] in "0123456789.":
            first, second = number_in(real), number_in(imaginary)
            if first and second and not first.imag and not re.search(r"[0-9.][-+]", imaginary):
                raise InputError(
                    f"{quoted(f'{real} {imaginary}')} could be one complex number or two; put "
                    "commas between the numbers"
                )

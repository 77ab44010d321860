"""Which lines of a text table are its titles, its header and its rows."""

import re
from collections.abc import Sequence
from statistics import median_high, median_low

from exactbethe.checking.result import listing
from exactbethe.checking.tables.names import Meaning
from exactbethe.checking.tables.parsers.dialect import (
    SEPARATORS,
    SPACE,
    is_number,
    require_clear_signs,
    split,
    starts_as_number,
)
from exactbethe.checking.tables.parsers.lines import LONE_NAN, PREAMBLE_LINES, Line, lines_of
from exactbethe.checking.tables.sheet import NOT_ENCLOSED, Sheet, Wanted
from exactbethe.errors import InputError, quoted

_UNIT = re.compile(r"[(\[].*[)\]]|[mµμunpf]?s|[kMG]?Hz|m?eV|a\.u\.|-")
# Names that also spell numbers, and words that make a line a title and no header.
_NUMBER_NAMES = {"i", "I", "j", "J", "im", "Im", "IM", "na", "Na", "nA", "pi", "Pi"}
_PROSE = {"of", "the", "for", "and", "vs", "vs.", "versus", "against", "with", "from"}
_PROSE |= {"spectrum", "levels", "evolution", "series"}
# E0 = -1.3, Ground state energy: -1.3, or -1.3 (ground state).
_DECIMAL = r"[-+−]?[0-9]*[.,][0-9]+(?:[eEdD][-+]?[0-9]+)?"
_LEVEL = r"(?:energy|eigenvalue|ground|state|level|gs|e(?:_?(?:[0-9]+|gs|min))?)"
_LABELLED_VALUE = re.compile(
    rf"[^=:]{{0,60}}?(?<!\w){_LEVEL}(?: ?\(?[0-9]+\)?)?[\s=:]+{_DECIMAL}"
    rf"|{_DECIMAL}\s+[^=:0-9]{{0,60}}?(?<!\w){_LEVEL}\)?",
    re.IGNORECASE,
)
_SAMPLED_LINES = 40
_SAMPLED_CHARACTERS = 200_000


def _counts(cells: Sequence[str]) -> tuple[int, int]:
    """How many cells are numbers, and how many are words."""
    numbers = sum(map(is_number, cells))
    return numbers, sum(cell not in ("", NOT_ENCLOSED) for cell in cells) - numbers


def _is_clean(cells: Sequence[str]) -> bool:
    """True if there is a number, and no cell is several numbers that failed to split."""
    others = [cell for cell in cells if cell and not is_number(cell)]
    is_joined = (re.search(r"[0-9.,][\s;|]+[-+(]?[.,]?[0-9]|[0-9][,;]", cell) for cell in others)
    return len(others) < sum(map(bool, cells)) and not any(is_joined)


def _sample(lines: Sequence[Line]) -> list[str]:
    """The last lines, which are the likeliest to be data."""
    sample: list[str] = []
    for line in reversed(lines):
        if len(sample) == _SAMPLED_LINES or sum(map(len, sample)) > _SAMPLED_CHARACTERS:
            break
        if not line.is_comment:
            sample.append(line.text)
    return sample


def _separator(lines: Sequence[Line], wanted: Wanted) -> str:
    """The first separator that splits most lines into numbers."""
    sample = _sample(lines)
    clean = {
        separator: [cells for line in sample if _is_clean(cells := split(line, separator))]
        for separator in SEPARATORS
    }
    most = max(map(len, clean.values()))
    for separator, rows in clean.items():
        if 2 * len(rows) > most and any(len(cells) > 1 for cells in rows):
            return _comma_or_space(lines, rows, wanted) if separator == "," else separator
    if most:
        return ";"  # One column. Any separator will do but a comma, which may be decimal.
    return next(s for s in SEPARATORS if s == SPACE or any(s in line for line in sample))


def _comma_or_space(lines: Sequence[Line], rows: list[list[str]], wanted: Wanted) -> str:
    """A table of nothing but lines like 1,5 has two columns, or one with decimal commas."""
    data = [line for line in lines if not line.is_comment and starts_as_number(line.text.strip())]
    if any(len(cells) > 2 for cells in rows) or not data:
        return ","
    if not all(is_number(line.text.strip()) and "." not in line.text for line in data):
        return ","
    if all('"' in line.text for line in data if "," in line.text):
        return ","
    above = [line for line in lines[:PREAMBLE_LINES] if line.number < data[0].number]
    headers = [split(line.text, ",") for line in above]
    names = next((h for h in headers[::-1] if wanted.vocabulary.knows_any(h)), wanted.columns)
    if len(names) > 1:
        return ","
    if names and wanted.vocabulary.meaning(names[0]) == Meaning("energy"):
        return ";"
    line = next(line for line in data if "," in line.text)
    raise InputError(
        f"line {line.number}: {quoted(line.text.strip())} could be two numbers, or one with a "
        "decimal comma; add a header, or write decimal points"
    )


class _Table:
    def __init__(self, lines: list[Line], wanted: Wanted) -> None:
        self.lines, self.wanted = lines, wanted
        self.separator = _separator(lines, wanted)
        counts = [_counts(split(line, self.separator)) for line in _sample(lines)]
        numbers, words = zip(*[count for count in counts if count[0]] or [(1, 0)])
        self.usual_numbers, self.usual_words = median_high(numbers), median_low(words)

    def cells(self, line: Line) -> list[str]:
        return split(line.text, self.separator)

    def is_data(self, line: Line) -> bool:
        numbers, words = _counts(cells := self.cells(line))
        if line.is_comment or not numbers or (words and self.is_named(cells)):
            return False
        return not words or (numbers >= self.usual_numbers and words <= self.usual_words)

    def is_named(self, cells: list[str]) -> bool:
        names = [cell for cell in cells if self.wanted.vocabulary.meaning(cell)]
        known = len(names)
        if Meaning("t") in map(self.wanted.vocabulary.meaning, names):  # NA is then n_a.
            cells = [cell for cell in cells if cell not in names]
        figures = _figures(cells)  # Beside two known names, one such as 1-F is no damaged number.
        return known > 0 and not (any(map(is_number, figures)) if known > 1 else figures)

    def first_data(self) -> int:
        """Where the numbers start. A year or a line of parameters above the header is a title."""
        head = self.lines[:PREAMBLE_LINES]
        start = next((k for k, line in enumerate(head) if self.is_data(line)), None)
        if start is None:
            raise InputError("there are no numbers to check")
        for k, line in enumerate(head[: start + 20]):
            if not line.is_comment and self.is_named(cells := self.cells(line)):
                widths = [_width(self.cells(above)) for above in head[:k] if self.is_data(above)]
                is_table = len(cells) in widths or any(widths.count(w) > 1 < w for w in widths)
                later = (j for j in range(k, len(head)) if self.is_data(head[j]))
                return start if k < start or is_table else next(later, start)
        return start

    def header(self, start: int) -> tuple[int, list[str]] | None:
        """The last line above the data that has a name for each column, a known one if any has."""
        row = self.cells(self.lines[start])
        fitting = []
        for k, line in enumerate(self.lines[:start]):
            readings = [self.cells(line)]
            if line.is_comment or self.separator in (SPACE, "\t"):
                text = re.sub(r"^\s*(?:columns?|fields?)\s*[:=]", "", line.text, flags=re.I)
                text = re.sub(r"(?<=\w) (?=[(\[])", "", text).strip()
                readings = [split(text, mark) for mark in ",;" if mark in text] + readings
                readings += [split(text, SPACE), re.split(r"\s{2,}|\t", text)]
            if "\t" not in line.text and _PROSE.intersection(line.text.lower().split()):
                readings = [names for names in readings if names != line.text.split()]
            for names in readings:
                if names := self._fitted(names, row, line.is_comment):
                    fitting.append((self.is_named(names), not line.is_comment, k, names))
                    break
        known, is_plain, k, names = max(fitting, default=(False, False, 0, []))
        if known or (is_plain and not _figures(names)):
            return k, names
        for line in self.lines[:start][::-1]:
            is_known = _is_all_known(names := self.cells(line), self.wanted)
            if is_known and not line.is_comment and _width(names) != _width(row):
                raise InputError(
                    f"line {self.lines[start].number}: {_width(row)} cells, but the header on line "
                    f"{line.number} has {_width(names)}; give each column one name, and put "
                    "semicolons between numbers that have decimal commas"
                )
        return None

    def require_no_labelled_value(self, start: int) -> None:
        """Above a bare list of levels, one with a label would be lost as a title."""
        asked = list(map(self.wanted.vocabulary.meaning, self.wanted.columns))
        if Meaning("t") in asked or Meaning("energy") not in asked:
            return
        for line in self.lines[:start]:
            text = " ".join(line.text.split())
            if not line.is_comment and _LABELLED_VALUE.fullmatch(text):
                raise InputError(
                    f"line {line.number}: {quoted(text)} could be a title or a value to check; "
                    "put # before it, or leave only its number"
                )

    def is_odd_row(self, cells: list[str], names: list[str]) -> bool:
        """A failed step with a remark, or a short root set with a label."""
        if len(cells) == len(names):
            keys = [c for c, name in zip(cells, names) if self.wanted.vocabulary.meaning(name)]
            return any(map(is_number, cells[:1] + keys[:1]))
        numbers, words = _counts(cells)
        return numbers > 0 and words <= self.usual_words

    def require_same_header(self, comment: Line, names: list[str]) -> None:
        new, old = ([*map(self.wanted.vocabulary.meaning, n)] for n in (self.cells(comment), names))
        if len(new) > 1 and all(new) and new != old:
            raise InputError(f"line {comment.number}: another table starts; give each its own file")

    def _fitted(self, names: list[str], row: list[str], is_comment: bool) -> list[str]:
        is_roots = any(self.wanted.vocabulary.meaning(n) == Meaning("roots") for n in names[-1:])
        if _width(names) == _width(row) or (len(names) == len(row) and self.is_named(names)):
            return names
        if is_roots and _is_all_known(names, self.wanted):
            return names  # Root sets differ in length.
        if len(names) == len(row) - 1 and row[0] in ("0", "1") and not is_comment:
            is_index = self.separator == SPACE and self.is_named(names)
            return ["", *names] if is_index else []  # As pandas and R print their row numbers.
        return []


def _figures(cells: Sequence[str]) -> list[str]:
    """The cells that would be out of place in a header."""
    return [cell for cell in cells if cell not in _NUMBER_NAMES and starts_as_number(cell)]


def _width(cells: Sequence[str]) -> int:
    """The number of cells, without empty ones at the end."""
    return next((k + 1 for k in reversed(range(len(cells))) if cells[k]), 0)


def _is_all_known(names: Sequence[str], wanted: Wanted) -> bool:
    return any(names) and all(wanted.vocabulary.meaning(name) for name in names if name)


def _could_be_data(cells: Sequence[str], width: int) -> bool:
    """A damaged first row must be reported, not passed over as a title."""
    numbers = sum(map(starts_as_number, cells))
    is_words = any(re.match(r"[0-9]+\s+[^\W\d]{3}", cell) for cell in cells)
    if _width(cells) == width and not is_words:
        return 2 * numbers >= width
    return (
        numbers > 0 and 2 * numbers > sum(cell not in ("", "*") for cell in cells) and not is_words
    )


def _counts_up(cells: list[str]) -> bool:
    return cells == list(map(str, range(len(cells))))


def read_delimited(text: str, wanted: Wanted) -> Sheet:
    table = _Table(lines_of(text), wanted)
    lines, start = table.lines, table.first_data()
    first = table.cells(lines[start])
    above, names = table.header(start) or (-1, None)
    if not wanted.vocabulary.knows_any(names or ()) or _figures(lines[above].text.split()):
        table.require_no_labelled_value(start)
    if names is None and not first[0] and _counts_up(first[1:]):
        above, names, start = start, first, start + 1  # pandas numbers the columns without names.
    elif (
        names is None
        and table.separator == ","
        and first[2:]
        and _counts_up(first)
        and not wanted.layout
    ):
        raise InputError(
            f"line {lines[start].number}: this could be numbers, or the column labels of pandas; "
            "give the columns names, or give --layout plain or --layout skip-row"
        )
    sheet = Sheet([], names, separator=table.separator)
    sheet.lines, titles = [], []
    if names is not None:
        text = lines[above].text.strip()
        is_unlike = lines[above].is_comment and table.separator not in text.replace(" ", "")
        is_aligned = "  " in text or "\t" in text
        sheet.is_header_loose = text == " ".join(names).strip() or (is_unlike and not is_aligned)
    is_loose = names is None or lines[above].is_comment  # Else only units may follow the header.
    for k, line in enumerate(lines):
        if line.is_comment and k > start and names:
            table.require_same_header(line, names)
        if line.is_comment or k == above or (line.text == LONE_NAN and len(first) > 1):
            continue
        try:
            cells = table.cells(line)
            is_title = k < start and not _could_be_data(cells, _width(first))
            is_title = is_title and not table.is_odd_row(cells, names or [])
            if k < above or (is_title and (is_loose or any(map(_UNIT.fullmatch, cells)))):
                titles.append(line.number)
            elif cells != names:
                if table.separator == SPACE:
                    require_clear_signs(cells)
                sheet.rows.append(cells)
                sheet.lines.append(line.number)
        except InputError as error:
            raise InputError(f"line {line.number}: {error}") from None
    if titles:
        sheet.notes.append(f"Passed over as a title: line {listing(titles)}.")
    return sheet

"""Steps on the grid: what the first row and column are, and which way round it lies."""

import math
import re
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import Any
from unicodedata import normalize

from exactbethe.checking.tables.layout.columns import is_blank, lay_out
from exactbethe.checking.tables.layout.parameters import are_parameters
from exactbethe.checking.tables.layout.steps import Sign, Step
from exactbethe.checking.tables.names import bare
from exactbethe.checking.tables.sheet import Sheet, Wanted, is_list
from exactbethe.errors import InputError

_Taken = tuple[Sheet, Sign] | None

_WHOLE = re.compile(r"\+?[0-9]{1,9}")
# What stands beside energies or roots as a column. Any other word there makes a phrase.
_COLUMN_WORD = re.compile(
    r".?|no|id|sz|index|idx|state|level|row|num(ber)?|label|name|momentum|spin|parity|sector"
    r"|degeneracy|mult(iplicity)?|res(id(ual)?)?|err(or)?|norm|var(iance)?|iter(ation)?s?|sigma"
    r"|std|weight|gap|overlap|status|converged|delta|step|size|tol",
    re.IGNORECASE,
)
# Beside a name in the singular, so does a symbol, such as k_x, S2 or E/N.
_SYMBOL = re.compile(r"[^=:]*[_0-9/(\[][^=:]*")
_FROZEN = 1e-3
_MOST_TIME_COLUMNS = 8


def _roles(names: Any, wanted: Wanted) -> list[str]:
    return [meaning.role for name in names if (meaning := wanted.vocabulary.meaning(name))]


def _asked(sheet: Sheet, wanted: Wanted) -> set[str]:
    return set(_roles(wanted.columns or sheet.names or (), wanted))


def _whole(cell: Any) -> int | None:
    is_whole = isinstance(cell, str | int) and _WHOLE.fullmatch(str(cell))
    return int(cell) if is_whole else None


def _approx(cell: Any) -> float:
    """NaN for anything but a real number."""
    if is_list(cell):
        return math.nan
    if isinstance(cell, str):
        cell = re.sub("[dD]", "e", normalize("NFKC", cell)).replace(",", ".").replace("−", "-")
    try:
        value = complex(cell)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return math.nan if value.imag else value.real


def _counts_up(cells: list[Any]) -> bool:
    first = _approx(cells[0])
    return first in (0, 1) and all(_approx(cell) == first + k for k, cell in enumerate(cells))


def _filled(row: list[Any]) -> list[Any]:
    return [cell for cell in row if not is_blank(cell)]


def _title(sheet: Sheet, wanted: Wanted) -> _Taken:
    """`Bethe energies` over two numbers looks like a header, and would drop the first."""
    if not (sheet.names and sheet.lines):
        return None
    roles = _roles(sheet.names, wanted)
    others = [name for name in sheet.names if not wanted.vocabulary.meaning(name)]
    is_plural = any(bare(name).endswith("s") for name in set(sheet.names) - set(others))
    words = [name for name in others if is_plural or not _SYMBOL.fullmatch(name)]
    is_phrase = roles in (["energy"], ["roots"]) and len(wanted.columns) < 2
    is_phrase = is_phrase and not all(map(_COLUMN_WORD.fullmatch, words))
    is_loose = sheet.is_header_loose
    sign = Sign.of(is_loose and bool(wanted.columns), is_loose and is_phrase)
    sheet = replace(sheet, names=None if wanted.columns else roles[:1])
    flat = _flat(sheet, wanted) if is_phrase else None
    return flat[0] if flat else sheet, sign


def _first_row(sheet: Sheet, wanted: Wanted) -> _Taken:
    """A count, sizes, parameters, or the labels 0, 1, 2 of pandas. It may also be a wrong row."""
    if len(sheet.rows) < 2:
        return None
    first, rest = _filled(sheet.rows[0]), sheet.rows[1:]
    is_unnamed = not _roles(sheet.names or (), wanted)
    is_setting = bool(sheet.separator) and (is_unnamed or sheet.is_header_loose)
    is_setting = is_setting and are_parameters(list(map(_approx, first)), wanted.parameters)
    if not (wanted.layout or is_setting or _whole(next(iter(sheet.rows[0]), "")) is not None):
        return None
    numbers = list(map(_whole, first))
    lines = sheet.lines and sheet.lines[1:]
    blocks = 1 + sum(after > before + 1 for before, after in pairwise(lines or ()))
    is_whole = bool(first and sheet.separator) and None not in numbers
    counts = {len(rest), blocks if blocks > 1 else -1, sum(len(_filled(row)) for row in rest)}
    is_count = is_whole and len(first) <= 3 and bool(counts & set(numbers))
    is_labels = is_whole and is_unnamed
    is_labels = is_labels and _counts_up(first) and (numbers[0] == 0 or len(first) > 1)
    is_wide = is_whole and len(_filled(rest[0])) < len(first)
    is_plausible = is_count or is_labels or is_wide or is_setting
    is_narrow = is_count and all(len(_filled(row)) > len(first) for row in rest)
    is_lone = is_count and _asked(sheet, wanted) == {"roots"} and len(rest) > 1
    is_lone = is_lone and all(_whole(cell) is None for row in rest for cell in row)
    return replace(sheet, rows=rest, lines=lines), Sign.of(is_plausible, is_narrow or is_lone)


def _headings(sheet: Sheet, wanted: Wanted) -> _Taken:
    """Each state's number, or its count of roots, on a line of its own above them."""
    if "roots" not in _asked(sheet, wanted) or not sheet.lines:
        return None
    marks = [len(cells := _filled(r)) == 1 and _whole(cells[0]) is not None for r in sheet.rows]
    if not marks[0] or marks[-1] or sum(marks) < 2:
        return None
    rows, lines = zip(
        *(pair for pair, mark in zip(zip(sheet.rows, sheet.lines), marks) if not mark)
    )
    return replace(sheet, rows=list(rows), lines=list(lines)), Sign.PLAUSIBLE


def _first_column(sheet: Sheet, wanted: Wanted) -> _Taken:
    """Row numbers, or the size of each set. Evident where the rows are too long for any state."""
    if not all(sheet.rows) or max(map(len, sheet.rows)) < 2:
        return None
    if not wanted.layout and not _approx(sheet.rows[-1][0]).is_integer():
        return None
    cells, rows = [row[0] for row in sheet.rows], [row[1:] for row in sheet.rows]
    sizes = [len(_filled(row)) for row in rows]
    is_bare = sheet.names is None or _roles(sheet.names, wanted) == ["roots"] == sheet.names
    is_whole = is_bare and all(_approx(cell).is_integer() for cell in cells)
    is_count = is_whole and (_counts_up(cells) or [*map(_whole, cells)] == sizes)
    is_roots = _asked(sheet, wanted) == {"roots"}
    is_evident = is_count and is_roots and len(wanted.columns) < 2 and len(rows) > 1
    is_evident = is_evident and max(sizes) == wanted.most_roots
    names = sheet.names if is_bare or not sheet.names else sheet.names[1:]
    sheet = replace(sheet, rows=rows, names=names, ignored=["column 1", *sheet.ignored])
    return sheet, Sign.of(is_count or (is_whole and is_roots and len(rows) > 1), is_evident)


def _transposed(sheet: Sheet, wanted: Wanted) -> _Taken:
    """Evident where each row starts with a name. Bare roots are turned later, as sets."""
    heads = [row[0] for row in sheet.rows if row and isinstance(row[0], str)]
    is_named = len(set(heads)) == len(sheet.rows) and math.isnan(_approx(heads[-1]))
    is_named = is_named and bool(_roles(heads, wanted))
    is_named = is_named and "_" not in wanted.columns and not _roles(sheet.names or (), wanted)
    is_named = is_named and all(len(row) > 1 for row in sheet.rows)
    if not is_named and (sheet.names is not None or _asked(sheet, wanted) == {"roots"}):
        return None
    is_open = bool(_asked(sheet, wanted) & {"roots", "populations"})
    is_plausible = len(wanted.columns) > 1 and (is_open or len(sheet.rows) == len(wanted.columns))
    if not (is_named or is_plausible or wanted.layout):
        return None
    rows = [list(row) for row in zip_longest(*sheet.rows, fillvalue="")]
    turned = replace(sheet, rows=rows, lines=None, index=None)
    if is_named:
        turned = replace(
            turned, rows=rows[1:], names=heads, index=(sheet.names or [""])[1:] or None
        )
    return turned, Sign.of(is_plausible, is_named)


def _flat(sheet: Sheet, wanted: Wanted) -> _Taken:
    if _asked(sheet, wanted) != {"energy"} or max(map(len, sheet.rows)) < 2:
        return None
    cells = [(cell, k) for k, row in enumerate(sheet.rows) for cell in _filled(row)]
    lines = sheet.lines and [sheet.lines[k] for _, k in cells]
    rows = [[cell] for cell, _ in cells]
    return replace(sheet, rows=rows, lines=lines, names=["energy"], index=None), Sign.NONE


def _times(sheet: Sheet, wanted: Wanted) -> _Taken:
    """Times in an index, or under a name that is not known.

    Without them, an energy that never moves from its first value would pass as a level.
    """
    asked, names = _asked(sheet, wanted), sheet.names or []
    if not (wanted.has_initial and asked) or asked & {"t", "roots"} or "t" in _roles(names, wanted):
        return None
    if len(_roles(wanted.columns, wanted)) < len(wanted.columns):  # The user has set one aside.
        return None
    places = [
        k for k, name in enumerate(names) if names[1:] and not wanted.vocabulary.meaning(name)
    ]
    if names and sheet.index is not None and len(sheet.index) == len(sheet.rows):
        rows = [[time, *row] for time, row in zip(sheet.index, sheet.rows)]
        choices = [_timed(replace(sheet, rows=rows, names=["", *names], index=None), 0, wanted)]
    else:
        choices = []
    choices += [_timed(sheet, place, wanted) for place in places[:_MOST_TIME_COLUMNS]]
    # Row numbers are the last resort.
    return max(choices, key=lambda choice: (choice[1], choice[2]))[:2] if choices else None


def _timed(sheet: Sheet, place: int, wanted: Wanted) -> tuple[Sheet, Sign, bool]:
    """The sheet with one column as its times, and whether those are more than row numbers."""
    names = list(sheet.names or [])
    is_index, names[place] = bare(names[place]) in ("", "index", "unnamed0"), "t"
    timed = replace(sheet, names=names)
    times = [
        row[place] for row in sheet.rows if row[place:] and not math.isnan(_approx(row[place]))
    ]
    values = list(map(_approx, times))
    if 2 * len(times) <= len(sheet.rows):
        return timed, Sign.NONE, False
    is_steady = sorted(set(values)) in (values, values[::-1])
    is_fractional = any(_whole(time) is None for time in times)
    is_evident = (is_index and is_fractional) or (is_steady and _is_frozen(timed, wanted))
    return timed, Sign.of(is_steady, is_evident), is_fractional or not _counts_up(times)


def _is_frozen(sheet: Sheet, wanted: Wanted) -> bool:
    try:
        sheet, columns = lay_out(replace(sheet, notes=[]), wanted)
    except InputError:
        return False
    places = [k for k, c in enumerate(columns) if c.meaning and c.meaning.role == "energy"]
    cells = (row[k] for row in sheet.rows for k in places if k < len(row))
    values = list(map(_approx, cells))
    return len(values) > 1 and max(values) - min(values) <= _FROZEN * max(1, abs(values[0]))


# At most one step of each stage is taken, in this order.
STAGES: list[list[Step[Sheet]]] = [
    [Step("title", "the line above the numbers as a title", _title)],
    [
        Step("skip-row", "the first row left out, as a count, labels or parameters", _first_row),
        Step("skip-headings", "each line of one whole number left out, as a heading", _headings),
    ],
    [Step("skip-column", "the first column left out, as labels", _first_column)],
    [
        Step("transposed", "rows and columns exchanged", _transposed),
        Step("flat", "every cell as an energy", _flat),
    ],
    [Step("time-index", "the index or an unnamed column as the times", _times)],
]

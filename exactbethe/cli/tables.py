"""Fits a result's table to the terminal.

Numbers lose digits first. Then lists and sentences wrap within their cells, and at last the
columns go on in a second block. No column is dropped, and no number is split.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from exactbethe.certify.result import Result, Table
from exactbethe.cli import wrapping
from exactbethe.cli.wrapping import span

# Where rows are left out, 21 fall on the round values of the usual grids.
_MOST_ROWS, _SAMPLED_ROWS = 25, 21
_FIGURES = (60, 50, 40, 30, 25, 20, 16, 14, 12)
_LINES_FOR_DIGITS = 3  # More digits may make the table longer by so many lines.
_SHORT_CELL = 26
_GAP = "  "


@dataclass(frozen=True)
class _Column:
    """It needs the width `least`, and has no use for more than `most`."""

    head: str
    cells: Sequence[str]
    is_prose: bool
    least: int
    most: int

    @staticmethod
    def of(head: str, cells: Sequence[str]) -> "_Column":
        widest = max(map(span, cells))
        parts = [word for text in (head, *cells) for word in wrapping.words(text)]
        is_prose = widest > _SHORT_CELL and any(wrapping.words(cell)[1:] for cell in cells)
        least = max(min(widest, _SHORT_CELL), *map(span, parts))
        return _Column(head, cells, is_prose, least, max(widest, span(head)))

    def lines(self, text: str, width: int) -> list[str]:
        padded = ((line, " " * (width - span(line))) for line in wrapping.lines(text, width))
        return [line + blank if self.is_prose else blank + line for line, blank in padded]


def _needed(columns: Sequence[_Column]) -> int:
    return sum(column.least for column in columns) + len(_GAP) * (len(columns) - 1)


def _blocks(columns: Sequence[_Column], keys: int, width: int) -> list[list[_Column]]:
    """Each repeats the `keys` columns that name a row, if there is room for them."""
    blocks = [[columns[0]]]
    for column in columns[1:]:
        if _needed([*blocks[-1], column]) > width:
            named = [key for key in columns[:keys] if key is not column]
            while named and _needed([*named, column]) > width:
                named.pop()
            blocks.append(named)
        blocks[-1].append(column)
    return blocks


def _widths(block: Sequence[_Column], width: int) -> list[int]:
    """Spare room goes first to the columns that want least of it."""
    widths, spare = [column.least for column in block], max(0, width - _needed(block))
    order = sorted(range(len(block)), key=lambda k: block[k].most - block[k].least)
    for k in order:
        wanted = block[k].most - block[k].least
        if block[k].is_prose:
            given = min(wanted, spare // sum(block[j].is_prose for j in order[order.index(k) :]))
        else:
            given = wanted * (wanted <= spare)  # Only its head is short of room.
        widths[k], spare = widths[k] + given, spare - given
    return widths


def _block_lines(block: Sequence[_Column], width: int) -> Iterator[str]:
    widths = _widths(block, width)

    def row(cells: Sequence[str]) -> Iterator[str]:
        stacks = [column.lines(cell, w) for column, cell, w in zip(block, cells, widths)]
        for parts in zip_longest(*stacks, fillvalue=""):
            yield _GAP.join(part or " " * w for part, w in zip(parts, widths)).rstrip()

    yield from row([column.head for column in block])
    yield _GAP.join("-" * w for w in widths)
    for cells in zip(*(column.cells for column in block)):
        yield from row(cells)


def table_lines(table: Table, width: int) -> list[str]:
    if not table.rows:
        return []
    columns = [_Column.of(head, cells) for head, *cells in zip(table.columns, *table.rows)]
    blocks = _blocks(columns, table.keys, width)
    return [line for block in blocks for line in ("", *_block_lines(block, width))][1:]


def fitted(result: Result, width: int) -> Table:
    """The table with the most digits that cost little room. Each is rounded from the balls."""
    table = result.table(_MOST_ROWS)
    rows = _SAMPLED_ROWS if table.total > len(table.rows) else _MOST_ROWS
    choices = sorted({min(figures, result.digits) for figures in _FIGURES}, reverse=True)
    tables = [result.table(rows, figures) for figures in choices]
    drawn = [table_lines(table, width) for table in tables]
    sizes = [len(lines) + 1000 * any(span(line) > width for line in lines) for lines in drawn]
    return next(t for t, size in zip(tables, sizes) if size <= min(sizes) + _LINES_FOR_DIGITS)

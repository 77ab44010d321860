"""Steps on rows of roots: where their parts stand, which rows make a set, and what is padding."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from functools import partial
from itertools import accumulate, pairwise, zip_longest
from typing import NamedTuple

from exactbethe.checking.claims import Entry, StateClaim
from exactbethe.checking.tables.layout.steps import Sign, Step
from exactbethe.checking.tables.parsers.numbers import NAN, joined
from exactbethe.checking.tables.sheet import Wanted

# An empty cell and a plain NaN. They keep their places until the sets are known, and are told
# from each other and from a failed formula by identity.
BLANK, PADDING = Entry(Decimal("NaN")), Entry(Decimal("NaN"))


class RootRow(NamedTuple):
    """`label` is the row's cell in a column that may say which state it belongs to.

    `is_list` marks roots that stand in brackets of their own, or in a row of an array.
    """

    energy: Entry | None
    cells: list[Entry] | None
    line: int | None = None
    label: Hashable = None
    is_list: bool = False

    @property
    def roots(self) -> list[Entry]:
        roots = [cell for cell in self.cells or () if cell is not BLANK]
        while roots and roots[-1] is PADDING:
            roots.pop()
        return roots

    def claim(self) -> StateClaim:
        """Padding alone is an empty set only beside an energy: a failed solver leaves it too."""
        if self.cells is None:
            return StateClaim(self.energy)
        is_failure = self.cells and self.energy is None
        return StateClaim(self.energy, self.roots or ([NAN] if is_failure else []))


Rows = list[RootRow]
_Taken = tuple[Rows, Sign] | None


def longest(rows: Rows) -> int:
    return max((sum(root.is_finite for root in row.roots) for row in rows), default=0)


def _are_real(rows: Rows) -> bool:
    return all(row.cells is not None and not any(root.imag for root in row.roots) for row in rows)


def _is_nothing(part: Entry) -> bool:
    return part.is_nan or not (part.real or part.formula)


def _complex(real: Iterable[Entry], imaginary: Iterable[Entry]) -> list[Entry]:
    return [
        x if (x is BLANK or x is PADDING) and _is_nothing(y) else joined(x, y)
        for x, y in zip_longest(real, imaginary, fillvalue=BLANK)
    ]


def _parts_in_a_row(
    split: Callable[[list[Entry]], tuple[list[Entry], list[Entry]]], rows: Rows, wanted: Wanted
) -> _Taken:
    filled = [[cell for cell in row.cells or () if cell is not BLANK] for row in rows]
    if not _are_real(rows) or any(len(cells) % 2 for cells in filled):
        return None
    taken = [row._replace(cells=_complex(*split(cells))) for row, cells in zip(rows, filled)]
    return taken, Sign.of(longest(rows) > wanted.most_roots or longest(rows) == 2)


def _alternate_lines(rows: Rows, wanted: Wanted) -> _Taken:
    """Roots come in conjugate pairs or lie on Im = π/2, which the second lines mostly show."""
    if len(rows) % 2 or not _are_real(rows) or any(row.energy for row in rows):
        return None
    pairs = list(zip(rows[::2], rows[1::2]))
    taken = [x._replace(cells=_complex(x.cells or (), y.cells or ())) for x, y in pairs]
    sums = [sum(float(part.real) for part in y.roots if part.is_finite) for _, y in pairs]
    closed = [math.isfinite(s) and abs(math.remainder(s, math.pi / 2)) < 1e-2 for s in sums]
    return taken, Sign.of(2 * sum(closed) >= len(closed) or longest(rows) == 1)


def _stacked(rows: Rows, wanted: Wanted) -> _Taken:
    """The table of real parts above that of imaginary ones."""
    half = len(rows) // 2
    mixed = [row for pair in zip(rows[:half], rows[half:]) for row in pair]
    return _alternate_lines(mixed, wanted) if half > 1 and len(mixed) == len(rows) else None


def _sign_of_gathering(rows: Rows, wanted: Wanted, is_plausible: bool, is_evident: bool) -> Sign:
    """Where a state can have one root, a list of one is a set, and so is a root with its energy.

    Only two such states, ±u, share an energy. A label may still show that rows belong together.
    """
    sharing = Counter(row.energy for row in rows)
    have_energies = None not in sharing and max(sharing.values()) <= 2 and rows[0].label is None
    are_sets = wanted.has_lone_roots and (have_energies or all(row.is_list for row in rows))
    return Sign.of(is_plausible or is_evident, is_evident and not are_sets)


def _gathered(rows: Rows, keys: Iterable[Hashable]) -> Rows | None:
    """Rows of one root, joined by key. A set with several energies is checked with each."""
    if any(row.cells is None or sum(c is not BLANK for c in row.cells) > 1 for row in rows):
        return None
    groups: dict[Hashable, Rows] = {}
    for row, key in zip(rows, keys):
        groups.setdefault(key, []).append(row)
    sets = []
    for group in groups.values():
        cells = [cell for row in group for cell in row.cells or ()]
        energies = {row.energy: row.line for row in reversed(group)}
        sets += [RootRow(energy, cells, line) for energy, line in reversed(energies.items())]
    return sets if len(groups) < len(rows) else None


def _runs_of(values: Iterable[Hashable]) -> Iterable[int]:
    return accumulate((before != after for before, after in pairwise(values)), initial=0)


def _long(rows: Rows, wanted: Wanted) -> _Taken:
    """A row for each root, with its state's label, or else its state's energy."""
    if rows[0].label is not None:
        sets = _gathered(rows, (row.label for row in rows))
    else:
        sets = _gathered(rows, _runs_of(row.energy for row in rows)) if rows[0].energy else None
    if not sets:
        return None
    is_evident = 1 < longest(sets) <= wanted.most_roots
    if wanted.has_lone_roots and rows[0].label is not None:  # A state has one energy.
        is_evident = is_evident and len(sets) == len({row.label for row in rows})
    return sets, _sign_of_gathering(rows, wanted, True, is_evident)


def _blocks(rows: Rows, wanted: Wanted) -> _Taken:
    """A line for each root, and an empty line or a comment between states."""
    lines = [row.line or 0 for row in rows]
    step = min((after - before for before, after in pairwise(lines)), default=0)
    keys = list(accumulate((b - a > step for a, b in pairwise(lines)), initial=0))
    sets = _gathered(rows, keys) if keys[-1] else None
    if not sets:
        return None
    return sets, _sign_of_gathering(rows, wanted, True, 1 < longest(sets) <= wanted.most_roots)


def _one_column(rows: Rows, wanted: Wanted) -> _Taken:
    """A line for each root, and nothing between states. Evident where they make one full set."""
    size = wanted.most_roots
    sets = _gathered(rows, (k // size for k in range(len(rows)))) if size else None
    is_plausible = len(rows) < size or not len(rows) % max(1, size)
    is_one = len(rows) == size and len({row.energy for row in rows}) == 1
    is_one = is_one and all(row.roots for row in rows)
    return (sets and (sets, _sign_of_gathering(rows, wanted, is_plausible, is_one))) or None


def _streamed(has_energies: bool, rows: Rows, wanted: Wanted) -> _Taken:
    """The numbers in the order written, whatever their lines, cut into full sets."""
    if not wanted.most_roots or any(row.cells is None for row in rows):
        return None
    numbers = [[*filter(None, [row.energy]), *row.roots] for row in rows]
    stream = [(number, row.line) for row, own in zip(rows, numbers) for number in own]
    size = wanted.most_roots + has_energies
    if not stream or len(stream) % size or (rows[0].energy and not has_energies):
        return None
    sets = []
    for first in range(0, len(stream), size):
        cells = [number for number, _ in stream[first : first + size]]
        sets.append(RootRow(cells.pop(0) if has_energies else None, cells, stream[first][1]))
    return sets, Sign.of(any(len(row.roots) != wanted.most_roots for row in rows))


def _transposed(rows: Rows, wanted: Wanted) -> _Taken:
    """A column for each state. Evident where the rows are too long, and as many as the roots."""
    if any(row.cells is None for row in rows) or (len(rows) > wanted.most_roots > 0):
        return None
    columns = list(zip_longest(*(row.cells or () for row in rows), fillvalue=BLANK))
    energies = [row.energy for row in rows] if rows[0].energy else [None] * len(columns)
    if len(energies) != len(columns) or len(columns) < 2:
        return None
    sets = [RootRow(energy, list(cells)) for energy, cells in zip(energies, columns)]
    is_evident = len(rows) == wanted.most_roots < longest(rows) == len(rows[0].roots)
    return sets, Sign.of(True, is_evident)


def _zero_padding(rows: Rows, wanted: Wanted) -> _Taken:
    taken = []
    for row in rows:
        roots = row.roots
        while roots and not (roots[-1].real or roots[-1].imag or roots[-1].formula):
            roots.pop()
        taken.append(row._replace(cells=roots) if len(roots) < len(row.roots) else row)
    is_padded = any(new is not old for new, old in zip(taken, rows))
    return (taken, Sign.of(len({len(row.roots) for row in rows}) == 1)) if is_padded else None


def _empty_sets(rows: Rows, wanted: Wanted) -> _Taken:
    empty = {k for k, row in enumerate(rows) if row.cells and not row.roots and not row.energy}
    taken = [row._replace(cells=[]) if k in empty else row for k, row in enumerate(rows)]
    return (taken, Sign.PLAUSIBLE) if empty else None


_PAIRS = partial(_parts_in_a_row, lambda cells: (cells[::2], cells[1::2]))
_HALVES = partial(
    _parts_in_a_row, lambda cells: (cells[: len(cells) // 2], cells[len(cells) // 2 :])
)
_WRAPPED, _ENERGY_FIRST = partial(_streamed, False), partial(_streamed, True)

# At most one step of each stage is taken, in this order.
STAGES: list[list[Step[Rows]]] = [
    [
        Step("pairs", "real and imaginary parts in turn", _PAIRS),
        Step("halves", "the real parts before the imaginary ones", _HALVES),
        Step("alternate-lines", "real and imaginary parts on alternate lines", _alternate_lines),
        Step("stacked", "the rows of real parts above those of imaginary ones", _stacked),
    ],
    [
        Step("long", "one root a row, gathered by its state", _long),
        Step("blocks", "one root a line, and a block of lines for each state", _blocks),
        Step("one-column", "one root a line, and each set after the last", _one_column),
        Step("transposed", "a column for each state", _transposed),
        Step("wrapped", "each set after the last, whatever the lines", _WRAPPED),
        Step("energy-first", "each set after its energy, whatever the lines", _ENERGY_FIRST),
    ],
    [
        Step("zero-padding", "zeros at the end of a set as padding", _zero_padding),
        Step("empty-sets", "a row of NaN as a state with no finite roots", _empty_sets),
    ],
]

"""Decides how a Sheet is read, and accounts for every cell of it.

The shape of the table alone chooses the reading: every step that it makes evident is taken. Other
plausible readings are rivals. A rival never gives a certificate, but it can stop a refutation.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from exactbethe.checking.claims import Claims, SpectrumClaims
from exactbethe.checking.result import listing
from exactbethe.checking.tables.layout import margins, root_sets
from exactbethe.checking.tables.layout.steps import Sign, Step, Table
from exactbethe.checking.tables.reading import Cells
from exactbethe.checking.tables.sheet import Sheet, Wanted, require_rows
from exactbethe.errors import InputError, quoted, unknown

PLAIN = "plain"
_STAGES: list[list[Step[Any]]] = [*margins.STAGES, *root_sets.STAGES]
LAYOUTS = [PLAIN, *dict.fromkeys(step.name for stage in _STAGES for step in stage)]

_Steps = tuple[Step[Any], ...]


@dataclass(frozen=True)
class Reading:
    """The claims of a table, and the steps by which it departs from a row a time or state."""

    claims: Claims
    steps: _Steps

    @property
    def layout(self) -> str:
        """The value of --layout that asks for this reading."""
        return ",".join(step.name for step in self.steps) or PLAIN

    @property
    def words(self) -> str:
        return "with " + "; ".join(step.words for step in self.steps) if self.steps else "as it is"


def _walk(
    table: Table, stages: Sequence[Sequence[Step[Table]]], wanted: Wanted, steps: _Steps
) -> Iterator[tuple[Table, _Steps]]:
    """Every plausible course through the stages, the evident one first; or that of --layout."""
    if not stages:
        yield table, steps
        return
    choices: list[tuple[float, Table, _Steps]] = []
    done = {step.name for step in steps}
    for step in stages[0]:
        if step.name not in done and (not wanted.layout or step.name in wanted.layout):
            taken = step.take(table, wanted)
            if taken and (wanted.layout or taken[1] > Sign.NONE):
                choices.append((Sign.EVIDENT if wanted.layout else taken[1], taken[0], (step,)))
    choices.append(((Sign.PLAUSIBLE + Sign.EVIDENT) / 2, table, ()))
    for _, choice, added in sorted(choices, key=lambda choice: -choice[0]):
        yield from _walk(choice, stages[1:], wanted, steps + added)


def _of_grid(sheet: Sheet, wanted: Wanted, steps: _Steps) -> Iterator[Reading]:
    cells = Cells(replace(sheet, notes=list(sheet.notes)), wanted)
    if not cells.has_root_sets:
        yield _accounted(cells.claims(), cells, steps, "")
        return
    courses = _walk(cells.root_rows(), root_sets.STAGES, wanted, steps)
    for count, (rows, taken) in enumerate(courses):
        if count and taken and root_sets.longest(rows) > wanted.most_roots:
            continue
        claims = SpectrumClaims(states=cells.with_states([row.claim() for row in rows]))
        if not any(state.entries() for state in claims.states):
            raise InputError("there are no numbers to check")
        is_padded = any(
            any(cell is root_sets.PADDING for cell in (row.cells or ())[len(row.roots) :])
            for row in rows
            if row.roots or row.energy
        )
        reading = _accounted(
            claims, cells, taken, "; NaN at the end of a set is padding" * is_padded
        )
        claims.lines = [row.line or 0 for row in rows] if rows[0].line else None
        yield reading


def _accounted(claims: Claims, cells: Cells, steps: _Steps, remark: str) -> Reading:
    """Each cell is now among the claims, or in `ignored`, or a step or a note says what it was."""
    sheet, reading = cells.sheet, Reading(claims, steps)
    claims.lines, claims.notes = sheet.lines, [*sheet.notes, *cells.suggestions()]
    is_gathered = any(step.name == "long" for step in steps)
    claims.ignored = [*cells.unused(is_gathered), *sheet.ignored]
    if sheet.index is not None and list(map(str, sheet.index)) != [
        str(k) for k in range(len(sheet.index))
    ]:
        claims.ignored.append("the index")
    how = f", {reading.words}" if steps else ""
    unused = f"; not used: {listing(list(map(quoted, claims.ignored)), 4)}" * bool(claims.ignored)
    claims.reading = f"Read {listing(cells.roles_read(), 4)}{how}{remark}{unused}."
    return reading


def readings_of(sheet: Sheet, wanted: Wanted) -> Iterator[Reading]:
    """The reading of a sheet, and then its rivals, of which --layout leaves none."""
    require_rows(len(sheet.rows))
    if not sheet.rows:
        raise InputError("there are no numbers to check")
    for name in wanted.layout:
        if name not in LAYOUTS:
            raise unknown("layout", name, LAYOUTS)
    grids = _walk(sheet, margins.STAGES, wanted, ())
    grid, steps = next(grids)
    readings = _of_grid(grid, wanted, steps)
    first = next(readings)
    if left := set(wanted.layout) - {PLAIN, *(step.name for step in first.steps)}:
        raise InputError(f"--layout {min(left)} does not fit this table; leave it out")
    yield first
    if wanted.layout:
        return
    with suppress(InputError):
        yield from readings
    for grid, steps in grids:
        with suppress(InputError):  # Cells that are no numbers rule a reading out.
            yield from _of_grid(grid, wanted, steps)

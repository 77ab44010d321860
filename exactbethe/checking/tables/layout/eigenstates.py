"""Tables with no times whose rows hold an eigenstate's observables or amplitudes."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from exactbethe.checking.claims import Entry, StateClaim
from exactbethe.checking.state_claims import Whole
from exactbethe.checking.tables.names import Meaning, bare
from exactbethe.checking.tables.sheet import Sheet, Wanted, is_list
from exactbethe.errors import InputError

if TYPE_CHECKING:
    from exactbethe.checking.tables.reading import Cells

AMPLITUDES = Meaning("amplitudes")
_NO_MARK = re.compile(r"|0(\.0*)?|f(alse)?|no?|none|null|nan|<?n/?a>?", re.IGNORECASE)


def vectors_as_rows(sheet: Sheet, wanted: Wanted) -> Sheet:
    """Amplitudes alone may run down the columns, where only that fits the basis."""
    given, size = wanted.columns or sheet.names or (), wanted.dimension
    is_alone = list(map(wanted.vocabulary.meaning, given)) == [AMPLITUDES]
    widths = {len(row) for row in sheet.rows}
    if not is_alone or len(sheet.rows) != size or len(widths) > 1 or size in widths:
        return sheet
    if any(is_list(x) or isinstance(x, Whole) or str(x)[:1] in "[{" for x in sheet.rows[0]):
        return sheet
    rows = list(map(list, zip(*sheet.rows)))
    notes = [*sheet.notes, "Each column of the data was read as one vector."]
    names = [f"amplitude_{k}" for k in range(size)]
    return replace(
        sheet, rows=rows, names=names, notes=notes, lines=None, index=None, is_flat=False
    )


def require_eigenstates(roles: set[str], wanted: Wanted) -> None:
    """Values with no times are those of eigenstates, unless a series may have lost its times."""
    others = sorted(roles - {"energy", "roots"})
    timed = [role for role in others if role.startswith(("population", "propagator"))]
    is_named = any(role in ("energy", "roots") or Meaning(role).is_of_state for role in roles)
    if timed or (others and (wanted.has_initial or not (is_named or wanted.has_ranks))):
        raise InputError(
            f"{(timed or others)[0]} needs a column of times, named t or time; if the index or "
            "the first column holds them, give --layout time-index"
            + ". For eigenstates, give --state or --lowest"
            * (not timed)
        )


def state_claims(cells: "Cells") -> list[StateClaim] | None:
    """Each row's observables and amplitudes; None if the table has neither.

    In a row that `roots` has marked `undetermined`, a value that is missing claims nothing.
    """
    places = {role: k for k, role in cells.roles.items() if role not in ("energy", "roots")}
    if not places:
        return None
    marks = [k for k, column in enumerate(cells.columns) if bare(column.name) == "undetermined"]
    is_open = [
        any(k < len(row) and not _NO_MARK.fullmatch(str(row[k])) for k in marks)
        for row in cells.sheet.rows
    ]
    whole = {role: places.pop(role) for role in list(places) if Meaning(role).is_of_state}
    if (place := whole.get("amplitudes")) is not None:
        for row in (row for row, marked in zip(cells.sheet.rows, is_open) if marked):
            row[place] = [None] if row[place] is None else row[place]
    columns = {role: cells.each_row(k, cells.entry) for role, k in places.items()}
    vectors = cells.states(whole) or [None] * len(is_open)
    return [
        StateClaim(
            values={n: c[k] for n, c in columns.items() if not (is_open[k] and c[k].is_nan)},
            amplitudes=None if is_open[k] and _is_missing(vectors[k]) else vectors[k],
        )
        for k in range(len(is_open))
    ]


def _is_missing(vector: Any) -> bool:
    return vector is None or all(x.is_nan if isinstance(x, Entry) else x != x for x in vector)

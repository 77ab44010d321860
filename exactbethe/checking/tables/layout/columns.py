"""Which column of a Sheet holds what, from its header and from --columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from exactbethe.checking.tables.layout.eigenstates import (
    AMPLITUDES,
    require_eigenstates,
    vectors_as_rows,
)
from exactbethe.checking.tables.names import Meaning, bare, part_named
from exactbethe.checking.tables.sheet import Sheet, Wanted, is_list
from exactbethe.errors import InputError, quoted, unknown

ROOTS = Meaning("roots")
_LABELS = ("", "index", "state", "level", "row", "n", "k", "no", "unnamed0", "momentum")


@dataclass(frozen=True)
class Column:
    """`meaning` is None for a column that is ignored."""

    name: str
    meaning: Meaning | None


def _width(sheet: Sheet) -> int:
    """The number of columns, without those at the end that are empty throughout."""
    width = 0
    for row in [sheet.names or [], *sheet.rows]:
        filled = (k for k in range(len(row), width, -1) if not is_blank(row[k - 1]))
        width = next(filled, width)
    return width


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and not cell


def _require_known(wanted: Wanted, header: Sequence[str]) -> None:
    """A name in --columns may be a label for a column to ignore, but not a slip of the pen."""
    known = [name for name in wanted.vocabulary.names if name != "t"] + ["time"]
    is_useless = not wanted.vocabulary.knows_any(wanted.columns)
    for name in wanted.columns:
        is_label = not wanted.vocabulary.meaning(name) and name not in header
        if is_label and (is_useless or get_close_matches(name.lower(), known, cutoff=0.8)):
            raise unknown("column", name, wanted.vocabulary.names)


def _turned(sheet: Sheet, wanted: Wanted) -> Sheet:
    """The sheet with rows and columns exchanged, if only that fits --columns."""
    if sheet.names is not None:
        return sheet
    meanings = [wanted.vocabulary.meaning(name) for name in wanted.columns]
    if any(
        meaning and meaning.role in ("roots", "populations", "amplitudes") for meaning in meanings
    ):
        if not sheet.is_flat:
            return sheet
    elif len(sheet.rows) != len(meanings) or _width(sheet) == len(meanings):
        return sheet
    if len({len(row) for row in sheet.rows}) != 1:
        return sheet
    if len(meanings) > 1 and not sheet.is_flat:
        if sheet.separator and _width(sheet) <= 2 * len(meanings):
            return sheet  # Rather a short table with a name left out.
        sheet.notes.append("Each row of the data was read as a column.")
    return replace(sheet, rows=[list(row) for row in zip(*sheet.rows)], lines=None)


def _selected(header: list[Column], wanted: Wanted) -> list[Column] | None:
    """The header's columns that --columns asks for, if the header has them all."""
    asked = [wanted.vocabulary.meaning(name) for name in wanted.columns]
    roles = {meaning.role for meaning in asked if meaning}

    def role(column: Column) -> str | None:
        found = column.meaning.role if column.meaning else None
        groups = (group for group in ("populations", "amplitudes") if group in roles)
        return next((group for group in groups if found and found.startswith(group[:-1])), found)

    names = {bare(column.name) for column in header}
    labels = {bare(name) for name, meaning in zip(wanted.columns, asked) if not meaning}
    if not roles <= set(map(role, header)) or not labels <= names:
        return None
    if "roots" not in roles:
        roles.add("t")
    return [c if role(c) in roles or role(c) == "t" else Column(c.name, None) for c in header]


def _by_position(header: list[Column], wanted: Wanted, sheet: Sheet) -> list[Column]:
    given = [Column(name, wanted.vocabulary.meaning(name)) for name in wanted.columns]
    meanings = [column.meaning for column in given]
    if len(given) == len(header) and meanings[-1] != Meaning("populations"):
        pairs = zip(given, header)
        return [_with_part(c, h) if c.meaning else Column(h.name or c.name, None) for c, h in pairs]
    # Columns at the front that the header marks as times or as labels need no name.
    lead = 0
    while sheet.names and len(header) - lead > len(given) and _is_label(header[lead], meanings):
        lead += 1
    rest = len(header) - lead
    if meanings[-1] == ROOTS and rest >= len(given) - 1:
        given += given[-1:] * (rest - len(given))
    elif [m and m.part for m in meanings[-2:]] == ["re", "im"] and (rest - len(given)) % 2 == 0:
        given += given[-2:] * ((rest - len(given)) // 2)
    elif meanings[-1] in (Meaning("populations"), AMPLITUDES) and not any(
        map(is_list, sheet.rows[0])
    ):
        stem = "amplitude" if meanings[-1] == AMPLITUDES else "population"
        names = [f"{stem}_{k}" for k in range(max(1, rest - len(given) + 1))]
        given[-1:] = [Column(name, Meaning(name)) for name in names]
    if len(given) != rest and meanings != [ROOTS]:
        widest = max(range(len(sheet.rows)), key=lambda k: len(sheet.rows[k]))
        other = ", or give --layout transposed" * (len(sheet.rows) == len(given) > 1)
        other += ", or give --layout flat" * (meanings == [Meaning("energy")])
        raise InputError(
            f"{sheet.place(widest)}: the table has {len(header)} columns, but --columns names "
            f"{len(wanted.columns)}; name each one, with _ for one to ignore{other}"
        )
    return header[:lead] + list(map(_with_part, given, header[lead:]))


def _with_part(given: Column, header: Column) -> Column:
    """Columns called roots keep what the header says of real and imaginary parts."""
    part = part_named(header.name) if given.meaning == ROOTS else ""
    return Column(header.name, Meaning("roots", part)) if part else given


def _is_label(column: Column, given: list[Meaning | None]) -> bool:
    if column.meaning:
        return column.meaning not in given and column.meaning.role in ("t", "energy")
    return bare(column.name) in _LABELS


def _require_one_variable(columns: list[Column]) -> None:
    """Columns of λ and of z, or a root's number beside its parts, do not make one set."""
    names = {
        (column.meaning.label if column.meaning.part else bare(column.name)).lstrip("0123456789")[
            :1
        ]: quoted(column.name)
        for column in columns
        if column.meaning and column.meaning.role == "roots"
    }
    if len(names) > 1:
        raise InputError(
            f"the columns {' and '.join(names.values())} could each be the roots; give one set a "
            "row, and name the columns with --columns, with _ for one to ignore"
        )


def _require_values(columns: list[Column], wanted: Wanted) -> None:
    roles = [column.meaning.role for column in columns if column.meaning]
    for role in set(roles) - {"roots"}:
        if roles.count(role) > 1:
            twice = [quoted(c.name) for c in columns if c.meaning and c.meaning.role == role]
            raise InputError(f"the columns {' and '.join(twice)} both mean {role}; rename one")
    values = set(roles) - {"t", "roots"} if "t" in roles else set(roles)
    if not values:
        found = ", ".join(quoted(column.name) for column in columns[:12])
        raise InputError(
            f"there is nothing to check in the columns {found}; give t and any of "
            f"{', '.join(wanted.vocabulary.names[1:-1])}; or energy or roots without t. "
            "--columns renames them"
        )
    if "t" not in roles:
        _require_one_variable(columns)
        require_eigenstates(values, wanted)


def lay_out(sheet: Sheet, wanted: Wanted) -> tuple[Sheet, list[Column]]:
    """The sheet the right way round, and the meaning of each of its columns."""
    if not sheet.rows:
        raise InputError("there are no numbers to check")
    if sheet.names is None and not wanted.columns:
        example = "energy" if wanted.vocabulary.has_sites else wanted.vocabulary.observables[-1]
        raise InputError(
            f"{sheet.place(0)}: no header says what these numbers are; add one, or give --columns, "
            f"such as t,{example} or energy or roots"
        )
    sheet = vectors_as_rows(sheet, wanted)
    if wanted.columns:
        _require_known(wanted, sheet.names or [])
        sheet = _turned(sheet, wanted)
    names = list(sheet.names or [])
    width = _width(sheet)
    if not width or not sheet.rows:
        raise InputError("there are no numbers to check")
    if width > len(names) > 0 and wanted.vocabulary.meaning(names[-1]) == ROOTS:
        names += names[-1:] * (width - len(names))
    elif width > len(names) > 0:
        index = next(k for k, row in enumerate(sheet.rows) if len(row) >= width)
        raise InputError(
            f"{sheet.place(index)}: more cells than the header's {len(names)}; name each column, "
            "and put semicolons between numbers that have decimal commas"
        )
    header = [Column(n, wanted.vocabulary.meaning(n)) for n in (names or [""] * width)[:width]]
    columns = header
    if wanted.columns:
        columns = _selected(header, wanted) or _by_position(header, wanted, sheet)
        for old, new in zip(header, columns):
            if old.meaning and new.meaning and old.meaning != new.meaning:
                sheet.notes.append(f"The column {quoted(old.name)} was read as {new.name}.")
    if wanted.has_initial and Meaning("t") not in [column.meaning for column in columns]:
        columns = [
            Column(c.name, None) if c.meaning and c.meaning.is_of_state else c for c in columns
        ]
    _require_values(columns, wanted)
    return sheet, columns

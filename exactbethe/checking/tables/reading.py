"""Turns the cells of a Sheet into numbers. Only the columns to be checked must be numbers."""

import re
from collections.abc import Callable, Hashable, Sequence
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from exactbethe import limits
from exactbethe.arithmetic.expression import Expression, real_constant
from exactbethe.checking.claims import Entry, SeriesClaims, SpectrumClaims, StateClaim
from exactbethe.checking.state_claims import Whole, flattened, from_columns
from exactbethe.checking.tables.layout.columns import is_blank, lay_out
from exactbethe.checking.tables.layout.eigenstates import state_claims
from exactbethe.checking.tables.layout.root_sets import BLANK, PADDING, RootRow
from exactbethe.checking.tables.names import Meaning, bare
from exactbethe.checking.tables.parsers.dialect import DecimalMarks
from exactbethe.checking.tables.parsers.lists import list_in
from exactbethe.checking.tables.parsers.numbers import entry_of, joined
from exactbethe.checking.tables.sheet import (
    NOT_ENCLOSED,
    Sheet,
    Wanted,
    is_list,
    items_of,
)
from exactbethe.errors import InputError, quoted

_STATE_NAME = re.compile(r"(eigen)?(state|level|set|solution|sol)(id|index|idx|no|number)?")
_PLAIN_NAN = re.compile(r"nan|^<?(na|null|none|missing)>?$", re.IGNORECASE)


class Cells:
    """A sheet whose columns have their meanings."""

    def __init__(self, sheet: Sheet, wanted: Wanted) -> None:
        sheet, columns = lay_out(sheet, wanted)
        self.sheet, self.columns, self.wanted = sheet, columns, wanted
        self.roles = {k: c.meaning.role for k, c in enumerate(columns) if c.meaning}
        if "t" in self.roles.values():
            self.roles = {k: role for k, role in self.roles.items() if role != "roots"}
        self.has_root_sets = "roots" in self.roles.values()
        self.plain: Callable[[str], str] | None = None
        if sheet.separator and any("," in cell for row in sheet.rows for cell in row):
            cells = (row[k] for row in sheet.rows for k in self.roles if k < len(row))
            numbers = (cell for cell in cells if cell[:1] not in "[{")
            self.plain = DecimalMarks(numbers, sheet.separator).plain

    def entry(self, cell: Any, shortest: bool = False) -> Entry:
        if isinstance(cell, Expression):
            return Entry(formula=cell)
        if is_list(cell) and len(cell := items_of(cell)) == 1:
            cell = cell[0]
        return entry_of(
            self.plain(cell) if self.plain and isinstance(cell, str) else cell, shortest
        )

    def each_row(self, place: int | None, read: Callable[[Any], Any]) -> list[Any]:
        """`read` of each row's cell at `place`, or of the whole row."""
        results = []
        for index, row in enumerate(self.sheet.rows):
            try:
                if place is not None and place >= len(row):
                    raise InputError("the row ends before this column; complete it, or remove it")
                results.append(read(row if place is None else row[place]))
            except InputError as error:
                column = "" if place is None else f", column {self.roles[place]}"
                raise InputError(f"{self.sheet.place(index)}{column}: {error}") from None
        return results

    def require_full_rows(self) -> None:
        """With a cell left out between spaces, no one can tell which it was."""
        for index, row in enumerate(self.sheet.rows):
            if len(row) < len(self.columns):
                raise InputError(
                    f"{self.sheet.place(index)}: {len(row)} of {len(self.columns)} cells; complete "
                    "the row, or put # before it"
                )

    def time(self, cell: Any) -> Entry:
        time = self.entry(cell, shortest=True)
        if time.imag and time.is_finite:
            raise InputError(f"a time must be real, not {quoted(cell)}")
        if time.formula:
            real_constant(time.formula)
        elif time.real and time.real.adjusted() < -limits.DECIMAL_EXPONENT:
            raise InputError(f"magnitudes must lie within 1e±{limits.DECIMAL_EXPONENT}")
        return time

    def series(self) -> SeriesClaims:
        self.require_full_rows()
        places = {role: place for place, role in self.roles.items()}
        times = self.each_row(places.pop("t"), self.time)
        whole = {role: places.pop(role) for role in list(places) if Meaning(role).is_of_state}
        values = {}
        if (place := places.pop("populations", None)) is not None:
            table = self.each_row(place, lambda cell: list(map(self.entry, _listed(cell))))
            if len(set(map(len, table))) > 1 or not table[0]:
                raise InputError("populations needs a list of the same length at every time")
            values = {f"population_{k}": list(column) for k, column in enumerate(zip(*table))}
        for role, place in places.items():
            if role in values:
                raise InputError(f"{role} is given twice, once within populations; remove one")
            values[role] = self.each_row(place, self.entry)
        claims = SeriesClaims(times=times, values=values, are_propagators="propagator" in whole)
        try:
            claims.states = self.states(whole)
            claims.require_states_fit(self.wanted.dimension)
        except InputError as error:
            if not values or any(isinstance(self.sheet.rows[0][k], Whole) for k in whole.values()):
                raise
            claims.states, claims.are_propagators = None, False
            self.roles = {k: role for k, role in self.roles.items() if role not in whole}
            self.sheet.notes.append(f"No states were read: {error}.")
        return claims

    def states(self, places: dict[str, int]) -> list[Any] | None:
        """From a cell that holds a whole state or propagator, or from a column an amplitude."""
        if not places.keys() & {"amplitudes", "propagator"}:
            return from_columns({role: self.each_row(k, self.entry) for role, k in places.items()})
        if len(places) > 1:
            raise InputError(f"give one of {' and '.join(list(places)[:2])}, not both")
        (place,) = places.values()
        return self.each_row(place, lambda cell: flattened(list_in(cell), self.entry))

    def root_places(self) -> list[tuple[int, ...]]:
        """The column of each root, or the columns of its real and imaginary parts."""
        places: list[tuple[int, ...]] = []
        parts: dict[str, dict[str, list[int]]] = {}
        for place, column in enumerate(self.columns):
            if column.meaning and column.meaning.part:
                pair = parts.setdefault(column.meaning.label, {"re": [], "im": []})
                pair[column.meaning.part].append(place)
            elif self.roles.get(place) == "roots":
                places.append((place,))
        for pair in parts.values():
            if len(pair["re"]) != len(pair["im"]):
                name = self.columns[max(pair.values(), key=len)[-1]].name
                raise InputError(f"the column {quoted(name)} needs both a real and imaginary part")
            places += zip(pair["re"], pair["im"])
        return places

    def root_set(self, row: Sequence[Any], places: list[tuple[int, ...]]) -> list[Entry] | None:
        groups = [[row[k] if k < len(row) else "" for k in place] for place in places]
        if any(map(_is_not_enclosed, groups[0])):
            others = (cell for cells in groups for cell in cells if not _is_not_enclosed(cell))
            if not all(self.entry(cell).is_nan for cell in others):
                raise InputError(f"there are roots beside {NOT_ENCLOSED!r}; give all or none")
            return None
        roots = []
        for cells in groups:
            if self.holds_sets(places) and all(map(is_list, lists := list(map(list_in, cells)))):
                parts = list(map(items_of, lists))
                if len(parts[0]) != len(parts[-1]):
                    raise InputError("there are not as many real as imaginary parts")
                return [self.root(root) for root in zip(*parts)]
            roots.append(BLANK if all(map(is_blank, cells)) else self.root(cells))
        return roots if row else []

    def holds_sets(self, places: list[tuple[int, ...]]) -> bool:
        """Whether a list in a cell is a whole set, or else one root's real and imaginary parts."""
        is_named = self.sheet.names is not None
        return is_named and len(places) == 1 and not self.columns[places[0][0]].name[-1].isdigit()

    def root(self, parts: Sequence[Any]) -> Entry:
        if len(parts) == 1 and is_list(parts[0]) and len(pair := items_of(parts[0])) == 2:
            parts = pair
        entries = list(map(self.entry, parts))
        root = joined(*entries) if parts[1:] else entries[0]
        is_padding = root.real.is_nan() and (root.imag.is_nan() or not root.imag)
        is_padding = is_padding and not entries[-1].formula
        is_padding = is_padding and (
            not isinstance(parts[0], str) or bool(_PLAIN_NAN.search(parts[0]))
        )
        return PADDING if is_padding else root

    def energies(self) -> Sequence[Entry | None]:
        for place, role in self.roles.items():
            if role == "energy":
                return self.each_row(place, self.entry)
        return [None] * len(self.sheet.rows)

    def claims(self) -> SeriesClaims | SpectrumClaims:
        """A time series, or eigenstates without their roots."""
        if "t" in self.roles.values():
            return self.series()
        self.require_full_rows()
        return SpectrumClaims(states=self.with_states(list(map(StateClaim, self.energies()))))

    def with_states(self, claims: list[StateClaim]) -> list[StateClaim]:
        """With each row's observables and amplitudes, if the table has any."""
        if (states := state_claims(self)) is None:
            return claims
        if len(states) != len(claims):
            raise InputError("beside observables or amplitudes, give each state's roots in one row")
        states = [s._replace(energy=c.energy, roots=c.roots) for c, s in zip(claims, states)]
        for index, (energy, roots, values, amplitudes) in enumerate(states):
            if energy is None and roots is None and amplitudes is None and not values:
                raise InputError(f"{self.sheet.place(index)}: there is nothing to check; remove it")
        return states

    def root_rows(self) -> list[RootRow]:
        places = self.root_places()
        sets = self.each_row(None, lambda row: self.root_set(row, places))
        nothing = [None] * len(sets)
        labels = nothing if (place := self.label_place()) is None else self.labels(place)
        is_nested = self.sheet.names is None and self.sheet.separator is None
        are_lists = (
            is_nested or any(is_list(list_in(cell)) for cell in row[places[0][0] :][:1])
            for row in self.sheet.rows
        )
        lines = self.sheet.lines or nothing
        rows = list(map(RootRow, self.energies(), sets, lines, labels, are_lists))
        for index, row in enumerate(rows):
            if row.energy is None and row.cells is None:
                raise InputError(f"{self.sheet.place(index)}: there is nothing to check; remove it")
        return rows

    def labels(self, place: int) -> list[Hashable]:
        """An empty cell repeats the label above it, as in a spreadsheet."""
        labels: list[Hashable] = []
        for row in self.sheet.rows:
            label = str(row[place]) if place < len(row) else ""
            labels.append(label or (labels[-1] if labels else ""))
        return labels

    def label_place(self) -> int | None:
        """The unused column that may say which state a row belongs to: by name, or by repeating."""
        spare = [place for place in range(len(self.columns)) if place not in self.roles]
        named = (k for k in spare if _STATE_NAME.fullmatch(bare(self.columns[k].name)))
        repeating = (k for k in spare if {a == b for a, b in pairwise(self.labels(k))} == {0, 1})
        return next(named, next(repeating, None))

    def roles_read(self) -> list[str]:
        return list(dict.fromkeys(self.roles.values()))

    def unused(self, are_labels_used: bool) -> list[str]:
        used = {*self.roles, self.label_place() if are_labels_used else None}
        return [
            column.name if column.name.strip("_- ") else f"column {place + 1}"
            for place, column in enumerate(self.columns)
            if place not in used
        ]

    def suggestions(self) -> list[str]:
        known = () if self.wanted.columns else self.wanted.vocabulary.observables
        return [
            f"Is the column {quoted(name)} meant to be {close}?"
            for name in self.unused(False)
            for close in get_close_matches(name.lower(), known, 1, 0.85)
        ]


def _is_not_enclosed(cell: Any) -> bool:
    return isinstance(cell, str) and cell == NOT_ENCLOSED


def _listed(cell: Any) -> list[Any]:
    if not is_list(cell := list_in(cell)):
        raise InputError("expected a list with a value for each basis state")
    return items_of(cell)

"""The result of `check`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from typing import Any, Literal

from flint import arb

from exactbethe.arithmetic.conversion import to_mpmath, to_numpy
from exactbethe.arithmetic.decimals import lower_text, upper_text
from exactbethe.certify.result import Result, Table, Verdict, spread_over

Kind = Literal["series", "energies", "roots", "eigenstates", "quasienergies"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Row:
    """The verdict on one row of a :class:`.CheckResult`. What does not apply is None.

    Attributes:
        row: Its number, counted from 1.
        line: Its place in a text file.
        t: Its time, as text.
        verdict: `"certified"`, `"refuted"` or `"undecided"`.
        error: A ball around `|value − truth| / max(1, |truth|)`, for the row's worst value.
        column: Where that value stands, in a time series.
        state: The nearest eigenstate, which is the truth for energies and roots.
        reason: What more can be said of a row that is not certified.

    Example:
        >>> import exactbethe as eb
        >>> row = eb.check(eb.Matrix([[0, 1], [1, 0]]), energy=[-1, 0.75]).rows[1]
        >>> row.verdict, row.state, row.error.contains(0.25)
        ('refuted', 1, True)
    """

    row: int
    line: int | None = None
    t: str | None = None
    verdict: Verdict
    error: arb | None = None
    column: str | None = None
    state: int | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Cause:
    """A slip under which refuted rows are proved to pass: all of them, or those in `rows`."""

    id: str
    text: str
    rows: list[int] | None = None


@dataclass(kw_only=True, repr=False)
class CheckResult(Result):
    """What `check` returns. It also has all that a :class:`.Result` has.

    `digits` is the precision of the truth. An attribute that does not apply is None.

    Attributes:
        rows: A :class:`~.checking.result.Row` for each row of the data.
        correct_digits: The largest d for which every error is proved to be at most 10^−d.
        worst_row: The row of the largest error, counted from 1.
        first_failure: The time at which a series first fails, as text.
        causes: Slips under which refuted rows are proved to pass. Each has an `id`, a `text`, and
            its `rows` unless it fits them all.
        kind: `"series"`, `"energies"`, `"roots"`, `"eigenstates"` or `"quasienergies"`.
        columns: The columns that were checked.
        ignored_columns: Those that were not.
        reading: How the table was read, in a sentence.
        rests_on: The assumption under which the level compared has its rank.
        joined_levels: Groups of levels that were compared as one: they were proved neither equal
            nor different, or only the rounding of a matrix of doubles parts them.
        matched_states: The levels that certified rows match.
        missing: How many eigenstates no row accounts for.
        missing_states: Which they are.
        repeated_states: The states that are listed twice or more.
        tolerance: The `tol` of the call, as text.
        source: The name of the file.
        state, lowest, period, up_to_phase: Those arguments of the call.
        columns_option, layout_option, sheet_option: Its `columns`, `layout` and `sheet`.

    Example:
        >>> import exactbethe as eb
        >>> result = eb.check(eb.Matrix([[0, 1], [1, 0]]), energy=[1.0])
        >>> result.verdict, result.matched_states, result.missing_states
        ('certified', [1], [0])
    """

    command = "check"

    source: str | None = None
    columns_option: str | None = None
    layout_option: str | None = None
    sheet_option: str | None = None
    reading: str | None = None
    kind: Kind
    tolerance: str
    columns: list[str]
    ignored_columns: list[str]
    correct_digits: int | None = None
    worst_row: int | None = None
    first_failure: str | None = None
    state: int | None = None
    lowest: bool | None = None
    period: str | None = None
    up_to_phase: bool | None = None
    rests_on: str | None = None
    joined_levels: list[list[int]] | None = None
    matched_states: list[int] | None = None
    missing: int | None = None
    missing_states: list[int] | None = None
    repeated_states: list[int] | None = None
    causes: list[Cause] = field(default_factory=list)
    rows: list[Row]

    def summary(self) -> str:
        causes = (f"Likely cause{_scope(cause)}: {cause.text}." for cause in self.causes)
        reading = [self.reading] if self.reading else []
        joined = [
            f"Levels {listing(levels)} were compared as one, so any mixture of them passes: they "
            "were proved neither equal nor different, or are within the matrix's rounding."
            for levels in (self.joined_levels or ())[:1]
        ]
        joined += ["So were others."] * (len(self.joined_levels or ()) > 1)
        states = [*self._states(), *joined]
        return " ".join([self._counts(), *self._accuracy(), *states, *causes, *reading])

    def _counts(self) -> str:
        counts, total = Counter(row.verdict for row in self.rows), len(self.rows)
        text = f"{counts['certified']:,} of {total:,} row{'s' * (total != 1)} within "
        others = [f"{counts[word]:,} {word}" for word in ("refuted", "undecided") if counts[word]]
        return ", ".join([text + self.tolerance, *others]) + "."

    def _accuracy(self) -> list[str]:
        sentences = []
        worst = None if self.worst_row is None else self.rows[self.worst_row - 1]
        if self.correct_digits is not None:
            is_sharp = worst is None or worst.error is None or _is_resolved(worst.error)
            sentences.append(
                f"Correct digits: {'at least ' * (not is_sharp)}{self.correct_digits}."
            )
        if worst is not None and (worst.error is None or worst.error > 0):
            size = "" if worst.error is None else f", with an error of {error_text(worst.error)}"
            where = f" in {worst.column}" if worst.column and size else ""
            sentences.append(f"The worst is {place_of(worst)}{size}{where}.")
        if self.first_failure is not None:
            sentences.append(f"The tolerance first fails at t = {_short(self.first_failure)}.")
        return sentences

    def _states(self) -> list[str]:
        assumed = [f"The rank is not proved: it rests on {self.rests_on}."] * bool(self.rests_on)
        if self.state is not None:
            return [f"Compared with level {self.state}.", *assumed]
        if self.lowest:
            count = len(self.rows)
            which = f"{count:,} lowest levels, with multiplicity" if count > 1 else "lowest level"
            return [f"Compared with the {which}.", *assumed]
        if self.missing is None:
            return []
        which = f" ({listing(self.missing_states)})" if self.missing_states else ""
        missing = f"{Decimal(self.missing):.1e}" if self.missing > 10**15 else self.missing
        sentences = [f"Eigenstates missing: {missing or 'none'}{which}."]
        if self.matched_states:
            sentences.insert(0, f"Levels matched: {_runs(self.matched_states)}.")
        if self.repeated_states:
            sentences.append(f"Listed twice or more: state {listing(self.repeated_states)}.")
        return sentences

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        """Rows that fail come before rows that pass, where there is no room for all."""
        failing = [row for row in self.rows if row.verdict != "certified"]
        shown: list[Row] = spread_over(failing, max(2, most_rows - 1))
        if (room := most_rows - 1 - len(shown)) > 1:
            shown = shown + spread_over([r for r in self.rows if r.verdict == "certified"], room)
        numbers = {row.row for row in shown} | {self.worst_row or 1}
        cells = [_cells(self.rows[number - 1]) for number in sorted(numbers)]
        columns = [name for name in cells[0] if any(row[name] for row in cells)]
        return Table(columns, [[row[name] for name in columns] for row in cells], len(self.rows))

    def to_numpy(self) -> dict[str, Any]:
        """Arrays with an item a row: `verdict`, and `error`, which is NaN where there is none."""
        import numpy as np

        errors = [arb.nan() if row.error is None else row.error for row in self.rows]
        verdicts = np.array([row.verdict for row in self.rows])
        return {"verdict": verdicts, **to_numpy({"error": errors})}

    def to_mpmath(self) -> dict[str, Any]:
        """The same as lists, with each error an mpf or None."""
        errors = to_mpmath({"error": [row.error for row in self.rows]})
        return {"verdict": [row.verdict for row in self.rows], **errors}


def _is_resolved(error: arb) -> bool:
    return error.mid() > 20 * error.rad()


def error_text(error: arb) -> str:
    """Two figures of the error, or bounds where the ball does not fix them."""
    if error.is_zero():
        return "0"
    is_resolved = _is_resolved(error)
    if error > 0 and not is_resolved:
        return f"{Decimal(lower_text(error, 2)):.1e} to {Decimal(upper_text(error, 2)):.1e}"
    size = Decimal(upper_text(error, 6 if is_resolved else 2))
    return f"{size:.1e}".removesuffix("e+0") if is_resolved else f"≤ {size:.1e}"


def _short(time: str) -> str:
    try:
        return f"{float(time):.10g}"
    except ValueError:
        return time


def place_of(row: Row) -> str:
    details = [f"line {row.line}"] if row.line not in (None, row.row) else []
    details += [] if row.t is None else [f"t = {_short(row.t)}"]
    return f"row {row.row}" + (f" ({', '.join(details)})" if details else "")


def listing(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def _runs(numbers: Sequence[int]) -> str:
    """Rising whole numbers, as in 0 to 5, 8, 9."""
    words: list[object] = []
    for _, members in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [number for _, number in members]
        words += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return ", ".join(map(str, words[:8])) + ", and more" * (len(words) > 8)


def _scope(cause: Cause) -> str:
    return f" of row{'s' * (len(cause.rows) > 1)} {listing(cause.rows)}" if cause.rows else ""


def _cells(row: Row) -> dict[str, str]:
    return {
        "row": str(row.row),
        "t": _short(row.t or ""),
        "state": "" if row.state is None else str(row.state),
        "error": "" if row.error is None else error_text(row.error),
        "in": row.column or "",
        "verdict": row.verdict,
        "reason": row.reason or "",
    }

"""The result of `sweep`."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from flint import arb

from exactbethe.arithmetic.conversion import to_mpmath
from exactbethe.arithmetic.decimals import proved_text
from exactbethe.arithmetic.precision import bits_for, working
from exactbethe.certify.result import Result, Table, Verdict, spread_over
from exactbethe.errors import unknown
from exactbethe.plottable import Plottable
from exactbethe.sweeping.axis import Axis, value_text
from exactbethe.sweeping.rows import LAYOUTS, Row, is_ball, is_number, main_columns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Outcome = Verdict | Literal["failed", "pending"]

_SHOWN_FIGURES = 14


@dataclass(frozen=True)
class Point:
    """`verdict` is the job's; or `failed`, if it gave none; or `pending`, if it was not reached.

    `file` is the point's own result file, within the sweep's folder.
    """

    values: dict[str, Any]
    verdict: Outcome = "pending"
    reason: str | None = None
    file: str | None = None
    rows: list[Row] = field(default_factory=list)

    @property
    def label(self) -> str:
        return ", ".join(f"{name} = {value_text(value)}" for name, value in self.values.items())


def overall(points: Sequence[Point], stopped: str | None) -> tuple[Verdict, str | None]:
    """Certified only if every point is. The reason is that of the first of the worst."""
    for outcome in ("refuted", "pending", "failed", "undecided"):
        found = [point for point in points if point.verdict == outcome]
        if not found:
            continue
        count = f"{len(found):,} of {len(points):,} points"
        if outcome == "pending":
            return "undecided", f"{stopped}, with {count} still to do"
        reason = f"{count} {outcome}; at {found[0].label}: {found[0].reason}"
        return "refuted" if outcome == "refuted" else "undecided", reason
    return "certified", None


def _ball(cell: Mapping[str, str]) -> arb:
    with working(bits_for(len(cell["mid"])) + 64):
        return arb(cell["mid"]) + arb(0, arb(cell["rad"]).upper())


def _midpoint(cell: Mapping[str, str]) -> Any:
    return to_mpmath({"mid": [_ball(cell)]})["mid"][0]


def _short(cell: Any, figures: int, is_key: bool) -> str:
    if is_ball(cell):
        return f"{_approx(cell):.10g}" if is_key else proved_text(_ball(cell), figures)
    return "" if cell is None else f"{cell:.4g}" if isinstance(cell, float) else str(cell)


class _Quantity(str):
    """A sweep's `plot` is the name of a quantity. Called, it draws, as every result's does."""

    sweep: "Sweep"

    def __call__(self, name: str | None = None) -> "Figure":
        if name is None:
            return Plottable.plot(self.sweep)
        rows = (row for point in self.sweep.points for row in point.rows)
        drawable = dict.fromkeys(key for row in rows for key in row if is_number(row[key]))
        if name not in drawable:
            raise unknown("quantity", str(name), drawable)
        return Plottable.plot(replace(self.sweep, plot=name))

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


class _QuantityField:
    """Stores the plain name, as files and pickles have it, and hands out a _Quantity."""

    def __get__(self, sweep: "Sweep | None", owner: type) -> Any:
        if sweep is None or (name := vars(sweep)["plot"]) is None:
            return None
        quantity = _Quantity(name)
        quantity.sweep = sweep
        return quantity

    def __set__(self, sweep: "Sweep", name: str | None) -> None:
        vars(sweep)["plot"] = name and str(name)


@dataclass(kw_only=True, repr=False)
class Sweep(Result):
    """What `sweep` returns. It also has all that a :class:`.Result` has.

    `result[name]` is one column of its table, in which each ball is a `flint.arb`.

    Attributes:
        points: In the grid's order, the last axis moving fastest. Each has its `values`, `rows`,
            `file`, `reason` and `verdict`: the job's, or `"failed"`, or `"pending"`.
        axes: The `name` and `values` of each parameter that varied.
        job: The job's name.
        plot: The name of the column that `plot()` draws, or None. `plot(name)` draws another.

    Example:
        >>> import exactbethe as eb
        >>> sizes = eb.sweep(eb.XXZ(sites=4, M=1), {"sites": [4, 6]}, state=0, jobs=1)
        >>> sizes["sites"], [energy.str(3, radius=False) for energy in sizes["energy"]]
        ([4, 6], ['-1.00', '-0.500'])
    """

    command = "sweep"

    job: str
    axes: list[Axis]
    plot: _QuantityField = _QuantityField()
    """The name of the quantity that is drawn, or None if no point has a number.

    `plot()` draws it, and `plot(name)` another column.
    """
    points: list[Point]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | ({"plot": str(self.plot)} if self.plot else {})

    def summary(self) -> str:
        counts = Counter(point.verdict for point in self.points)
        tally = ", ".join(f"{count:,} {outcome}" for outcome, count in sorted(counts.items()))
        names, size = ", ".join(axis.name for axis in self.axes), len(self.points)
        return f"The job {self.job} at {size:,} point{'s' * (size != 1)} in {names}: {tally}."

    def records(self) -> list[Row]:
        """The one table, with balls as in a result file. A point with no result has one row."""
        decimals = {
            axis.name: dict(zip(map(value_text, axis.values), axis.approx_values or ()))
            for axis in self.axes
        }
        records = []
        for point in self.points:
            head: Row = {}
            for name, value in point.values.items():
                text = value_text(value)
                head[name] = value if isinstance(value, int) else decimals[name].get(text, text)
                if head[name] not in (text, value):
                    head[f"{name}_exact"] = text
            tail = {"verdict": point.verdict, "reason": point.reason, "file": point.file}
            for row in point.rows or [{}]:
                cells = {f"result_{k}" if k in head or k in tail else k: v for k, v in row.items()}
                records.append(head | cells | tail)
        return records

    def _names(self, records: Sequence[Row]) -> list[str]:
        found = dict.fromkeys(name for record in records for name in record)
        first = [name for axis in self.axes for name in (axis.name, f"{axis.name}_exact")]
        last = ["verdict", "reason", "file"]
        middle = [name for name in found if name not in first + last]
        return [name for name in first if name in found] + middle + last

    def columns(self) -> dict[str, list[Any]]:
        """The same table by column, with None where a row has nothing."""
        records = self.records()
        return {name: [record.get(name) for record in records] for name in self._names(records)}

    def __getitem__(self, name: str) -> list[Any]:
        """One column, in which each ball is a `flint.arb`."""
        columns = self.columns()
        if name not in columns:
            raise unknown("column", str(name), columns)
        return [_ball(cell) if is_ball(cell) else cell for cell in columns[name]]

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        key = LAYOUTS[self.job].key
        pairs = [(point, row) for point in self.points for row in point.rows or [{}]]
        total = len(pairs)
        if total > most_rows and len(self.points) > 2:
            # Too many for all: each point shows its first row, or its last time.
            ends = [(point, point.rows or [{}]) for point in self.points]
            pairs = [(point, rows[-1] if key == "t" else rows[0]) for point, rows in ends]
        shown: list[tuple[Point, Row]] = spread_over(pairs, most_rows)
        names = main_columns(self.job, self.plot, (row for _, row in shown))
        figures = min(self.digits, figures or _SHOWN_FIGURES)
        rows = [
            [
                *map(value_text, point.values.values()),
                *(_short(row.get(name), figures, name == key) for name in names),
                point.verdict,
            ]
            for point, row in shown
        ]
        columns = [*(axis.name for axis in self.axes), *names, "verdict"]
        return Table(columns, rows, total, "rows", (figures,), keys=len(self.axes) + (key in names))

    def to_numpy(self) -> dict[str, Any]:
        """Each column as an array. Numbers are midpoints, and NaN where a row has none."""
        import numpy as np

        return {
            name: np.array(list(map(_approx, cells)))
            if _is_numeric(cells)
            else np.array(["" if cell is None else str(cell) for cell in cells])
            for name, cells in self.columns().items()
        }

    def to_mpmath(self) -> dict[str, Any]:
        """Each column as a list, with the midpoints of balls in all their digits."""
        return {
            name: [_midpoint(cell) if is_ball(cell) else cell for cell in cells]
            for name, cells in self.columns().items()
        }


def _is_numeric(cells: Sequence[Any]) -> bool:
    present = [cell for cell in cells if cell is not None]
    return bool(present) and all(map(is_number, present))


def _approx(cell: Any) -> float:
    if isinstance(cell, int):
        return cell
    return math.nan if cell is None else float(cell["mid"] if is_ball(cell) else cell)

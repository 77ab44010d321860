"""The rows that one point's result file adds to a sweep's table. Balls are copied as they stand."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

Row = dict[str, Any]


@dataclass(frozen=True)
class Layout:
    """A row for each of the result's `items`, told apart by the column `key`.

    `headlines` are the columns that matter most. The first that a result has is drawn.
    """

    items: str | None
    key: str | None
    headlines: tuple[str, ...]
    sorted_by: str | None = None


LAYOUTS = {
    "roots": Layout("states", "state", ("energy",)),
    "evolve": Layout("samples", "t", ("coherence", "photons", "n_a", "energy")),
    "check": Layout("rows", "row", ("error", "row_verdict")),
    "conditioning": Layout("states", "state", ("separation", "sensitivity", "jacobian_condition")),
    "degeneracies": Layout("degeneracies", "degeneracy", ("value", "state", "approx_exponent")),
    "precision": Layout("advice", "formulation", ("bits", "tested")),
    "collisions": Layout("approaches", "approach", ("distance", "t"), sorted_by="distance"),
    "obstruction": Layout(None, None, ("residual", "order")),
}

_LEFT_OUT = {"format", "command", "summary", "versions", "digits", "problem", "notes", "proof"}
_OF_THE_POINT = {"verdict", "reason"}
_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def is_ball(cell: object) -> bool:
    return isinstance(cell, Mapping) and cell.keys() == {"mid", "rad"}


def is_decimal(cell: object) -> bool:
    return isinstance(cell, str) and bool(_DECIMAL.fullmatch(cell))


def is_number(cell: object) -> bool:
    return is_ball(cell) or is_decimal(cell) or type(cell) in (int, float)


def _cells(item: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every single value. Lists, such as the roots, stay in the point's own file."""
    for key, value in item.items():
        if key in _LEFT_OUT or isinstance(value, list):
            continue
        if key == "observables":
            taken = {*item, *_LEFT_OUT, *_OF_THE_POINT, "index", "state"}
            named = {f"observables_{k}" if k in taken else k: cell for k, cell in value.items()}
            yield from _cells(named)
        elif isinstance(value, Mapping) and not is_ball(value):
            yield from _cells(value, f"{prefix}{key}_")
        else:
            yield prefix + key, value


def rows_of(job: str, document: Mapping[str, Any]) -> list[Row]:
    """A row for each state, time or other item, with what holds for the whole result after it."""
    layout = LAYOUTS[job]
    shared = {key: cell for key, cell in _cells(document) if key not in _OF_THE_POINT}
    if layout.items is None or layout.key is None:
        return [shared]
    items = document[layout.items]
    if layout.sorted_by:
        items = sorted(items, key=lambda item: Decimal(item[layout.sorted_by]["mid"]))
    rows = []
    for position, item in enumerate(items):
        cells = {f"row_{k}" if k in _OF_THE_POINT else k: cell for k, cell in _cells(item)}
        row = {layout.key: cells.pop("index", position)} | cells
        rows.append(row | {key: cell for key, cell in shared.items() if key not in row})
    return rows or [shared]


def main_columns(job: str, plot: str | None, rows: Iterable[Row]) -> list[str]:
    """The columns for a short table: the key, the quantity drawn, and the job's headlines."""
    layout, present = LAYOUTS[job], {name for row in rows for name in row}
    wanted = dict.fromkeys((layout.key, plot, *layout.headlines))
    return [name for name in wanted if name and name in present]

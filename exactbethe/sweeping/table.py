"""Writes a sweep's one table. A ball takes two columns, NAME and NAME_radius."""

import csv
from pathlib import Path
from typing import Any

from exactbethe.formats.text import replacing
from exactbethe.sweeping.result import Sweep
from exactbethe.sweeping.rows import is_ball, is_decimal


def _cell(value: Any) -> str:
    """A spreadsheet would run "=…" or "-pi" and read "1/3" as a date, unless it starts with '."""
    if not isinstance(value, str):
        return "" if value is None else str(value).lower()
    return value if not value or value[0].isalpha() or is_decimal(value) else f"'{value}"


def write_csv(result: Sweep, path: Path) -> None:
    columns: dict[str, list[Any]] = {}
    for name, cells in result.columns().items():
        columns[name] = [cell["mid"] if is_ball(cell) else cell for cell in cells]
        if any(map(is_ball, cells)):
            columns[f"{name}_radius"] = [cell["rad"] if is_ball(cell) else None for cell in cells]
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerows(map(_cell, row) for row in (columns, *zip(*columns.values())))


def write_arrays(result: Sweep, path: Path) -> None:
    import numpy as np

    # savez takes its arrays as keywords, and `file` is one of its own.
    arrays = {"point_file" if k == "file" else k: v for k, v in result.to_numpy().items()}
    with replacing(path) as draft, draft.open("wb") as stream:
        np.savez(stream, **arrays)

"""What a sweep writes when it ends: its result file and its table, and what its plot shows."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from exactbethe.errors import InputError, unknown
from exactbethe.formats.precedence import destination, diversion_note
from exactbethe.formats.result_file import json_text
from exactbethe.formats.text import require_writable, write_text
from exactbethe.sweeping.folder import RESULT, TABLE
from exactbethe.sweeping.plan import Plan
from exactbethe.sweeping.result import Point, Sweep
from exactbethe.sweeping.rows import LAYOUTS, is_ball, is_number
from exactbethe.sweeping.table import write_arrays, write_csv

_FILE_SUFFIXES = (".json", ".csv", ".npz")


def chosen_plot(plan: Plan, points: Sequence[Point]) -> tuple[str | None, list[str]]:
    """The quantity to draw, and a note if it is not the one asked for."""
    cells = [pair for point in points for row in point.rows for pair in row.items()]
    numbers = {name.lower(): name for name, cell in cells if is_number(cell)}
    if plan.plot and plan.plot.lower() in numbers:
        return numbers[plan.plot.lower()], []
    layout = LAYOUTS[plan.job]
    usual = (name for name in layout.headlines if name in numbers)
    balls = (name for name, cell in cells if is_ball(cell))
    candidates = [name for name in (*usual, *balls, *numbers.values()) if name != layout.key]
    if not candidates:
        return None, []
    mistake = plan.plot and unknown("quantity", plan.plot, dict.fromkeys(candidates))
    return candidates[0], [f"The plot shows {candidates[0]}: {mistake}"] if mistake else []


def _write_result(result: Sweep, path: Path) -> None:
    if path.suffix.lower() == ".json":
        write_text(path, json_text(result.to_dict()))
    else:
        (write_csv if path.suffix.lower() == ".csv" else write_arrays)(result, path)


@dataclass(frozen=True)
class Destination:
    """`out` names the folder. Or it names one file, and the folder NAME.sweep stands beside it."""

    folder: Path
    file: Path | None

    @staticmethod
    def of(out: str | os.PathLike[str], inputs: Sequence[Path]) -> "Destination":
        path = Path(out)
        if path.suffix.lower() not in _FILE_SUFFIXES or path.is_dir():
            return Destination(path, None)
        require_writable(path)
        if any(path.exists() and path.samefile(given) for given in inputs):
            raise InputError(f"{path}: --out would overwrite an input; choose another name")
        return Destination(path.with_suffix(".sweep"), path)

    def write(self, result: Sweep) -> None:
        """The folder's files are made from its points, so replacing them loses nothing."""
        file = self.file and destination(result.verdict, self.file)
        if self.file and file and file != self.file:
            result.notes.append(diversion_note(self.file, file))
        for path in filter(None, (self.folder / RESULT, self.folder / TABLE, file)):
            _write_result(result, path)

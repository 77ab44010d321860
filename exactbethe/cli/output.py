"""Prints or writes a result, and exits with its verdict."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from exactbethe.cli.main import tell
from exactbethe.errors import InputError

if TYPE_CHECKING:
    from exactbethe.certify.result import Result

_EXIT = {"certified": 0, "refuted": 1, "undecided": 3}
_COLOUR = {"certified": "green", "refuted": "red", "undecided": "yellow"}
_TABLE_ROWS = 25


def prepare(out: Path | None, *inputs: Path) -> None:
    """Refuse an `--out` that cannot be written, or that is an input, before the work starts."""
    if out is None:
        return
    from exactbethe.formats.result_file import require_destination

    require_destination(out)
    if any(out.exists() and path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out}: --out would overwrite an input; choose another name")


def show(verdict: str, summary: str, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table and the verdict. Cells are text, never markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(highlight=False, width=None if sys.stdout.isatty() else 200)
    if rows:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False)
        for name in columns:
            table.add_column(Text(name), justify="right", overflow="fold")
        for row in rows:
            table.add_row(*map(Text, row))
        console.print(table, "")
    line = Text.assemble((verdict, f"bold {_COLOUR[verdict]}"), ": ", summary)
    console.print(line, soft_wrap=True)


def conclude(verdict: str, reason: str | None) -> NoReturn:
    if reason and verdict != "certified":
        tell(f"{verdict}: {reason}")
    raise typer.Exit(_EXIT[verdict])


def place_for(verdict: str, out: Path) -> Path:
    """Where a result goes. If that is not `out`, the user is told."""
    from exactbethe.formats.precedence import destination, diversion_note

    if (place := destination(verdict, out)) != out:
        tell(diversion_note(out, place))
    return place


def deliver(
    result: "Result", as_json: bool, out: Path | None, once_saved: Callable[[], None] | None = None
) -> NoReturn:
    """A result that cannot be written is still printed."""
    from exactbethe.formats.result_file import save

    try:
        if out is not None:
            save(result, place_for(result.verdict, out))
    except InputError:
        with suppress(OSError):
            _print(result, as_json)
        raise
    if once_saved:
        once_saved()
    _print(result, as_json)
    conclude(result.verdict, result.reason)


def _print(result: "Result", as_json: bool) -> None:
    from exactbethe.formats.result_file import json_text

    if as_json:
        print(json_text(result.to_dict()), end="")
    else:
        table = result.table(_TABLE_ROWS)
        show(result.verdict, result.summary(), table.columns, table.rows)
        for note in result.notes:
            print(f"note: {note}")

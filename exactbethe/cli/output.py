"""Prints or writes a result, and exits with its verdict."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from exactbethe.cli.main import tell
from exactbethe.cli.wrapping import columns, wrapped
from exactbethe.errors import InputError

if TYPE_CHECKING:
    from exactbethe.certify.result import Result

_EXIT = {"certified": 0, "refuted": 1, "undecided": 3}
_COLOUR = {"certified": "green", "refuted": "red", "undecided": "yellow"}


def prepare(out: Path | None, *inputs: Path) -> None:
    """Refuse an `--out` that cannot be written, or that is an input, before the work starts."""
    if out is None:
        return
    from exactbethe.formats.result_file import require_destination

    require_destination(out)
    if any(out.exists() and path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out}: --out would overwrite an input; choose another name")


def say(text: str) -> None:
    """Print a sentence, broken to fit."""
    print(wrapped(text, sys.stdout))


def announce(verdict: str, summary: str, reason: str | None = None) -> None:
    """Print the verdict, which leads the output. The words are text, never markup."""
    if verdict == "undecided" and reason:
        summary = f"The proof was not completed: {reason.rstrip('.')}. So far: {summary}"
    is_plain = not sys.stdout.isatty() or os.environ.get("NO_COLOR")
    mark = verdict if is_plain else typer.style(verdict, _COLOUR[verdict], bold=True)
    print(mark + wrapped(f"{verdict}: {summary}", sys.stdout).removeprefix(verdict))


def _is_one_stream() -> bool:
    with suppress(OSError, ValueError):
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    return False


def conclude(verdict: str, reason: str | None, is_announced: bool = False) -> NoReturn:
    """The reason goes to standard error, unless its reader has just seen it."""
    sys.stdout.flush()
    is_known = is_announced and verdict == "undecided" and _is_one_stream()
    if reason and verdict != "certified" and not is_known:
        tell(f"{verdict}: {reason}")
    raise typer.Exit(_EXIT[verdict])


def place_for(verdict: str, out: Path) -> Path:
    """Where a result goes. If that is not `out`, the user is told."""
    from exactbethe.formats.precedence import destination, diversion_note

    if (place := destination(verdict, out)) != out:
        tell(diversion_note(out, place))
    return place


def deliver(
    result: "Result",
    as_json: bool,
    out: Path | None,
    once_saved: Callable[[], None] | None = None,
    saved: Path | None = None,
) -> NoReturn:
    """A result that cannot be written is still printed. `saved` is a file that has it already."""
    from exactbethe.formats.result_file import save

    try:
        if out is not None:
            save(result, saved := place_for(result.verdict, out))
    except InputError:
        with suppress(OSError):
            _print(result, as_json, None)
        raise
    if once_saved:
        once_saved()
    _print(result, as_json, saved)
    conclude(result.verdict, result.reason, is_announced=not as_json)


def _print(result: "Result", as_json: bool, saved: Path | None) -> None:
    from exactbethe.cli.tables import fitted, table_lines
    from exactbethe.formats.result_file import json_text

    if as_json:
        print(json_text(result.to_dict()), end="")
        return
    announce(result.verdict, result.summary(), result.reason)
    width = columns(sys.stdout)
    table = fitted(result, width)
    remarks = [f"note: {note}" for note in result.notes]
    if omitted := table.omissions(result.digits):
        is_whole = saved is not None and saved.suffix.lower() != ".npz"  # That holds doubles.
        rest = f"All are in {saved}" if is_whole else "For all, add --out FILE.json"
        remarks.insert(0, f"{omitted} {rest}.")
    if table.rows:
        print("", *table_lines(table, width), *[""] * bool(remarks), sep="\n")
    for remark in remarks:
        say(remark)

from pathlib import Path
from typing import Annotated

import typer

from exactbethe.cli.main import tell
from exactbethe.cli.options import AsJson, Digits, MaxSeconds
from exactbethe.cli.output import deliver


def _diversion(notes: list[str]) -> str | None:
    from exactbethe.formats.precedence import DIVERTED

    return next((note for note in notes if DIVERTED in note), None)


def command(
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="The folder of the report.")
    ] = Path("reports/paper"),
    digits: Digits = 30,
    as_json: AsJson = False,
    max_seconds: MaxSeconds = None,
) -> None:
    """Reproduce the paper's figure with a proof, and audit its claims."""
    from exactbethe.api.reproducing import paper
    from exactbethe.cli.supervision import supervised

    with supervised(max_seconds):
        result = paper(out, digits=digits)
    if result.verdict == "undecided" and (diverted := _diversion(result.notes)):
        tell(diverted)
    elif not as_json:
        result.notes.append(f"The report, with its figures, is {out / 'README.md'}.")
    deliver(result, as_json, None)

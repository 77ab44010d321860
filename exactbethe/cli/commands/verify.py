import json
from pathlib import Path
from typing import Annotated

import typer

from exactbethe.cli.options import AsJson, MaxSeconds
from exactbethe.cli.output import announce, conclude, place_for, say
from exactbethe.errors import InputError


def command(
    result: Annotated[
        Path, typer.Argument(metavar="RESULT", help="A result file of `roots` or `evolve` (JSON).")
    ],
    as_json: AsJson = False,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write the outcome, as JSON.")
    ] = None,
    max_seconds: MaxSeconds = None,
) -> None:
    """Prove a result file's numbers again, without FLINT."""
    from exactbethe.api.verifying import verify
    from exactbethe.cli.supervision import supervised
    from exactbethe.formats.text import require_writable, write_text

    if out is not None:
        require_writable(out)
        if out.suffix.lower() in (".csv", ".npz"):
            raise InputError(f"{out}: verify has no table to write; name a .json file")
        if out.exists() and result.exists() and out.samefile(result):
            raise InputError(f"{out}: --out would overwrite the result; choose another name")
    with supervised(max_seconds):
        outcome = verify(result)
    text = json.dumps(outcome.to_dict(), indent=1) + "\n"
    if out is not None:
        write_text(place_for(outcome.verdict, out), text)
    if as_json:
        print(text, end="")
    else:
        announce(outcome.verdict, outcome.summary(), outcome.reason)
        for line in outcome.lines():
            say(line)
    conclude(outcome.verdict, outcome.reason, is_announced=not as_json)

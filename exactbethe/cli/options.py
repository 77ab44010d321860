"""The arguments that commands share."""

from pathlib import Path
from typing import Annotated

import typer

from exactbethe.cli.supervision import start_clock

ProblemFile = Annotated[Path, typer.Argument(metavar="PROBLEM", help="A problem file (TOML).")]
Digits = Annotated[
    int, typer.Option("--digits", metavar="D", help="Every radius at most 10^-D max(1, |value|).")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result file and nothing else.")]
OutFile = Annotated[
    Path | None,
    typer.Option("--out", metavar="FILE", help="Write the result: .json, .csv or .npz."),
]
Resume = Annotated[
    bool, typer.Option("--resume", help="Go on from what an earlier run with this --out left.")
]
MaxSeconds = Annotated[
    float | None,
    typer.Option(
        "--max-seconds",
        metavar="S",
        help="Stop after S seconds; keep what is proved.",
        callback=start_clock,
    ),
]

from pathlib import Path
from typing import Annotated, Any

import typer

from exactbethe.cli.main import tell
from exactbethe.cli.options import AsJson, MaxSeconds, ProblemFile
from exactbethe.cli.output import deliver
from exactbethe.errors import InputError

_VARY = (
    "A parameter and its values: delta=0:2:21 (start:stop:points), delta=1e-9:1:10:log, "
    "N=2..10 or N=2,4,8. Repeat it for a grid."
)
_JOB = "roots, evolve, check or a study's name. Default: evolve if there is a state, else roots."
_OUT = "The folder (default PROBLEM.sweep, here). Or a .json, .csv or .npz, with the folder beside."


def _flag(name: str, metavar: str, words: str) -> Any:
    return typer.Option(name, metavar=metavar, help=words)


def _pairs(flag: str, texts: list[str] | None, example: str) -> dict[str, str]:
    from exactbethe.sweeping.plan import assignment

    pairs = [assignment(text, f"{flag} {example}") for text in texts or ()]
    if len(dict(pairs)) < len(pairs):
        raise InputError(f"{flag} has the same name twice; remove one")
    return dict(pairs)


def command(
    problem: ProblemFile,
    vary: Annotated[list[str] | None, _flag("--vary", "NAME=VALUES", _VARY)] = None,
    job: Annotated[str | None, _flag("--job", "NAME", _JOB)] = None,
    digits: Annotated[int | None, _flag("--digits", "D", "The digits to prove (30).")] = None,
    state: Annotated[int | None, _flag("--state", "K", "One state: 0 is the lowest.")] = None,
    method: Annotated[str | None, _flag("--method", "NAME", "The method of evolve.")] = None,
    file: Annotated[Path | None, _flag("--file", "FILE", "The numbers for check.")] = None,
    tol: Annotated[str | None, _flag("--tol", "TOL", "The tolerance of check.")] = None,
    columns: Annotated[str | None, _flag("--columns", "NAMES", "The columns for check.")] = None,
    option: Annotated[
        list[str] | None, _flag("--option", "KEY=VALUE", "Any other option of the job.")
    ] = None,
    plot: Annotated[str | None, _flag("--plot", "COLUMN", "The quantity to draw.")] = None,
    jobs: Annotated[
        int | None, _flag("--jobs", "COUNT", "Local processes (default: one a core).")
    ] = None,
    scheduler: Annotated[
        str | None, _flag("--scheduler", "ADDRESS", "Run on this Dask cluster instead.")
    ] = None,
    retry: Annotated[
        bool, typer.Option("--retry", help="Compute saved undecided points again.")
    ] = False,
    point_seconds: Annotated[
        float | None, _flag("--point-seconds", "S", "Leave a point undecided after S seconds.")
    ] = None,
    max_seconds: MaxSeconds = None,
    as_json: AsJson = False,
    out: Annotated[Path | None, _flag("--out", "DIR", _OUT)] = None,
) -> None:
    """Repeat a job over a grid of parameters. Run it again to resume.

    The grid and the job come from the file's [sweep] table, from flags, or from both.
    """
    from exactbethe.api.sweeping import sweep
    from exactbethe.cli.supervision import supervised
    from exactbethe.sweeping.folder import TABLE
    from exactbethe.sweeping.output import Destination
    from exactbethe.sweeping.plan import typed_value

    named = {"state": state, "method": method, "file": file, "tol": tol, "columns": columns}
    options = {key: typed_value(v) for key, v in _pairs("--option", option, "state=0").items()}
    options |= {key: value for key, value in named.items() if value is not None}
    out = out or Path(f"{problem.stem}.sweep")
    with supervised(max_seconds):
        result = sweep(
            problem,
            _pairs("--vary", vary, "delta=0:2:21"),
            job=job,
            digits=digits,
            plot=plot,
            out=out,
            jobs=jobs,
            scheduler=scheduler,
            retry=retry,
            point_seconds=point_seconds,
            options=options,
        )
    folder = Destination.of(out, []).folder
    if not as_json:
        result.notes.append(f"The table, the plot and each point's result are in {folder}")
    if any(point.verdict == "pending" for point in result.points):
        tell(f"What is done is in {folder}; run the same command to resume.")
    deliver(result, as_json, None, saved=folder / TABLE)

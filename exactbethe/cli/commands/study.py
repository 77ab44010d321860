from typing import Annotated, Any

import typer

from exactbethe.cli.options import AsJson, Digits, MaxSeconds, OutFile, ProblemFile
from exactbethe.cli.output import deliver, prepare
from exactbethe.errors import naming

_HELP = {
    "name": "conditioning, degeneracies, precision, collisions or obstruction.",
    "state": "conditioning, degeneracies, precision: one eigenstate; 0 is the lowest.",
    "between": "degeneracies: the range to search.",
    "parameter": "degeneracies: the parameter that varies (default: the detuning).",
    "points": "degeneracies: the grid's size, where exact algebra is out of reach.",
    "bits": "precision: a precision at which to run mpmath. May be repeated.",
    "effort": "precision: multiplies the work allowed to each unvalidated run.",
    "count": "collisions: how many of the closest approaches to enclose (default 10).",
}


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_HELP["name"])],
    problem: ProblemFile,
    state: Annotated[int | None, typer.Option("--state", metavar="K", help=_HELP["state"])] = None,
    between: Annotated[
        tuple[str, str] | None, typer.Option("--between", metavar="LOW HIGH", help=_HELP["between"])
    ] = None,
    parameter: Annotated[
        str | None, typer.Option("--parameter", metavar="KEY", help=_HELP["parameter"])
    ] = None,
    points: Annotated[
        int | None, typer.Option("--points", metavar="P", help=_HELP["points"])
    ] = None,
    bits: Annotated[
        list[int] | None, typer.Option("--bits", metavar="B", help=_HELP["bits"])
    ] = None,
    effort: Annotated[
        int | None, typer.Option("--effort", metavar="F", help=_HELP["effort"])
    ] = None,
    count: Annotated[int | None, typer.Option("--count", metavar="K", help=_HELP["count"])] = None,
    digits: Digits = 30,
    as_json: AsJson = False,
    out: OutFile = None,
    max_seconds: MaxSeconds = None,
) -> None:
    """Study how many digits a calculation loses, and why."""
    from exactbethe.cli.supervision import supervised
    from exactbethe.formats.problem_file import load
    from exactbethe.studies.running import study, study_named

    study_named(name)
    prepare(out, problem)
    stated = load(problem)
    options: dict[str, Any] = {
        "state": state,
        "between": between,
        "parameter": parameter,
        "points": points,
        "bits": bits or None,
        "effort": effort,
        "count": count,
    }
    given = {key: value for key, value in options.items() if value is not None}
    with supervised(max_seconds), naming(str(problem)):
        result = study(name, stated, digits=digits, **given)
    deliver(result, as_json, out)

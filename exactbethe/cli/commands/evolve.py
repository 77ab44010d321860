from typing import Annotated

import typer

from exactbethe.cli.options import AsJson, Digits, MaxSeconds, OutFile, ProblemFile, Resume

_METHOD_HELP = "bethe or general, each compared with the exact route; or exact, that route alone."
_AMPLITUDES_HELP = "Write the amplitudes even above 5,000 basis states."


def command(
    problem: ProblemFile,
    method: Annotated[
        str | None, typer.Option("--method", metavar="NAME", help=_METHOD_HELP)
    ] = None,
    digits: Digits = 30,
    amplitudes: Annotated[bool, typer.Option("--amplitudes", help=_AMPLITUDES_HELP)] = False,
    observe: Annotated[
        list[str] | None,
        typer.Option("--observe", metavar="NAME,…", help="More observables, like sz_0,szsz_0_1."),
    ] = None,
    as_json: AsJson = False,
    out: OutFile = None,
    resume: Resume = False,
    max_seconds: MaxSeconds = None,
) -> None:
    """Evolve a state in time, and prove how closely the routes agree."""
    from exactbethe.certify.evolution import evolve
    from exactbethe.cli.resuming import calculate

    options = {"method": method, "digits": digits, "amplitudes": amplitudes}
    options |= {"observe": ",".join(observe) if observe else None}
    calculate(
        evolve, problem, options, as_json=as_json, out=out, resume=resume, max_seconds=max_seconds
    )

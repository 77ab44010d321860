from typing import Annotated

import typer

from exactbethe.cli.options import AsJson, Digits, MaxSeconds, OutFile, ProblemFile, Resume


def command(
    problem: ProblemFile,
    state: Annotated[
        int | None,
        typer.Option("--state", metavar="K", help="One state: 0 is the lowest, -1 the highest."),
    ] = None,
    quantum_numbers: Annotated[
        str | None,
        typer.Option(
            "--quantum-numbers",
            metavar="I,…",
            help="A chain's state of real roots with these Bethe numbers, like -3/2,-1/2,3/2.",
        ),
    ] = None,
    period: Annotated[
        str | None,
        typer.Option("--period", metavar="T", help="Floquet's quasi-energies, for this period."),
    ] = None,
    amplitudes: Annotated[
        bool, typer.Option("--amplitudes", help="Give each state its unit Fock expansion.")
    ] = False,
    observe: Annotated[
        list[str] | None,
        typer.Option(
            "--observe", metavar="NAME,…", help="Observables of each state, like sz_0,szsz_0_1."
        ),
    ] = None,
    digits: Digits = 30,
    as_json: AsJson = False,
    out: OutFile = None,
    resume: Resume = False,
    max_seconds: MaxSeconds = None,
) -> None:
    """Enclose every eigenstate's energy and Bethe roots."""
    from exactbethe.certify.spectrum import roots
    from exactbethe.cli.resuming import calculate

    options = {"state": state, "digits": digits, "quantum_numbers": quantum_numbers}
    options |= {"period": period, "amplitudes": amplitudes}
    options |= {"observe": ",".join(observe) if observe else None}
    calculate(
        roots, problem, options, as_json=as_json, out=out, resume=resume, max_seconds=max_seconds
    )

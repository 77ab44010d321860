from pathlib import Path
from typing import Annotated

import typer

from exactbethe.cli.options import AsJson, MaxSeconds, OutFile, ProblemFile
from exactbethe.cli.output import deliver, prepare

_FILE_HELP = "A time series, energies or root sets: text, JSON, .npy, .npz, .xlsx or HDF5."
_TOL_HELP = "A value passes within TOL max(1, |truth|) of the truth."
_COLUMNS_HELP = "The columns, such as t,coherence, with _ for one to ignore; or energy; or roots."
_LAYOUT_HELP = "How the table lies, where that is in doubt: plain, transposed, blocks, skip-row, …"
_SHEET_HELP = "The sheet of a workbook, the group of an HDF5 file, or one variable of several."
_DIGITS_HELP = "Find the truth to at least D digits, to measure errors far below the tolerance."
_STATE_HELP = "Every row must be level K: 0 is the lowest, -1 the highest. Only it is solved for."
_PHASE_HELP = "Compare states and propagators up to one phase for each row."
_PERIOD_HELP = "The rows are Floquet's quasi-energies for this period, compared modulo 2 pi/T."
_LOWEST_HELP = "The n rows must be the n lowest levels, with multiplicity."


def command(
    problem: ProblemFile,
    file: Annotated[Path, typer.Argument(metavar="FILE", help=_FILE_HELP)],
    tol: Annotated[str, typer.Option("--tol", metavar="TOL", help=_TOL_HELP)] = "1e-6",
    columns: Annotated[
        str | None, typer.Option("--columns", metavar="NAMES", help=_COLUMNS_HELP)
    ] = None,
    layout: Annotated[
        str | None, typer.Option("--layout", metavar="STEPS", help=_LAYOUT_HELP)
    ] = None,
    sheet: Annotated[str | None, typer.Option("--sheet", metavar="NAME", help=_SHEET_HELP)] = None,
    digits: Annotated[int | None, typer.Option("--digits", metavar="D", help=_DIGITS_HELP)] = None,
    state: Annotated[int | None, typer.Option("--state", metavar="K", help=_STATE_HELP)] = None,
    lowest: Annotated[bool, typer.Option("--lowest", help=_LOWEST_HELP)] = False,
    up_to_phase: Annotated[bool, typer.Option("--up-to-phase", help=_PHASE_HELP)] = False,
    period: Annotated[str | None, typer.Option("--period", metavar="T", help=_PERIOD_HELP)] = None,
    as_json: AsJson = False,
    out: OutFile = None,
    max_seconds: MaxSeconds = None,
) -> None:
    """Prove your numbers right or wrong, and count correct digits."""
    from exactbethe.checking.running import check
    from exactbethe.cli.supervision import supervised

    prepare(out, problem, file)
    with supervised(max_seconds):
        result = check(
            problem,
            file,
            tol=tol,
            columns=columns,
            layout=layout,
            sheet=sheet,
            digits=digits,
            state=state,
            lowest=lowest,
            up_to_phase=up_to_phase,
            period=period,
        )
    deliver(result, as_json, out)

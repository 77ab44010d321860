"""`sweep`: one job at every point of a grid of parameters."""

import os
from collections.abc import Mapping
from contextlib import closing, nullcontext
from numbers import Real
from pathlib import Path
from typing import Any

from exactbethe.arithmetic.budget import budget
from exactbethe.certify.problem import Problem
from exactbethe.errors import InputError, Stopped, naming, quoted
from exactbethe.formats.problem_file import read_tables
from exactbethe.formats.text import read_bytes, replacing
from exactbethe.models.base import Model
from exactbethe.models.registry import known_class
from exactbethe.models.states import InitialState
from exactbethe.processes import wind_up
from exactbethe.sweeping.folder import PLOT, SweepFolder, identity, reserved
from exactbethe.sweeping.jobs import Job
from exactbethe.sweeping.output import Destination
from exactbethe.sweeping.plan import Plan, plan_of
from exactbethe.sweeping.result import Sweep
from exactbethe.sweeping.running import SweepRun, pool_of


def _data(plan: Plan, beside: Path) -> tuple[Path, bytes]:
    path = beside / plan.options["file"]
    with naming(str(path)):
        return path, read_bytes(path)


def sweep(
    problem: Model | Problem | str | os.PathLike[str],
    vary: Mapping[str, object] | None = None,
    *,
    job: str | None = None,
    initial: InitialState | None = None,
    times: object = None,
    digits: int | None = None,
    plot: str | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: object = None,
    retry: bool = False,
    point_seconds: float | None = None,
    max_seconds: float | None = None,
    options: Mapping[str, object] | None = None,
    **named: object,
) -> Sweep:
    """Run `job` at every point of the grid that `vary` states, as in {"N": range(2, 9)}.

    `problem` may be the path of a problem file, whose [sweep] table the arguments override.
    Other keywords, such as `state=0`, go to the job, as does all in `options`. With `out`, a
    folder, each point is saved as it ends, and the same call resumes. A time limit or Ctrl-C
    returns what is done, as undecided.
    """
    if not isinstance(vary, Mapping | None):
        raise InputError(f'vary must be a dict such as {{"N": [2, 3]}}, not {quoted(vary)}')
    source = Path(problem) if isinstance(problem, str | os.PathLike) else None
    options = {**(options or {}), **named}
    if isinstance(file := options.get("file"), os.PathLike):
        options["file"] = os.fspath(file)
    with naming(str(source)) if source else nullcontext():
        tables = _tables(problem, initial, times)
        plan = plan_of(tables, vary or {}, {"job": job, "digits": digits, "plot": plot}, options)
    inputs, data = [source] if source else [], None
    if plan.job == "check":
        path, data = _data(plan, source.parent if source and file is None else Path())
        inputs.append(path)
    if point_seconds is not None and not (isinstance(point_seconds, Real) and point_seconds > 0):
        raise InputError(f"point-seconds must be a positive number, not {quoted(point_seconds)}")
    destination = None if out is None else Destination.of(out, inputs)
    with reserved(destination.folder) if destination else nullcontext():
        folder = SweepFolder(destination.folder, identity(plan, data)) if destination else None
        run, stopped = SweepRun(plan, folder), None
        with budget(max_seconds), closing(pool_of(jobs, scheduler)) as pool:
            left = run.resume(retry)
            try:
                run.compute(
                    Job(plan.job, plan.digits, plan.options, data, point_seconds), left, pool
                )
            except (Stopped, KeyboardInterrupt) as error:
                stopped = str(error) or "interrupted"
        wind_up()
        if len(run.refusals) == len(run.points):
            raise InputError(f"{source}: {run.refusals[0]}") if source else run.refusals[0]
        result = run.result(stopped)
        if destination and folder:
            folder.begin()
            destination.write(result)
            _write_plot(result, destination.folder / PLOT)
    return result


def _tables(problem: Any, initial: InitialState | None, times: object) -> dict[str, Any]:
    if not isinstance(problem, str | os.PathLike):
        stated = Problem.of(problem, initial, times)
        model = stated.model
        if type(model) is not known_class(model.kind):
            raise InputError(
                f"other processes cannot rebuild a {type(model).__name__}; "
                "call the job in a loop, or use a model that a problem file can state"
            )
        return stated.settings()
    if initial is not None or times is not None:
        raise InputError("initial and times go with a model; a problem file states its own")
    return read_tables(Path(problem))


def _write_plot(result: Sweep, path: Path) -> None:
    from exactbethe.rendering.drawing import picture
    from exactbethe.rendering.fields import Field
    from exactbethe.rendering.pages.sweep import figure_of

    figure = figure_of(Field(result.to_dict()))
    if figure is None:
        path.unlink(missing_ok=True)  # An earlier run's plot would not match the table.
        return
    with replacing(path) as draft:
        draft.write_bytes(picture(figure, "png"))

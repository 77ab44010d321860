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
    """Run one job at every point of a grid of parameters.

    Args:
        problem: A model, a problem, or the path of a problem file, whose `[sweep]` table the other
            arguments override.
        vary: The values of each parameter, as in `{"N": range(2, 9), "delta": "0:2:21"}`.
        job: `"roots"`, `"evolve"`, `"check"` or a study's name. By default `"evolve"` if there are
            an initial state and times, and otherwise `"roots"`.
        initial: The initial state, beside a model.
        times: The output times, beside a model.
        digits: The digits to prove; by default 30.
        plot: The column to draw.
        out: A folder for the table, the plot and each point's result, which is saved as it ends.
            The same call then resumes. A .json, .csv or .npz name gets that folder beside it.
        jobs: The number of local processes; by default one for each core.
        scheduler: A Dask scheduler's address, or a `distributed.Client`, to run on instead.
        retry: Compute saved undecided points again.
        point_seconds: Leave a point undecided after this long.
        max_seconds: Return what is done after this long, as Ctrl-C does.
        options: Options of the job, for names that `sweep` has itself.
        **named: Any other options of the job, such as `state=0`.

    Returns:
        A :class:`.Sweep`. It is `certified` if every point is, `refuted` if any is, and otherwise
        `undecided`.

    Raises:
        InputError: For input that is bad at every point, or a folder that holds another sweep.

    Example:
        >>> import exactbethe as eb
        >>> model = eb.Dimer(N=1, c=0.531, delta=0)
        >>> levels = eb.sweep(model, {"delta": [0, 1.5]}, state=0, jobs=1)
        >>> levels.verdict, levels.to_numpy()["energy"].round(12).tolist()
        ('certified', [-1.0, -0.5])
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

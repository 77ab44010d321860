"""Runs `roots` or `evolve` from the command line, with its checkpoint."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from exactbethe.api.resuming import Resumable, checkpoint_path
from exactbethe.certify.result import Result
from exactbethe.cli.main import tell
from exactbethe.cli.output import deliver, prepare
from exactbethe.cli.supervision import is_rescue, scratch_file, supervised
from exactbethe.errors import naming
from exactbethe.formats.problem_file import load


def calculate(
    function: Callable[..., Result],
    problem: Path,
    options: dict[str, Any],
    *,
    as_json: bool,
    out: Path | None,
    resume: bool,
    max_seconds: float | None,
) -> NoReturn:
    prepare(out, problem)
    job = Resumable(function, {"model": load(problem), **options}, checkpoint_path(out), tell)
    if not is_rescue():
        job.prepare(resume)
    if max_seconds is not None:
        job.use_scratch(scratch_file())
    if is_rescue():
        job.take_in()
    with supervised(max_seconds), naming(str(problem)):
        result = job.run()
    deliver(result, as_json, out, once_saved=job.finish)

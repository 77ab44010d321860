"""`roots`, `evolve`, `check` and `study` as a script calls them.

Each holds to `max_seconds` inside long library calls, and the first two take `out` and `resume`.
They are made on first use, so that one does not import the others.
"""

import os
import warnings
from collections.abc import Callable
from functools import partial, wraps
from importlib import import_module
from inspect import Parameter, cleandoc, signature
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from exactbethe.api.resuming import Resumable, checkpoint_path
from exactbethe.arithmetic.budget import budget
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import Result
from exactbethe.certify.stoppable import has_long_calls, within
from exactbethe.errors import InputError
from exactbethe.formats.precedence import destination, diversion_note
from exactbethe.formats.result_file import require_destination, save
from exactbethe.models.base import Model

Job = Callable[..., Result]

# These go at the end of the docstring's arguments.
_RESUMING = """
    out: A .json, .csv or .npz file for the result. A checkpoint stands beside it until the work
        is done. An undecided result replaces no decided one: a warning says where it went. A
        result that cannot be written is returned with a warning.
    resume: Go on from the checkpoint that the same call left.

Returns:"""


def _needs_watching(seconds: object, arguments: list[Any], digits: object) -> bool:
    """The size of a problem that is still in its file is not known."""
    stated = [Problem.of(item).model for item in arguments if isinstance(item, Model | Problem)]
    return seconds is not None and (not stated or has_long_calls(stated[0].dimension, digits))


def _limited(function: Job) -> Job:
    @wraps(function)
    def call(*args: Any, max_seconds: Any = None, **options: Any) -> Result:
        work = partial(function, *args, **options)
        if _needs_watching(max_seconds, [*args, *options.values()], options.get("digits")):
            return within(max_seconds, work, work)
        return work(max_seconds=max_seconds)

    return call


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=4)


def _watched(job: Resumable, seconds: Any) -> Result:
    def rescue() -> tuple[Result, bool]:
        job.take_in()
        return job.run(), job.is_stopped

    with TemporaryDirectory() as folder:
        job.use_scratch(Path(folder, "checkpoint"))
        result, job.is_stopped = within(seconds, lambda: (job.run(), job.is_stopped), rescue)
    return result


def _resumable(function: Job) -> Job:
    stated = signature(function)

    @wraps(function)
    def call(
        *args: Any,
        out: str | os.PathLike[str] | None = None,
        resume: bool = False,
        max_seconds: Any = None,
        **options: Any,
    ) -> Result:
        arguments, file = (
            stated.bind(*args, **options).arguments,
            None if out is None else Path(out),
        )
        if file is None and not resume and max_seconds is None:
            return function(**arguments)
        if file:
            require_destination(file)
        job = Resumable(function, arguments, checkpoint_path(file), _warn)
        job.prepare(resume)
        if _needs_watching(max_seconds, [arguments["model"]], options.get("digits")):
            result = _watched(job, max_seconds)
        else:
            with budget(max_seconds):
                result = job.run()
        if file:
            _write(result, file, job)
        return result

    added = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=default)
        for name, default in (("out", None), ("resume", False))
    ]
    call.__signature__ = stated.replace(parameters=[*stated.parameters.values(), *added])  # type: ignore[attr-defined]
    call.__doc__ = cleandoc(function.__doc__ or "").replace("\n\nReturns:", _RESUMING)
    return call


def _write(result: Result, file: Path, job: Resumable) -> None:
    try:
        save(result, place := destination(result.verdict, file))
    except InputError as error:
        _warn(str(error))
        return
    job.finish()
    if place != file:
        _warn(diversion_note(file, place))


_FUNCTIONS = {
    "roots": ("certify.spectrum", _resumable),
    "evolve": ("certify.evolution", _resumable),
    "check": ("checking.running", _limited),
    "study": ("studies.running", _limited),
}


def __getattr__(name: str) -> Job:
    if name not in _FUNCTIONS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home, wrap = _FUNCTIONS[name]
    function = globals()[name] = wrap(getattr(import_module(f"exactbethe.{home}"), name))
    function.__module__ = __name__  # So that it pickles, as a pool of processes needs.
    return function

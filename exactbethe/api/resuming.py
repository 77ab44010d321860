"""Runs `roots` or `evolve` with a checkpoint beside its result file."""

import hashlib
import json
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from contextvars import Context
from functools import cached_property
from inspect import signature
from pathlib import Path
from typing import Any

from exactbethe.arithmetic.budget import checkpoint
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import Result
from exactbethe.errors import OUT_OF_MEMORY, InputError, Stopped
from exactbethe.formats.checkpoint_file import CheckpointFile
from exactbethe.formats.text import remove_drafts
from exactbethe.keeping import Keeper, kept_by
from exactbethe.models.registry import known_class

# A kill loses a twentieth of the run so far, within these bounds. Saving takes a twentieth at most.
_SHARE, _LEAST_SECONDS, _MOST_SECONDS = 0.05, 0.25, 60.0
_PARTS_OF_PROBLEM = ("model", "initial", "times", "start", "at")


def problem_in(arguments: Mapping[str, Any]) -> Problem:
    """The problem that the arguments of `roots` or `evolve` state."""
    start = arguments.get("start", arguments.get("at"))
    return Problem.of(arguments["model"], arguments.get("initial"), arguments.get("times"), start)


def _plain(value: Any) -> Any:
    """An option as JSON, with nothing left out."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return list(map(_plain, value))
    return value if isinstance(value, str | int | None) else repr(value)


def checkpoint_path(out: Path | None) -> Path | None:
    """None if the result goes to no regular file."""
    if out is None or (out.exists() and not out.is_file()) or out.absolute().parts[1:2] == ("dev",):
        return None
    return out.with_name(f"{out.name}.checkpoint")


class Resumable(Keeper):
    """One call of `function`, and its checkpoint at `path`. Remarks go to `tell`."""

    def __init__(
        self,
        function: Callable[..., Result],
        arguments: Mapping[str, Any],
        path: Path | None,
        tell: Callable[[str], None],
    ) -> None:
        super().__init__(function.__name__)
        self._function, self._arguments, self._tell = function, arguments, tell
        self.path, self._runner = path, 0
        self._began = time.monotonic()
        self._due = self._began + _LEAST_SECONDS
        self._has_failed = self._is_private = self.is_stopped = False

    @cached_property
    def _file(self) -> CheckpointFile:
        assert self.path
        bound = signature(self._function).bind(**self._arguments)
        bound.apply_defaults()
        posed = problem_in(bound.arguments)
        stated = json.dumps([posed.settings(), posed.model.observables], sort_keys=True)
        options = {
            key: _plain(value)
            for key, value in bound.arguments.items()
            if key not in (*_PARTS_OF_PROBLEM, "max_seconds")
        }
        problem = hashlib.sha256(stated.encode()).hexdigest()
        return CheckpointFile(self.path, {"command": self.command, "problem": problem, **options})

    def prepare(self, resume: bool) -> None:
        """Take in an earlier run's checkpoint if asked to. If not, set it aside."""
        model = Problem.of(self._arguments["model"]).model
        if type(model) is not known_class(model.kind):
            if resume:
                raise InputError(
                    f"a {type(model).__name__} cannot be resumed: no checkpoint can state the "
                    "Python code that defines it; leave out resume"
                )
            self.path = None
        if resume and self.path is None:
            raise InputError("--resume needs the --out FILE of the earlier run")
        if resume:
            self.take_in()
        elif self.path and self._exists():
            aside = self.path.with_name(f"{self.path.name}.old")
            with suppress(OSError):
                self.path.replace(aside)
                self._tell(
                    f"Starting again, as --resume is not given; the checkpoint is now {aside}"
                )

    def use_scratch(self, path: Path | None) -> None:
        """With no checkpoint of the user's, keep one that serves only to rescue this run."""
        if self.path is None:
            self.path, self._is_private = path, True

    def _exists(self) -> bool:
        with suppress(OSError):  # As for a name that is too long.
            return bool(self.path and self.path.is_file())
        return False

    def take_in(self) -> None:
        if self._exists():
            self.sections = self._file.read()

    def offer(self) -> None:
        if self.path and (now := time.monotonic()) > self._due and os.getpid() == self._runner:
            self.store()
            done = time.monotonic()
            wait = min(_MOST_SECONDS, max(_LEAST_SECONDS, _SHARE * (done - self._began)))
            self._due = done + max(wait, (done - now) / _SHARE)

    def store(self) -> None:
        """A checkpoint that cannot be written does not end the work."""
        parts = self.sections.values()
        if self.path is None or not any(part.values or any(part.lists.values()) for part in parts):
            return
        try:
            Context().run(lambda: self._file.write(self.sections))  # Outside the spent budget.
        except Exception as error:
            if not (self._has_failed or self._is_private):
                self._tell(f"No checkpoint was saved: {str(error) or OUT_OF_MEMORY}")
            self._has_failed = True

    def run(self) -> Result:
        """The function's result. If it was stopped, all that it did is stored first."""
        self.asked.clear()
        self._runner = os.getpid()  # A process that it forks holds a stale copy.
        try:
            with kept_by(self):
                result = self._function(**self._arguments)
        except (KeyboardInterrupt, MemoryError):
            self.store()
            raise
        self.is_stopped = result.verdict == "undecided" and _was_stopped(result)
        if self.is_stopped and not self._is_private:
            self.store()
            if self._exists():
                self._tell(f"The work so far is in {self.path}; add --resume to go on from it.")
        return result

    def finish(self) -> None:
        """Called once the result is safe."""
        if self.path and not self.is_stopped:
            with suppress(OSError):
                self.path.unlink(missing_ok=True)
                remove_drafts(self.path)


def _was_stopped(result: Result) -> bool:
    try:
        checkpoint()
    except Stopped:
        return True
    return "memory" in (result.reason or "")

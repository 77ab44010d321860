"""Runs the job of a sweep at one point. This is what a worker process is sent."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from exactbethe.arithmetic.budget import budget
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import Result
from exactbethe.certify.spectrum import roots
from exactbethe.certify.stoppable import has_long_calls, within
from exactbethe.errors import InputError, Undecided
from exactbethe.formats.problem_file import problem_from_tables


@dataclass(frozen=True)
class Job:
    """`data` is the file that `check` judges: a cluster's workers may not see our disk."""

    name: str
    digits: int
    options: Mapping[str, Any]
    data: bytes | None
    seconds: float | None

    def __call__(self, tables: Mapping[str, Any]) -> dict[str, Any] | InputError | Undecided:
        """The point's result file, or the reason why it has none."""
        try:
            problem = problem_from_tables(tables)

            def work() -> dict[str, Any]:
                return self._result(problem).to_dict()

            if self.seconds and has_long_calls(problem.model.dimension, self.digits):
                return within(self.seconds, work, work)
            with budget(self.seconds):
                return work()
        except InputError as error:
            return error
        except Undecided as error:
            return Undecided(str(error))

    def _result(self, problem: Problem) -> Result:
        if self.name == "roots":
            return roots(problem, digits=self.digits, **self.options)
        if self.name == "evolve":
            from exactbethe.certify.evolution import evolve

            return evolve(problem, digits=self.digits, **self.options)
        if self.data is not None:
            return self._checked(problem, self.data)
        from exactbethe.studies.running import study

        return study(self.name, problem, digits=self.digits, **self.options)

    def _checked(self, problem: Problem, data: bytes) -> Result:
        from exactbethe.checking.running import check

        options = dict(self.options)
        name = Path(options.pop("file")).name
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, name)
            path.write_bytes(data)
            try:
                result = check(problem, path, digits=self.digits, **options)
            except InputError as error:
                raise InputError(str(error).replace(str(path), name)) from None
        result.source = name
        return result

"""A pytest plugin that collects the tests once, and then forks for each mutant."""

import gc
import json
import os
import signal
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Lock
from typing import Any

import pytest
from _pytest.runner import runtestprotocol

from validation.mutants.planting import REACHED, Mutant, Planter

Tell = Callable[[Any], None]

_AIMED = "tests/bounds"
_BETWEEN_SAVES = 25
_FORKING = Lock()
# These say that the mutant is no valid program, and nothing about the test.
_MALFORMED = (TypeError, NameError, AttributeError)


def _forked(work: Callable[[Tell], None]) -> list[Any]:
    """All that `work` told, in a process of its own, before it ended or was ended."""
    with _FORKING:  # No other child may inherit the end that this one writes to.
        reading, writing = os.pipe()
        if (child := os.fork()) == 0:
            try:
                work(lambda item: os.write(writing, f"{json.dumps(item)}\n".encode()))
            finally:
                os._exit(0)
        os.close(writing)
    with os.fdopen(reading, encoding="utf-8") as pipe:
        told = list(map(json.loads, pipe))
    os.waitpid(child, 0)
    return told


class Trials:
    """`results` gives each mutant's name the test that killed it, or None. It may start with
    those of an earlier run, whose killers are tried first. `survey` holds each test's CPU time
    and the functions that it reaches.
    """

    def __init__(
        self,
        every: list[Mutant],
        planned: list[Mutant],
        results: dict[str, str | None],
        survey: dict[str, Any],
        seconds: float,
        jobs: int,
        save: Callable[[], object],
    ) -> None:
        self.planned, self.results, self.survey = planned, results, survey
        self._every, self._seconds, self._jobs = every, seconds, jobs
        self._save = save
        self._items: dict[str, pytest.Item] = {}
        self._reaching: dict[tuple[str, str], list[tuple[str, float]]] = defaultdict(list)
        self._failure: BaseException | None = None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            self._failure = call.excinfo.value
            call.excinfo = None  # Its traceback would take longer to print than the test to run.

    def _fails(self, test: str, limit: float) -> bool:
        signal.setitimer(signal.ITIMER_PROF, limit)  # It ends the process.
        self._failure = None
        runtestprotocol(self._items[test], log=False)
        return self._failure is not None

    def _survey(self, planter: Planter, tests: list[str], tell: Tell) -> None:
        planter.watch()
        for test in tests:
            tell([test, None])
            REACHED.clear()
            begun = time.process_time()
            if not self._fails(test, self._seconds):
                tell([test, [time.process_time() - begun, sorted(REACHED)]])

    def _tests_for(self, mutant: Mutant) -> Iterator[tuple[str, float]]:
        """The tests that reach the function, likeliest and quickest first, while time lasts."""
        earlier, spent = self.results.get(mutant.name), 0.0
        reaching = [
            (test != earlier, not test.startswith(_AIMED), cost, test)
            for test, cost in self._reaching[mutant.file, mutant.function]
        ]
        for *_, cost, test in sorted(reaching):
            if (spent := spent + cost) > self._seconds:
                return
            yield test, cost

    def _try(self, planter: Planter, mutant: Mutant, tell: Tell) -> None:
        tell("malformed")
        planter.plant(mutant)
        for test, cost in self._tests_for(mutant):
            tell(f"overran {test}")
            if self._fails(test, 2 + 10 * cost):
                tell("malformed" if isinstance(self._failure, _MALFORMED) else test)
                return
        tell(None)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            raise session.Interrupted("the tests could not be collected")
        self._items = {item.nodeid: item for item in session.items}
        planter = Planter(self._every)
        # A test that fails or takes too long without any mutant is left out.
        while waiting := [test for test in self._items if test not in self.survey]:
            self.survey.update(_forked(partial(self._survey, planter, waiting)))
        for test in filter(self.survey.get, self._items):
            cost, reached = self.survey[test]
            for file, function in reached:
                self._reaching[file, function].append((test, cost))
        gc.freeze()  # Otherwise each child would copy every page as it collects.
        trials = (partial(self._try, planter, mutant) for mutant in self.planned)
        with ThreadPoolExecutor(self._jobs) as threads:
            for count, told in enumerate(threads.map(_forked, trials)):
                self.results[self.planned[count].name] = told[-1]
                if count % _BETWEEN_SAVES == 0:
                    self._save()
        self._save()
        return True

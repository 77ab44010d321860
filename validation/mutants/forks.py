"""Runs collected tests in processes of their own, which nothing outlives."""

import json
import os
import resource
import signal
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pytest
from _pytest.runner import runtestprotocol

Tell = Callable[[Any], None]
Work = Callable[[Tell], None]

_MEMORY = 8 << 30  # A mutant may waive a limit on size.
_WALL_SECONDS = 300


def forked(work: Work) -> list[Any]:
    """All that `work` told before it ended or was ended."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        told = Path(folder, "told")
        told.touch()
        if (child := os.fork()) == 0:
            try:
                os.setpgid(0, 0)
                os.environ["PYTEST_DEBUG_TEMPROOT"] = folder
                resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
                with told.open("w", encoding="utf-8") as file:
                    work(lambda item: print(json.dumps(item), file=file, flush=True))
            except Exception:
                traceback.print_exc()
            finally:
                os._exit(0)
        os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)  # Its number stays its own.
        with suppress(ProcessLookupError):
            os.killpg(child, signal.SIGKILL)
        os.waitpid(child, 0)
        return list(map(json.loads, told.read_text(encoding="utf-8").splitlines()))


def each_forked(works: Iterable[Work], jobs: int) -> Iterator[list[Any]]:
    threads = ThreadPoolExecutor(jobs)
    try:
        yield from threads.map(forked, works)
    finally:
        threads.shutdown(cancel_futures=True)


class Suite:
    """A pytest plugin that collects the tests once, and hands itself to `use` to run them."""

    def __init__(self, use: Callable[["Suite"], None]) -> None:
        self.items: dict[str, pytest.Item] = {}
        self._use = use
        self._failure: BaseException | None = None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            self._failure = call.excinfo.value
            call.excinfo = None  # Its traceback would take longer to print than the test to run.

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            raise session.Interrupted("the tests could not be collected")
        self.items = {item.nodeid: item for item in session.items}
        self._use(self)
        return True

    def failure_of(self, test: str, seconds: float) -> BaseException | None:
        """Ends the process after that much CPU time."""
        signal.setitimer(signal.ITIMER_PROF, seconds)
        signal.alarm(_WALL_SECONDS)
        self._failure = None
        runtestprotocol(self.items[test], log=False)
        return self._failure

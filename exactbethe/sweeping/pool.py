"""Runs calls in local processes, so that one which crashes takes no other with it.

It also leaves no orphan when its parent is killed, does not run a caller's script again, and works
inside a worker of the caller's own pool. loky and Pebble each break some of these promises, as
tests/sweeping/test_pool_promises.py shows, and so the pool is our own.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from typing import Any, Protocol, TypeVar

from exactbethe.arithmetic.budget import checkpoint

Key = TypeVar("Key")
Call = Callable[[], Any]

_POLL_SECONDS = 0.1
_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.worker import serve; serve()"


class Crashed(Exception):
    """A call raised an exception that nothing expected, or its process died."""


class Pool(Protocol):
    @property
    def width(self) -> int:
        """How many calls to hand over at a time."""

    def submit(self, call: Call) -> Future[Any]: ...

    def close(self) -> None:
        """Abandon whatever is still running."""


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _end(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    with suppress(OSError):
        process.__exit__(None, None, None)
    return process.wait()


class LocalPool:
    """Each of `width` threads waits on a process of its own, and replaces it if it dies."""

    def __init__(self, width: int) -> None:
        self.width = width
        self._threads = ThreadPoolExecutor(width)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._is_closed = False

    def _own_process(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._is_closed:
                raise Crashed("the pool is closed")
            process = self._processes.get(threading.get_ident())
            if process is None or process.poll() is not None:
                process = self._processes[threading.get_ident()] = subprocess.Popen(
                    [sys.executable, "-c", _SERVE, *sys.path],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={"OPENBLAS_NUM_THREADS": "1", "EXACTBETHE_CORES": "1", **os.environ},
                    process_group=0,  # Ctrl-C is for the parent alone.
                )
            return process

    def _run(self, call: bytes) -> Any:
        process = self._own_process()
        assert process.stdin and process.stdout
        try:
            pickle.dump(call, process.stdin)
            process.stdin.flush()
            value, failure = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            code = _end(process)
            how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
            raise Crashed(f"its process {how}; it may have run out of memory") from None
        if failure is not None:
            raise Crashed(f"internal error: {failure}")
        return value

    def submit(self, call: Call) -> Future[Any]:
        return self._threads.submit(self._run, pickle.dumps(call))

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        for process in self._processes.values():
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            _end(process)


def outcomes(pool: Pool, calls: Iterable[tuple[Key, Call]]) -> Iterator[tuple[Key, Any]]:
    """Each call's key, with its value or its exception, as it ends.

    Nothing new starts until the caller has dealt with what has ended. Raises Stopped at a time
    limit or an interruption, once all that has ended is handed over.
    """
    waiting = iter(calls)
    running: dict[Future[Any], Key] = {}
    while True:
        for key, call in islice(waiting, max(0, pool.width - len(running))):
            running[pool.submit(call)] = key
        if not running:
            return
        wait(running, _POLL_SECONDS, FIRST_COMPLETED)
        while ended := next((future for future in running if future.done()), None):
            yield running.pop(ended), ended.exception() or ended.result()
        checkpoint()

"""Runs work in a forked process, where it can be stopped and where a crash takes only itself.

FLINT keeps the interpreter until a call returns, so no signal handler or thread can end that call,
and it aborts the process when memory runs out.
"""

import math
import mmap
import os
import pickle
import select
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from exactbethe.errors import OUT_OF_MEMORY, TIME_LIMIT

T = TypeVar("T")

# Elsewhere a forked process may not use the system's libraries.
CAN_FORK = sys.platform == "linux"
# What a terminal or a scheduler sends to end a job, or to warn it.
STOP_SIGNALS = tuple(
    getattr(signal, f"SIG{name}")
    for name in ("INT", "TERM", "HUP", "USR1", "USR2", "XCPU")
    if hasattr(signal, f"SIG{name}")
)

_POLL_SECONDS = 0.1
_LEAST_GRACE, _MOST_GRACE, _GRACE_SHARE = 2.0, 15.0, 0.05
_PR_SET_PDEATHSIG = 1
_DEADLINE, _BEGUN, _WINDING_UP = range(3)

_watched_by: "Watch | None" = None


class Lost(Exception):
    """The process was ended, or died, before it gave its outcome. The message says why."""

    def __init__(self, reason: str, is_fault: bool = False) -> None:
        super().__init__(reason)
        self.is_fault = is_fault


def reason_of(number: int) -> str:
    return "interrupted" if number == signal.SIGINT else f"stopped by {signal.Signals(number).name}"


def grace(seconds_run: float) -> float:
    """How long work may take to notice that it must stop. Slurm's default allows 30 s in all."""
    return min(_MOST_GRACE, _LEAST_GRACE + _GRACE_SHARE * seconds_run)


def end_with_parent(parent: int) -> None:
    """Have Linux kill this process when `parent` dies, even inside a library call."""
    if sys.platform == "linux":
        with suppress(ImportError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(0)


def watch() -> "Watch | None":
    """The watch that this process is under, if any."""
    return _watched_by


def wind_up() -> None:
    """Say that the long work is over. What is left, such as writing, must not be cut short."""
    if _watched_by and _watched_by.worker == os.getpid():
        _watched_by.shared[_WINDING_UP] = 1


class Watch:
    """One piece of work, and the clock that both processes see."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.shared: Any = memoryview(mmap.mmap(-1, 24)).cast("d")
        self.started = time.monotonic()
        self.shared[_DEADLINE] = self.started + seconds
        self.worker = 0
        self._child: int | None = None
        self._stop: str | None = None
        self._is_urgent = False

    @property
    def deadline(self) -> float:
        return float(self.shared[_DEADLINE])

    def end_at(self, deadline: float) -> None:
        self.shared[_DEADLINE] = deadline

    def begin(self) -> None:
        """The input is read, and the calculation starts."""
        self.shared[_BEGUN] = time.monotonic()

    @property
    def seconds_to_begin(self) -> float | None:
        return self.shared[_BEGUN] - self.started if self.shared[_BEGUN] else None

    def pass_on(self, number: int, frame: object = None) -> None:
        """A signal handler for the watching process. A second Ctrl-C ends the work at once."""
        self._is_urgent = self._stop is not None and number == signal.SIGINT
        self._stop = self._stop or reason_of(number)
        if self._child:
            with suppress(ProcessLookupError):
                os.kill(self._child, number)

    @property
    def is_urgent(self) -> bool:
        return self._is_urgent

    def run(self, work: Callable[[], T]) -> T:
        """The value of `work`, or its exception. Raises Lost if it overruns its grace, or dies."""
        reader, writer = os.pipe()
        parent = os.getpid()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        try:
            child = os.fork()
            if not child:
                self._serve(work, parent, writer, mask)
            self._child = child
        except OSError:  # No process is to be had, so the work goes unwatched.
            os.close(reader)
        finally:
            os.close(writer)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if self._child is None:
            return work()
        status = 0
        try:
            reply = self._reply(reader)
        finally:
            os.close(reader)
            self._child = None
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        try:
            value, error = pickle.loads(reply)
        except (EOFError, pickle.UnpicklingError):
            raise _death(status) from None
        if error is not None:
            raise error
        return value  # type: ignore[no-any-return]

    def _serve(self, work: Callable[[], Any], parent: int, writer: int, mask: Any) -> NoReturn:
        global _watched_by
        _watched_by, self.worker = self, os.getpid()
        try:
            end_with_parent(parent)
            for number in STOP_SIGNALS:
                signal.signal(number, signal.SIG_IGN)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            outcome: tuple[Any, Exception | None]
            try:
                outcome = work(), None
            except Exception as error:
                outcome = None, error
            wind_up()
            with os.fdopen(writer, "wb") as stream:
                pickle.dump(outcome, stream)
        finally:
            os._exit(0)

    def _reply(self, reader: int) -> bytes:
        chunks: list[bytes] = []
        last_moment = math.inf
        pipe = select.poll()
        pipe.register(reader, select.POLLIN)
        while True:
            if pipe.poll(1000 * _POLL_SECONDS):
                if not (chunk := os.read(reader, 1 << 20)):
                    return b"".join(chunks)
                chunks.append(chunk)
            now = time.monotonic()
            if self._stop or now > self.deadline:
                last_moment = min(last_moment, now + grace(now - self.started))
            if self._is_urgent or (now > last_moment and not self.shared[_WINDING_UP]):
                raise Lost(self._stop or TIME_LIMIT)


def _death(status: int) -> Lost:
    """FLINT and GMP abort without memory, OpenBLAS exits, and the kernel kills."""
    if status == -signal.SIGKILL:
        return Lost("the calculation was killed, as happens when memory runs out")
    if status in (-signal.SIGABRT, 1, 127):
        return Lost(f"a library gave up, most likely {OUT_OF_MEMORY}")
    how = f"by signal {-status}" if status < 0 else f"with code {status}"
    return Lost(f"the calculation ended {how}", is_fault=True)

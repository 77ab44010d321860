"""Runs a job under a time limit, with signals caught and a progress bar on a terminal."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING

from exactbethe.arithmetic.budget import Interruption, budget
from exactbethe.processes import STOP_SIGNALS, reason_of, watch, wind_up

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.5
# Imports and a usual input take less, and do not count toward --max-seconds.
_FREE_READING_SECONDS = 1.0


class _ProgressBar:
    """Appears once the work has proved long."""

    def __init__(self, stack: ExitStack) -> None:
        self.stack = stack
        self.began = time.monotonic()
        self.display: Progress | None = None

    def __call__(self, task: str, fraction: float) -> None:
        if self.display is None:
            if time.monotonic() - self.began < _QUIET_SECONDS:
                return
            from rich.console import Console
            from rich.progress import Progress

            display = Progress(console=Console(stderr=True), transient=True, refresh_per_second=4)
            self.display = self.stack.enter_context(display)
            self.display.add_task(task, total=1)
        # A task that reaches its total is finished for good, and the next one reuses this bar.
        self.display.update(
            self.display.task_ids[0], description=task, completed=min(fraction, 0.999)
        )


class _Signals:
    """The first signal ends the work at its next checkpoint, or at once if it has not begun."""

    def __init__(self) -> None:
        self.interruption = Interruption()
        self.has_begun = False

    def __call__(self, number: int, frame: FrameType | None) -> None:
        if not self.interruption.reason:
            self.interruption.reason = reason_of(number)
            self.interruption.set()
            if not self.has_begun:
                raise KeyboardInterrupt(self.interruption.reason)
        elif number == signal.SIGINT and not _guard:  # The guard passes on a copy of each signal.
            raise KeyboardInterrupt


@dataclass
class _Guard:
    """What a guarded process is told. `lost` says why the one before it gave no result."""

    signals: _Signals
    lost: str | None
    scratch: Path


_guard: _Guard | None = None
_IGNORED_AT_START = {n for n in STOP_SIGNALS if signal.getsignal(n) == signal.SIG_IGN}


def is_heeded(number: int) -> bool:
    """Not a signal that the user has switched off, as `nohup` does."""
    return number == signal.SIGINT or number not in _IGNORED_AT_START


def under_guard(lost: str | None, scratch: Path) -> None:
    """Catch signals until the process ends, so that none cuts the writing of a result short."""
    global _guard
    _guard = _Guard(_Signals(), lost, scratch)
    if lost:
        _guard.signals.interruption = Interruption(lost)
    for number in filter(is_heeded, STOP_SIGNALS):
        signal.signal(number, _guard.signals)


def is_rescue() -> bool:
    """Whether this process only collects what a lost one left."""
    return bool(_guard and _guard.lost)


def scratch_file() -> Path | None:
    """A place for a checkpoint that the guard will remove."""
    return _guard.scratch if _guard else None


def start_clock(max_seconds: float | None) -> float | None:
    """Called as the flag is read, so that the limit covers the reading of the input too."""
    if (clock := watch()) and not is_rescue() and max_seconds is not None and max_seconds > 0:
        clock.end_at(time.monotonic() + max_seconds + _FREE_READING_SECONDS)
    return max_seconds


@contextmanager
def _library_output_diverted() -> Iterator[None]:
    """FLINT prints its last words on standard output, where they would spoil --json."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


@contextmanager
def supervised(max_seconds: float | None) -> Iterator[None]:
    """The work inside stops at the limit, or at a signal. A second Ctrl-C ends it at once."""
    signals = _guard.signals if _guard else _Signals()
    with ExitStack() as stack:
        if not _guard and threading.current_thread() is threading.main_thread():
            for number in filter(is_heeded, STOP_SIGNALS):
                stack.callback(signal.signal, number, signal.signal(number, signals))
        watcher = _ProgressBar(stack) if sys.stderr.isatty() else None
        stack.enter_context(budget(max_seconds, signals.interruption, watcher))
        if clock := watch():
            stack.enter_context(_library_output_diverted())
            stack.callback(wind_up)
            if max_seconds is not None and not is_rescue():
                clock.end_at(min(clock.deadline, time.monotonic() + max_seconds))
                stack.enter_context(budget(max(1e-9, clock.deadline - time.monotonic())))
            clock.begin()
        signals.has_begun = True
        yield

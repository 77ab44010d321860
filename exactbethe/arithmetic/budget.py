"""Time limits, interruption and progress. Every long loop calls `checkpoint`."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from numbers import Real
from threading import Event
from typing import TypeVar

from exactbethe.errors import TIME_LIMIT, InputError, Stopped, quoted
from exactbethe.keeping import offer
from exactbethe.processes import wind_up

Watcher = Callable[[str, float], None]
_Item = TypeVar("_Item")

_ITEMS_BETWEEN_CHECKPOINTS = 10_000


class Interruption(Event):
    """A request to stop, with its reason. Given one at the start, it is already made."""

    def __init__(self, reason: str | None = None) -> None:
        super().__init__()
        self.reason = reason
        if reason:
            self.set()


@dataclass(frozen=True)
class _Budget:
    deadline: float = math.inf
    interrupted: Event = field(default_factory=Event)
    watcher: Watcher | None = None


_UNLIMITED = _Budget()
_CURRENT: ContextVar[_Budget] = ContextVar("budget", default=_UNLIMITED)


@contextmanager
def budget(
    max_seconds: float | None = None,
    interrupted: Event | None = None,
    watcher: Watcher | None = None,
) -> Iterator[None]:
    """Limit the work inside. An enclosing budget stays in force."""
    outer = _CURRENT.get()
    deadline = outer.deadline
    if max_seconds is not None:
        if not isinstance(max_seconds, Real) or not max_seconds > 0:
            raise InputError(f"max-seconds must be a positive number, not {quoted(max_seconds)}")
        deadline = min(deadline, time.monotonic() + max_seconds)
    inner = _Budget(deadline, interrupted or outer.interrupted, watcher or outer.watcher)
    token = _CURRENT.set(inner)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def checkpoint() -> None:
    """Raise Stopped if the work must end now. What it has kept may be stored here."""
    offer()
    current = _CURRENT.get()
    if current.interrupted.is_set():
        wind_up()
        raise Stopped(getattr(current.interrupted, "reason", None) or "interrupted")
    if time.monotonic() > current.deadline:
        wind_up()
        raise Stopped(TIME_LIMIT)


def with_checkpoints(items: Iterable[_Item]) -> Iterator[_Item]:
    """For a loop whose rounds are quick, but may be very many."""
    for count, item in enumerate(items, 1):
        if count % _ITEMS_BETWEEN_CHECKPOINTS == 0:
            checkpoint()
        yield item


def progress(task: str, fraction: float) -> None:
    """A checkpoint that also says how much of `task` is done."""
    watcher = _CURRENT.get().watcher
    if watcher:
        watcher(task, fraction)
    checkpoint()

"""Runs an untrusted generator on a second core, ahead of the proof that consumes it."""

import os
import pickle
import signal
import sys
import warnings
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import islice
from multiprocessing import parent_process
from typing import NoReturn, TypeVar

T = TypeVar("T")

# A short generator is not worth a process.
_ITEMS_BEFORE_FORKING = 2


def _has_spare_core() -> bool:
    """Only Linux forks safely. The workers of a sweep already fill the cores."""
    if sys.platform != "linux" or parent_process() or os.environ.get("EXACTBETHE_CORES") == "1":
        return False
    return len(os.sched_getaffinity(0)) > 1


def _produce(items: Iterator[T], descriptor: int) -> NoReturn:
    """The child's whole life. It ends at its next item if the parent has gone."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        with os.fdopen(descriptor, "wb") as pipe:
            for item in items:
                pickle.dump((item,), pipe)
                pipe.flush()
            pickle.dump((), pipe)
    finally:
        os._exit(0)


def _forked(items: Iterator[T]) -> Generator[T, None, int | None]:
    """Returns None once all items are given, or else how many the child gave before it failed."""
    reader, writer = os.pipe()
    try:
        with warnings.catch_warnings():
            # The child only calculates, so it waits for no lock of another thread.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
    except OSError:
        child = -1
    if child == 0:
        os.close(reader)
        _produce(items, writer)
    os.close(writer)
    given = 0
    try:
        with os.fdopen(reader, "rb") as pipe:
            while message := pickle.load(pipe):
                yield message[0]
                given += 1
    except (EOFError, pickle.UnpicklingError):
        return given
    finally:
        if child > 0:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    return None


def running_ahead(items: Iterator[T]) -> Generator[T, None, None]:
    """The same items, which must pickle and must not depend on what the consumer does.

    If the child fails, this process makes the items again, and so meets the error itself.
    """
    yield from islice(items, _ITEMS_BEFORE_FORKING)
    given = (yield from _forked(items)) if _has_spare_core() else 0
    if given is not None:
        yield from islice(items, given, None)

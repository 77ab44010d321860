"""Runs a generator on a second core, ahead of the work that consumes it."""

import os
import pickle
import select
import signal
import warnings
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import islice
from typing import NoReturn, TypeVar

from exactbethe.arithmetic.budget import checkpoint
from exactbethe.processes import CAN_FORK, STOP_SIGNALS, end_with_parent

T = TypeVar("T")

_POLL_MILLISECONDS = 100
_LENGTH_BYTES = 8


def _has_spare_core() -> bool:
    """The workers of a sweep set the variable, since they already fill the cores."""
    is_allowed = CAN_FORK and os.environ.get("EXACTBETHE_CORES") != "1"
    return is_allowed and len(os.sched_getaffinity(0)) > 1


def _produce(items: Iterator[T], descriptor: int, parent: int) -> NoReturn:
    """The child's whole life. A message is an item in a tuple, or an empty tuple at the end."""
    try:
        end_with_parent(parent)
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        with os.fdopen(descriptor, "wb") as pipe:
            while True:
                data = pickle.dumps(message := tuple(islice(items, 1)))
                pipe.write(len(data).to_bytes(_LENGTH_BYTES) + data)
                pipe.flush()
                if not message:
                    break
    finally:
        os._exit(0)


def _read(descriptor: int, count: int) -> bytes:
    data, pipe = b"", select.poll()
    pipe.register(descriptor, select.POLLIN)
    while len(data) < count:
        while not pipe.poll(_POLL_MILLISECONDS):
            checkpoint()
        if not (chunk := os.read(descriptor, count - len(data))):
            raise EOFError
        data += chunk
    return data


def _forked(items: Iterator[T]) -> Generator[T, None, int | None]:
    """Returns None once all items are given, or else how many the child gave before it failed."""
    (reader, writer), parent = os.pipe(), os.getpid()
    try:
        with warnings.catch_warnings():
            # The child only calculates, so it waits for no lock of another thread.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
    except OSError:
        child = -1
    if child == 0:
        os.close(reader)
        _produce(items, writer, parent)
    os.close(writer)
    given = 0
    try:
        while message := pickle.loads(_read(reader, int.from_bytes(_read(reader, _LENGTH_BYTES)))):
            yield message[0]
            given += 1
    except EOFError:
        return given
    finally:
        os.close(reader)
        if child > 0 and os.getpid() == parent:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    return None


def running_ahead(items: Iterator[T], after: int = 2) -> Generator[T, None, None]:
    """The same items, which must pickle and must not depend on what the consumer does.

    The first `after` are made here, since a short generator is not worth a process. If the child
    fails, this process makes the items again, and so meets the error itself.
    """
    yield from islice(items, after)
    given = (yield from _forked(items)) if _has_spare_core() else 0
    if given is not None:
        yield from islice(items, given, None)

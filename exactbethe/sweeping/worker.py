"""A process of the local pool. It reads pickled calls on its input, and pickles each outcome."""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback

from exactbethe.processes import STOP_SIGNALS, end_with_parent

_CALLS: queue.SimpleQueue[bytes] = queue.SimpleQueue()


def _listen() -> None:
    """The input ends when the parent stops or dies, however it dies. So no orphan is left."""
    try:
        while True:
            _CALLS.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def serve() -> None:
    end_with_parent(os.getppid())
    for number in STOP_SIGNALS:  # A scheduler signals every process, and the parent decides.
        if number != signal.SIGXCPU:
            signal.signal(number, lambda *_: None)  # SIG_IGN would pass to programs that it runs.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a call prints must not mix with the replies.
    threading.Thread(target=_listen, daemon=True).start()
    while True:
        call = _CALLS.get()
        try:
            reply = pickle.dumps((pickle.loads(call)(), None))
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            cause = traceback.format_exception_only(error)[-1].strip()
            reply = pickle.dumps((None, f"{cause} (in {place.name}, line {place.lineno})"))
        try:
            replies.write(reply)
            replies.flush()
        except OSError:
            os._exit(0)

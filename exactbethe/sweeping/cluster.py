"""Runs calls on a Dask cluster."""

import threading
from concurrent.futures import Future
from typing import Any

from exactbethe.arithmetic.budget import budget
from exactbethe.errors import InputError, Stopped, quoted
from exactbethe.sweeping.pool import Call, Crashed

_CONNECT_SECONDS = 8
_POLL_SECONDS = 0.2
# A queue this long lets an adaptive cluster see that it should grow.
_LEAST_WIDTH = 256
# FLINT and mpmath each have one precision for a whole process.
_ONE_AT_A_TIME = threading.Lock()


def _on_worker(call: Call) -> Any:
    """Dask cannot stop a thread, so the call is interrupted once its task is cancelled."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    cancelled, ended = threading.Event(), threading.Event()

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            if task.state == "cancelled":
                cancelled.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        with _ONE_AT_A_TIME, budget(interrupted=cancelled):
            return call()
    finally:
        ended.set()


def _connect(scheduler: str) -> Any:
    from distributed import Client

    try:
        return Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {quoted(scheduler)} ({error}); "
            "give the address that `dask scheduler` prints, as in tcp://127.0.0.1:8786"
        ) from None


class ClusterPool:
    """`scheduler` is an address, or a `distributed.Client`, which is then left open."""

    def __init__(self, scheduler: Any) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask, which is not installed; run "
                "`pip install 'dask[distributed]'`, or use --jobs for local processes"
            ) from None
        self._is_ours = isinstance(scheduler, str)
        if not (scheduler.strip() if self._is_ours else isinstance(scheduler, Client)):
            raise InputError(f"scheduler must be an address or a Client, not {quoted(scheduler)}")
        self._client = _connect(scheduler) if self._is_ours else scheduler
        self._tasks: set[Any] = set()
        self.width = max(_LEAST_WIDTH, 2 * sum(self._client.nthreads().values()))

    def submit(self, call: Call) -> Future[Any]:
        outcome: Future[Any] = Future()

        def settle(task: Any) -> None:
            try:
                outcome.set_result(task.result())
            except BaseException as error:  # A cancelled task raises no Exception.
                outcome.set_exception(Crashed(f"on the cluster: {type(error).__name__}: {error}"))
            self._tasks.discard(task)

        if self._client.status != "running":
            raise Stopped("the connection to the Dask scheduler was lost")
        task = self._client.submit(_on_worker, call, pure=False)
        self._tasks.add(task)
        task.add_done_callback(settle)
        return outcome

    def close(self) -> None:
        if self._client.status == "running":
            self._client.cancel(list(self._tasks))
        if self._is_ours:
            self._client.close()

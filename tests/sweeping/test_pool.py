import os
import signal
from contextlib import closing
from functools import partial

from exactbethe.sweeping.pool import Crashed, LocalPool, outcomes


def test_a_call_that_crashes_takes_no_other_with_it():
    calls = {
        "before": partial(pow, 2, 3),
        "killed": partial(signal.raise_signal, signal.SIGKILL),
        "exits": partial(os._exit, 7),
        "raises": partial(divmod, 1, 0),
        "prints": partial(os.write, 1, b"noise"),
        "after": partial(pow, 2, 4),
    }
    with closing(LocalPool(2)) as pool:
        ended = dict(outcomes(pool, calls.items()))
    assert (ended["before"], ended["prints"], ended["after"]) == (8, 5, 16)
    for name, words in (("killed", "signal 9"), ("exits", "code 7"), ("raises", "ZeroDivision")):
        assert isinstance(ended[name], Crashed)
        assert words in str(ended[name])


def test_calls_share_no_more_processes_than_asked_for():
    with closing(LocalPool(2)) as pool:
        processes = {pid for _, pid in outcomes(pool, [(k, os.getpid) for k in range(20)])}
    assert len(processes) == 2
    assert os.getpid() not in processes

import os
import sys

import pytest

from exactbethe.arithmetic.ahead import running_ahead

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    monkeypatch.delenv("EXACTBETHE_CORES", raising=False)


def test_later_items_come_from_a_child_that_ends_with_them():
    items = running_ahead((k, os.getpid()) for k in range(10**9))
    taken = [next(items) for _ in range(6)]
    items.close()
    assert [k for k, _ in taken] == list(range(6))
    assert taken[0][1] == os.getpid() != taken[-1][1]
    with pytest.raises(ProcessLookupError):
        os.kill(taken[-1][1], 0)


def test_a_child_that_dies_loses_nothing():
    parent = os.getpid()

    def items():
        for k in range(9):
            if k == 5 and os.getpid() != parent:
                os._exit(1)
            yield k

    assert list(running_ahead(items())) == list(range(9))


def test_an_error_is_raised_in_the_consumer():
    with pytest.raises(ZeroDivisionError):
        list(running_ahead(1 / (5 - k) for k in range(9)))

import os

import pytest
from hypothesis import settings
from mpmath import mp

from tests.oracle import DIGITS

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def wide_terminal():
    """No message is broken into lines, so tests find its words. test_terminal.py is narrower."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", "5000")
        yield


@pytest.fixture
def precise():
    """mpmath at the precision that tests.oracle assumes."""
    with mp.workdps(DIGITS):
        yield

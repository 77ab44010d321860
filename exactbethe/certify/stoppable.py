"""Holds a function to its time limit even inside a long library call."""

from collections.abc import Callable
from typing import TypeVar

from exactbethe.arithmetic.budget import Interruption, budget
from exactbethe.arithmetic.precision import working
from exactbethe.processes import CAN_FORK, Lost, Watch

T = TypeVar("T")

# Up to these, no single call of a library takes more than about a second.
_QUICK_DIMENSION, _QUICK_DIGITS = 100, 200


def has_long_calls(dimension: int, digits: object) -> bool:
    return dimension > _QUICK_DIMENSION or (isinstance(digits, int) and digits > _QUICK_DIGITS)


def within(seconds: float, work: Callable[[], T], rescue: Callable[[], T]) -> T:
    """`work`, in a process that is killed if it overruns. Then `rescue` runs, with no time left."""
    with budget(seconds):
        if not CAN_FORK:
            return work()
        try:
            with working():  # No other thread may hold FLINT's context as the process forks.
                return Watch(float(seconds)).run(work)
        except Lost as lost:
            if lost.is_fault:
                raise RuntimeError(str(lost)) from None
            with budget(interrupted=Interruption(str(lost))):
                return rescue()

"""A step is one way in which a table may depart from a row for each time or state."""

from collections.abc import Callable
from enum import IntEnum
from typing import Generic, NamedTuple, TypeVar

from exactbethe.checking.tables.sheet import Wanted

Table = TypeVar("Table")


class Sign(IntEnum):
    """How much the shape of a table speaks for a step. Whether its numbers pass never counts."""

    NONE = 0
    PLAUSIBLE = 1
    EVIDENT = 2

    @staticmethod
    def of(is_plausible: bool, is_evident: bool = False) -> "Sign":
        return Sign.EVIDENT if is_evident else Sign(is_plausible)


class Step(NamedTuple, Generic[Table]):
    """`name` is its word in --layout. `take` gives None where the step cannot be taken."""

    name: str
    words: str
    take: Callable[[Table, Wanted], tuple[Table, Sign] | None]

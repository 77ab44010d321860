"""`--state` and `--lowest`: which levels the rows must be."""

from collections.abc import Sequence
from dataclasses import dataclass

from exactbethe.checking.matching import largest_matching
from exactbethe.errors import InputError, quoted
from exactbethe.models.level import Level
from exactbethe.models.states import level_index


@dataclass(frozen=True)
class Ranks:
    """Each row is level `state`; or the rows are the `lowest` levels; or each is any level."""

    state: int | None = None
    lowest: bool = False

    @staticmethod
    def of(state: object, lowest: object, dimension: int) -> "Ranks":
        if lowest not in (True, False):
            raise InputError(f"lowest is true or false, not {quoted(lowest)}; the rows give n")
        if state is not None and lowest:
            raise InputError("give --state or --lowest, not both")
        index = None if state is None else level_index("state", state, dimension)
        return Ranks(index, bool(lowest))

    @property
    def are_given(self) -> bool:
        return self.lowest or self.state is not None


def partners(level: Level) -> list[int]:
    """The other states of a degenerate level. Their order is a convention, so any may stand in."""
    return list(level.details.get("degenerate_with", ()))


def rows_left_over(edges: Sequence[Sequence[int]], levels: Sequence[Level]) -> set[int]:
    """The rows without a state, when as many of the n rows as possible get one of the n lowest.

    `edges` has each row's states. Where the cut at n falls inside a degenerate level, blank rows
    take up its spare states. They come first, and a matching never drops a row that it has.
    """
    count = len(edges)
    last = [level for level in levels if level.index == count - 1]
    tied = [k for level in last for k in (level.index, *partners(level))]
    blanks = [tied] * sum(k >= count for k in tied)
    matching = largest_matching([*blanks, *edges])
    return {row for row in range(count) if len(blanks) + row not in matching}

"""Lets a list of eigenstates go on from those that an earlier run proved."""

from collections.abc import Callable, Iterable, Iterator

from exactbethe.keeping import section
from exactbethe.models.level import Level


def kept_levels(wanted: object, digits: int) -> list[Level]:
    """The levels proved so far, to which the caller appends. `wanted` says which are asked for."""
    return section("roots", f"levels {wanted} to {digits} digits").growing("levels")


def resumed(
    indices: range, digits: int, prove: Callable[[range], Iterable[Level]]
) -> Iterator[Level]:
    """The levels at `indices`. `prove` is asked only for those that are not kept."""
    proved = kept_levels(indices, digits)
    yield from list(proved)
    if left := indices[len(proved) :]:
        for level in prove(left):
            proved.append(level)
            yield level

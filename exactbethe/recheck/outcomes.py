"""The ways in which a check ends without confirming a claim."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from math import inf
from typing import TypeVar

T = TypeVar("T")

_ATTEMPTS = 13  # The last has about 130 times the bits of the first.

# The caller may install a function here, to show progress or to end the work by raising.
watcher: ContextVar[Callable[[str, float], None]] = ContextVar("watcher", default=lambda *_: None)


class Damaged(Exception):
    """The file is not a well-formed result."""


class Wrong(Exception):
    """A claim of the file is proved false."""


class Unproved(Exception):
    """A claim was neither proved nor disproved."""


class Shortfall(Unproved):
    """A ball is too wide to go on with. More bits may cure that."""


@dataclass
class Ledger:
    """What has been established so far. It outlives an interrupted check."""

    proved: int = 0
    checked: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def pass_over(self, what: str, keys: Iterable[str]) -> None:
        """Name keys that claim no number or label, and so need no proof."""
        if listed := ", ".join(f"`{key}`" for key in sorted(set(keys))):
            self.not_checked.append(f"{what}: {listed}.")

    def doubt_keys(self, where: str, keys: Iterable[str]) -> None:
        """Any other key that has no proof leaves the file undecided."""
        if listed := ", ".join(sorted(set(keys))):
            self.doubts.append(f"verify has no proof of {listed} in {where}")
            if (sentence := f"Keys that verify cannot prove: {listed}.") not in self.not_checked:
                self.not_checked.append(sentence)

    @contextmanager
    def noting_doubt(self, place: str) -> Iterator[None]:
        """Go on after an unproved claim, because a later one may be false."""
        try:
            yield
        except Unproved as doubt:
            self.doubts.append(f"{place}: {doubt}")


def tick(task: str, fraction: float) -> None:
    watcher.get()(task, fraction)


def first_bits(digits: int) -> int:
    return digits * 10 // 3 + 80


def escalate(attempt: Callable[[int], T], bits: int, most: float = inf) -> T:
    """Run `attempt` at rising precision until it stops falling short, or has had `most` bits."""
    for tried in (bits * 3**k // 2**k for k in range(_ATTEMPTS)):
        try:
            return attempt(tried)
        except Shortfall as shortfall:
            reason = f"{shortfall}, even at {tried:,} bits"
        if tried >= most:
            break
    raise Unproved(reason)

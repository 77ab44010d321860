"""What a calculation keeps, so that a later run of the same one can go on from it.

A job asks for a section and keeps its progress there. Whoever started the job decides whether
that is ever stored. A section is found again by its name and by the order of asking.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Section:
    """`lists` only ever grow, so each item is encoded once. No object in either is changed."""

    lists: dict[str, list[Any]] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)

    def growing(self, name: str) -> list[Any]:
        return self.lists.setdefault(name, [])


class Keeper:
    """The sections of one command. This base stores nothing."""

    def __init__(self, command: str) -> None:
        self.command = command
        self.sections: dict[str, Section] = {}
        self.asked: Counter[str] = Counter()

    def offer(self) -> None:
        """Store the sections, if it is time to."""


_KEEPER: ContextVar[Keeper | None] = ContextVar("keeper", default=None)


@contextmanager
def kept_by(keeper: Keeper | None) -> Iterator[None]:
    token = _KEEPER.set(keeper)
    try:
        yield
    finally:
        _KEEPER.reset(token)


def section(command: str, name: str) -> Section:
    """What an earlier run kept here, if `command` is the one being kept. Otherwise it is empty."""
    keeper = _KEEPER.get()
    if keeper is None or keeper.command != command:
        return Section()
    keeper.asked[name] += 1
    return keeper.sections.setdefault(f"{name} #{keeper.asked[name]}", Section())


def offer() -> None:
    """Called at each `checkpoint()`, so a job's sections must be fit to go on from at each."""
    if keeper := _KEEPER.get():
        keeper.offer()

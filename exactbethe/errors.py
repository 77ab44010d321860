"""The ways in which a calculation ends without a certificate."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

TIME_LIMIT = "the time limit (--max-seconds) was reached"
OUT_OF_MEMORY = "out of memory; allow more, or ask for fewer digits or a smaller problem"


class InputError(ValueError):
    """Bad input. The message names the key or line, and the remedy.

    Example:
        >>> import exactbethe as eb
        >>> eb.Dimer(N=5, c=0.531, delta="coz(t)")
        Traceback (most recent call last):
        exactbethe.errors.InputError: delta: ... unknown name 'coz'; did you mean 'cos'?
    """


class Refuted(Exception):
    """Two enclosures that a claim says are of the same number are disjoint."""


class Undecided(Exception):
    """No proof was found within the limits. The message says why."""


class Stopped(Undecided):
    """The time limit passed, or the user interrupted."""


class NeedsPrecision(Undecided):
    """A proof failed, or a ball is too wide, in a way that more bits may cure."""

    def __init__(self, reason: str, missing_bits: float = 0.0) -> None:
        super().__init__(reason)
        self.missing_bits = missing_bits


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Put `place`, a file or a key, before the message of any InputError from inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits.
        return "a huge number"
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(what: str, word: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the `known` ones, with a suggestion."""
    names = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), names, n=1)
    remedy = f"did you mean {names[close[0]]!r}?" if close else f"use {', '.join(names.values())}"
    return InputError(f"unknown {what} {quoted(word)}; {remedy}")

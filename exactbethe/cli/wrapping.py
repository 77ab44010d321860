"""Fits sentences to the terminal. Lines break at spaces only, so no number or path is split."""

import os
import re
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

_USUAL_COLUMNS, _FEWEST_COLUMNS = 80, 30
# A space beside one of these signs is part of a value, as in "t = 0.5" and "0 ± 1e-35".
# Nor is a ket parted from its amplitude, or "and 5 more" broken.
_BREAK = re.compile(r"(?<![=±≤≥ ]) +(?![=± ]|(?:\d+ )?more\b|\|[\d,]+⟩)")


def columns(stream: TextIO, in_a_pipe: int = _USUAL_COLUMNS) -> int:
    """COLUMNS, or else the terminal's width, or else `in_a_pipe`."""
    with suppress(KeyError, ValueError):
        if (stated := int(os.environ["COLUMNS"])) > 0:
            return max(stated, _FEWEST_COLUMNS)
    with suppress(OSError, ValueError, AttributeError):
        if found := os.get_terminal_size(stream.fileno()).columns:
            return max(found, _FEWEST_COLUMNS)
    return in_a_pipe


def span(text: str) -> int:
    """The columns that a text takes: two for a wide character, and none for an accent."""
    if text.isascii():
        return len(text)
    letters = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in letters)


def words(text: str) -> list[str]:
    """The parts between which a line may break."""
    return _BREAK.split(text)


def lines(text: str, width: int, indent: str = "") -> list[str]:
    """`indent` starts each line but the first. A word wider than `width` has a line to itself."""
    if span(text) <= width:
        return [text]
    room = width - len(indent)
    first, *others = (
        part for word in words(text) for part in (word.split() if span(word) > room else [word])
    )
    filled = [first]
    for word in others:
        if span(filled[-1]) + 1 + span(word) <= width:
            filled[-1] += f" {word}"
        else:
            filled.append(indent * (span(word) <= room) + word)
    return filled


def wrapped(text: str, stream: TextIO, indent: str = "  ") -> str:
    """Each line of a message, broken to fit. In a pipe it stays whole, for scripts to search."""
    width = columns(stream, in_a_pipe=sys.maxsize)
    return "\n".join(part for line in text.split("\n") for part in lines(line, width, indent))

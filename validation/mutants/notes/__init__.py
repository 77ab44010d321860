"""The TOML files here explain survivors, and add mutants that no rule finds.

A mutant's name is FILE FUNCTION: CHANGE, and in a pattern * stands for any text.

    [[harmless]]   reason, and mutants: patterns of those that cannot make a false verdict
    [[extra]]      file, function, and changes: pairs of an expression and what replaces it
"""

import tomllib
from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any


@cache
def _groups(kind: str) -> list[dict[str, Any]]:
    files = sorted(Path(__file__).parent.glob("*.toml"))
    return [group for f in files for group in tomllib.loads(f.read_text("utf-8")).get(kind, [])]


def patterns() -> list[str]:
    return [pattern for group in _groups("harmless") for pattern in group["mutants"]]


def matches(name: str, pattern: str) -> bool:
    is_of_file = name.startswith(pattern.partition("*")[0])  # Far quicker than the whole match.
    return is_of_file and fnmatchcase(name, pattern.replace("[", "[[]").replace("?", "[?]"))


def reason_for(name: str) -> str | None:
    groups = (g for g in _groups("harmless") if any(matches(name, p) for p in g["mutants"]))
    return next((group["reason"] for group in groups), None)


def extras() -> Iterator[tuple[str, str, str, str]]:
    """File, function, expression and replacement."""
    for group in _groups("extra"):
        yield from ((group["file"], group["function"], *pair) for pair in group["changes"])

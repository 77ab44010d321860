"""What each test costs, and which mutants it could notice."""

import json
import os
from collections import defaultdict
from functools import cache, partial
from pathlib import Path
from typing import Any
from zlib import crc32

from validation.mutants.forks import Suite, Tell, each_forked, forked
from validation.mutants.listing import Mutant
from validation.mutants.planting import Planter

_SLOWEST_TEST = 4


def _function_key(mutant: Mutant) -> int:
    return crc32(f"{mutant.file} {mutant.function}".encode())


def _key(mutant: Mutant) -> int:
    return crc32(mutant.name.encode())


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


@cache
def _stamp(path: Path) -> int:
    probes = sorted(path.with_name("probes").glob("*.*")) if path.name == "test_pins.py" else []
    return crc32(b"".join(file.read_bytes() for file in (path, *probes)))


class Survey:
    """Each test runs alone, with no mutant. One that then fails or is slow is never used.

    A test's entry has the functions that it enters, and those of their mutants that it cannot
    notice. So an old entry still serves for a new mutant.
    """

    def __init__(self, path: Path, is_kept: bool) -> None:
        self._path = path
        text = path.read_text(encoding="utf-8") if is_kept and path.exists() else "{}"
        self._entries: dict[str, dict[str, Any]] = json.loads(text)
        self._entering: dict[int, list[tuple[str, float, set[int]]]] = defaultdict(list)

    def complete(self, suite: Suite, planter: Planter, every: list[Mutant], jobs: int) -> None:
        """Surveys the tests of new and changed files."""
        stamps = {test: _stamp(item.path) for test, item in suite.items.items()}
        waiting = [t for t in stamps if self._entries.get(t, {}).get("stamp") != stamps[t]]
        if waiting:
            told = forked(partial(_survey, suite, planter, every, waiting, jobs))
            for test, entry in zip(waiting, told, strict=True):
                self._entries[test] = {"stamp": stamps[test], **entry}
            self._path.write_text(json.dumps(self._entries), encoding="utf-8")
        for test in suite.items:
            entry = self._entries[test]
            blind = set(entry.get("blind", ()))
            for function in entry.get("functions", ()):
                self._entering[function].append((test, entry["seconds"], blind))

    def tests_for(self, mutant: Mutant) -> list[tuple[str, float]]:
        """The tests that could notice it, with their CPU time."""
        key, entering = _key(mutant), self._entering[_function_key(mutant)]
        return [(test, seconds) for test, seconds, blind in entering if key not in blind]


def _survey(
    suite: Suite, planter: Planter, every: list[Mutant], tests: list[str], jobs: int, tell: Tell
) -> None:
    entered, felt = planter.watch()
    keys = [(_function_key(mutant), _key(mutant)) for mutant in every]

    def run(test: str, tell: Tell) -> None:
        begun = _cpu_seconds()
        if suite.failure_of(test, _SLOWEST_TEST) is None:
            seconds, functions = _cpu_seconds() - begun, {keys[number][0] for number in entered}
            blind = [k for n, (f, k) in enumerate(keys) if f in functions and n not in felt]
            tell({"seconds": round(seconds, 3), "functions": sorted(functions), "blind": blind})

    for told in each_forked((partial(run, test) for test in tests), jobs):
        tell(told[0] if told else {})

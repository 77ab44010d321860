"""`python -m validation.mutants [PATTERN]...`: which mutants do the tests kill?

It fails if one survives that survivors.toml does not explain, or if that file names no mutant.
"""

import argparse
import json
import os
import sys
import tomllib
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path

os.environ.update(OPENBLAS_NUM_THREADS="1", EXACTBETHE_CORES="1")

import pytest
from hypothesis import Phase, settings

from validation.mutants.planting import Mutant, mutants
from validation.mutants.trials import Trials

ROOT = Path(__file__).parents[2]
SURVIVORS = Path(__file__).with_name("survivors.toml")

# A part of `make test`, so whatever these kill, it kills.
_TESTS = (
    "tests/bounds",
    "tests/solvers",
    "tests/arithmetic/test_balls.py",
    "tests/certify",
    "tests/models/chains/test_equations.py",
    "tests/models/chains/test_long.py",
    "tests/models/richardson/test_richardson.py",
)
_PINS = "tests/bounds/test_pins.py"
_FATES = ("killed", "pinned", "overran", "malformed", "harmless", "open", "unexplained")


def _arguments(words: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m validation.mutants", description=__doc__)
    parser.add_argument("patterns", nargs="*", help="only mutants whose names hold one of these")
    parser.add_argument("--jobs", type=int, default=2, help="how many processes")
    parser.add_argument("--seconds", type=float, default=2, help="CPU time of tests for a mutant")
    parser.add_argument(
        "--resume",
        action="store_true",
        help="keep the last run's timing of the tests and its kills; try only the unexplained",
    )
    parser.add_argument("--out", type=Path, default=ROOT / "validation/output/mutants.json")
    return parser.parse_args(words)


def explanations() -> dict[str, str]:
    """`harmless` or `open`, for each pattern of names in survivors.toml. Only * is special."""
    groups = tomllib.loads(SURVIVORS.read_text(encoding="utf-8"))
    return {
        pattern.replace("[", "[[]"): fate
        for fate in ("harmless", "open")
        for group in groups.get(fate, [])
        for pattern in group["mutants"]
    }


def fate_of(mutant: Mutant, killer: str | None, explained: dict[str, str]) -> str:
    if killer is None:
        fates = (fate for pattern, fate in explained.items() if fnmatchcase(mutant.name, pattern))
        return next(fates, "unexplained")
    if killer.startswith(("overran", "malformed")):
        return killer.split()[0]
    return "pinned" if killer.startswith(_PINS) else "killed"


def _report(planned: list[Mutant], results: dict[str, str | None], is_whole: bool) -> bool:
    explained = explanations()
    fates = {m: fate_of(m, results.get(m.name), explained) for m in planned}
    print(f"\n| Code | Mutants | {' | '.join(map(str.capitalize, _FATES))} |")
    print("|---" + "|---:" * (len(_FATES) + 1) + "|")
    parts = {m: "/".join(Path(m.file).parent.parts[: 1 + ("solvers" in m.file)]) for m in planned}
    for part in [*sorted(set(parts.values())), "all"]:
        counts = Counter(fate for m, fate in fates.items() if part in ("all", parts[m]))
        print(f"| {part} | {counts.total()} | {' | '.join(str(counts[f]) for f in _FATES)} |")
    faults = [f"survived: {m.name}" for m, fate in fates.items() if fate == "unexplained"]
    faults += [
        f"listed, but no such mutant exists: {pattern}"
        for pattern in (explained if is_whole else ())
        if not any(fnmatchcase(m.name, pattern) for m in planned)
    ]
    print(*faults, sep="\n")
    return not faults


def main(words: list[str] | None = None) -> int:
    options = _arguments(words)
    every, explained = list(mutants()), explanations()
    planned = [m for m in every if any(p in m.name for p in options.patterns or [""])]
    kept = json.loads(options.out.read_text(encoding="utf-8")) if options.out.exists() else {}
    results, survey = kept.get("results", {}), kept.get("survey", {}) if options.resume else {}
    waiting = [
        m
        for m in planned
        if not options.resume or fate_of(m, results.get(m.name), explained) == "unexplained"
    ]
    settings.register_profile("unshrunk", phases=[Phase.explicit, Phase.generate])
    settings.load_profile("unshrunk")
    options.out.parent.mkdir(parents=True, exist_ok=True)

    def save() -> None:
        draft = options.out.with_suffix(".draft")
        draft.write_text(json.dumps({"results": results, "survey": survey}), encoding="utf-8")
        draft.replace(options.out)

    trials = Trials(every, waiting, results, survey, options.seconds, options.jobs, save)
    paths = [str(ROOT / path) for path in _TESTS]
    status = pytest.main(["-qq", "--disable-warnings", *paths], plugins=[trials])
    return int(status or not _report(planned, results, is_whole=not options.patterns))


if __name__ == "__main__":
    sys.exit(main())

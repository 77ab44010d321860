"""`python -m validation.mutants [PATTERN]...`: which mutants do the tests kill?

It fails if one survives that the notes do not explain, or if they name no mutant.
"""

import argparse
import gc
import json
import os
import sys
from functools import partial
from pathlib import Path

os.environ.update(OPENBLAS_NUM_THREADS="1", EXACTBETHE_CORES="1")

import pytest
from hypothesis import Phase, settings

from validation.mutants import notes, outcome
from validation.mutants.forks import Suite, each_forked
from validation.mutants.listing import Mutant, mutants, stale_notes
from validation.mutants.outcome import Killers, fate_of
from validation.mutants.planting import Planter
from validation.mutants.survey import Survey
from validation.mutants.trials import in_order, trial

ROOT = Path(__file__).parents[2]

# These mostly start other programs, in which no mutant is planted.
_LEFT_OUT = (
    *("tests/cli", "tests/rendering", "tests/validation", "tests/test_architecture.py"),
    *("tests/test_readme.py", "tests/test_tutorial.py", "tests/sweeping/test_pool.py"),
    "tests/sweeping/test_pool_promises.py",
)
_SECONDS_IF_EXPLAINED = 0.3
_BETWEEN_SAVES = 25


def _arguments(words: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m validation.mutants", description=__doc__)
    parser.add_argument("patterns", nargs="*", help="only mutants whose names hold one of these")
    parser.add_argument("--tests", nargs="+", default=["tests"], help="only these paths")
    parser.add_argument("--jobs", type=int, default=2, help="how many processes")
    parser.add_argument("--seconds", type=float, default=20, help="CPU time of tests for a mutant")
    parser.add_argument(
        "--resume",
        action="store_true",
        help="keep the last run's kills and its survey of unchanged tests; try the unexplained",
    )
    parser.add_argument("--out", type=Path, default=ROOT / "validation/output/mutants")
    return parser.parse_args(words)


def _try(
    every: list[Mutant],
    waiting: list[Mutant],
    killers: Killers,
    options: argparse.Namespace,
    suite: Suite,
) -> None:
    planter, survey = Planter(every), Survey(options.out / "survey.json", options.resume)
    gc.freeze()  # Otherwise each child would copy every page as it collects.
    survey.complete(suite, planter, every, options.jobs)
    trials = []
    for mutant in waiting:
        seconds = _SECONDS_IF_EXPLAINED if notes.reason_for(mutant.name) else options.seconds
        tests = list(in_order(mutant, survey.tests_for(mutant), killers.get(mutant.name), seconds))
        killers[mutant.name] = None
        trials += [(mutant, partial(trial, suite, planter, mutant, tests))] * bool(tests)
    print(f"{len(waiting) - len(trials):,} of {len(waiting):,} mutants change nothing in any test.")
    ends = each_forked((work for _, work in trials), options.jobs)
    for count, ((mutant, _), told) in enumerate(zip(trials, ends)):
        killers[mutant.name] = told[-1]
        if count % _BETWEEN_SAVES == 0:
            _save(killers, options.out)
    _save(killers, options.out)


def _save(killers: Killers, folder: Path) -> None:
    (folder / "draft").write_text(json.dumps(killers, indent=0), encoding="utf-8")
    (folder / "draft").replace(folder / "killers.json")


def main(words: list[str] | None = None) -> int:
    options, every = _arguments(words), list(mutants())
    planned = [m for m in every if any(p in m.name for p in options.patterns or [""])]
    if not planned:
        sys.exit("No mutant's name holds any of those patterns.")
    options.out.mkdir(parents=True, exist_ok=True)
    kept = options.out / "killers.json"
    killers: Killers = json.loads(kept.read_text(encoding="utf-8")) if kept.exists() else {}
    waiting = [
        m
        for m in planned
        if not (options.resume and m.name in killers) or fate_of(m, killers) == "unexplained"
    ]
    settings.register_profile("unshrunk", phases=[Phase.explicit, Phase.generate])
    settings.load_profile("unshrunk")
    paths = [*options.tests, *(f"--ignore={ROOT / path}" for path in _LEFT_OUT)]
    suite = Suite(partial(_try, every, waiting, killers, options))
    if status := pytest.main(["-qq", "--disable-warnings", *paths], plugins=[suite]):
        return int(status)

    listed = "\n".join(outcome.survivors(planned, killers))
    (options.out / "survivors.md").write_text(listed, encoding="utf-8")
    faults = [f"survived: {m.name}" for m in planned if fate_of(m, killers) == "unexplained"]
    if not options.patterns:
        faults += [f"listed, but no such mutant exists: {name}" for name in stale_notes(every)]
    print("", *outcome.table(planned, killers), *faults, sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())

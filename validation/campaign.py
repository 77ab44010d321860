"""The whole campaign: `python -m validation.campaign [PART | PART/CASE]...`.

It writes one validation report, its data as JSON, and JUnit XML.
"""

import argparse
import sys
import time
from collections.abc import Callable
from contextlib import closing
from fnmatch import fnmatchcase
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import exactbethe as eb
from exactbethe.api.reporting import make_folder
from exactbethe.errors import InputError, unknown
from exactbethe.sweeping.pool import LocalPool, outcomes
from validation import random_problems, regression
from validation.campaign_report import Record, write_report
from validation.case import Case
from validation.comparison import digits_proved

# Each of these has a function `cases()`.
_MODULES = ("faults", "xxx_sectors", "lattice_sectors", "peer_digits", "general_method", "everyday")
_VERIFIED_COMMANDS = ("roots", "evolve")
_WORST_FIRST = ("refuted", "undecided", "certified")
_VERIFY_SECONDS = 600


def _cases_of(module: str) -> list[Case]:
    return list(import_module(f"validation.{module}").cases())


def parts(count: int) -> dict[str, Callable[[], list[Case]]]:
    folders = sorted(path.name for path in regression.FOLDER.iterdir() if path.is_dir())
    return {
        **{folder: partial(regression.cases, folder) for folder in folders},
        **{module.replace("_", "-"): partial(_cases_of, module) for module in _MODULES},
        "random": partial(random_problems.cases, count),
    }


def selected(wanted: list[str], count: int) -> dict[str, Case]:
    """Cases by their full names. A word that selects nothing is a mistake, and never a pass."""
    known, chosen = parts(count), {}
    for word in wanted or known:
        part, _, pattern = word.partition("/")
        if part not in known:
            raise unknown("part", part, known)
        cases = [case for case in known[part]() if fnmatchcase(case.name, pattern or "*")]
        if not cases:
            raise InputError(f"no case matches {word!r}; --list shows them")
        chosen |= {f"{part}/{case.name}": case for case in cases}
    return chosen


def _second_proofs(documents: list[dict[str, Any]]) -> list[tuple[str, str | None]]:
    covered = [document for document in documents if document["command"] in _VERIFIED_COMMANDS]
    checks = (eb.verify(document, max_seconds=_VERIFY_SECONDS) for document in covered)
    return [(check.verdict, check.reason) for check in checks]


def measure(case: Case) -> dict[str, Any]:
    """Runs a case, and then `verify` on its results. It passes only if both hold."""
    began = time.perf_counter()
    finding = case.run()
    seconds = time.perf_counter() - began
    proofs = _second_proofs(finding.documents)
    verdicts = [verdict for verdict, _ in proofs]
    faults = finding.faults + [f"verify: {v}: {why}" for v, why in proofs if v != "certified"]
    proved = [d.get("samples") or d.get("states") for d in finding.documents]
    return {
        "faults": faults,
        "remark": finding.remark,
        "digits": digits_proved(proved),
        "verify": min(verdicts, key=_WORST_FIRST.index, default=None),
        "seconds": seconds,
    }


def run(cases: dict[str, Case], jobs: int) -> list[Record]:
    """A record for every case, in order. After Ctrl-C, those not reached are marked so."""
    records = {
        name: Record(name, case.reference, case.source, ["not run"], was_run=False)
        for name, case in cases.items()
    }
    calls = ((name, partial(measure, case)) for name, case in cases.items())
    with closing(LocalPool(jobs)) as pool:
        try:
            for name, outcome in outcomes(pool, calls):
                measured = outcome if isinstance(outcome, dict) else {"faults": [str(outcome)]}
                records[name] = Record(name, cases[name].reference, cases[name].source, **measured)
                print(records[name].line(), flush=True)
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
    return list(records.values())


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m validation.campaign")
    parser.add_argument(
        "parts",
        nargs="*",
        metavar="PART[/CASE]",
        help=f"any of {', '.join(parts(0))}; CASE may hold * (default: everything)",
    )
    parser.add_argument("--count", type=int, default=random_problems.COUNT, help="random problems")
    parser.add_argument("--jobs", type=int, default=2, help="how many processes")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent / "output", help="folder")
    parser.add_argument("--list", action="store_true", help="name the cases, and run none")
    options = parser.parse_args(words)
    try:
        if options.jobs < 1:
            raise InputError("--jobs must be at least 1")
        cases = selected(options.parts, options.count)
        if not options.list:
            make_folder(options.out)
    except InputError as error:
        parser.error(str(error))
    if options.list:
        print("\n".join(cases))
        return 0
    records = run(cases, options.jobs)
    print(write_report(records, options.out, is_whole=not options.parts))
    return int(any(record.faults for record in records))


if __name__ == "__main__":
    # Other processes cannot find a function of `__main__`, so take the module's own copy.
    from validation import campaign

    sys.exit(campaign.main())

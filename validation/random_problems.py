"""The seeded random campaign: `python -m validation.random_problems --count 500`.

Each problem is evolved, and its spectrum at the start enclosed. Both results must be certified,
and every ball in them must be narrow and hold the value that validation/reference.py finds.
"""

import argparse
import sys
from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random

import tomli_w
from mpmath import mp

import exactbethe as eb
from exactbethe.formats.problem_file import parse_tables, problem_from_tables
from exactbethe.sweeping.pool import LocalPool, outcomes
from validation import reference
from validation.case import Case, Finding
from validation.comparison import balls_in, faults, modulus
from validation.random_draws import Draw, Table
from validation.random_plots import FAMILIES

COUNT = 500
SEED = 1

# A missing error term shows at low precision.
_DIGITS = (3, 6, 10, 15, 20, 30, 30, 40)
# Published balls have a margin of 10^−(digits+3), and the reference must be far finer.
_EXTRA_DIGITS = 8
_SECONDS = 300


@dataclass(frozen=True)
class RandomProblem:
    tables: Table
    digits: int

    def text(self) -> str:
        """The problem file, with its command on the first line."""
        return f"# exactbethe evolve --digits {self.digits}\n\n{tomli_w.dumps(self.tables)}"


def name_of(index: int) -> str:
    return f"{index:03}-{FAMILIES[index % len(FAMILIES)].__name__.replace('_', '-')}"


def problem(index: int, seed: int = SEED) -> RandomProblem:
    random = Random(f"{seed}/{index}")
    return RandomProblem(FAMILIES[index % len(FAMILIES)](Draw(random)), random.choice(_DIGITS))


def reference_faults(tables: Table, document: Table) -> list[str]:
    """How a result of `evolve` or `roots` falls short of the reference."""
    digits = document["digits"]
    key, solve = ("states", reference.spectrum)
    if document["command"] == "evolve":
        key, solve = "samples", reference.evolution
    # The reference resolves roots as large as any that the product calls finite.
    horizon = 10 * max([mp.mpf(10) ** digits, *map(modulus, balls_in(document[key]))])
    has_roots = document.get("method") != "exact"
    values = solve(tables, digits + _EXTRA_DIGITS, horizon if has_roots else None)
    return faults({"verdict": "certified", key: values}, document, digits + _EXTRA_DIGITS - 1)


def examine(index: int, seed: int = SEED) -> Finding:
    drawn = problem(index, seed)
    stated = problem_from_tables(parse_tables(drawn.text()))
    documents = [
        job(stated, digits=drawn.digits, max_seconds=_SECONDS).to_dict()
        for job in (eb.evolve, eb.roots)
    ]
    found = [
        f"{document['command']}: {fault}"
        for document in documents
        for fault in reference_faults(drawn.tables, document)
    ]
    method = documents[0]["method"]
    if method != stated.model.methods[0]:
        found.append(f"evolve: only the {method} route answered")
    return Finding(documents, found)


def cases(count: int = COUNT, seed: int = SEED) -> list[Case]:
    return [
        Case(
            name_of(index),
            "A Fock-basis calculation in mpmath",
            f"validation/reference.py, seed {seed}",
            partial(examine, index, seed),
        )
        for index in range(count)
    ]


def _arguments(words: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m validation.random_problems")
    parser.add_argument("--count", type=int, default=COUNT, help="how many problems")
    parser.add_argument("--first", type=int, default=0, help="the number of the first")
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--jobs", type=int, default=2, help="how many processes")
    parser.add_argument(
        "--failures",
        type=Path,
        default=Path(__file__).parent / "output" / "failures",
        help="the folder that gets a problem file for each failure",
    )
    options = parser.parse_args(words)
    if options.count < 1 or options.jobs < 1:
        parser.error("--count and --jobs must be at least 1")
    return options


def main(words: list[str] | None = None) -> int:
    options = _arguments(words)
    indices = range(options.first, options.first + options.count)
    tally: Counter[str] = Counter()
    with closing(LocalPool(options.jobs)) as pool:
        calls = ((index, partial(examine, index, options.seed)) for index in indices)
        for index, outcome in outcomes(pool, calls):
            finding = outcome if isinstance(outcome, Finding) else Finding(faults=[str(outcome)])
            charts = [span["chart"] for d in finding.documents for span in d.get("charts", [])]
            compared = [d.get("samples") or d.get("states") for d in finding.documents]
            tally["balls"] += sum(1 for _ in balls_in(compared))
            tally["crossings"] += "polynomial" in charts
            tally["failures"] += bool(finding.faults)
            if finding.faults:
                options.failures.mkdir(parents=True, exist_ok=True)
                path = options.failures / f"seed-{options.seed}-{name_of(index)}.toml"
                path.write_text(problem(index, options.seed).text(), encoding="utf-8")
                print(f"{path}: {'; '.join(finding.faults[:3])}", flush=True)
            tally["done"] += 1
            if tally["done"] % len(FAMILIES) == 0:
                print(f"{tally['done']} of {options.count} done", file=sys.stderr)
    print(
        f"{options.count - tally['failures']} of {options.count} problems hold (seed "
        f"{options.seed}). {tally['balls']:,} balls were compared, and {tally['crossings']} "
        "problems used the polynomial chart."
    )
    return int(tally["failures"] > 0)


if __name__ == "__main__":
    # Other processes cannot find a function of `__main__`, so take the module's own copy.
    from validation import random_problems

    sys.exit(random_problems.main())

"""`python -m validation.workload --count 2000`. A later run skips what the ledger already holds."""

import argparse
import sys
from contextlib import closing
from functools import partial
from pathlib import Path

from exactbethe.sweeping.pool import LocalPool, outcomes
from validation.workload.ledger import Ledger, summary
from validation.workload.problems import problem
from validation.workload.running import SECONDS, examine


def _arguments(words: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m validation.workload", description=__doc__)
    parser.add_argument("--count", type=int, default=2000, help="how many problems")
    parser.add_argument("--first", type=int, default=0, help="the number of the first")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=2, help="how many processes")
    parser.add_argument("--seconds", type=float, default=SECONDS, help="CPU time for a problem")
    parser.add_argument("--retry", action="store_true", help="run the ledger's failures again")
    parser.add_argument(
        "--out",
        type=Path,
        default=Path(__file__).parents[1] / "output" / "workload",
        help="the folder for the ledger, and for a problem file of each failure",
    )
    options = parser.parse_args(words)
    if options.count < 1 or options.jobs < 1 or not options.seconds > 0:
        parser.error("--count, --jobs and --seconds must be positive")
    return options


def _run(indices: list[int], ledger: Ledger, options: argparse.Namespace) -> None:
    calls = ((k, partial(examine, k, options.seed, options.seconds)) for k in indices)
    with closing(LocalPool(options.jobs)) as pool:
        for done, (index, line) in enumerate(outcomes(pool, calls), start=1):
            path = options.out / f"seed-{options.seed}-{index}.toml"
            if isinstance(line, Exception):
                features = problem(index, options.seed).features
                line = {"index": index, **features, "outcome": "error", "why": str(line)}
            ledger.add(line)
            if line["outcome"] == "certified":
                path.unlink(missing_ok=True)
            else:
                path.write_text(problem(index, options.seed).text(), encoding="utf-8")
            if done % 100 == 0:
                print(f"{done:,} of {len(indices):,} done", file=sys.stderr)


def main(words: list[str] | None = None) -> int:
    options = _arguments(words)
    options.out.mkdir(parents=True, exist_ok=True)
    ledger = Ledger(options.out / f"seed-{options.seed}.jsonl")
    indices = range(options.first, options.first + options.count)
    settled = {
        k for k, line in ledger.lines.items() if line["outcome"] == "certified" or not options.retry
    }
    try:
        _run([k for k in indices if k not in settled], ledger, options)
    except KeyboardInterrupt:
        print("Interrupted. The same command goes on from here.", file=sys.stderr)
    lines = [ledger.lines[k] for k in indices if k in ledger.lines]
    print(*summary(lines), sep="\n")
    failures = [line for line in lines if line["outcome"] != "certified"]
    for line in failures:
        print(f"seed-{options.seed}-{line['index']}.toml, {line['outcome']}: {line['why']}")
    return int(bool(failures) or len(lines) < len(indices))


if __name__ == "__main__":
    sys.exit(main())

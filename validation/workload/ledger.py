"""A line of JSON for each problem that has ended, and the tables made from those lines."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median

from validation.workload.problems import Table
from validation.workload.running import OUTCOMES

_FEATURES = ("command", "method", "N", "span", "digits", "drive", "start")


class Ledger:
    """A later line about a problem replaces an earlier one. A line cut short by a kill is lost."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines: dict[int, Table] = {}
        text = path.read_text(encoding="utf-8") if path.exists() else ""
        self._opening = "\n" if text and not text.endswith("\n") else ""
        for row in text.splitlines():
            with suppress(json.JSONDecodeError):
                line = json.loads(row)
                self.lines[line["index"]] = line

    def add(self, line: Table) -> None:
        self.lines[line["index"]] = line
        with self.path.open("a", encoding="utf-8") as file:
            file.write(f"{self._opening}{json.dumps(line)}\n")
        self._opening = ""


def summary(lines: list[Table]) -> Iterator[str]:
    """Markdown: the outcomes for each model, and then the mix of problems."""
    yield f"| Model | Problems | {' | '.join(word.capitalize() for word in OUTCOMES)} |"
    yield "|---" + "|---:" * (len(OUTCOMES) + 1) + "|"
    for model in [*sorted({line["model"] for line in lines}), "all"]:
        counts = Counter(line["outcome"] for line in lines if model in ("all", line["model"]))
        cells = [counts.total(), *(counts[outcome] for outcome in OUTCOMES)]
        yield f"| {model} | {' | '.join(f'{cell:,}' for cell in cells)} |"
    yield ""
    for feature in _FEATURES:
        counts = Counter(line[feature] for line in lines if line.get(feature) is not None)
        yield f"- {feature}: {', '.join(f'{key} ({counts[key]})' for key in sorted(counts))}"
    totals = {
        key: sum(line.get(key, 0) for line in lines)
        for key in ("balls", "root sets", "seconds", "verify seconds", "reference seconds")
    }
    times = [line.get("seconds", 0) for line in lines] or [0]
    yield (
        f"\n{totals['balls']:,} balls were compared, and {totals['root sets']:,} sets of roots "
        f"tested. CPU-seconds: {totals['seconds']:,.0f} for the product (median "
        f"{median(times):.2f}, most {max(times):.0f}), {totals['verify seconds']:,.0f} for verify, "
        f"and {totals['reference seconds']:,.0f} for the reference."
    )
    slow = [
        x["verify seconds"] for x in lines if x.get("verify seconds", 0) > 10 * x.get("seconds", 0)
    ]
    yield (
        f"verify took over ten times the first proof on {len(slow):,} problems, and over a second "
        f"on {sum(seconds > 1 for seconds in slow):,} of those."
    )

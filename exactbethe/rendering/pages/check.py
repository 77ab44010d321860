"""The page of a check of someone's numbers."""

import math
from pathlib import PureWindowsPath  # It splits at either kind of slash.

from matplotlib.figure import Figure as Canvas

from exactbethe.arithmetic.decimals import upper_text
from exactbethe.certify.result import spread_over
from exactbethe.rendering import drawing
from exactbethe.rendering.document import (
    PROBLEM_FILE,
    Block,
    Code,
    Figure,
    Mark,
    Page,
    Table,
    Text,
    prose,
)
from exactbethe.rendering.fields import VERDICTS, Field
from exactbethe.rendering.tables import MOST_ROWS

_MEANINGS = {
    "certified": "Every row is proved to lie within the tolerance of the truth.",
    "refuted": "At least one row is proved wrong: the truth is not within the tolerance of it.",
    "undecided": "No row is proved wrong, but some could not be proved right.",
}
_MOST_POINTS = 3000


def page(result: Field) -> Page:
    tolerance = result["tolerance"]
    rows = result["rows"].items()
    groups: dict[str, list[Field]] = {verdict: [] for verdict in VERDICTS}
    for row in rows:
        groups[row["verdict"].verdict()].append(row)
    source = result.get("source", "FILE").text()
    return Page(
        title="A check of numbers"
        + (f" in {PureWindowsPath(source).name}" if "source" in result else ""),
        arguments=["check", PROBLEM_FILE, source, "--tol", tolerance.text(), *_options(result)],
        meaning=_MEANINGS[result["verdict"].verdict()],
        proved=_proved(result, groups),
        assumed=_assumed(result),
        figures=_figure(groups, tolerance),
        digits=[_table(result, rows, groups)] if rows else [],
    )


def _options(result: Field) -> list[str]:
    names = [name for name in ("columns", "layout", "sheet") if f"{name}_option" in result]
    words = [word for name in names for word in (f"--{name}", result[f"{name}_option"].text())]
    words += ["--state", str(result["state"].integer())] if "state" in result else []
    words += ["--period", result["period"].text()] if "period" in result else []
    words += ["--up-to-phase"] * ("up_to_phase" in result)
    return words + ["--lowest"] * ("lowest" in result)


def _proved(result: Field, groups: dict[str, list[Field]]) -> list[Text]:
    bound = prose(r"{} $\cdot \max(1, |x|)$ of the truth $x$", result["tolerance"].text())
    facts: list[Text] = []
    if groups["certified"]:
        facts.append(prose("Rows within {}: {}.", bound, len(groups["certified"])))
    if groups["refuted"]:
        facts.append(prose("Rows not within {}: {}.", bound, len(groups["refuted"])))
    if "state" in result:
        facts.append(prose("The truth is level {}.", result["state"].integer()))
    elif "lowest" in result:
        facts.append("The truths are the lowest levels, with multiplicity, one for each row.")
    elif "missing" in result:
        words = (
            "Eigenstates that no certified row accounts for: {}. This does not change the verdict."
        )
        facts.append(prose(words, result["missing"].integer()))
    return facts


def _assumed(result: Field) -> list[Text]:
    rules: list[Text] = ["The numbers are meant for the problem below, and in its conventions."]
    for key, words in (("columns", "Columns read: {}."), ("ignored_columns", "Not checked: {}.")):
        if names := result[key].texts():
            rules.append(prose(words, Code(", ".join(names))))
    if "rests_on" in result:
        rules.append(prose("The rank is not proved: it rests on {}.", result["rests_on"].text()))
    if result.get("causes", []).items():
        rules.append("A likely cause is a slip that would explain the rows. Another might too.")
    return rules


def _upper(row: Field) -> str:
    return upper_text(row["error"].ball())


def _height(row: Field) -> float:
    """log10 of the error's bound: −∞ for an exact row, and +∞ for one with no error to state."""
    if "error" not in row:
        return math.inf
    size = Field(_upper(row), row.place).approx_log10()
    return -math.inf if math.isnan(size) else size


def _figure(groups: dict[str, list[Field]], tolerance: Field) -> list[Block]:
    drawn = {verdict: spread_over(rows, _MOST_POINTS) for verdict, rows in groups.items() if rows}
    times = [row.get("t", "") for rows in drawn.values() for row in rows]
    is_timed = all(time.is_decimal() and math.isfinite(time.approx()) for time in times)
    points = {
        verdict: [
            (row["t"].approx() if is_timed else row["row"].integer(), _height(row)) for row in rows
        ]
        for verdict, rows in drawn.items()
    }
    level = tolerance.approx_log10()
    heights = [height for pairs in points.values() for _, height in pairs]
    finite = [height for height in (*heights, level) if math.isfinite(height)] or [0.0]
    margin = 1 + (max(finite) - min(finite)) // 8
    bottom, top = math.floor(min(finite)) - margin, math.ceil(max(finite)) + margin

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        for verdict, pairs in points.items():
            places, sizes = zip(*((x, min(max(y, bottom), top)) for x, y in pairs))
            style = drawing.VERDICT_STYLES[verdict].copy()
            style["markersize"] = 5 if len(heights) < 150 else 3
            axes.plot(places, sizes, linestyle="", label=verdict, clip_on=False, **style)
        axes.axhline(level, color=drawing.BLACK, linestyle="--", linewidth=1, label="tolerance")
        axes.set(xlabel="$t$" if is_timed else "row", ylabel="error, at most", ylim=(bottom, top))
        drawing.powers_of_ten(axes)
        edges = {bottom: "exact"} if -math.inf in heights else {}
        edges |= {top: "no bound"} if math.inf in heights else {}
        if edges:
            powers = [
                power for power in axes.get_yticks() if bottom + margin <= power <= top - margin
            ]
            labels = {power: f"$10^{{{round(power)}}}$" for power in powers} | edges
            axes.set_yticks(list(labels), list(labels.values()))
        if not is_timed:
            drawing.whole_ticks(axes)
        canvas.legend(loc="outside upper center", ncols=4)

    caption = prose(r"Each row's error, relative to $\max(1, |x|)$, against the tolerance.")
    return [Figure("errors", caption, draw)] if points else []


def _time(time: Field) -> str:
    """A user's time is a decimal, but now and then a quotient or NaN."""
    return time.label() if time.is_decimal() else time.text()


def _cells(row: Field) -> dict[str, Text]:
    return {
        "row": str(row["row"].integer()),
        "line": str(row["line"].integer()) if "line" in row else "",
        "t": _time(row.get("t", "")),
        "state": str(row["state"].integer()) if "state" in row else "",
        "verdict": Mark(row["verdict"].verdict()),
        "error, at most": _upper(row) if "error" in row else "",
        "in column": row.get("column", "").text(),
        "reason": row.get("reason", "").text(),
    }


def _table(result: Field, rows: list[Field], groups: dict[str, list[Field]]) -> Table:
    """Where there is no room for all, the worst row and those that fail come first."""
    worst = result.get("worst_row", 0).integer()
    shown = rows[worst - 1 : worst] if worst > 0 else []
    for verdict in ("refuted", "undecided", "certified"):
        shown += spread_over(groups[verdict], max(2, MOST_ROWS - len(shown)))
    by_number = {row["row"].integer(): row for row in shown}
    cells = [_cells(by_number[number]) for number in sorted(by_number)]
    columns = [name for name in cells[0] if any(row[name] for row in cells)]
    return Table(
        "The verdict on each row.",
        columns,
        [[row[name] for name in columns] for row in cells],
        len(rows) - len(cells),
    )

"""The page of `study precision`."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure as Canvas

from exactbethe.rendering.document import PROBLEM_FILE, Block, Figure, Page, Table, Text, prose
from exactbethe.rendering.drawing import COLOURS, DASHES, MARKERS, literal
from exactbethe.rendering.fields import Field
from exactbethe.rendering.tables import sampled_table

# Points by curve, where a curve is a name and a variant of it.
Curves = Mapping[tuple[str, str], list[tuple[float, float]]]

_MEANING = "The reference and each run's error bound are proved. The advice is measured."
_HARDWARE = ("float64", "float32")
_BOTH_FLOATS = "Solid lines are float64, and dashed ones float32."


def page(result: Field) -> Page:
    digits, runs = result["digits"].integer(), result["runs"].items()
    arguments = [
        word for bits in result["bits"].items() for word in ("--bits", str(bits.integer()))
    ]
    for key in ("state", "effort", "digits"):
        arguments += [f"--{key}", str(result[key].integer())]
    listed = runs + result["expansions"].items()
    columns = ["formulation", "arithmetic", "bits", "outcome", "error at most", "correct digits"]
    return Page(
        title="Digits kept by unvalidated runs",
        arguments=["study", "precision", PROBLEM_FILE, *arguments],
        proved=["Each error is bounded against a certified answer."] if listed else [],
        assumed=[
            "The advice is a measurement of these programs on this problem, and not a theorem.",
            "An eigenstate's iterations start beside the answer, so they show the accuracy "
            "that a formulation can hold, and not whether a solver would find the state.",
        ],
        meaning=_MEANING if result["verdict"].verdict() == "certified" else None,
        figures=_figures(result),
        sections={"Advice": [_advice(result, digits)]} if result["advice"].items() else {},
        digits=[sampled_table("The runs.", columns, listed, _run_row)] if listed else [],
    )


def _run_row(run: Field) -> list[Text]:
    return [
        run["formulation"].text(),
        run["arithmetic"].text(),
        str(run["bits"].integer()),
        run["outcome"].text(),
        run["error"].decimal() if "error" in run else "",
        f"{run['approx_digits'].number():.1f}" if "approx_digits" in run else "",
    ]


def _advice(result: Field, digits: int) -> Table:
    best, rows = result.get("best", "").text(), []
    for one in result["advice"].items():
        name, is_tested = one["formulation"].text(), one["tested"].flag()
        rows.append(
            [
                name + " (best)" * (name == best),
                str(one["bits"].integer()) if "bits" in one else "",
                f"a run at these bits kept {one['approx_digits_reached'].number():.1f} digits"
                if is_tested
                else one["remark"].text(),
            ]
        )
    return Table(
        prose("The bits needed for {} digits.", digits), ["formulation", "bits", "test"], rows
    )


def _chart(
    name: str, caption: Text, curves: Curves, xlabel: str, ylabel: str, order: list[str]
) -> Figure:
    """`order` fixes each name's colour, so that it is the same in every figure."""
    variants = sorted({variant for _, variant in curves}, reverse=True)

    def draw(canvas: Canvas) -> None:
        axes, seen = canvas.subplots(), set()
        for (label, variant), points in curves.items():
            place, dash = order.index(label) % len(COLOURS), variants.index(variant) % len(DASHES)
            style: dict[str, Any] = {
                "color": COLOURS[place],
                "marker": MARKERS[place],
                "ls": DASHES[dash],
            }
            is_new = not dash and label not in seen
            seen |= {label} if is_new else set()
            xs, ys = zip(*sorted(points))
            axes.plot(xs, ys, lw=1, mfc="none", label=literal(label) if is_new else None, **style)
        axes.set(xlabel=xlabel, ylabel=ylabel)
        axes.set_ylim(bottom=0)
        canvas.legend(loc="outside upper center", ncols=3)

    return Figure(name, caption, draw)


def _curves(rows: list[Field], name: str, x: str, y: str, variant: str | None = None) -> Curves:
    curves = defaultdict(list)
    for row in rows:
        if x in row and y in row:
            key = row[name].text(), row[variant].text() if variant else ""
            curves[key].append((row[x].number(), row[y].number()))
    return curves


def _figures(result: Field) -> list[Block]:
    runs, expansions, waste = (result[key].items() for key in ("runs", "expansions", "waste"))
    sized, near = result["against_size"].items(), result["against_distance"].items()
    names = [row["formulation"].text() for row in result["advice"].items() + runs + sized + near]
    names += [row["formulation"].text() for row in expansions]
    order = list(dict.fromkeys(names + [row["route"].text() for row in waste]))
    timed = {
        (run["formulation"].text(), run["arithmetic"].text()): [
            (one["approx_t"].number(), one["approx_digits"].number())
            for one in run["by_time"].items()
        ]
        for run in runs
        if run["arithmetic"].text() in _HARDWARE and run.get("by_time", []).items()
    }
    state, place = result["state"].integer(), ""
    if near:
        found = result["degeneracy"]
        place = f"state {found['state'].integer()}, above {found['parameter'].text()} = "
        place += found["value"].digits(8)
    evolves = result["task"].text() == "evolution"
    what = "the evolved amplitudes" if evolves else f"the roots of state {state}"
    kept, by = "correct digits", ("formulation", "at", "approx_digits", "arithmetic")
    charts: list[tuple[str, str, Curves, str, str]] = [
        (
            "bits",
            f"The correct digits of {what}. The runs at 24 and 53 bits are NumPy's.",
            _curves(runs, "formulation", "bits", "approx_digits"),
            "bits",
            kept,
        ),
        ("time", f"The correct digits in time. {_BOTH_FLOATS}", timed, "$t$", kept),
        (
            "expansions",
            f"The amplitudes of state {state} from its rounded roots, by the two expansions.",
            _curves(expansions, "formulation", "bits", "approx_digits"),
            "bits",
            kept,
        ),
        (
            "size",
            "An eigenstate at the same height in the spectrum, as the model grows: its roots in "
            f"each formulation, and its amplitudes by each expansion. {_BOTH_FLOATS}",
            _curves(sized, *by),
            "$N$",
            kept,
        ),
        (
            "distance",
            f"The roots near a degeneracy: {place}. {_BOTH_FLOATS}",
            _curves(near, *by),
            r"$-\log_{10}$ of the distance to the degeneracy",
            kept,
        ),
        (
            "waste",
            "The digits by which a proved radius exceeds the true error of its midpoint.",
            _curves(waste, "route", "approx_t" if evolves else "bits", "approx_digits_wasted"),
            "$t$" if evolves else "bits",
            "digits wasted",
        ),
    ]
    return [_chart(*chart, order) for chart in charts if chart[2]]

"""The page of `study collisions`."""

import math

from matplotlib.figure import Figure as Canvas

from exactbethe.rendering.document import PROBLEM_FILE, Figure, Page, Text, prose
from exactbethe.rendering.drawing import (
    BLUE,
    COLOURS,
    GREEN,
    MARKERS,
    ORANGE,
    VERMILION,
    powers_of_ten,
)
from exactbethe.rendering.fields import Field
from exactbethe.rendering.tables import sampled_table


def page(result: Field) -> Page:
    digits, approaches = result["digits"].integer(), result["approaches"].items()
    options = ["--count", str(result["count"].integer()), "--digits", str(digits)]

    def row(one: Field) -> list[Text]:
        return [
            *(one[key].digits(min(digits, 20)) for key in ("t", "distance")),
            one["amplification"].digits(4)
            if "amplification" in one
            else f"≥ {one['amplification_at_least'].decimal()}",
            one.get("chart", "").text(),
        ]

    columns = ["time", "distance", "amplification", "chart"]
    table = sampled_table("The closest approaches.", columns, approaches, row)
    proved = prose(
        r"At some time in each ball, the least separation $\min |\lambda_i - \lambda_j|$ has a "
        "local minimum, whose value is in the ball beside it. An error in the unit state moves a "
        "root by up to the amplification times that error, to first order."
    )
    figures = [_course(result)] if result["scan"].items() or result["steps"].items() else []
    if approaches and result["steps"].items():
        closest = min(approaches, key=lambda one: one["distance"].approx())
        figures.append(_close_up(closest["t"].approx(), result["steps"].items()))
    return Page(
        title="Near collisions of the roots",
        arguments=["study", "collisions", PROBLEM_FILE, *options],
        proved=[proved] if approaches else [],
        assumed=["The curves are unproved samples, and a minimum between them could be missed."],
        figures=figures,
        digits=[table] if approaches else [],
    )


def _column(rows: list[Field], key: str) -> list[float]:
    return [row[key].number() for row in rows]


def _course(result: Field) -> Figure:
    scan, steps = result["scan"].items(), result["steps"].items()
    resolved = [one for one in result["approaches"].items() if one["distance"].ball() > 0]
    marks = [
        (one["t"].approx(), one["distance"].approx_log10(), one["amplification"].approx_log10())
        for one in resolved
        if "amplification" in one
    ]
    touching = [one["t"].approx() for one in result["approaches"].items() if one not in resolved]
    keys = "approx_t", "approx_log10_separation", "approx_digits_lost"
    points = sorted([*zip(*(_column(scan, key) for key in keys)), *marks])
    times, gaps, lost = ([point[k] for point in points] for k in range(3))
    step_times, growth = _column(steps, "approx_t"), _column(steps, "approx_digits_lost")
    sizes = [math.log10(size) if size > 0 else math.nan for size in _column(steps, "approx_size")]
    crossed = [
        (chart["from"].approx(), chart["to"].approx())
        for chart in result["charts"].items()
        if chart["chart"].text() == "polynomial"
    ]

    def draw(canvas: Canvas) -> None:
        top, middle, bottom = canvas.subplots(3, 1, sharex=True)
        top.plot(times, gaps, color=BLUE, lw=1)
        top.plot([m[0] for m in marks], [m[1] for m in marks], "o", color=VERMILION)
        for time in touching:
            top.axvline(time, color=VERMILION, lw=1, ls="--")
        middle.plot(step_times, sizes, ".", color=BLUE)
        for span in crossed:
            middle.axvspan(*span, color=ORANGE, alpha=0.5, lw=1)
        bottom.plot(times, lost, color=BLUE, lw=1, label="from the state to the roots")
        bottom.plot(step_times, growth, ".", color=GREEN, label="by the proved error")
        top.set(ylabel="separation")
        middle.set(ylabel="step size")
        bottom.set(ylabel="digits lost", xlabel="$t$")
        canvas.legend(loc="outside lower center", ncols=2)
        powers_of_ten(top)
        powers_of_ten(middle)

    caption = (
        "Top: the least separation of the roots, with a dot at each enclosed minimum and a dashed "
        "line where it may be 0. Middle: the steps of the Bethe route, which is in the polynomial "
        "chart where shaded. Bottom: the digits lost in turning the state into roots, and by the "
        "growth of the route's proved error."
    )
    return Figure("collisions", caption, draw, (6.4, 5.8))


def _close_up(centre: float, steps: list[Field]) -> Figure:
    keys = "approx_t", "approx_size", "approx_digits_lost"
    rows = list(zip(*(_column(steps, key) for key in keys)))
    sides = {
        label: [
            (math.log10(way * (time - centre)), math.log10(size), lost)
            for time, size, lost in rows
            if way * (time - centre) > 0 and size > 0
        ]
        for label, way in (("earlier", -1), ("later", 1))
    }

    def draw(canvas: Canvas) -> None:
        both = canvas.subplots(1, 2)
        for place, (axes, name) in enumerate(zip(both, ("step size", "digits lost")), start=1):
            for (label, points), colour, marker in zip(sides.items(), COLOURS, MARKERS):
                xs, ys = [p[0] for p in points], [p[place] for p in points]
                axes.plot(xs, ys, marker, color=colour, mfc="none", label=label)
            axes.set(xlabel="time from the closest approach", ylabel=name)
            powers_of_ten(axes, "x")
        powers_of_ten(both[0])
        both[0].legend()

    caption = "The steps on the root equations, and the growth of their proved error, close up."
    return Figure("close-up", caption, draw, (6.4, 3.0))

"""The page of `study degeneracies`."""

import math
from collections import Counter

from matplotlib.figure import Figure as Canvas

from exactbethe.certify.result import spread_over
from exactbethe.rendering.document import PROBLEM_FILE, Figure, Page, Text, prose
from exactbethe.rendering.drawing import COLOURS, MARKERS, literal, powers_of_ten
from exactbethe.rendering.fields import Field
from exactbethe.rendering.tables import sampled_table

_MOST_DRAWN = 4


def page(result: Field) -> Page:
    digits, found = result["digits"].integer(), result["degeneracies"].items()
    name = result["parameter"].text()
    arguments = ["--parameter", name, "--between", *result["between"].texts()]
    for key in ("state", "points", "digits"):
        arguments += [f"--{key}", str(result[key].integer())] if key in result else []
    proofs = Counter(one["proof"].text() for one in found)

    def row(one: Field) -> list[Text]:
        return [
            one["exact"].text() if "exact" in one else one["value"].digits(digits),
            *(str(one[key].integer()) for key in ("state", "multiplicity")),
            f"{one['approx_exponent'].number():.4f}",
            *(one[key].digits(min(digits, 10)) for key in ("energy", "energy_slope")),
        ]

    columns = [name, "state", "multiplicity", "exponent, measured", "energy", "its slope"]
    return Page(
        title="Where roots coincide",
        arguments=["study", "degeneracies", PROBLEM_FILE, *arguments],
        proved=[
            "The list is complete for this range" + " and state" * ("state" in result) + "."
            if result["complete"].flag()
            else "No claim is made that the list is complete.",
            *(f"For {count:,} of them: {proof}" for proof, count in proofs.items()),
            "Every level is simple, so its energy is analytic in the parameter at each of them.",
        ],
        assumed=["An exponent is a slope measured between two offsets, and not a theorem."],
        figures=[_splitting(name, spread_over(found, _MOST_DRAWN))] if found else [],
        digits=[sampled_table("The degeneracies.", columns, found, row)] if found else [],
    )


def _curve(one: Field, key: str) -> tuple[list[float], list[float]]:
    """log₁₀ of the offset and of the quantity, above the degeneracy."""
    above = [near for near in one["neighbours"].items() if near["offset"].approx() > 0]
    return [near["offset"].approx_log10() for near in above], [
        near[key].approx_log10() if near[key].ball().abs_lower() > 0 else math.nan for near in above
    ]


def _splitting(name: str, found: list[Field]) -> Figure:
    labels = [f"state {one['state'].integer()} at {one['value'].approx():.6g}" for one in found]
    panels = {
        "separation of the roots": [_curve(one, "separation") for one in found],
        "|change in energy|": [_curve(one, "energy_change") for one in found],
    }

    def draw(canvas: Canvas) -> None:
        both = canvas.subplots(1, 2, sharey=True)
        for axes, (title, curves) in zip(both, panels.items()):
            for curve, label, colour, marker in zip(curves, labels, COLOURS, MARKERS):
                axes.plot(*curve, marker=marker, color=colour, lw=0.8, label=label)
            axes.set(title=title, xlabel=f"offset in {literal(name)}")
            powers_of_ten(axes, "x")
            axes.locator_params(axis="x", nbins=4)
        powers_of_ten(both[0])
        canvas.legend(*both[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)

    caption = prose(
        "Beside {} of the degeneracies. The slope of each line is its exponent: the roots split "
        "as a fractional power, while the energy changes by a whole one.",
        len(found),
    )
    return Figure("splitting", caption, draw, (6.4, 3.8))

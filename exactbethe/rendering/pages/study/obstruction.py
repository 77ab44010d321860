"""The page of `study obstruction`."""

from matplotlib.figure import Figure as Canvas

from exactbethe.arithmetic.decimals import lower_text, upper_text
from exactbethe.rendering import drawing
from exactbethe.rendering.document import (
    PROBLEM_FILE,
    Block,
    Equation,
    Figure,
    Page,
    Paragraph,
    Table,
    Text,
    prose,
)
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages import _roots

_MEANINGS = {
    "certified": "This is proved: from this start, no continuous roots can follow the evolution.",
    "undecided": "Nothing is proved either way. A residual that cannot be told from 0 does not "
    "show that a solution exists, and without full rank a positive one does not rule it out.",
}
_METHOD: list[Block] = [
    Paragraph(
        prose(
            r"For $\Psi = e^{ip} \prod_j B(\lambda_j) |\mathrm{vac}\rangle$, Schrödinger's "
            "equation is linear in the velocities:"
        )
    ),
    Equation(r"\sum_n \dot\lambda_n \partial_n \Psi + i \dot p \Psi = -i H \Psi - \partial_t \Psi"),
    Paragraph(
        prose(
            "These are $L$ equations in $M + 1$ unknowns. The residual of order 1 is the least "
            "difference of the two sides, for a unit state. Higher orders treat the equation's "
            "time derivatives alike. With full rank, a solution would make every residual 0."
        )
    ),
]


def page(result: Field) -> Page:
    digits = result["digits"].integer()
    start = "an eigenstate (on shell)" if result["on_shell"].flag() else "the Bethe vector stated"
    return Page(
        title="Can a dynamical Bethe solution start here?",
        arguments=["study", "obstruction", PROBLEM_FILE, "--digits", str(digits)],
        meaning=_MEANINGS.get(result["verdict"].verdict()),
        proved=_proved(result),
        assumed=[
            prose("The start is {}, at $t$ = {}.", start, result["t"].label(digits)),
            f"A solution's roots are continuous in {result['variable'].text()}, and start from "
            "this root set. Nothing is claimed about roots that jump, or about other states.",
        ],
        figures=_figures(result["residuals"].items()) if "residuals" in result else [],
        sections={"The method": _METHOD},
        digits=_tables(result, digits),
    )


def _proved(result: Field) -> list[Text]:
    if not result["full_rank"].flag():
        return []
    rank = prose(
        "The matrix of the equations, with $L$ = {} and $M$ = {}, has full column rank.",
        result["dimension"].integer(),
        result["excitations"].integer(),
    )
    bounds = [
        f"The residual of order {row['order'].integer()} is at least "
        f"{lower_text(row['residual'].ball())}."
        for row in result["residuals"].items()
        if row["positive"].flag()
    ]
    return [rank, *bounds]


def _figures(rows: list[Field]) -> list[Block]:
    points: dict[bool, list[tuple[int, float]]] = {True: [], False: []}
    for row in rows:
        size = Field(upper_text(row["residual"].ball()), row.place).approx_log10()
        points[row["positive"].flag()].append((row["order"].integer(), size))

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        for is_positive, marker, label in ((True, "o", "proved positive"), (False, "v", "at most")):
            if points[is_positive]:
                axes.plot(*zip(*points[is_positive]), marker, markersize=7, label=label)
        axes.set(xlabel="order", ylabel="residual", xlim=(0.5, len(rows) + 0.5))
        drawing.powers_of_ten(axes)
        drawing.whole_ticks(axes)
        canvas.legend(loc="outside upper center", ncols=2)

    caption = "The residual of each order. One that is proved positive rules a solution out."
    return [Figure("residuals", caption, draw, (6.4, 3.0))] if rows else []


def _tables(result: Field, digits: int) -> list[Block]:
    blocks: list[Block] = []
    if rows := [
        [
            str(row["order"].integer()),
            row["residual"].digits(digits),
            "yes" if row["positive"].flag() else "no",
        ]
        for row in result["residuals"].items()
    ]:
        blocks.append(Table("The residuals.", ["order", "residual", "proved positive"], rows))
    if _roots.has_roots(result):
        owners = [(result["t"].label(digits), result)]
        blocks.append(_roots.roots_table("The roots at the start.", prose("$t$"), owners, digits))
    return [Paragraph(_roots.digits_rule(digits)), *blocks] if blocks else []

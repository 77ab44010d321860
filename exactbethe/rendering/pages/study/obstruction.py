"""The page of `study obstruction`."""

from exactbethe.arithmetic.decimals import lower_text
from exactbethe.rendering.document import (
    PROBLEM_FILE,
    Block,
    Equation,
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

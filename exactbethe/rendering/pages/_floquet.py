"""The page of Floquet's quasi-energies."""

from matplotlib.figure import Figure as Canvas

from exactbethe.rendering.document import PROBLEM_FILE, Block, Code, Figure, Page, Text, prose
from exactbethe.rendering.drawing import whole_ticks
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages import _roots
from exactbethe.rendering.tables import sampled_table


def page(result: Field) -> Page:
    digits, states = result["digits"].integer(), result["states"].items()
    period = result["period"].text()
    chosen = ["--state", str(result["state"].integer())] if "state" in result else []
    indices = [state["index"].integer() for state in states]
    values = [state["quasienergy"].approx() for state in states]

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        axes.plot(indices, values, "o", markersize=6 if len(indices) < 60 else 2)
        axes.set(xlabel="state", ylabel="quasi-energy")
        whole_ticks(axes)

    def row(state: Field) -> list[Text]:
        return [str(state["index"].integer()), state["quasienergy"].digits(digits)]

    meaning = prose(
        r"For each quasi-energy $\varepsilon$, $\exp(-i \varepsilon T)$ is an eigenvalue of the "
        r"propagator over $T$ = {}.",
        Code(period),
    )
    listed = "The list is complete." if result["complete"].flag() else "Not every state is listed."
    figure: Block = Figure("quasienergies", "The quasi-energy of each state.", draw, (6.4, 3.0))
    table = sampled_table("The quasi-energies.", ["state", "quasi-energy"], states, row, 1001)
    return Page(
        title="Floquet's quasi-energies",
        arguments=["roots", PROBLEM_FILE, "--period", period, *chosen, "--digits", str(digits)],
        proved=[meaning, listed, _roots.ball_rule(digits)] if states else [],
        assumed=["States whose balls overlap may stand in any order."],
        figures=[figure] * (len(states) > 1),
        digits=[table] if states else [],
    )

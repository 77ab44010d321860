"""The page of `study conditioning`."""

import math

from matplotlib.figure import Figure as Canvas

from exactbethe.rendering.document import PROBLEM_FILE, Block, Figure, Page, Text, prose
from exactbethe.rendering.drawing import COLOURS, MARKERS, powers_of_ten, whole_ticks
from exactbethe.rendering.fields import Field
from exactbethe.rendering.tables import sampled_table

_DISTANCES = {
    "separation": "separation",
    "string_distance": "distance from a string",
    "pole_distance": "distance from a pole",
    "energy_gap": "energy gap",
}
_CONDITIONS = {
    "state_condition": "eigenproblem",
    "sensitivity": "sensitivity",
    "scaled_jacobian_condition": "Jacobian, best scaling",
    "jacobian_condition": "Jacobian",
    "roots_from_amplitudes": "state to roots",
    "amplitudes_from_roots": "roots to state",
}
_GROUPS = _DISTANCES, _CONDITIONS
_FIGURES = 8


def page(result: Field) -> Page:
    digits, states = result["digits"].integer(), result["states"].items()
    chosen = ["--state", str(result["state"].integer())] if "state" in result else []
    captions = (
        "Distances in each state. One that may be 0 is not drawn.",
        "Condition numbers in each state. One with no proved finite bound is not drawn.",
    )
    figures = [
        _figure(name, caption, states, labels)
        for name, caption, labels in zip(("distances", "conditions"), captions, _GROUPS)
    ]
    return Page(
        title="Conditioning of the eigenstates",
        arguments=["study", "conditioning", PROBLEM_FILE, *chosen, "--digits", str(digits)],
        proved=[
            prose(
                r"The separation is $\min |\lambda_i - \lambda_j|$, and the sensitivity is "
                r"$\max |d\lambda_j/d\Delta|$, or the derivative by a chain's coupling. Each value "
                "lies in its ball, and a distance proved positive has {} figures of its own.",
                digits,
            ),
            "A value that follows ≥ is infinite, or at least that large. One that reads 0 ± r is "
            "at most r, and is not proved to be 0.",
        ]
        if states
        else [],
        assumed=[
            prose(
                "The diagnosis is a convention: the problem is ill-conditioned if the width of "
                "the spectrum exceeds the level's gap by $10^6$, and the variables are if one of "
                "their condition numbers exceeds the problem's by $10^6$."
            )
        ],
        figures=[figure for figure in figures if figure],
        digits=_tables(states, min(digits, _FIGURES)) if states else [],
    )


def _log10(state: Field, key: str) -> float:
    return state[key].approx_log10() if key in state and state[key].ball() > 0 else math.nan


def _figure(name: str, caption: str, states: list[Field], labels: dict[str, str]) -> Figure | None:
    indices = [state["index"].integer() for state in states]
    series = {label: [_log10(state, key) for state in states] for key, label in labels.items()}
    if all(math.isnan(value) for values in series.values() for value in values):
        return None

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        for (label, values), colour, marker in zip(series.items(), COLOURS, MARKERS):
            if not all(map(math.isnan, values)):
                axes.plot(indices, values, marker=marker, color=colour, lw=0.6, label=label)
        axes.set(xlabel="state", ylabel=name.removesuffix("s"))
        powers_of_ten(axes)
        whole_ticks(axes)
        canvas.legend(loc="outside upper center", ncols=3)

    return Figure(name, caption, draw)


def _cell(values: Field, bounds: Field, key: str, bound_key: str, figures: int) -> str:
    if key in values:
        return values[key].digits(figures)
    return f"≥ {bounds[bound_key].decimal()}" if bound_key in bounds else ""


def _tables(states: list[Field], figures: int) -> list[Block]:
    def quantity(state: Field, key: str) -> str:
        if key == "diagnosis":
            return state.get(key, "").text()
        return _cell(state, state, key, f"{key}_at_least", figures if key in _DISTANCES else 4)

    def sensitivity(state: Field, key: str) -> str:
        values, bounds = state.get("sensitivities", {}), state.get("sensitivities_at_least", {})
        return _cell(values, bounds, key, key, figures)

    names = [name for state in states for name in state.get("sensitivities", {}).members()]
    parameters = {name: name for name in list(dict.fromkeys(names))[:8]}
    blocks: list[Block] = []
    for caption, labels, cell in (
        ("Distances.", _DISTANCES | {"diagnosis": "diagnosis"}, quantity),
        ("Condition numbers.", _CONDITIONS, quantity),
        ("The sensitivity of the roots to each parameter.", parameters, sensitivity),
    ):
        keys = [key for key in labels if any(cell(state, key) for state in states)]
        rows: list[list[Text]] = [
            [str(state["index"].integer()), *(cell(state, key) for key in keys)] for state in states
        ]
        if keys:
            blocks.append(
                sampled_table(caption, ["state", *map(labels.__getitem__, keys)], rows, list)
            )
    return blocks

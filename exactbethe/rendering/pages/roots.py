"""The page of a spectrum."""

import json
from collections import Counter

from matplotlib.figure import Figure as Canvas

from exactbethe.certify.result import spread_over
from exactbethe.rendering.document import (
    PROBLEM_FILE,
    Block,
    Figure,
    Page,
    Paragraph,
    RootMovie,
    Table,
    Text,
)
from exactbethe.rendering.drawing import root_map, whole_ticks
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages import _floquet, _momenta, _roots, _states
from exactbethe.rendering.tables import sampled_table

_COMMON_KEYS: tuple[str, ...] = (
    "index",
    "energy",
    "proof",
    "roots",
    "roots_at_infinity",
    "z",
    "note",
)
_COMMON_KEYS += (
    "amplitudes_from",
    "positive_amplitude",
    "distance",
    "by_derivative",
    "observables",
)
_MOST_PROOFS, _MOST_DRAWN_ROOTS = 12, 50_000


def page(result: Field) -> Page:
    if "period" in result:
        return _floquet.page(result)
    digits, states = result["digits"].integer(), result["states"].items()
    chosen = ["--state", str(result["state"].integer())] if "state" in result else []
    if "quantum_numbers" in result:
        numbers = ",".join(number.text() for number in result["quantum_numbers"].items())
        chosen = [f"--quantum-numbers={numbers}"]
    owners = [(_label(state), state) for state in states]
    chosen += _states.options(result, states)
    return Page(
        title="Energies and Bethe roots" if any(map(_roots.has_roots, states)) else "Energies",
        arguments=["roots", PROBLEM_FILE, *chosen, "--digits", str(digits)],
        proved=_proved(result, states, digits) if states else [],
        assumed=_assumed(states, digits),
        figures=_figures(states) + _states.figures(result, owners) if states else [],
        digits=_tables(states, digits) + _states.tables(result, owners, digits) if states else [],
    )


def _index(state: Field) -> int:
    return state["index"].integer() if "index" in state else 0


def _label(state: Field) -> str:
    """A state that was chosen by its quantum numbers has no rank."""
    return str(_index(state)) if "index" in state else "?"


def _proved(result: Field, states: list[Field], digits: int) -> list[Text]:
    proofs = Counter(state["proof"].text() for state in states)
    complete = result["complete"].flag()
    return [
        f"The list is complete: its {len(states):,} states are all that the sector has."
        if complete
        else "No claim is made about the states that are not listed.",
        *(
            f"For {count:,} state{'s' * (count != 1)}: {proof}"
            for proof, count in proofs.most_common(_MOST_PROOFS)
        ),
        _roots.ball_rule(digits),
    ]


def _assumed(states: list[Field], digits: int) -> list[Text]:
    rules: list[Text] = ["States whose energy balls overlap may stand in any order."]
    grounds = Counter(state["rests_on"].text() for state in states if "rests_on" in state)
    for why, count in grounds.most_common(_MOST_PROOFS):
        rules.append(f"For {count:,} state{'s' * (count != 1)}, the result rests on {why}.")
    if any("amplitudes" in state for state in states):
        rules.append("Each state has norm 1, and its first provably nonzero amplitude is positive.")
    if any(map(_roots.has_roots, states)):
        rules.append(_roots.counting_rule(digits))
    return rules


def _figures(states: list[Field]) -> list[Block]:
    indices = [_index(state) for state in states]
    energies = [state["energy"].approx() for state in states]

    def draw_levels(canvas: Canvas) -> None:
        axes = canvas.subplots()
        axes.plot(indices, energies, "o", markersize=6 if len(indices) < 60 else 2)
        axes.set(xlabel="state", ylabel="energy")
        whole_ticks(axes)

    blocks: list[Block] = []
    if len(states) > 1:
        blocks.append(Figure("energies", "The energy of each state.", draw_levels, (6.4, 3.0)))
    rooted = _roots.alike(states)
    largest = max((len(_roots.finite_roots(state)) for state in rooted), default=0)
    if not largest:
        return blocks or _momenta.figures(states[0])
    rooted = spread_over(rooted, max(2, _MOST_DRAWN_ROOTS // largest))
    owners = [_index(state) for state in rooted]
    sets, symbol = list(map(_roots.approx_roots, rooted)), _roots.symbol_of(rooted)
    part = f" of {len(rooted):,} of the states" if len(rooted) < len(states) else ""
    blocks.append(
        Figure(
            "roots",
            f"The finite roots{part}{', coloured by state' * (len(rooted) > 1)}.",
            lambda canvas: root_map(canvas.subplots(), owners, sets, symbol, "state"),
            (6.4, 4.2),
        )
    )
    if len(rooted) > 1:
        caption = "The slider picks one state's roots. Grey marks those of the others."
        labels = list(map(str, owners))
        blocks.append(RootMovie(caption, symbol, labels, sets, "state", trails=False))
    return blocks


def _detail(value: Field, digits: int) -> str:
    if isinstance(value.value, dict):
        return value.digits(digits)
    return value.value if isinstance(value.value, str) else json.dumps(value.value)


def _is_short(value: Field) -> bool:
    if isinstance(value.value, dict):
        return "mid" in value
    return not isinstance(value.value, list) and len(str(value.value)) <= 40


def energy_table(caption: Text, states: list[Field], digits: int) -> Table:
    """With a column for each short detail that the model reports, such as the momentum."""
    details: dict[str, bool] = {}
    for state in states:
        for key, value in state.members().items():
            details[key] = details.get(key, key not in _COMMON_KEYS) and _is_short(value)
    keys = [key for key, is_shown in details.items() if is_shown]

    def row(state: Field) -> list[Text]:
        cells = [_detail(state[key], digits) if key in state else "" for key in keys]
        return [_label(state), state["energy"].digits(digits), *cells]

    columns = ["state", "energy", *(key.replace("_", " ") for key in keys)]
    return sampled_table(caption, columns, states, row, 1001)


def _tables(states: list[Field], digits: int) -> list[Block]:
    blocks: list[Block] = [
        Paragraph(_roots.digits_rule(digits)),
        energy_table("The energies.", states, digits),
    ]
    owners = [(_label(state), state) for state in _roots.alike(states)]
    if owners:
        caption = "The roots, repeated by multiplicity."
        blocks.append(_roots.roots_table(caption, "state", owners, digits))
    return blocks

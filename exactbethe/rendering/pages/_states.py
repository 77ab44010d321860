"""The amplitudes and observables of eigenstates."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from statistics import fmean
from typing import Any

from matplotlib.figure import Figure as Canvas

from exactbethe.certify.result import spread_over
from exactbethe.certify.state_text import ket
from exactbethe.models.chains.observables import parts_of
from exactbethe.rendering import drawing
from exactbethe.rendering.document import Block, Figure, Table, Text
from exactbethe.rendering.fields import Field
from exactbethe.rendering.tables import MOST_ROWS, sampled_table

# A state, after its label.
Owner = tuple[str, Field]

_MOST_LINES, _MOST_PANELS, _MOST_MAPPED = 5, 4, 300
_MOST_TICKS, _MOST_STEMS, _LONGEST_KET = 24, 130, 18
_SYMBOLS = {
    "sz": r"S^z_i",
    "szsz": r"S^z_i S^z_j",
    "sxsx": r"S^x_i S^x_j",
    "n": r"n_i",
    "nn": r"n_i n_j",
}


def options(result: Field, states: Sequence[Field]) -> list[str]:
    """What the command needs to give these keys again."""
    names = result.get("observe", []).texts()
    is_open = not names and any("undetermined" in state for state in states)
    words = ["--amplitudes"] * ("basis" in result or is_open)
    return words + ["--observe", ",".join(names)] * bool(names)


def _kets(result: Field) -> list[str]:
    labels = [[count.integer() for count in label.items()] for label in result["basis"].items()]
    if not all(labels):
        raise result["basis"].damaged("a list of occupations for each basis state")
    return list(map(ket, labels))


def _amplitudes(state: Field, size: int) -> list[Field]:
    if len(amplitudes := state["amplitudes"].items()) != size:
        raise state["amplitudes"].damaged("as long as the basis")
    return amplitudes


def _draw_one(values: list[complex], kets: list[str], canvas: Canvas) -> None:
    axes, is_few = canvas.subplots(), len(values) <= _MOST_STEMS
    parts = {"Re": [z.real for z in values], "Im": [z.imag for z in values]}
    shown = [part for part in parts.items() if any(part[1])]
    for number, (name, heights) in enumerate(shown):
        places = [k + 0.24 * (number - (len(shown) - 1) / 2) for k in range(len(values))]
        style: dict[str, Any] = {"color": drawing.COLOURS[number], "rasterized": len(values) > 3000}
        size = 4 if is_few else 1.5
        axes.plot(places, heights, drawing.MARKERS[number], markersize=size, label=name, **style)
        if is_few:
            axes.vlines(places, 0, heights, linewidth=1, **style)
    axes.axhline(0, color=drawing.BLACK, linewidth=0.6)
    axes.set(xlabel="basis state", ylabel="amplitude")
    if len(shown) > 1:
        canvas.legend(loc="outside upper right", ncols=2)
    if len(kets) <= _MOST_TICKS and len(kets[0]) <= _LONGEST_KET:
        axes.set_xticks(range(len(kets)), kets, rotation=90 * (len(kets) * len(kets[0]) > 60))
    else:
        drawing.whole_ticks(axes)


def _draw_many(places: list[int], rows: list[list[float]], canvas: Canvas) -> None:
    axes = canvas.subplots()
    mesh = axes.pcolormesh(range(len(rows[0])), places, rows, vmin=0, rasterized=True)
    canvas.colorbar(mesh, label=r"$|\psi_k|$", aspect=30)
    axes.set(xlabel="basis state $k$", ylabel="state")
    axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    drawing.whole_ticks(axes)


def _amplitude_figures(result: Field, owners: Sequence[Owner]) -> list[Block]:
    having = [(label, state) for label, state in owners if "amplitudes" in state]
    if not having:
        return []
    kets, (label, first) = _kets(result), having[0]
    values = [z.approx_complex() for z in _amplitudes(first, len(kets))]
    caption = f"The amplitudes of state {label}."
    blocks: list[Block] = [Figure("amplitudes", caption, partial(_draw_one, values, kets))]
    if len(having) > 1:
        shown = spread_over(list(enumerate(owners)), _MOST_MAPPED)
        rows = [
            [abs(z.approx_complex()) for z in _amplitudes(state, len(kets))]
            if "amplitudes" in state
            else [float("nan")] * len(kets)
            for _, (_, state) in shown
        ]
        caption = "The size of each amplitude of each state."
        caption += " A blank state has none." * (len(having) < len(owners))
        draw = partial(_draw_many, [place for place, _ in shown], rows)
        blocks.append(Figure("amplitude-map", caption, draw, (6.4, 4.2)))
    return blocks


def _profiles(model: Field, state: Field) -> dict[str, dict[int, list[float]]]:
    """For each kind of observable, its values by site or by distance."""
    profiles: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    is_ring = "sites" in model and "boundary" not in model
    for name, value in state.get("observables", {}).members().items():
        stem, sites = parts_of(name)
        if stem in _SYMBOLS and len(sites) == 1 + ("j" in _SYMBOLS[stem]):
            place = abs(sites[0] - sum(sites[1:]))
            if is_ring and sites[1:]:
                place = min(place, abs(model["sites"].integer() - place))
            profiles[stem][place].append(value.approx())
    return profiles


def _draw_profiles(
    lines: dict[str, dict[str, dict[int, list[float]]]], stems: list[str], canvas: Canvas
) -> None:
    """Values at one distance are drawn apart, and a line joins their means."""
    panels = canvas.subplots(len(stems), sharex=True, squeeze=False)[:, 0]
    for axes, stem in zip(panels, stems):
        for number, (label, profiles) in enumerate(lines.items()):
            points, colour = sorted(profiles[stem].items()), drawing.COLOURS[number]
            means = [fmean(values) for _, values in points]
            axes.plot([place for place, _ in points], means, color=colour, linewidth=0.8)
            dots = [(place, value) for place, values in points for value in values]
            name = f"state {label}" if stem == stems[0] else None
            across, up = [dot[0] for dot in dots], [dot[1] for dot in dots]
            axes.plot(across, up, drawing.MARKERS[number], color=colour, label=name)
        axes.set_ylabel(rf"$\langle {_SYMBOLS[stem]} \rangle$")
    panels[-1].set_xlabel(
        "distance between $i$ and $j$" if "j" in _SYMBOLS[stems[0]] else "site $i$"
    )
    drawing.whole_ticks(panels[-1])
    canvas.align_ylabels()
    if len(lines) > 1:
        canvas.legend(loc="outside upper right", ncols=len(lines))


def _draw_against_energy(names: list[str], states: list[Field], canvas: Canvas) -> None:
    panels = canvas.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, names):
        having = [state for state in states if name in state["observables"]]
        values = [state["observables"][name] for state in having]
        heights = [value.get("re", value.value).approx() for value in values]
        axes.plot([state["energy"].approx() for state in having], heights, "o")
        axes.set_ylabel("Re " * any("re" in value for value in values) + drawing.literal(name))
    panels[-1].set_xlabel("energy")
    canvas.align_ylabels()


def _observable_figures(result: Field, owners: Sequence[Owner]) -> list[Block]:
    having = [(label, state) for label, state in owners if "observables" in state]
    model, blocks = result["problem"]["model"], list[Block]()
    is_own = "terms" in model  # A user's own names need not mean sites.
    lines = {label: _profiles(model, state) for label, state in having[:_MOST_LINES] if not is_own}
    which = f", in the first {len(lines)} states that have them" * (len(lines) < len(having))
    for name, is_pair, what in (
        ("correlations", True, "Correlations against distance"),
        ("profile", False, "The value on each site"),
    ):
        stems = [
            stem
            for stem in _SYMBOLS
            if any(len(found[stem]) > (not is_pair) for found in lines.values())
        ]
        if stems := [stem for stem in stems if ("j" in _SYMBOLS[stem]) == is_pair]:
            draw = partial(_draw_profiles, lines, stems)
            blocks.append(Figure(name, f"{what}{which}.", draw, (6.4, 1.2 + 1.8 * len(stems))))
    names = [name for name in result.get("observe", []).texts() if name != "energy"]
    if len(having) > 1 and names:
        shown = names[:_MOST_PANELS]
        draw = partial(_draw_against_energy, shown, [state for _, state in having])
        caption = "The observables against energy" + f": the first {len(shown)}" * (shown != names)
        blocks.append(Figure("observables", f"{caption}.", draw, (6.4, 1.2 + 1.4 * len(shown))))
    return blocks


def figures(result: Field, owners: Sequence[Owner]) -> list[Block]:
    return _amplitude_figures(result, owners) + _observable_figures(result, owners)


def _parts(value: Field, digits: int) -> list[Text]:
    return [value[part].digits(digits) for part in ("re", "im")]


def tables(result: Field, owners: Sequence[Owner], digits: int) -> list[Block]:
    """A row for each observable of each state, and for each amplitude of the first states."""
    values = [
        (label, name, value)
        for label, state in owners
        for name, value in state.get("observables", {}).members().items()
    ]
    blocks: list[Block] = []
    if values:
        is_complex = any("re" in value for *_, value in values)

        def row(item: tuple[str, str, Field]) -> list[Text]:
            label, name, value = item
            cells = _parts(value, digits) if "re" in value else [value.digits(digits), ""]
            return [label, name, *cells[: 1 + is_complex]]

        columns = ["state", "observable", *(["Re", "Im"] if is_complex else ["value"])]
        blocks.append(sampled_table("The observables.", columns, values, row, 1001))
    if having := [(label, state) for label, state in owners if "amplitudes" in state]:
        kets, rows = _kets(result), list[list[Text]]()
        for label, state in having[: max(1, MOST_ROWS // len(kets))]:
            pairs = list(zip(kets, _amplitudes(state, len(kets))))[:MOST_ROWS]
            rows += [[label, name[1:-1], *_parts(value, digits)] for name, value in pairs]
        left_out = len(having) * len(kets) - len(rows)
        blocks.append(
            Table("The amplitudes.", ["state", "occupations", "Re", "Im"], rows, left_out)
        )
    return blocks

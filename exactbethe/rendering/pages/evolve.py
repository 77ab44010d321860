"""The page of a time evolution."""

import math
from decimal import Decimal
from functools import partial
from itertools import cycle

from matplotlib.figure import Figure as Canvas

from exactbethe.certify.result import spread_over
from exactbethe.rendering import drawing
from exactbethe.rendering.document import (
    PROBLEM_FILE,
    Block,
    Code,
    Figure,
    Page,
    Paragraph,
    Table,
    Text,
    prose,
)
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages import _roots
from exactbethe.rendering.pages._course import Course, drawn, in_order, line_style, real_observables
from exactbethe.rendering.tables import sampled_table

MOVIE_CAPTION = (
    "The slider moves the roots through the output times. Blue is their trail so far, and grey "
    "the rest of it."
)
_ERRORS_CAPTION = prose(
    r"Proved errors, those of observables relative to $\max(1, |x|)$. They are upper bounds; the "
    "true errors may be far smaller."
)
_REFUTED = (
    "At one output time the two routes' enclosures are disjoint, so the equations that were "
    "integrated do not give the solution of the Schrödinger equation. What follows holds only for "
    "the output times that were reached before it."
)
_ROOT_TIMES, _MOST_PANELS = 11, 8


def page(result: Field) -> Page:
    digits, method = result["digits"].integer(), result["method"].text()
    samples = in_order(result["samples"])
    named = [] if "work_bounded" in result else ["--method", method]
    names = samples[0]["observables"].members() if samples else {}
    added = [name for name in names if name != "energy"] * _names_by_site(result)
    named += ["--observe", ",".join(added)] * bool(added)
    return Page(
        title="Time evolution",
        arguments=["evolve", PROBLEM_FILE, *named, "--digits", str(digits)],
        meaning=_REFUTED if result["verdict"].verdict() == "refuted" else None,
        proved=_proved(result, samples, digits) if samples else [],
        assumed=_assumed(result, samples, digits),
        figures=_figures(drawn(samples), digits) if samples else [],
        digits=_tables(result, samples, digits) if samples else [],
    )


def _names_by_site(result: Field) -> bool:
    """Chains and pairing measure only what --observe asks for."""
    model = result["problem"]["model"]
    return "sites" in model or "levels" in model


def _proved(result: Field, samples: list[Field], digits: int) -> list[Text]:
    first, last = (samples[end]["t"].label(digits) for end in (0, -1))
    facts: list[Text] = [
        prose(
            r"The solution of $i \dot\psi = H(t)\, \psi$ is enclosed, with its phase and its "
            "observables, at {} {}.",
            len(samples),
            f"output times from {first} to {last}" if samples[1:] else f"output time, {first}",
        ),
        _roots.ball_rule(digits),
    ]
    charts = {span["chart"].text() for span in result.get("charts", []).items()}
    if "distance" in result and "roots" not in charts:
        facts.append("No step was taken on the root equations, so this run does not test them.")
    elif "distance" in result:
        general = result["method"].text() == "general"
        facts.append(
            prose(
                "The {} equations and the Schrödinger equation were solved apart, each with its "
                r"own proved error. At those times $\|\psi_\mathrm{Bethe} - "
                r"\psi_\mathrm{exact}\|_2$ is at most {}, phase included.",
                "paper's general" if general else "dynamical Bethe",
                result["distance"].decimal(),
            )
        )
    if "polynomial" in charts:
        facts.append(
            "On the spans marked polynomial in the table of charts, the Bethe route followed the "
            "coefficients of the roots' polynomial. That is the Schrödinger equation in another "
            "basis, so agreement there does not test the root equations."
        )
    if residuals := [sample["residual"].decimal() for sample in samples if "residual" in sample]:
        facts.append(
            prose(
                "At {} of the output times the root equations were tested at that instant alone. "
                "Their relative residual there is at most {}.",
                len(residuals),
                max(residuals, key=Decimal),
            )
        )
    return facts


def _assumed(result: Field, samples: list[Field], digits: int) -> list[Text]:
    rules: list[Text] = ["Nothing is claimed between the output times, where figures draw lines."]
    if "eigenstate" in result["problem"].get("initial", {}):
        rules.append("The initial eigenstate has its first provably nonzero amplitude positive.")
    if any(map(_roots.has_roots, samples)):
        rules.append(_roots.counting_rule(digits))
    return rules


def _draw_observables(course: Course, canvas: Canvas) -> None:
    shown = list(course.observables.items())[:_MOST_PANELS]
    panels = canvas.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    for axes, (name, values) in zip(panels, shown):
        axes.plot(course.times, values, **line_style(len(values)))
        axes.set_ylabel(drawing.literal(name))
    panels[-1].set_xlabel("$t$")
    canvas.align_ylabels()


def _draw_populations(times: list[float], columns: list[list[float]], canvas: Canvas) -> None:
    axes = canvas.subplots()
    if len(columns) > len(drawing.COLOURS):
        mesh = axes.pcolormesh(times, range(len(columns)), columns, vmin=0, rasterized=True)
        canvas.colorbar(mesh, label=r"$|\psi_k|^2$", aspect=30)
        axes.set(xlabel="$t$", ylabel="basis state $k$")
        axes.grid(False)
        return
    for k, (values, dashes) in enumerate(zip(columns, cycle(drawing.DASHES))):
        style = line_style(len(times))
        style |= {"marker": drawing.MARKERS[k]} if style else {"linestyle": dashes}
        axes.plot(times, values, label=f"$k = {k}$", **style)
    axes.set(xlabel="$t$", ylabel=r"$|\psi_k|^2$")
    canvas.legend(loc="outside right upper")


def _draw_errors(course: Course, digits: int, canvas: Canvas) -> None:
    axes, style = canvas.subplots(), line_style(len(course.times))
    if course.has_distances:
        axes.plot(course.times, course.distances, label="distance between the routes", **style)
    style |= {"marker": "s"} if style else {"linestyle": "-."}
    axes.plot(course.times, course.radii, label="widest observable's radius", **style)
    axes.axhline(-digits, color=drawing.BLACK, linestyle="--", linewidth=1, label="asked for")
    axes.set(xlabel="$t$", ylabel="proved bound")
    drawing.powers_of_ten(axes)
    canvas.legend(loc="outside upper center", ncols=3)


def _populations(samples: list[Field]) -> list[list[float]]:
    rows = [sample["amplitudes"].items() for sample in samples]
    for sample, row in zip(samples, rows):
        if not row or len(row) != len(rows[0]):
            raise sample["amplitudes"].damaged("one for each basis state")
    return [[abs(value.approx_complex()) ** 2 for value in column] for column in zip(*rows)]


def _figures(samples: list[Field], digits: int) -> list[Block]:
    course, blocks = Course.of(samples, digits), list[Block]()
    if panels := min(len(course.observables), _MOST_PANELS):
        draw = partial(_draw_observables, course)
        blocks.append(Figure("observables", "The observables.", draw, (6.4, 1.2 + 1.4 * panels)))
    if "amplitudes" in samples[0] and all(map(math.isfinite, course.times)):
        draw = partial(_draw_populations, course.times, _populations(samples))
        blocks.append(Figure("populations", "The population of each basis state.", draw))
    if any(course.roots):
        caption = "The stroboscopic map: the finite roots at the output times, coloured by time."
        blocks += [
            Figure("roots", caption, lambda c: course.draw_roots(c.subplots()), (6.4, 4.2)),
            course.movie(MOVIE_CAPTION),
        ]
    return [
        *blocks,
        Figure("errors", _ERRORS_CAPTION, partial(_draw_errors, course, digits), (6.4, 3.0)),
    ]


def observables_table(caption: Text, samples: list[Field], digits: int, most: int) -> Table:
    names = list(real_observables(samples[0]).members())

    def row(sample: Field) -> list[Text]:
        return [
            sample["t"].label(digits),
            *(real_observables(sample)[n].digits(digits) for n in names),
        ]

    return sampled_table(caption, [prose("$t$"), *map(Code, names)], samples, row, most)


def _tables(result: Field, samples: list[Field], digits: int) -> list[Block]:
    blocks: list[Block] = [
        Paragraph(_roots.digits_rule(digits) + " Times are shortened."),
        observables_table("The observables.", samples, digits, 201),
    ]
    if "amplitudes" in samples[-1]:
        blocks.append(
            sampled_table(
                prose("The amplitudes at $t$ = {}.", samples[-1]["t"].label(digits)),
                [prose("$k$"), prose(r"Re $\psi_k$"), prose(r"Im $\psi_k$")],
                list(enumerate(samples[-1]["amplitudes"].items())),
                lambda item: [
                    str(item[0]),
                    *(item[1][part].digits(digits) for part in ("re", "im")),
                ],
            )
        )
    if rooted := _roots.alike(samples):
        owners = [
            (sample["t"].label(digits), sample) for sample in spread_over(rooted, _ROOT_TIMES)
        ]
        caption = f"The roots at {len(owners)} of the {len(samples):,} output times."
        blocks.append(_roots.roots_table(caption, prose("$t$"), owners, digits))
    if charts := result.get("charts", []).items():
        blocks.append(
            sampled_table(
                "The charts: the variables in which each span was integrated.",
                ["from", "to", "chart"],
                charts,
                lambda span: [
                    span["from"].label(digits),
                    span["to"].label(digits),
                    span["chart"].text(),
                ],
            )
        )
    return blocks

"""A report's figure on its own: as a Matplotlib figure, or as a picture in a notebook."""

import base64
import io
import sys
import textwrap
from dataclasses import replace
from html import escape
from typing import Any

from matplotlib.figure import Figure as Canvas

from exactbethe.errors import InputError, quoted
from exactbethe.rendering import drawing
from exactbethe.rendering.document import Figure
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages import page_of

_SCREEN_DPI = 96
_CARD_COLUMNS, _CARD_LINES, _LINE_INCHES = 84, 40, 0.19


class Plot(Canvas):
    """A figure that can show itself, in a notebook or a window, with or without pyplot."""

    def _repr_mimebundle_(self, **_: object) -> dict[str, bytes]:
        if self.canvas.manager and "inline" in (pyplot := _pyplot()).get_backend():
            pyplot.close(self)  # Or the end of the cell would show it a second time.
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=_SCREEN_DPI)
        return {"image/png": stream.getvalue()}

    def show(self, warn: bool = True) -> None:
        """Without pyplot so far, this opens a window and waits until it is closed."""
        if self.canvas.manager:
            return super().show(warn)
        pyplot = _pyplot()
        pyplot.figure(FigureClass=lambda **_: self)
        pyplot.show()


def _pyplot() -> Any:
    from matplotlib import pyplot

    return pyplot


def _figures(result: Field) -> dict[str, Figure]:
    blocks = page_of(result).figures
    return {block.name: _marked(block, result) for block in blocks if isinstance(block, Figure)}


def _marked(figure: Figure, result: Field) -> Figure:
    """Away from its report, a figure must say itself that its result is not certified."""
    verdict = result["verdict"].verdict()

    def draw(canvas: Canvas) -> None:
        figure.draw(canvas)
        colour = drawing.VERDICT_STYLES[verdict]["color"]
        canvas.supxlabel(f"verdict: {verdict}", x=0.99, ha="right", size=9, color=colour)

    return figure if verdict == "certified" else replace(figure, draw=draw)


def _card(result: Field) -> Figure:
    """The verdict in words, for a result with nothing to draw."""
    verdict = result["verdict"].verdict()
    sentences = [result[key].text() for key in ("summary", "reason") if key in result]
    for state in result.get("states", []).items():
        found = (key for key in ("energy", "quasienergy") if key in state)
        sentences += [f"{key}: {state[key].digits(result['digits'].integer())}" for key in found]
    for key in ("checked", "not_checked"):
        sentences += [f"{key.replace('_', ' ')}: {text}" for text in result.get(key, []).texts()]
    lines = [line for text in sentences for line in textwrap.wrap(text, _CARD_COLUMNS)]
    lines = lines[:_CARD_LINES] + ["…"] * (len(lines) > _CARD_LINES)

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        axes.set_axis_off()
        axes.set_title(verdict, weight="bold", color=drawing.VERDICT_STYLES[verdict]["color"])
        axes.text(0, 1, "\n".join(lines), va="top", linespacing=1.4, parse_math=False)

    return Figure("verdict", "", draw, (6.4, 0.5 + _LINE_INCHES * len(lines)))


def plot(document: dict[str, Any], name: str | None) -> Canvas:
    """The figure `name` of a result file's content, or its first."""
    result = Field(document)
    figures = _figures(result) or {"verdict": _card(result)}
    key = next(iter(figures)) if name is None else str(name).lower()
    if key not in figures:
        raise InputError(f"this result has no figure {quoted(name)}; use {', '.join(figures)}")
    # Who has imported pyplot expects it to know the figure. Nobody else needs a backend.
    make = _pyplot().figure if "matplotlib.pyplot" in sys.modules else None
    options = {"figsize": figures[key].inches, "layout": "constrained", "facecolor": "white"}
    canvas: Canvas = make(FigureClass=Plot, **options) if make else Plot(**options)  # type: ignore[arg-type]
    with drawing.styled():
        figures[key].draw(canvas)
        canvas.draw_without_rendering()  # Ticks take their style when they are first drawn.
    return canvas


def picture_html(document: dict[str, Any]) -> str:
    """The first figure as an image within the page, if there is one."""
    for name, figure in _figures(Field(document)).items():
        data = base64.b64encode(drawing.picture(figure, "png")).decode()
        width = round(figure.inches[0] * _SCREEN_DPI)
        return f'<img alt="{escape(name)}" width="{width}" src="data:image/png;base64,{data}">'
    return ""

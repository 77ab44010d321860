"""The style of every figure, and what figures have in common. They show midpoints."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, MaxNLocator

from exactbethe.rendering.document import Figure

# Okabe and Ito's palette, and a map of even lightness steps: both survive colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
    "#000000",
)
COLOUR_MAP = "viridis"
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
VERDICT_STYLES: dict[str, dict[str, Any]] = {
    "certified": {"color": BLUE, "marker": "o"},
    "refuted": {"color": VERMILION, "marker": "X"},
    "undecided": {"color": ORANGE, "marker": "^"},
}

_STYLE: dict[str, Any] = {
    "axes.formatter.use_mathtext": True,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "font.size": 10,
    "grid.color": "#e6e6e6",
    "image.cmap": COLOUR_MAP,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
    "svg.hashsalt": "exactbethe",
}
# Without a date, the same figure is the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
}


@contextmanager
def styled() -> Iterator[None]:
    """Our style, whatever the caller's matplotlib settings, which come back afterwards."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # A glyph that the font lacks, or no data.
        yield


def picture(figure: Figure, suffix: str) -> bytes:
    """The figure as an svg, pdf or png file."""
    stream = io.BytesIO()
    with styled():
        canvas = Canvas(figsize=figure.inches, layout="constrained")
        figure.draw(canvas)
        canvas.savefig(stream, format=suffix, metadata=_METADATA[suffix])
    return stream.getvalue()


def literal(text: str) -> str:
    """A result file's text as a label, which matplotlib would otherwise read as mathematics."""
    shown = "".join(c if c.isprintable() else " " for c in text[:60])
    return shown.replace("$", r"\$")


def powers_of_ten(axes: Axes, axis: str = "y") -> None:
    """Label an axis on which log10 was plotted. Bounds like 1e-400 are no floats."""
    scale = axes.yaxis if axis == "y" else axes.xaxis
    low, high = scale.get_view_interval()
    (axes.set_ylim if axis == "y" else axes.set_xlim)(math.floor(low), math.ceil(high))
    scale.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
    scale.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{round(power)}}}$"))


def whole_ticks(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def root_map(
    axes: Axes, values: Sequence[float], sets: Sequence[Sequence[complex]], symbol: str, by: str
) -> None:
    """Root sets in the complex plane, each in the colour of its value of `by`."""
    roots = [root for roots in sets for root in roots]
    dots = axes.scatter(
        [root.real for root in roots],
        [root.imag for root in roots],
        c=[value for value, roots in zip(values, sets) for _ in roots],
        s=28 if len(roots) <= 200 else 9 if len(roots) <= 1000 else 4,
        linewidths=0,
        rasterized=len(roots) > 3000,
    )
    axes.set(xlabel=f"Re ${symbol}$", ylabel=f"Im ${symbol}$")
    if len(values) == 1:
        return
    bar = axes.figure.colorbar(dots, ax=axes, label=by, aspect=30)
    if all(isinstance(value, int) for value in values):
        bar.locator = MaxNLocator(integer=True, min_n_ticks=1)

"""The figure of a chain's state that is given by its real momenta, and has no `roots`."""

from matplotlib.figure import Figure as Canvas

from exactbethe.rendering.document import Block, Figure
from exactbethe.rendering.drawing import whole_ticks
from exactbethe.rendering.fields import Field

_LABELS = {"momenta": "momentum $k$", "spin_rapidities": r"spin rapidity $\Lambda$"}


def figures(state: Field) -> list[Block]:
    found = {label: state.get(key, []).items() for key, label in _LABELS.items()}
    sets = {label: [ball.approx() for ball in balls] for label, balls in found.items() if balls}

    def draw(canvas: Canvas) -> None:
        panels = canvas.subplots(1, len(sets), squeeze=False)[0]
        for axes, (label, values) in zip(panels, sets.items()):
            axes.plot(values, "o", markersize=4 if len(values) < 60 else 2)
            axes.set(xlabel="root", ylabel=label)
            whole_ticks(axes)

    caption = "The solution of the Bethe equations, in the order of its quantum numbers."
    return [Figure("roots", caption, draw, (6.4, 3.0))] if sets else []

"""A time evolution as plain numbers, and the panels that show it."""

import math
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from exactbethe.certify.result import spread_over
from exactbethe.rendering.document import RootMovie, Text
from exactbethe.rendering.drawing import root_map
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages import _roots

_MOST_TIMES, _MOST_NUMBERS = 4001, 200_000
_FEW_TIMES = 60


def in_order(samples: Field) -> list[Field]:
    return sorted(samples.items(), key=lambda sample: sample["t"].approx())


def drawn(samples: list[Field]) -> list[Field]:
    """As many of the samples as a figure can show."""
    size = len(samples[0].get("amplitudes", []).items()) if samples else 0
    return spread_over(samples, max(2, min(_MOST_TIMES, _MOST_NUMBERS // max(1, size))))


def real_observables(sample: Field) -> Field:
    """A complex one becomes its two parts."""
    table, balls = sample["observables"], dict[str, Any]()
    for name, ball in table.members().items():
        parts = (
            {f"Re {name}": ball["re"], f"Im {name}": ball["im"]} if "re" in ball else {name: ball}
        )
        balls |= {label: part.value for label, part in parts.items()}
    return Field(balls, table.place)


def line_style(count: int) -> dict[str, Any]:
    """Few times are drawn as points, since nothing is known of the curve between them."""
    return {"marker": "o", "linestyle": ":", "linewidth": 0.8} if count < _FEW_TIMES else {}


@dataclass(frozen=True)
class Course:
    """`distances` and `radii` are log10 of the routes' distance and the widest observable."""

    times: list[float]
    observables: dict[str, list[float]]
    distances: list[float]
    radii: list[float]
    symbol: str
    root_times: list[float]
    root_labels: list[str]
    roots: list[list[complex]]

    @staticmethod
    def of(samples: list[Field], digits: int) -> "Course":
        rows = [real_observables(sample) for sample in samples]
        names = rows[0].members() if rows else {}
        rooted = _roots.alike(samples)
        return Course(
            times=[sample["t"].approx() for sample in samples],
            observables={name: [row[name].approx() for row in rows] for name in names},
            distances=[sample.get("distance", "0").approx_log10() for sample in samples],
            radii=[_widest(row) for row in rows],
            symbol=_roots.symbol_of(rooted),
            root_times=[sample["t"].approx() for sample in rooted],
            root_labels=[sample["t"].label(digits) for sample in rooted],
            roots=list(map(_roots.approx_roots, rooted)),
        )

    @property
    def has_distances(self) -> bool:
        return not all(map(math.isnan, self.distances))

    def draw_roots(self, axes: Axes) -> None:
        root_map(axes, self.root_times, self.roots, self.symbol, "$t$")

    def movie(self, caption: Text) -> RootMovie:
        return RootMovie(caption, self.symbol, self.root_labels, self.roots)


def _widest(observables: Field) -> float:
    """log10 of the largest radius / max(1, |value|)."""
    balls = observables.members().values()
    sizes = [ball["rad"].approx_log10() - max(0.0, ball.approx_log10()) for ball in balls]
    return max((size for size in sizes if not math.isnan(size)), default=math.nan)

"""The result of `evolve`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from flint import acb, arb

from exactbethe.arithmetic.conversion import to_mpmath, to_numpy
from exactbethe.arithmetic.decimals import proved_text, upper_text
from exactbethe.certify.ball_row import BallRow
from exactbethe.certify.result import Result, Table, spread_over, to_json

_SHOWN_FIGURES = 16
_AS_UPPER_BOUND = {"to_json": upper_text}


def _amplitudes_json(amplitudes: Sequence[acb]) -> Any:
    return amplitudes.to_json() if isinstance(amplitudes, BallRow) else to_json(amplitudes)


@dataclass(frozen=True, slots=True)
class Sample:
    """The state at one output time. `distance` bounds that between the two routes there."""

    t: arb
    amplitudes: Sequence[acb] = field(metadata={"to_json": _amplitudes_json})
    observables: dict[str, arb]
    roots: list[acb] | None = None
    roots_at_infinity: int | None = None
    z: list[acb] | None = None
    distance: arb | None = field(default=None, metadata=_AS_UPPER_BOUND)


@dataclass(frozen=True)
class Chart:
    """A span of the Bethe route, and the variables in which it was integrated."""

    from_: arb
    to: arb
    chart: Literal["roots", "polynomial"]


@dataclass(kw_only=True, repr=False)
class Trajectory(Result):
    """`distance` bounds ‖ψ_bethe − ψ_exact‖₂ at every sample, phase included."""

    command = "evolve"

    method: str
    distance: arb | None = field(default=None, metadata=_AS_UPPER_BOUND)
    charts: list[Chart] | None = None
    samples: list[Sample]
    _omits_amplitudes: bool = False

    def to_dict(self) -> dict[str, Any]:
        if not self._omits_amplitudes:
            return super().to_dict()
        bare = [replace(sample, amplitudes=None) for sample in self.samples]  # type: ignore[arg-type]
        return Result.to_dict(replace(self, samples=bare))

    @property
    def times(self) -> list[arb]:
        return [sample.t for sample in self.samples]

    @property
    def amplitudes(self) -> list[Sequence[acb]]:
        return [sample.amplitudes for sample in self.samples]

    @property
    def observables(self) -> dict[str, list[arb]]:
        names = self.samples[0].observables if self.samples else {}
        return {name: [sample.observables[name] for sample in self.samples] for name in names}

    def summary(self) -> str:
        count = len(self.samples)
        text = f"The state at {count:,} time{'s' * (count != 1)}, to {self.digits} digits."
        route = "general" if self.method == "general" else "Bethe"
        if self.verdict == "refuted":
            return f"The {route} and exact routes disagree. Kept from before that: t{text[1:]}"
        if self.distance is None:
            return text
        bound, charts = upper_text(self.distance), [span.chart for span in self.charts or []]
        if "roots" not in charts:
            return f"{text} The root equations were not used, and so not tested."
        text += f" The {route} and exact routes agree there to within {bound}."
        if crossed := charts.count("polynomial"):
            lengths = [abs(float(span.to - span.from_)) for span in self.charts or []]
            share = sum(x for x, chart in zip(lengths, charts) if chart == "polynomial")
            share /= sum(lengths) or 1
            text += (
                f" On {crossed} span{'s' * (crossed != 1)}, {100 * share:.3g}% "
                "of the time, the polynomial chart stood in for the root equations."
            )
        return text

    def table(self, most_rows: int) -> Table:
        figures = min(self.digits, _SHOWN_FIGURES)
        shown: list[Sample] = spread_over(self.samples, most_rows)
        rows = [
            [
                f"{float(sample.t):.10g}",
                *(proved_text(v, figures) for v in sample.observables.values()),
            ]
            for sample in shown
        ]
        return Table(["t", *(shown[0].observables if shown else ())], rows)

    def _arrays(self) -> dict[str, Any]:
        arrays = {"t": self.times, **self.observables, "amplitudes": self.amplitudes}
        roots = [sample.roots for sample in self.samples]
        z = [sample.z for sample in self.samples]
        if any(z):
            return arrays | {"roots": roots, "z": z}
        return arrays | ({} if self.method == "exact" else {"roots": roots})

    def to_numpy(self) -> dict[str, Any]:
        """Midpoints as arrays: `t`, each observable, `amplitudes` and `roots`, a row a time.

        Where c is 0 a row of `roots` is NaN or empty, and the same row of `z` holds the roots.
        """
        arrays = self._arrays()
        if not (self.samples and isinstance(self.samples[0].amplitudes, BallRow)):
            return to_numpy(arrays)
        import numpy as np

        rows = np.array([row.midpoints for row in arrays.pop("amplitudes")])
        return to_numpy(arrays) | {"amplitudes": rows}

    def to_mpmath(self) -> dict[str, Any]:
        """The same midpoints with all their digits, as lists of mpmath numbers."""
        return to_mpmath(self._arrays())

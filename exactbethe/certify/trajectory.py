"""The result of `evolve`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import zip_longest
from typing import Any, Literal

from flint import acb, arb

from exactbethe.arithmetic.balls import largest
from exactbethe.arithmetic.conversion import to_mpmath, to_numpy
from exactbethe.arithmetic.decimals import complex_text, proved_text, upper_text
from exactbethe.certify.ball_row import BallRow
from exactbethe.certify.result import Result, Table, spread_over, to_json

_SHOWN_FIGURES, _DRAWN_AMPLITUDES = 16, 200_000
_BY_EXACT_ROUTE = " The exact route proved it, from Schrödinger's equation, with no Bethe roots."
_AS_UPPER_BOUND = {"to_json": upper_text}


def _shown(value: arb | acb, figures: int) -> str:
    return complex_text(value, figures) if isinstance(value, acb) else proved_text(value, figures)


def _amplitudes_json(amplitudes: Sequence[acb]) -> Any:
    return amplitudes.to_json() if isinstance(amplitudes, BallRow) else to_json(amplitudes)


@dataclass(frozen=True, slots=True)
class Sample:
    """The state at one output time of a :class:`.Trajectory`.

    Attributes:
        t: The time, as a ball.
        amplitudes: A complex ball for each basis state, with the true phase.
        observables: A ball for each name. It is complex if the observable is not Hermitian.
        roots: The finite Bethe roots, in no order. None where none are claimed.
        roots_at_infinity: The number of the other roots.
        z: What stands in for `roots` where λ does not exist: the dimer's cλ − Δ at c = 0.
        distance: A bound on the distance between the two routes at this time.
        residual: In the polynomial chart, a bound on the relative residual of the dynamical Bethe
            equations at exact points of the roots' balls. It tests this one instant alone.

    Example:
        >>> import exactbethe as eb
        >>> cavity = eb.TavisCummings(N=1, M=1, g=1, delta=0)
        >>> [sample] = eb.evolve(cavity, eb.Fock(0, 1), times=["pi/4"], digits=10).samples
        >>> sample.observables["photons"].contains(0.5), len(sample.roots)
        (True, 1)
    """

    t: arb
    amplitudes: Sequence[acb] = field(metadata={"to_json": _amplitudes_json})
    observables: dict[str, Any]
    """Real balls, but complex ones for a user's observable that is not Hermitian."""
    roots: list[acb] | None = None
    roots_at_infinity: int | None = None
    z: list[acb] | None = None
    distance: arb | None = field(default=None, metadata=_AS_UPPER_BOUND)
    residual: arb | None = field(default=None, metadata=_AS_UPPER_BOUND)

    def __setstate__(self, state: list[Any]) -> None:
        """An older pickle lacks the last fields."""
        for member, value in zip_longest(fields(self), state):
            object.__setattr__(self, member.name, value)


@dataclass(frozen=True)
class Chart:
    """A span of the Bethe route, and the variables in which it was integrated."""

    from_: arb
    to: arb
    chart: Literal["roots", "polynomial"]


@dataclass(kw_only=True, repr=False)
class Trajectory(Result):
    """What `evolve` returns. It also has all that a :class:`.Result` has.

    Attributes:
        samples: A :class:`.Sample` for each output time, in the order asked for.
        method: `"bethe"`, `"general"` or `"exact"`.
        distance: A bound on ‖ψ_bethe − ψ_exact‖₂ at every sample, phase included. None for the
            exact method.
        charts: The spans of the route that followed the roots. Each has the balls `from_` and
            `to`, and its `chart`. Only those in `"roots"`, not `"polynomial"`, test the equations.
        work_bounded: True if the default method left the root equations to save work.

    Example:
        >>> import exactbethe as eb
        >>> run = eb.evolve(eb.Matrix([[0, 1], [1, 0]]), [1, 0], times=[0, "pi/4", "pi/2"])
        >>> run.amplitudes[2][1].contains(-1j)
        True
        >>> (abs(run.to_numpy()["amplitudes"][:, 1]) ** 2).round(12).tolist()
        [0.0, 0.5, 1.0]
    """

    command = "evolve"

    method: str
    distance: arb | None = field(default=None, metadata=_AS_UPPER_BOUND)
    charts: list[Chart] | None = None
    work_bounded: bool | None = None
    samples: list[Sample]
    _omits_amplitudes: bool = False

    def to_dict(self) -> dict[str, Any]:
        if not self._omits_amplitudes:
            return super().to_dict()
        bare = [replace(sample, amplitudes=None) for sample in self.samples]  # type: ignore[arg-type]
        return Result.to_dict(replace(self, samples=bare))

    def _to_draw(self, name: str | None) -> dict[str, Any]:
        """The amplitudes are most of a result, and the usual figure does not need them."""
        if not self.samples:
            return self.to_dict()
        first = self.samples[0]
        if name in (None, "observables", "errors") and first.observables:
            return replace(self, _omits_amplitudes=True).to_dict()
        most = max(2, _DRAWN_AMPLITUDES // len(first.amplitudes))
        return replace(self, samples=spread_over(self.samples, most)).to_dict()

    @property
    def times(self) -> list[arb]:
        """The time of each sample, as a ball."""
        return [sample.t for sample in self.samples]

    @property
    def amplitudes(self) -> list[Sequence[acb]]:
        """The amplitudes of each sample."""
        return [sample.amplitudes for sample in self.samples]

    @property
    def observables(self) -> dict[str, list[Any]]:
        """For each observable's name, its ball at each sample."""
        names = self.samples[0].observables if self.samples else {}
        return {name: [sample.observables[name] for sample in self.samples] for name in names}

    def summary(self) -> str:
        count = len(self.samples)
        text = f"The state at {count:,} time{'s' * (count != 1)}, to {self.digits} digits."
        route = "general" if self.method == "general" else "Bethe"
        if self.verdict == "refuted":
            return f"The {route} and exact routes disagree. Kept from before that: t{text[1:]}"
        if self.distance is None:
            return text + _BY_EXACT_ROUTE * (self.method == "exact" and count > 0)
        if any(span.chart == "roots" for span in self.charts or []):
            text += (
                f" The {route} and exact routes agree there to within {upper_text(self.distance)}."
            )
        return " ".join([text, *self._what_was_tested()])

    def _what_was_tested(self) -> Iterator[str]:
        lengths: dict[str, list[float]] = {"roots": [], "polynomial": []}
        for span in self.charts or []:
            lengths[span.chart].append(abs(float(span.to - span.from_)))
        followed, crossed = sum(lengths["roots"]), len(lengths["polynomial"])
        if not lengths["roots"]:
            yield "The root equations were not followed, and so not tested along the way."
        elif not crossed:
            yield "The root equations were followed on 100% of the span."
        else:
            share = 100 * followed / ((followed + sum(lengths["polynomial"])) or 1)
            shown = f"{share:.2g}" if share < 1 else f"{min(99.9, math.floor(10 * share) / 10):g}"
            yield (
                f"The root equations were followed on {shown}% of the span, and the polynomial "
                f"chart stood in for them on {crossed} stretch{'es' * (crossed != 1)}."
            )
        if self.work_bounded:
            yield "The work on them is bounded; `--method bethe` follows them wherever it can."
        if residuals := [sample.residual for sample in self.samples if sample.residual is not None]:
            count = len(residuals)
            yield (
                f"At {count:,} single instant{'s' * (count != 1)} in the polynomial chart, their "
                f"relative residual is at most {upper_text(largest(residuals))}."
            )

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        figures = min(self.digits, figures or _SHOWN_FIGURES)
        shown: list[Sample] = spread_over(self.samples, most_rows)
        rows = [
            [
                f"{float(sample.t):.10g}",
                *(_shown(v, figures) for v in sample.observables.values()),
            ]
            for sample in shown
        ]
        columns = ["t", *(shown[0].observables if shown else ())]
        return Table(columns, rows, len(self.samples), "times", (figures,))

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

"""The result of `study collisions`."""

from dataclasses import dataclass, field
from typing import Any

from flint import arb

from exactbethe.arithmetic.decimals import lower_text, proved_text
from exactbethe.certify.result import Result, Table, spread_over, to_json
from exactbethe.certify.trajectory import Chart

_SHOWN_FIGURES = 16


@dataclass(frozen=True, kw_only=True)
class Approach:
    """At a time in `t`, the least separation of the roots has a local minimum, in `distance`.

    An error ε in the unit state moves a root by up to ε·`amplification` there. `chart` is the one
    in which the Bethe route passed, and `approx_step` its nearest step on the root equations.
    """

    t: arb
    distance: arb
    variable: str
    amplification: arb | None
    amplification_at_least: arb | None = field(default=None, metadata={"to_json": lower_text})
    chart: str | None = None
    approx_step: float | None = None


@dataclass(frozen=True)
class Glimpse:
    """One sample of the search. The digits lost are log₁₀ of the amplification."""

    approx_t: float
    approx_log10_separation: float
    approx_digits_lost: float


@dataclass(frozen=True)
class RootStep:
    """One step on the root equations, and the digits by which its proved error has grown."""

    approx_t: float
    approx_size: float
    order: int
    approx_digits_lost: float


@dataclass(frozen=True)
class Separation:
    """The least separation of the finite roots at an output time."""

    t: arb
    separation: arb


def _documents(approaches: list[Approach]) -> list[dict[str, Any]]:
    return [to_json(one) | {"amplification": to_json(one.amplification)} for one in approaches]


@dataclass(kw_only=True, repr=False)
class Collisions(Result):
    """What `study("collisions", ...)` returns. It also has all that a :class:`.Result` has.

    Attributes:
        approaches: The closest approaches of the roots, by rising time. Each has its time `t`, its
            `distance`, the `amplification` of the state's errors there, and its `chart`.
        count: How many were asked for.
        minima_found: How many the search saw. It samples, so it is not proved to see them all.
        samples: The roots' least `separation` at each output time `t`.
        charts: The spans of the Bethe route, as in a :class:`.Trajectory`.
        steps: Its steps on the root equations, with the digits that each has lost.
        scan: The separation as it was sampled, which is not proved.

    Example:
        >>> import exactbethe as eb
        >>> model = eb.Dimer(N=2, c=0.531, delta=0.697)
        >>> found = eb.study("collisions", model, eb.Roots([1, -1]), [4], digits=6)
        >>> found.closest.t.str(4, radius=False), found.closest.distance.str(4, radius=False)
        ('2.831', '2.005')
    """

    command = "study collisions"

    count: int
    minima_found: int
    approaches: list[Approach] = field(metadata={"to_json": _documents})
    samples: list[Separation]
    charts: list[Chart]
    steps: list[RootStep]
    scan: list[Glimpse]

    @property
    def closest(self) -> Approach | None:
        """The approach of least distance, or None."""
        return min(self.approaches, key=lambda one: one.distance.mid(), default=None)

    def summary(self) -> str:
        closest, count = self.closest, len(self.approaches)
        if closest is None:
            text = "No minimum of the roots' separation was enclosed inside the span."
        else:
            text = (
                f"{count} of the {self.minima_found} minima found in the roots' separation "
                f"{'is' if count == 1 else 'are'} enclosed, to {self.digits} digits. The closest "
                f"is {proved_text(closest.distance, 4)}, at t = {proved_text(closest.t, 10)}."
            )
        sample = min(self.samples, key=lambda one: one.separation.mid(), default=None)
        if sample and (closest is None or sample.separation * 2 < closest.distance):
            gap = proved_text(sample.separation, 4)
            text += f" At the output time {float(sample.t):.10g} the separation is {gap}."
        return text

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        figures = min(self.digits, figures or _SHOWN_FIGURES)
        shown: list[Approach] = spread_over(self.approaches, most_rows)
        rows = [
            [
                proved_text(one.t, figures),
                proved_text(one.distance, figures),
                proved_text(one.amplification, 4)
                if one.amplification_at_least is None and one.amplification is not None
                else f"≥ {lower_text(one.amplification_at_least or arb(0))}",
                one.chart or "-",
                "-" if one.approx_step is None else f"{one.approx_step:.2g}",
            ]
            for one in shown
        ]
        columns = ["t", "distance", "amplification", "chart", "nearest step"]
        return Table(columns, rows, len(self.approaches), "approaches", (figures, 4))

"""What a route that is compared with the exact one provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from flint import arb

from exactbethe.arithmetic.balls import Vector, with_margin
from exactbethe.certify.itinerary import Output, Segment
from exactbethe.certify.routes.trail import Trail
from exactbethe.certify.trajectory import Chart
from exactbethe.models.base import Model
from exactbethe.models.ladders.form import ReportedRoots
from exactbethe.models.states import InitialState
from exactbethe.solvers.marching import Span


@dataclass(frozen=True)
class RoutePoint:
    """The route's own enclosure of the state, and its roots, ready to publish."""

    amplitudes: Vector
    roots: ReportedRoots
    residual: arb | None = None


@dataclass
class RouteLog:
    """What a route reports beside its points."""

    charts: list[Chart] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    began_on_roots: bool = False
    ran_out_of_work: bool = False


class Route(ABC):
    """One attempt, at the working precision. It takes nothing from the exact route's run."""

    def __init__(self, model: Model, initial: InitialState, digits: int) -> None:
        self.model, self.initial, self.digits = model, initial, digits
        self.log = RouteLog()
        self.charts, self.notes = self.log.charts, self.log.notes
        self.trail = Trail()
        """That of the leg which `follow` is given next."""

    def take_over(self, log: RouteLog) -> None:
        """Go on writing an earlier run's log."""
        self.charts[:], self.notes[:] = log.charts, [*log.notes, *self.notes]
        log.charts, log.notes, self.log = self.charts, self.notes, log

    @classmethod
    def bounded(cls) -> "RouteMaker":
        """Makes the attempts of one run whose work is bounded, where the route can bound it."""
        return cls

    @abstractmethod
    def approx_bits_lost(self) -> tuple[int, int]:
        """Bits to add to each step's accuracy, and further bits to add to the working precision."""

    @abstractmethod
    def at_start(self, output: Output) -> RoutePoint:
        """The initial state. The caller raises the precision for this point alone."""

    @abstractmethod
    def follow(
        self, vector: Vector, leg: Sequence[Segment], accuracy_bits: int
    ) -> Iterator[RoutePoint]:
        """A point for each output that `trail` has left, from its mark or the initial `vector`."""

    def record(self, chart: Literal["roots", "polynomial"], span: Span, continues: bool) -> None:
        """Add a span to `charts`. If it `continues` the last one in the same chart, they join."""
        start = with_margin(span.start, self.digits)
        if not continues and self.charts and _is_same_start(self.charts[-1], span):
            self.charts.pop()  # A resumed route repeats the step that was under way.
        if continues and self.charts[-1].chart == chart:
            start = self.charts.pop().from_
        self.charts.append(Chart(start, with_margin(span.stop, self.digits), chart))


def _is_same_start(chart: Chart, span: Span) -> bool:
    """Two legs start at the same time, but go opposite ways."""
    return (
        chart.from_.overlaps(span.start) and (chart.to.mid() - chart.from_.mid()) * span.length > 0
    )


RouteMaker = Callable[[Model, InitialState, int], Route]

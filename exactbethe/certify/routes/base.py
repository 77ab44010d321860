"""What a route that is compared with the exact one provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from flint import arb

from exactbethe.arithmetic.balls import Vector, with_margin
from exactbethe.certify.itinerary import Output, Segment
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


class Route(ABC):
    """One attempt, at the working precision. It takes nothing from the exact route's run."""

    def __init__(self, model: Model, initial: InitialState, digits: int) -> None:
        self.model, self.initial, self.digits = model, initial, digits
        self.charts: list[Chart] = []
        self.notes: list[str] = []
        self.began_on_roots = self.ran_out_of_work = False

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
        """A point for each output of the leg, from the initial state's `vector`."""

    def record(self, chart: Literal["roots", "polynomial"], span: Span, continues: bool) -> None:
        """Add a span to `charts`. If it `continues` the last one in the same chart, they join."""
        start = with_margin(span.start, self.digits)
        if continues and self.charts[-1].chart == chart:
            start = self.charts.pop().from_
        self.charts.append(Chart(start, with_margin(span.stop, self.digits), chart))


RouteMaker = Callable[[Model, InitialState, int], Route]

"""The certified Bethe route, with a record of its steps and of its own enclosures."""

from collections.abc import Iterator, Sequence

from flint import arb

from exactbethe.arithmetic.balls import Vector, power_of_two
from exactbethe.certify.evolution import run_routes
from exactbethe.certify.itinerary import Segment
from exactbethe.certify.problem import Problem, Times
from exactbethe.certify.routes.base import RoutePoint
from exactbethe.certify.routes.bethe.route import BetheRoute
from exactbethe.certify.trajectory import Trajectory
from exactbethe.errors import InputError
from exactbethe.models.base import Model
from exactbethe.models.ladders.form import BetheForm
from exactbethe.models.states import InitialState
from exactbethe.solvers.taylor.integrator import Step


class WatchedRoute(BetheRoute):
    """`steps` hold each step's middle, length, order, and error over that allowed to one step.

    `enclosures` are the route's amplitudes, by the place of the output time.
    """

    def __init__(self, model: Model, initial: InitialState, digits: int) -> None:
        super().__init__(model, initial, digits)
        self.steps: list[tuple[arb, arb, int, arb]] = []
        self.enclosures: dict[int, Vector] = {}
        self._unit = arb(1)

    def on_step(self, form: BetheForm, step: Step) -> None:
        growth = (step.error / self._unit).max(arb(1))
        self.steps.append((step.path.centre, abs(step.span.length), step.path.degree, growth))

    def follow(
        self, vector: Vector, leg: Sequence[Segment], accuracy_bits: int
    ) -> Iterator[RoutePoint]:
        self._unit = power_of_two(-accuracy_bits)
        outputs = (output for segment in leg for output in segment.outputs)
        for point, output in zip(super().follow(vector, leg, accuracy_bits), outputs):
            self.enclosures[output.place] = point.amplitudes
            yield point


def require_evolution(problem: Problem) -> tuple[InitialState, Times]:
    if problem.initial is None:
        raise InputError("[initial] is missing; give the initial state, such as eigenstate = 0")
    if problem.times is None:
        raise InputError("[time] is missing; give the output times, such as stop and points")
    return problem.initial, problem.times


def watch_bethe_route(problem: Problem, digits: int) -> tuple[Trajectory, WatchedRoute]:
    """The trajectory, and the attempt that gave it."""
    routes: list[WatchedRoute] = []

    def make(model: Model, initial: InitialState, digits: int) -> WatchedRoute:
        routes.append(WatchedRoute(model, initial, digits))
        return routes[-1]

    run = run_routes(problem, "bethe", make, digits)
    # A run that ends before its first sample keeps no attempt.
    idle = WatchedRoute(problem.model, require_evolution(problem)[0], digits)
    return run, next((route for route in routes if route.charts is run.charts), idle)

"""Unvalidated evolutions, against the certified amplitudes. Errors are 2-norms, phase included."""

from functools import partial

from flint import arb

from exactbethe.arithmetic.balls import (
    Vector,
    largest,
    midpoints,
    norm_bound,
    recentre,
)
from exactbethe.arithmetic.precision import bits_for, escalate, working
from exactbethe.certify.evolution import run_routes
from exactbethe.certify.itinerary import plan
from exactbethe.certify.problem import Problem, Times
from exactbethe.certify.result import spread_over
from exactbethe.certify.routes.exact import exact_route
from exactbethe.errors import Refuted, Undecided
from exactbethe.models.ladders.base import RootModel
from exactbethe.solvers.guesses.arithmetics import BREAKDOWNS, Arithmetic
from exactbethe.solvers.guesses.extrapolation import Extrapolator, OutOfWork
from exactbethe.studies.precision import result
from exactbethe.studies.precision.formulations import BY_NAME
from exactbethe.studies.precision.result import Run, TimedDigits, Waste, approx_digits
from exactbethe.studies.watched_route import require_evolution, watch_bethe_route

_MOST_TIMES = 21
# About 30 s of mpmath, for each unit of effort.
_OPERATIONS = 10**7
WASTE_DIGITS = 14


class Evolution:
    """The certified state at some of the output times, and the runs that are compared with it."""

    def __init__(self, model: RootModel, problem: Problem, digits: int, effort: int) -> None:
        self.initial, times = require_evolution(problem)
        self.model, self.effort, self.start = model, effort, times.start
        outputs = spread_over(times.outputs(), _MOST_TIMES)
        self.problem = Problem(model, self.initial, Times(times.start, tuple(outputs)))
        self.legs = plan(model, times.start, outputs).legs
        run = run_routes(self.problem, "exact", None, digits)
        if run.verdict != "certified":
            raise Undecided(f"the reference could not be certified: {run.reason}")
        # Evaluations grow as the square of the bits, so a run that cannot finish is not begun.
        self._costs: dict[tuple[str, int], float] = {}
        self.truth = run.amplitudes
        self.bits = 2 * bits_for(digits) + 16 * self.model.dimension

    def _error(self, place: int, amplitudes: Vector) -> arb:
        return norm_bound(a - b for a, b in zip(amplitudes, self.truth[place], strict=True))

    def _follow(self, name: str, arithmetic: Arithmetic, errors: list[tuple[float, arb]]) -> None:
        errors.clear()
        vector = self.initial.vector(self.model, self.start)
        for way, leg in enumerate(self.legs):
            pieces = [BY_NAME[name](self.model, segment, arithmetic) for segment in leg]
            allowed = _OPERATIONS * self.effort * arithmetic.speed // pieces[0].operations
            if self._costs.get((name, way), 0) * arithmetic.bits**2 > allowed:
                raise OutOfWork
            solver = Extrapolator(arithmetic.real, arithmetic.bits, allowed)
            state = pieces[0].begin(vector)
            for before, piece, segment in zip([None, *pieces], pieces, leg):
                state = piece.resume(before, state) if before else state
                time = segment.start
                for output in segment.outputs:
                    if output.time.compare(time):
                        ends = time.real_ball(), output.time.real_ball()
                        state, time = solver.advance(piece.field, state, *ends), output.time
                    found = map(arithmetic.ball, piece.amplitudes(time.real_ball(), state))
                    errors.append((float(time.real_ball()), self._error(output.place, list(found))))
                if segment.stop.compare(time):
                    ends = time.real_ball(), segment.stop.real_ball()
                    state = solver.advance(piece.field, state, *ends)
            self._costs[name, way] = solver.evaluations / arithmetic.bits**2

    def run(self, name: str, arithmetic: Arithmetic) -> Run:
        errors: list[tuple[float, arb]] = []
        outcome = None
        try:
            escalate(partial(self._follow, name, arithmetic, errors), self.bits)
        except OutOfWork:
            outcome = result.OUT_OF_WORK
        except BREAKDOWNS:
            outcome = result.BROKE_DOWN
        errors.sort(key=lambda pair: pair[0])
        by_time = [TimedDigits(time, approx_digits(error)) for time, error in errors]
        with working(64):
            worst = largest(error for _, error in errors)
        if outcome:
            digits = 0.0 if outcome == result.BROKE_DOWN else None
            return Run(name, arithmetic.name, arithmetic.bits, outcome, digits, None, by_time)
        return Run.of(name, arithmetic.name, arithmetic.bits, worst, by_time)

    def _waste(self, route: str, place: int, amplitudes: Vector, error: arb) -> Waste | None:
        assert self.problem.times is not None
        with working(self.bits):
            size = recentre(amplitudes)[1] + error
            miss, doubt = self._error(place, midpoints(amplitudes)), recentre(self.truth[place])[1]
            time = float(self.problem.times.listed[place].real_ball())
            return Waste.of(route, size, miss, doubt, time, None)

    def waste(self) -> list[Waste]:
        """Of the two certified routes, when they are asked for few digits."""
        run, route = watch_bethe_route(self.problem, WASTE_DIGITS)
        if run.verdict != "certified":
            raise (Refuted if run.verdict == "refuted" else Undecided)(run.reason)
        found = [self._waste("Bethe route", *item, arb(0)) for item in route.enclosures.items()]

        def exact() -> list[Waste | None]:
            vector = self.initial.vector(self.model, self.start)
            return [
                self._waste("exact route", output.place, state.centre, state.error)
                for leg in self.legs
                for output, state in exact_route(self.model, vector, leg, accuracy)
            ]

        accuracy = bits_for(WASTE_DIGITS) + 20
        return list(filter(None, found + escalate(exact, accuracy + 56)))

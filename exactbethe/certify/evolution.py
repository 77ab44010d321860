"""`evolve`: runs the routes side by side, raises the precision, and gives the verdict."""

from dataclasses import replace
from functools import partial
from importlib import import_module

from flint import arb

from exactbethe import limits
from exactbethe.arithmetic.balls import approx_log2, largest
from exactbethe.arithmetic.budget import budget, checkpoint, with_checkpoints
from exactbethe.arithmetic.precision import bits_for, escalate, working, working_bits
from exactbethe.certify.attempts import Attempts, Rung
from exactbethe.certify.itinerary import Itinerary, Output, plan
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import verdict_of
from exactbethe.certify.routes.base import Route, RouteMaker
from exactbethe.certify.routes.doubles import suits_doubles
from exactbethe.certify.routes.exact import exact_route
from exactbethe.certify.sampling import Sampler
from exactbethe.certify.trajectory import Sample, Trajectory
from exactbethe.errors import InputError, Refuted, Undecided, unknown
from exactbethe.models.base import Model
from exactbethe.models.observed import read_names
from exactbethe.models.states import InitialState
from exactbethe.solvers.unitary import State

_ROUTES = {"bethe": "BetheRoute", "general": "GeneralRoute"}
# Room for the errors of many steps to add up, and for the observables' sizes.
_STEP_BITS = 18
_LEAST_GUARD_BITS = 42
# The exact route keeps this many of the other's extra bits, so as not to decide their distance.
_SHARED_BITS = 12


class _Evolution:
    """Every attempt starts afresh at a higher precision."""

    def __init__(
        self, problem: Problem, initial: InitialState, make_route: RouteMaker | None, digits: int
    ) -> None:
        self.problem, self.model, self.initial, self.digits = (
            problem,
            problem.model,
            initial,
            digits,
        )
        self._make_route = make_route
        self.attempts = Attempts()

    def _new_route(self) -> Route | None:
        return self._make_route(self.model, self.initial, self.digits) if self._make_route else None

    def run(self, itinerary: Itinerary) -> None:
        route, rung = self._new_route(), self.attempts.rung
        if not (route or rung.in_balls) and suits_doubles(self.model, itinerary, self.digits):
            from exactbethe.certify.sampling_in_doubles import sample_in_doubles

            holds, kept = _amplitudes_fit(self.problem, self.digits), self.attempts
            if sample_in_doubles(self.problem, self.initial, itinerary, self.digits, holds, kept):
                return
        lost, spare = route.approx_bits_lost() if route else (0, 0)
        accuracy = bits_for(self.digits) + _STEP_BITS + lost
        with working(64):
            ends = [self.problem.start, *(leg[-1].stop for leg in itinerary.legs)]
            extent = round(max(0.0, *(approx_log2(end.real_ball()) for end in ends)))
        guard = max(_LEAST_GUARD_BITS, accuracy // 4) + spare + extent
        guard += -(accuracy + guard) % 64  # The rest of a machine word costs nothing.
        bits = rung.bits if rung.in_balls else accuracy + guard
        escalate(partial(self._attempt, itinerary, guard, max(0, lost - _SHARED_BITS)), bits)

    def _start_sample(self, route: Route, output: Output) -> Sample:
        state = State(self.initial.vector(self.model, output.time), arb(0))
        return Sampler(self.model, self.digits).sample(output, state, route.at_start(output))

    def _attempt(self, itinerary: Itinerary, guard: int, route_bits: int) -> None:
        """Only the route spends the `route_bits` of the accuracy."""
        attempt, accuracy = self.attempts.begin(Rung(True, working_bits())), working_bits() - guard
        route, sampler = self._new_route(), Sampler(self.model, self.digits)
        progress, keep = attempt.progress, self.attempts.keep
        if route:
            route.take_over(progress.log)
        if (vector := progress.vector) is None:
            vector = self.initial.vector(self.model, self.problem.start)
            progress.vector, progress.notes = vector, self.initial.notes_on(vector)
        for output in (o for o in itinerary.at_start if o.place not in attempt.samples):
            if route is None:
                sample = sampler.sample(output, State(vector, arb(0)))
            else:  # A multiple root here needs many bits, which the rest of the run may not.
                sample = escalate(partial(self._start_sample, route, output), working_bits())
            keep(output.place, sample)
        for number, leg in enumerate(itinerary.legs):
            if (trail := attempt.trail("exact", number)).has_finished(leg):
                continue
            points, task = None, None if route else "Exact route"
            if route:
                route.trail = attempt.trail("other", number)
                points = route.follow(vector, leg, accuracy)
            states = exact_route(self.model, vector, leg, accuracy - route_bits, task, trail)
            for output, state in states:
                checkpoint()
                keep(output.place, sampler.sample(output, state, next(points) if points else None))
            if points and next(points, None):
                raise RuntimeError("a route gave more points than were asked for")


def _route_maker(model: Model, method: str, is_bounded: bool) -> RouteMaker | None:
    if method != "exact" and method not in _ROUTES:
        raise unknown("method", method, ("exact", *_ROUTES))
    if method not in model.methods:
        raise InputError(
            f"a {model.kind} model has no {method} method; use {' or '.join(model.methods)}"
        )
    if method == "exact":
        return None
    module = import_module(f"{__package__}.routes.{method}.route")
    route: type[Route] = getattr(module, _ROUTES[method])
    return route.bounded() if is_bounded else route


def _amplitudes_fit(problem: Problem, digits: int) -> bool:
    count = len(problem.times or ()) * problem.model.dimension
    return count * max(digits, 30) <= limits.OUTPUT_DIGITS


def _require_reach(model: Model, method: str, digits: int) -> None:
    model.require_sparse_basis()
    if model.dimension > limits.DIMENSION and (method != "exact" or digits > limits.SPARSE_DIGITS):
        raise InputError(
            f"this {model.kind} model has {model.dimension:,} basis states, and above "
            f"{limits.DIMENSION:,} only the exact route runs, to at most {limits.SPARSE_DIGITS} "
            f"digits; ask for {'--method exact ' * (method != 'exact')}--digits 8"
        )


def run_routes(
    problem: Problem,
    method: str,
    make_route: RouteMaker | None,
    digits: int,
    amplitudes: bool = False,
) -> Trajectory:
    """The exact route, compared with the route that `make_route` gives, if any."""
    model, initial, times = problem.model, problem.initial, problem.times
    digits = limits.whole_number("digits", digits, 1, limits.DIGITS)
    if initial is None:
        raise InputError("[initial] is missing; give the initial state, such as eigenstate = 0")
    if times is None:
        raise InputError("[time] is missing; give the output times, such as stop and points")
    _require_reach(model, method, digits)
    omits_amplitudes = model.dimension > limits.DIMENSION and not amplitudes
    if not (omits_amplitudes or _amplitudes_fit(problem, digits)):
        raise InputError(
            f"the amplitudes would hold more than {limits.OUTPUT_DIGITS:,} digits; "
            "ask for fewer points or digits"
        )
    evolution = _Evolution(problem, initial, make_route, digits)
    failure: Refuted | Undecided | None = None
    at_start: list[Output] = []
    try:
        itinerary = plan(model, times.start, list(with_checkpoints(times)))
        at_start = itinerary.at_start
        evolution.run(itinerary)
    except (Refuted, Undecided) as error:
        failure = error
    progress, proved = evolution.attempts.best.progress, evolution.attempts.best.samples
    if progress.log.began_on_roots:  # The start is then not in the polynomial chart.
        places = (output.place for output in at_start if output.place in proved)
        proved = {**proved, **{k: replace(proved[k], residual=None) for k in places}}
    samples = [proved[place] for place in sorted(proved)]
    if failure is None and len(samples) != len(times):
        raise RuntimeError("an output time was passed over")
    distances = [sample.distance for sample in samples if sample.distance is not None]
    verdict, reason = verdict_of(failure)
    with working(64):
        distance = largest(distances) if distances else None
    return Trajectory(
        verdict=verdict,
        reason=reason,
        digits=digits,
        problem=problem.settings(),
        notes=list(dict.fromkeys([*model.notes, *progress.notes, *progress.log.notes])),
        method=method,
        distance=distance,
        charts=progress.log.charts if make_route else None,
        work_bounded=progress.log.ran_out_of_work or None,
        samples=samples,
        _omits_amplitudes=omits_amplitudes,
    )


def evolve(
    model: Model | Problem,
    initial: InitialState | None = None,
    times: object = None,
    *,
    start: object = None,
    method: str | None = None,
    digits: int = 30,
    amplitudes: bool = False,
    observe: object = None,
    max_seconds: float | None = None,
) -> Trajectory:
    """Enclose the solution of Schrödinger's equation, and its observables, at given times.

    Args:
        model: A model, or a problem from `load`, whose parts the next three arguments override.
        initial: An `Eigenstate`, `Fock`, `Amplitudes` or `Roots`; or a ket, an array or a list.
        times: The output times, in any order and on either side of `start`.
        start: When `initial` holds. By default the problem's start, or 0.
        method: `"exact"` solves Schrödinger's equation alone, and is the fastest. `"bethe"` and
            `"general"` also follow the Bethe roots, and bound the distance between the two routes.
            By default the dimer and Tavis-Cummings take `"bethe"` with a bounded amount of work,
            past which the polynomial chart finishes the span. Naming it lifts that bound.
        digits: Every radius is at most `10^−digits · max(1, |value|)`. Above 5,000 basis states,
            only the exact route runs, to at most 10 digits.
        amplitudes: Put the amplitudes in the result's file even above 5,000 basis states.
        observe: Names of observables beside the model's usual ones, as a list or as text with
            commas.
        max_seconds: End as undecided after this long.

    Returns:
        A :class:`.Trajectory`. It is `certified` if every ball is proved and narrow enough, and
        `refuted` if the two routes disagree. If the digits are out of reach or the time runs out,
        it is `undecided`, with the reason and the samples proved so far.

    Raises:
        InputError: For a bad argument, a drive that is singular on the span, a method that the
            model lacks, or a size past the limits.

    Example:
        >>> import exactbethe as eb
        >>> model = eb.Dimer(N=5, c=0.531, delta="0.697 + cos(t^2)")
        >>> run = eb.evolve(model, eb.Eigenstate(0), times=[0, 0.5, 1], digits=15)
        >>> run.verdict, run.distance < 1e-15
        ('certified', True)
        >>> run.observables["coherence"][-1].str(6, radius=False)
        '0.317530'
    """
    problem = Problem.of(model, initial, times, start)
    problem = replace(problem, model=problem.model.observing(read_names(observe)))
    name = problem.model.methods[0] if method is None else str(method).lower()
    with budget(max_seconds):
        make_route = _route_maker(problem.model, name, is_bounded=method is None)
        return run_routes(problem, name, make_route, digits, amplitudes)

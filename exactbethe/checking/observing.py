"""True values at given times by the exact route, handed over one time at a time."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from flint import arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, approx_log2, require_digits, squared_modulus
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import bits_for, escalate, working, working_bits
from exactbethe.certify.itinerary import Itinerary, Output, plan
from exactbethe.certify.publishing import Publisher
from exactbethe.certify.routes.doubles import suits_doubles
from exactbethe.certify.routes.exact import exact_route
from exactbethe.certify.sampling import Sampler
from exactbethe.checking.claims import population_index
from exactbethe.errors import Undecided
from exactbethe.models.slips import Preparation, Run

Truth = dict[str, Any]
# Under this name the truth is the whole state: a list of balls, or a RoundedVector.
STATE = "amplitudes"

# Room for the errors of many steps to add up, and for the observables' sizes.
_STEP_BITS = 20
_GUARD_BITS = 64


def _states(run: Run, itinerary: Itinerary, accuracy: int) -> Iterator[tuple[Output, Vector]]:
    vector = run.initial()
    for output in itinerary.at_start:
        yield output, vector
    for leg in itinerary.legs:
        for output, state in exact_route(run.model, vector, leg, accuracy, "Exact route"):
            yield output, state.balls()


def _in_doubles(
    run: Run,
    itinerary: Itinerary,
    names: Sequence[str],
    digits: int,
    is_done: list[bool],
    deliver: Callable[[Output, Truth], None],
) -> bool:
    """False if balls must take over the times that are not done."""
    from exactbethe.certify.metering import Batches, Meter, climb
    from exactbethe.solvers.doubles.vector import RoundedVector

    populations = {name: k for name in names if (k := population_index(name)) is not None}
    others = [name for name in names if name not in (*populations, STATE)]

    def prepare(aim: float) -> RoundedVector:
        if isinstance(first := run.initial, Preparation):
            return first.rounded(aim)
        return RoundedVector.of_balls(first())

    def consume(meter: Meter, batches: Batches) -> None:
        publisher = Publisher("the true values", digits)
        for outputs, times, states in batches:
            for row, reading in enumerate(meter.read(outputs, times, states)):
                if not is_done[outputs[row].place]:
                    truth = {name: reading[name] for name in others}
                    state = states[row]
                    truth |= {name: squared_modulus(state[k]) for name, k in populations.items()}
                    publisher.require([*truth.values(), *[arb(0, state.error)] * (STATE in names)])
                    deliver(outputs[row], truth | {STATE: state} if STATE in names else truth)

    make_meter = partial(Meter, run.meter or run.model, others)
    return climb(run.model, itinerary, digits, make_meter, prepare, consume)


def observe(
    run: Run,
    times: Sequence[Expression],
    names: Sequence[str],
    digits: int,
    receive: Callable[[int, Truth], None],
) -> None:
    """Call `receive` once with each time's place and the named values there, to `digits`."""
    meter = run.meter or run.model
    itinerary = plan(run.model, run.start, times)
    populations = {name: k for name in names if (k := population_index(name)) is not None}
    others = [name for name in names if name not in ("energy", STATE, *populations)]
    is_done = [False] * len(times)

    def deliver(output: Output, truth: Truth) -> None:
        is_done[output.place] = True
        receive(output.place, truth)

    if run.outcome is None and suits_doubles(run.model, itinerary, digits):
        if _in_doubles(run, itinerary, names, digits, is_done, deliver):
            return
    elif run.model.dimension > limits.DIMENSION:
        raise Undecided(
            f"{digits} digits are out of reach above {limits.DIMENSION:,} basis states; "
            "give a larger tol"
        )
    with working(64):
        ends = [run.start, *(leg[-1].stop for leg in itinerary.legs)]
        guard = _GUARD_BITS + digits // 2
        guard += round(max(0.0, *(approx_log2(end.real_ball()) for end in ends)))

    def attempt() -> None:
        sampler = Sampler(meter, digits)
        for output, state in _states(run, itinerary, working_bits() - guard):
            checkpoint()
            if is_done[output.place]:
                continue
            state = run.outcome(state) if run.outcome else state
            truth: Truth = {name: squared_modulus(state[k]) for name, k in populations.items()}
            if "energy" in names:
                truth["energy"] = sampler.energy(output.values, output.time.real_ball(), state)
            if others:
                observed = meter.observe(state)
                truth |= {name: observed[name] for name in others}
            require_digits("the true values", [*truth.values(), *state * (STATE in names)], digits)
            deliver(output, truth | {STATE: state} if STATE in names else truth)

    escalate(attempt, bits_for(digits) + _STEP_BITS + guard)

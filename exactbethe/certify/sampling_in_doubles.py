"""The samples of `evolve` from the rungs in floating point."""

from collections.abc import Callable, Iterator
from functools import partial

from flint import acb, arb

from exactbethe.certify.ball_row import BallRow
from exactbethe.certify.itinerary import Itinerary, Output
from exactbethe.certify.metering import Batches, Meter, climb
from exactbethe.certify.problem import Problem
from exactbethe.certify.publishing import Publisher
from exactbethe.certify.trajectory import Sample
from exactbethe.models.states import InitialState
from exactbethe.solvers.doubles.rounding import ball, up
from exactbethe.solvers.doubles.vector import RoundedVector

Samples = Iterator[tuple[Output, Sample]]


def _samples(meter: Meter, batches: Batches, digits: int, holds_amplitudes: bool) -> Samples:
    publisher = Publisher("the state", digits)
    for outputs, times, states in batches:
        spread = ball(0.0, float(states.errors.max()))
        publisher.require([acb(spread, spread), *times])
        radii = up(states.errors + float(publisher.margin)).tolist()
        rows = states.values if holds_amplitudes else states.values[:, :0].copy()
        readings = meter.read(outputs, times, states)
        for output, time, reading, row, radius in zip(outputs, times, readings, rows, radii):
            publisher.require(reading.values())
            observables: dict[str, arb] = {k: publisher.widened(x) for k, x in reading.items()}
            yield output, Sample(publisher.time(output, time), BallRow(row, radius), observables)


def sample_in_doubles(
    problem: Problem,
    initial: InitialState,
    itinerary: Itinerary,
    digits: int,
    holds_amplitudes: bool,
    keep: Callable[[Samples, list[str]], None],
) -> bool:
    """Give each rung's samples and notes to `keep`. False if balls must take over."""
    notes: list[str] = []

    def prepare(aim: float) -> RoundedVector:
        vector, notes[:] = initial.rounded(problem.model, problem.start, aim)
        return vector

    def consume(meter: Meter, batches: Batches) -> None:
        keep(_samples(meter, batches, digits, holds_amplitudes), notes)

    make_meter = partial(Meter, problem.model)
    return climb(problem.model, itinerary, digits, make_meter, prepare, consume)

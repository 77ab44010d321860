"""The samples of `evolve` from the rungs in floating point."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import cast

from flint import acb, arb

from exactbethe.certify.attempts import Attempts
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

# So few amplitudes are made into plain lists of balls.
_LISTED_AMPLITUDES = 4096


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
    attempts: Attempts,
) -> bool:
    """Keep each rung's samples and notes in `attempts`. False if balls must take over."""
    vector, notes = attempts.current.progress.vector, attempts.current.progress.notes
    is_short = len(problem.times or ()) * problem.model.dimension <= _LISTED_AMPLITUDES

    def prepare(aim: float) -> RoundedVector:
        nonlocal vector, notes
        if vector is None:
            vector, notes = initial.rounded(problem.model, problem.start, aim)
        return cast(RoundedVector, vector)

    def consume(meter: Meter, batches: Batches) -> None:
        attempt = attempts.current
        attempt.progress.vector, attempt.progress.notes = vector, notes
        for output, sample in _samples(meter, batches, digits, holds_amplitudes):
            if output.place not in attempt.samples:
                listed = replace(sample, amplitudes=list(sample.amplitudes)) if is_short else sample
                attempts.keep(output.place, listed)

    make_meter = partial(Meter, problem.model)
    return climb(problem.model, itinerary, digits, make_meter, prepare, consume, attempts)

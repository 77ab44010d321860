"""The exact route: the Schrödinger equation in the model's own basis."""

from collections.abc import Iterator, Sequence
from itertools import islice

from flint import arb

from exactbethe.arithmetic.balls import Vector
from exactbethe.arithmetic.budget import progress
from exactbethe.certify.itinerary import Output, Outputs, Segment
from exactbethe.certify.routes.trail import Trail
from exactbethe.models.base import Model, Values
from exactbethe.solvers.sparse import SparseMatrix
from exactbethe.solvers.unitary import State, propagate
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian

_BATCH_AMPLITUDES = 5000


def driven_hamiltonian(
    model: Model, operators: Sequence[SparseMatrix], values: Values
) -> DrivenHamiltonian:
    terms = zip(model.coefficients(values), operators, strict=True)
    return DrivenHamiltonian(model.dimension, list(terms))


def fraction_done(leg: Sequence[Segment], time: arb) -> float:
    start = leg[0].start.real_ball()
    return float((time - start) / (leg[-1].stop.real_ball() - start))


def exact_route(
    model: Model,
    initial: Vector,
    leg: Sequence[Segment],
    accuracy_bits: int,
    task: str | None = None,
    trail: Trail | None = None,
) -> Iterator[tuple[Output, State]]:
    """The state at each output of a leg. Progress is reported under the name `task`, if any."""
    operators, trail = model.operators(), trail or Trail()
    state = trail.start.state if trail.start else State(initial, arb(0))
    for segment in trail.remaining(leg):
        hamiltonian = driven_hamiltonian(model, operators, segment.values)
        start, stop, outputs = segment.start.real_ball(), segment.stop.real_ball(), Outputs(segment)
        for step in propagate(hamiltonian, state, start, stop, accuracy_bits):
            trail.depart(step.span, step.origin)
            reached = outputs.within(step.span)
            while batch := list(islice(reached, 1 + _BATCH_AMPLITUDES // model.dimension)):
                states = step.at_each([time for _, time in batch])
                yield from zip((output for output, _ in batch), states)
            if task:
                progress(task, fraction_done(leg, step.span.stop))
        state = step.at(stop)

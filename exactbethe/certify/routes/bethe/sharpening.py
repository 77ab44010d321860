"""The roots at an output where they need more digits of the state than the route carries.

Just after a Fock state, say, tiny amplitudes decide them. Schrödinger's equation is then solved
again from the start, with more bits, and only as far as such outputs reach.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from flint import arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector
from exactbethe.arithmetic.precision import escalate, working_bits
from exactbethe.certify.itinerary import Output, Outputs, Segment
from exactbethe.certify.routes.exact import driven_hamiltonian
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.states import InitialState
from exactbethe.solvers.unitary import State, UnitaryStep, propagate

T = TypeVar("T")


class OutOfWork(Exception):
    """A bounded run cannot afford the state at this precision."""


def _step_cost(size: int, bits: int, is_driven: bool) -> float:
    """In the unit of `limits.ROOT_STEPS`, fitted to measured times."""
    return size * bits * (1 + is_driven * bits / 150) * (1 + math.pow(bits / 900, 1.6)) / 20_000


class Sharpener:
    """For the outputs of one leg, in their order."""

    def __init__(
        self,
        model: RootModel,
        initial: InitialState,
        leg: Sequence[Segment],
        accuracy_bits: int,
        is_bounded: bool,
    ) -> None:
        self._model, self._initial, self._leg = model, initial, leg
        self._guard, self._least = working_bits() - accuracy_bits, working_bits()
        self._left = float(limits.SHARPENING_STEPS) if is_bounded else float("inf")
        self._bits, self._steps = 0, self._walk()
        self._reached: dict[int, tuple[UnitaryStep, arb]] = {}

    def _walk(self) -> Iterator[dict[int, tuple[UnitaryStep, arb]]]:
        """After each step, the outputs within it, by their place."""
        model, operators = self._model, self._model.operators()
        state = State(self._initial.vector(model, self._leg[0].start), arb(0))
        for segment in self._leg:
            hamiltonian = driven_hamiltonian(model, operators, segment.values)
            start, stop = segment.start.real_ball(), segment.stop.real_ball()
            cost = _step_cost(model.dimension, self._bits, not hamiltonian.is_constant)
            steps = propagate(hamiltonian, state, start, stop, self._bits - self._guard)
            outputs = Outputs(segment)
            while True:
                if cost > self._left:
                    raise OutOfWork
                self._left -= cost
                step = next(steps)
                yield {output.place: (step, time) for output, time in outputs.within(step.span)}
                if step.span.is_last:
                    break
            state = step.at(stop)

    def sharpened(
        self, output: Output, missing_bits: float, use: Callable[[Vector], T]
    ) -> T | None:
        """What `use` makes of the state, once it asks for no more bits. None past the bound."""

        def attempt() -> T:
            if working_bits() != self._bits:
                self._bits, self._steps, self._reached = working_bits(), self._walk(), {}
            try:
                while output.place not in self._reached:
                    self._reached = next(self._steps)
            except (OutOfWork, NeedsPrecision):
                self._bits = 0
                raise
            step, time = self._reached[output.place]
            return use(step.at(time).balls())

        first = self._least + round(min(1.25 * missing_bits + 64, 3 * self._least))
        try:
            return escalate(attempt, self._bits or first)
        except OutOfWork:
            return None

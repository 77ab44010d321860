"""The exact route in floating point: the first rungs of the ladder of precision.

The rungs are doubles, then long doubles where the machine has them. Balls come after.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.budget import checkpoint, progress
from exactbethe.arithmetic.precision import working
from exactbethe.certify.itinerary import Itinerary, Output, Outputs, Segment
from exactbethe.certify.routes.exact import fraction_done
from exactbethe.certify.routes.trail import Trail
from exactbethe.errors import NeedsPrecision
from exactbethe.models.base import Model

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.matrix import RoundedMatrix
    from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors

MOST_DIGITS = 13
BITS = 128

_SMALL = 32
_IMPORT_SECONDS = 0.25
_BATCH_AMPLITUDES, _BATCH_TIMES = 2**18, 4096
_UNIT = 2.0**-53


def _approx_radians(model: Model, segment: Segment, norms: Sequence[float]) -> float:
    """How far the phases turn at the segment's median rate."""
    start, stop = segment.start.real_ball(), segment.stop.real_ball()
    drives = [f.evaluator() for f in model.coefficients(segment.values)]
    times = (acb(start + (stop - start) * part) for part in (0.13, 0.47, 0.81))
    rates = (sum(float(abs(f(t))) * norm for f, norm in zip(drives, norms)) for t in times)
    return sorted(rates)[1] * abs(float(stop - start))


def _is_constant(model: Model, segment: Segment) -> bool:
    return all(f.is_constant for f in model.coefficients(segment.values))


def suits_doubles(model: Model, itinerary: Itinerary, digits: int) -> bool:
    """False for many digits, and where balls would be done before SciPy is imported."""
    if digits > MOST_DIGITS or model.dimension > _SMALL:
        return digits <= MOST_DIGITS
    seconds = 0.0
    with working(BITS):
        operators = model.operators()
        norms, entries = [float(m.norm) for m in operators], sum(len(m.entries) for m in operators)
        for segment in (segment for leg in itinerary.legs for segment in leg):
            seconds += len(segment.outputs) * (1e-4 + 2e-5 * model.dimension) + 1e-3
            if not _is_constant(model, segment):
                seconds += (1 + _approx_radians(model, segment, norms)) * (10 + entries) * 5e-5
            if seconds > _IMPORT_SECONDS:
                return True
    return False


class DoublesRoute:
    """`aim` is the error of the state that leaves `digits` in observables of the given `spread`."""

    def __init__(
        self,
        model: Model,
        operators: "Sequence[RoundedMatrix]",
        itinerary: Itinerary,
        digits: int,
        spread: float,
    ) -> None:
        self._model, self._operators, self._itinerary = model, operators, itinerary
        self._allowed = 10.0**-digits / 6
        norms = [matrix.norm for matrix in operators]
        widths = [matrix.approx_half_width for matrix in operators]
        self._radians = rate = 0.0
        for leg in itinerary.legs:
            radians = [_approx_radians(model, segment, norms) for segment in leg]
            self._radians = max(self._radians, sum(radians))
            turned = sum(_approx_radians(model, segment, widths) for segment in leg)
            rate = max(rate, turned / _duration(leg))
        self.aim = self._allowed / (1 + 2 * max(spread, min(rate, 1e3)))

    def types(self) -> list[Any]:
        """The complex types worth trying, in turn. Where balls cannot follow, there is one."""
        import numpy as np

        from exactbethe.solvers.doubles.rounding import has_long_doubles

        size, legs = self._model.dimension, self._itinerary.legs
        row = max(matrix.longest_row for matrix in self._operators)
        least = 2 * _UNIT * self._radians
        is_constant = all(_is_constant(self._model, part) for leg in legs for part in leg)
        balls_are_quicker = is_constant and size**2 < max(_SMALL**2 + 1, self._radians)
        has_second = has_long_doubles() and not (balls_are_quicker and size <= limits.DIMENSION)
        # Doubles are passed over if even their shortest steps would round too much.
        reach = (
            max(4 * self.aim, self._allowed / 10)
            if has_second and not is_constant
            else self._allowed
        )
        types: list[Any] = [np.complex128] if least * (min(row, 50) + 10) < reach else []
        types += [np.clongdouble] if has_second and least < self._allowed else []
        if not types and size > limits.DIMENSION:
            raise NeedsPrecision("over this span the rounding would exceed the error allowed")
        return types

    def states(
        self, initial: "RoundedVector", dtype: Any, trails: Callable[[int], Trail]
    ) -> "Iterator[tuple[list[Output], list[arb], RoundedVectors]]":
        """Batches of outputs, with their times as balls and the states there."""
        from exactbethe.solvers.doubles.unitary import Propagator
        from exactbethe.solvers.doubles.vector import RoundedVectors

        batch = min(_BATCH_TIMES, 1 + _BATCH_AMPLITUDES // self._model.dimension)
        for first in range(0, len(self._itinerary.at_start), batch):
            outputs = self._itinerary.at_start[first : first + batch]
            times = [output.time.real_ball() for output in outputs]
            yield outputs, times, RoundedVectors.repeating(initial, len(outputs))
        for number, leg in enumerate(self._itinerary.legs):
            trail = trails(number)
            if trail.has_finished(leg):
                continue
            state, angle = trail.start.state if trail.start else (initial, None)
            propagator = Propagator(self._operators, state, self.aim / _duration(leg), dtype, angle)
            for segment in trail.remaining(leg):
                pending, coefficients = Outputs(segment), self._model.coefficients(segment.values)
                ends = segment.start.real_ball(), segment.stop.real_ball()
                for step in propagator.follow(coefficients, *ends):
                    trail.depart(step.span, propagator.origin)
                    reached = list(pending.within(step.span))
                    for first in range(0, len(reached), batch):
                        checkpoint()
                        outputs, times = map(list, zip(*reached[first : first + batch]))
                        yield outputs, times, step.at(times)
                    if propagator.error > self._allowed:
                        raise NeedsPrecision("the rounding exceeds the error allowed")
                    progress("Exact route", fraction_done(leg, step.span.stop))


def _duration(leg: Sequence[Segment]) -> float:
    duration = abs(float(leg[-1].stop.real_ball() - leg[0].start.real_ball()))
    if not 1e-200 < duration < math.inf:
        raise NeedsPrecision("the span is out of the range of doubles")
    return duration

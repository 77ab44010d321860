"""Where a route stands on a leg, so that a later run can start there.

The flow carries an enclosure at one time to an enclosure at any other, so nothing else is needed.
"""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.certify.itinerary import Segment
from exactbethe.solvers.marching import Span


@dataclass(frozen=True)
class Mark:
    """`state` encloses the route's solution in the segment of this index, at an exact `time`.

    With no time, it is at that segment's start. Every output up to there has its sample.
    """

    segment: int
    time: arb | None
    state: Any


class Trail:
    """Keeps one route's latest mark in `marks`, under `name`. `done` holds the places sampled."""

    def __init__(
        self, marks: dict[str, Mark] | None = None, name: str = "", done: Container[int] = ()
    ) -> None:
        self._marks, self._name, self._done = {} if marks is None else marks, name, done
        self.start = self._marks.get(name)
        """Where an earlier run stopped, if anywhere."""
        self._index, self._has_stepped = 0, False

    def has_finished(self, leg: Sequence[Segment]) -> bool:
        return all(output.place in self._done for segment in leg for output in segment.outputs)

    def remaining(self, leg: Sequence[Segment]) -> Iterator[Segment]:
        """The leg from the mark on, without the outputs that are done."""
        start = self.start or Mark(0, None, None)
        for index, whole in enumerate(leg):
            left = [output for output in whole.outputs if output.place not in self._done]
            segment = replace(whole, outputs=left)
            if index == start.segment and start.time is not None:
                segment = replace(segment, start=_exactly(start.time))
                way = whole.stop.compare(whole.start)
                is_passed = bool(left) and left[0].time.compare(segment.start) == -way
            else:
                is_passed = bool(left) and index < start.segment
            if is_passed:  # A step would be evaluated outside its span, where nothing is proved.
                raise RuntimeError("an output lies before the route's mark, and has no sample")
            if index >= start.segment:
                self._index, self._has_stepped = index, False
                yield segment

    def arrive(self, span: Span, state: Any) -> None:
        """Mark the end of a step, once its outputs have been taken. `state` must never change."""
        if span.is_last:
            self._marks[self._name] = Mark(self._index + 1, None, state)
        elif span.stop.is_exact():
            self._marks[self._name] = Mark(self._index, span.stop, state)

    def depart(self, span: Span, state: Any) -> None:
        """Mark the start of a step. It must be called for every step."""
        if self._has_stepped and span.start.is_exact():
            self._marks[self._name] = Mark(self._index, span.start, state)
        elif not self._has_stepped and not (self.start and self.start.segment == self._index):
            self._marks[self._name] = Mark(self._index, None, state)
        self._has_stepped = True


def _exactly(time: arb) -> Expression:
    mantissa, exponent = map(int, time.man_exp())
    return Expression.exact(mantissa * Fraction(2) ** exponent)

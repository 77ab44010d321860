"""Cuts the time axis into analytic segments, and hands each its output times."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import arb

from exactbethe.arithmetic.budget import checkpoint, with_checkpoints
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.pieces import Piece, analytic_pieces, at_instant
from exactbethe.arithmetic.schedule import in_time_order
from exactbethe.models.base import Model, Values, require_regular_values
from exactbethe.solvers.marching import Span


@dataclass(frozen=True, slots=True)
class Output:
    """`place` is its position among the times asked for, and `values` are in force at it."""

    place: int
    time: Expression
    values: Values


@dataclass(frozen=True)
class Segment:
    """From `start` to `stop`, either way in time, every one of `values` is real and analytic.

    `outputs` lie after the start and up to the stop, in the order in which they are reached.
    """

    start: Expression
    stop: Expression
    values: Values
    outputs: list[Output]


@dataclass(frozen=True)
class Itinerary:
    """The outputs at the start itself, and a leg of segments for each direction that has any."""

    at_start: list[Output]
    legs: list[list[Segment]]


def _sorted(times: Sequence[Expression]) -> list[int]:
    keys = [time.rational for time in times]
    if all(key is not None for key in keys):
        return sorted(range(len(times)), key=lambda k: keys[k] or 0)
    return sorted(range(len(times)), key=lambda k: in_time_order(times[k]))


def _pieces(model: Model, start: Expression, last: Expression, direction: int) -> Iterator[Piece]:
    """Cuts at the ends of schedules' pieces, and then at the jumps and kinks inside them."""
    model.pieces_at(last if direction > 0 else start)  # Refuses a schedule that has stopped.
    every = {end.text: end for schedule in model.parameters.values() for end in schedule.ends}
    ends = [end for end in every.values() if end.compare(start) == direction == last.compare(end)]
    for stop in [*(ends[k] for k in _sorted(ends)[::direction]), last]:
        if stop.compare(start) != 0:
            drives = model.pieces_at(start if direction > 0 else stop)
            yield from analytic_pieces(drives, start, stop)
            start = stop


def _leg(
    model: Model, origin: Expression, times: list[tuple[int, Expression]], direction: int
) -> list[Segment]:
    segments, pending = [], times[::-1]
    for start, stop, values in _pieces(model, origin, times[-1][1], direction):
        checkpoint()
        require_regular_values(values, start, stop)
        outputs = []
        while pending and (order := stop.compare(pending[-1][1])) != -direction:
            place, time = pending.pop()
            outputs.append(
                Output(place, time, values if order else _values_at_end(model, values, time))
            )
        segments.append(Segment(start, stop, values, outputs))
    return segments


def _values_at_end(model: Model, values: Values, time: Expression) -> Values:
    """At a schedule's jump the new piece is in force. A formula has the value that it states."""
    pieces = at_instant(model.pieces_at(time), time)
    if pieces == values:
        return values
    require_regular_values(pieces, time, time)
    return pieces


def plan(model: Model, start: Expression, times: Sequence[Expression]) -> Itinerary:
    """Refuses a drive that is singular or not real anywhere on the way."""
    sides: dict[int, list[tuple[int, Expression]]] = {-1: [], 0: [], 1: []}
    for place in with_checkpoints(_sorted(times)):
        sides[times[place].compare(start)].append((place, times[place]))
    legs = [_leg(model, start, sides[way][::way], way) for way in (1, -1) if sides[way]]
    values = _values_at_end(model, {}, start) if sides[0] else {}
    return Itinerary([Output(place, time, values) for place, time in sides[0]], legs)


class Outputs:
    """The outputs of a segment that have not been reached yet."""

    def __init__(self, segment: Segment) -> None:
        self._pending = segment.outputs[::-1]

    def within(self, span: Span) -> Iterator[tuple[Output, arb]]:
        """Those in the next span, with their times as balls."""
        while self._pending and span.reaches(time := self._pending[-1].time.real_ball()):
            yield self._pending.pop(), time

"""What an `evolve` result claims of one time, and the way from the start to each such time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar

from exactbethe.recheck.claims import Box, Interval, RootSet, read_ball, require_digits
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import tick
from exactbethe.recheck.propagation import Moving, propagate
from exactbethe.recheck.schedules import chronological

_Key = TypeVar("_Key")
_State = TypeVar("_State", bound=Moving)
_MOST_ALWAYS_LISTED = 5000  # A result with more basis states may leave its amplitudes out.


@dataclass(frozen=True, eq=False)
class Sample:
    """`listed` is the list of the amplitudes, which are read only when they are wanted exactly."""

    place: str
    t: Interval
    listed: Field | None
    observables: dict[str, Interval | Box]
    roots: RootSet | None
    digits: int

    @staticmethod
    def read(field: Field, model: Model, digits: int) -> "Sample":
        tick("Reading", 0)
        given, listed = field["observables"], None
        names = [*model.observables, *filter(model.has_observable, given.of_type(dict))]
        if "amplitudes" in field or model.dimension <= _MOST_ALWAYS_LISTED:
            listed = field["amplitudes"]
            if len(listed.of_type(list)) != model.dimension:
                raise listed.damaged(f"expected {model.dimension:,} items")
        observables = {n: read_ball(given[n], partial(model.is_hermitian, n)) for n in names}
        time, roots = Interval(field["t"]), RootSet.within(field)
        require_digits([time, *observables.values()], digits)
        if roots:
            roots.require_form(field.place, model.root_count, digits)
        return Sample(field.place, time, listed, observables, roots, digits)

    @cached_property
    def amplitudes(self) -> list[Box]:
        tick("Reading", 0)
        boxes = [Box(item) for item in self.listed.items()] if self.listed else []
        require_digits(boxes, self.digits)
        return boxes


def states_at(
    model: Model,
    operators: Sequence[Any],
    initial: _State,
    start: Expression,
    wanted: dict[_Key, Expression],
) -> Iterator[tuple[_Key, _State]]:
    """The state for each sample: at the start, then forward, then backward, piece by piece."""
    sides = {sample: time.compare(start) for sample, time in wanted.items()}
    yield from ((sample, initial) for sample, side in sides.items() if side == 0)
    ends = [end for schedule in model.schedules.values() for end in schedule.ends]
    for sign in (1, -1):
        ahead = [sample for sample, side in sides.items() if side == sign]
        ahead.sort(key=lambda sample: chronological(wanted[sample]), reverse=sign > 0)
        if not ahead:
            continue
        here, last, state = start, wanted[ahead[0]], initial
        cuts = [end for end in ends if end.compare(start) == sign == last.compare(end)]
        for cut in [*sorted(cuts, key=chronological, reverse=sign < 0), last]:
            if cut.compare(here) == 0:
                continue
            reached = []
            while ahead and wanted[ahead[-1]].compare(cut) != sign:
                reached.append(ahead.pop())
            pieces = model.pieces_at(here if sign > 0 else cut)
            terms = list(zip(model.coefficients(pieces), operators, strict=True))
            states = propagate(terms, state, [here, *(wanted[sample] for sample in reached), cut])
            yield from ((sample, next(states)) for sample in reached)
            here, state = cut, next(states)

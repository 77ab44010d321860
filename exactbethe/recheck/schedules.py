"""Parameters as functions of time, and the output times."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise
from typing import Literal

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.samples import spline
from exactbethe.recheck.switching import at_instant

chronological = cmp_to_key(Expression.compare)


class Schedule:
    """Pieces, each valid up to but not at its end, which only the last includes, or may lack.

    With `part`, the values may be complex, and that part of them is taken.
    """

    def __init__(self, field: Field, part: Literal["re", "im"] | None = None) -> None:
        def read(value: Field, constant: bool) -> Expression:
            if part is None or "j" not in str(value.value).lower():
                return value.real(constant) * (part != "im")
            return (value.constant() if constant else value.expression()).real_part(part == "im")

        self.field = field
        if isinstance(field.value, dict):
            field.only("times", "values", "order")
            self.ends = [time.real() for time in field["times"].items()]
            values = [read(value, True) for value in field["values"].items(len(self.ends))]
            if not values or (order := field["order"].whole(0, 3)) == 2:
                raise field.damaged("expected at least one sample, and the order 0, 1 or 3")
            self._require_rising()
            self.values = spline(self.ends, values, order)
            return
        plain = [Field({"value": field.value}, field.place)]
        pieces = field.items() if isinstance(field.value, list) else plain
        if not pieces:
            raise field.damaged("a schedule needs a piece")
        for piece in pieces:
            piece.only("until", "value")
        self.values = [read(piece["value"], False) for piece in pieces]
        ending = pieces if "until" in pieces[-1] else pieces[:-1]
        self.ends = [piece["until"].real() for piece in ending]
        self._require_rising()

    def _require_rising(self) -> None:
        if any(earlier.compare(later) >= 0 for earlier, later in pairwise(self.ends)):
            raise self.field.damaged("the ends of the pieces must rise")

    def piece_at(self, time: Expression) -> Expression:
        index = bisect_right(self.ends, chronological(time), key=chronological)
        if index == len(self.values) and time.compare(self.ends[-1]):
            raise self.field.damaged("the schedule stops too early")
        return self.values[min(index, len(self.values) - 1)]

    def value_at(self, time: Expression, bits: int) -> Ball:
        return at_instant(self.piece_at(time), time).at(time.ball(bits))


@dataclass(frozen=True)
class Times:
    """The state is given at `start`. There are `count` output times, of which `at` gives one."""

    start: Expression
    count: int
    at: Callable[[int], Expression]

    @staticmethod
    def read(table: Field) -> "Times":
        start = table.get("start", "0").real()
        if "at" in table:
            table.only("start", "at")
            listed = [time.real() for time in table["at"].items()]
            if not listed:
                raise table["at"].damaged("expected at least one time")
            return Times(start, len(listed), listed.__getitem__)
        table.only("start", "stop", "points")
        span = table["stop"].real() - start
        count = table["points"].whole(2 if span.terms else 1, 10**6)
        return Times(start, count, lambda k: start + span * Fraction(k, max(1, count - 1)))

"""A real parameter as a function of time: pieces, each valid up to but not at its end."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, cmp_to_key
from itertools import pairwise
from typing import Any

from exactbethe import limits
from exactbethe.arithmetic.budget import with_checkpoints
from exactbethe.arithmetic.expression import Expression, real_constant, real_expression
from exactbethe.arithmetic.splines import ORDERS, spline_pieces
from exactbethe.errors import InputError, naming, quoted, unknown

in_time_order = cmp_to_key(Expression.compare)


Reader = Callable[[object], Expression]


@dataclass(frozen=True)
class Samples:
    """A drive's values at rising times, and the order of the spline through them."""

    times: Sequence[Expression]
    values: Sequence[Expression]
    order: int

    @staticmethod
    def of(table: Mapping[Any, object], read: Reader = real_constant) -> "Samples":
        """Read `{times, values, order}`, each value with `read`."""
        if {"until", "value"} & {str(key).lower() for key in table}:
            raise InputError("a schedule is a list of pieces; put square brackets around them")
        keys = _known_keys(table, ("times", "values", "order"))
        times, values = _column(keys, "times", real_constant), _column(keys, "values", read)
        if len(times) != len(values):
            raise InputError(f"there are {len(times):,} times, but {len(values):,} values")
        order = limits.whole_number("order", keys.get("order", 3), 0, 10**6)
        if order not in ORDERS:
            raise InputError(f"order must be 0 (steps), 1 (linear) or 3 (cubic), not {order}")
        for earlier, later in pairwise(times):
            if earlier.compare(later) >= 0:
                raise InputError(f"times must rise, but {later.text} follows {earlier.text}")
        return Samples(times, values, order)

    def schedule(self) -> "Schedule":
        """For real values."""
        pieces = spline_pieces(self.times, self.values, self.order)
        return Schedule(tuple(pieces), tuple(self.times), self)

    def setting(self) -> dict[str, Any]:
        times, values = ([x.text for x in row] for row in (self.times, self.values))
        return {"times": times, "values": values, "order": self.order}


def _column(keys: Mapping[str, Any], name: str, read: Reader) -> list[Expression]:
    if name not in keys:
        raise InputError(f"`{name}` is missing; write {{ times = [...], values = [...] }}")
    with naming(name):
        column = keys[name]
        if not isinstance(column, list | tuple | range) and getattr(column, "ndim", 0) != 1:
            raise InputError(f"expected a list of numbers, not {quoted(column)}")
        if not 1 <= len(column) <= limits.SAMPLES:
            raise InputError(f"give from 1 to {limits.SAMPLES:,} of them")
        return list(map(read, with_checkpoints(column)))


@dataclass(frozen=True)
class Schedule:
    """`values[k]` holds from `ends[k - 1]` until `ends[k]`. The last piece may have no end."""

    values: tuple[Expression, ...]
    ends: tuple[Expression, ...] = ()
    samples: Samples | None = field(default=None, compare=False)

    @staticmethod
    def of(value: object, read: Reader = real_expression) -> "Schedule":
        """Read a number, an expression, samples, or a list of `{until, value}` pieces."""
        if isinstance(value, Schedule):
            return value
        if isinstance(value, Mapping):
            return Samples.of(value).schedule()
        if not isinstance(value, list | tuple):
            return Schedule((read(value),))
        if not 1 <= len(value) <= limits.SCHEDULE_PIECES:
            raise InputError(f"a schedule has from 1 to {limits.SCHEDULE_PIECES:,} pieces")
        values, ends = [], []
        for position, piece in enumerate(value, start=1):
            with naming(f"piece {position}"):
                keys = _piece_keys(piece, is_last=position == len(value))
                values.append(read(keys["value"]))
                if "until" in keys:
                    ends.append(real_constant(keys["until"]))
        for earlier, later in pairwise(ends):
            if earlier.compare(later) >= 0:
                raise InputError(f"until = {later.text} follows {earlier.text}; ends must rise")
        return Schedule(tuple(values), tuple(ends))

    @property
    def is_constant(self) -> bool:
        return len(self.values) == 1 and self.values[0].is_constant

    @cached_property
    def _whole_ends(self) -> tuple[list[int], int] | None:
        """Decimal ends as whole numbers of one unit, which compare quickly."""
        ends = [end.rational for end in self.ends if end.rational is not None]
        unit = max((end.denominator for end in ends), default=1).bit_length()
        scaled = [end * 10**unit for end in ends] if unit < 500 else []
        if len(scaled) < len(self.ends) or any(end.denominator > 1 for end in scaled):
            return None
        return [end.numerator for end in scaled], 10**unit

    def _index(self, time: Expression) -> int:
        """The number of ends up to a time."""
        if self._whole_ends and (exact := time.rational) is not None:
            ends, scale = self._whole_ends
            return bisect_right(ends, exact.numerator * scale // exact.denominator)
        return bisect_right(self.ends, in_time_order(time), key=in_time_order)

    def piece_at(self, time: Expression) -> Expression:
        """The expression in force at a time. The last piece holds at its own end too."""
        index = self._index(time)
        if index == len(self.values):
            if time.compare(self.ends[-1]) == 0:
                return self.values[-1]
            raise InputError(
                f"the schedule stops at t = {self.ends[-1].text}, and has no value at "
                f"t = {time.text}; leave `until` out of its last piece, or extend its spline"
            )
        return self.values[index]

    def setting(self) -> str | list[dict[str, str]] | dict[str, Any]:
        """The schedule as a problem file states it."""
        if self.samples:
            return self.samples.setting()
        if not self.ends:
            return self.values[0].text
        ends = [{"until": end.text} for end in self.ends] + [{}]
        return [end | {"value": value.text} for end, value in zip(ends, self.values)]


def _known_keys(table: Mapping[Any, object], known: Iterable[str]) -> dict[str, object]:
    keys = {str(key).lower(): value for key, value in table.items()}
    if len(keys) < len(table):
        raise InputError("a key is given twice, in different letter case; remove one")
    for key in keys.keys() - set(known):
        raise unknown("key", key, known)
    return keys


def _piece_keys(piece: object, is_last: bool) -> dict[str, object]:
    if not isinstance(piece, Mapping):
        raise InputError("write each piece of a schedule as { until = 1.2, value = 0.5 }")
    keys = _known_keys(piece, ("until", "value"))
    if "value" not in keys:
        raise InputError("`value` is missing")
    if "until" not in keys and not is_last:
        raise InputError("`until` is missing; only the last piece may leave it out")
    return keys

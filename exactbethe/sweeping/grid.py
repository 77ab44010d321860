"""The problem at each point of a grid."""

import copy
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from exactbethe.arithmetic.syntax import FUNCTIONS
from exactbethe.errors import InputError, naming, unknown
from exactbethe.sweeping.axis import MOST_POINTS, Axis, canonical, value_text

Tables = dict[str, Any]
Place = tuple[str, ...]

_TAKEN_NAMES = ("t", "pi", *FUNCTIONS)


def _pattern(names: Sequence[str]) -> re.Pattern[str]:
    """Whole names, and never the j or e of a number."""
    return re.compile(rf"(?<![\w.])({'|'.join(map(re.escape, names))})(?!\w)", re.IGNORECASE)


def _with_texts(item: Any, change: Callable[[str], Any]) -> Any:
    """A copy with each expression changed."""
    if isinstance(item, dict):
        return {k: v if k == "kind" else _with_texts(v, change) for k, v in item.items()}
    if isinstance(item, list):
        return [_with_texts(member, change) for member in item]
    return change(item) if isinstance(item, str) else item


def _step(holder: Any, word: str) -> Any:
    """The key or index that `word` means in a table or a list."""
    if isinstance(holder, dict):
        return next((key for key in holder if key.strip().lower() == word.lower()), word)
    if not isinstance(holder, list):
        raise InputError(f"a single value has no part {word!r}")
    if word not in map(str, range(len(holder))):
        raise InputError(f"the list has parts 0 to {len(holder) - 1}, and no {word!r}")
    return int(word)


def _put(tables: Tables, place: Place, value: Any) -> None:
    holder: Any = tables
    for word in place[:-1]:
        key = _step(holder, word)
        holder = holder.setdefault(key, {}) if isinstance(holder, dict) else holder[key]
    holder[_step(holder, place[-1])] = copy.deepcopy(value)


class Grid:
    """Every combination of the axes' values, the last axis moving fastest.

    An axis names a key of the problem, by its path if need be, as in `initial.model.delta`. Any
    expression may use the name of an axis, as in "2/N", and that name need not be a key.
    """

    def __init__(self, tables: Tables, axes: Sequence[Axis], model_keys: Sequence[str]) -> None:
        self.tables, self.axes = tables, list(axes)
        self.size = math.prod(len(axis.values) for axis in axes)
        if self.size > MOST_POINTS:
            raise InputError(
                f"the grid has {self.size:,} points, and the limit is {MOST_POINTS:,}; "
                "make it coarser, or split it"
            )
        self.places = {axis.name: self._place(axis.name, model_keys) for axis in axes}
        meanings = [".".join(place or [name]).lower() for name, place in self.places.items()]
        if len(set(meanings)) < len(axes):
            raise InputError("a parameter is varied twice, under two spellings; remove one")
        self.blank()

    def _place(self, name: str, model_keys: Sequence[str]) -> Place | None:
        first, *rest = name.split(".")
        keys = {key: ("model", key) for key in model_keys}
        keys |= {key: (t, key) for t in ("initial", "time") for key in self.tables.get(t, ())}
        places: dict[str, Place] = {key.lower(): place for key, place in keys.items()}
        places |= {table: (table,) for table in ("model", "initial", "time")}
        if first.lower() in places and len(place := (*places[first.lower()], *rest)) > 1:
            return place
        if name.lower() in _TAKEN_NAMES:
            raise InputError(f"{name} has a meaning in expressions; vary another name")
        texts: list[str] = []
        _with_texts(self.tables, texts.append)
        if name.isidentifier() and any(map(_pattern([name]).search, texts)):
            return None
        raise unknown("parameter", name, keys)

    def points(self) -> Iterator[dict[str, Any]]:
        for values in product(*(axis.values for axis in self.axes)):
            yield {axis.name: value for axis, value in zip(self.axes, values)}

    def _filled(self, values: Mapping[str, Any]) -> Tables:
        tables = copy.deepcopy(self.tables)
        for name, place in self.places.items():
            if place:
                with naming(name):
                    _put(tables, place, values[name])
        return tables

    def blank(self) -> Tables:
        """What all the points share, in one spelling."""
        blank: Tables = canonical(self._filled(dict.fromkeys(self.places, "varied")))
        return blank

    def at(self, values: Mapping[str, Any]) -> Tables:
        """The problem's tables at one point."""
        texts = {name.lower(): f"({value_text(value)})" for name, value in values.items()}
        names = _pattern(list(texts))

        def substituted(text: str) -> Any:
            changed = names.sub(lambda found: texts.get(found[0].lower(), found[0]), text)
            return text if changed == text else canonical(changed)

        tables: Tables = _with_texts(self._filled(values), substituted)
        return tables

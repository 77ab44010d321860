"""Checked access to a result file's JSON. Whatever is missing or misshapen is damage."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any, TypeVar

from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.outcomes import Damaged, Unproved, escalate
from exactbethe.recheck.parsing import decimal, parse

T = TypeVar("T")

_SHAPES = {dict: "an object", list: "a list", str: "text", int: "a whole number", bool: "a boolean"}


@dataclass(frozen=True)
class Field:
    """A JSON value, and its place in the file, such as `states[2].energy`."""

    value: Any
    place: str = ""

    def damaged(self, fault: str) -> Damaged:
        return Damaged(f"{self.place or 'the top level'}: {fault}")

    def of_type(self, shape: type[T]) -> T:
        if type(self.value) is not shape:
            raise self.damaged(f"expected {_SHAPES[shape]}")
        return self.value

    def __contains__(self, key: str) -> bool:
        return key in self.of_type(dict)

    def __getitem__(self, key: str) -> "Field":
        if key not in self:
            raise self.damaged(f"the key {key!r} is missing")
        return Field(self.value[key], f"{self.place}.{key}".lstrip("."))

    def get(self, key: str, default: object) -> "Field":
        return self[key] if key in self else Field(default, self.place)

    def other_keys(self, known: Iterable[str]) -> list[str]:
        return sorted(ascii(key)[:40] for key in self.of_type(dict).keys() - set(known))

    def only(self, *known: str) -> None:
        for key in self.other_keys(known):
            raise self.damaged(f"the key {key} does not belong here")

    def items(self, count: int | None = None) -> list["Field"]:
        values = self.of_type(list)
        if count is not None and len(values) != count:
            raise self.damaged(f"expected {count:,} items, not {len(values):,}")
        return [Field(value, f"{self.place}[{k}]") for k, value in enumerate(values)]

    def whole(self, least: int, most: int) -> int:
        if not least <= self.of_type(int) <= most:
            raise self.damaged("the number is out of range")
        return self.of_type(int)

    def half(self) -> Fraction:
        """A number such as a spin or a quantum number. JSON holds a half exactly."""
        if type(self.value) not in (int, float) or not abs(self.value) < 2**50:
            raise self.damaged("expected a number")
        return Fraction(self.value)

    def choice(self, *words: str) -> str:
        if self.of_type(str) not in words:
            raise self.damaged(f"expected one of {', '.join(words)}")
        return self.of_type(str)

    def _read(self, reader: Callable[[Any], T], shape: type) -> T:
        value: object = self.of_type(shape)
        try:
            return reader(value)
        except Damaged as damage:
            raise self.damaged(str(damage)) from None

    def decimal(self) -> Fraction:
        return self._read(decimal, str)

    def expression(self) -> Expression:
        return self._read(Expression.of, int) if type(self.value) is int else self._read(parse, str)

    def constant(self) -> Expression:
        expression = self.expression()
        if expression.is_driven:
            raise self.damaged("a constant cannot hold t")
        return expression

    def real(self, constant: bool = True) -> Expression:
        """A constant that is proved real, or a drive without j, which is proved real where used."""
        expression = self.constant() if constant else self.expression()
        if isinstance(self.value, str) and "j" in self.value.lower():
            raise self.damaged("a real value cannot hold j")
        if constant and expression.rational is None and not escalate(expression.ball, 64).real:
            raise Unproved(f"{self.place} could not be proved real")
        return expression


@dataclass(frozen=True)
class Attached:
    """In place of JSON, an array or a SciPy matrix of doubles. Each means its shortest decimal."""

    array: Any

    def matrix(self, field: Field, size: int) -> Any:
        """As a list of coordinates, in which no place comes twice."""
        if self.array.shape != (size, size) or not hasattr(self.array, "tocoo"):
            raise field.damaged(f"expected a sparse matrix of {size:,} rows")
        listed = self.array.tocoo(copy=True)
        count = len(listed.data)
        listed.sum_duplicates()
        if len(listed.data) != count:
            raise field.damaged("an entry is given twice")
        self._require_doubles(field, listed.data)
        return listed

    def vector(self, field: Field, size: int) -> Any:
        if self.array.shape != (size,):
            raise field.damaged(f"expected {size:,} amplitudes")
        self._require_doubles(field, self.array)
        return self.array

    @staticmethod
    def _require_doubles(field: Field, values: Any) -> None:
        if values.dtype.name not in ("float64", "complex128") or not (abs(values) < inf).all():
            raise field.damaged("expected finite doubles")

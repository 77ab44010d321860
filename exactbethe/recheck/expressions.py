"""The exact values of a problem: numbers, and functions of t."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isqrt
from typing import Protocol, TypeAlias

from exactbethe.recheck import series
from exactbethe.recheck.balls import Ball, pi
from exactbethe.recheck.outcomes import Damaged, Shortfall, Unproved, escalate
from exactbethe.recheck.series import Series


class Number(Protocol):
    """A real constant that has no formula."""

    def ball(self, bits: int) -> Ball: ...


# A name and its arguments: "1", "t", "pi", "j", "*", "^", "re", a function or a Number.
Atom: TypeAlias = "tuple[str | Number, tuple[Expression, ...]]"

_ONE: Atom = ("1", ())
SWITCHES = ("sign", "floor", "abs", "ramp")
_MOST_RATIONAL_BITS = 100_000
# sin(kπ/6), where it is rational.
_SINES = {0: 0, 1: 1, 3: 2, 5: 1, 6: 0, 7: -1, 9: -2, 11: -1}


def _size(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


@dataclass(frozen=True)
class Expression:
    """A rational combination of atoms, so that 2*pi/4 − pi/2 is seen to be exactly 0."""

    terms: frozenset[tuple[Atom, Fraction]]

    @staticmethod
    def summing(terms: Iterable[tuple[Atom, Fraction]]) -> "Expression":
        weights: dict[Atom, Fraction] = {}
        for atom, weight in terms:
            weights[atom] = weights.get(atom, 0) + weight
            if _size(weights[atom]) > _MOST_RATIONAL_BITS:
                raise Damaged("a number is out of range")
        return Expression(frozenset(term for term in weights.items() if term[1]))

    @staticmethod
    def of(value: "Expression | Fraction | int") -> "Expression":
        if isinstance(value, Expression):
            return value
        return Expression.summing([(_ONE, Fraction(value))])

    @staticmethod
    def atom(name: str | Number, *arguments: "Expression") -> "Expression":
        return Expression.summing([((name, arguments), Fraction(1))])

    @cached_property
    def rational(self) -> Fraction | None:
        weights = dict(self.terms)
        return weights.get(_ONE, Fraction(0)) if weights.keys() <= {_ONE} else None

    @cached_property
    def is_driven(self) -> bool:
        for (name, arguments), _ in self.terms:
            if name == "t" or any(argument.is_driven for argument in arguments):
                return True
        return False

    @cached_property
    def has_switches(self) -> bool:
        for (name, arguments), _ in self.terms:
            if name in SWITCHES or any(argument.has_switches for argument in arguments):
                return True
        return False

    def replacing(self, old: Atom, new: "Expression") -> "Expression":
        """For t or a switch. A factor that becomes 0 silences its product."""
        if not (self.has_switches if old[1] else self.is_driven):
            return self
        terms: list[tuple[Atom, Fraction]] = []
        for atom, weight in self.terms:
            arguments = [] if atom == old else [part.replacing(old, new) for part in atom[1]]
            terms += ((new if atom == old else called(atom[0], arguments)) * weight).terms
        return Expression.summing(terms)

    def real_part(self, turned: bool = False) -> "Expression":
        """Re f for real t, or Im f if `turned`."""
        weights = dict(self.terms)
        if weights.keys() <= {_ONE, ("j", ())}:
            return Expression.of(weights.get(("j", ()) if turned else _ONE, 0))
        return Expression.atom("re", self * Expression.atom("j") * -1 if turned else self)

    def __add__(self, other: "Expression") -> "Expression":
        return Expression.summing([*self.terms, *other.terms])

    def __sub__(self, other: "Expression") -> "Expression":
        return self + other * -1

    def __mul__(self, other: "Expression | Fraction | int") -> "Expression":
        right = Expression.of(other)
        for factor, rest in ((self.rational, right), (right.rational, self)):
            if factor is not None:
                return Expression.summing((atom, factor * weight) for atom, weight in rest.terms)
        return Expression.atom("*", self, right)

    def __pow__(self, exponent: "Expression") -> "Expression":
        base, power = self.rational, exponent.rational
        if base is not None and power is not None:
            if base == 0 and power < 0:
                raise Damaged("division by zero")
            if base == 0 and power > 0:
                return self
            if power.denominator == 1 and _size(base) * abs(power) <= _MOST_RATIONAL_BITS:
                return Expression.of(base**power.numerator)
        return Expression.atom("^", self, exponent)

    def expand(self, t: Series, order: int) -> Series:
        """The first `order` terms of the series, given that of t."""
        total = [Ball.of(0, t[0].bits)]
        for atom, weight in self.terms:
            part = _expand_atom(atom, t, order)
            total = series.add(total, [a * weight.numerator / weight.denominator for a in part])
        return total

    def at(self, t: Ball) -> Ball:
        return self.expand([t], 1)[0]

    def ball(self, bits: int) -> Ball:
        """The value of a constant."""
        return self.at(Ball.of(0, bits))

    def compare(self, other: "Expression") -> int:
        """The proved sign of the difference of two real constants."""
        if self.rational is not None and other.rational is not None:
            return (self.rational > other.rational) - (self.rational < other.rational)

        def sign(bits: int) -> int:
            difference = (self - other).ball(bits)
            if not difference.real:
                raise Unproved("a time or a parameter could not be proved real")
            if not difference.is_zero and abs(difference.re) <= difference.rad:
                raise Shortfall("two times or parameters could not be put in order")
            return (difference.re > 0) - (difference.re < 0)

        return escalate(sign, 64)


def called(name: str | Number, arguments: list[Expression]) -> Expression:
    """An atom; or its value, where that is plainly rational, since no ball proves an equality."""
    if name in ("*", "^"):
        return arguments[0] * arguments[1] if name == "*" else arguments[0] ** arguments[1]
    if name in ("sin", "cos") and (weights := dict(arguments[0].terms)).keys() <= {("pi", ())}:
        sixths = (6 * weights.get(("pi", ()), 0) + 3 * (name == "cos")) % 12
        if sixths in _SINES:
            return Expression.of(Fraction(_SINES[int(sixths)], 2))
    if name == "sqrt" and (square := arguments[0].rational) is not None and square >= 0:
        root = Fraction(isqrt(square.numerator), isqrt(square.denominator))
        if root * root == square:
            return Expression.of(root)
    return Expression.atom(name, *arguments)


def _expand_atom(atom: Atom, t: Series, order: int) -> Series:
    (name, arguments), bits = atom, t[0].bits
    if not isinstance(name, str):
        return [name.ball(bits)]
    if not arguments:
        one = Ball.of(1, bits)
        return {"t": t, "1": [one], "j": [one.times_i()], "pi": [pi(bits)]}[name]
    first = arguments[0].expand(t, order)
    if name == "*":
        return series.multiply(first, arguments[1].expand(t, order), order)
    if name in SWITCHES:
        return series.switched(name, first)
    if name == "re":
        if all(a.real for a in t):
            return [a.real_part() for a in first]
        # Off the real axis, Re f continues as the mean of f(t) and the conjugate of f(t*).
        mirror = [a.conjugate() for a in arguments[0].expand([a.conjugate() for a in t], order)]
        return [a / 2 for a in series.add(first, mirror)]
    if name != "^":
        return series.call(name, first, order)
    exponent = arguments[1].rational
    if exponent is not None and exponent.denominator == 1:
        return series.whole_power(first, exponent.numerator, order)
    logarithm = series.multiply(arguments[1].expand(t, order), series.log(first, order), order)
    return series.exp(logarithm, order)

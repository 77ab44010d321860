"""Expressions and their Taylor series in mpmath, for the reference. Python's `ast` reads them."""

import ast
import operator
from collections.abc import Callable
from functools import cache
from itertools import zip_longest
from typing import Any

from mpmath import mp

Number = Any  # An mpf or an mpc, at the precision in force.

_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


class Series:
    """A real power series, cut after `order` terms. Terms left out of the list are 0."""

    def __init__(self, terms: list[Number], order: int) -> None:
        self.terms, self.order = terms[:order], order

    def _lift(self, other: Any) -> "Series":
        return other if isinstance(other, Series) else Series([mp.mpf(other)], self.order)

    def __add__(self, other: Any) -> "Series":
        pairs = zip_longest(self.terms, self._lift(other).terms, fillvalue=0)
        return Series([a + b for a, b in pairs], self.order)

    def __mul__(self, other: Any) -> "Series":
        a, b = self.terms, self._lift(other).terms
        terms = [
            mp.fdot((a[j], b[k - j]) for j in range(max(0, k - len(b) + 1), min(k + 1, len(a))))
            for k in range(min(self.order, len(a) + len(b) - 1))
        ]
        return Series(terms, self.order)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Series":
        return self * -1

    def __sub__(self, other: Any) -> "Series":
        return self + -other

    def __rsub__(self, other: Any) -> "Series":
        return -self + other

    def __truediv__(self, other: Any) -> "Series":
        return self * (other.reciprocal() if isinstance(other, Series) else 1 / mp.mpf(other))

    def __rtruediv__(self, other: Any) -> "Series":
        return self.reciprocal() * other

    def __pow__(self, exponent: Any) -> "Series":
        if isinstance(exponent, Series) or not mp.isint(exponent):
            return (self.log() * exponent).exp()
        base, result = self if exponent > 0 else self.reciprocal(), self._lift(1)
        for _ in range(abs(int(exponent))):
            result *= base
        return result

    def __rpow__(self, base: Any) -> "Series":
        return (self * mp.log(base)).exp()

    def _derivative(self) -> list[Number]:
        return [k * term for k, term in enumerate(self.terms)][1:]

    def reciprocal(self) -> "Series":
        terms = [1 / self.terms[0]]
        while len(terms) < self.order:
            terms.append(-mp.fdot(zip(self.terms[1:], reversed(terms))) * terms[0])
        return Series(terms, self.order)

    def _exponential(self, rate: Number) -> list[Number]:
        """The terms of f = exp(rate · self), from f′ = rate · self′ · f."""
        slope, terms = self._derivative(), [mp.exp(rate * self.terms[0])]
        for k in range(1, self.order):
            terms.append(rate * mp.fdot(zip(slope, reversed(terms))) / k)
        return terms

    def exp(self) -> "Series":
        return Series(self._exponential(1), self.order)

    def _through(self, function: Callable[[Number], Number], rate: "Series") -> "Series":
        """`function` of this series, where `rate` is its derivative there."""
        slope = Series(self._derivative(), self.order) * rate
        terms = [term / k for k, term in enumerate(slope.terms, start=1)]
        return Series([function(self.terms[0]), *terms], self.order)

    def log(self) -> "Series":
        return self._through(mp.log, 1 / self)

    def atan(self) -> "Series":
        return self._through(mp.atan, 1 / (self * self + 1))

    def erf(self) -> "Series":
        return self._through(mp.erf, (-self * self).exp() * (2 / mp.sqrt(mp.pi)))

    def sqrt(self) -> "Series":
        return self ** mp.mpf(0.5)

    def cos(self) -> "Series":
        return Series([term.real for term in self._exponential(mp.j)], self.order)

    def sin(self) -> "Series":
        return Series([term.imag for term in self._exponential(mp.j)], self.order)

    def tan(self) -> "Series":
        return self.sin() / self.cos()

    def cosh(self) -> "Series":
        return (self.exp() + (-self).exp()) / 2

    def sinh(self) -> "Series":
        return (self.exp() - (-self).exp()) / 2

    def sech(self) -> "Series":
        return 1 / self.cosh()

    def tanh(self) -> "Series":
        return 1 - 2 / ((self * 2).exp() + 1)


def _function_of_time(node: ast.expr, text: str) -> Callable[[Any], Any]:
    match node:
        case ast.Constant():
            literal = text[node.col_offset : node.end_col_offset]
            return lambda t: mp.mpc(0, literal[:-1]) if literal[-1] == "j" else mp.mpf(literal)
        case ast.Name(id="t"):
            return lambda t: t
        case ast.Name(id="pi"):
            return lambda t: +mp.pi
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            inner = _function_of_time(operand, text)
            return inner if isinstance(sign, ast.UAdd) else lambda t: -inner(t)
        case ast.BinOp():
            left, right = _function_of_time(node.left, text), _function_of_time(node.right, text)
            return lambda t: _OPERATORS[type(node.op)](left(t), right(t))
        case ast.Call(func=ast.Name(id=name), args=[argument]) if hasattr(Series, name):
            inner = _function_of_time(argument, text)
            return lambda t: apply(name, inner(t))
    raise ValueError(f"the reference cannot read {text!r}")


def apply(name: str, value: Any) -> Any:
    return getattr(Series if isinstance(value, Series) else mp, name)(value)


@cache
def _parsed(text: str) -> Callable[[Any], Any]:
    return _function_of_time(ast.parse(text, mode="eval").body, text)


def evaluate(expression: object, t: Any = None) -> Any:
    """The value of an expression at a number `t`, or its series at a Series."""
    return _parsed(str(expression).strip().replace("^", "**"))(t)

"""Reads the text of a number or an expression."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import reduce

from exactbethe.recheck.expressions import Expression, called
from exactbethe.recheck.outcomes import Damaged, Unproved, escalate

_FUNCTIONS = ("sin", "cos", "tan", "atan", "exp", "log", "sqrt", "sinh", "cosh", "tanh", "sech")
_OTHERS = ("erf", "abs", "sign", "floor", "heaviside", "min", "max", "arctan", "minimum", "maximum")
_ONE = Expression.of(1)
_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_SIGNED_NUMBER = re.compile(rf"[-+]?{_NUMBER}", re.IGNORECASE)
_TOKEN = re.compile(rf"{_NUMBER}j?|[a-z]+|\*\*|[<>=!]=|\S")
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "π": "pi", "≤": "<=", "≥": ">="}
)
_MOST_FIGURES = 50_000
_MOST_CHARACTERS = 20_000
_MOST_LEVELS = 110


def decimal(text: str) -> Fraction:
    """The exact value of a decimal."""
    if len(text) > _MOST_FIGURES or not _SIGNED_NUMBER.fullmatch(text):
        raise Damaged("expected a decimal number")
    exponent = text.lower().partition("e")[2].lstrip("+-0")
    if len(exponent) > 9 or int(exponent or 0) > _MOST_FIGURES:
        raise Damaged(f"the exponent is beyond ±{_MOST_FIGURES:,}")
    return Fraction(Decimal(text))


def _with_value(expression: Expression) -> Expression:
    """Refuses a constant such as log(0) or 9^9^9, before anything is built on it."""
    if expression.rational is None and not expression.is_driven:
        try:
            escalate(expression.ball, 64)
        except Unproved:
            raise Damaged("a constant has no finite value, or is out of range") from None
    return expression


def _step(x: Expression, at_zero: Expression) -> Expression:
    sign = Expression.atom("sign", x)
    square = sign * sign
    return (square + sign) * Fraction(1, 2) + at_zero * (_ONE - square)


def _relation(name: str, excess: Expression) -> Expression:
    """1 where `excess` stands in the relation to 0, and otherwise 0."""
    if name not in ("==", "!="):
        return _step(excess * (-1 if "<" in name else 1), Expression.of(int("=" in name)))
    sign = Expression.atom("sign", excess)
    return sign * sign if name == "!=" else _ONE - sign * sign


def _applied(name: str, arguments: list[Expression]) -> Expression:
    if name.startswith("max") and arguments[1:]:
        return reduce(lambda a, b: b + Expression.atom("ramp", a - b), arguments)
    if name.startswith("min") and arguments[1:]:
        return reduce(lambda a, b: b - Expression.atom("ramp", b - a), arguments)
    if name == "heaviside" and not arguments[2:]:
        return _step(*[*arguments, _ONE][:2])
    if arguments[1:] or name.startswith(("min", "max")):
        raise Damaged(f"{name} has the wrong number of arguments")
    return _with_value(called(name.replace("arc", "a"), arguments))


class _Parser:
    """Recursive descent, with Python's precedence."""

    def __init__(self, text: str) -> None:
        self.pending: list[str] = _TOKEN.findall(text)[::-1]

    def take(self, *wanted: str) -> str | None:
        return self.pending.pop() if self.pending and self.pending[-1] in wanted else None

    def comparison(self, level: int) -> Expression:
        sides, tests = [self.sum(level)], []
        while name := self.take("<", "<=", ">", ">=", "==", "!="):
            sides.append(self.sum(level))
            tests.append(_relation(name, sides[-2] - sides[-1]))
        return reduce(Expression.__mul__, tests or sides)

    def sum(self, level: int) -> Expression:
        terms = list(self.product(level).terms)
        while sign := self.take("+", "-"):
            terms += (self.product(level) * (1 if sign == "+" else -1)).terms
        return Expression.summing(terms)

    def product(self, level: int) -> Expression:
        value = self.signed(level)
        while sign := self.take("*", "/", "%"):
            factor = self.signed(level)
            joined = value * (factor if sign == "*" else _with_value(factor ** Expression.of(-1)))
            value = value - factor * Expression.atom("floor", joined) if sign == "%" else joined
        return value

    def signed(self, level: int) -> Expression:
        if level > _MOST_LEVELS:
            raise Damaged("the expression is nested too deeply")
        if sign := self.take("+", "-"):
            return self.signed(level + 1) * (1 if sign == "+" else -1)
        base = self.primary(level + 1)
        return _with_value(base ** self.signed(level + 1)) if self.take("^", "**") else base

    def primary(self, level: int) -> Expression:
        if name := self.take("t", "pi"):
            return Expression.atom(name)
        function = self.take(*_FUNCTIONS, *_OTHERS)
        if self.take("("):
            inside = [self.comparison(level)]
            while function and self.take(","):
                inside.append(self.comparison(level))
            if self.take(")"):
                return _applied(function, inside) if function else inside[0]
        elif self.pending and not function and _SIGNED_NUMBER.match(self.pending[-1]):
            token = self.pending.pop()
            value = Expression.of(decimal(token.removesuffix("j")))
            return value * Expression.atom("j") if token.endswith("j") else value
        raise Damaged("expected an expression, such as 0.5 or cos(t)")


def parse(text: str) -> Expression:
    if len(text) > _MOST_CHARACTERS:
        raise Damaged("the expression is too long")
    parser = _Parser(re.sub(r"\b(np|numpy|math)\.", "", text.translate(_TYPOGRAPHY).lower()))
    expression = parser.comparison(0)
    if parser.pending:
        raise Damaged("expected an expression, such as 0.5 or cos(t)")
    return expression

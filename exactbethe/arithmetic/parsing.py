"""Parses the text of an expression, with Python's precedence. Nothing is ever executed."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import reduce

from flint import arb

from exactbethe import limits
from exactbethe.arithmetic import syntax
from exactbethe.arithmetic.evaluation import constant_value
from exactbethe.arithmetic.precision import escalate
from exactbethe.arithmetic.printing import text_of
from exactbethe.arithmetic.signs import require_real
from exactbethe.arithmetic.switches import branch
from exactbethe.arithmetic.syntax import Node
from exactbethe.errors import InputError, NeedsPrecision, Undecided, quoted, unknown

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}[jJ]?|(?i:np\.|numpy\.|math\.)?[^\W\d]\w*|\*\*|[<>=!]=|\S")
_PLAIN_NUMBER = re.compile(rf"[-+]?{_NUMBER}")
_PLAIN_COMPLEX = re.compile(rf"([-+]?{_NUMBER})([-+]{_NUMBER})[jJ]")
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "π": "pi", "≤": "<=", "≥": ">="}
)
_NUMPY_NAMES = {"arctan": "atan", "minimum": "min", "maximum": "max"}
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_MAGNITUDES = f"magnitudes must lie within 1e±{limits.DECIMAL_EXPONENT}"
_CONSTANT_BITS = 1 << 16
_MOST_REMAINDERS = 12  # Each, if nested, doubles the tree.


def plain_text(text: str) -> str:
    """The text with a word processor's minus, times and π spelt in ASCII."""
    return text.translate(_TYPOGRAPHY).strip()


def decimal_value(text: str) -> Fraction:
    """The rational that a decimal literal stands for."""
    if len(text.lower().partition("e")[2].lstrip("+-0")) > 9:
        raise InputError(f"{quoted(text)} is out of range: {_MAGNITUDES}")
    decimal = Decimal(text)
    if not decimal:
        return Fraction(0)
    if abs(decimal.adjusted()) > limits.DECIMAL_EXPONENT:
        raise InputError(f"{quoted(text)} is out of range: {_MAGNITUDES}")
    return Fraction(decimal)


def _checked(node: Node) -> Node:
    """Refuses a constant with no value or out of range, before anything is built on it."""
    if "t" in node.symbols:
        return node

    def check() -> None:
        value, bound = constant_value(node), arb(10) ** (limits.DECIMAL_EXPONENT + 1)
        if not value.is_finite():
            raise NeedsPrecision("no value")
        tiny = value.abs_lower() > 0 and value.abs_upper() * bound < 1
        if tiny or value.abs_lower() > bound:
            raise InputError(f"a constant is out of range: {_MAGNITUDES}")
        if not value.abs_upper() < 2 * bound:
            raise NeedsPrecision("no bound")

    try:
        escalate(check, 64, _CONSTANT_BITS)
    except Undecided as error:
        if type(error) is not Undecided:
            raise
        raise InputError(
            f"a constant has no finite value, or is too large: {_MAGNITUDES}"
        ) from None
    return node


def _switch(name: str, *args: Node) -> Node:
    """One with a constant argument takes its branch at once."""
    node = Node(name, args)
    if "j" in node.symbols:
        raise InputError("abs, sign, heaviside, min, max, floor, % and comparisons cannot hold j")
    for arg in args:
        if arg.value is None and arg.op != "t":
            require_real(arg, text_of(arg))
    if "t" in node.symbols:
        return node
    try:
        return branch(node, Node("t"))
    except Undecided as error:
        if type(error) is not Undecided:
            raise
        raise InputError(str(error)) from None


def _compared(left: Node, relation: str, right: Node) -> Node:
    excess = syntax.subtract(right, left) if "<" in relation else syntax.subtract(left, right)
    if relation in ("==", "!="):
        differs = _switch("abs", _switch("sign", excess))
        return differs if relation == "!=" else syntax.subtract(syntax.number(1), differs)
    return _switch("heaviside", excess, syntax.number(int("=" in relation)))


def _remainder(dividend: Node, divisor: Node) -> Node:
    count = _switch("floor", _checked(syntax.multiply([dividend, syntax.invert(divisor)])))
    return syntax.subtract(dividend, syntax.multiply([divisor, count]))


def _call(name: str, args: list[Node]) -> Node:
    if name in ("min", "max"):
        if not 2 <= len(args) <= limits.EXPRESSION_LEVELS:
            raise InputError(f"{name} takes from 2 to {limits.EXPRESSION_LEVELS} arguments")
        return reduce(lambda left, right: _switch(name, left, right), args)
    if name == "heaviside":
        if args[2:] or (args[1:] and "t" in args[1].symbols):
            raise InputError("heaviside takes one argument, and then at most its value at 0")
        return _switch(name, *[*args, syntax.number(1)][:2])
    if args[1:]:
        raise InputError(f"{name} takes one argument; a decimal is written with a point")
    return _switch(name, *args) if name in syntax.SWITCHES else _checked(Node(name, (args[0],)))


class _Parser:
    def __init__(self, text: str) -> None:
        self.pending = _TOKEN.findall(text)[::-1]
        self.level = self.remainders = 0

    def take(self, *wanted: str) -> str | None:
        return self.pending.pop() if self.pending and self.pending[-1] in wanted else None

    def unexpected(self, wanted: str) -> InputError:
        found = quoted(self.pending[-1]) if self.pending else "the end"
        return InputError(f"expected {wanted}, but found {found}")

    def comparison(self) -> Node:
        """As in Python, a < b < c means both a < b and b < c."""
        left, tests = self.sum(), []
        while relation := self.take(*_COMPARISONS):
            right = self.sum()
            tests.append(_compared(left, relation, right))
            left = right
        return syntax.multiply(tests) if tests else left

    def sum(self) -> Node:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else syntax.negate(self.product()))
        return _checked(syntax.add(terms)) if terms[1:] else terms[0]

    def product(self) -> Node:
        factors = [self.signed()]
        while sign := self.take("*", "/", "%"):
            if sign != "%":
                factors.append(self.signed() if sign == "*" else syntax.invert(self.signed()))
                continue
            self.remainders += 1
            if self.remainders > _MOST_REMAINDERS:
                raise InputError(f"an expression may hold % at most {_MOST_REMAINDERS} times")
            factors = [_remainder(syntax.multiply(factors), self.signed())]
        return _checked(syntax.multiply(factors)) if factors[1:] else factors[0]

    def signed(self) -> Node:
        if self.level > limits.EXPRESSION_LEVELS:
            raise InputError(f"nested more than {limits.EXPRESSION_LEVELS} levels deep")
        self.level += 1
        if sign := self.take("+", "-"):
            node = self.signed() if sign == "+" else syntax.negate(self.signed())
        else:
            node = self.atom()
            if self.take("^", "**"):
                node = _checked(syntax.power(node, self.signed()))
        self.level -= 1
        return node

    def bracketed(self, is_list: bool = False) -> list[Node]:
        nodes = [self.comparison()]
        while is_list and self.take(","):
            nodes.append(self.comparison())
        if not self.take(")"):
            raise self.unexpected("an operator or ')'")
        return nodes

    def atom(self) -> Node:
        if self.take("("):
            return self.bracketed()[0]
        token = self.pending[-1] if self.pending else ""
        if _PLAIN_NUMBER.match(token):
            node = syntax.number(decimal_value(self.pending.pop().rstrip("jJ")))
            return syntax.multiply([node, Node("j")]) if token[-1] in "jJ" else node
        name = token.rpartition(".")[2].lower()
        if not name.isidentifier():
            raise self.unexpected("a number, a name or '('")
        self.pending.pop()
        name = _NUMPY_NAMES.get(name, name)
        if name in ("t", "pi"):
            return Node(name)
        if name not in syntax.FUNCTIONS + syntax.SWITCHES:
            raise unknown("name", token, ("t", "pi", *syntax.FUNCTIONS, *syntax.SWITCHES))
        if not self.take("("):
            raise self.unexpected(f"'(' after {name}")
        return _call(name, self.bracketed(is_list=True))


def parse(text: str) -> Node:
    """The tree of `text`, or an InputError that says what is wrong with it."""
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(f"an expression has at most {limits.EXPRESSION_CHARACTERS:,} characters")
    text = plain_text(text)
    if _PLAIN_NUMBER.fullmatch(text):
        return syntax.number(decimal_value(text))
    if parts := _PLAIN_COMPLEX.fullmatch(text):
        return syntax.complex_number(*map(decimal_value, parts.groups()))
    parser = _Parser(text)
    try:
        node = parser.comparison()
        if parser.pending:
            raise parser.unexpected("an operator, such as *")
    except InputError as error:
        raise InputError(f"cannot read {quoted(text)}: {error}") from None
    return node

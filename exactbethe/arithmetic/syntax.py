"""The tree of an expression. Its constructors fold rational arithmetic exactly."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Protocol

from flint import arb

from exactbethe.errors import InputError

FUNCTIONS: tuple[str, ...] = ("sin", "cos", "tan", "atan", "exp", "log", "sqrt")
FUNCTIONS += ("sinh", "cosh", "tanh", "sech", "erf")
# These are not analytic. In a tree, heaviside's second argument is its value at 0.
SWITCHES = ("abs", "sign", "heaviside", "min", "max", "floor")
_LARGEST_FOLDED_BITS = 100_000


@dataclass(frozen=True)
class Node:
    """`op` is number, t, pi, j, sum, product, power or a function's name."""

    op: str
    args: tuple["Node", ...] = ()
    value: Fraction | None = None

    @cached_property
    def symbols(self) -> frozenset[str]:
        """Every `op` in the tree."""
        return frozenset([self.op]).union(*(arg.symbols for arg in self.args))


class Enclosable(Protocol):
    def ball(self) -> arb:
        """At the working precision."""


@dataclass(frozen=True)
class Implicit(Node):
    """An exact real number that has no formula, such as a zero of a drive. `op` is implicit."""

    number: Enclosable = field(kw_only=True)


@dataclass(frozen=True)
class Polynomial(Node):
    """Σ coefficients[k]·(t − origin)^k, as one leaf, which is quick. `op` is polynomial."""

    origin: Node = field(kw_only=True)
    coefficients: tuple[Node, ...] = field(kw_only=True)

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset([self.op, "t"])

    def __hash__(self) -> int:
        return len(self.coefficients)  # Few of them ever meet in one table.

    def written_out(self) -> Node:
        elapsed, node = subtract(Node("t"), self.origin), self.coefficients[-1]
        for coefficient in self.coefficients[-2::-1]:
            node = add([coefficient, multiply([elapsed, node])])
        return node


def has_switches(node: Node) -> bool:
    return not node.symbols.isdisjoint(SWITCHES)


def number(value: Fraction | int) -> Node:
    return Node("number", value=Fraction(value))


def _split(nodes: Iterable[Node]) -> tuple[list[Fraction], list[Node]]:
    listed = list(nodes)
    rationals = [node.value for node in listed if node.value is not None]
    return rationals, [node for node in listed if node.value is None]


def _joined(op: str, rational: Fraction | int, neutral: int, rest: list[Node]) -> Node:
    args = rest if rational == neutral and rest else [number(rational), *rest]
    return args[0] if len(args) == 1 else Node(op, tuple(args))


def add(terms: Iterable[Node]) -> Node:
    rationals, rest = _split(terms)
    return _joined("sum", sum(rationals), 0, rest)


def multiply(factors: Iterable[Node]) -> Node:
    """A factor 0 does not erase the others, which may be singular."""
    rationals, rest = _split(factors)
    return _joined("product", prod(rationals), 1, rest)


def negate(node: Node) -> Node:
    return multiply([number(-1), node])


def subtract(left: Node, right: Node) -> Node:
    return add([left, negate(right)])


def invert(node: Node) -> Node:
    return power(node, number(-1))


def power(base: Node, exponent: Node) -> Node:
    if base.value is not None and exponent.value is not None:
        if base.value == 0 and exponent.value < 0:
            raise InputError("division by zero")
        if base.value == 0 and exponent.value > 0:
            return base
        size = base.value.numerator.bit_length() + base.value.denominator.bit_length()
        if exponent.value.denominator == 1 and size * abs(exponent.value) <= _LARGEST_FOLDED_BITS:
            return number(base.value**exponent.value.numerator)
    return Node("power", (base, exponent))


def substitute(node: Node, time: Node) -> Node:
    if "t" not in node.symbols:
        return node
    if node.op == "t":
        return time
    if isinstance(node, Polynomial):
        return substitute(node.written_out(), time)
    return rebuilt(node, [substitute(arg, time) for arg in node.args])


def rebuilt(node: Node, args: list[Node]) -> Node:
    """The same operation on other arguments."""
    if node.op == "sum":
        return add(args)
    if node.op == "product":
        return multiply(args)
    return power(*args) if node.op == "power" else Node(node.op, tuple(args))


def complex_number(real: Fraction, imaginary: Fraction) -> Node:
    return Node("sum", (number(real), Node("product", (number(imaginary), Node("j")))))


def plain_complex(node: Node) -> tuple[Fraction, Fraction] | None:
    """The parts of what `complex_number` made."""
    match node:
        case Node("sum", (Node(value=a), Node("product", (Node(value=b), Node("j"))))):
            return None if a is None or b is None else (a, b)
    return None


def linear_form(node: Node) -> dict[Node, Fraction]:
    """The tree as a rational combination of subtrees, so that 2*pi/2 − pi is seen to be 0."""
    if node.value is not None:
        form = {number(1): node.value}
    elif node.op == "sum":
        form = {}
        for arg in node.args:
            for atom, weight in linear_form(arg).items():
                form[atom] = form.get(atom, Fraction(0)) + weight
    elif node.op == "product" and (scale := node.args[0].value) is not None:
        rest = linear_form(multiply(node.args[1:]))
        form = {atom: scale * weight for atom, weight in rest.items()}
    else:
        form = {node: Fraction(1)}
    return {atom: weight for atom, weight in form.items() if weight}

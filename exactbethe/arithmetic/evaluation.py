"""Evaluates an expression's tree on complex balls and on power series."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from flint import acb, acb_series, arb

from exactbethe.arithmetic.balls import I, rational_ball
from exactbethe.arithmetic.syntax import SWITCHES, Implicit, Node, Polynomial

# Takes t as an acb or an acb_series, and returns the same type, or an acb for a constant.
Evaluator = Callable[[Any], Any]

_NAN = acb(arb.nan(), arb.nan())


def _whole_power(base: Any, exponent: int) -> Any:
    """By squaring, because FLINT's power is NaN for a ball around 0."""
    if exponent < 0:
        return _whole_power(1 / base, -exponent)
    if exponent == 0:
        return 0 * base + 1
    result = base
    for bit in bin(exponent)[3:]:
        result = result * result * base if bit == "1" else result * result
    return result


def _call_on_series(name: str, series: acb_series) -> Any:
    sign = -1 if series[0].real < 0 else 1  # Dividing by a large series widens the balls.
    if name == "tanh":
        return sign * (2 / ((-2 * sign * series).exp() + 1) - 1)
    if name == "sech":
        small = (-sign * series).exp()
        return 2 * small / (small * small + 1)
    if name in ("sinh", "cosh"):
        rising, falling = series.exp(), (-series).exp()
        return (rising + falling if name == "cosh" else rising - falling) / 2
    return getattr(series, name)()


def _call(name: str, argument: Any, analytic: bool) -> Any:
    if isinstance(argument, acb_series):
        return _call_on_series(name, argument)
    if not argument.is_finite():
        return _NAN  # FLINT bounds the sine of an unbounded ball, which would hide a pole.
    if name in ("sqrt", "log"):
        return getattr(argument, name)(analytic=analytic)
    if name == "atan" and analytic and argument.real.contains(0) and not abs(argument.imag) < 1:
        return _NAN  # The ball meets a cut.
    return getattr(argument, name)()


def _horner(node: Polynomial) -> Evaluator:
    origin = constant_value(node.origin)
    highest, *rest = map(constant_value, node.coefficients[::-1])

    def value(t: Any) -> Any:
        elapsed, total = t - origin, highest
        for coefficient in rest:
            total = elapsed * total + coefficient
        return total

    return value


def _compile(node: Node) -> Evaluator:
    if node.op == "t":
        return lambda t: t
    if isinstance(node, Polynomial):
        return _horner(node)
    if node.op in SWITCHES:
        raise TypeError(f"{node.op} is not analytic; cut the drive into pieces first")
    parts = [evaluator(arg) for arg in node.args]
    analytic = "t" in node.symbols
    if node.op in ("sum", "product"):
        join = operator.add if node.op == "sum" else operator.mul
        return lambda t: reduce(join, [part(t) for part in parts])
    if node.op != "power":
        return lambda t: _call(node.op, parts[0](t), analytic)
    base, exponent = parts
    rational = node.args[1].value
    if rational is not None and rational.denominator == 1:
        return lambda t: _whole_power(base(t), rational.numerator)
    return lambda t: _call("exp", exponent(t) * _call("log", base(t), analytic), analytic)


def constant_value(node: Node) -> acb:
    """A tree without t, at the working precision, on the principal branches."""
    if node.value is not None:
        return acb(rational_ball(node.value))
    if isinstance(node, Implicit):
        return acb(node.number.ball())
    if node.op == "pi":
        return acb.pi()
    return I if node.op == "j" else acb(_compile(node)(None))


def evaluator(node: Node) -> Evaluator:
    """The tree as a function of t, with its constants rounded to the working precision.

    On a ball, a finite value proves that the function is holomorphic on that ball. On a series
    nothing is checked: prove that first.
    """
    if "t" in node.symbols:
        return _compile(node)
    value = constant_value(node)
    return lambda _: value

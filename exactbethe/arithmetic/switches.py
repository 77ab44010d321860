"""The functions that jump or kink: abs, sign, heaviside, min, max and floor.

Each has a trigger, and equals one analytic branch wherever the trigger keeps its sign.
"""

from collections.abc import Callable, Iterator

from exactbethe.arithmetic import syntax
from exactbethe.arithmetic.evaluation import constant_value
from exactbethe.arithmetic.precision import escalate
from exactbethe.arithmetic.signs import COMPARISON_BITS, sign_of
from exactbethe.arithmetic.syntax import Node, has_switches
from exactbethe.errors import NeedsPrecision

_ZERO = syntax.number(0)


def _operand(switch: Node) -> Node:
    if switch.op in ("min", "max"):
        return syntax.subtract(*switch.args)
    return switch.args[0]


def trigger(switch: Node) -> Node:
    """A function that is 0 wherever the switch may change its branch."""
    if switch.op == "floor":
        return Node("sin", (syntax.multiply([Node("pi"), switch.args[0]]),))
    return _operand(switch)


def _floor(constant: Node) -> int:
    def nearest() -> int:
        value = constant_value(constant).real
        if not (value.is_finite() and value.rad() < 0.25):
            raise NeedsPrecision("the argument of floor could not be evaluated")
        return int((value + 0.5).mid().floor().mid().fmpz())

    whole = escalate(nearest, COMPARISON_BITS[0], COMPARISON_BITS[-1])
    return whole - (sign_of(syntax.subtract(constant, syntax.number(whole))) < 0)


def branch(switch: Node, time: Node) -> Node:
    """The branch in force at a time, of a switch that holds no other."""
    operand, args = syntax.substitute(_operand(switch), time), switch.args
    if switch.op == "floor":
        return syntax.number(_floor(operand))
    sign = sign_of(operand)
    match switch.op:
        case "abs":
            return syntax.negate(args[0]) if sign < 0 else args[0]
        case "sign":
            return syntax.number(sign)
        case "heaviside":
            return syntax.number(int(sign > 0)) if sign else args[1]
    return args[0] if (sign > 0) == (switch.op == "max") else args[1]


def innermost(node: Node) -> Iterator[Node]:
    """The switches that hold no other."""
    if any(map(has_switches, node.args)):
        for arg in node.args:
            yield from innermost(arg)
    elif has_switches(node):
        yield node


def replaced(node: Node, choose: Callable[[Node], Node]) -> Node:
    """The tree with `choose(switch)` for each innermost switch.

    A factor that is switched to 0 silences its product, so that (t > 1)*log(t) is 0 before 1.
    """
    if not has_switches(node):
        return node
    if not any(map(has_switches, node.args)):
        return choose(node)
    args = [replaced(arg, choose) for arg in node.args]
    if node.op == "product" and any(
        new.value == 0 != old.value for new, old in zip(args, node.args)
    ):
        return _ZERO
    return syntax.rebuilt(node, args)

"""The real and imaginary parts of a complex function of real t, each written without j."""

from functools import reduce

from exactbethe.arithmetic import syntax
from exactbethe.arithmetic.printing import text_of
from exactbethe.arithmetic.syntax import Node, number
from exactbethe.errors import InputError, quoted

Parts = tuple[Node, Node]

_HIGHEST_POWER = 8
_MOST_FACTORS = 12  # Each doubles the size of the parts.
# f(x + jy) = a(x)·b(y) ± j·c(x)·d(y)
_ADDITION = {
    "exp": ("exp", "cos", 1, "exp", "sin"),
    "sin": ("sin", "cosh", 1, "cos", "sinh"),
    "cos": ("cos", "cosh", -1, "sin", "sinh"),
    "sinh": ("sinh", "cos", 1, "cosh", "sin"),
    "cosh": ("cosh", "cos", 1, "sinh", "sin"),
}


def _times(*factors: Node) -> Node:
    is_zero = any(factor.value == 0 for factor in factors)
    return number(0) if is_zero else syntax.multiply(factors)


def _call(name: str, argument: Node) -> Node:
    return (
        number(int(not name.startswith("sin"))) if argument.value == 0 else Node(name, (argument,))
    )


def _product(left: Parts, right: Parts) -> Parts:
    (a, b), (c, d) = left, right
    real = syntax.add([_times(a, c), _times(number(-1), b, d)])
    return real, syntax.add([_times(a, d), _times(b, c)])


def squared_modulus(parts: Parts) -> Node:
    return syntax.add(syntax.power(part, number(2)) for part in parts)


def complex_parts(node: Node) -> Parts:
    """A part of the tree that holds no j is taken as real: the caller must prove that it is."""
    if "j" not in node.symbols:
        return node, number(0)
    if node.op == "j":
        return number(0), number(1)
    parts = list(map(complex_parts, node.args))
    (x, y), exponent = parts[0], node.args[-1].value
    if node.op == "sum":
        return syntax.add(a for a, _ in parts), syntax.add(b for _, b in parts)
    if node.op == "product" and sum(a.value != 0 != b.value for a, b in parts) <= _MOST_FACTORS:
        return reduce(_product, parts)
    if node.op in _ADDITION:
        a, b, sign, c, d = _ADDITION[node.op]
        return _times(_call(a, x), _call(b, y)), _times(number(sign), _call(c, x), _call(d, y))
    if node.op == "power" and y.value == 0:
        logarithm = Node("log", (x,))
        return complex_parts(Node("exp", (syntax.multiply([node.args[1], logarithm]),)))
    if node.op == "power" and exponent in range(-_HIGHEST_POWER, _HIGHEST_POWER + 1) and exponent:
        if exponent < 0:
            scale = syntax.invert(squared_modulus((x, y)))
            x, y = _times(x, scale), _times(number(-1), y, scale)
        return reduce(_product, [(x, y)] * abs(int(exponent)))
    raise InputError(
        f"cannot find the real and imaginary parts of {quoted(text_of(node))}; "
        "write it as a + 1j*b, or as a*exp(1j*b), with real a and b"
    )

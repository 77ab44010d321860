"""The real and imaginary parts of a formula in which a root or a logarithm may not be real.

√(t − 5) is written without j, but has an imaginary part before 5. So the parts are the true ones
only where both are real, and that must still be proved when one of them is thrown away.
"""

from collections.abc import Iterator

from exactbethe.arithmetic import syntax
from exactbethe.arithmetic.complex_parts import Parts, complex_parts
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.signs import require_real
from exactbethe.arithmetic.syntax import Node


def parts_of(formula: Expression) -> Parts:
    """Refuses a constant that is not real and is written without j."""
    parts = complex_parts(formula.node)
    for part in parts:
        require_real(part, formula.text)
    return parts


def _roots(node: Node) -> Iterator[Node]:
    """The roots, logarithms and fractional powers that depend on t."""
    if "t" in node.symbols:
        exponent = node.args[1].value if node.op == "power" else 0
        if node.op in ("sqrt", "log") or exponent is None or exponent.denominator > 1:
            yield node
        for arg in node.args:
            yield from _roots(arg)


def without(part: Node, other: Node) -> Node:
    """One part, written so that it is refused wherever the other is not real.

    sin(0·x) is 0, has a value only where x has one, and is not simplified away as 0·x is.
    """
    proved = set() if syntax.has_switches(part) else set(_roots(part))
    if proved.issuperset(_roots(other)):
        return part
    return syntax.add([part, Node("sin", (syntax.multiply([syntax.number(0), other]),))])

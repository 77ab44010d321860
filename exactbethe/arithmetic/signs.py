"""The proved sign and reality of constants."""

from exactbethe.arithmetic.evaluation import constant_value
from exactbethe.arithmetic.normal_form import normal_form
from exactbethe.arithmetic.precision import working
from exactbethe.arithmetic.printing import text_of
from exactbethe.arithmetic.syntax import Node, linear_form
from exactbethe.errors import InputError, Undecided, quoted

COMPARISON_BITS = (64, 512, 8192, 65536)


def sign_of(node: Node, text: str | None = None) -> int:
    """−1, 0 or 1, for a real constant. `text` stands for it in a message."""
    if node.value is not None:
        return (node.value > 0) - (node.value < 0)
    if not linear_form(node):
        return 0
    for bits in COMPARISON_BITS:
        with working(bits):
            value = constant_value(node).real
        if value > 0 or value < 0 or value.is_zero():
            return int(value > 0) - int(value < 0)
        if bits == COMPARISON_BITS[0] and value.is_finite() and not normal_form(node):
            return 0
    shown = quoted(text or text_of(node))
    raise Undecided(f"cannot tell whether {shown} is 0; write it more simply")


def require_real(node: Node, text: str) -> None:
    """Every constant part must be real. Then so is the whole, wherever it is analytic."""
    if "t" in node.symbols:
        for arg in node.args:
            require_real(arg, text)
    elif node.value is None:
        for bits in COMPARISON_BITS:
            with working(bits):
                value = constant_value(node)
            if value.is_finite() and value.imag.is_zero():
                return
            if not value.imag.contains(0):
                break
        raise InputError(f"{quoted(text)} is not real; remove the root or logarithm of a negative")

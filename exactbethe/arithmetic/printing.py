"""The text of a tree."""

from exactbethe.arithmetic.decimals import fraction_text
from exactbethe.arithmetic.precision import working
from exactbethe.arithmetic.syntax import Implicit, Node, Polynomial


def _tight(node: Node) -> str:
    """As a factor, a base or an exponent."""
    text = text_of(node)
    is_loose = node.op in ("sum", "product", "power", "polynomial") or text[0] == "-"
    return f"({text})" if is_loose or (node.value is not None and "/" in text) else text


def text_of(node: Node) -> str:
    """Text that parses to the same value. An implicit number is only shown roughly."""
    if node.value is not None:
        return fraction_text(node.value)
    if isinstance(node, Implicit):
        with working(64):
            return f"≈{float(node.number.ball()):.15g}"
    if isinstance(node, Polynomial):
        return text_of(node.written_out())
    match node.op:
        case "t" | "pi":
            return node.op
        case "j":
            return "1j"
        case "sum":
            return " + ".join(map(text_of, node.args))
        case "product":
            return "*".join(map(_tight, node.args))
        case "power":
            return "^".join(map(_tight, node.args))
    return f"{node.op}({', '.join(map(text_of, node.args))})"

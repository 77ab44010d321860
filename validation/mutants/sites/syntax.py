"""What the finders of sites share."""

import ast

Change = tuple[ast.expr, str, str]
"""A node, the kind of change, and the text that replaces it, in which {} is the node."""

FAILURES = ("None", "False", "arb.nan()", "math.inf", "-math.inf", "np.nan", "'undecided'")


def name_of(node: ast.AST) -> str:
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return name
        case ast.Call(func=inner) | ast.Subscript(value=inner):
            return name_of(inner)
    return ""


def is_read(node: ast.AST) -> bool:
    return isinstance(node, ast.expr) and not isinstance(getattr(node, "ctx", None), ast.Store)

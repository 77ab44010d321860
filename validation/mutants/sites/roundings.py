"""The directions in which bounds are rounded and joined, each of which is turned round."""

import ast
import re
from collections.abc import Iterator

from validation.mutants.sites.syntax import Change, name_of

_OPPOSITE = {"abs_upper": "abs_lower", "abs_lower": "abs_upper", "lower": "upper"}
_ENDS = re.compile(r"(upper|lower|\.rad|\.error)\b")


def changes(function: ast.FunctionDef) -> Iterator[Change]:
    called = {node.func for node in ast.walk(function) if isinstance(node, ast.Call)}
    for node in ast.walk(function):
        match node:
            case ast.Call(func=ast.Name(id="up" | "down"), args=[value]):
                yield node, "round", f"_mutant.{name_of(node)}_reversed({ast.unparse(value)})"
            case ast.Call(func=ast.Attribute(value=value, attr="upper"), args=[]):
                yield node, "round", f"_mutant.upper_reversed({ast.unparse(value)})"
            case ast.Call(func=ast.Attribute(value=value, attr="union"), args=[other]) if (
                not isinstance(other, ast.Starred)
            ):
                yield from ((node, "round", ast.unparse(kept)) for kept in (value, other))
            case ast.Attribute(value=ast.Name(id="acb" | "arb"), attr="union"):
                yield from ((node, "round", f"(lambda a, b: {kept})") for kept in "ab")
            case ast.Name(id="largest" | "smallest"):
                yield node, "round", f"_mutant.{node.id}_reversed"
            case ast.Attribute(value=value, attr="upper") if node not in called:
                yield node, "round", f"({ast.unparse(value)}).lower"
            case ast.Name(id="ceiling"):
                yield node, "round", "(lambda a, b: a // b)"
            case ast.Call(func=ast.Name(id="max" | "min" as name) as extreme) if _ENDS.search(
                ast.unparse(node)
            ):
                yield extreme, "round", "min" if name == "max" else "max"
            case ast.Attribute(value=value, attr=name) if name in _OPPOSITE:
                yield node, "round", f"({ast.unparse(value)}).{_OPPOSITE[name]}"
            case ast.Call(func=ast.Attribute(value=ast.Call() as value, attr="ceil" | "floor")):
                other = "floor" if name_of(node) == "ceil" else "ceil"
                yield node, "round", f"{ast.unparse(value)}.{other}()"

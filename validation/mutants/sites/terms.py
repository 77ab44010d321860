"""The terms of each bound, which are dropped or halved, and lower bounds, which are doubled.

A bound is whatever flows into a radius: the arguments in _RADII, the names that match _BOUND, and
what the functions that match it return.
"""

import ast
import math
import re
from collections.abc import Iterator

from validation.mutants.sites.syntax import FAILURES, Change, name_of

_RADII = {
    **dict.fromkeys(("up", "widened"), 0),
    **dict.fromkeys(("widen", "ball", "_rounded", "_below", "moved", "Intervals", "_Disc"), 1),
    **dict.fromkeys(("State", "RoundedVector", "RoundedVectors", "RoundedMatrix", "Step"), 1),
    **dict.fromkeys(("arb", "Bounds"), 1),
    **dict.fromkeys(("Station", "WeightedTerm", "Ball"), 2),
}
_BOUND = re.compile(
    r"(^|_)(errors?|residuals?|skew|slips?|drift|kick|tails?|padding|bounds?|defect|spreads?|"
    r"rounding|truncation|distance|noises|lebesgue|half_gap|supremum|forcing|extent|above|"
    r"norm_under|inverse_size|change|coefficient_sizes|by_power|remainder|ROUNDOFF|UNDERFLOW)$"
    r"|^(up|reach|upper|gamma|radius|modulus_norm|rad)$"
)
_LOWER_BOUND = re.compile(r"^(gaps?|room|separation|least|lower|floor|elsewhere)$")
# A larger argument of these gives a larger value.
_RISING = {"largest", "total", "sum", "float", "sqrt", "max", "maximum", "min", "array", "up"}
_RISING |= {"abs_upper", "upper", "tolist", "append", "supremum", "reshape", "float_above"}
_SHRINKINGS = (("drop", "_mutant.scaled({}, 0)"), ("halve", "_mutant.scaled({}, 1, 2)"))


def _assignments(function: ast.AST) -> Iterator[tuple[str, ast.expr]]:
    for node in ast.walk(function):
        match node:
            case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=values)):
                yield from zip(map(name_of, names), values)
            case ast.Assign(targets=[target], value=value) | ast.AugAssign(target, _, value):
                yield name_of(target), value
            case ast.Call(func=ast.Attribute(value=target, attr="append"), args=[value]):
                yield name_of(target), value
            case ast.keyword(arg=str(name), value=value):
                yield name, value


def _is_amount(node: ast.expr) -> bool:
    is_other = isinstance(node, ast.Tuple | ast.Lambda | ast.Dict | ast.Compare | ast.Starred)
    is_other |= isinstance(node, ast.Constant) and not isinstance(node.value, int | float)
    is_other |= isinstance(node, ast.JoinedStr | ast.DictComp)
    is_nothing = ast.unparse(node) in (*FAILURES, "0", "0.0", "arb(0)")
    return not (is_other or is_nothing or name_of(node) in ("zeros", "zeros_like", "map", "list"))


class _Terms:
    """Follows each bound back through the function's assignments, and gathers its terms."""

    def __init__(self, function: ast.FunctionDef) -> None:
        self._assigned = list(_assignments(function))
        self._followed: set[str] = set()
        self.found: dict[ast.expr, None] = {}
        for node in ast.walk(function):
            if isinstance(node, ast.Return) and node.value and _BOUND.search(function.name):
                self._visit(node.value, is_term=True)
            is_call = isinstance(node, ast.Call) and "publisher" not in ast.unparse(node.func)
            if is_call and len(node.args) > _RADII.get(name_of(node), math.inf):
                self._visit(node.args[_RADII[name_of(node)]], is_term=True)
            # A margin may also be added or taken off in passing, as in `x - error > 0`.
            is_sum = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
            if is_sum and _BOUND.search(name_of(node.right)):
                self.found[node.right] = None
        for name, value in self._assigned:
            if _BOUND.search(name):
                self._followed.add(name)
                self._visit(value, is_term=True)

    def _follow(self, name: str) -> None:
        if name not in self._followed:
            self._followed.add(name)
            for target, value in self._assigned:
                if target == name:
                    self._visit(value, is_term=False)

    def _visit(self, node: ast.expr, is_term: bool) -> None:
        """A sum is changed term by term, and any other term as a whole."""
        inner: list[tuple[ast.expr, bool]] = []
        match node:
            case ast.BinOp(left, ast.Add(), right):
                inner, is_term = [(left, True), (right, True)], False
            case ast.BinOp(left, ast.Mult(), right):
                inner = [(left, False), (right, False)]
            case ast.BinOp(left, ast.Div(), ast.BinOp(_, ast.Sub(), taken)):
                inner = [(left, False), (taken, True)]
            case ast.BinOp(left, ast.Div() | ast.Pow(), _):
                inner = [(left, False)]
            case ast.GeneratorExp(elt=part) | ast.ListComp(elt=part):
                inner, is_term = [(part, is_term)], False
            case ast.List(elts=parts):
                inner, is_term = [(part, is_term) for part in parts], False
            case ast.IfExp(_, first, second):
                inner, is_term = [(first, is_term), (second, is_term)], False
            case ast.Call(func=ast.Attribute(value=part, attr="sum")):
                inner, is_term = [(part, is_term)], False
            case ast.Call(func=function, args=[*parts]) if name_of(function) in _RISING:
                parts = parts[:1] or [getattr(function, "value", node)]
                if _is_amount(parts[0]) and parts[0] is not node:
                    inner, is_term = [(parts[0], is_term)], False
            case ast.Name() | ast.Attribute(value=ast.Name(id="self")):
                self._follow(name_of(node))
        if is_term and _is_amount(node) and ast.unparse(node) != "1":
            self.found[node] = None
        for part, is_own_term in inner:
            self._visit(part, is_own_term)


def changes(function: ast.FunctionDef) -> Iterator[Change]:
    for node in _Terms(function).found:
        yield from ((node, kind, text) for kind, text in _SHRINKINGS)
    for name, value in _assignments(function):
        if _LOWER_BOUND.search(name) and _is_amount(value):
            yield value, "double", "_mutant.scaled({}, 2)"

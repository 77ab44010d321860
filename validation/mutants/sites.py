"""Finds the places of one function at which a small change would make a bound too small.

A bound is whatever flows into a radius: the arguments in _RADII, the names that match _BOUND, and
what the functions that match it return. A test is a condition that stands before a failure.
"""

import ast
import math
import re
from collections.abc import Iterator

Change = tuple[ast.expr, str, str]
"""A node, the kind of change, and the text that replaces it, in which {} is the node."""

_RADII = {
    **dict.fromkeys(("up", "widened"), 0),
    **dict.fromkeys(("widen", "ball", "_rounded", "_below", "moved", "Intervals", "_Disc"), 1),
    **dict.fromkeys(("State", "RoundedVector", "RoundedVectors", "RoundedMatrix", "Step"), 1),
    **dict.fromkeys(("Station", "WeightedTerm"), 2),
}
_BOUND = re.compile(
    r"(^|_)(errors?|residuals?|skew|slips?|drift|kick|tails?|padding|bounds?|defect|spread|rounding|"
    r"truncation|distance|noises|lebesgue|half_gap|supremum|forcing|extent|above|norm_under|"
    r"inverse_size|change|coefficient_sizes|by_power)$|^(up|reach|upper|gamma|radius|modulus_norm)$"
)
# A larger argument of these gives a larger value.
_RISING = {"largest", "total", "sum", "float", "sqrt", "max", "maximum", "min", "array", "up"}
_RISING |= {"abs_upper", "upper", "tolist", "append", "supremum", "reshape", "float_above"}
_OPPOSITE = {"abs_upper": "abs_lower", "abs_lower": "abs_upper", "lower": "upper"}
_SHRINKINGS = (("drop", "_mutant.scaled({}, 0)"), ("halve", "_mutant.scaled({}, 0.5)"))
_FAILURES = ("None", "False", "arb.nan()", "math.inf", "-math.inf", "np.nan")
_PROOF_FAILURES = ("NeedsPrecision", "Undecided", "Refuted", "RuntimeError")


def _name(node: ast.AST) -> str:
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return name
        case ast.Call(func=inner) | ast.Subscript(value=inner):
            return _name(inner)
    return ""


def _assignments(function: ast.AST) -> Iterator[tuple[str, ast.expr]]:
    for node in ast.walk(function):
        match node:
            case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=values)):
                yield from zip(map(_name, names), values)
            case ast.Assign(targets=[target], value=value) | ast.AugAssign(target, _, value):
                yield _name(target), value
            case ast.Call(func=ast.Attribute(value=target, attr="append"), args=[value]):
                yield _name(target), value
            case ast.keyword(arg=str(name), value=value):
                yield name, value


def _is_amount(node: ast.expr) -> bool:
    is_other = isinstance(node, ast.Tuple | ast.Lambda | ast.Dict | ast.Compare | ast.Starred)
    is_other |= isinstance(node, ast.Constant) and not isinstance(node.value, int | float)
    is_nothing = ast.unparse(node) in (*_FAILURES, "0", "0.0", "arb(0)")
    return not (is_other or is_nothing or _name(node) in ("zeros", "zeros_like", "map", "list"))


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
            if is_call and len(node.args) > _RADII.get(_name(node), math.inf):
                self._visit(node.args[_RADII[_name(node)]], is_term=True)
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
            case ast.Call(func=function, args=[*parts]) if _name(function) in _RISING:
                parts = parts[:1] or [getattr(function, "value", node)]
                if _is_amount(parts[0]) and parts[0] is not node:
                    inner, is_term = [(parts[0], is_term)], False
            case ast.Name() | ast.Attribute(value=ast.Name(id="self")):
                self._follow(_name(node))
        if is_term and _is_amount(node) and ast.unparse(node) != "1":
            self.found[node] = None
        for part, is_own_term in inner:
            self._visit(part, is_own_term)


def _roundings(function: ast.FunctionDef) -> Iterator[Change]:
    for node in ast.walk(function):
        match node:
            case ast.Call(func=ast.Name(id="up" | "down"), args=[value]):
                yield node, "round", f"_mutant.{_name(node)}_reversed({ast.unparse(value)})"
            case ast.Call(func=ast.Attribute(value=value, attr="upper"), args=[]):
                yield node, "round", f"_mutant.upper_reversed({ast.unparse(value)})"
            case ast.Call(func=ast.Attribute(value=value, attr="union"), args=[other]):
                yield from ((node, "round", ast.unparse(kept)) for kept in (value, other))
            case ast.Attribute(value=ast.Name(id="acb" | "arb"), attr="union"):
                yield from ((node, "round", f"(lambda a, b: {kept})") for kept in "ab")
            case ast.Name(id="largest" | "smallest"):
                yield node, "round", f"_mutant.{node.id}_reversed"
            case ast.Attribute(value=value, attr=name) if name in _OPPOSITE:
                yield node, "round", f"({ast.unparse(value)}).{_OPPOSITE[name]}"
            case ast.Call(func=ast.Attribute(value=ast.Call() as value, attr="ceil" | "floor")):
                other = "floor" if _name(node) == "ceil" else "ceil"
                yield node, "round", f"{ast.unparse(value)}.{other}()"


def _loosened(test: ast.expr, wanted: bool) -> Iterator[Change]:
    """Ways for `test` to come out as `wanted` more often."""
    match test:
        case ast.UnaryOp(ast.Not(), operand):
            yield from _loosened(operand, not wanted)
        case ast.BoolOp(operator, parts) if isinstance(operator, ast.And) == wanted:
            for part in parts:
                yield from _loosened(part, wanted)
        case ast.BinOp(left, ast.BitAnd(), right) if wanted:
            yield from (change for part in (left, right) for change in _loosened(part, wanted))
        case ast.Compare(left, [ast.Is() | ast.IsNot()]) if not isinstance(left, ast.Call):
            pass
        case ast.Name():  # Where it is a test, that is changed at its assignment.
            pass
        case _:
            yield test, "waive", f"({{}}, {wanted})[1]"  # The test may assign a name.
            for node in ast.walk(test) if wanted else ():
                yield from _loosened_comparison(node)


def _loosened_comparison(node: ast.AST) -> Iterator[Change]:
    match node:
        case ast.Attribute(value, "contains" | "contains_interior"):
            yield node, "loosen", f"{ast.unparse(value)}.overlaps"
        case ast.Compare(left, [ast.Gt()], [ast.Constant(value=0)]):
            yield node, "loosen", f"({ast.unparse(left)}) >= 0"
        case ast.Compare(less, [ast.Lt() | ast.LtE()], [more]) | ast.Compare(
            more, [ast.Gt() | ast.GtE()], [less]
        ):
            if "0" not in map(ast.unparse, (less, more)):
                yield node, "loosen", f"({ast.unparse(less)}) * 0.5 <= ({ast.unparse(more)})"


def _fails(statement: ast.AST) -> bool:
    match statement:
        case ast.Raise(exc=error) if error:
            return _name(error) in _PROOF_FAILURES
        case ast.Return(value=value) if value:
            return ast.unparse(value) in _FAILURES or ast.unparse(value).startswith("Step(None")
    return False


def _tests(function: ast.FunctionDef) -> Iterator[Change]:
    ends_in_failure = any(map(_fails, ast.walk(function.body[-1])))
    is_predicate = function.returns is not None and ast.unparse(function.returns) == "bool"
    for node in ast.walk(function):
        match node:
            case ast.If(test, body) if _fails(body[-1]):
                yield from _loosened(test, False)
            case ast.If(test, [*_, ast.Return()]) if ends_in_failure:
                yield from _loosened(test, True)
            case ast.IfExp(test, _, other) if ast.unparse(other) in _FAILURES:
                yield from _loosened(test, True)
            case ast.Return(value=ast.BoolOp() | ast.Compare() as test) if is_predicate:
                yield from _loosened(test, True)
            case ast.Assign([ast.Name(id="is_same_zero" | "is_apart" | "is_off_cut")], test):
                yield from _loosened(test, True)
            case ast.Call(func=ast.Attribute(attr="where"), args=[test, *_]):
                yield from _loosened(test, True)
            case ast.Expr(value=call) if re.match("_?require(?!_memory)", _name(call)):
                yield call, "waive", "None"


def changes(function: ast.FunctionDef) -> list[Change]:
    """In order of their place in the source."""
    terms = _Terms(function).found
    found = [(node, kind, text) for node in terms for kind, text in _SHRINKINGS]
    found += [*_roundings(function), *_tests(function)]
    return sorted(dict.fromkeys(found), key=lambda c: (c[0].lineno, c[0].col_offset, c[1]))

"""The conditions that stand before a failure, a refusal or a verdict, each of which is weakened."""

import ast
import re
from collections.abc import Iterator

from validation.mutants.sites.syntax import FAILURES, Change, name_of

# The test may assign a name, so it is still evaluated.
WAIVED = {wanted: f"({{}}, {wanted})[1]" for wanted in (True, False)}

_VERDICTS = ("'certified'", "'refuted'")
_PROGRAMMING_ERRORS = ("NotImplementedError", "TypeError", "AttributeError")
_PROVING = ("is_nonzero", "are_disjoint", "all_finite")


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
        case ast.Call(func=ast.Name(id="isinstance")) | ast.Constant():
            pass
        case ast.Name():  # Where it is a test, that is changed at its assignment.
            pass
        case _:
            yield test, "waive", WAIVED[wanted]
            yield from _of_one_member(test, wanted)
            for node in ast.walk(test) if wanted else ():
                yield from _loosened_comparison(node)


def _of_one_member(test: ast.expr, wanted: bool) -> Iterator[Change]:
    """What must hold for every member need only hold for one."""
    if isinstance(test, ast.Call) and name_of(test) == ("all" if wanted else "any"):
        is_method = isinstance(test.func, ast.Attribute) and not test.args
        members = ast.unparse(test.func.value if is_method else test.args[0])
        if len(test.args) + len(test.keywords) + is_method == 1:  # Not along one axis.
            yield test, "thin", f"_mutant.of_one(({members}), {wanted})"


def _loosened_comparison(node: ast.AST) -> Iterator[Change]:
    match node:
        case ast.Attribute(value, "contains" | "contains_interior"):
            yield node, "loosen", f"{ast.unparse(value)}.overlaps"
        case ast.Compare(left, [ast.Gt()], [ast.Constant(value=0)]):
            yield node, "loosen", f"({ast.unparse(left)}) >= 0"
        case ast.Compare(less, [ast.Lt() | ast.LtE()], [more]) | ast.Compare(
            more, [ast.Gt() | ast.GtE()], [less]
        ):
            if "0" not in (sides := [ast.unparse(less), ast.unparse(more)]):
                yield node, "loosen", f"_mutant.scaled({sides[0]}, 1, 2) <= ({sides[1]})"


def _fails(statement: ast.AST) -> bool:
    match statement:
        case ast.Raise(exc=error) if error:
            return name_of(error) not in _PROGRAMMING_ERRORS
        case ast.Return(value=value) if value:
            return (text := ast.unparse(value)) in FAILURES or text.startswith("Step(None")
        case ast.Expr(ast.Call(func=ast.Attribute(value=doubts, attr="append"))):
            return name_of(doubts) == "doubts"
    return False


def _decides(node: ast.AST) -> bool:
    """Whether it is a verdict, or returns or assigns one."""
    value = node.value if isinstance(node, ast.Return | ast.Assign) else node
    parts = value.elts if isinstance(value, ast.Tuple) else [value] if value else []
    return any(ast.unparse(part) in _VERDICTS for part in parts)


def _guards(function: ast.FunctionDef) -> Iterator[Change]:
    ends_in_failure = any(map(_fails, ast.walk(function.body[-1])))
    named = _named_tests(function)
    is_predicate = function.returns is not None and ast.unparse(function.returns) == "bool"
    for node in ast.walk(function):
        match node:
            case ast.If(test, body) if _fails(body[-1]):
                yield from _loosened(test, False)
            case ast.If(test, [*_, ast.Return()]) if ends_in_failure:
                yield from _loosened(test, True)
            case ast.If(test, [*_, outcome]) | ast.IfExp(test, outcome) if _decides(outcome):
                yield from _loosened(test, True)
            case ast.IfExp(test, _, other) if ast.unparse(other) in FAILURES:
                yield from _loosened(test, True)
            case ast.Return(value=ast.BoolOp() | ast.Compare() as test) if is_predicate:
                yield from _loosened(test, True)
            case ast.Assign([ast.Name(id=name)], test) if name in named:
                yield from _loosened(test, True)
            case ast.Call(func=ast.Attribute(attr="where"), args=[test, *_]):
                yield from _loosened(test, True)
            case ast.Expr(value=call) if re.match("_?require(?!_memory)", name_of(call)):
                yield call, "waive", "None"


def _named_tests(function: ast.FunctionDef) -> set[str]:
    """The names of conditions that must hold for the function to succeed."""
    tests = (node.test for node in ast.walk(function) if isinstance(node, ast.If | ast.IfExp))
    names = {node.id for test in tests for node in ast.walk(test) if isinstance(node, ast.Name)}
    can_fail = any(map(_fails, ast.walk(function)))
    named = {name for name in names if can_fail and name.startswith(("is_", "are_"))}
    return named | {"is_same_zero", "is_apart", "is_off_cut"}


def _proofs(function: ast.FunctionDef) -> Iterator[Change]:
    """Wherever it stands, a question about balls gets the answer that needed a proof."""
    for node in ast.walk(function):
        match node:
            case ast.Call() if name_of(node) in _PROVING:
                yield node, "waive", WAIVED[True]
            case ast.Call(func=ast.Attribute(value, "is_zero"), args=[]):
                yield node, "loosen", f"_mutant.may_be_zero({ast.unparse(value)})"


def changes(function: ast.FunctionDef) -> Iterator[Change]:
    yield from _guards(function)
    yield from _proofs(function)

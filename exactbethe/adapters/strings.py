"""QuTiP's strings, which are Python expressions in t and `args`. They are read, and never run."""

import ast
import re
from collections.abc import Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

from exactbethe import limits
from exactbethe.adapters.formula import KNOWN, Formula, apply
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.parsing import plain_text
from exactbethe.errors import InputError, quoted

_MODULES = ("np", "numpy", "math", "cmath", "spe", "cython_special")
_CONSTANTS = {"t": "t", "pi": "pi", "e": "exp(1)"}
_OPERATIONS: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "subtract",
    ast.Mult: "multiply",
    ast.Div: "divide",
    ast.FloorDiv: "floor_divide",
    ast.Mod: "mod",
    ast.Pow: "power",
    ast.BitAnd: "logical_and",
    ast.BitOr: "logical_or",
    ast.USub: "negative",
    ast.Not: "logical_not",
    ast.Lt: "less",
    ast.LtE: "less_equal",
    ast.Gt: "greater",
    ast.GtE: "greater_equal",
    ast.Eq: "equal",
    ast.NotEq: "not_equal",
}


class _Reader:
    def __init__(self, text: str, args: Mapping[str, Any]) -> None:
        self.text, self.args = text, args

    def _refusal(self, node: ast.AST) -> InputError:
        return InputError(f"a formula cannot hold {quoted(ast.unparse(node))}")

    def _argument(self, node: ast.expr) -> Any:
        """One of `args`, or an item of one."""
        match node:
            case ast.Name(id=name) if name in self.args:
                return self.args[name]
            case ast.Subscript(value=holder, slice=place):
                items = self._argument(holder)
                try:
                    return items[ast.literal_eval(place)]
                except (LookupError, TypeError, ValueError):
                    raise self._refusal(node) from None
            case ast.Name(id=name):
                raise InputError(f"{name} has no value; give it, as in args={{{name!r}: 1.0}}")
        raise self._refusal(node)

    def read(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=bool() | int() as value):
                return Formula.of(value)
            case ast.Constant(value=float() | complex()):  # Every digit that was typed.
                return Formula(str(ast.get_source_segment(self.text, node)).replace("_", ""))
            case ast.Name(id="t" | "pi" as name) if name not in self.args:
                return Formula(name)
            case ast.Name() | ast.Subscript():
                return Formula.of(self._argument(node))
            case ast.Attribute(ast.Name(id=home), "pi" | "e" as name) if home in _MODULES:
                return Formula(_CONSTANTS[name])
            case ast.Attribute(value, "real" | "imag" as name):
                return apply(name, self.read(value))
            case ast.UnaryOp(ast.UAdd(), value):
                return self.read(value)
            case ast.UnaryOp(sign, value) if type(sign) in _OPERATIONS:
                return apply(_OPERATIONS[type(sign)], self.read(value))
            case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
                sides = self.read(left), self.read(right)
                if isinstance(operation, ast.BitAnd | ast.BitOr) and not all(
                    side.is_truth for side in sides
                ):
                    raise self._refusal(node)
                return apply(_OPERATIONS[type(operation)], *sides)
            case ast.BoolOp(kind, values):
                return reduce(_and if isinstance(kind, ast.And) else _or, map(self.read, values))
            case ast.Compare(left, signs, rest) if set(map(type, signs)) <= _OPERATIONS.keys():
                pairs = zip(signs, pairwise(map(self.read, [left, *rest])))
                return reduce(_and, [apply(_OPERATIONS[type(sign)], *pair) for sign, pair in pairs])
            case ast.IfExp(test, then, otherwise):
                return apply("where", *map(self.read, (test, then, otherwise)))
            case ast.Call(ast.Name(id=name), arguments, []) if name not in self.args:
                return apply(name, *map(self.read, arguments))
            case ast.Call(ast.Attribute(ast.Name(id=home), name), arguments, []) if (
                home in _MODULES
            ):
                return apply(name, *map(self.read, arguments))
            case ast.Call(ast.Attribute(value, "conj" | "conjugate"), [], []):
                return apply("conj", self.read(value))
        raise self._refusal(node)


def _and(left: Formula, right: Formula) -> Any:
    return left & right if right.is_truth else apply("where", left, right, 0)


def _or(left: Formula, right: Formula) -> Any:
    return left | right if left.is_truth and right.is_truth else apply("where", left, left, right)


def from_python(text: str, args: Mapping[str, Any]) -> Formula:
    """The formula of a Python expression, with the values of `args` in place of their names."""
    if "t" in args:
        raise InputError("args cannot hold t, which is the time; rename it")
    source = plain_text(text).replace("^", "**")
    try:
        if len(source) > limits.EXPRESSION_CHARACTERS:
            raise InputError("it is too long")
        formula: Formula = _Reader(source, args).read(ast.parse(source, mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError, ValueError) as error:
        fault = error if isinstance(error, InputError) else "it is not a Python expression"
        raise InputError(f"cannot read {quoted(text)}: {fault}") from None
    return formula


def coefficient_text(text: str, args: Mapping[str, Any]) -> str:
    """The text as it stands if a problem file would read it the same way, and else its formula.

    Problem files ignore letter case, but in a script T is a period and t the time.
    """
    names = set(re.findall(r"(?<![\w.])[^\W\d]\w*", text))
    if names & args.keys() or {"t", "T"} <= names:
        return from_python(text, args).text
    try:
        return Expression.of(text).text
    except InputError as error:
        try:
            return from_python(text, args).text
        except InputError as other:
            is_python = names & (KNOWN.keys() | set(_MODULES)) and "did you mean" not in str(error)
            raise (other if is_python and "unknown name" in str(error) else error) from None

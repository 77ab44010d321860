"""SymPy's expressions and matrices."""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy

from exactbethe.adapters.formula import Formula, apply
from exactbethe.errors import InputError, quoted

_CONSTANTS = {sympy.pi: "pi", sympy.E: "exp(1)", sympy.I: "1j"}
_JOINING = {"Add": "add", "Mul": "multiply", "And": "logical_and", "Or": "logical_or"}
_NAMES = {
    "StrictLessThan": "less",
    "LessThan": "less_equal",
    "StrictGreaterThan": "greater",
    "GreaterThan": "greater_equal",
    "Equality": "equal",
    "Unequality": "not_equal",
    "Not": "logical_not",
    "ITE": "where",
}


def formula_of(value: Any, args: Mapping[str, Any]) -> Any:
    """The symbol named t is the time. Every other one takes its value from `args`."""
    if isinstance(value, sympy.Lambda) and len(value.variables) == 1:
        if all(symbol.name != "t" for symbol in value.free_symbols):
            args = {name: number for name, number in args.items() if str(name) != "t"}
        return formula_of(value(sympy.Symbol("t", real=True)), args)
    if not isinstance(value, sympy.Basic):
        raise InputError(f"expected an expression in t, not {quoted(value)}")
    if value in _CONSTANTS:
        return Formula(_CONSTANTS[value])
    if isinstance(value, sympy.Symbol):
        named = {str(name): number for name, number in args.items()}
        if value.name == "t" and "t" in named:
            raise InputError("args cannot hold t, which is the time; rename it")
        if value.name != "t" and value.name not in named:
            raise InputError(
                f"the symbol {value.name} has no value; call the time t, and put the rest in `args`"
            )
        return Formula("t") if value.name == "t" else Formula.of(named[value.name])
    if isinstance(value, sympy.Float) and value._prec <= 53:
        return Formula.of(float(value))
    if isinstance(value, sympy.Float | sympy.Rational):
        exact = sympy.Rational(value)
        return Formula.of(Fraction(exact.p, exact.q))
    if value in (sympy.true, sympy.false):
        return Formula.of(bool(value))
    if isinstance(value, sympy.Piecewise):
        *cases, (last, otherwise) = value.args
        if otherwise is not sympy.true:
            raise InputError("the Piecewise may have no value; end it with (0, True)")
        formula = formula_of(last, args)
        for then, condition in reversed(cases):
            formula = apply("where", formula_of(condition, args), formula_of(then, args), formula)
        return formula
    name = type(value).__name__
    if isinstance(value, sympy.core.function.AppliedUndef) or not value.args:
        raise InputError(f"{quoted(value)} has no value that a formula can hold; substitute one")
    parts = [formula_of(part, args) for part in value.args]
    if name in _JOINING:
        return reduce(lambda left, right: apply(_JOINING[name], left, right), parts)
    if name == "Pow" and value.exp == sympy.S.Half:
        return apply("sqrt", parts[0])
    return apply(_NAMES.get(name, name.lower()), *parts)


def rows_of(matrix: Any, args: Mapping[str, Any]) -> list[list[str]]:
    """A matrix of constants, as rows of exact text."""
    if not isinstance(matrix, sympy.MatrixBase):
        raise InputError(f"expected a matrix, not {quoted(matrix)}")
    if any(symbol.name == "t" for symbol in matrix.free_symbols):
        raise InputError("a matrix cannot hold t; give constant ones, as in [H0, [H1, cos(t)]]")
    return [[formula_of(entry, args).text for entry in row] for row in matrix.tolist()]

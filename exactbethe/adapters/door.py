"""Sends each foreign object to its adapter. Anything else passes through unchanged."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from exactbethe.adapters import Context, Drive, Solution, Term, library_of
from exactbethe.errors import InputError, naming


def _adapter(name: str) -> Any:
    return import_module(f"{__package__}.{name}")


def _is_samples(value: Any, context: Context) -> bool:
    if isinstance(value, list | tuple):
        return context.tlist is not None and not any(isinstance(item, Mapping) for item in value)
    return getattr(value, "ndim", 0) == 1


def drive_of(value: Any, context: Context) -> Drive:
    """A parameter or a coefficient, as a problem file would state it."""
    library = library_of(value)
    if library == "sympy":
        return _adapter("sympy").formula_of(value, context.args).text
    if library == "qutip" or type(value).__name__ == "StrCoefficient":
        return _adapter("qutip").drive_of(value, context)
    if library == "scipy" and callable(value):
        return _adapter("scipy").spline_drive(value, context)
    if callable(value):
        functions = _adapter("functions")
        text = functions.traced(functions.with_arguments(value, context.args), context).text
        context.notes.append(f"A Python function was read as {text}.")
        return text
    if _is_samples(value, context):
        if context.tlist is None:
            raise InputError('samples need their times; write {"times": t, "values": samples}')
        return {"times": context.tlist, "values": _widened(value), "order": context.order}
    if isinstance(value, list | tuple) and all(isinstance(piece, Mapping) for piece in value):
        return [{key: drive_of(part, context) for key, part in piece.items()} for piece in value]
    return value


def _widened(values: Any) -> Any:
    """NumPy's narrow floats become doubles, exactly, as they do in a solver."""
    return values.tolist() if hasattr(values, "dtype") else values


def coefficient_of(value: Any, context: Context) -> Drive:
    """The same, where a string may be one of QuTiP's."""
    if isinstance(value, str):
        return _adapter("strings").coefficient_text(value, context.args)
    if context.tlist is None and _is_samples(value, context):
        raise InputError("samples need their times; give them as `tlist`")
    return drive_of(value, context)


def matrix_of(value: Any, context: Context) -> Any:
    """A constant operator, as rows, a NumPy array or a SciPy sparse matrix."""
    match library_of(value):
        case "qutip":
            return _adapter("qutip").matrix_of(value)
        case "quspin":
            return _adapter("quspin").matrix_of(value, context)
        case "sympy":
            return _adapter("sympy").rows_of(value, context.args)
    return value


def terms_of(operator: Any, coefficient: Any, context: Context) -> list[Term]:
    """The terms of an operator that may depend on time, times a coefficient if that is not None."""
    library = library_of(operator)
    if coefficient is not None:
        with naming("coefficient"):
            drive = coefficient_of(coefficient, context)
        return [(drive, matrix_of(operator, context))]
    if library in ("qutip", "quspin"):
        return list(_adapter(library).terms_of(operator, context))
    if is_operator_function(operator):
        try:
            adapter = _adapter("qutip")
        except ImportError:
            raise InputError("a function is no matrix; give a list [H0, [H1, f]]") from None
        return list(adapter.function_terms(operator, context, context.args))
    return [(1, matrix_of(operator, context))]


def is_operator_function(value: Any) -> bool:
    return callable(value) and library_of(value) is None


def vector_of(state: Any) -> Any:
    """A ket's amplitudes."""
    match library_of(state):
        case "qutip":
            return _adapter("qutip").vector_of(state)
        case "sympy" if getattr(state, "shape", (0, 0))[1] == 1:
            return [row[0] for row in _adapter("sympy").rows_of(state, {})]
    return state


def solution_of(data: Any) -> Solution | None:
    """What a solver's result holds; None for any other object."""
    library = library_of(data)
    solution: Solution | None = None
    if library in ("qutip", "scipy"):
        solution = _adapter(library).solution_of(data)
    return solution

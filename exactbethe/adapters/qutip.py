"""QuTiP's operators, kets, coefficients and results."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import qutip

from exactbethe.adapters import Context, Drive, Solution, Term
from exactbethe.adapters.formula import Formula, apply
from exactbethe.adapters.functions import (
    require_same_values,
    traced,
    traced_operator,
    with_arguments,
)
from exactbethe.adapters.scipy import (
    Pieces,
    drive_of_pieces,
    is_cubic_through_its_samples,
    polynomial_pieces,
)
from exactbethe.adapters.strings import from_python
from exactbethe.errors import InputError

_CLOSED_SOLVERS = ("sesolve", "fsesolve")
_CLOSED_ONLY = "only a pure state under a Hamiltonian can be proved, so use sesolve with a ket"
_AS_A_LIST = "give the list [H0, [H1, f]] from which it was made, with `args`"


def _require_operator(operator: Any) -> None:
    if getattr(operator, "issuper", False):
        raise InputError(f"it is a superoperator, and no Hamiltonian or observable; {_CLOSED_ONLY}")
    if not getattr(operator, "isoper", False):
        kind = getattr(operator, "type", type(operator).__name__)
        raise InputError(f"expected an operator, not QuTiP's {kind}")


def _require_no_feedback(operator: Any) -> None:
    if operator._feedback_functions or operator._solver_only_feedback:
        raise InputError("it depends on the state, by feedback; only a function of t can be proved")


def matrix_of(operator: Any) -> Any:
    """A constant operator's entries, sparse if they were."""
    _require_operator(operator)
    if isinstance(operator, qutip.QobjEvo):
        if not operator.isconstant:
            raise InputError("it depends on time, and must be constant here; give its value H(t)")
        operator = operator(0)
    return operator.data.as_scipy() if hasattr(operator.data, "as_scipy") else operator.full()


def vector_of(state: Any) -> Any:
    if not isinstance(state, qutip.Qobj) or not state.isket:
        kind = getattr(state, "type", type(state).__name__)
        if kind in ("oper", "operator-ket"):
            raise InputError(f"a density matrix or an operator is no state here; {_CLOSED_ONLY}")
        raise InputError(f"expected a ket, not QuTiP's {kind}")
    return state.full().ravel()


def _state_of(coefficient: Any) -> tuple[Any, ...]:
    """Its private fields, which it gives out only to be pickled."""
    _, arguments, *state = coefficient.__reduce__()
    if state and state[0] is not None:
        return tuple(state[0])
    return tuple(arguments[-1] if arguments[0] is type(coefficient) else arguments)


def _joined(left: Pieces, right: Pieces, join: Callable[[Formula, Formula], Formula]) -> Pieces:
    joined: Pieces = []
    i = k = 0
    while True:
        ends = [math.inf if end is None else end for end in (left[i][0], right[k][0])]
        stop = min(ends)
        joined.append((None if stop == math.inf else stop, join(left[i][1], right[k][1])))
        if stop == math.inf:
            return joined
        i, k = i + (ends[0] == stop), k + (ends[1] == stop)


def _pieces(coefficient: Any, context: Context) -> Pieces:
    kind = type(coefficient).__name__
    if kind == "ConstantCoefficient":
        return [(None, Formula.of(coefficient(0)))]
    if kind == "FunctionCoefficient":
        formula = traced(coefficient, context)
        context.notes.append(f"A Python function was read as {formula.text}.")
        return [(None, formula)]
    if kind == "StrFunctionCoefficient":
        formula = from_python(*_state_of(coefficient))
        require_same_values(formula.text, coefficient, context)
        return [(None, formula)]
    if kind == "StrCoefficient":
        formula = from_python(*_compiled_string(coefficient))
        require_same_values(formula.text, coefficient, context)
        return [(None, formula)]
    if kind == "InterCoefficient":
        times, powers, _ = _state_of(coefficient)
        first, last = (Formula.of(powers[-1, place]) for place in (0, -1))
        return [(float(times[0]), first), *polynomial_pieces(times, powers), (None, last)]
    if kind not in ("SumCoefficient", "MulCoefficient", "ConjCoefficient", "NormCoefficient"):
        raise InputError(f"QuTiP's {kind} cannot be read; {_AS_A_LIST}")
    parts = [
        _pieces(x, context) for x in _state_of(coefficient) if isinstance(x, qutip.Coefficient)
    ]
    if kind in ("ConjCoefficient", "NormCoefficient"):
        return [(end, apply(kind[:4].lower(), formula)) for end, formula in parts[0]]
    left, right = parts
    return _joined(left, right, lambda a, b: a + b if kind == "SumCoefficient" else a * b)


def _compiled_string(coefficient: Any) -> tuple[str, dict[str, Any]]:
    """Its fields have no names, so an argument's is found by changing that argument."""
    state = _state_of(coefficient)
    text, *names = (field for field in state if isinstance(field, str))
    args = {}
    for name in names:
        try:
            one, two = (_state_of(coefficient.replace_arguments({name: k})) for k in (1, 2))
            (args[name],) = (field for field, a, b in zip(state, one, two) if (a, b) == (1, 2))
        except (TypeError, ValueError):
            raise InputError(f"the compiled string cannot be read; {_AS_A_LIST}") from None
    return text, args


def drive_of(coefficient: Any, context: Context) -> Drive:
    """A Coefficient. Samples stay samples, unless their spline is of another kind than ours."""
    if not isinstance(coefficient, qutip.Coefficient):
        raise InputError(f"expected a coefficient, not QuTiP's {type(coefficient).__name__}")
    if context.args:
        coefficient = coefficient.replace_arguments(dict(context.args))
    if type(coefficient).__name__ == "InterCoefficient":
        times, powers, _ = _state_of(coefficient)
        if powers.shape[1] == len(times) and _is_plain_spline(times, powers):
            values = powers[-1] if powers[-1].imag.any() else powers[-1].real
            return {"times": times, "values": values, "order": len(powers) - 1}
    return drive_of_pieces(_pieces(coefficient, context))


def _is_plain_spline(times: Any, powers: Any) -> bool:
    if len(powers) == 2:
        gaps = powers[0, :-1] * np.diff(times) - np.diff(powers[1])
        return bool(np.abs(gaps).max() <= 1e-13 * np.abs(powers[1]).max())
    if len(powers) == 4:
        return len(times) > 3 and is_cubic_through_its_samples(times, powers)
    return len(powers) == 1


def function_terms(function: Any, context: Context, args: Any) -> list[Term]:
    """Those of a function that returns an operator."""
    terms = traced_operator(with_arguments(function, args), context)
    texts = ", ".join(formula.text for formula, _ in terms)
    context.notes.append(f"A Python function was read as terms with the coefficients {texts}.")
    return [(formula.text, matrix_of(operator)) for formula, operator in terms]


def terms_of(operator: Any, context: Context) -> list[Term]:
    """Those of a Qobj or a QobjEvo."""
    _require_operator(operator)
    if not isinstance(operator, qutip.QobjEvo):
        return [("1", matrix_of(operator))]
    _require_no_feedback(operator)
    terms: list[Term] = []
    for element in operator.to_list():
        if isinstance(element, qutip.Qobj):
            terms.append(("1", matrix_of(element)))
        elif isinstance(element[0], qutip.Qobj):
            terms.append((drive_of(element[1], context), matrix_of(element[0])))
        elif type(element[0]).__module__.startswith("qutip"):
            raise InputError(f"a product of operator-valued functions cannot be read; {_AS_A_LIST}")
        else:
            terms += function_terms(element[0], context, {**element[1], **context.args})
    return terms


def solution_of(result: Any) -> Solution | None:
    """All that a result holds; None for any other object."""
    if not hasattr(result, "stats"):
        return None
    if result.stats.get("num_collapse"):
        raise InputError(
            f"the result was found with collapse operators; {_CLOSED_ONLY}, and leave out c_ops"
        )
    if not isinstance(result, qutip.solver.Result) or result.solver not in _CLOSED_SOLVERS:
        raise InputError(
            f"the result of {result.solver} is that of a density matrix, a superoperator or "
            f"collapse operators; {_CLOSED_ONLY}"
        )
    # Unlike sesolve, fsesolve takes its initial state to hold at 0, whatever its times are.
    start = 0.0 if result.solver == "fsesolve" else float(result.times[0])
    solution = Solution(times=result.times, start=start)
    states = list(result.states) or [None] * (len(result.times) - 1) + [result.final_state]
    if states[-1] is not None and not states[-1].isket:
        solution.propagators = [None if state is None else state.full() for state in states]
    elif states[-1] is not None:
        solution.states = [None if state is None else vector_of(state) for state in states]
    for key, values in result.e_data.items():
        name, operator = key if isinstance(key, str) else f"e_ops[{key}]", result.e_ops[key].op
        solution.values[name] = values
        if isinstance(operator, qutip.Qobj) or getattr(operator, "isconstant", False):
            solution.operators[name] = matrix_of(operator)
    return solution

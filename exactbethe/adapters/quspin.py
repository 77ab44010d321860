"""QuSpin's operators, with every dynamic term. Their matrices are in the basis that they have."""

from typing import Any

from quspin.operators import hamiltonian, quantum_operator

from exactbethe.adapters import Context, Term
from exactbethe.adapters.functions import traced
from exactbethe.errors import InputError, naming


def _hamiltonian(operator: Any, context: Context) -> Any:
    if isinstance(operator, quantum_operator):
        names = set(operator._quantum_operator)
        if unset := sorted(map(str, names - context.args.keys())):
            raise InputError(
                f"the quantum_operator needs {', '.join(unset)}; give its parameters in `args`, "
                "or give its tohamiltonian(pars)"
            )
        return operator.tohamiltonian({name: context.args[name] for name in names})
    if not isinstance(operator, hamiltonian):
        raise InputError(
            f"QuSpin's {type(operator).__name__} holds no matrix; build a hamiltonian instead"
        )
    return operator


def terms_of(operator: Any, context: Context) -> list[Term]:
    operator = _hamiltonian(operator, context)
    terms: list[Term] = [("1", operator.static)]
    for function, matrix in operator.dynamic.items():
        with naming("a dynamic term"):
            terms.append((traced(function, context).text, matrix))
        context.notes.append(f"A Python function was read as {terms[-1][0]}.")
    return terms


def matrix_of(operator: Any, context: Context) -> Any:
    operator = _hamiltonian(operator, context)
    if operator.dynamic:
        raise InputError("it depends on time, and must be constant here; give its tocsr(time=...)")
    return operator.static

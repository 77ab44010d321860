"""A solver's result, whole: its first time, its operators' values and its states."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from exactbethe.adapters import Solution, door
from exactbethe.arithmetic.expression import Expression
from exactbethe.certify.problem import Problem
from exactbethe.checking.claims import SeriesClaims, population_index
from exactbethe.checking.result import CheckResult
from exactbethe.checking.state_claims import flattened
from exactbethe.checking.tables.names import Vocabulary
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.checking.tolerance import Tolerance
from exactbethe.errors import InputError, quoted
from exactbethe.models.base import Model
from exactbethe.models.states import InitialState


def _own_start(stated: object, solution: Solution) -> Expression:
    """The result's first time, which a problem's own [time] must not contradict."""
    start = Expression.of(solution.start)
    times = stated.times if isinstance(stated, Problem) else None
    if times and times.start != start and float(times.start.real_ball()) != solution.start:
        raise InputError(
            f"the problem starts at t = {times.start.text}, but the solver's result at "
            f"t = {start.text}; say when the initial state holds, with `start`"
        )
    return times.start if times else start


def _require_unit_norm(state: Any, tolerance: Tolerance) -> None:
    """A solver evolves a ket as it is given, and the truth is that of the unit state."""
    import numpy as np

    try:
        length = float(np.linalg.norm(np.asarray(door.vector_of(state), dtype=complex)))
    except (TypeError, ValueError):  # Formulas, which no solver was given.
        return
    if abs(length**2 - 1) > max(1e-14, float(tolerance.ball()) / 2):
        raise InputError(
            f"the initial state has the norm {length:.12g}, and solvers do not normalise it; solve "
            "from the unit state (psi0.unit()), or give Amplitudes(psi0) if that was done"
        )


def _is_identity(matrix: Any) -> bool:
    import numpy as np

    array = np.asarray(matrix.full() if hasattr(matrix, "full") else matrix)
    return array.ndim == 2 and bool(np.array_equal(array, np.eye(len(array))))


def posed(
    stated: Any, initial: Any, start: object, solution: Solution | None, tolerance: Tolerance
) -> Problem:
    """The problem that the numbers are meant for."""
    if solution and start is None:
        start = _own_start(stated, solution)
    if solution and solution.propagators:
        first = solution.propagators[0]
        if not _is_identity(initial if first is None else first):
            raise InputError(
                "the result holds operators or density matrices; only a propagator can be checked, "
                "so solve from the identity, and give that as the initial state"
            )
        initial = None
    problem = Problem.of(stated, initial, start=start)
    if not isinstance(initial, InitialState | None):
        _require_unit_norm(initial, tolerance)
    return problem


def _role(key: str, model: Model) -> str | None:
    """The observable or the population that a key names."""
    meaning = Vocabulary(model.observables).meaning(key)
    if meaning and (meaning.role in model.observables or meaning.role.startswith("population_")):
        return meaning.role
    return None


def _is_matrix_of(role: str, operator: Any, problem: Problem) -> bool:
    """To rounding. The energy of a driven model has no one matrix."""
    from scipy.sparse import csr_array

    model, given = problem.model, csr_array(operator)
    if (place := population_index(role)) is not None:
        return place < model.dimension and given.count_nonzero() == 1 == given[place, place]
    if role == "energy" and model.is_constant:
        own = model.rounded_hamiltonian(model.values_at(problem.start))
    elif (found := (model.rounded_observables() or {}).get(role)) is not None:
        own = found
    else:
        return False
    return bool(abs(given - own.table).max() <= 1e-13 * abs(own.table).max())


def _measured(problem: Problem, solution: Solution) -> tuple[Model, dict[str, str]] | None:
    """The model with the result's operators as observables, and the name there for each key."""
    model, operators = problem.model, {} if solution.propagators else solution.operators
    roles = {key: role for key in solution.values if (role := _role(key, model))}
    if model.measuring({}) is None or (
        roles and any(operator.shape[0] != model.dimension for operator in operators.values())
    ):
        return None
    names: dict[str, str] = {}
    for key, role in roles.items():
        is_same = key not in operators or _is_matrix_of(role, operators[key], problem)
        if is_same and role not in names.values():
            names[key] = role
    others = {key: operator for key, operator in operators.items() if key not in names}
    model, added = model.measuring(others) or (model, [])
    return model, names | dict(zip(others, added))


def solution_claims(
    problem: Problem, solution: Solution, columns: Sequence[str]
) -> tuple[Problem, SeriesClaims] | None:
    """The problem with the result's operators among its observables, and all that it claims.

    None if the values must go by their names: `columns` gives those, or the model has a basis of
    its own, in which the user's operators need not be written.
    """
    measured = None if columns else _measured(problem, solution)
    if solution.values and measured is None:
        return None
    if columns:
        raise InputError("the result holds states, which have no columns; leave `columns` out")
    model, names = measured or (problem.model, {})
    values, ignored, notes = {}, [], list(solution.notes)
    for key, column in solution.values.items():
        if key not in names or solution.propagators:
            ignored.append(key)
            continue
        values[names[key]] = list(map(entry_of, column))
        if (role := _role(key, problem.model)) and role not in names.values():
            notes.append(f"{quoted(key)} is checked as its own operator, which is not {role}.")
    states = solution.propagators or solution.states
    if not values and not states:
        raise InputError(
            "nothing in the result can be checked; give constant operators as e_ops, or solve with "
            'options={"store_states": True}'
        )
    kept = [k for k in range(len(solution.times)) if values or (states and states[k] is not None)]
    claims = SeriesClaims(
        times=[entry_of(float(solution.times[k]), shortest=True) for k in kept],
        values=values,
        states=states and [None if states[k] is None else flattened(states[k]) for k in kept],
        are_propagators=bool(solution.propagators),
        ignored=ignored,
        notes=notes,
    )
    claims.require_fit(model)
    return replace(problem, model=model), claims


def require_first_time(solution: Solution, result: CheckResult) -> None:
    """With `t_eval`, the result of solve_ivp does not say where it began."""
    first = result.rows[0]
    is_rounding = first.error is not None and first.error < 1e-14
    if not solution.is_start_known and first.verdict == "refuted" and not is_rounding:
        raise InputError(
            f"the first state, at t = {solution.start}, is not the initial one; if the solver "
            "began at another time, give that as `start`"
        )

"""A solver's result, whole: its first time, its operators' values and its states."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from exactbethe.adapters import Solution, door
from exactbethe.arithmetic.expression import Expression
from exactbethe.certify.problem import Problem
from exactbethe.checking.claims import SeriesClaims
from exactbethe.checking.result import CheckResult
from exactbethe.checking.state_claims import flattened
from exactbethe.checking.tables.names import Vocabulary
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.checking.tolerance import Tolerance
from exactbethe.errors import InputError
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


def solution_claims(
    problem: Problem, solution: Solution, columns: Sequence[str]
) -> tuple[Problem, SeriesClaims] | None:
    """The problem with the result's operators among its observables, and all that it claims.

    None if the values must go by their names: `columns` gives those, or the model has a basis of
    its own, in which the user's operators need not be written.
    """
    measured = problem.model.measuring({} if solution.propagators else solution.operators)
    if solution.values and (columns or measured is None):
        return None
    if columns:
        raise InputError("the result holds states, which have no columns; leave `columns` out")
    model, names = measured or (problem.model, [])
    renamed, vocabulary = dict(zip(solution.operators, names)), Vocabulary(model.observables)
    values, ignored, known = {}, [], problem.model.observables
    for key, column in solution.values.items():
        meaning = vocabulary.meaning(key)
        is_named = meaning and (meaning.role in known or meaning.role.startswith("population_"))
        name = renamed.get(key) or (meaning.role if meaning and is_named else None)
        if name is None or name in values or solution.propagators:
            ignored.append(key)
        else:
            values[name] = list(map(entry_of, column))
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
        notes=list(solution.notes),
    )
    claims.require_fit(model)
    return replace(problem, model=model), claims


def require_first_time(solution: Solution, result: CheckResult) -> None:
    """With `t_eval`, the result of solve_ivp does not say where it began."""
    if not solution.is_start_known and solution.start and result.rows[0].verdict == "refuted":
        raise InputError(
            f"the first state, at t = {solution.start}, is not the initial one; if the solver "
            "began earlier, give that time as `start`"
        )

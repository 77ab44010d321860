"""`check`: judge numbers from a file, from arrays or from a QuTiP result."""

import os
import re
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from exactbethe.adapters import door
from exactbethe.arithmetic.budget import budget
from exactbethe.certify.floquet import read_period
from exactbethe.certify.problem import Problem
from exactbethe.checking.claims import Claims
from exactbethe.checking.judging import Judgement, judge, with_causes
from exactbethe.checking.quasienergies import FloquetVocabulary
from exactbethe.checking.ranks import Ranks
from exactbethe.checking.result import CheckResult
from exactbethe.checking.rivals import weigh_rivals
from exactbethe.checking.solutions import posed, require_first_time, solution_claims
from exactbethe.checking.state_claims import as_cells, as_eigenvectors
from exactbethe.checking.tables.layout.parameters import approx_parameters
from exactbethe.checking.tables.layout.readings import readings_of
from exactbethe.checking.tables.names import Meaning, Vocabulary
from exactbethe.checking.tables.sheet import Sheet, Wanted, is_list, sheet_of_columns
from exactbethe.checking.tables.sources import sheet_of_file, sheet_of_object
from exactbethe.checking.tolerance import Tolerance
from exactbethe.errors import InputError, Undecided, naming, quoted, unknown
from exactbethe.formats.problem_file import load
from exactbethe.models.base import Model
from exactbethe.models.states import InitialState


def _names(columns: object) -> list[str]:
    if columns is None:
        return []
    if isinstance(columns, str):
        columns = re.split("[,;]", columns) if re.search("[,;]", columns) else columns.split()
    names = list(columns) if is_list(columns) else []  # type: ignore[call-overload]
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError(f"columns must be names, such as t,energy, not {quoted(columns)}")
    return [name.strip() for name in names]


def _root_counts(problem: Problem) -> range:
    try:
        return problem.model.root_counts(problem.model.values_at(problem.start))
    except (InputError, Undecided):  # The judge meets this too, and reports it.
        return range(1)


def _sheet(data: object, arrays: dict[str, Any], wanted: Wanted) -> Sheet:
    if (data is None) == (not arrays):
        raise InputError(
            "give the numbers once: a file's path, a table or a QuTiP result; or else keywords, "
            "such as t=times, energy=values"
        )
    for name in arrays:
        if not wanted.vocabulary.meaning(name):
            if name.startswith("quasi"):
                raise InputError(f"{name} needs the period of the drive; give period=...")
            raise unknown("keyword", name, [*wanted.vocabulary.names, "tol", "columns", "start"])
    for name in arrays.keys() & {"amplitudes", "propagator"}:
        times = [key for key in arrays if wanted.vocabulary.meaning(key) == Meaning("t")]
        if not times and name == "amplitudes" and not wanted.has_initial:
            arrays = arrays | {name: as_eigenvectors(arrays[name], wanted.dimension)}
            continue
        if not times:
            raise InputError(f"{name} needs times; give t=...")
        count = len(arrays[times[0]]) if is_list(arrays[times[0]]) else 1
        arrays = arrays | {name: as_cells(name, arrays[name], count, wanted.dimension)}
    if arrays:
        return sheet_of_columns(arrays, wanted)
    if isinstance(data, str | os.PathLike):
        return sheet_of_file(Path(data), wanted)
    return sheet_of_object(data, wanted)


def check(
    model: Model | Problem | str | os.PathLike[str],
    initial: object = None,
    data: object = None,
    *,
    tol: object = 1e-6,
    columns: str | Sequence[str] | None = None,
    layout: str | Sequence[str] | None = None,
    sheet: str | None = None,
    digits: int | None = None,
    start: object = None,
    state: int | None = None,
    lowest: bool = False,
    up_to_phase: bool = False,
    period: object = None,
    max_seconds: float | None = None,
    **arrays: Any,
) -> CheckResult:
    """Prove, row by row, whether your numbers lie within a tolerance of the truth.

    Give the numbers as `data`, or as arrays by name::

        check(model, Eigenstate(0), t=times, coherence=values, tol=1e-8)
        check(model, psi0, qutip.sesolve(H, psi0, times, e_ops=operators))
        check(model, psi0, t=times, amplitudes=rows, up_to_phase=True)
        check(model, t=[1], propagator=[U])
        check(model, period="2*pi", quasienergy=values)
        check(model, energy=eigenvalues)
        check(model, roots=root_sets)
        check(model, energy=values, amplitudes=vectors.T)
        check(model, state=0, szsz_0_1=-0.148)
        check("drive.toml", "mine.dat", columns="t,coherence")

    Args:
        model: A model, a problem, or the path of a problem file.
        initial: The state at `start`, as for `evolve`. A ket or an array must have norm 1. Where
            no state is needed, `data` may stand here.
        data: A file's path, a dict, a DataFrame, an array, or a result of `sesolve` or
            `solve_ivp`, which brings its times, states and `e_ops`.
        tol: A value passes within `tol · max(1, |truth|)` of the truth.
        columns: Names for a table's columns, or a choice among them. `_` passes over one.
        layout: How a table lies, such as `"plain"` or `"skip-row"`, where that is in doubt.
        sheet: A workbook's sheet, an HDF5 group, or one variable of a file.
        digits: The least digits of the truth. By default five more than `tol` needs, though a
            large model is first given fewer, where they decide.
        start: When `initial` holds. By default a solver's first time, the problem's start, or 0.
        state: The level that every row must be: 0 is the lowest and −1 the highest. Only it is
            solved for. Without this or `lowest`, an energy or a root set may be any level.
        lowest: Demand that the n rows be the n lowest levels, with multiplicity, in any order.
        up_to_phase: Compare states and propagators up to one phase in each row.
        period: The values are Floquet's quasi-energies, compared modulo 2π/period.
        max_seconds: Leave the remaining rows undecided after this long.
        **arrays: The numbers by name: `t`, any observable, `populations`, `amplitudes`,
            `propagator`, `energy`, `roots` or `quasienergy`. Without `t`, a row is an eigenstate.
            Its amplitudes are compared up to a phase, and with the whole of a degenerate level.

    Returns:
        A :class:`.CheckResult`. It is `refuted` if any row is proved wrong, else `undecided` if
        any row is left open, else `certified`.

    Raises:
        InputError: For a bad argument, damaged data, or nothing to check. Also for a table that
            can be read in two ways, of which only the less evident passes: give `layout`.

    Example:
        >>> import exactbethe as eb
        >>> ring = eb.XXZ(sites=6, M=3)
        >>> eb.check(ring, energy=[-2.8027756], state=0).verdict
        'certified'
        >>> wrong = eb.check(ring, energy=[-2.8027], state=0)
        >>> wrong.verdict, wrong.correct_digits
        ('refuted', 4)
    """
    if data is None and not arrays and not isinstance(initial, InitialState):
        initial, data = None, initial
    stated = load(model) if isinstance(model, str | os.PathLike) else model
    tolerance, solution = Tolerance.of(tol, digits), door.solution_of(data)
    problem = posed(stated, initial, start, solution, tolerance)
    length = None if period is None else read_period(period)
    ranks = Ranks.of(state, lowest, problem.model.dimension)
    root_counts = _root_counts(problem)
    source = os.fspath(data) if isinstance(data, str | os.PathLike) else None
    wanted = Wanted(
        FloquetVocabulary(problem.model.observables) if length else Vocabulary.of(problem.model),
        _names(columns),
        layout=[] if layout is None else [name.lower() for name in _names(layout)],
        part=sheet,
        most_roots=root_counts[-1],
        has_lone_roots=1 in root_counts,
        has_initial=problem.initial is not None and not ranks.are_given and not length,
        dimension=problem.model.dimension,
        has_ranks=ranks.are_given,
        parameters=approx_parameters(problem) if source else (),
    )
    judged = partial(
        judge, tolerance=tolerance, ranks=ranks, period=length, up_to_phase=up_to_phase
    )
    if solution and not arrays and (whole := solution_claims(problem, solution, wanted.columns)):
        with budget(max_seconds):
            judgement = judged(*whole)
            if start is None:
                require_first_time(solution, judgement.result)
            return with_causes(judgement)

    def judge_rival(claims: Claims) -> Judgement:
        claims.require_fit(problem.model)
        return judged(problem, claims)

    with budget(max_seconds):
        with naming(source) if source else nullcontext():
            readings = readings_of(_sheet(data, arrays, wanted), wanted)
            claims = (first := next(readings)).claims
            if arrays and claims.ignored:
                raise InputError(
                    f"{claims.ignored[0]} cannot be checked with the rest; give a value for each "
                    "row, and give roots without t"
                )
            claims.ignored += ["the states"] * bool(solution and solution.states)
            claims.require_fit(problem.model)
        with naming(os.fspath(model)) if isinstance(model, str | os.PathLike) else nullcontext():
            judgement = judged(problem, claims)
        with naming(source) if source else nullcontext():
            result = with_causes(weigh_rivals(first, judgement, readings, judge_rival))
    if arrays and not first.steps and result.reading == claims.reading:
        result.reading = None
    result.layout_option, result.sheet_option = ",".join(wanted.layout) or None, sheet
    result.source, result.columns_option = source, ",".join(wanted.columns) or None
    return result

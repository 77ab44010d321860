"""From the verdicts on the rows to the result, with its likely causes."""

import re
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from exactbethe.arithmetic.balls import largest
from exactbethe.arithmetic.budget import budget
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.floquet import require_propagator
from exactbethe.certify.problem import Problem
from exactbethe.checking.claims import Claims, SeriesClaims, SpectrumClaims
from exactbethe.checking.eigenstates import EigenstateJudge, vector_causes
from exactbethe.checking.quasienergies import judge_quasienergies
from exactbethe.checking.ranks import Ranks
from exactbethe.checking.result import Cause, CheckResult, Row, listing, place_of
from exactbethe.checking.series import SeriesJudge
from exactbethe.checking.series_causes import series_causes
from exactbethe.checking.spectra import SpectrumJudge
from exactbethe.checking.spectrum_causes import spectrum_causes
from exactbethe.checking.tolerance import Tolerance, bits_at, correct_digits
from exactbethe.errors import InputError, Stopped, Undecided, quoted
from exactbethe.models.slips import Preparation, Run
from exactbethe.models.states import Fock

# The search for causes gets this long, and twice what the verdict took.
CAUSE_SECONDS = 3.0
_LISTED_STATES = 100_000
_LISTED_COLUMNS = 100

_Search = Callable[[], Iterator[Cause]]


def _first_failure(rows: list[Row], claims: SeriesClaims, problem: Problem) -> str | None:
    """The time of the refuted row that is nearest to the start."""
    times = [claims.times[row.row - 1] for row in rows if row.verdict == "refuted"]
    with working(128):
        start = problem.start.ball()
        finite = (time for time in times if time.is_finite)
        first = min(finite, key=lambda time: abs(time.ball() - start).mid(), default=None)
    return None if first is None else first.text()


def _series(
    problem: Problem, claims: SeriesClaims, tolerance: Tolerance, result: CheckResult
) -> _Search:
    problem = replace(problem, model=problem.model.observing(claims.observables))
    model, start = problem.model, problem.start
    initial = Fock(0) if claims.are_propagators else problem.initial  # They need no state.
    if initial is None:
        raise InputError(
            "[initial] is missing; a time series needs a state, such as eigenstate = 0"
        )
    model.require_sparse_basis()
    run = Run(model, Preparation(initial, model, start), start)
    if claims.states:
        return _states(problem, run, claims, tolerance, result)
    judge = SeriesJudge(run, claims, tolerance)
    result.rows = judge.judge()
    result.digits, result.columns = judge.digits, ["t", *claims.values]
    result.first_failure = _first_failure(result.rows, claims, problem)
    tolerance = replace(tolerance, digits=min(tolerance.digits, judge.digits))
    return partial(series_causes, problem, run, claims, result.rows, tolerance)


def _states(
    problem: Problem, run: Run, claims: SeriesClaims, tolerance: Tolerance, result: CheckResult
) -> _Search:
    from exactbethe.checking.states import StateJudge, state_causes

    if claims.are_propagators:
        require_propagator(problem.model)
        if claims.values:
            raise InputError("a propagator cannot be checked with other values; give it alone")
        result.notes += ["The initial state plays no part."] * (problem.initial is not None)
    judge = StateJudge(run, claims, tolerance)
    result.rows, result.up_to_phase = judge.judge(), claims.up_to_phase or None
    whole = "propagator" if claims.are_propagators else "amplitudes"
    result.digits, result.columns = judge.digits, ["t", *claims.values, whole]
    result.first_failure = _first_failure(result.rows, claims, problem)
    result.notes += ["Each row is compared up to a phase of its own."] * claims.up_to_phase
    if isinstance(run.initial, Preparation) and not claims.up_to_phase:
        result.notes += dict.fromkeys(run.initial.notes)
    return partial(state_causes, run, claims, tolerance)


def _spectrum(
    problem: Problem,
    claims: SpectrumClaims,
    tolerance: Tolerance,
    ranks: Ranks,
    result: CheckResult,
) -> _Search:
    model = problem.model
    values, has_states = model.values_at(problem.start), claims.observables or claims.has_amplitudes
    judge = (EigenstateJudge if has_states else SpectrumJudge)(
        model, values, claims, tolerance, ranks
    )
    reckoning = judge.judge()
    accounted, repeated = reckoning.accounted()
    has_energies = any(state.energy is not None for state in claims.states)
    result.kind = "roots" if judge.has_roots else "energies"
    result.rows, result.digits = reckoning.rows, reckoning.digits
    result.columns = ["energy"] * has_energies + ["roots"] * judge.has_roots
    result.state, result.lowest = ranks.state, ranks.lowest or None
    result.matched_states = sorted(accounted)
    if ranks.state is None:
        result.missing = model.dimension - len(accounted)
        if model.dimension <= _LISTED_STATES:
            result.missing_states = [k for k in range(model.dimension) if k not in accounted]
        if reckoning.gap is None:
            result.repeated_states = sorted(repeated)
    if problem.initial is not None:
        result.notes.append(
            "No column of times was read, so the rows were compared with eigenstates, and the "
            "initial state plays no part."
        )
    if not model.is_constant:
        result.notes.append(
            f"The model is driven; its spectrum at t = {problem.start.text} is used."
        )
    if any(level.z is not None for level in reckoning.levels):
        result.notes.append("λ does not exist at c = 0, so the roots were compared with z.")
    used = [level for level in reckoning.levels if ranks.are_given or level.index in accounted]
    if ranks.are_given:
        grounds = (level.details["rests_on"] for level in used if "rests_on" in level.details)
        result.rests_on = "; ".join(dict.fromkeys(grounds)) or None
    result.notes += dict.fromkeys(
        level.details["note"] for level in used if "note" in level.details
    )
    if not isinstance(judge, EigenstateJudge):
        return partial(spectrum_causes, judge, reckoning)
    result.kind, result.joined_levels = "eigenstates", sorted(map(list, reckoning.joined)) or None
    result.columns += [*claims.observables, *["amplitudes"] * claims.has_amplitudes]
    result.notes += [
        "Each vector is compared up to a phase, and with the whole level where that is degenerate."
    ] * claims.has_amplitudes
    return partial(vector_causes, judge, reckoning)


def _conclude(result: CheckResult) -> None:
    for verdict in ("refuted", "undecided"):
        if rows := [row for row in result.rows if row.verdict == verdict]:
            more = f" (and {len(rows) - 1:,} more)" if rows[1:] else ""
            result.verdict, result.reason = verdict, f"{place_of(rows[0])}: {rows[0].reason}{more}"
            break
    else:
        result.verdict = "certified"
    sizeless = [row for row in result.rows if row.error is None]
    with working(64):
        sizes = [(row.error.upper(), -row.row) for row in result.rows if row.error is not None]
        if hopeless := [row for row in sizeless if row.verdict == "refuted"]:
            result.worst_row, result.correct_digits = hopeless[0].row, 0
        elif sizes:
            result.worst_row = -max(sizes)[1]
            if not sizeless:
                error = largest(size for size, _ in sizes)
                result.correct_digits = correct_digits(error, result.digits)


class Judgement(NamedTuple):
    """The verdicts on some claims, and what it takes to seek their causes."""

    result: CheckResult
    search: _Search
    seconds: float


def judge(
    problem: Problem,
    claims: Claims,
    tolerance: Tolerance,
    ranks: Ranks,
    period: Expression | None = None,
    up_to_phase: bool = False,
) -> Judgement:
    began = time.monotonic()
    result = CheckResult(
        verdict="undecided",
        digits=tolerance.digits,
        problem=problem.settings(),
        notes=[*problem.model.notes, *claims.notes],
        reading=claims.reading,
        kind="series",
        tolerance=re.sub("e-0(?=[1-9])", "e-", tolerance.value.text),
        columns=[],
        ignored_columns=claims.ignored,
        rows=[],
    )
    if claims.ignored:
        names = listing([quoted(name) for name in claims.ignored], _LISTED_COLUMNS)
        result.notes.append(f"Not checked: {names}.")
    has_vectors = isinstance(claims, SpectrumClaims) and claims.has_amplitudes
    if up_to_phase and not (has_vectors or (isinstance(claims, SeriesClaims) and claims.states)):
        raise InputError("--up-to-phase is for states and propagators, and these rows hold none")
    if period is not None:
        judge_quasienergies(problem, period, claims, tolerance, ranks, result)
        search: _Search = partial(iter, ())
    elif isinstance(claims, SeriesClaims):
        if ranks.are_given:
            raise InputError(
                "--state and --lowest are for energies and root sets, and these rows have times; "
                "a time series starts from the problem's [initial]"
            )
        search = _series(problem, replace(claims, up_to_phase=up_to_phase), tolerance, result)
    else:
        assert isinstance(claims, SpectrumClaims)
        search = _spectrum(problem, claims, tolerance, ranks, result)
    if not result.rows:
        raise InputError("there are no numbers to check")
    _conclude(result)
    return Judgement(result, search, time.monotonic() - began)


def with_causes(judgement: Judgement) -> CheckResult:
    """The causes are sought last and within a time of their own, so they change no verdict."""
    result, search, seconds = judgement
    if result.verdict == "refuted":
        try:
            with (
                budget(CAUSE_SECONDS + 2 * seconds),
                working(bits_at(result.digits)),
            ):
                for cause in search():
                    result.causes.append(cause)
        except Stopped:
            result.notes.append("The search for a likely cause was cut short.")
        except (Undecided, InputError) as error:
            result.notes.append(f"The search for a likely cause was cut short: {error}.")
    return result

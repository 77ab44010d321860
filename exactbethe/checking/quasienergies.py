"""`--period`: the verdict on each of a list of quasi-energies, modulo 2π/T."""

import re
from dataclasses import dataclass
from functools import partial

from flint import acb, arb

from exactbethe.arithmetic.balls import approx_log2
from exactbethe.arithmetic.decimals import proved_text
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.certify.floquet import period_note, quasienergies, require_propagator
from exactbethe.certify.problem import Problem
from exactbethe.checking.claims import Claims, Entry, SpectrumClaims
from exactbethe.checking.matching import largest_matching
from exactbethe.checking.ranks import Ranks
from exactbethe.checking.result import CheckResult, Row
from exactbethe.checking.tables.names import Meaning, Vocabulary
from exactbethe.checking.tolerance import (
    Bounds,
    Tolerance,
    bits_at,
    edge_reason,
    scaled,
    verdict_on,
)
from exactbethe.errors import InputError, Undecided


@dataclass(frozen=True)
class FloquetVocabulary(Vocabulary):
    """A column of quasi-energies is read as one of energies is."""

    @property
    def names(self) -> list[str]:
        return ["quasienergy"]

    def meaning(self, name: str) -> Meaning | None:
        meaning = super().meaning(re.sub("(?i)quasi[-_ ]?", "", name))
        return meaning if meaning and meaning.role in ("energy", "t") else None


def _error(value: acb, level: arb, period: Expression) -> Bounds:
    """To the nearest of level + k·2π/T, relative to the level itself."""
    if not approx_log2(value * period.real_ball()) < 10_000:
        return Bounds(arb(0), arb.pos_inf())
    with working(working_bits() + max(0, round(max(0.0, approx_log2(value * period.real_ball()))))):
        frequency = 2 * arb.pi() / period.real_ball()
        nearest = ((value.real - level) / frequency + 0.5).mid().floor()
        errors = [scaled(abs(value - level - (nearest + k) * frequency), level) for k in (-1, 0, 1)]
    return Bounds(min(error.lower for error in errors), min(error.upper for error in errors))


def _rows(
    entries: list[Entry],
    levels: dict[int, arb],
    period: Expression,
    tolerance: Tolerance,
    digits: int,
) -> list[tuple[partial[Row], list[int]]]:
    """Each row, and the levels that it is proved to match."""
    rows: list[tuple[partial[Row], list[int]]] = []
    for entry in entries:
        if not entry.is_finite:
            rows.append((partial(Row, verdict="refuted", reason="it is not a finite number"), []))
            continue
        value, limit = entry.ball(), tolerance.ball()
        errors = {k: _error(value, level, period) for k, level in levels.items()}
        best = min(errors, key=lambda k: errors[k].upper)
        error = Bounds(min(bounds.lower for bounds in errors.values()), errors[best].upper)
        verdict = verdict_on(error, limit)
        nearest = f"the nearest quasi-energy is {proved_text(levels[best], min(digits - 1, 20))}"
        reason = {"refuted": nearest, "undecided": edge_reason(digits)}.get(verdict)
        size = error.ball() if error.upper.is_finite() else None
        row = partial(Row, verdict=verdict, error=size, state=best, reason=reason)
        rows.append((row, [k for k, bounds in errors.items() if bounds.upper <= limit]))
    return rows


def judge_quasienergies(
    problem: Problem,
    period: Expression,
    claims: Claims,
    tolerance: Tolerance,
    ranks: Ranks,
    result: CheckResult,
) -> None:
    """Fill in the result's rows, and which levels they account for."""
    if not isinstance(claims, SpectrumClaims) or ranks.lowest:
        raise InputError("--period is for a column of quasi-energies, without times or --lowest")
    model, entries = problem.model, [state.energy for state in claims.states if state.energy]
    require_propagator(model)
    result.kind, result.columns = "quasienergies", ["quasienergy"]
    result.reading = result.reading and result.reading.replace("Read energy", "Read quasienergy")
    result.period, result.state = period.text, ranks.state
    result.notes.append(period_note(problem.start, period))
    rows: list[tuple[partial[Row], list[int]]] = []
    first = [tolerance.series_digits] * (model.dimension > 8)
    try:
        for digits in sorted({*first, *tolerance.stages()}):
            found = quasienergies(model, problem.start, period, digits, ranks.state is not None)
            levels = {k: level for k, level in enumerate(found) if ranks.state in (None, k)}
            with working(bits_at(digits)):
                rows, result.digits = _rows(entries, levels, period, tolerance, digits), digits
            if all(row.keywords["verdict"] != "undecided" for row, _ in rows):
                break
    except Undecided as error:
        rows = rows or [(partial(Row, verdict="undecided", reason=str(error)), [])] * len(entries)
    result.rows = [row(row=k + 1, line=claims.line(k)) for k, (row, _) in enumerate(rows)]
    partners = largest_matching([matches for _, matches in rows])
    result.matched_states = matched = sorted(partners.values())
    if ranks.state is None:
        result.missing_states = sorted(set(range(model.dimension)) - set(matched))
        result.missing = len(result.missing_states)
        spare = (matches for k, (_, matches) in enumerate(rows) if matches and k not in partners)
        result.repeated_states = sorted({matches[0] for matches in spare})

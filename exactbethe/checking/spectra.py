"""The verdict on each energy or root set, and the eigenstates that they account for."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.decimals import proved_text
from exactbethe.arithmetic.precision import working
from exactbethe.checking.catalogue import Candidate, Catalogue, Comparison
from exactbethe.checking.claims import SpectrumClaims, StateClaim
from exactbethe.checking.matching import largest_matching
from exactbethe.checking.result import Row
from exactbethe.checking.shortlist import approx_shortlist
from exactbethe.checking.tolerance import Tolerance, bits_at, edge_reason
from exactbethe.errors import InputError, Refuted, Stopped, Undecided
from exactbethe.models.base import Model, Values
from exactbethe.models.level import Level

_SHOWN_FIGURES = 20
_ROWS_BETWEEN_CHECKPOINTS = 16
_ONLY_LOWEST = "the model is too large for any state but its lowest to be enclosed"


@dataclass
class Reckoning:
    """One pass over the rows. `gap` says why `levels` are not all the eigenstates, if so."""

    digits: int
    levels: list[Level] = field(default_factory=list)
    gap: str | None = None
    is_stopped: bool = False
    rows: list[Row] = field(default_factory=list)
    passing: list[list[int]] = field(default_factory=list)
    has_doubts: bool = False

    def accounted(self) -> tuple[set[int], set[int]]:
        """The states that have a certified row of their own, and those that have more."""
        matching = largest_matching(self.passing)
        spare = (states for k, states in enumerate(self.passing) if states and k not in matching)
        return set(matching.values()), {states[0] for states in spare}


def why_no_number(claim: StateClaim) -> str | None:
    if claim.energy is not None and not claim.energy.is_finite:
        return f"the energy is {'NaN or empty' if claim.energy.is_nan else 'infinite'}"
    return "a root is NaN or empty" if any(root.is_nan for root in claim.roots or ()) else None


class SpectrumJudge:
    def __init__(
        self, model: Model, values: Values, claims: SpectrumClaims, tolerance: Tolerance
    ) -> None:
        self.model, self.values, self.claims, self.tolerance = model, values, claims, tolerance
        self.has_roots = any(state.roots is not None for state in claims.states)

    def _all_levels(self, digits: int) -> Iterator[Level]:
        if self.has_roots:
            return self.model.levels(self.values, None, digits)
        energies = enumerate(self.model.energies(self.values, digits))
        return (Level(index, energy, "Exact diagonalization.") for index, energy in energies)

    def _levels(self, digits: int) -> Iterator[Level]:
        """A model that refuses to list every state may still reach its lowest."""
        try:
            everything = self._all_levels(digits)
        except InputError:
            yield from self.model.levels(self.values, 0, digits)
            raise Undecided(_ONLY_LOWEST) from None
        yield from everything

    def _enclose(self, digits: int) -> Reckoning:
        result = Reckoning(digits)
        try:
            for level in self._levels(digits):
                result.levels.append(level)
                if len(result.levels) < self.model.dimension:
                    progress("Eigenstates", len(result.levels) / self.model.dimension)
            if len(result.levels) != self.model.dimension:
                raise Undecided("not every eigenstate was found")
        except (Refuted, Undecided) as error:  # This would refute the equations, and no row.
            result.gap, result.is_stopped = str(error), isinstance(error, Stopped)
        return result

    def _why_refuted(self, row: Candidate, found: Comparison, catalogue: Catalogue) -> str:
        if found.nearest is not None and row.energy is not None:
            energy = catalogue.levels[found.nearest].energy
            shown = proved_text(energy, min(self.tolerance.digits - 2, _SHOWN_FIGURES))
            if row.roots is None:
                return f"no level is nearby; the nearest is {shown}"
            if catalogue.compare(Candidate(None, row.roots, row.at_infinity), False).passing:
                return f"the roots pass, but not with this energy; the nearest state has {shown}"
        if row.roots is None:
            return "no level is nearby"
        count, sizes = len(row.roots.balls), sorted(catalogue.stacks)
        if found.nearest is None and sizes:
            extra = f" and {row.at_infinity} at infinity" if row.at_infinity else ""
            usual = f"{sizes[0]} to {sizes[-1]}" if sizes[1:] else sizes[0]
            return f"wrong count: {count} finite roots{extra}, where an eigenstate has {usual}"
        with suppress(Undecided):
            balls = list(row.roots.balls)
            if reason := self.model.explain_rejection(self.values, balls, catalogue.tolerance):
                return reason
        roots, reach = row.roots.middles, float(catalogue.tolerance)
        with np.errstate(all="ignore"):
            coincide = np.abs(roots[:, None] - roots) <= reach * np.maximum(1, np.abs(roots))
        return ("repeated roots, and " if coincide.sum() > count else "") + "no eigenstate nearby"

    def _judge_row(
        self, claim: StateClaim, catalogue: Catalogue, result: Reckoning, row: Callable[..., Row]
    ) -> tuple[Row, list[int]]:
        if reason := why_no_number(claim):
            return row(verdict="refuted", reason=reason), []
        candidate = Candidate.of(claim)
        found = catalogue.compare(candidate)
        result.has_doubts |= bool(found.doubtful)
        if not found.passing and not found.doubtful and (result.gap or found.unknown):
            reason = result.gap or (
                f"the roots of state {catalogue.levels[found.unknown[0]].index} are not enclosed, "
                "or not unique, and no other state fits"
            )
            return row(verdict="undecided", reason=reason), []
        if found.error is not None and found.nearest is not None:
            row = partial(
                row, error=found.error.ball(), state=catalogue.levels[found.nearest].index
            )
        if found.passing:
            return row(verdict="certified"), [catalogue.levels[k].index for k in found.passing]
        if found.doubtful:
            return row(verdict="undecided", reason=edge_reason(result.digits)), []
        return row(verdict="refuted", reason=self._why_refuted(candidate, found, catalogue)), []

    def _reckon(self, result: Reckoning) -> Reckoning:
        """Rows are still compared with the levels that a stopped calculation has proved."""
        states, stop = self.claims.states, None
        with working(bits_at(result.digits)):
            period = self.model.root_period(self.values)
            catalogue = Catalogue(result.levels, period, self.tolerance.ball())
            for index, claim in enumerate(states):
                row = partial(Row, row=index + 1, line=self.claims.line(index))
                try:
                    if not (stop or result.is_stopped or (index + 1) % _ROWS_BETWEEN_CHECKPOINTS):
                        progress("Rows", index / len(states))
                    if not stop:
                        judged, passing = self._judge_row(claim, catalogue, result, row)
                except Stopped as error:
                    stop = str(error)
                result.rows.append(row(verdict="undecided", reason=stop) if stop else judged)
                result.passing.append([] if stop else passing)
        result.is_stopped |= stop is not None
        return result

    def _least_digits(self, levels: list[Level]) -> int:
        """A root beyond 10^digits may count as at infinity, which no root in a row must be."""
        if not any(level.roots_at_infinity for level in levels):
            return 0
        roots = (root for state in self.claims.states for root in state.roots or ())
        parts = (part for root in roots if root.is_finite for part in root[:2] if part)
        return max((part.adjusted() + 3 for part in parts), default=0)

    def _shortcut(self) -> Reckoning | None:
        """If each row passes with a state of its own, the other states can change nothing."""
        result = Reckoning(self.tolerance.digits, gap="not sought")
        with suppress(Refuted, Undecided):
            for index in approx_shortlist(self.model, self.values, self.claims.states):
                result.levels += self.model.levels(self.values, index, result.digits)
        if result.levels and len(self._reckon(result).accounted()[0]) == len(result.rows):
            return replace(result, gap=None)
        return None

    def judge(self) -> Reckoning:
        """Equal levels may change places with the precision, so each pass takes every row."""
        if shortcut := self._shortcut():
            return shortcut
        result = self._enclose(self.tolerance.digits)
        if (digits := self._least_digits(result.levels)) > result.digits:
            result = self._enclose(digits)
        result = self._reckon(result)
        for digits in self.tolerance.stages():
            if digits > result.digits and result.has_doubts and not result.is_stopped:
                finer = self._reckon(self._enclose(digits))
                if finer.is_stopped or len(finer.levels) < len(result.levels):
                    break
                result = finer
        return result

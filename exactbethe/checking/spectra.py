"""The verdict on each energy or root set, and the eigenstates that they account for."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import is_nonzero
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.decimals import lower_text, proved_text
from exactbethe.arithmetic.precision import working
from exactbethe.checking.catalogue import Candidate, Catalogue, Comparison
from exactbethe.checking.claims import SpectrumClaims, StateClaim
from exactbethe.checking.matching import largest_matching
from exactbethe.checking.ranks import Ranks, partners, rows_left_over
from exactbethe.checking.result import Row
from exactbethe.checking.shortlist import approx_shortlist
from exactbethe.checking.tolerance import Tolerance, bits_at, edge_reason
from exactbethe.errors import InputError, Refuted, Stopped, Undecided
from exactbethe.models.base import Model, Values
from exactbethe.models.level import Level

_SHOWN_FIGURES = 20
_ROWS_BETWEEN_CHECKPOINTS = 16
# Beyond this many basis states, levels are first found to the fewest digits that may decide.
_SMALL_DIMENSION = 200
_ONLY_LOWEST = "the model is too large for any state but its lowest to be enclosed"


@dataclass
class Reckoning:
    """One pass over the rows. `gap` says why `levels` are not all that a row may be, if so.

    A row passes against its states in `passing`, and is proved to fail outside `possible`.
    Each group in `joined` was compared as one level.
    """

    digits: int
    levels: list[Level] = field(default_factory=list)
    gap: str | None = None
    is_stopped: bool = False
    rows: list[Row] = field(default_factory=list)
    passing: list[list[int]] = field(default_factory=list)
    possible: list[list[int]] = field(default_factory=list)
    has_doubts: bool = False
    joined: set[tuple[int, ...]] = field(default_factory=set)

    def accounted(self) -> tuple[set[int], set[int]]:
        """The states that have a certified row of their own, and those that have more."""
        matching = largest_matching(self.passing)
        spare = (states for k, states in enumerate(self.passing) if states and k not in matching)
        return set(matching.values()), {states[0] for states in spare}


def why_no_number(claim: StateClaim) -> str | None:
    if claim.energy is not None and not claim.energy.is_finite:
        return f"the energy is {'NaN or empty' if claim.energy.is_nan else 'infinite'}"
    return "a root is NaN or empty" if any(root.is_nan for root in claim.roots or ()) else None


def _side(given: acb, level: arb, index: int) -> str:
    """On which side of a level an energy lies, and how far. It is left out if that is not seen."""
    excess = given.real - level
    if not (given.imag.is_zero() and is_nonzero(excess)):
        return ""
    is_sharp = excess.abs_lower() > 100 * excess.rad()
    amount = proved_text(abs(excess), 3) if is_sharp else f"at least {lower_text(abs(excess), 1)}"
    if excess > 0:
        return f"; this is above it by {amount}" + ", as a variational energy may be" * (index == 0)
    return f"; this is below it by {amount}" + ", which no variational energy can be" * (index == 0)


class SpectrumJudge:
    def __init__(
        self,
        model: Model,
        values: Values,
        claims: SpectrumClaims,
        tolerance: Tolerance,
        ranks: Ranks,
    ) -> None:
        self.ranks = ranks
        self.only = 0 if ranks.lowest and len(claims.states) == 1 else ranks.state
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

    def _one_level(self, index: int, digits: int) -> Iterator[Level]:
        """With the other states of its level, if roots tell them apart."""
        try:
            (level,) = self.model.levels(self.values, index, digits)
        except Undecided as error:  # An energy may be proved where its roots or labels are not.
            is_large = self.model.dimension > limits.DIMENSION
            if self.has_roots or is_large or isinstance(error, Stopped):
                raise
            level = list(self._all_levels(digits))[index]
        yield level
        for other in partners(level) if self.has_roots else ():
            yield from self.model.levels(self.values, other, digits)

    def _lowest_levels(self, digits: int) -> Iterator[Level]:
        count = min(len(self.claims.states), self.model.dimension)
        last = count - 1
        for level in self._levels(digits):
            yield level
            if level.index == count - 1:
                last = max([last, *partners(level)])
            if level.index == last:
                return
        raise Undecided("not every eigenstate was found")

    def _every_level(self, digits: int) -> Iterator[Level]:
        count = 0
        for count, level in enumerate(self._levels(digits), 1):
            yield level
            if count < self.model.dimension:
                progress("Eigenstates", count / self.model.dimension)
        if count != self.model.dimension:
            raise Undecided("not every eigenstate was found")

    def _enclose(self, digits: int) -> Reckoning:
        result = Reckoning(digits)
        if self.only is not None:
            levels = self._one_level(self.only, digits)
        else:
            levels = (self._lowest_levels if self.ranks.lowest else self._every_level)(digits)
        try:
            for level in levels:
                result.levels.append(level)
        except (Refuted, Undecided) as error:  # This would refute the equations, and no row.
            result.gap, result.is_stopped = str(error), isinstance(error, Stopped)
        return result

    def catalogue(self, levels: list[Level]) -> Catalogue:
        period = self.model.root_period(self.values)
        return Catalogue(levels, period, self.tolerance.ball(), self.model.has_unsigned_roots)

    def _why_refuted(self, row: Candidate, found: Comparison, catalogue: Catalogue) -> str:
        if found.nearest is not None and row.energy is not None:
            energy = catalogue.levels[found.nearest].energy
            shown = proved_text(energy, min(self.tolerance.digits - 2, _SHOWN_FIGURES))
            if row.roots is None and self.only is not None:
                return f"level {self.only} is {shown}" + _side(
                    row.energy.balls[0], energy, self.only
                )
            if row.roots is None and self.ranks.lowest:
                count = len(catalogue.levels)
                return f"none of the {count} lowest levels is nearby; the nearest is {shown}"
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
        reason = "no eigenstate nearby"
        if self.only is not None:
            reason = f"not the roots of level {self.only}"
        elif self.ranks.lowest:
            reason += f" among the {len(self.claims.states)} lowest"
        return ("repeated roots, and " if coincide.sum() > count else "") + reason

    def _judge_row(
        self, claim: StateClaim, catalogue: Catalogue, result: Reckoning, row: Callable[..., Row]
    ) -> tuple[Row, Comparison]:
        if reason := why_no_number(claim):
            return row(verdict="refuted", reason=reason), Comparison()
        candidate = Candidate.of(claim)
        found = catalogue.compare(candidate)
        result.has_doubts |= bool(found.doubtful)
        if not found.passing and not found.doubtful and (result.gap or found.unknown):
            reason = result.gap or (
                f"the roots of state {catalogue.levels[found.unknown[0]].index} are not enclosed, "
                "or not unique, and no other state fits"
            )
            return row(verdict="undecided", reason=reason), found
        if claim.roots is None and not found.passing and not found.doubtful:
            found.nearest, found.error = catalogue.nearest_level(candidate)
        if found.error is not None and found.nearest is not None:
            row = partial(
                row, error=found.error.ball(), state=catalogue.levels[found.nearest].index
            )
        if found.passing:
            return row(verdict="certified"), found
        if found.doubtful:
            return row(verdict="undecided", reason=edge_reason(result.digits)), found
        return row(verdict="refuted", reason=self._why_refuted(candidate, found, catalogue)), found

    def _pair_off(self, result: Reckoning) -> None:
        """For `lowest`: a row that passes must also have a state of its own."""
        unproved = rows_left_over(result.passing, result.levels)
        disproved = set() if result.gap else rows_left_over(result.possible, result.levels)
        for k, row in enumerate(result.rows):
            if k in disproved and row.verdict != "refuted":
                reason = "each of the lowest states that it fits has a row already"
                result.rows[k] = replace(row, verdict="refuted", error=None, reason=reason)
            elif k in unproved and row.verdict == "certified":
                reason = result.gap or "no state of its own could be proved for it"
                result.rows[k] = replace(row, verdict="undecided", reason=reason)

    def _reckon(self, result: Reckoning) -> Reckoning:
        """Rows are still compared with the levels that a stopped calculation has proved."""
        states, stop = self.claims.states, None
        with working(bits_at(result.digits)):
            catalogue = self.catalogue(result.levels)
            for index, claim in enumerate(states):
                row = partial(Row, row=index + 1, line=self.claims.line(index))
                try:
                    if not (stop or result.is_stopped or (index + 1) % _ROWS_BETWEEN_CHECKPOINTS):
                        progress("Rows", index / len(states))
                    if not stop:
                        judged, found = self._judge_row(claim, catalogue, result, row)
                except Stopped as error:
                    stop = str(error)
                result.rows.append(row(verdict="undecided", reason=stop) if stop else judged)
                found = Comparison() if stop else found
                possible = found.passing + found.doubtful + found.unknown
                result.passing.append([result.levels[k].index for k in found.passing])
                result.possible.append([result.levels[k].index for k in possible])
        result.is_stopped |= stop is not None
        if self.ranks.lowest and not stop:
            self._pair_off(result)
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
        if not self.ranks.are_given and (shortcut := self._shortcut()):
            return shortcut
        stages = self.tolerance.stages()
        if (
            self.only is not None or not self.has_roots
        ) and self.model.dimension > _SMALL_DIMENSION:
            fewest = self.tolerance.fewest_digits
            stages = sorted({fewest, fewest + 1, *stages})
        result = self._enclose(stages[0])
        if (digits := self._least_digits(result.levels)) > result.digits:
            result = self._enclose(digits)
        result = self._reckon(result)
        for digits in stages:
            if digits > result.digits and result.has_doubts and not result.is_stopped:
                try:
                    finer = self._reckon(self._enclose(digits))
                except InputError:  # The model is too large for so many digits.
                    break
                if finer.is_stopped or len(finer.levels) < len(result.levels):
                    break
                result = finer
        return result

"""Slips under which refuted energies or root sets are proved to pass.

One energy may land near a level by chance, so a slip in energies must fit the whole list, each row
with a state of its own. A root set is evidence enough by itself.
"""

from collections.abc import Iterator
from contextlib import suppress

from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.expression import Expression
from exactbethe.checking.catalogue import Candidate
from exactbethe.checking.claims import Entry, StateClaim, rounding_of
from exactbethe.checking.matching import largest_matching
from exactbethe.checking.result import Cause
from exactbethe.checking.spectra import Reckoning, SpectrumJudge, why_no_number
from exactbethe.errors import InputError, Refuted, Undecided
from exactbethe.models.level import Level
from exactbethe.models.slips import (
    MINUS,
    ROUNDING,
    TURN,
    Levels,
    SpectrumSlip,
    on_energies,
    on_roots,
    times_by,
)

_HUGE_EXPONENT = 3


def _as_pairs(claim: StateClaim) -> StateClaim:
    roots = claim.roots or []
    if len(roots) % 2 or any(root.imag or root.formula for root in roots):
        return claim
    return claim._replace(roots=[Entry(x.real, y.real) for x, y in zip(roots[::2], roots[1::2])])


def _without_huge(claim: StateClaim) -> StateClaim:
    def is_modest(root: Entry) -> bool:
        return all(not part or part.adjusted() < _HUGE_EXPONENT for part in root[:2])

    return claim._replace(roots=list(filter(is_modest, claim.roots or [])))


class _Trials:
    def __init__(self, judge: SpectrumJudge, reckoning: Reckoning) -> None:
        self.judge, self.reckoning, states = judge, reckoning, judge.claims.states
        self.indices = [k for k, state in enumerate(states) if not why_no_number(state)]
        self.refuted = [k for k in self.indices if reckoning.rows[k].verdict == "refuted"]
        self.rounding = rounding_of(entry for state in states for entry in state.entries())
        given = (states[k].energy for k in self.indices)
        self.energies = sorted(energy.ball().real.mid() for energy in set(given) if energy)

    def _aligned(self, levels: list[Level]) -> list[Level]:
        """The levels, moved so that the lowest meets the lowest energy given."""
        if len(self.energies) < min(3, max(2, len(levels))):
            raise Undecided("too few energies to fix an offset")
        offset = self.energies[0] - min(level.energy.mid() for level in levels)
        return on_energies(lambda energy: energy + offset)(levels)

    def stretched(self, sign: int) -> Levels:
        """Scale the levels so that they span what the energies given span."""

        def stretch(levels: list[Level]) -> list[Level]:
            if len(self.energies) < 4 or len(self.indices) != len(levels):
                raise Undecided("too few energies to fix a scale")
            span = (levels[-1].energy - levels[0].energy).mid()
            factor = (sign * (self.energies[-1] - self.energies[0]) / span).mid()
            return on_energies(lambda energy: energy * factor)(levels)

        return stretch

    def passing(self, slip: SpectrumSlip, claims: list[StateClaim]) -> Iterator[list[int]]:
        """For each claim, the states that it is proved to pass against under the slip."""
        judge, levels = self.judge, []
        checkpoint()
        with suppress(Undecided, Refuted, InputError):
            found = slip.levels(self.reckoning.levels)
            levels = self._aligned(found) if slip.free_offset else found
        catalogue = judge.catalogue(levels)
        for claim in claims:
            checkpoint()
            candidate = Candidate.of(slip.reread(claim), self.rounding if slip.rounded else None)
            yield catalogue.compare(candidate, find_nearest=False).passing

    def fits_all(self, slip: SpectrumSlip) -> bool:
        edges = []
        for states in self.passing(slip, [self.judge.claims.states[k] for k in self.indices]):
            if not states:
                return False
            edges.append(states)
        may_repeat = slip.rounded and not self.judge.ranks.lowest
        may_repeat |= self.judge.ranks.state is not None and not slip.free_offset
        return may_repeat or len(largest_matching(edges)) == len(edges)


def _in_energies(trials: _Trials) -> Iterator[SpectrumSlip]:
    yield SpectrumSlip("sign", "the energies are those of −H", on_energies(times_by(MINUS)))
    for word, factor in (("times", TURN), ("divided by", Expression.exact(1) / TURN)):
        yield SpectrumSlip("two-pi", f"the energies are {word} 2π", on_energies(times_by(factor)))
    yield SpectrumSlip("energy-offset", "the energies are off by a constant", free_offset=True)
    yield from trials.judge.model.slips().in_energies(trials.judge.values)
    for sign, word in ((1, "positive"), (-1, "negative")):
        text = f"the energies are those of a·H + b, with constants b and a {word} a"
        yield SpectrumSlip("energy-scale", text, trials.stretched(sign), free_offset=True)


def _in_roots(trials: _Trials) -> Iterator[SpectrumSlip]:
    judge = trials.judge
    yield SpectrumSlip("rounding", ROUNDING, rounded=True)
    text = "the numbers are real and imaginary parts in turn; give --columns re,im"
    yield SpectrumSlip("real-and-imaginary", text, reread=_as_pairs)
    text = "large numbers stand for roots at infinity; write inf, or leave them out"
    yield SpectrumSlip("roots-at-infinity", text, reread=_without_huge)
    yield SpectrumSlip("sign", "the roots have the opposite sign", on_roots(times_by(MINUS)))
    yield from judge.model.slips().in_roots(judge.values, trials.reckoning.digits)


def _causes(trials: _Trials) -> Iterator[Cause]:
    states, left = trials.judge.claims.states, trials.refuted
    scope = None if len(trials.indices) == len(states) else [k + 1 for k in left]
    if trials.energies:
        for slip in [SpectrumSlip("rounding", ROUNDING, rounded=True), *_in_energies(trials)]:
            if trials.fits_all(slip):
                yield Cause(slip.id, slip.text, scope)
                return
    if not trials.judge.has_roots:
        return
    if len(states) > 1 and all(len(state.roots or ()) == 1 for state in states):
        text = "the rows are the roots of one set; write each set on one line"
        column = StateClaim(None, [root for state in states for root in state.roots or ()])
        if not scope and next(trials.passing(SpectrumSlip("one-set", text), [column])):
            yield Cause("one-set", text)
            return
    for slip in _in_roots(trials):
        passing = trials.passing(slip, [states[k] for k in left])
        if fitting := [k for k, found in zip(left, passing) if found]:
            is_whole = len(fitting) == len(states)
            yield Cause(slip.id, slip.text, None if is_whole else [k + 1 for k in fitting])
            if not (left := sorted(set(left) - set(fitting))):
                return


def spectrum_causes(judge: SpectrumJudge, reckoning: Reckoning) -> Iterator[Cause]:
    """Run it to its end at one working precision, that of `reckoning`."""
    trials = _Trials(judge, reckoning)
    return _causes(trials) if trials.refuted else iter(())

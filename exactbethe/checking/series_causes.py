"""The first slip under which a whole refuted time series is proved to pass."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from flint import acb, arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.problem import Problem
from exactbethe.checking.claims import SeriesClaims, rounding_of
from exactbethe.checking.observing import Truth, observe
from exactbethe.checking.result import Cause, Row
from exactbethe.checking.rounded_times import RoundedTimes
from exactbethe.checking.tolerance import Tolerance, bits_at, scaled
from exactbethe.errors import InputError, Stopped, Undecided
from exactbethe.models.slips import (
    MINUS,
    ROUNDING,
    TURN,
    Reweighted,
    Run,
    SeriesSlip,
    rescaled,
    times_by,
)

_SCREENED_ROWS = 3
_ROUNDED_TIMES = (
    "the rounding of the times as they were saved explains the errors; keep more digits"
)


class _Trials:
    """A slip is tried on a few early rows first, so that a wrong one costs little."""

    def __init__(
        self, run: Run, claims: SeriesClaims, rows: list[Row], tolerance: Tolerance
    ) -> None:
        self.run, self.claims, self.tolerance = run, claims, tolerance
        self.indices = [k for k, row in enumerate(rows) if row.error is not None]
        self.refuted = {k for k in self.indices if rows[k].verdict == "refuted"}
        self.roundings = {name: rounding_of(column) for name, column in claims.values.items()}
        with working(64):
            start = run.start.ball()
            self.early = heapq.nsmallest(
                _SCREENED_ROWS,
                self.refuted,
                key=lambda k: abs(claims.times[k].ball() - start).mid(),
            )
        self._early_truths: dict[int, Truth] = {}

    def times(self, indices: list[int]) -> list[Expression]:
        return [self.claims.times[k].expression() for k in indices]

    def _require_pass(self, slip: SeriesSlip, offset: list[arb], index: int, truth: Truth) -> None:
        """The first row that is seen fixes a free `offset`."""
        for name, column in self.claims.values.items():
            value = column[index].ball()
            value = acb(abs(value)) if slip.modulus and name != "energy" else value
            expected = slip.readings[name](truth[name]) if name in slip.readings else truth[name]
            if slip.free_offset and name == "energy":
                offset[:] = offset or [(value.real - expected).mid()]
                value -= offset[0]
            slack = self.roundings[name](column[index]) if slip.rounded else 0
            if not scaled(abs(value - expected) - slack, expected).upper <= self.tolerance.ball():
                raise Undecided("the slip does not fit")

    def _observe(
        self, slip: SeriesSlip, indices: list[int], receive: Callable[[int, Truth], None]
    ) -> None:
        times, names = (slip.times or self.times)(indices), list(self.claims.values)
        observe(slip.run, times, names, self.tolerance.digits, lambda k, v: receive(indices[k], v))

    def _screen(self, slip: SeriesSlip) -> None:
        """Slips that only read the true run differently share its values."""
        require_pass = partial(self._require_pass, slip, [])
        if slip.times or slip.run is not self.run:
            self._observe(slip, self.early, require_pass)
            return
        if len(self._early_truths) < len(self.early):
            self._observe(slip, self.early, self._early_truths.__setitem__)
        with working(bits_at(self.tolerance.digits)):
            for index, truth in self._early_truths.items():
                require_pass(index, truth)

    def fits(self, slip: SeriesSlip) -> bool:
        if slip.free_offset and "energy" in self.claims.values and len(self.indices) < 2:
            return False
        try:
            self._screen(slip)
            self._observe(slip, self.indices, partial(self._require_pass, slip, []))
        except Stopped:
            raise
        except (Undecided, InputError):  # Under a slip, the drive may be singular.
            return False
        return True


def _in_energy(run: Run) -> Iterator[SeriesSlip]:
    for word, factor in (("times", TURN), ("divided by", Expression.exact(1) / TURN)):
        readings = {"energy": times_by(factor)}
        yield SeriesSlip("two-pi", f"the energy is {word} 2π", run, readings=readings)
    yield SeriesSlip("energy-offset", "the energy is off by a constant", run, free_offset=True)


def _in_time(trials: _Trials) -> Iterator[SeriesSlip]:
    run, start = trials.run, trials.run.start

    def stretched(factor: Expression) -> Callable[[list[int]], list[Expression]]:
        return lambda indices: [start + (t - start) * factor for t in trials.times(indices)]

    text = "time is reversed: the state follows exp(+iHt), with the wrong sign of i"
    yield SeriesSlip("time-reversed", text, replace(rescaled(run, MINUS), meter=run.model))
    text = "time is reversed: the values are those at the times mirrored in the start"
    yield SeriesSlip("time-reversed", text, run, stretched(MINUS))
    opposite = dict(zip(trials.indices, trials.indices[::-1]))
    text = "time is reversed: the values stand in the opposite order to the times"
    yield SeriesSlip("time-reversed", text, run, lambda ks: trials.times([opposite[k] for k in ks]))
    for word, factor in (("divided by", Expression.exact(1) / TURN), ("times", TURN)):
        text, other = f"the state evolves under H {word} 2π", rescaled(run, factor)
        yield SeriesSlip("two-pi", text, other)
        if "energy" in trials.claims.values:
            yield SeriesSlip("two-pi", text, replace(other, meter=run.model))
        if not run.model.is_constant:
            yield SeriesSlip(
                "two-pi", f"the values are those at t {word} 2π", run, stretched(factor)
            )


def _slips(problem: Problem, trials: _Trials) -> Iterator[SeriesSlip]:
    run = trials.run
    yield SeriesSlip("rounding", ROUNDING, run, rounded=True)
    if "energy" in trials.claims.values:
        yield from _in_energy(run)
    rounded = RoundedTimes(run, trials.claims, trials.refuted, trials.tolerance.digits)
    for guess in rounded.guesses(problem.times):
        yield SeriesSlip("rounded-times", _ROUNDED_TIMES, run, guess, rounded=True)
    if not run.model.is_constant:
        text = "H is held at its first value: the solver stepped over a pulse, or has no drive"
        weights = run.model.coefficients(run.model.values_at(run.start))
        held = replace(run, model=Reweighted(run.model, lambda *_: weights))
        yield SeriesSlip("missed-drive", text, replace(held, meter=run.model))
    in_time = list(_in_time(trials))
    yield from (slip for slip in in_time if slip.id == "time-reversed")
    if problem.initial:
        yield from problem.model.slips().in_series(problem.initial, run)
    yield from (slip for slip in in_time if slip.id != "time-reversed")


def series_causes(
    problem: Problem, run: Run, claims: SeriesClaims, rows: list[Row], tolerance: Tolerance
) -> Iterator[Cause]:
    """Rows with no finite error, such as NaN, are left out."""
    trials = _Trials(run, claims, rows, tolerance)
    if trials.refuted and (slip := next(filter(trials.fits, _slips(problem, trials)), None)):
        is_whole = len(trials.indices) == len(rows)
        yield Cause(slip.id, slip.text, None if is_whole else sorted(k + 1 for k in trials.refuted))

"""The verdict on each row of a time series."""

from collections.abc import Callable
from functools import partial
from typing import Any

from flint import acb, arb

from exactbethe.arithmetic.decimals import complex_text, proved_text
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working_bits
from exactbethe.checking.claims import SeriesClaims
from exactbethe.checking.observing import Truth, observe
from exactbethe.checking.result import Row
from exactbethe.checking.tolerance import Bounds, Tolerance, edge_reason, scaled, verdict_on
from exactbethe.errors import Undecided
from exactbethe.models.slips import Run

_SHOWN_FIGURES = 20
# Beyond this many basis states, the truth is first found to the fewest digits that may decide.
_SMALL_DIMENSION = 32


class SeriesJudge:
    """`digits` is the highest precision that was needed."""

    def __init__(self, run: Run, claims: SeriesClaims, tolerance: Tolerance) -> None:
        self.run, self.claims, self.tolerance = run, claims, tolerance
        self.digits = tolerance.digits
        self._rows: dict[int, Row] = {}
        self._limit: tuple[int, arb] = (0, arb(0))

    def _row(self, index: int) -> Callable[..., Row]:
        time = self.claims.times[index].text()
        return partial(Row, row=index + 1, line=self.claims.line(index), t=time)

    def _not_finite(self, index: int) -> str | None:
        if not self.claims.times[index].is_finite:
            return "the time is not a finite number"
        for name, column in self.claims.values.items():
            if not column[index].is_finite:
                return f"{name} is {'NaN or empty' if column[index].is_nan else 'infinite'}"
        return None

    def _observe(self, times: list[Expression], receive: Callable[[int, Truth], None]) -> None:
        observe(self.run, times, list(self.claims.values), self.digits, receive)

    def _errors(self, index: int, truth: Truth) -> dict[str, tuple[Bounds, Any]]:
        """Each value's error, and its truth."""
        return {
            name: (scaled(abs(column[index].ball() - truth[name]), truth[name]), truth[name])
            for name, column in self.claims.values.items()
        }

    def _receive(self, pending: list[int], place: int, truth: Truth) -> None:
        if self._limit[0] != working_bits():
            self._limit = working_bits(), self.tolerance.ball()
        index = pending[place]
        errors = self._errors(index, truth)
        worst = max(errors, key=lambda name: errors[name][0].lower)
        (least, _), true = errors[worst]
        error = Bounds(least, max(bounds.upper for bounds, _ in errors.values()))
        verdict, reason = verdict_on(error, self._limit[1]), None
        if verdict == "refuted":
            figures = min(self.tolerance.digits - 2, _SHOWN_FIGURES)
            text = (
                complex_text(true, figures) if isinstance(true, acb) else proved_text(true, figures)
            )
            reason = f"the true {worst} is {text}"
        elif verdict == "undecided":
            reason = edge_reason(self.digits)
        self._rows[index] = self._row(index)(
            verdict=verdict, error=error.ball(), column=worst, reason=reason
        )

    def judge(self) -> list[Row]:
        everything, unfinished = range(len(self.claims.times)), None
        for index in everything:
            if reason := self._not_finite(index):
                self._rows[index] = self._row(index)(verdict="refuted", reason=reason)
        pending = [index for index in everything if index not in self._rows]
        stages = self.tolerance.stages()
        if self.run.model.dimension > _SMALL_DIMENSION:
            first = self.tolerance.series_digits
            stages = sorted({first, min(first + 2, stages[0]), *stages})
        try:
            for digits in stages if pending else ():
                self.digits = digits
                times = [self.claims.times[index].expression() for index in pending]
                self._observe(times, partial(self._receive, pending))
                pending = [index for index in pending if self._rows[index].verdict == "undecided"]
                if not pending:
                    break
        except Undecided as error:
            unfinished = str(error)
        return [
            self._rows.get(index) or self._row(index)(verdict="undecided", reason=unfinished)
            for index in everything
        ]

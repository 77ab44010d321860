"""Guesses at the times before they were rounded. Each guess is then proved to fit, or dropped."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from exactbethe.arithmetic.balls import exact_fraction
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.problem import Times
from exactbethe.checking.claims import SeriesClaims, rounding_of
from exactbethe.checking.observing import Truth, observe
from exactbethe.errors import Undecided
from exactbethe.models.slips import Run

Guess = Callable[[list[int]], list[Expression]]

# Shifts that all stay below this part of the rounding are the solver's error in disguise.
_LEAST_SHIFT = 0.05


class RoundedTimes:
    def __init__(self, run: Run, claims: SeriesClaims, refuted: set[int], digits: int) -> None:
        self.run, self.claims, self.refuted, self.digits = run, claims, refuted, digits
        self._rounding = rounding_of(claims.times)

    def _typed(self, index: int) -> tuple[Expression, Fraction]:
        """A row's time, and how far rounding can have moved it."""
        with working(64):
            reach = exact_fraction(self._rounding(self.claims.times[index]).upper())
        return self.claims.times[index].expression(), reach

    def _on_grid(self, grid: Callable[[], list[Expression]]) -> Guess:
        def approx(time: Expression) -> float:
            return float(time.real_ball())

        def guess(indices: list[int]) -> list[Expression]:
            with working(64):
                points, times = sorted(grid(), key=approx), []
                for typed, reach in map(self._typed, indices):
                    place = bisect_left(points, approx(typed), key=approx)
                    near = points[max(0, place - 1) : place + 1]
                    times.append(min(near, key=lambda point: abs(approx(point - typed))))
                    if (times[-1] - typed - reach).sign() * (times[-1] - typed + reach).sign() > 0:
                        raise Undecided("a time is not a rounded point of the grid")
            return times

        return guess

    def _approx_fitted(self, indices: list[int]) -> list[Expression]:
        """The times that fit best, on a parabola through the truth at t − h, t and t + h."""
        names = list(self.claims.values)
        moved = {k: self._typed(k) for k in indices if k in self.refuted}
        probes = [typed + reach * side for typed, reach in moved.values() for side in (-1, 0, 1)]
        table = np.zeros((len(probes), len(names)))

        def receive(place: int, truth: Truth) -> None:
            table[place] = [float(truth[name]) for name in names]

        observe(self.run, probes, names, self.digits, receive)
        given = np.array([[float(self.claims.values[n][k].real) for n in names] for k in moved])
        before, centre, after = table[0::3], table[1::3], table[2::3]
        shifts = np.zeros((len(moved), 1))
        with np.errstate(all="ignore"):
            slope, bend = (after - before) / 2, (after + before) / 2 - centre
            for _ in range(6):
                miss, rate = (
                    given - centre - shifts * (slope + shifts * bend),
                    slope + 2 * shifts * bend,
                )
                step = (miss * rate).sum(axis=1) / (rate * rate).sum(axis=1)
                shifts = np.clip(shifts + np.nan_to_num(step)[:, None], -1, 1)
        if not np.abs(shifts).max() > _LEAST_SHIFT:
            raise Undecided("the errors are far below what the rounding of the times would give")
        fitted = {
            k: typed + reach * Fraction(shift)
            for (k, (typed, reach)), shift in zip(moved.items(), shifts[:, 0].tolist())
        }
        return [fitted.get(k) or self.claims.times[k].expression() for k in indices]

    def guesses(self, stated: Times | None) -> Iterator[Guess]:
        """The problem's own times; an even grid; any times within the rounding."""
        typed = sorted({t.real for t in self.claims.times if t.is_finite and not t.formula})
        if not typed or not any(self._typed(k)[1] for k in self.refuted):
            return
        if stated:
            yield self._on_grid(stated.outputs)
        if len({later - earlier for earlier, later in pairwise(map(Fraction, typed))}) > 1:
            yield self._on_grid(Times.grid(typed[0], typed[-1], len(typed)).outputs)
            yield self._approx_fitted

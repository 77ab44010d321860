"""An unvalidated integrator for any floating-point type: Gragg, Bulirsch and Stoer's.

Its order grows with the precision and its tolerance is a few roundings, so that the error of a run
is that of the arithmetic and not of the method. The clock is kept in balls, and does not drift.
"""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

from flint import arb

from exactbethe.arithmetic.balls import power_of_two
from exactbethe.arithmetic.budget import checkpoint

Numbers = list[Any]
Field = Callable[[arb, Numbers], Numbers]

_TOLERATED_ROUNDINGS = 16
_MOST_COLUMNS = 40


class OutOfWork(Exception):
    """The run has used all the evaluations allowed to it."""


class Extrapolator:
    """`real` rounds a ball to the arithmetic, which has `bits` bits."""

    def __init__(self, real: Callable[[arb], Any], bits: int, most_evaluations: int) -> None:
        self._real, self._bits, self._most = real, bits, most_evaluations
        self.evaluations = 0
        self._best = min(_MOST_COLUMNS, 3 + bits // 10)
        # These counts spread out, because 2, 4, 6, … would double the rounding with each column.
        self._counts = [
            2 * n for n in accumulate((1 + k // 3 for k in range(self._best)), initial=1)
        ]
        self._factors = [
            [real(arb(m * m) / (n * n - m * m)) for m in reversed(self._counts[:k])]
            for k, n in enumerate(self._counts)
        ]
        self._tolerance = real(_TOLERATED_ROUNDINGS * power_of_two(-bits))
        self._noise = real(power_of_two(-3 * bits // 5))
        self._size = arb(1) / 64

    def advance(self, field: Field, state: Numbers, time: arb, stop: arb) -> Numbers:
        """The state at `stop`. Raises ArithmeticError if the steps shrink to nothing."""
        shortest = abs(stop - time) * power_of_two(-self._bits)
        while True:
            checkpoint()
            remaining = (stop - time).mid()
            is_last = not abs(remaining) > self._size * 1.1
            length = remaining if is_last else (self._size * remaining.sgn()).mid()
            change, columns = self._step(field, state, time, length)
            if change is None:
                self._size = (abs(length) * 0.4).mid()
                if not self._size > shortest:
                    raise ArithmeticError("the steps shrank to nothing")
                continue
            state, time = [y + step for y, step in zip(state, change)], (time + length).mid()
            if is_last:
                return state
            spare = self._best - columns
            self._size = (self._size * (1.5 if spare > 1 else 1.15 if spare else 0.8)).mid()

    def _midpoint_rule(
        self, field: Field, state: Numbers, slope: Numbers, time: arb, length: arb, count: int
    ) -> Numbers:
        """The change in the state, which is kept apart from it so that it loses no digits."""
        self.evaluations += count
        if self.evaluations > self._most:
            raise OutOfWork
        stride = length / count
        single, double = self._real(stride), self._real(2 * stride)
        behind: Numbers = [0] * len(state)
        ahead = [single * value for value in slope]
        for k in range(1, count):
            slopes = field(time + stride * k, [y + step for y, step in zip(state, ahead)])
            behind, ahead = ahead, [old + double * value for old, value in zip(behind, slopes)]
        return ahead

    def _step(
        self, field: Field, state: Numbers, time: arb, length: arb
    ) -> tuple[Numbers | None, int]:
        slope, scales = field(time, state), [1 + abs(y) for y in state]
        row: list[Numbers] = []
        errors = []
        for column, (count, factors) in enumerate(zip(self._counts, self._factors)):
            above, row = row, [self._midpoint_rule(field, state, slope, time, length, count)]
            for old, factor in zip(above, factors):
                row.append([new + (new - was) * factor for new, was in zip(row[-1], old)])
            if not column:
                continue
            errors.append(sum(abs(a - b) / scale for a, b, scale in zip(*row[-2:], scales)))
            # Where the field itself is noisy, the error levels off above the tolerance.
            is_noise = column > 2 and errors[-3] / 4 < errors[-1] < self._noise
            if column > 1 and (errors[-1] < self._tolerance or is_noise):
                return row[-1], column
        return None, self._best

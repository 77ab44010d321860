"""Equations that are written once, and evaluated in doubles, in intervals or in balls."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from flint import arb

from exactbethe.arithmetic.balls import all_finite
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working
from exactbethe.solvers.branches import intervals
from exactbethe.solvers.branches.intervals import Intervals

# An array, or one number, of one of the three arithmetics. All have +, −, ×, ÷, indices and `sum`.
Array: TypeAlias = Any

_ENTRIES_AT_ONCE = 16_000


class Arithmetic(ABC):
    """What equations need besides the operators of their arrays."""

    @abstractmethod
    def of(self, balls: arb | list[arb]) -> Array: ...

    @abstractmethod
    def zeros(self, *shape: int) -> Array: ...

    @abstractmethod
    def sin_cos(self, vector: Array) -> tuple[Array, Array]: ...

    @abstractmethod
    def angle(self, real: Array, imaginary: Array) -> Array:
        """The principal argument of real + i·imaginary."""

    @abstractmethod
    def inverse_square(self, real: Array, imaginary: Array) -> Array:
        """1/|real + i·imaginary|². An enclosure is not finite unless `angle` is analytic there."""

    @abstractmethod
    def monotone(self, function: Callable[[arb], arb], vector: Array) -> Array:
        """An analytic `function` that is monotone on an interval, and gives NaN outside it."""


class Equations(ABC):
    """F(x, p) = 0: as many real equations as unknowns, with one real parameter.

    Wherever the enclosures from `slopes` are finite, F must be real-analytic in x and p.
    """

    @abstractmethod
    def values(self, ops: Arithmetic, x: Array, p: Array) -> Array:
        """The vector F."""

    @abstractmethod
    def slopes(self, ops: Arithmetic, x: Array, p: Array) -> tuple[Array, Array]:
        """The matrix ∂F_n/∂x_j and the vector ∂F_n/∂p."""


def row_blocks(rows: int, columns: int) -> Iterator[Any]:
    """The indices of a matrix's rows, so few at a time that they stay in the cache."""
    step = max(1, _ENTRIES_AT_ONCE // max(1, columns))
    for first in range(0, rows, step):
        checkpoint()
        yield np.arange(first, min(rows, first + step))


def other_indices(rows: Any, size: int) -> Any:
    """For each of the `rows`, every index below `size` but its own."""
    columns = np.arange(size - 1)
    return columns + (columns >= rows[:, None])


class _Doubles(Arithmetic):
    def of(self, balls: arb | list[arb]) -> Array:
        return np.asarray(balls, dtype=object).astype(float)[()]

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape)

    def sin_cos(self, vector: Array) -> tuple[Array, Array]:
        return np.sin(vector), np.cos(vector)

    def angle(self, real: Array, imaginary: Array) -> Array:
        return np.arctan2(imaginary, real)

    def inverse_square(self, real: Array, imaginary: Array) -> Array:
        return 1 / (real * real + imaginary * imaginary)

    def monotone(self, function: Callable[[arb], arb], vector: Array) -> Array:
        with working(128):
            return np.array([float(function(arb(x))) for x in vector.tolist()])


def _between_ends(function: Callable[[arb], arb], ball: arb) -> arb:
    ends = [function(ball.lower()), function(ball.upper())] if ball.is_finite() else [ball]
    return ends[0].union(ends[1]) if all_finite(ends) else arb.nan()


class _Intervals(Arithmetic):
    def of(self, balls: arb | list[arb]) -> Array:
        return Intervals.of_balls(balls)

    def zeros(self, *shape: int) -> Array:
        return Intervals.of(np.zeros(shape))

    def sin_cos(self, vector: Array) -> tuple[Array, Array]:
        with working(64):
            pairs = [ball.sin_cos() for ball in vector.balls()]
            both = Intervals.of_balls(pairs).where(np.isfinite(vector.upper())[:, None])
        return both[:, 0], both[:, 1]

    def angle(self, real: Array, imaginary: Array) -> Array:
        return intervals.angle(Intervals.of(real), imaginary)

    def inverse_square(self, real: Array, imaginary: Array) -> Array:
        return intervals.inverse_square(Intervals.of(real), imaginary)

    def monotone(self, function: Callable[[arb], arb], vector: Array) -> Array:
        with working(128):
            return Intervals.of_balls(BALLS.monotone(function, vector.balls()))


def _inverse_square(real: arb, imaginary: arb) -> arb:
    is_off_cut = real > 0 or imaginary > 0 or imaginary < 0
    return 1 / (real * real + imaginary * imaginary) if is_off_cut else arb.nan()


class _Balls(Arithmetic):
    """NumPy arrays of `arb`, at the working precision."""

    def of(self, balls: arb | list[arb]) -> Array:
        return np.asarray(balls, dtype=object)[()]

    def zeros(self, *shape: int) -> Array:
        return np.full(shape, arb(0), dtype=object)

    def sin_cos(self, vector: Array) -> tuple[Array, Array]:
        both = np.frompyfunc(arb.sin_cos, 1, 2)(vector)
        return both[0], both[1]

    def angle(self, real: Array, imaginary: Array) -> Array:
        return np.frompyfunc(arb.atan2, 2, 1)(imaginary, real)

    def inverse_square(self, real: Array, imaginary: Array) -> Array:
        return np.frompyfunc(_inverse_square, 2, 1)(real, imaginary)

    def monotone(self, function: Callable[[arb], arb], vector: Array) -> Array:
        return self.of([_between_ends(function, ball) for ball in vector])


DOUBLES: Arithmetic = _Doubles()  # For guesses only.
INTERVALS: Arithmetic = _Intervals()
BALLS: Arithmetic = _Balls()

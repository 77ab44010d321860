"""A vector of doubles that stands for an exact one, with a bound on the difference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb

from exactbethe.arithmetic.balls import Vector, norm_bound
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.doubles.rounding import (
    Array,
    ball,
    float_above,
    format_of,
    nearest,
    norm_above,
    real_inners,
    row_norms_above,
    up,
)


@dataclass(frozen=True, eq=False)
class RoundedVector:
    """The exact vector is within `error` of `values`, in the 2-norm."""

    values: Array
    error: float

    @staticmethod
    def of_balls(vector: Sequence[acb]) -> "RoundedVector":
        points = [complex(value.mid()) for value in vector]
        error = norm_bound(value - point for value, point in zip(vector, points))
        return RoundedVector(np.array(points), float_above(error))

    def __getitem__(self, place: int) -> acb:
        point = complex(self.values[place])
        return acb(ball(point.real, self.error), ball(point.imag, self.error))

    def balls(self) -> Vector:
        return [self[place] for place in range(len(self.values))]

    def as_type(self, dtype: np.dtype[Any]) -> "RoundedVector":
        if np.can_cast(self.values.dtype, dtype):
            return RoundedVector(self.values.astype(dtype), self.error)
        form = format_of(dtype)
        error = up(self.error + form.gamma(1) * norm_above(self.values) + form.floor)
        return RoundedVector(self.values.astype(dtype), error)

    def times(self, factor: acb) -> "RoundedVector":
        """The product with every number in a ball."""
        form, size = format_of(self.values.dtype), norm_above(self.values)
        point, slip = nearest(factor)
        form.require_in_range(size, abs(point))
        slip += abs(point) * form.dot_error(2, is_complex=True)  # With the cast to the format.
        values = self.values * (point if point.imag else point.real)
        return RoundedVector(
            values, up(self.error * float_above(abs(factor)) + slip * size + form.floor)
        )

    def length(self) -> arb:
        """A ball that holds the exact vector's norm."""
        (square,), relative = real_inners(self.values[None], self.values[None])
        spread = up(relative * norm_above(self.values) ** 2 + format_of(self.values.dtype).floor)
        if not np.can_cast(square.dtype, float):  # It is rounded once more, to a double.
            spread = up(spread + format_of(np.dtype(float)).unit * float(square))
        return ball(float(square), spread).nonnegative_part().sqrt() + ball(0.0, self.error)

    def normalised(self) -> "RoundedVector":
        length = self.length()
        if not length > 0:
            raise NeedsPrecision("a vector could not be told from 0")
        return self.times(acb(1 / length))

    def pivot(self) -> int:
        """The first place at which the exact vector is proved not to vanish."""
        is_nonzero = np.abs(self.values) > 2 * self.error
        if not is_nonzero.any():
            raise NeedsPrecision("a vector could not be told from 0")
        return int(np.argmax(is_nonzero))

    def with_positive(self, place: int, is_real: bool) -> "RoundedVector":
        """The multiple, of the same norm, whose entry at `place` is positive.

        If the exact vector `is_real`, the factor is a sign, and costs no digits.
        """
        value = complex(self.values[place])
        if not abs(value) > 2 * self.error:
            raise NeedsPrecision(f"amplitude {place} could not be told from 0")
        if is_real and not value.imag:
            return RoundedVector(self.values * math.copysign(1, value.real), self.error)
        return self.times(abs(self[place]) / self[place])


@dataclass(frozen=True, eq=False)
class RoundedVectors:
    """Several complex vectors as the rows of `values`, each with its own error."""

    values: Array
    errors: Array

    @staticmethod
    def repeating(vector: RoundedVector, count: int) -> "RoundedVectors":
        row = vector.as_type(np.dtype(complex))
        return RoundedVectors(np.tile(row.values, (count, 1)), np.full(count, row.error))

    def __getitem__(self, place: int) -> RoundedVector:
        return RoundedVector(self.values[place], float(self.errors[place]))

    def widened(self, error: float) -> "RoundedVectors":
        return RoundedVectors(self.values, up(self.errors + error))

    def narrowed(self) -> "RoundedVectors":
        """In doubles, if the type is wider."""
        if np.can_cast(self.values.dtype, complex):
            return self
        values = self.values.astype(complex)
        form = format_of(values.dtype)
        errors = self.errors + form.gamma(1) * row_norms_above(values) + form.floor
        return RoundedVectors(values, up(errors))

    def times(self, factors: Sequence[acb]) -> "RoundedVectors":
        """The product of each vector with a number of modulus 1 that lies in its ball."""
        form, (points, slips) = format_of(self.values.dtype), zip(*map(nearest, factors))
        turns = np.array(points, dtype=self.values.dtype)
        misses = np.array(slips) + (1 + np.array(slips)) * form.dot_error(2, is_complex=True)
        errors = self.errors + misses * row_norms_above(self.values) + form.floor
        return RoundedVectors(self.values * turns[:, None], up(errors))

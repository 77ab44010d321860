"""Arrays together with their derivatives in a few directions, by the chain rule."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb

from exactbethe.solvers.branches.equations import Arithmetic, Array

Function = Callable[[arb], arb]


@dataclass(frozen=True)
class Jet:
    """A whole number as an operand is a constant."""

    value: Array
    slopes: tuple[Array, ...]

    @staticmethod
    def variables(*values: Array) -> list["Jet"]:
        """One direction for each."""
        directions = range(len(values))
        return [
            Jet(x, tuple(x * 0 + int(j == k) for j in directions)) for k, x in enumerate(values)
        ]

    def __add__(self, other: "Jet | int") -> "Jet":
        if isinstance(other, int):
            return Jet(self.value + other, self.slopes)
        return Jet(
            self.value + other.value, tuple(a + b for a, b in zip(self.slopes, other.slopes))
        )

    def __sub__(self, other: "Jet | int") -> "Jet":
        return self + other * -1

    def __mul__(self, other: "Jet | int") -> "Jet":
        if isinstance(other, int):
            return self._chained(self.value * other, other)
        slopes = (a * other.value + b * self.value for a, b in zip(self.slopes, other.slopes))
        return Jet(self.value * other.value, tuple(slopes))

    def reciprocal(self) -> "Jet":
        inverse = 1 / self.value
        return self._chained(inverse, -inverse * inverse)

    def through(self, ops: Arithmetic, function: Function, derivative: Function) -> "Jet":
        """A function of a vector. It and its derivative are as `Arithmetic.monotone` asks."""
        slope = ops.monotone(derivative, self.value) if self.slopes else None
        return self._chained(ops.monotone(function, self.value), slope)

    def angle(self, ops: Arithmetic, imaginary: "Jet") -> "Jet":
        """The principal argument of self + i·imaginary."""
        weight = ops.inverse_square(self.value, imaginary.value)
        pairs = zip(self.slopes, imaginary.slopes)
        slopes = tuple((b * self.value - a * imaginary.value) * weight for a, b in pairs)
        return Jet(ops.angle(self.value, imaginary.value), slopes)

    def _chained(self, value: Array, slope: Array) -> "Jet":
        return Jet(value, tuple(inner * slope for inner in self.slopes))

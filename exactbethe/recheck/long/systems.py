"""Bethe equations as sums of phases. Each is written once, and read in several arithmetics."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from exactbethe.recheck.balls import Vector, pi
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long.fixed import Fixed
from exactbethe.recheck.long.floats import Array, Floats, joined
from exactbethe.recheck.outcomes import Shortfall, tick

_BLOCK = 40_000  # Entries at a time.


class System(Protocol):
    """F(x, p) for the unknowns x and the parameters p, enclosed over any box."""

    def values(self, x: Floats, p: Floats) -> Floats: ...

    def jacobian(self, x: Floats, p: Floats) -> Floats: ...

    def rate(self, x: Floats, p: Floats, dx: Floats, dp: Floats) -> Floats:
        """The derivative of F in the direction (dx, dp)."""

    def sharp_values(self, x: Vector, p: Vector) -> Vector: ...


@dataclass(frozen=True)
class Jet:
    """A value, and its derivatives in some directions. None stands for 0."""

    value: Any
    slopes: tuple[Any, ...]

    def _like(self, other: Any) -> "Jet":
        return other if isinstance(other, Jet) else Jet(other, (None,) * len(self.slopes))

    def _times(self, factor: Any) -> tuple[Any, ...]:
        return tuple(None if slope is None else slope * factor for slope in self.slopes)

    def __getitem__(self, index: Any) -> "Jet":
        return Jet(self.value[index], tuple(None if s is None else s[index] for s in self.slopes))

    def __neg__(self) -> "Jet":
        return Jet(-self.value, tuple(None if s is None else -s for s in self.slopes))

    def __add__(self, other: Any) -> "Jet":
        b = self._like(other)
        return Jet(self.value + b.value, _added(self.slopes, b.slopes))

    def __sub__(self, other: Any) -> "Jet":
        return self + -self._like(other)

    def __mul__(self, other: Any) -> "Jet":
        b = self._like(other)
        return Jet(self.value * b.value, _added(self._times(b.value), b._times(self.value)))

    def inverse(self) -> "Jet":
        inverse = self.value.inverse()
        return Jet(inverse, self._times(-inverse * inverse))

    def sin_cos(self) -> "tuple[Jet, Jet]":
        sine, cosine = self.value.sin_cos()
        return Jet(sine, self._times(cosine)), Jet(cosine, self._times(-sine))


def _added(first: tuple[Any, ...], second: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(b if a is None else a if b is None else a + b for a, b in zip(first, second))


@dataclass(frozen=True)
class Term:
    """Adds weight·Σ_j arg(re + i·im) to the equation of each n in `rows`, for j ≠ n in `columns`.

    `formula(x_n, x_j, p)` gives re and im. With no columns there is one phase, of x_n alone.
    """

    rows: range
    columns: range | None
    weight: int
    formula: Callable[[Any, Any, Any], tuple[Any, Any]]


class Phases:
    """F_n = lengths[n]·x_n + the terms − targets[n]."""

    def __init__(
        self, terms: list[Term], lengths: Sequence[int], targets: Sequence[Expression]
    ) -> None:
        self.terms = [term for term in terms if term.rows and term.columns != range(0)]
        self.lengths, self.targets, self.size = np.array(lengths), targets, len(targets)
        self._targets = Floats.of_balls([target.ball(80) for target in targets])

    def _blocks(self) -> Iterator[tuple[Term, Array, Array, Array]]:
        """A term, some of its rows, its columns, and which of those pairs count."""
        for term in self.terms:
            columns = np.array(term.columns or [0])
            count = _BLOCK // len(columns) + 1
            for first in range(0, len(term.rows), count):
                tick("Bethe equations", first / len(term.rows))
                rows = np.array(term.rows[first : first + count])
                yield term, rows, columns, (rows[:, None] != columns) | (term.columns is None)

    def _spread(self, rows: Array, sums: Floats) -> Floats:
        return joined(
            [Floats.of(np.zeros(rows[0])), sums, Floats.of(np.zeros(self.size - rows[-1] - 1))]
        )

    def values(self, x: Floats, p: Floats) -> Floats:
        total = x * self.lengths - self._targets
        for term, rows, columns, mask in self._blocks():
            re, im = _parts(term, x[rows, None], x[None, columns], p, mask)
            total += self._spread(rows, re.angle(im).sum() * term.weight)
        return total

    def jacobian(self, x: Floats, p: Floats) -> Floats:
        one, diagonal = Floats.of(1), Floats.of(self.lengths)
        matrix = Floats.of(np.zeros((self.size, self.size)))
        for term, rows, columns, mask in self._blocks():
            own, other = Jet(x[rows, None], (one, None)), Jet(x[None, columns], (None, one))
            by_own, by_other = _slopes(term, own, other, Jet(p, (None, None)), mask)
            diagonal += self._spread(rows, by_own.sum())
            if by_other is not None:
                block = matrix[place := np.ix_(rows, columns)] + by_other
                matrix.mid[place], matrix.rad[place] = block.mid, block.rad
        np.fill_diagonal(matrix.mid, diagonal.mid)
        np.fill_diagonal(matrix.rad, diagonal.rad)
        return matrix

    def _rates(self, x: Jet, p: Jet) -> Iterator[tuple[Array, Any]]:
        for term, rows, columns, mask in self._blocks():
            yield rows, _slopes(term, x[rows, None], x[None, columns], p, mask)[0].sum()

    def rate(self, x: Floats, p: Floats, dx: Floats, dp: Floats) -> Floats:
        parts = self._rates(Jet(x, (dx,)), Jet(p, (dp,)))
        return sum((self._spread(rows, sums) for rows, sums in parts), dx * self.lengths)

    def sharp_rate(self, x: Vector, p: Vector, dx: Vector, dp: Vector) -> Vector:
        total = [step * int(length) for step, length in zip(dx, self.lengths)]
        jets = (Jet(Fixed.of_balls(a), (Fixed.of_balls(b),)) for a, b in ((x, dx), (p, dp)))
        for rows, sums in self._rates(*jets):
            for row, value in zip(rows, sums.balls()):
                total[row] += value
        return total

    def sharp_values(self, x: Vector, p: Vector) -> Vector:
        """The doubles say how many whole turns each sum of phases has."""
        bits, turn = x[0].bits, pi(x[0].bits) * 2
        total = [a * int(n) - b.ball(bits) for a, n, b in zip(x, self.lengths, self.targets)]
        rough, fine = ([kind.of_balls(x), kind.of_balls(p)] for kind in (Floats, Fixed))
        for term, rows, columns, mask in self._blocks():
            (a, b), (re, im) = (
                _parts(term, y[rows, None], y[None, columns], q, mask) for y, q in (rough, fine)
            )
            sums, phases = a.angle(b).sum(), re.phases(im)
            gaps = sums - Floats.of_balls(phases)
            if not np.all(gaps.rad < 1):
                raise Shortfall("a sum of phases could not be bounded")
            for row, phase, gap in zip(rows, phases, gaps.mid):
                total[row] += (phase + turn * round(gap / (2 * np.pi))) * term.weight
        return total


def _parts(term: Term, own: Any, other: Any, p: Any, mask: Array) -> tuple[Any, Any]:
    """re and im, with 1 and 0 at the pairs that do not count."""
    re, im = term.formula(own, other, p)
    re.require_off_cut(im, mask)
    return re.only(mask, 1), im.only(mask, 0)


def _slopes(term: Term, own: Jet, other: Jet, p: Jet, mask: Array) -> list[Any]:
    """d arg(a + ib) = (a db − b da)/(a² + b²)."""
    re, im = term.formula(own, other, p)
    a, b = re.value, im.value
    a.require_off_cut(b, mask)
    factor = (a * a + b * b).only(mask, 1).inverse().only(mask, 0) * term.weight
    slopes = _added(im._times(a), re._times(-b))
    return [None if slope is None else slope * factor for slope in slopes]

"""A Taylor step in long doubles, by the theorem of steps.py: defects add, and never grow."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from exactbethe.recheck.balls import Ball, dot
from exactbethe.recheck.large.tables import (
    BITS,
    ROUNDING,
    Array,
    Table,
    from_units,
    in_units,
    norm,
    up,
    wide,
)
from exactbethe.recheck.outcomes import Shortfall, tick
from exactbethe.recheck.steps import Term

_MOST_TERMS = 120
_DOUBLE, _ROUGH = 2.0**-52, 2.0**-10
_SMALL = max(ROUNDING, 2.0**-64)  # What a step may leave out.


class WideGenerator:
    """A Hermitian table, with its bounds in units."""

    def __init__(self, table: Table) -> None:
        self.table, self.error = table, in_units(table.error)
        self.norm = in_units(table.norm) + self.error


@dataclass(frozen=True)
class WideState:
    """A vector within `error` of the truth."""

    vector: Array
    error: float
    bits = BITS
    strength = 4  # The most that h‖H‖ may be.

    def generator(self, terms: list[tuple[Ball, Table]]) -> WideGenerator:
        return WideGenerator(Table.combination(terms, len(self.vector)))

    def step(self, terms: list[Term]) -> "WideStep":
        return WideStep(terms, self)

    def widened(self, units: int) -> "WideState":
        return WideState(self.vector, up(self.error + from_units(units)))


class WideStep:
    """c(τ) = Σ c_m τ^m, within `error` of the state for every real τ with |τ| ≤ 1.

    (m + 1) c_(m+1) is the coefficient of τ^m in −i Σ drive·A·c, as it is computed. A defect that
    c_m causes is of order τ^m at least, so its integral has the factor 1/(m + 1).
    """

    def __init__(self, terms: list[Term], state: WideState) -> None:
        parts = [_Part(term, len(terms)) for term in terms]
        self.series, self.norms = [state.vector], [norm(state.vector)]
        rough = [state.vector.astype(complex)]
        while (tail := sum(part.tail(self.norms) for part in parts)) > _SMALL:
            tick("Evolution", 0)
            if len(self.series) > _MOST_TERMS:
                raise Shortfall("a Taylor step does not converge in doubles")
            first, *others = (part.image(self.series, rough, self.norms) for part in parts)
            first = first.astype(np.clongdouble, copy=False)
            for image in others:
                first += image
            first *= -1j / np.longdouble(len(self.series))
            self.series.append(first)
            rough.append(first.astype(complex))
            self.norms.append(norm(rough[-1]))
        weight = sum(size / (m + 1) for m, size in enumerate(self.norms))
        self.error = state.error + up(tail + sum(weight * p.defect + p.roughness for p in parts))

    def at(self, tau: Ball) -> WideState:
        """For |τ| ≤ 1. In Horner's rule, c_m meets 2m + 1 roundings, and τ's own m times."""
        point, vector = wide(max(-1 << BITS, min(tau.re, 1 << BITS))), self.series[-1].copy()
        for coefficient in self.series[-2::-1]:
            if point != 1:
                vector *= point
            vector += coefficient
        slope = dot(range(len(self.norms)), self.norms)  # type: ignore[arg-type]
        rounding = ROUNDING * (4 * slope + sum(self.norms)) + slope * from_units(tau.rad)
        return WideState(vector, (self.error + up(rounding)) * (1 + 2.0**-50))


class _Part:
    """One term. `defect` bounds what it gets wrong of its product with a unit vector."""

    def __init__(self, term: Term, count: int) -> None:
        generator: Any = term.generator
        self.table: Table = generator.table
        self.roughness = 0.0  # The integral of the defects of the products in doubles.
        self.sizes, misfit = [from_units(abs(p)) for p in term.drive], from_units(term.error)
        while self.sizes[1:] and self.sizes[-1] * self.table.norm < _SMALL / 16:
            misfit += self.sizes.pop()
        self.drive = [wide(p) for p in term.drive[: len(self.sizes)]]
        table, sums = self.table, len(self.sizes) + count + 8
        own = table.rounding + table.error + sums * ROUNDING * table.norm
        self.defect = up(sum(self.sizes) * own + misfit * (table.norm + table.error))

    def image(self, series: list[Array], rough: list[Array], norms: list[float]) -> Array:
        """Products so small that doubles will do are taken from the `rough` copies."""
        table, lags = self.table, range(min(len(self.drive), len(series)))
        weights = [self.sizes[j] * norms[-1 - j] for j in lags]
        large = [j for j in lags if weights[j] * table.norm > _ROUGH]
        small = [j for j in lags if j not in large]
        roundings = len(small) + 4 + (0 if large else table.width + 4)
        self.roughness += (
            roundings * _DOUBLE * table.norm * sum(weights[j] for j in small) / len(series)
        )
        mixed = sum(float(self.drive[j]) * rough[-1 - j] for j in small)
        if not large:
            return table.in_doubles @ mixed
        for j in large:
            mixed = (series[-1 - j].view(np.longdouble) * self.drive[j]).view(
                np.clongdouble
            ) + mixed
        return table.times(mixed)

    def tail(self, norms: list[float]) -> float:
        """The integral of the products of order len(norms) − 1 and above, which are unmatched."""
        total = sum(size * sum(norms[-1 - j :]) for j, size in enumerate(self.sizes))
        return total * self.table.norm / len(norms)

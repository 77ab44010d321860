"""The polynomial of one step."""

from collections.abc import Sequence
from functools import cached_property

from flint import acb, acb_poly, arb, arb_poly

from exactbethe.arithmetic.balls import Vector, midpoints
from exactbethe.solvers.marching import Span
from exactbethe.solvers.taylor.chebyshev import Grid


class Path:
    """y = p(s) at t = centre + s·half, for s from −1 to 1. The coefficients are exact."""

    def __init__(self, span: Span, coefficients: Sequence[Sequence[acb]]) -> None:
        self.span = span
        self.half = span.length / 2
        self.centre = span.start + self.half
        self.components = [acb_poly(midpoints(row)) for row in coefficients]
        self.slopes = [component.derivative() for component in self.components]
        self.degree = max(component.degree() for component in self.components)

    def time(self, position: acb) -> acb:
        return position * self.half + self.centre

    def __call__(self, position: acb) -> Vector:
        return [component(position) for component in self.components]

    def at(self, time: arb) -> Vector:
        return self(acb((time - self.centre) / self.half))

    def approx_rows_on(self, span: Span) -> list[Vector]:
        """The coefficients of about the same curve, for a span that is a part of this one."""
        half = span.length / 2
        inner = acb_poly(
            [((span.start + half - self.centre) / self.half).mid(), (half / self.half).mid()]
        )
        return [component(inner).coeffs() or [acb(0)] for component in self.components]

    @cached_property
    def majorants(self) -> list[arb_poly]:
        """Σ|p_k|·r^k for each component."""
        return [arb_poly(list(map(acb.abs_upper, p.coeffs()))) for p in self.components]

    @cached_property
    def _parities(self) -> list[tuple[acb_poly, acb_poly]]:
        rows = (polynomial.coeffs() for polynomial in self.components + self.slopes)
        return [(acb_poly(row[::2]), acb_poly(row[1::2])) for row in rows]

    def on(self, grid: Grid) -> list[tuple[acb, Vector, Vector]]:
        """t, p and dp/ds at each point. Points come in pairs ±s, which share the work."""
        size, ahead, behind = len(self.components), [], []
        for point in grid.points[: grid.degree // 2 + 1]:
            square = point * point
            parts = [(even(square), odd(square) * point) for even, odd in self._parities]
            right, left = [even + odd for even, odd in parts], [even - odd for even, odd in parts]
            ahead.append((self.time(point), right[:size], right[size:]))
            behind.append((self.time(-point), left[:size], left[size:]))
        return ahead + behind[-2::-1]

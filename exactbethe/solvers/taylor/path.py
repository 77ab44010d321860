"""The polynomial of one step."""

from collections.abc import Sequence
from functools import cached_property

from flint import acb, acb_mat, acb_poly, arb, arb_poly

from exactbethe.arithmetic.balls import Vector, midpoints
from exactbethe.solvers.marching import Span
from exactbethe.solvers.taylor.chebyshev import Grid

# Polynomials are padded to a multiple of this, so that steps can share a grid's powers.
_TERMS_TOGETHER = 8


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
    def _parities(self) -> tuple[acb_mat, acb_mat]:
        """The even and the odd coefficients, with a column for each component and each slope."""
        terms = _TERMS_TOGETHER * (max(0, self.degree) // _TERMS_TOGETHER + 1)
        rows = (polynomial.coeffs() for polynomial in self.components + self.slopes)
        padded = [row + [0] * (terms - len(row)) for row in rows]
        even, odd = (acb_mat([row[first::2] for row in padded]).transpose() for first in (0, 1))
        return even, odd

    def on(self, grid: Grid) -> list[tuple[acb, Vector, Vector]]:
        """t, p and dp/ds at each point. Points come in pairs ±s, which share the work."""
        size, count = len(self.components), self._parities[0].nrows()
        even, odd = map(acb_mat.__mul__, grid.powers(count), self._parities)
        rows = (even + odd).tolist() + (even - odd).tolist()[-2::-1]
        return [
            (self.time(s), row[:size], row[size:]) for s, row in zip(grid.points, rows, strict=True)
        ]

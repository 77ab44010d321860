"""The general equations where B(x) = B₀ + x·B₁, and B₀ and B₁ commute.

Then Ψ = W(t)·q, where q holds the coefficients of Q(z) = ∏(z − x_j) over the n moving roots, and
column k of W is (−1)^k·B₁^(M−k)·B₀^k|vac⟩. The other M − n roots stay at infinity, where B is B₁.
The matrix of the equations factors into W and the Jacobian of e^a·q, which is inverted by hand.
With d = det W and the polynomial P = adj(W)·(−iHW − Ẇ)·q, they become

    d·∏_{j≠k}(x_k − x_j)·ẋ_k = −P(x_k),        d·ȧ = the coefficient of z^n in P.
"""

from collections.abc import Sequence
from math import comb, prod
from typing import Any

from flint import acb, acb_mat, acb_poly, acb_series, arb, fmpq

from exactbethe.arithmetic.balls import (
    Vector,
    all_finite,
    approx_log2,
    column,
    is_nonzero,
    largest,
    midpoints,
)
from exactbethe.certify.routes.bethe.guesses.guide import approx_root_guide
from exactbethe.certify.routes.general.equations import GeneralEquations, cramer
from exactbethe.errors import NeedsPrecision
from exactbethe.models.base import Model, Values
from exactbethe.models.creation import Creation, value_and_slope
from exactbethe.models.ladders.charts import some_logarithm
from exactbethe.models.ladders.form import Rapidities, RootForm
from exactbethe.models.symbols import Monomial, Symbolic, by_monomial, expression_of
from exactbethe.solvers.guesses.series import Guide
from exactbethe.solvers.marching import Span
from exactbethe.solvers.root_clusters import RootSet, enclose_roots
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian

_NO_BASIS = "the Bethe vectors could not be proved to span the sector"
_SLACK_BITS = 6


def _frame_terms(creation: Creation) -> dict[Monomial, acb_mat]:
    """W by monomials in the drives, from (B₀ + z·B₁)^M = Σ C(M, k)·z^(M−k)·B₁^(M−k)·B₀^k."""
    size, top, z = len(creation.basis), creation.count, len(creation.drives)
    parameters = [
        drive.ball() if drive.is_constant else Symbolic.atom(place)
        for place, drive in enumerate(creation.drives)
    ]
    vector = creation.vector(parameters, [Symbolic.atom(z)] * top)
    terms: dict[Monomial, acb_mat] = {}
    for monomial, entries in by_monomial(((row, 0), v) for row, v in enumerate(vector)).items():
        k = top - dict(monomial).get(z, 0)
        rest = tuple(factor for factor in monomial if factor[0] != z)
        for (row, _), value in entries.items() if k < size else ():
            terms.setdefault(rest, acb_mat(size, size))[row, k] = value * (-1) ** k / comb(top, k)
    return terms


def _approx_solve(rows: list[list[acb_series]]) -> list[acb_series]:
    """Gaussian elimination on an augmented matrix of series."""
    if not rows:
        return []
    pivot = max(rows, key=lambda row: row[0][0].mid().abs_upper())
    inverse = 1 / pivot[0]
    scaled = [entry * inverse for entry in pivot[1:]]
    others = (row for row in rows if row is not pivot)
    rest = _approx_solve([[a - row[0] * b for a, b in zip(row[1:], scaled)] for row in others])
    return [sum((-weight * value for weight, value in zip(scaled, rest)), scaled[-1]), *rest]


class PencilEquations(GeneralEquations, RootForm):
    def __init__(self, model: Model, values: Values, creation: Creation) -> None:
        super().__init__(model, values, creation)
        terms = _frame_terms(creation)
        self._terms = [
            (expression_of(monomial, creation.drives).evaluator(), matrix)
            for monomial, matrix in terms.items()
        ]
        self._inverse: acb_mat | None = None
        self._last_flow: tuple[acb, tuple[acb, acb_mat]] | None = None
        if terms.keys() == {()}:
            self._inverse = terms[()].inv(nonstop=True)
            self._flows = [self._inverse * matrix * terms[()] for matrix in self._generators]

    def _frame(self, time: acb) -> acb_mat:
        terms = (matrix * weight(time) for weight, matrix in self._terms)
        return sum(terms, acb_mat(self.count + 1, self.count + 1))

    def _flow(self, time: acb) -> tuple[acb, acb_mat]:
        """d and adj(W)·(−iHW − Ẇ). If W is constant, both are divided by d."""
        if self._inverse is not None:
            return acb(1), self._combined(time, self._flows)
        frame = change = acb_mat(self.count + 1, self.count + 1)
        for weight, matrix in self._terms:
            value, slope = value_and_slope(weight, time)
            frame, change = frame + matrix * value, change + matrix * slope
        return cramer(frame, self._combined(time, self._generators) * frame - change)

    def sides(self, time: acb, state: Sequence[acb]) -> tuple[Vector, Vector]:
        if self._last_flow is None or self._last_flow[0] is not time:
            self._last_flow = time, self._flow(time)
        (determinant, flow), roots = self._last_flow[1], list(state[:-1])
        push = (flow * column(acb_poly.from_roots(roots).coeffs())).entries()
        polynomial = acb_poly(push)
        mass = [
            prod(map(root.__sub__, roots[:n] + roots[n + 1 :]), start=determinant)
            for n, root in enumerate(roots)
        ]
        return [*mass, determinant], [*(-polynomial(root) for root in roots), push[-1]]

    def amplitudes(self, time: acb, state: Sequence[acb]) -> Vector:
        coefficients = column(acb_poly.from_roots(list(state[:-1])).coeffs())
        return list((self._frame(time) * coefficients * state[-1].exp()).entries())

    def polynomial(self, time: Any, amplitudes: Sequence[Any]) -> list[Any]:
        """W⁻¹·ψ. On series, which only the guide asks for, it is a guess."""
        if not isinstance(time, acb_series):
            return list(self._frame(time).solve(column(amplitudes), nonstop=True).entries())
        zero = 0 * time
        if self._inverse is not None:
            rows = self._inverse.mid().tolist()
            return [sum(map(acb_series.__mul__, amplitudes, row), zero) for row in rows]
        indices, terms = range(self.count + 1), [(f(time), m) for f, m in self._terms]
        frame = [[sum((f * m[i, k] for f, m in terms), zero) for k in indices] for i in indices]
        return _approx_solve([[*row, value] for row, value in zip(frame, amplitudes)])

    def rapidities(self, time: acb) -> Rapidities | None:
        return self.creation.rapidities(time)

    def locate(self, time: acb, amplitudes: Vector, hints: Sequence[acb]) -> Vector:
        coefficients = self.polynomial(time, amplitudes)
        if not all_finite(coefficients):
            raise NeedsPrecision(_NO_BASIS)
        if not is_nonzero(leading := coefficients[-1]):
            raise NeedsPrecision("a root could not be told from infinity")
        try:
            roots = enclose_roots(coefficients)
        except NeedsPrecision:
            roots = RootSet([], 0, simple=False)
        if not roots.simple:
            raise NeedsPrecision("two roots could not be told apart")
        return [*roots.finite, some_logarithm(leading)]

    def all_roots(self, state: Sequence[acb]) -> RootSet:
        return RootSet(list(state[:-1]), self.creation.surplus, simple=True)

    def roots_at(
        self, time: acb, amplitudes: Vector, hints: Sequence[acb], digits: int
    ) -> RootSet | None:
        if not all_finite(self.polynomial(time, amplitudes)):
            return None
        roots = self.roots_of(time, amplitudes, digits)
        if roots is None:
            return None
        return RootSet(roots.finite, roots.at_infinity + self.creation.surplus, roots.simple)

    def _approx_phase(self, span: Span, roots: list[Vector], start: acb, terms: int) -> Vector:
        """The series of a, from ȧ at `terms` points of |s| = 1."""
        half, polynomials, rates = span.length / 2, list(map(acb_poly, roots)), []
        for k in range(terms):
            turn = acb(arb(fmpq(-2 * k, terms))).exp_pi_i()
            state = midpoints([*(polynomial(turn) for polynomial in polynomials), start])
            mass, force = self.sides(span.start + half * (1 + turn), state)
            rates.append((half * force[-1] / mass[-1]).mid())
        integral = acb_poly(acb.dft(rates, inverse=True)).integral()
        return midpoints((integral + (start - integral(-1))).coeffs())

    def approx_guide(self, hamiltonian: DrivenHamiltonian) -> Guide:
        """The roots' guide cuts the series of a where theirs end, which a driven W may not."""
        fast = approx_root_guide(self, hamiltonian)

        def guide(span: Span, state: Vector, bits: int, most_terms: int) -> list[Vector] | None:
            rows = fast(span, state, bits, most_terms)
            if not rows or self._inverse is not None:
                return rows
            last = rows[-1][len(rows[0]) - 1 : len(rows[0]) + 2]
            if self.count and approx_log2(largest(map(abs, last))) < _SLACK_BITS - bits:
                return rows
            phase = self._approx_phase(span, rows[:-1], state[-1], most_terms)
            is_cut = approx_log2(largest(map(abs, phase[most_terms - 2 :]))) > -bits
            return None if is_cut else [*rows[:-1], phase]

        return guide

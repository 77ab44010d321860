"""The dimer's Bethe equations in z = cλ − Δ, where only κ = c² appears.

With P_n^± = ∏_{j≠n} (1 ± κ/(z_n − z_j)), and H scaled by `rate` and shifted by `offset`:

    ż_n = i·rate·[P_n^+ − z_n(z_n + Δ)·P_n^−] + κ̇·z_n·(1 − P_n^−)/κ
    iȦ = [rate·(κN(N − 1)/2 − Σz_j) + offset]·A,      A the amplitude of |N, 0⟩

Each root's equation is multiplied by ∏(z_n − z_j), which leaves polynomials on both sides.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from math import comb
from operator import mul
from typing import Any

from flint import acb, acb_mat, acb_series, arb

from exactbethe.arithmetic.balls import I, Vector, is_nonzero
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.form import BetheForm, Factor, Rapidities, products_without_each
from exactbethe.solvers.root_clusters import RootSet
from exactbethe.solvers.taylor.equation import Equation


@dataclass(frozen=True)
class DimerParameters:
    """The Hamiltonian is rate·H(Δ, κ) + offset. Without `c`, it is the principal root of κ."""

    delta: Expression
    kappa: Expression
    c: Expression | None
    rate: Expression
    offset: Expression


def newton_coefficients(roots: Sequence[acb], kappa: acb) -> Vector:
    """The divided differences Q[0, κ, …, kκ] of Q = ∏(z − z_j), with no division by κ.

    They are Q's coefficients in the basis n_k = z(z − κ)…(z − (k−1)κ), and
    (z − z_j)·n_k = n_{k+1} + (kκ − z_j)·n_k.
    """
    nodes, zero = [kappa * k for k in range(len(roots))], acb(0)
    coefficients = [acb(1)]
    for root in roots:
        kept = [value * (node - root) for value, node in zip(coefficients, nodes)]
        coefficients = [low + high for low, high in zip([*kept, zero], [zero, *coefficients])]
    return coefficients


def _product(factors: Vector) -> acb:
    return reduce(mul, factors) if factors else acb(1)


def _product_difference(gaps: Vector, kappa: acb) -> acb:
    """(∏d − ∏(d − κ))/κ, as the polynomial in κ that it is."""
    difference, product = acb(0), acb(1)
    for gap in gaps:
        difference, product = difference * (gap - kappa) + product, product * gap
    return difference


class DimerForm(BetheForm):
    def __init__(self, particles: int, parameters: DimerParameters) -> None:
        self.count = particles
        self.gauge, self.is_free = parameters.kappa, parameters.kappa.is_zero
        self.switches = parameters.rate, parameters.c or parameters.kappa
        self.parameters = parameters
        self.delta = parameters.delta.evaluator()
        self.kappa = parameters.kappa.evaluator()
        self.rate = parameters.rate.evaluator()
        self.offset = parameters.offset.evaluator()
        self._weights = [arb(comb(particles, k)).sqrt() for k in range(particles + 1)]

    def kappa_slope(self, time: acb, kappa: acb) -> acb | None:
        """κ̇, or None for a constant κ. A finite ball for κ proves it holomorphic there."""
        if self.parameters.kappa.is_constant:
            return None
        if not kappa.is_finite():
            return kappa
        with working(terms=2):
            try:
                return acb(acb_series(self.kappa(acb_series([time, 1], prec=2)))[1])
            except (ZeroDivisionError, ValueError):
                return acb(arb.nan())

    def sides(self, time: acb, state: Sequence[acb]) -> tuple[Vector, Vector]:
        roots = list(state[:-1])
        delta, kappa, turn = self.delta(time), self.kappa(time), I * self.rate(time)
        slope = self.kappa_slope(time, kappa)
        mass, force = [], []
        for n, root in enumerate(roots):
            gaps = list(map(root.__sub__, roots[:n] + roots[n + 1 :]))
            plus = _product(list(map(kappa.__add__, gaps)))
            minus = _product([gap - kappa for gap in gaps])
            push = turn * (plus - root * (root + delta) * minus)
            if slope is not None:
                push += slope * root * _product_difference(gaps, kappa)
            mass.append(_product(gaps))
            force.append(push)
        pairs = self.count * (self.count - 1) // 2
        phase = turn * sum(roots, -kappa * pairs) - I * self.offset(time)
        return [*mass, acb(1)], [*force, phase]

    def linearise(
        self, time: acb, state: Sequence[acb], velocity: Sequence[acb]
    ) -> tuple[Vector, acb_mat] | None:
        roots, zero = list(state[:-1]), acb(0)
        delta, kappa, turn = self.delta(time), self.kappa(time), I * self.rate(time)
        slope = self.kappa_slope(time, kappa)
        mass, rows = [], []
        for n, (root, speed) in enumerate(zip(roots, velocity)):
            gaps = list(map(root.__sub__, roots[:n] + roots[n + 1 :]))
            product, plain = products_without_each(gaps)
            plus = products_without_each([gap + kappa for gap in gaps])[1]
            lowered, minus = products_without_each([gap - kappa for gap in gaps])
            shifted = root + delta
            weight = turn * root * shifted
            row = [turn * p - weight * m - speed * d for p, m, d in zip(plus, minus, plain)]
            own = turn * (root + shifted) * lowered
            if slope is not None:
                parts = (
                    _product_difference(gaps[:j] + gaps[j + 1 :], kappa) for j in range(len(gaps))
                )
                row = [entry + slope * root * part for entry, part in zip(row, parts)]
                own -= slope * _product_difference(gaps, kappa)
            row.insert(n, own - sum(row, zero))
            mass.append(product)
            rows.append([*row, zero])
        return [*mass, acb(1)], acb_mat([*rows, [-turn] * self.count + [zero]])

    def amplitudes(self, time: acb, state: Sequence[acb]) -> Vector:
        """ψ_k = A·Q[0, κ, …, kκ]/√C(N, k)."""
        leading, differences = state[-1].exp(), newton_coefficients(state[:-1], self.kappa(time))
        return [leading * value / weight for value, weight in zip(differences, self._weights)]

    def expand(self, time: acb, factors: Sequence[Factor]) -> Vector:
        """As `newton_coefficients`, by (y·z − x)·n_k = y·n_{k+1} + (y·kκ − x)·n_k."""
        kappa, zero, values = self.kappa(time), acb(0), [acb(1)]
        nodes = [kappa * k for k in range(len(factors))]
        for x, y in factors:
            kept = [value * (y * node - x) for value, node in zip(values, nodes)]
            values = [low + y * high for low, high in zip([*kept, zero], [zero, *values])]
        return [value / weight for value, weight in zip(values, self._weights, strict=True)]

    def reciprocal(self, pole: acb, scale: acb) -> Equation | None:
        from exactbethe.models.dimer.reciprocal import DimerReciprocal

        return DimerReciprocal(self, pole, scale)

    def polynomial_rate(self, time: acb, amplitudes: Vector, velocity: Vector) -> Vector:
        """A driven κ moves the basis of polynomials too."""
        if self.parameters.kappa.is_constant:
            return self.polynomial(time, velocity)
        with working(terms=2):
            moving = [acb_series(list(pair), prec=2) for pair in zip(amplitudes, velocity)]
            return [acb(c[1]) for c in self.polynomial(acb_series([time, 1], prec=2), moving)]

    def explicit_roots(self, index: int) -> RootSet | None:
        """At κ = 0 each boson is in one of two modes, with z² + Δz = 1 and the energy −rate·z.

        The levels are equally spaced, so `index` counts the bosons in the upper mode.
        """
        if not self.is_free:
            return None
        delta, rate = self.delta(acb(0)).real, self.rate(acb(0)).real
        if not is_nonzero(rate):
            raise NeedsPrecision("the hopping could not be told from 0")
        spread = (delta * delta + 4).sqrt() * rate.sgn()
        upper, lower = acb((-spread - delta) / 2), acb((spread - delta) / 2)
        others = self.count - index
        return RootSet([upper] * index + [lower] * others, 0, simple=max(index, others) < 2)

    def polynomial(self, time: Any, amplitudes: Sequence[Any]) -> list[Any]:
        kappa = self.kappa(time)
        coefficients = [amplitudes[-1]]
        for k in range(self.count - 1, -1, -1):
            node = kappa * k
            raised = [amplitudes[k] * self._weights[k], *coefficients]
            coefficients = [high - low * node for high, low in zip(raised, coefficients)] + raised[
                -1:
            ]
        return coefficients

    def coupling(self, time: acb) -> acb:
        """c, or a ball around 0 where κ cannot be told from 0."""
        if self.parameters.c is not None:
            return acb(self.parameters.c.evaluator()(time).real)
        kappa = self.kappa(time).real
        if not is_nonzero(kappa):
            return acb(0)
        return acb(kappa.sqrt()) if kappa > 0 else acb(0, (-kappa).sqrt())

    def rapidities(self, time: acb) -> Rapidities | None:
        if not is_nonzero(self.rate(time)):
            return None
        coupling = self.coupling(time)
        if not is_nonzero(coupling):
            return Rapidities("z", acb(1), acb(0))
        return Rapidities("roots", 1 / coupling, self.delta(time) / coupling)

    def approx_scale(self, time: acb) -> arb:
        return arb(1 + abs(self.delta(time)) + self.count * abs(self.kappa(time)))

    def approx_clearance(self, time: acb) -> arb:
        """Δ and κ diverge where a driven J vanishes, and the roots stop telling the state."""
        if self.parameters.rate.is_constant:
            return arb(1)
        nearness = (16 / self.approx_scale(time)).mid()
        return arb(nearness * nearness)

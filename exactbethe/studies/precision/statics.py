"""Unvalidated calculations of one eigenstate, against its certified roots and amplitudes.

Each iteration starts beside the answer, so a run measures the accuracy that the formulation
can hold, and not the luck of a first guess. The error of a root set is the largest distance from a
root of either set to the other set, over max(1, |root|).
"""

import cmath
from collections.abc import Callable
from functools import partial
from typing import Any

from flint import acb, arb

from exactbethe.algebra.scalars import derivative
from exactbethe.arithmetic.balls import (
    Vector,
    all_finite,
    largest,
    norm,
    norm_bound,
    power_of_two,
    radius,
    require_digits,
    smallest,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import bits_for, escalate, working, working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.family import LadderFamily
from exactbethe.models.ladders.float_equations import Inapplicable
from exactbethe.solvers.guesses.arithmetics import BREAKDOWNS, Arithmetic
from exactbethe.solvers.guesses.extrapolation import Numbers
from exactbethe.studies import measures
from exactbethe.studies.eigenstates import rooted_state, solver_of, velocity_jacobians
from exactbethe.studies.precision import result
from exactbethe.studies.precision.result import Run, Waste

_NEWTON_STEPS = 5
_WEIERSTRASS_STEPS = 6


def _set_distance(found: Vector, truth: Vector) -> arb:
    """A bound, as the module says."""
    if not all_finite(found):
        return arb.nan()
    table = [[(abs(a - b) / arb(1).max(abs(b))).abs_upper() for a in found] for b in truth]
    return largest(map(smallest, [*table, *zip(*table)]))


class Eigenproblem:
    """The certified state at `index`, to `digits`, and the runs that are compared with it."""

    def __init__(self, family: LadderFamily, index: int, digits: int) -> None:
        self.family, self.index = family, index
        self.equations = family.model.float_equations(family.values)
        escalate(partial(self._certify, digits), bits_for(digits) + 64 + 8 * family.count)

    def _certify(self, digits: int) -> None:
        family = self.family
        energy, self.vector = solver_of(family).eigenpair(self.index)
        self.state, self.bits = rooted_state(family, self.index, energy), working_bits()
        self.scale, self.shift = family.chart(family.point())
        self.roots = [self.scale * root + self.shift for root in self.state.roots.finite]
        require_digits("the roots", self.roots, digits)
        self.inverse = None
        if self.state.roots.simple:
            self.inverse = measures.enclose_inverse(velocity_jacobians(family, self.state)[1])
            if self.inverse is None:
                raise NeedsPrecision("the Jacobian of the Bethe equations could not be inverted")
            require_digits("the inverse Jacobian", self.inverse.entries(), 20)

    def _terms(self, arithmetic: Arithmetic) -> Any:
        return self.equations.terms(arithmetic, self.scale * self.state.ladder.hopping)(acb(0))

    def _newton(self, arithmetic: Arithmetic, form: Callable[..., Any], start: Vector) -> Numbers:
        """On the roots' velocities, with the rounded inverse of the exact Jacobian."""
        if self.inverse is None:
            raise Inapplicable("the Bethe equations are singular at a multiple root")
        rows = [[arithmetic.complex(x * acb(0, 1)) for x in row] for row in self.inverse.tolist()]
        gap = measures.separation(start).min(arb(1)) if len(start) > 1 else arb(1)
        roots = _nudged(arithmetic, start, gap * power_of_two(-arithmetic.bits // 3))
        terms = self._terms(arithmetic)
        for _ in range(_NEWTON_STEPS):
            checkpoint()
            misses = form(roots, terms)[0]
            roots = [x + sum(a * b for a, b in zip(row, misses)) for x, row in zip(roots, rows)]
        return roots

    def _paper(self, arithmetic: Arithmetic) -> Numbers:
        if self.family.variable == "z":
            raise Inapplicable("λ does not exist at c = 0")
        return self._newton(arithmetic, self.equations.rapidities, self.roots)

    def _pole_free(self, arithmetic: Arithmetic) -> Numbers:
        hopping = self.state.ladder.hopping
        start = [root / hopping for root in self.state.roots.finite]
        scale, shift = map(arithmetic.number, (self.scale * hopping, self.shift))
        return [
            scale * z + shift for z in self._newton(arithmetic, self.equations.pole_free, start)
        ]

    def _zeros(self, arithmetic: Arithmetic, monic: Callable[[Any], Any]) -> Numbers:
        """By Weierstrass' iteration."""
        start = self.state.roots.finite
        size = largest(map(abs, [*start, self.state.ladder.hopping]))
        roots = _nudged(arithmetic, start, size * power_of_two(-arithmetic.bits // 2))
        for _ in range(_WEIERSTRASS_STEPS):
            checkpoint()
            for n, root in enumerate(roots):
                step = monic(root)
                for other in roots[:n] + roots[n + 1 :]:
                    step = step / (root - other)
                roots[n] = root - step
        scale, shift = map(arithmetic.number, (self.scale, self.shift))
        return [scale * root + shift for root in roots]

    def _ladder(self, arithmetic: Arithmetic) -> Any:
        return self.family.ladder({k: arithmetic.number(v) for k, v in self.family.point().items()})

    def _polynomial(self, arithmetic: Arithmetic) -> Numbers:
        """The energy from det(E − H), then the coefficients of Q in powers of w, then its zeros."""
        ladder, energy = self._ladder(arithmetic), arithmetic.real(self.state.energy)
        slope = derivative(self.state.ladder.characteristic, acb(self.state.energy))
        for _ in range(_NEWTON_STEPS):
            energy = energy - ladder.characteristic(energy) / arithmetic.real(slope.real)
        falling: Numbers = []
        for k, value in reversed(list(enumerate(ladder.coefficients(energy)))):
            node = ladder.spacing * k
            falling = [a - node * b for a, b in zip([*falling, value], [0, *falling])]
        return self._zeros(arithmetic, lambda w: _horner(falling, w))

    def _fock(self, arithmetic: Arithmetic) -> Numbers:
        """The eigenvector by inverse iteration, and then the zeros of its polynomial."""
        exact = self.state.ladder
        if exact.dimension <= exact.count:
            raise Inapplicable("with M > N the amplitudes do not fix the roots")
        ladder, weights = self._ladder(arithmetic), exact.weights()
        hops = [
            arithmetic.number((u * (exact.count - k)).sqrt()) for k, u in enumerate(exact.upper)
        ]
        rounding = (1 + abs(self.state.energy)) * power_of_two(3 - arithmetic.bits)
        shift = arithmetic.real(self.state.energy + rounding)
        vector = list(map(arithmetic.number, exact.state(acb(self.state.energy))))
        for _ in range(_NEWTON_STEPS):
            vector = _solve_tridiagonal([d - shift for d in ladder.diagonal], hops, vector)
            size = max(map(abs, vector))
            vector = [value / size for value in vector]
        ratios = (arithmetic.number(weights[-1] / weight) for weight in weights)
        coefficients = [value / vector[-1] * ratio for value, ratio in zip(vector, ratios)]
        return self._zeros(arithmetic, partial(ladder.polynomial, coefficients))

    def run(self, formulation: str, arithmetic: Arithmetic) -> Run:
        methods = self._paper, self._pole_free, self._polynomial, self._fock
        with working(self.bits):
            try:
                found = methods[result.FORMULATIONS.index(formulation)](arithmetic)
                error = _set_distance(list(map(arithmetic.ball, found)), self.roots)
            except BREAKDOWNS:
                error = arb.nan()
            return Run.of(formulation, arithmetic.name, arithmetic.bits, self._floored(error))

    def _floored(self, error: arb) -> arb:
        """A run may happen to be exact, and 0 has no logarithm."""
        return error + power_of_two(-self.bits)

    def expand(self, expansion: str, arithmetic: Arithmetic) -> Run:
        """The unit state from the dimer's rounded roots. The error is in the 2-norm."""
        if not self.family.has_strings or self.family.variable == "z":
            raise Inapplicable("the triple sum is the dimer's, for c ≠ 0")
        with working(self.bits):
            try:
                terms, hopping = self._terms(arithmetic), self.state.ladder.hopping
                if expansion == result.TRIPLE_SUM:
                    roots = list(map(arithmetic.complex, self.roots))
                    sums = self.equations.expand_rapidities(roots, terms, arithmetic)
                else:
                    roots = [arithmetic.complex(w / hopping) for w in self.state.roots.finite]
                    sums = self.equations.expand_pole_free(roots, terms)
                state = [arithmetic.ball(b) * w for b, w in zip(sums, self.equations.weights())]
                factor = self.vector[-1].real.sgn() / norm(state)
                error = norm_bound(a * factor - b for a, b in zip(state, self.vector))
            except BREAKDOWNS:
                error = arb.nan()
            return Run.of(expansion, arithmetic.name, arithmetic.bits, self._floored(error))

    def waste(self, bits: int) -> Waste | None:
        """Of the enclosures of the roots at a working precision; None if there are none."""
        try:
            with working(bits):
                rough = rooted_state(self.family, self.index, +self.state.energy).roots.finite
        except NeedsPrecision:
            return None
        with working(self.bits):
            roots = [self.scale * root + self.shift for root in rough]
            size = largest(radius(root) / arb(1).max(abs(root)) for root in roots)
            error = _set_distance([root.mid() for root in roots], self.roots)
            doubt = self._floored(largest(map(radius, self.roots)))
            return Waste.of("roots", size, error, doubt, None, bits)


def _nudged(arithmetic: Arithmetic, roots: Vector, size: arb) -> Numbers:
    """Each in its own direction: no two may be equal, and no residual 0 by luck."""
    turns = (acb(cmath.rect(1 + k / len(roots), 2.4 * k + 1)) for k in range(len(roots)))
    return [arithmetic.complex(root + turn * size) for root, turn in zip(roots, turns)]


def _horner(falling: Numbers, w: Any) -> Any:
    value = falling[0]
    for coefficient in falling[1:]:
        value = value * w + coefficient
    return value


def _solve_tridiagonal(diagonal: Numbers, beside: Numbers, right: Numbers) -> Numbers:
    """Thomas' algorithm, for a symmetric matrix."""
    pivots, sums = [diagonal[0]], [right[0]]
    for entry, hop, value in zip(diagonal[1:], beside, right[1:]):
        ratio = hop / pivots[-1]
        pivots.append(entry - ratio * hop)
        sums.append(value - ratio * sums[-1])
    falling = [sums[-1] / pivots[-1]]
    for pivot, hop, value in zip(pivots[-2::-1], beside[::-1], sums[-2::-1]):
        falling.append((value - hop * falling[-1]) / pivot)
    return falling[::-1]

"""Every eigenstate of an open chain, by Sklyanin's transfer matrix and its TQ relation.

H = Σ hops/2 + Δ Σ n_j n_{j+1} + h (n_0 + n_{L−1})/2 has the eigenvalues Σ cos k. With the vertex
weights a, b and c² = a² + b² − 2Δab, and h′ = 2Δ − h, it commutes with every

    t = tr K⁺ T K⁻ Tᵀ,      K⁻ = diag(a − hb, a − h′b),      K⁺ = diag(h′a − b, ha − b).

These commute with each other too (Sklyanin's theorem), and are real symmetric for real a and b.
For each joint eigenvalue Λ among M magnons, some Q ≠ 0 of degree at most M obeys

    (a² − b²) Λ Q(ab/c²) = 2 (Δa − b) (a − hb)² a^(2L+1) Q(b (2Δb − a)/c²)
                         + 2 (a − Δb) (b − ha)² b^(2L+1) Q(a (2Δa − b)/c²).

Proof. Let Δ be generic, and give each end a field of its own and each site an inhomogeneity θ_j,
so that T has the rapidities u − θ_j and Tᵀ has u + θ_j. Add R to u and to every θ_j. That leaves T
alone, and after scaling, Tᵀ and K^± are analytic in e^(−R) and tend to constant diagonal matrices.
So t, Sklyanin's creation operator and his Bethe equations tend to those of a ring, whose twist the
end fields set at will. For a large twist that ring has C(L, M) simple solutions with nonzero
vectors and different Λ, as in baxter.py. They persist for large R, where by Sklyanin's ansatz they
give every eigenvalue of t. So the claim holds on an open set of parameters. It says that certain
polynomials in the matrices t are zero, so it holds everywhere, also at θ = 0 and at Δ = ±1.

A zero of Q is 1/(2 (cos k − Δ)), whether k is real or that of a boundary root.
"""

from collections.abc import Sequence
from functools import cache, partial
from itertools import product
from math import comb
from typing import Any

import numpy as np
from flint import acb, acb_mat, acb_poly, arb

from exactbethe.arithmetic.balls import I, is_nonzero, widen
from exactbethe.arithmetic.budget import checkpoint, progress
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.models.chains.listing import JointState, require_agreement
from exactbethe.models.chains.magnons.chain import Magnons
from exactbethe.models.chains.sector import Sector
from exactbethe.models.level import Level
from exactbethe.models.xxz.baxter import null_polynomial
from exactbethe.models.xxz.rapidities import Rapidities, may_be_root_of_unity, rapidities, regime
from exactbethe.solvers.joint_vectors import Column, JointBasis
from exactbethe.solvers.root_clusters import enclose_roots

_SPARE_SAMPLES = 2
_SAMPLE_OFFSET = 0.3819
_DIAGONALIZED = "Exact diagonalization of H together with the transfer matrix proves the energy. "
_PROOF = _DIAGONALIZED + (
    "The roots are those of the polynomial that solves the open chain's TQ relation for this "
    "state, which is proved unique, and the energy that they give agrees."
)
_SINGULAR = (
    " The balls of two roots hold the pole ±iη/2, which is all that `singular` claims. The energy "
    "is compared as if they lay exactly on it."
)
_NOT_UNIQUE = (
    "The Bethe roots of some states are infinite or not unique, as at a root of unity. A state has "
    "`roots` only where they were proved finite and unique; every energy is certified."
)


def on_right(chart: Rapidities, u: acb) -> acb:
    """Of the roots u and −u, which are the same magnon, the one to the right, or else above."""
    if chart.period is not None and is_nonzero(chart.period.real):
        is_on_edge = (2 * u.real).overlaps(chart.period.real)
        if is_on_edge:
            return chart.period - u if u.imag < 0 else u
    if u.real < 0 or (u.imag < 0 and not u.real > 0):
        return chart.rapidity(chart.variable(-u))
    return u


def any_square_root(value: acb) -> acb:
    if value.real < 0:
        return I * (-value).sqrt()
    return value.sqrt() if is_nonzero(value) else widen(acb(0), value.abs_upper().sqrt())


class OpenChain:
    """One sector at the working precision, which began at `first_bits`."""

    def __init__(self, magnons: Magnons, digits: int, first_bits: int) -> None:
        self.sector, self.digits = Sector(magnons.sites, magnons.count), digits
        self.chart, self.regime = rapidities(magnons.anisotropy), regime(magnons.anisotropy)
        self.delta = self.chart.anisotropy
        self.end = self.delta * (magnons.ends or 0)
        self.has_spin = abs(self.regime) == 1 and magnons.ends == 1
        self.holes = magnons.sites - 2 * magnons.count if magnons.is_flipped else 0
        is_root_of_unity = may_be_root_of_unity(magnons.anisotropy, 4 * magnons.sites + 4)
        # End fields can send a root to infinity too, which no precision would show.
        self.may_lack_roots = is_root_of_unity or (
            magnons.ends != 1 and working_bits() > 2 * first_bits
        )
        # Each point is a weight a, with b = 1. Its sign keeps c² away from 0.
        count, side = magnons.count + _SPARE_SAMPLES, 1 if self.delta < 0 else -1
        self.points = [arb(side * (k + 1 + _SAMPLE_OFFSET) / (count + 1)) for k in range(count)]

    def diagonalize(self) -> list[JointState]:
        family = [self._hamiltonian(), self._spin_squared()]
        for number, a in enumerate(self.points):
            progress("Transfer matrices", number / len(self.points))
            family.append(self.transfer_matrix(a))
        basis = JointBasis.of(family)
        return [
            JointState(
                energy.real,
                [spin, *values],
                partial(self._level, energy, spin, values),
                column=Column(basis, place),
            )
            for place, (energy, spin, *values) in enumerate(basis.rows)
        ]

    def _hamiltonian(self) -> acb_mat:
        last, terms = self.sector.sites - 1, []
        for state in self.sector.places:
            bonds = [3 << site for site in range(last) if (state >> site ^ state >> site + 1) & 1]
            terms += [(state ^ bond, state, acb(0.5)) for bond in bonds]
            pairs, ends = (state & state >> 1).bit_count(), (state & 1) + (state >> last)
            terms.append((state, state, acb(self.delta * pairs + self.end * ends / 2)))
        return self.sector.matrix(terms).dense

    def _spin_squared(self) -> acb_mat:
        """S(S + 1) = S⁻S⁺ + Sᶻ(Sᶻ + 1), or 0 without SU(2). At Δ = −1, S^± alternate in sign."""
        height, terms = acb(self.sector.sites) / 2 - self.sector.particles, []
        for state in self.sector.places if self.has_spin else ():
            terms.append((state, state, height * (height + 1) + self.sector.particles))
            for source, target, image in self.sector.hops(state):
                terms.append((image, state, acb(self.regime ** abs(target - source))))
        return self.sector.matrix(terms).dense

    def transfer_matrix(self, a: arb) -> acb_mat:
        """t at b = 1. Each site turns U = T K⁻ Tᵀ into R U R, and is the first in the basis."""
        fields = self.end, 2 * self.delta - self.end

        def vertex(line: int, site: int, old_line: int) -> arb:
            """⟨line, site|R|old line, old site⟩. The weights c come in pairs, here c² and 1."""
            if line != old_line:
                return self._c_squared(a) if line else arb(1)
            return a if line == site else arb(1)

        def size(sites: int, particles: int) -> int:
            return comb(sites, particles) if particles >= 0 else 0

        @cache
        def block(sites: int, left: int, right: int, particles: int) -> Any:
            """⟨left|U|right⟩, on the states of so many `particles`."""
            checkpoint()
            images = particles + right - left
            result = np.full((size(sites, images), size(sites, particles)), arb(0), dtype=object)
            if not (sites and result.size):
                return result + (a - fields[left]) * (left == right)
            top, front = size(sites - 1, images - 1), size(sites - 1, particles - 1)
            for new, old, middle in product((0, 1), repeat=3):
                inner_left, inner_right = left + new - middle, right + old - middle
                if {inner_left, inner_right} <= {0, 1}:
                    weight = vertex(left, new, inner_left) * vertex(inner_right, middle, right)
                    rows = slice(top) if new else slice(top, None)
                    columns = slice(front) if old else slice(front, None)
                    inner = block(sites - 1, inner_left, inner_right, particles - old)
                    result[rows, columns] += inner * weight
            return result

        empty, full = (block(self.sector.sites, n, n, self.sector.particles) for n in (0, 1))
        block.cache_clear()
        return acb_mat((empty * (fields[1] * a - 1) + full * (fields[0] * a - 1)).tolist())

    def _c_squared(self, a: arb) -> arb:
        return a * (a - 2 * self.delta) + 1

    def _row(self, a: arb, value: acb, degree: int) -> list[acb]:
        delta, own, other = self.delta, a - self.end, 1 - self.end * a
        first = 2 * (delta * a - 1) * own * own * a ** (2 * self.sector.sites + 1)
        second = 2 * (a - delta) * other * other
        here, low, high = (
            x / self._c_squared(a) for x in (a, 2 * delta - a, a * (2 * delta * a - 1))
        )
        row, terms = [], [value * (a * a - 1), acb(-first), acb(-second)]
        for _ in range(degree + 1):
            row.append(sum(terms, acb(0)))
            terms = [term * x for term, x in zip(terms, (here, low, high))]
        return row

    def _level(self, energy: acb, spin_squared: acb, values: Sequence[acb]) -> Level:
        details: dict[str, Any] = {}
        degree = count = self.sector.particles
        if self.has_spin:
            # A state of spin S descends from one with L/2 − S magnons and the same Λ.
            multiplicity = (1 + 4 * spin_squared.real).sqrt().unique_fmpz()
            if multiplicity is None:
                raise NeedsPrecision("the total spin of a state could not be found")
            degree = (self.sector.sites + 1 - int(multiplicity)) // 2
            details["spin"] = self.sector.sites / 2 - degree
        polynomial = self._polynomial(values, degree)
        if polynomial is None:
            proof = _DIAGONALIZED + "No roots are claimed."
            return Level(0, energy.real, proof, details=details | {"note": _NOT_UNIQUE})
        roots, proof = list(map(self._rapidity, enclose_roots(polynomial.coeffs()).finite)), _PROOF
        if is_nonzero(polynomial[0]):
            cosines = count * self.delta - polynomial[1] / (2 * polynomial[0])
        else:  # Where h = 0, a pair of roots can lie on the pole, and adds Δ to Σ cos k.
            cosines = (count - 1) * self.delta - polynomial[3] / (2 * polynomial[2])
            if not (cosines.overlaps(energy) and sum(map(self._holds_pole, roots)) >= 2):
                raise NeedsPrecision("a Bethe root could not be told from a pole")
            details["singular"], proof = True, _PROOF + _SINGULAR
        require_agreement("energy", cosines, energy, self.digits)
        if self.holes:
            details["flipped"] = True
        infinite = count - degree + self.holes * self.has_spin
        return Level(0, energy.real, proof, roots, infinite, details=details)

    def _holds_pole(self, root: acb) -> bool:
        return any(self.chart.holds_pole(root, sign, self.digits) for sign in (1, -1))

    def _polynomial(self, values: Sequence[acb], degree: int) -> acb_poly | None:
        try:
            rows = [self._row(a, value, degree) for a, value in zip(self.points, values)]
            polynomial = null_polynomial(rows)
            is_regular = is_nonzero(polynomial[0]) or (self.end == 0 and is_nonzero(polynomial[2]))
            if not (is_regular and is_nonzero(polynomial[degree])):
                raise NeedsPrecision("a Bethe root could not be told from infinity or a pole")
        except NeedsPrecision:
            if self.may_lack_roots:
                return None
            raise
        return polynomial

    def _rapidity(self, zero: acb) -> acb:
        """Solves ab/c² = `zero` for a : b."""
        middle = 1 + 2 * self.delta * zero
        spread = any_square_root((middle - 2 * zero) * (middle + 2 * zero))
        larger = max(middle + spread, middle - spread, key=lambda a: a.mid().abs_upper())
        return on_right(self.chart, self.chart.rapidity(self.chart.point(larger, 2 * zero)))

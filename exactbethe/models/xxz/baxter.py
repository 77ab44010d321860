"""The six-vertex transfer matrix t(w), and Baxter's polynomial Q of each of its eigenvalues Λ(w).

By the Yang-Baxter equation the t(w) commute with each other, with H and with translation. For a
real anisotropy t(w)† is a multiple of some t(w′), so they are normal.

Theorem. For each joint eigenvalue Λ among M magnons, some Q ≠ 0 of degree at most M obeys

    Λ(w) Q(w) = q^M a(w)^L Q(lowered w) + e^(−iφ) q^−M b(w)^L Q(raised w),

where φ is the twist.

Proof. With a large twist and generic inhomogeneities, each choice of M sites gives a solution of
the Bethe equations near those sites' inhomogeneities, with a Λ of its own: C(L, M) in all. So the
claim holds on an open set. It says that a polynomial in the matrices t is zero (each minor of this
linear system), so it holds for every value of the parameters.

The roots of Q are the state's Bethe roots, also where the Bethe equations read 0/0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import tau

from flint import acb, acb_mat, acb_poly, arb

from exactbethe.algebra.ansatz import without
from exactbethe.arithmetic.balls import I, adjoint, all_finite, column, is_nonzero
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.errors import NeedsPrecision, Refuted
from exactbethe.models.xxz.rapidities import Rapidities

# A point w, and Λ(w)/b(w)^L.
Sample = tuple[acb, acb]

# Samples beyond those that fix Q. They test the relation, and guard against an unlucky point.
_SPARE_SAMPLES = 2
# An arbitrary offset, which keeps the samples off every symmetric point.
_SAMPLE_OFFSET = 0.3819


def transfer_paths(sites: int, state: int) -> Iterator[tuple[int, int, int, int]]:
    """The terms of t|state⟩: (image, b vertices, half the c vertices, links that carry a particle).

    The auxiliary line runs down the ring, empty or carrying a particle. Where it differs from a
    site, it passes (weight b) or they swap (weight c). Every other vertex has weight a.
    """
    checkpoint()
    for start in (0, 1):
        paths = [(start, state, 0, 0)]
        for site in reversed(range(sites)):
            here, bit = state >> site & 1, 1 << site
            swaps = [(here, new ^ bit, n, m + here) for held, new, n, m in paths if held != here]
            paths = [(held, new, n + (held != here), m + held) for held, new, n, m in paths] + swaps
        for held, image, passes, links in paths:
            if held == start:
                yield image, passes, (image ^ state).bit_count() // 2, links


def null_polynomial(rows: Sequence[Sequence[acb]]) -> acb_poly:
    """The Q, up to a factor, that the rows of a TQ relation annihilate, if one is known to exist.

    If the columns of all powers but one are proved independent, that power is in every solution,
    and each is a multiple of this one.
    """
    size = len(rows[0])
    for pivot in reversed(range(size)):
        coefficients = []
        if size > 1:
            others = acb_mat([without(row, pivot) for row in rows])
            left, target = adjoint(others).mid(), column([-row[pivot] for row in rows])
            coefficients = (left * others).solve(left * target, nonstop=True).entries()
        coefficients.insert(pivot, acb(1))
        if all_finite(coefficients):
            if any(map(is_nonzero, (acb_mat(rows) * column(coefficients)).entries())):
                raise Refuted("an eigenvalue of the transfer matrix violates the TQ relation")
            return acb_poly(coefficients)
    raise NeedsPrecision("Baxter's polynomial could not be proved unique")


@dataclass(frozen=True)
class Baxter:
    """The TQ relation for `magnons` magnons. `turn` is e^(−iφ/L), the twist of each link."""

    sites: int
    magnons: int
    chart: Rapidities
    turn: acb | int = 1

    def sample_points(self) -> list[acb]:
        """Exact points near the line |a| = |b|, where neither term swamps the other."""
        count = self.magnons + _SPARE_SAMPLES
        ratios = [(I * (tau * (k + _SAMPLE_OFFSET) / count)).exp() for k in range(count)]
        return [self.chart.point(ratio, 1).mid() for ratio in ratios]

    def path_weight(self, w: acb, passes: int, pairs: int, links: int) -> acb:
        """The weight of a term of t(w)/b(w)^L."""
        ratio = self._ratio(w)
        c_squared = ratio * ratio + 1 - 2 * self.chart.anisotropy * ratio
        return ratio ** (self.sites - passes - 2 * pairs) * c_squared**pairs * self.turn**links

    def polynomial(self, samples: Sequence[Sample], degree: int) -> acb_poly:
        """Q, up to a factor, if one of degree at most `degree` is known to exist."""
        return null_polynomial([self._row(w, value, degree) for w, value in samples])

    def mirrored(self, samples: Sequence[Sample]) -> list[Sample]:
        """The samples of the reflected state. Reflection exchanges the weights a and b in t."""
        ratios = [self._ratio(w) for w, _ in samples]
        return [
            (self.chart.point(1, ratio), value / ratio**self.sites)
            for ratio, (_, value) in zip(ratios, samples)
        ]

    def right_side(self, polynomial: acb_poly) -> acb_poly:
        chart, twist = self.chart, self.chart.q**self.magnons
        first = chart.a**self.sites * polynomial(chart.lowered) * twist
        return first + chart.b**self.sites * polynomial(chart.raised) * (self._closing / twist)

    def eigenvalue(self, polynomial: acb_poly) -> acb_poly:
        """Λ itself, of degree L, from Q: by its values at L + 1 points of the unit circle."""
        count, product = self.sites + 1, self.right_side(polynomial)
        turn = acb(0, _SAMPLE_OFFSET).exp()
        points = [turn * (acb(2 * k) / count).exp_pi_i() for k in range(count)]
        waves = acb.dft([product(w) / polynomial(w) for w in points])
        return acb_poly([wave / (count * turn**k) for k, wave in enumerate(waves)])

    @property
    def _closing(self) -> acb:
        return acb(self.turn) ** self.sites

    def _ratio(self, w: acb) -> acb:
        return self.chart.a(w) / self.chart.b(w)

    def _row(self, w: acb, value: acb, degree: int) -> list[acb]:
        chart, twist = self.chart, self.chart.q**self.magnons
        first, last = twist * self._ratio(w) ** self.sites, self._closing / twist
        low, high = chart.lowered(w), chart.raised(w)
        return [value * w**k - first * low**k - last * high**k for k in range(degree + 1)]

    def is_singular(self, polynomial: acb_poly) -> bool:
        """Whether Q cannot be told from 0 at u = iη/2, where the Bethe equations read 0/0."""
        return not is_nonzero(polynomial(self.chart.point(1, 0)))

    def labels(self, polynomial: acb_poly, roots: Sequence[acb], digits: int) -> dict[str, bool]:
        """`singular`, which claims that the published balls of Q's `roots` hold ±iη/2."""
        if not self.is_singular(polynomial):
            return {}
        holds = self.chart.holds_pole
        if not all(any(holds(root, sign, digits) for root in roots) for sign in (1, -1)):
            raise NeedsPrecision("a Bethe root could not be told from a pole")
        return {"singular": True}

    def energy_and_phase(self, polynomial: acb_poly) -> tuple[acb, acb]:
        """E and e^(iP) from Q alone, as Λ/a^L = e^(iP) (1 + (2E − LΔ/2) b/a + …) near b = 0.

        For a regular set that is E = LΔ/4 + Σ (cos k − Δ) and P = Σ k.
        """
        chart, twist = self.chart, self.chart.q**self.magnons
        pole = chart.point(1, 0)
        top, bottom = polynomial(chart.lowered) * twist, polynomial
        if self.is_singular(polynomial):
            top, bottom = self.eigenvalue(polynomial), chart.a**self.sites
        slope = top.derivative()(pole) / top(pole) - bottom.derivative()(pole) / bottom(pole)
        vacuum: arb = self.sites * chart.anisotropy / 4
        return vacuum + slope * chart.a(pole) / (2 * chart.b[1]), top(pole) / bottom(pole)

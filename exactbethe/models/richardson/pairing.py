"""Richardson's charges, and the polynomial Q(z) = ∏ (z − e_n) of each joint eigenvalue.

With z_i = 2ε_i, and X_ij the exchange of two levels, the Hermitian operators

    V(z) = Σ_i n_i/(z − z_i) + g Σ_{i<j} (1 − X_ij)/((z − z_i)(z − z_j)) = Σ_k m_k z^(−k−1)

commute with each other and with H. The moments m_k are polynomials in the z_i and g.

Theorem. For each joint eigenvalue, exactly one monic Q of degree M obeys

    g Q″ − (1 + g Σ_i 1/(z − z_i)) Q′ + V(z) Q = 0.

Proof. The expansion at infinity fixes each coefficient of Q as a polynomial in the moments, so the
claim is a set of polynomial identities between matrices. They hold for distinct levels and small
g, where Richardson's equations have one solution near each of the C(L, M) states of g = 0. So they
hold for all levels and all g.

At a simple root off the poles, this equation is Richardson's. It has no 0/0 at a critical coupling.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import is_nonzero, largest, total, with_margin
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.errors import NeedsPrecision, Refuted
from exactbethe.models.chains.listing import JointState, require_agreement
from exactbethe.models.chains.sector import Sector
from exactbethe.models.level import Level
from exactbethe.solvers.guesses.eigenvectors import approx_joint_eigenvectors
from exactbethe.solvers.joint import enclose_joint_spectrum
from exactbethe.solvers.joint_vectors import Column, JointBasis
from exactbethe.solvers.root_clusters import enclose_roots
from exactbethe.solvers.sparse import SparseMatrix

_PROOF = (
    "Exact diagonalization of H together with Richardson's charges proves the energy. The roots "
    "are those of the one polynomial that solves this state's Heine-Stieltjes equation, and their "
    "sum agrees with the energy."
)
_SINGULAR = (
    "In a state marked `singular`, a root's ball holds a pole 2ε, as at g = 0, at a critical "
    "coupling or on a repeated level. It may lie on the pole or only very near it. On the pole, "
    "Richardson's equations read 0/0, and the roots are the limit of those of nearby parameters."
)


class Pairing:
    """One sector at the working precision. `x` and `coupling` are z and g, centred and scaled."""

    def __init__(self, sector: Sector, poles: Sequence[arb], g: arb, digits: int) -> None:
        self.sector, self.poles, self.digits = sector, poles, digits
        self.centre = (total(poles) / len(poles)).mid()
        spread = largest((pole - self.centre).abs_lower() for pole in poles)
        self.scale = spread if spread > 0 else arb(1)
        self.x = [(pole - self.centre) / self.scale for pole in poles]
        self.coupling = g / self.scale
        # M moments fix Q, and one more tests it.
        self.powers = [[arb(1)] * len(poles)]
        for _ in range(sector.particles + 1):
            self.powers.append([power * x for power, x in zip(self.powers[-1], self.x)])
        self.power_sums = [total(row) for row in self.powers]

    def diagonalize(self, hamiltonian: SparseMatrix) -> list[JointState]:
        def family() -> Iterator[acb_mat]:
            yield hamiltonian.dense
            yield from self._moment_matrices()

        guess = approx_joint_eigenvectors(family())
        basis = JointBasis(enclose_joint_spectrum(family(), guess), guess)
        return [
            JointState(
                energy.real,
                moments,
                partial(self.level, energy.real, [m.real for m in moments]),
                column=Column(basis, place),
            )
            for place, (energy, *moments) in enumerate(basis.rows)
        ]

    def _moment_matrices(self) -> Iterator[acb_mat]:
        """m_k = Σ x_i^k n_i + g Σ_{i<j} (1 − X_ij) Σ_{a+b=k−1} x_i^a x_j^b, for k = 1 … M + 1."""
        sector = self.sector
        pairs = combinations(range(sector.sites) if sector.dimension > 1 else (), 2)
        weights = dict.fromkeys(pairs, acb(0))
        for previous, powers in zip(self.powers, self.powers[1:]):
            checkpoint()
            weights = {
                (i, j): weight * self.x[i] + self.coupling * previous[j]
                for (i, j), weight in weights.items()
            }
            terms = []
            for state in sector.places:
                terms.append((state, state, acb(total(powers[i] for i in sector.occupied(state)))))
                for i, j, image in sector.hops(state):
                    weight = weights[min(i, j), max(i, j)]
                    terms += [(state, state, weight), (image, state, -weight)]
            yield sector.matrix(terms).dense

    def moments(self, charges: Sequence[arb]) -> list[arb]:
        """m_1 … m_(M+1), from V's residues at distinct levels."""
        return [total(p * r for p, r in zip(powers, charges)) for powers in self.powers[1:]]

    def level(self, energy: arb, moments: Sequence[arb], proof: str = _PROOF) -> Level:
        coefficients = [acb(c) for c in reversed(self._coefficients(moments))]
        roots = [self.centre + self.scale * x for x in enclose_roots(coefficients).finite]
        require_agreement("energy", sum(roots, acb(0)), acb(energy), self.digits)
        return Level(0, energy, proof, roots, 0, details=self._labels(roots))

    def _labels(self, roots: Sequence[acb]) -> dict[str, object]:
        """`singular`, which claims that the published ball of a root holds a pole."""
        near = [(root, pole) for root in roots for pole in self.poles if root.overlaps(acb(pole))]
        if not near:
            return {}
        if not any(with_margin(root, self.digits).contains(acb(pole)) for root, pole in near):
            raise NeedsPrecision("a Bethe root could not be told from a pole")
        return {"singular": True, "note": _SINGULAR}

    def _coefficients(self, moments: Sequence[arb]) -> list[arb]:
        """Q = Σ c_n x^(M−n), from the equation's term in x^(M−n−1); c_(M+1) must be 0."""
        pairs, g = self.sector.particles, self.coupling
        found = [arb(1)]
        for n in range(1, pairs + 2):
            term = g * found[-1] * (pairs - n + 1) * (pairs - n)
            for j, c in enumerate(found):
                term += c * (moments[n - j - 1] - g * (pairs - j) * self.power_sums[n - j - 1])
            found.append(-term / n)
        if is_nonzero(found.pop()):
            raise Refuted("the charges of an eigenstate violate the Heine-Stieltjes equation")
        return found

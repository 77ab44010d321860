"""The monodromy matrix of a model of the XXX or XXZ class."""

from collections.abc import Iterable, Sequence
from math import prod

from exactbethe.algebra.ansatz import Ansatz, SiteAction
from exactbethe.algebra.lax import Lax, boson
from exactbethe.algebra.r_matrices import Rational, RMatrix
from exactbethe.algebra.scalars import Scalar, scalar, scalars
from exactbethe.algebra.vectors import State, combination
from exactbethe.errors import InputError


class Monodromy(Ansatz):
    """A model of the XXX or XXZ class: T(λ) = diag(twist) · L₁(λ) ⋯ L_n(λ), and τ = A + D.

    Its methods are those of :class:`.Ansatz`.

    Args:
        r_matrix: A `Rational` or a `Trigonometric`.
        sites: The Lax operators, from `spin`, `boson` or `Lax`.
        twist: The diagonal of the matrix in front.

    Example:
        >>> from exactbethe.algebra import Monodromy, Rational, spin
        >>> ring = Monodromy(Rational(), [spin(Rational())] * 4)
        >>> ring.bethe_equations([0]), ring.theta(2, [0])
        ([0], 217/8)
    """

    def __init__(
        self, r_matrix: RMatrix, sites: Iterable[Lax], twist: Sequence[Scalar] = (1, 1)
    ) -> None:
        super().__init__(sites)
        if not isinstance(r_matrix, RMatrix):
            raise InputError("r_matrix must be Rational(eta) or Trigonometric(p)")
        if not isinstance(twist, list | tuple) or len(twist) != 2:
            raise InputError("twist must be a pair of numbers, the diagonal of a 2 × 2 matrix")
        self.r_matrix, self.twist = r_matrix, scalars(twist)

    def _act(self, row: int, column: int, actions: Sequence[SiteAction], state: State) -> State:
        # Different sites commute, so bras and kets can both be swept from the last site.
        entries: list[State] = [{}, {}]
        entries[column] = state
        for action in reversed(actions):
            swept: list[State] = [{}, {}]
            for outer in (0, 1) if action.position else (row,):
                for inner in (0, 1):
                    action.add(outer, inner, entries[inner], swept[outer])
            entries = swept
        return combination([(self.twist[row], entries[row])])

    def a(self, lam: Scalar) -> Scalar:
        """The eigenvalue of A(λ) on the vacuum."""
        return self.twist[0] * prod(site.weights(scalar(lam), 0)[0] for site in self.sites)

    def d(self, lam: Scalar) -> Scalar:
        """The eigenvalue of D(λ) on the vacuum."""
        return self.twist[1] * prod(site.weights(scalar(lam), 0)[3] for site in self.sites)

    def transfer(self, lam: Scalar, state: State) -> State:
        return combination((1, self.apply(entry, lam, state)) for entry in "AD")

    def _dressed(self, lam: Scalar, roots: Sequence[Scalar]) -> tuple[Scalar, Scalar]:
        f = self.r_matrix.f
        return (
            self.a(lam) * prod(f(lam, root) for root in roots),
            self.d(lam) * prod(f(root, lam) for root in roots),
        )

    def theta(self, lam: Scalar, roots: Sequence[Scalar]) -> Scalar:
        upper, lower = self._dressed(lam, roots)
        return upper + lower

    def mismatch(self, lam: Scalar, others: Sequence[Scalar]) -> Scalar:
        upper, lower = self._dressed(lam, others)
        return upper - lower

    def g(self, lam: Scalar, mu: Scalar) -> Scalar:
        return self.r_matrix.g(lam, mu)

    def residue(self, lam: Scalar) -> Scalar:
        return self.r_matrix.residue(lam)

    def dual_weight(self, root: Scalar) -> Scalar:
        return self.d(root)


def dimer(c: Scalar, delta: Scalar, *, orthonormal: bool = False) -> Monodromy:
    """The Bose-Hubbard dimer as a `Monodromy`, with occupations (n_a, n_b) and H = τ(0) − 1/c².

    Args:
        c: The square root of the interaction, which must not be 0.
        delta: The detuning Δ.
        orthonormal: Use unit vectors, in place of powers of a† and b† on the vacuum.

    Example:
        >>> from exactbethe.algebra import dimer
        >>> sorted(dimer(c=2, delta=3).bethe_vector([4]).items())
        [((0, 1), 5/2), ((1, 0), -1/2)]
    """
    r_matrix = Rational(c)
    shifts = (scalar(delta) / r_matrix.eta, 0)
    return Monodromy(r_matrix, [boson(r_matrix, s, orthonormal=orthonormal) for s in shifts])

"""The Gaudin limit: as η → 0, a rational monodromy matrix is a multiple of 1 + η𝓛 + O(η²)."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from exactbethe.algebra.ansatz import Ansatz, SiteAction
from exactbethe.algebra.lax import Lax, Weights, ladder, twice
from exactbethe.algebra.scalars import Scalar, derivative, scalar, scalars
from exactbethe.algebra.vectors import State, combination


def gaudin_spin(s: Scalar = "1/2", shift: Scalar = 0, *, orthonormal: bool = False) -> Lax:
    """The site of a Gaudin model, `[[Sᶻ, S⁻], [S⁺, −Sᶻ]] / (λ − shift)`, where Sᶻ = s − n.

    Args:
        s: The spin.
        shift: The inhomogeneity.
        orthonormal: Use unit vectors, in place of `(S⁻)ⁿ|0⟩`, which needs no square root.

    Example:
        >>> from exactbethe.algebra import Gaudin, gaudin_spin
        >>> Gaudin([gaudin_spin(1, shift=1)]).bethe_vector([3])
        {(1,): 1/2}
    """
    top, place = twice(s), scalar(shift)
    steps = [ladder((n + 1) * (top - n), orthonormal) for n in range(top + 1)]

    def weights(lam: Scalar, n: int) -> Weights:
        pole = 1 / (lam - place)
        height = pole * (top - 2 * n) / 2
        return height, pole * steps[n][0], pole * steps[n][1], -height

    return Lax(weights, top + 1)


class Gaudin(Ansatz):
    """A Gaudin model: 𝓛(λ) = diag(field, −field) + Σ L_i(λ), and τ = tr 𝓛² / 2.

    Its methods are those of :class:`.Ansatz`.

    Args:
        sites: The traceless Lax operators L_i, such as those of `gaudin_spin`.
        field: The field along z.

    Example:
        >>> from exactbethe.algebra import Gaudin, gaudin_spin
        >>> Gaudin([gaudin_spin("1/2", -1), gaudin_spin("1/2", 1)]).bethe_equations([0])
        [0]
    """

    def __init__(self, sites: Iterable[Lax], field: Scalar = 0) -> None:
        super().__init__(sites)
        self.field = scalar(field)

    def _act(self, row: int, column: int, actions: Sequence[SiteAction], state: State) -> State:
        result = combination([(-self.field if row else self.field, state)] if row == column else [])
        for action in actions:
            action.add(row, column, state, result)
        return result

    def a(self, lam: Scalar) -> Scalar:
        """The eigenvalue of A(λ) on the vacuum."""
        return self.field + sum(site.weights(scalar(lam), 0)[0] for site in self.sites)

    def transfer(self, lam: Scalar, state: State) -> State:
        half = scalar(1) / 2
        return combination(
            (half, self.apply(left, lam, self.apply(right, lam, state)))
            for left, right in ("AA", "BC", "CB", "DD")
        )

    def theta(self, lam: Scalar, roots: Sequence[Scalar]) -> Scalar:
        lam = scalar(lam)
        a, poles = self.a(lam), [1 / (lam - root) for root in scalars(roots)]
        pairs = sum(first * second for first, second in combinations(poles, 2))
        return a * a - derivative(self.a, lam) - 2 * a * sum(poles) + 2 * pairs

    def mismatch(self, lam: Scalar, others: Sequence[Scalar]) -> Scalar:
        return 2 * (self.a(lam) + sum(self.g(lam, root) for root in others))

    def g(self, lam: Scalar, mu: Scalar) -> Scalar:
        return -1 / (scalar(lam) - scalar(mu))

    def residue(self, lam: Scalar) -> Scalar:
        return -1

    def dual_weight(self, root: Scalar) -> Scalar:
        return 1

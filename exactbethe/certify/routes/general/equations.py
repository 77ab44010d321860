"""The paper's general equations, built from B and H alone.

The state e^a·Ψ(t, x), with Ψ = ∏B(x_j)|vac⟩ and a = ip, solves Schrödinger's equation exactly if

    Σ_n ẋ_n·∂_nΨ + ȧ·Ψ = −iHΨ − ∂_tΨ.

These are L linear equations. With L − 1 moving roots their matrix is square, and where its
determinant is not 0 they are equivalent to det·ẏ = adj·(right side), for y = (x, a). Both sides of
that are holomorphic wherever the entries are, as the integrator needs.
"""

from abc import abstractmethod
from collections.abc import Sequence
from math import prod

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import I, Vector, all_finite, largest, norm_bound, widen
from exactbethe.models.base import Model, Values
from exactbethe.models.creation import Creation
from exactbethe.solvers.guesses.series import Guide
from exactbethe.solvers.root_clusters import RootSet
from exactbethe.solvers.taylor.equation import Equation
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian


def cramer(matrix: acb_mat, right: acb_mat) -> tuple[acb, acb_mat]:
    """det(A) and adj(A)·R, for every A and R in the balls, singular or not.

    Entry (i, k) of adj(A)·R is the determinant of A with column i replaced by column k of R.
    Where elimination fails, Hadamard's inequality bounds it by the product of the columns' norms.
    """
    if not all_finite([*matrix.entries(), *right.entries()]):
        return acb(arb.nan()), right * acb(arb.nan())
    determinant, solution = matrix.det(), matrix.solve(right, nonstop=True)
    if determinant.is_finite() and all_finite(solution.entries()):
        return determinant, solution * determinant
    lengths, pushes = (list(map(norm_bound, m.transpose().tolist())) for m in (matrix, right))
    others = [prod(lengths[:i] + lengths[i + 1 :], start=arb(1)) for i in range(len(lengths))]
    bounds = [[widen(acb(0), rest * push) for push in pushes] for rest in others]
    return widen(acb(0), largest([others[0] * lengths[0]])), acb_mat(bounds)


class GeneralEquations(Equation):
    """The equations on one analytic piece, for the state [x_1, …, x_count, a]."""

    def __init__(self, model: Model, values: Values, creation: Creation) -> None:
        self.creation = creation
        self.count = model.dimension - 1
        self._coefficients = [f.evaluator() for f in model.coefficients(values)]
        self._generators = [operator.dense * -I for operator in model.operators()]

    def _combined(self, time: acb, matrices: Sequence[acb_mat]) -> acb_mat:
        """Σ coefficient(t)·matrix. For the `_generators` that is −iH."""
        terms = (matrix * f(time) for f, matrix in zip(self._coefficients, matrices, strict=True))
        return sum(terms, acb_mat(self.count + 1, self.count + 1))

    @abstractmethod
    def amplitudes(self, time: acb, state: Sequence[acb]) -> Vector:
        """e^a·Ψ."""

    @abstractmethod
    def locate(self, time: acb, amplitudes: Vector, hints: Sequence[acb]) -> Vector:
        """Balls that hold a state with these amplitudes, or NeedsPrecision."""

    @abstractmethod
    def all_roots(self, state: Sequence[acb]) -> RootSet:
        """The moving roots, and those that are held fixed."""

    @abstractmethod
    def roots_at(
        self, time: acb, amplitudes: Vector, hints: Sequence[acb], digits: int
    ) -> RootSet | None:
        """All roots of a vector, which need not be a regular point; None if none are proved."""

    @abstractmethod
    def approx_guide(self, hamiltonian: DrivenHamiltonian) -> Guide:
        """Untrusted guesses for the integrator."""

"""Scalar products of Bethe vectors, as determinants of the size of a root set.

Both formulas assume that the bra's roots are on shell. Balls can refute that, but not confirm it.
"""

from collections.abc import Sequence
from itertools import combinations
from math import prod

from flint import acb, acb_mat, arb, fmpq, fmpq_mat

from exactbethe.algebra.ansatz import Ansatz, without
from exactbethe.algebra.scalars import Jet, Scalar, scalars, slope_of
from exactbethe.arithmetic.balls import is_nonzero
from exactbethe.errors import InputError


def determinant(rows: Sequence[Sequence[Scalar]]) -> Scalar:
    """For rationals or balls."""
    entries = [entry for row in rows for entry in row]
    exact = all(isinstance(entry, int | fmpq) for entry in entries)
    return (fmpq_mat if exact else acb_mat)(len(rows), len(rows), entries).det()


def _require_distinct(roots: Sequence[Scalar]) -> None:
    if any(first == second for first, second in combinations(roots, 2)):
        raise InputError(
            "two roots are equal, where the determinant reads 0/0; use gaudin_norm() for a norm, "
            "or pairing() on the vectors"
        )


def _require_on_shell(model: Ansatz, roots: Sequence[Scalar]) -> None:
    for index, value in enumerate(model.bethe_equations(roots)):
        if is_nonzero(value) if isinstance(value, arb | acb) else value != 0:
            raise InputError(
                f"root {index} does not solve its Bethe equation, so no determinant formula holds; "
                "give balls that hold the true roots, or use pairing() on the vectors"
            )


def _bounded(value: Scalar) -> Scalar:
    if isinstance(value, arb | acb) and not value.is_finite():
        raise InputError(
            "the determinant has no finite value on these balls, as when two roots overlap; use "
            "narrower balls, gaudin_norm() for a norm, or pairing() on the vectors"
        )
    return value


def slavnov(model: Ansatz, on_shell: Sequence[Scalar], free: Sequence[Scalar]) -> Scalar:
    """The scalar product `⟨vac|∏C(λ_j) ∏B(μ_k)|vac⟩`, by Slavnov's theorem.

    It is ∏ d(λ_j) · det[g(μ_k, λ_j)² Y(μ_k | λ without λ_j)] / det g(μ_k, λ_j).

    Args:
        model: A `Monodromy` or a `Gaudin`.
        on_shell: The λ, which solve the Bethe equations. Balls must hold a true solution.
        free: As many μ, distinct from each other and from the λ.

    Raises:
        InputError: If the λ are proved off shell, or two roots are equal or overlap.

    Example:
        >>> from exactbethe.algebra import Monodromy, Rational, slavnov, spin
        >>> slavnov(Monodromy(Rational(), [spin(Rational())] * 4), [0], [3])
        -37/16
    """
    roots, others = scalars(on_shell), scalars(free)
    if len(roots) != len(others):
        raise InputError(f"the root sets must be of one size, not {len(roots)} and {len(others)}")
    _require_distinct([*roots, *others])
    _require_on_shell(model, roots)
    cauchy = [[model.g(mu, root) for mu in others] for root in roots]
    rows = [
        [g * g * model.mismatch(mu, without(roots, j)) for g, mu in zip(row, others)]
        for j, row in enumerate(cauchy)
    ]
    weight = prod(map(model.dual_weight, roots))
    return _bounded(weight * determinant(rows) / determinant(cauchy))


def gaudin_norm(model: Ansatz, on_shell: Sequence[Scalar]) -> Scalar:
    """The norm `⟨vac|∏C(λ_j) ∏B(λ_j)|vac⟩` on shell.

    Gaudin's formula, the limit μ → λ of Slavnov's: ∏ d(λ_j) res g · det ∂Y_j/∂λ_k.

    Args:
        model: A `Monodromy` or a `Gaudin`.
        on_shell: The λ, which solve the Bethe equations. Balls must hold a true solution.

    Raises:
        InputError: If the λ are proved off shell, or two are equal or overlap.

    Example:
        >>> from exactbethe.algebra import Monodromy, Rational, gaudin_norm, spin
        >>> gaudin_norm(Monodromy(Rational(), [spin(Rational())] * 4), [0])
        -1/16
    """
    roots = scalars(on_shell)
    _require_distinct(roots)
    _require_on_shell(model, roots)
    rows = []
    for k, root in enumerate(roots):
        moved = [*roots[:k], Jet(root, 0 * root + 1), *roots[k + 1 :]]
        rows.append([slope_of(value) for value in model.bethe_equations(moved)])
    weight = prod(model.dual_weight(root) * model.residue(root) for root in roots)
    return _bounded(weight * determinant(rows))

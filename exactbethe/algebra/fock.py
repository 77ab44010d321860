"""The dimer's Bethe vectors in the Fock basis, by the sums of Ermakov and Byrnes, arXiv:1905.03515.

The sign (−1)^m of the paper is corrected to (−1)^(N−m). No input is converted, so the sums run in
whatever arithmetic they are given: rationals, polynomials, balls, NumPy floats or mpmath.
"""

from collections.abc import Callable, Sequence
from math import comb

from exactbethe.algebra.scalars import Scalar
from exactbethe.arithmetic.budget import checkpoint

Converter = Callable[[int], Scalar]


def stirling_table(size: int) -> list[list[int]]:
    """Row M holds D(M, 0) … D(M, M), where D(M, k) = k D(M−1, k) + D(M−1, k−1)."""
    table = [[1]]
    for _ in range(size):
        last = [*table[-1], 0]
        table.append([0, *(k * last[k] + last[k - 1] for k in range(1, len(last)))])
    return table


def elementary_symmetric(roots: Sequence[Scalar]) -> list[Scalar]:
    """e_0 … e_N."""
    values: list[Scalar] = [1]
    for root in roots:
        values = [same + root * lower for same, lower in zip([*values, 0], [0, *values])]
    return values


def signed_symmetric(roots: Sequence[Scalar]) -> list[Scalar]:
    """(−1)^(N−m) e_m for each m."""
    return [
        e if (len(roots) - m) % 2 == 0 else -e for m, e in enumerate(elementary_symmetric(roots))
    ]


def _powers(base: Scalar, most: int) -> list[Scalar]:
    values = [0 * base + 1]
    for _ in range(most):
        values.append(values[-1] * base)
    return values


def _signed_powers(base: Scalar, most: int) -> list[Scalar]:
    """A list whose item k is base^k, for k from −most to most."""
    return _powers(base, most) + _powers(1 / base, most)[:0:-1]


def ket_sum(
    weights: Sequence[Scalar], c: Scalar, delta: Scalar, number: Converter = int
) -> list[Scalar]:
    """Σ_m Σ_l weights[m] D(l, k) C(N−m, l) Δ^(N−m−l) c^(m−N+2l−2k), for each k."""
    size = len(weights) - 1
    table = [[number(count) for count in row] for row in stirling_table(size)]
    of_c, of_delta = _signed_powers(c, size), _powers(delta, size)
    sums = [0 * c] * (size + 1)
    for m, weight in enumerate(weights):
        checkpoint()
        for ell in range(size - m + 1):
            shared = weight * number(comb(size - m, ell)) * of_delta[size - m - ell]
            for k in range(ell + 1):
                sums[k] = sums[k] + shared * table[ell][k] * of_c[m - size + 2 * (ell - k)]
    return sums


def bra_sum(weights: Sequence[Scalar], c: Scalar, number: Converter = int) -> list[Scalar]:
    """Σ_m weights[m] D(N−m, k) c^(N−m−2k), for each k."""
    size = len(weights) - 1
    table, of_c = stirling_table(size), _signed_powers(c, size)
    return [
        sum(
            weights[m] * number(table[size - m][k]) * of_c[size - m - 2 * k]
            for m in range(size - k + 1)
        )
        for k in range(size + 1)
    ]


def fock_ket(
    roots: Sequence[Scalar], c: Scalar, delta: Scalar, number: Converter = int
) -> list[Scalar]:
    """The dimer's `∏B(λ)|vac⟩` as a list, whose item k multiplies `(a†)^k (b†)^(N−k)|vac⟩`.

    Times √(k!(N−k)!), an item is the amplitude of `|k, N−k⟩`. It takes O(N³) operations.

    Args:
        roots: The N roots. No input is converted, so the sums run in the arithmetic given.
        c: The dimer's c.
        delta: Its Δ.
        number: What converts the integer factors to that arithmetic.

    Example:
        >>> from exactbethe.algebra import fock_ket
        >>> fock_ket([4.0], c=2.0, delta=3.0)
        [2.5, -0.5]
    """
    return ket_sum(signed_symmetric(roots), c, delta, number)


def fock_bra(roots: Sequence[Scalar], c: Scalar, number: Converter = int) -> list[Scalar]:
    """The dimer's `⟨vac|∏C(λ)` as a list, whose item k multiplies `⟨vac|a^(N−k) b^k`.

    Args:
        roots: The N roots. No input is converted, so the sums run in the arithmetic given.
        c: The dimer's c. The bra does not depend on Δ.
        number: What converts the integer factors to that arithmetic.

    Example:
        >>> from exactbethe.algebra import fock_bra
        >>> fock_bra([4.0], c=2.0)
        [4.0, -0.5]
    """
    return bra_sum(signed_symmetric(roots), c, number)

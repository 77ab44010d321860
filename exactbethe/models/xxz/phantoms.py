"""Roots at u = ±∞, which some states have when q is a root of unity.

They are zeros of the outer coefficients of Q(w) = Σ c_j w^j, and a ball cannot show a zero. But in
powers of w the TQ relation is triangular, Σ_{j≤k} T_kj c_j = 0, and for every state

    T_kk = ±(q^M + q^(L−M) − q^(M−2k) − q^(L−M+2k)).

If q^(2n) = 1 or q^(L−2M+2n) = 1, then T_nn = 0 exactly. Rows 1 … n then hold only c_0 … c_(n−1),
so these are all 0 if that square matrix is proved regular. The same holds in powers of 1/w.
With a twist of π, the terms that hold L change sign, and the second condition is q^(L−2M+2n) = −1.
"""

from flint import acb, acb_mat, acb_poly

from exactbethe.arithmetic.balls import Vector, is_nonzero
from exactbethe.models.xxz.baxter import Baxter


def finite_part(
    baxter: Baxter, polynomial: acb_poly, order: int | None, half_turns: int = 0
) -> acb_poly | None:
    """Q with its vanishing outer coefficients made exactly 0; None if that cannot be proved.

    `order` is the order of q, if it is known exactly. The twist is `half_turns` times π.
    """
    size = baxter.magnons + 1
    coefficients = [polynomial[j] for j in range(size)]
    resolved = [j for j, value in enumerate(coefficients) if is_nonzero(value)]
    low, high = resolved[0], baxter.magnons - resolved[-1]
    if low == high == 0:
        return polynomial
    if order is None:
        return None
    rows = _relation(baxter, baxter.eigenvalue(polynomial))
    for count, triangle in (low, rows), (high, [row[::-1] for row in reversed(rows)]):
        exponent = baxter.sites - 2 * baxter.magnons + 2 * count
        is_resonant = (
            2 * count % order == 0 or (2 * exponent + half_turns * order) % (2 * order) == 0
        )
        corner = acb_mat([row[:count] for row in triangle[1 : count + 1]]) if count else None
        if corner is not None and not (is_resonant and is_nonzero(corner.det())):
            return None
    return acb_poly([acb(0)] * low + coefficients[low : size - high])


def _relation(baxter: Baxter, eigenvalue: acb_poly) -> list[Vector]:
    """T: column j holds the coefficients of Λ w^j less the right side for Q = w^j."""
    powers = [acb_poly([0] * j + [1]) for j in range(baxter.magnons + 1)]
    columns = [eigenvalue * power - baxter.right_side(power) for power in powers]
    return [[column[k] for column in columns] for k in range(baxter.sites + baxter.magnons + 1)]

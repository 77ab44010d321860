"""Enclosures of distances and condition numbers, which may be tiny or have no finite bound."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import (
    Vector,
    all_finite,
    approx_log2,
    identity,
    is_nonzero,
    largest,
    norm,
    power_of_two,
    radius,
    require_digits,
    total,
    widen,
    with_margin,
)
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.recurrence import Ladder


@dataclass(frozen=True)
class AtLeast:
    """A quantity that is infinite, or else at least the exact number `bound`."""

    bound: arb


Measure = arb | AtLeast


def lower_bound(measure: Measure) -> arb:
    if isinstance(measure, AtLeast):
        return measure.bound
    return measure.lower() if measure > 0 else arb(0)


def least(values: Iterable[arb]) -> arb:
    """A ball that holds the minimum of one or more distances."""
    return reduce(arb.min, values)


def greatest(measures: Iterable[Measure]) -> Measure:
    """The maximum of sizes; 0 if there is none."""
    listed = list(measures)
    balls = [measure for measure in listed if isinstance(measure, arb)]
    if len(balls) < len(listed):
        return AtLeast(max(map(lower_bound, listed)))  # Sound, because these are exact points.
    return reduce(arb.max, balls, arb(0))


def times(measure: Measure, factor: arb) -> Measure:
    if isinstance(measure, AtLeast):
        return AtLeast(lower_bound(measure.bound * factor))
    return measure * factor


def quotient(size: arb, divisor: acb) -> Measure:
    """size/|divisor|, where the divisor may be 0."""
    if is_nonzero(divisor):
        return size / abs(divisor)
    return AtLeast(lower_bound(size / (divisor.abs_upper() + power_of_two(-working_bits()))))


def separation(roots: Sequence[acb]) -> arb:
    """min |w_i − w_j| of two or more roots."""
    return least(abs(first - second) for first, second in combinations(roots, 2))


def published(what: str, value: arb, digits: int) -> arb:
    """A distance, ready to publish: to `digits` figures of its own, unless it may be 0."""
    require_digits(what, [value], digits)
    if not is_nonzero(value):
        return with_margin(value, digits)
    unit = value.abs_lower() / arb(10) ** digits
    excess = 4 * radius(value) / unit
    if not excess <= 1:
        raise NeedsPrecision(
            f"{what} could not be enclosed to {digits} digits", approx_log2(excess)
        )
    return widen(value, unit / 1000)


def polynomial_slopes(roots: Vector) -> Vector:
    """Q′(w_n) = ∏_{j≠n} (w_n − w_j)."""
    return [
        reduce(acb.__mul__, map(root.__sub__, roots[:n] + roots[n + 1 :]), acb(1))
        for n, root in enumerate(roots)
    ]


def root_condition(ladder: Ladder, roots: Vector, length: arb, scale: arb) -> Measure:
    """How far scale·w_j can move, at most over j, per unit of 2-norm change in the unit state.

    δw = −Σ δb_k·n_k(w)/Q′(w) for the basis n_k of Q, and Cauchy-Schwarz is attained. `length` is
    the norm of the amplitudes of the monic Q.
    """
    weights, sizes = ladder.weights(), []
    for root, slope in zip(roots, polynomial_slopes(roots)):
        basis, row = acb(1), []
        for k, weight in enumerate(weights):
            row.append(basis / weight)
            basis *= root - ladder.spacing * k
        sizes.append(quotient(scale * length * norm(row), slope))
    return greatest(sizes)


def _moduli(matrix: acb_mat) -> list[list[arb]]:
    return [list(map(abs, row)) for row in matrix.tolist()]


def enclose_inverse(matrix: acb_mat) -> acb_mat | None:
    """None unless every matrix in the ball is proved invertible."""
    if not all_finite(matrix.entries()):
        return None
    inverse = matrix.solve(identity(matrix.nrows()), nonstop=True)
    return inverse if all_finite(inverse.entries()) else None


def jacobian_conditions(matrix: acb_mat, inverse: acb_mat) -> dict[str, Measure]:
    """‖J‖, ‖J‖·‖J⁻¹‖ and Skeel's ‖|J⁻¹|·|J|‖ in the ∞-norm.

    Skeel's number is the least of ‖DJ‖·‖(DJ)⁻¹‖ over diagonal D, so it does not depend on how each
    equation is scaled.
    """
    sums, inverse_moduli = list(map(total, _moduli(matrix))), _moduli(inverse)
    size, inverse_size = reduce(arb.max, sums), reduce(arb.max, map(total, inverse_moduli))
    scaled = (total(entry * weight for entry, weight in zip(row, sums)) for row in inverse_moduli)
    return {
        "jacobian_norm": size,
        "jacobian_condition": size * inverse_size,
        "scaled_jacobian_condition": greatest(scaled),
    }


def unbounded_conditions(matrix: acb_mat, first: int, second: int) -> dict[str, Measure]:
    """Lower bounds for J with its rows scaled in any way, from v = e_first − e_second.

    If |Jv| ≤ ε·|J|·1 in each row, then 1 = ‖v‖ ≤ ε·‖|J⁻¹|·|J|‖. No condition number is below 1.
    """
    rows = matrix.tolist()
    miss = largest(abs(row[first] - row[second]) / total(map(abs, row)) for row in rows)
    bound = lower_bound(quotient(arb(1), acb(miss))) if first != second else arb(1)
    return dict.fromkeys(
        ("jacobian_condition", "scaled_jacobian_condition"), AtLeast(max(bound, arb(1)))
    )

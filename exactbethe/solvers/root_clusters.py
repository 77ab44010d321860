"""Encloses every root of a polynomial with ball coefficients, with its multiplicity."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import (
    Vector,
    all_finite,
    approx_log2,
    is_nonzero,
    largest,
    total,
    widen,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.neighbours import touching_pairs
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.guesses.roots import (
    approx_cluster_centre,
    approx_groups,
    approx_reaches,
    approx_roots,
)


@dataclass(frozen=True)
class RootSet:
    """The roots pair off with the balls of `finite`, but for `at_infinity` of them.

    A cluster repeats one ball, the same object, in a row. `simple` is true if the finite roots are
    proved pairwise distinct.
    """

    finite: Vector
    at_infinity: int
    simple: bool


@dataclass(frozen=True)
class _Disc:
    """A closed disc proved to hold at least `count` roots."""

    centre: acb
    radius: arb
    count: int


def _are_apart(first: _Disc, second: _Disc) -> bool:
    return abs(first.centre - second.centre) > first.radius + second.radius


def _dominates(coefficients: Sequence[acb], power: int, radius: arb) -> bool:
    """Pellet's theorem: if one term outweighs the rest on |z| = r, `power` roots lie inside."""
    terms = [abs(value) * radius**k for k, value in enumerate(coefficients)]
    leader = terms.pop(power)
    return leader.is_finite() and leader > total(terms)


def _cluster_disc(polynomial: acb_poly, members: Sequence[acb]) -> _Disc:
    count, centre = len(members), approx_cluster_centre(polynomial, members)
    local = polynomial(acb_poly([centre, 1])).coeffs()
    ratios = [(value.abs_upper() / local[count].abs_lower()).abs_upper() for value in local[:count]]
    if all(value.is_zero() for value in local[:count]):
        return _Disc(centre, arb(0), count)
    radius = largest(3 * ratio.root(count - k) for k, ratio in enumerate(ratios) if ratio != 0)
    if not (is_nonzero(radius) and _dominates(local, count, radius)):
        raise NeedsPrecision("a cluster of roots could not be enclosed")
    return _Disc(centre, radius, count)


def _single_disc(polynomial: acb_poly, slope: acb_poly, point: acb) -> _Disc:
    """Q′/Q = Σ 1/(z − z_j), so some root lies within deg Q · |Q/Q′| of z."""
    checkpoint()
    reach = polynomial.degree() * polynomial(point).abs_upper() / slope(point).abs_lower()
    return _Disc(point, largest([reach]), 1)


def _count_within(coefficients: Sequence[acb], infinity: arb | None) -> tuple[int, arb | None]:
    """How many roots lie inside a circle, and its radius; None stands for the whole plane."""
    if is_nonzero(coefficients[-1]):
        return len(coefficients) - 1, None
    if infinity is not None and is_nonzero(infinity):
        sizes = [approx_log2(value) for value in coefficients]
        for stretch in (1, 2**6, 2**12):
            radius = largest([infinity * stretch])
            slope = approx_log2(radius)
            power = max(range(len(sizes)), key=lambda k: sizes[k] + k * slope)
            if _dominates(coefficients, power, radius):
                return power, radius
    raise NeedsPrecision("some roots are neither enclosed nor proved to be at infinity")


def enclose_roots(
    coefficients: Sequence[acb], infinity: arb | None = None, hints: Sequence[acb] | None = None
) -> RootSet:
    """The roots of Σ coefficients[k]·z^k, of formal degree len(coefficients) − 1.

    A root counts as at infinity if the degree drops or, when the leading ball holds 0, if it is
    proved beyond the modulus `infinity`. Disjoint discs that hold as many roots as there are
    hold them all.
    """
    powers = [k for k, value in enumerate(coefficients) if not value.is_zero()]
    if not powers or not all_finite(coefficients):
        raise NeedsPrecision("the polynomial of the roots could not be enclosed")
    at_zero, kept = powers[0], list(coefficients[powers[0] : powers[-1] + 1])
    count, bound = _count_within(kept, infinity)
    polynomial = acb_poly(kept)
    slope = polynomial.derivative()
    points = approx_roots(polynomial, count, hints) if count else []
    singles = [_single_disc(polynomial, slope, point) for point in points]
    reaches = [disc.radius for disc in singles]
    if not all_finite(reaches) or len(approx_groups(points, reaches)) < count:
        reaches = approx_reaches(polynomial, points)
    discs = [
        _cluster_disc(polynomial, [points[k] for k in group]) if group[1:] else singles[group[0]]
        for group in approx_groups(points, reaches)
    ]
    boxes = [widen(disc.centre, disc.radius) for disc in discs]
    if not (
        sum(disc.count for disc in discs) == count
        and all(disc.radius.is_finite() and disc.centre.is_finite() for disc in discs)
        and all(bound is None or abs(disc.centre) + disc.radius < bound for disc in discs)
        and all(_are_apart(discs[a], discs[b]) for a, b in touching_pairs(boxes))
    ):
        raise NeedsPrecision("the roots could not be separated")
    finite = [box for box, disc in zip(boxes, discs) for _ in range(disc.count)]
    zero_is_simple = at_zero == 0 or (at_zero == 1 and is_nonzero(kept[0]))
    return RootSet(
        finite=[acb(0)] * at_zero + finite,
        at_infinity=len(coefficients) - 1 - at_zero - count,
        simple=len(discs) == count and zero_is_simple,
    )

"""Untrusted roots of a polynomial: Aberth's iteration, restarted inside clusters."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import Vector, approx_log2, is_nonzero, midpoints, power_of_two
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working, working_bits

_SWEEPS_BETWEEN_RESTARTS = 10
_COARSE_BITS = 64
_GOLDEN_ANGLE = 2.39996


def _circle_points(coefficients: Sequence[acb]) -> Vector:
    """As many points as the degree, at the moduli that the Newton polygon predicts."""
    sizes = [approx_log2(value) for value in coefficients]
    sizes[0] = max(sizes[0], min(s for s in sizes if s > -math.inf) - working_bits() * len(sizes))
    hull: list[int] = []
    for k in (k for k, size in enumerate(sizes) if size > -math.inf):
        while len(hull) > 1 and (sizes[hull[-1]] - sizes[hull[-2]]) * (k - hull[-1]) <= (
            sizes[k] - sizes[hull[-1]]
        ) * (hull[-1] - hull[-2]):
            hull.pop()
        hull.append(k)
    points = []
    for low, high in pairwise(hull):
        whole, part = divmod((sizes[low] - sizes[high]) / (high - low), 1)
        for k in range(high - low):
            angle = 2 * math.pi * k / (high - low) + _GOLDEN_ANGLE * low + 0.4
            points.append((acb(cmath.rect(2**part, angle)) * power_of_two(int(whole))).mid())
    return points


def _is_noise(value: acb) -> bool:
    return not abs(value.mid()) > 2 * value.rad()


def approx_groups(points: Sequence[acb], reaches: Sequence[arb]) -> list[list[int]]:
    """The connected components of the discs round the points."""
    groups: list[list[int]] = []
    for new, (point, reach) in enumerate(zip(points, reaches)):
        with working(_COARSE_BITS):
            near = {k for k in range(new) if not abs(point - points[k]) > reach + reaches[k]}
        if not near:
            groups.append([new])
            continue
        joined = [k for group in groups if near.intersection(group) for k in group]
        groups = [group for group in groups if not near.intersection(group)] + [[*joined, new]]
    return groups


def approx_reaches(polynomial: acb_poly, points: Sequence[acb]) -> list[arb]:
    """About how far each point may be from its root."""
    slope, degree = polynomial.derivative(), polynomial.degree()
    return [(degree * polynomial(z).abs_upper() / abs(slope(z).mid())).mid() for z in points]


def approx_cluster_centre(polynomial: acb_poly, members: Sequence[acb]) -> acb:
    """A cluster of m roots surrounds a simple root of the (m − 1)-th derivative."""
    for _ in members[1:]:
        polynomial = polynomial.derivative()
    slope = polynomial.derivative()
    centre = (sum(members, acb(0)) / len(members)).mid()
    for _ in range(working_bits().bit_length() + 4):
        value = polynomial(centre)
        step = value.mid() / slope(centre).mid()
        if _is_noise(value) or not step.is_finite():
            break
        centre = (centre - step).mid()
    return centre


def _sweep(polynomial: acb_poly, slope: acb_poly, points: Vector, moving: list[int]) -> list[int]:
    """One Aberth step for each moving point. Returns those not yet lost in the rounding."""
    still_moving, one, zero = [], acb(1), acb(0)
    finest = power_of_two(4 - working_bits())
    for k in moving:
        point = points[k]
        value = polynomial(point)
        if _is_noise(value):
            continue
        ratio = slope(point).mid() / value.mid()
        with working(_COARSE_BITS):
            gaps = map(point.__sub__, points[:k] + points[k + 1 :])
            repulsion = sum(map(one.__truediv__, gaps), zero)
        step = one / (ratio - repulsion).mid()
        if not step.is_finite():
            step = (point + 1) * acb(cmath.rect(2**-20, _GOLDEN_ANGLE * k))
        points[k] = (point - step).mid()
        if abs(step) > abs(point) * finest:
            still_moving.append(k)
    return still_moving


def _approx_surplus(
    polynomial: acb_poly, points: Vector, group: list[int], middle: acb
) -> list[int]:
    """Too many points can close on a cluster. Near one of m roots, (z − c)·Q′/Q is about m."""
    slope = polynomial.derivative()
    counts = [
        complex((points[k] - middle) * slope(points[k]).mid() / polynomial(points[k]).mid())
        for k in group
    ]
    mean = sum(counts) / len(counts)
    if not all(abs(count - mean) < 0.25 * abs(mean) for count in counts):
        return []
    return group[max(1, round(mean.real)) :]


def _restart_clusters(polynomial: acb_poly, points: Vector, moving: list[int]) -> None:
    """Aberth's points close on a cluster only linearly, so put them at its true scale."""
    subset = [points[k] for k in moving]
    for group in approx_groups(subset, approx_reaches(polynomial, subset)):
        if len(group) == 1:
            continue
        middle = (sum((subset[k] for k in group), acb(0)) / len(group)).mid()
        for k in _approx_surplus(polynomial, subset, group, middle):
            group.remove(k)
            points[moving[k]] = (
                middle + (1 + abs(middle)) * acb(cmath.rect(1, _GOLDEN_ANGLE * k))
            ).mid()
        members = [subset[k] for k in group]
        centre = approx_cluster_centre(polynomial, members)
        local = polynomial(acb_poly([centre, 1])).coeffs()[: len(members) + 1]
        offsets = _circle_points(local) if is_nonzero(local[-1]) else []
        spread = min(approx_log2(member - centre) for member in members)
        if offsets and approx_log2(offsets[-1]) < spread - 2:
            for k, offset in zip(group, offsets):
                points[moving[k]] = (centre + offset).mid()


def approx_roots(polynomial: acb_poly, count: int, hints: Sequence[acb] | None = None) -> Vector:
    """The `count` smallest roots. Any others must be far larger."""
    if hints is not None and len(hints) == count:
        # A nudge off the real axis, which the iteration could not leave for a real polynomial.
        nudges = (acb(cmath.rect(2**-12, _GOLDEN_ANGLE * k + 1)) for k in range(count))
        points = midpoints(z + nudge * (1 + abs(z)) for z, nudge in zip(hints, nudges))
    else:
        points = _circle_points(polynomial.coeffs()[: count + 1])
    slope, moving = polynomial.derivative(), list(range(count))
    for sweep in range(1, 100 + 4 * count + working_bits() // 4):
        checkpoint()
        moving = _sweep(polynomial, slope, points, moving)
        if not moving:
            break
        if sweep % _SWEEPS_BETWEEN_RESTARTS == 0:
            _restart_clusters(polynomial, points, moving)
    return points

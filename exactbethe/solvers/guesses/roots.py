"""Untrusted roots of a polynomial: Aberth's iteration, restarted inside clusters."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import (
    Vector,
    approx_log2,
    is_nonzero,
    midpoints,
    power_of_two,
    widen,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.neighbours import touching_pairs
from exactbethe.arithmetic.precision import working, working_bits

_SWEEPS_BETWEEN_RESTARTS = 10
_COARSE_BITS = 64
# Below this degree, NumPy costs more than it saves.
_LEAST_SECULAR_DEGREE = 9
_DOUBLE_BITS = 46
_SUSPECT_REACH = 2.0**-20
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
    groups = [[k] for k in range(len(points))]
    for first, second in touching_pairs(list(map(widen, points, reaches))):
        kept, joined = groups[first], groups[second]
        if (
            kept is not joined
            and not abs(points[first] - points[second]) > reaches[first] + reaches[second]
        ):
            kept += joined
            for k in joined:
                groups[k] = kept
    return list({id(group): group for group in groups}.values())


def approx_reaches(polynomial: acb_poly, points: Sequence[acb]) -> list[arb]:
    """About how far each point may be from its root."""
    slope, degree = polynomial.derivative(), polynomial.degree()
    reaches = []
    for z in points:
        value = polynomial(z)
        reach = (degree * value.abs_upper() / abs(slope(z).mid())).mid()
        if _is_noise(value) and not reach < (1 + abs(z)) * _SUSPECT_REACH:
            reach = _approx_reach_in_cluster(polynomial, z, value.abs_upper())
        reaches.append(reach)
    return reaches


def _approx_reach_in_cluster(polynomial: acb_poly, point: acb, size: arb) -> arb:
    """On a multiple root Q/Q′ is 0/0, which would join every point to it. Use a later term."""
    terms = polynomial(acb_poly([point, 1])).coeffs()[1:]
    reaches = [
        (len(terms) * (size / abs(term.mid())).root(k)).mid() if size > 0 else size
        for k, term in enumerate(terms, 1)
        if not _is_noise(term)
    ]
    return min(reaches, default=arb.pos_inf())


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


def _polished(polynomial: acb_poly, slope: acb_poly, point: acb, first_bits: int) -> acb | None:
    """Newton's iteration from the digits of a double, or None if it does not close in at once.

    Each step takes only the bits that it can use, and those that cancel in the polynomial.
    """
    full_bits, bits, lost = working_bits(), first_bits, 0.0
    size, right = max(0.0, approx_log2(point)), float(_DOUBLE_BITS)
    for _ in range(full_bits.bit_length() + 2):
        with working(bits):
            value = polynomial(point)
        with working(bits if lost == 0 else min(bits, round(bits - right + 16))):
            rate = slope(point).mid()
        lost = max(1.0, bits + approx_log2(value.rad() / rate) - size)
        if not _is_noise(value):
            step = value.mid() / rate
            point, gained = (point - step).mid(), size - approx_log2(step)
            if not gained > right / 2:
                return None
            right = min(2 * gained - 8, bits - lost)
        else:
            right = bits - lost
        if bits == full_bits and right >= bits - lost:
            return point
        # The last step must start from half of the bits, so the ones before it aim at no more.
        goal = full_bits - lost
        while goal > 2 * right - 8 > _DOUBLE_BITS:
            goal = goal / 2 + 8
        bits = min(full_bits, max(_COARSE_BITS, math.ceil(goal + lost)))
    return None


def _by_secular_form(polynomial: acb_poly, slope: acb_poly, points: Vector) -> list[int] | None:
    """Moves the points to the roots. Returns those that are left in clusters."""
    from exactbethe.solvers.guesses.secular import approx_secular_roots

    found = approx_secular_roots(polynomial, len(points), list(map(complex, points)))
    if found is None:
        return None
    is_real, left = all(value.imag.is_zero() for value in polynomial.coeffs()), []
    for k, (root, is_apart) in enumerate(zip(found.roots, found.are_apart)):
        checkpoint()
        # Real arithmetic is three times as fast.
        start = root.real if is_real and abs(root.imag) < 1e-13 * abs(root) else root
        polished = _polished(polynomial, slope, acb(start), found.bits) if is_apart else None
        points[k] = acb(root) if polished is None else polished
        left += [k] * (polished is None)
    return left


def approx_roots(polynomial: acb_poly, count: int, hints: Sequence[acb] | None = None) -> Vector:
    """The `count` smallest roots. Any others must be far larger."""
    if hints is not None and len(hints) == count:
        # A nudge off the real axis, which the iteration could not leave for a real polynomial.
        nudges = (acb(cmath.rect(2**-12, _GOLDEN_ANGLE * k + 1)) for k in range(count))
        points = midpoints(z + nudge * (1 + abs(z)) for z, nudge in zip(hints, nudges))
    else:
        points = _circle_points(polynomial.coeffs()[: count + 1])
    slope, moving = polynomial.derivative(), list(range(count))
    if (
        count >= _LEAST_SECULAR_DEGREE
        and (left := _by_secular_form(polynomial, slope, points)) is not None
    ):
        moving = left
        _restart_clusters(polynomial, points, moving)
    for sweep in range(1, 100 + 4 * count + working_bits() // 4):
        checkpoint()
        moving = _sweep(polynomial, slope, points, moving)
        if not moving:
            break
        if sweep % _SWEEPS_BETWEEN_RESTARTS == 0:
            _restart_clusters(polynomial, points, moving)
    return points

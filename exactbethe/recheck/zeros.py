"""Pairs the zeros of a polynomial off with a claimed root set, multiplicity included.

The polynomial p of formal degree n has n zeros on the Riemann sphere. For a point s with
p(s) ≠ 0, w = 1/(x − s) maps them to the zeros of g(w) = wⁿ p(s + 1/w), whose degree is exactly n.
So a root at or near infinity is an ordinary zero at or near w = 0.
"""

import cmath
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from math import prod
from random import Random

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.claims import Box, RootSet, pair_off
from exactbethe.recheck.outcomes import Shortfall, tick

ROOTS_PROVED = (
    "Their roots: the balls, and the count at infinity, pair off with the zeros of the state's "
    "polynomial, multiplicity included."
)


@dataclass(frozen=True)
class Polynomial:
    """p(x) = Σ_k weights[k] ∏_{j<k} (slope·x − nodes[j])."""

    weights: Vector
    slope: Ball
    nodes: Vector

    def about(self, centre: Ball) -> Vector:
        """The coefficients of p(centre + u), from the constant up."""
        zero, series = Ball.of(0, centre.bits), self.weights[-1:]
        for weight, node in zip(self.weights[-2::-1], self.nodes[::-1], strict=True):
            offset = self.slope * centre - node
            series = [a * offset + b * self.slope for a, b in zip([*series, zero], [zero, *series])]
            series[0] += weight
        return series


class Chart:
    """How the polynomial's variable depends on a root. In this plain one they are the same."""

    def variable(self, root: Ball) -> Ball:
        return root

    def holds(self, box: Box, value: Ball) -> bool | None:
        """Whether the box holds a root at which the variable has this value."""
        return box.holds(value)


_PLAIN = Chart()


def evaluated(coefficients: Vector, point: Ball) -> Ball:
    """The coefficients rise from the constant."""
    return reduce(lambda total, coefficient: total * point + coefficient, reversed(coefficients))


def approx_circle(count: int, radius: float, bits: int) -> Vector:
    """Exact points spread round a circle, off its axes."""
    points = (cmath.rect(radius * 2**30, cmath.tau * (k + 0.2887) / count) for k in range(count))
    return [Ball(round(z.real) << bits - 30, round(z.imag) << bits - 30, 0, bits) for z in points]


def has_zeros(coefficients: Vector, claim: RootSet, chart: Chart, digits: int) -> bool:
    """Whether the claim's finite roots are the zeros of a polynomial in the chart's variable."""
    bits, count = coefficients[0].bits, len(coefficients) - 1
    if coefficients[-1].lower() <= 0:
        raise Shortfall("a root could not be told from infinity")
    if (claim.variable, len(claim.finite)) != ("roots", count):
        return False
    for box in claim.finite[:2]:  # Enough to tell most other states' roots at once.
        with suppress(Shortfall):
            if evaluated(coefficients, chart.variable(box.ball(bits))).lower() > 0:
                return False
    polynomial = Polynomial(coefficients, Ball.of(1, bits), [Ball.of(0, bits)] * count)
    return has_roots(polynomial, replace(claim, at_infinity=0), digits, chart)


def has_roots(polynomial: Polynomial, claim: RootSet, digits: int, chart: Chart = _PLAIN) -> bool:
    """Whether the claim is true. It must list as many roots as the formal degree."""
    bits, count = polynomial.slope.bits, len(polynomial.nodes)
    if polynomial.slope.is_zero:  # As for λ at c = 0: the variable does not exist.
        return False
    centre = _approx_centre(bits)
    descending = polynomial.about(centre)
    if min(descending[0].lower(), polynomial.slope.lower()) <= 0:
        raise Shortfall("the state's polynomial could not be told from a constant")
    while descending[-1].is_zero:
        descending.pop()
    exact = [Ball.of(0, bits)] * (count + 1 - len(descending))
    points = _approx_zeros(claim, centre, digits, chart)[: len(descending) - 1]
    for _ in range(100 + 30 * count):
        corrections = _corrections(descending, points)
        zeros = _enclosures(points, corrections) + exact
        answer = _compare(claim, zeros, centre, digits, chart)
        if answer is not None:
            return answer
        steps = [(k, step) for k, step in enumerate(corrections) if step.lower() > step.rad]
        if not steps:
            break
        for k, step in steps:
            points[k] = _approx_tamed(points[k] - step, descending)
    for point_claim in (part for box in claim.finite for part in (box.re, box.im) if not part.rad):
        raise point_claim.doubt(max(zero.rad for zero in zeros), bits, digits)
    raise Shortfall("the roots could not be enclosed tightly enough")


def has_factors(factors: list[tuple[Vector, int]], claim: RootSet, digits: int) -> bool:
    """Whether the claim holds the zeros of ∏(y + x·root)^count, for each ((y, x), count)."""
    centre = _approx_centre(factors[0][0][0].bits)
    zeros = [w for (y, x), count in factors for w in [-x / (y + x * centre)] * count]
    if (answer := _compare(claim, zeros, centre, digits, _PLAIN)) is None:
        raise Shortfall("the roots could not be enclosed tightly enough")
    return answer


def _approx_centre(bits: int) -> Ball:
    chance = Random(bits)  # A centre that is itself a root is not tried twice.
    return Ball(chance.getrandbits(bits), chance.getrandbits(bits), 0, bits)


def _corrections(descending: Vector, points: Vector) -> Vector:
    """Weierstrass's W_k = g(w_k) / (g's leading coefficient · ∏_{j≠k} (w_k − w_j))."""
    corrections = []
    for k, point in enumerate(points):
        tick("Roots", k / len(points))
        value = descending[0]
        for coefficient in descending[1:]:
            value = value * point + coefficient
        others = (point - other for j, other in enumerate(points) if j != k)
        corrections.append(value / prod(others, start=descending[0]))
    return corrections


def _enclosures(points: Vector, corrections: Vector) -> Vector:
    """One ball for each zero of g, counted with multiplicity.

    For distinct points the zeros are the eigenvalues of diag(w) − W·(1, …, 1). By Gershgorin's
    theorem they lie in the discs of radius (n − 1)|W_k| about w_k − W_k, and a connected union of
    m discs holds exactly m. Each disc is therefore widened to cover all that is connected to it.
    """
    discs = [
        point - step + Ball(0, 0, (len(points) - 1) * step.upper(), point.bits)
        for point, step in zip(points, corrections)
    ]
    unions = [[k] for k in range(len(discs))]
    for k, disc in enumerate(discs):
        for j, other in enumerate(discs[:k]):
            apart = max(abs(disc.re - other.re), abs(disc.im - other.im)) > disc.rad + other.rad
            if not apart and unions[j] is not unions[k]:
                joined = unions[j] + unions[k]
                for member in joined:
                    unions[member] = joined
    enclosures = []
    for disc, union in zip(discs, unions):
        middle = Ball(disc.re, disc.im, 0, disc.bits)
        reach = max((discs[member] - middle).upper() for member in union)
        enclosures.append(Ball(disc.re, disc.im, reach, disc.bits))
    return enclosures


def _compare(claim: RootSet, zeros: Vector, centre: Ball, digits: int, chart: Chart) -> bool | None:
    """Pair off the zeros w with the claims. A root beyond 10^digits may count as at infinity."""
    bits = centre.bits
    one, infinity = Ball.of(1, bits), 10**digits << bits
    roots = [one / w + centre if w.lower() > 0 else None for w in zeros]
    least = [(1 << 2 * bits) // w.upper() - centre.upper() if w.upper() else None for w in zeros]

    def fits(position: int, truth: int) -> bool | None:
        root, beyond = roots[truth], least[truth]
        if position >= len(claim.finite):
            if beyond is None or beyond > infinity or (root and root.lower() > infinity):
                return True
            return False if root and root.modulus().upper() <= infinity else None
        box = claim.finite[position]
        if root:
            return chart.holds(box, root)
        if chart is not _PLAIN:
            return None
        farthest = sum(max(map(abs, part.ends(bits))) + 1 for part in (box.re, box.im))
        return False if beyond is None or beyond > farthest else None

    return pair_off(len(zeros), fits)


def _approx_tamed(point: Ball, descending: Vector) -> Ball:
    """The midpoint, pulled in to about Fujiwara's bound on the zeros if a bad hint threw it out."""
    sizes = [coefficient.upper().bit_length() for coefficient in descending]
    bound = max((size - sizes[0]) // k for k, size in enumerate(sizes) if k) + 4 + point.bits
    excess = max(0, (abs(point.re) + abs(point.im)).bit_length() - bound)
    return Ball(point.re >> excess, point.im >> excess, 0, point.bits)


def _approx_zeros(claim: RootSet, centre: Ball, digits: int, chart: Chart) -> Vector:
    """The file's midpoints as values of w, each moved onto a small circle around it.

    That parts repeated ones. And a point exactly on a multiple zero would draw another onto itself.
    """
    bits, one = centre.bits, Ball.of(1, centre.bits)
    hints = []
    for box in claim.finite:
        spread = Ball(0, 0, Ball.of(min(box.re.rad, box.im.rad, Fraction(1, 99)), bits).re, bits)
        hints.append(one / (chart.variable(box.midpoint(bits) + spread) - centre))
    hints += [Ball(0, 0, (1 << bits) // 10**digits, bits)] * claim.at_infinity
    repeats = defaultdict(list)
    for k, hint in enumerate(hints):
        repeats[hint.re, hint.im].append(k)
    for members in repeats.values():
        for rank, k in enumerate(members):
            turn = cmath.rect(2**50, 1 + cmath.tau * rank / len(members))
            size = max(hints[k].rad // (8 * len(hints)), 1 << 20)
            re, im = (size * round(part) >> 50 for part in (turn.real, turn.imag))
            hints[k] = Ball(hints[k].re + re, hints[k].im + im, 0, bits)
    return hints

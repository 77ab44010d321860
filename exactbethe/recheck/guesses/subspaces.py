"""Guesses an orthonormal basis of joint eigenvectors for the levels in a window."""

from itertools import pairwise
from math import isqrt
from random import Random

from mpmath.ctx_mp import MPContext

from exactbethe.recheck.balls import Ball, Vector, dot
from exactbethe.recheck.eigenvalues import Levels
from exactbethe.recheck.eigenvectors import approx_solve
from exactbethe.recheck.linear import Point, inverse
from exactbethe.recheck.outcomes import Shortfall, tick
from exactbethe.recheck.sectors import Sector

_ITERATIONS = 40
_REUSE = 64  # How much smaller a pivot may be, if its rows of the charges are already built.


def approx_value(weights: Vector, images: Vector) -> Ball:
    total = sum((a * b for a, b in zip(weights, images)), Ball.of(0, images[0].bits))
    return Ball(total.re, total.im, 0, total.bits)


def approx_joint_basis(
    sector: Sector, ranks: range, low: int, high: int
) -> tuple[list[Point], list[int]]:
    """The vectors, and as many places at which they are independent."""
    owner = sector.mirror or sector
    if ranks not in owner.guesses:
        owner.guesses[ranks] = _basis(owner.levels, len(ranks), low, high)
    points = owner.guesses[ranks]
    points = [point.conjugate() for point in points] if sector.mirror else points
    places = _places(points, sector)
    return (_turned(points, places, sector) if points[1:] else points), places


def _unit(x: list[int], others: list[list[int]], bits: int) -> list[int]:
    for other in others:
        overlap = dot(x, other) >> bits
        x = [a - (overlap * b >> bits) for a, b in zip(x, other)]
    size = isqrt(dot(x, x)) or 1
    return [(a << bits) // size for a in x]


def _next_vector(
    levels: Levels, found: list[list[int]], low: int, high: int, chance: Random
) -> list[int]:
    """Rayleigh-quotient iteration. The offset treats equal levels alike, whatever the rounding."""
    bits, shift, offset = levels.bits, (low + high) // 2, levels.error << 8
    x = _unit([chance.getrandbits(bits) - (1 << bits - 1) for _ in levels.diagonal], found, bits)
    for count in range(_ITERATIONS):
        x = approx_solve(levels, shift + offset, x)
        x = _unit(x, found * 2, bits) if found else x
        form = dot(levels.diagonal, [a * a for a in x])
        form += 2 * dot(levels.couplings, [a * b for a, b in pairwise(x)])
        previous, shift = shift, min(max(low, form // (dot(x, x) or 1)), high)
        if count and abs(shift - previous) <= offset:
            break
    return x


def _basis(levels: Levels, count: int, low: int, high: int) -> list[Point]:
    """In the real form of a complex block each eigenvector comes twice, as v and as iv."""
    bits, size, chance = levels.bits, levels.dimension, Random(levels.bits)
    found: list[list[int]] = []
    for _ in range(count * levels.copies if count > 1 else 1):
        tick("Eigenstates", 0)
        found.append(_next_vector(levels, found, low, high, chance))
    vectors = [_reflected_back(levels, x) for x in found]
    if levels.copies == 1:
        return [Point(x, [0] * size, bits) for x in vectors]
    points: list[Point] = []
    while len(points) < count:
        vectors.sort(key=lambda x: dot(x, x))
        x = _unit(vectors.pop(), [], bits)
        points.append(Point(x[:size], x[size:], bits))
        for known in x, [-a for a in x[size:]] + x[:size]:
            overlaps = [dot(y, known) >> bits for y in vectors]
            vectors = [
                [a - (overlap * b >> bits) for a, b in zip(y, known)]
                for y, overlap in zip(vectors, overlaps)
            ]
    return points


def _reflected_back(levels: Levels, x: list[int]) -> list[int]:
    x = list(x)
    for normal, square in zip(reversed(levels.normals), reversed(levels.normal_squares)):
        tail, shift = x[-len(normal) :], square.bit_length() // 2 + 1
        factor = (dot(normal, tail) << shift + 1) // square
        x[-len(normal) :] = [a - (factor * v >> shift) for a, v in zip(tail, normal)]
    return x


def _places(points: list[Point], sector: Sector) -> list[int]:
    """The pivots of an elimination in floats."""
    one = 1 << sector.bits
    columns = [[complex(a / one, b / one) for a, b in zip(v.re, v.im)] for v in points]
    places = []
    while columns:
        column = columns.pop()
        sizes = [abs(a) * (_REUSE if k in sector.known_rows else 1) for k, a in enumerate(column)]
        place = sizes.index(max(sizes))
        if not column[place]:
            raise Shortfall("the eigenvectors could not be enclosed")
        places.append(place)
        ratios = [other[place] / column[place] for other in columns]
        columns = [[a - r * b for a, b in zip(o, column)] for o, r in zip(columns, ratios)]
    return places


def _turned(points: list[Point], places: list[int], sector: Sector) -> list[Point]:
    """The eigenvectors, within their span, of a random Hermitian combination of the charges."""
    bits, chance, context = sector.bits, Random(len(points)), MPContext()
    context.prec = bits + 32
    left = inverse([[point.entry(place) for point in points] for place in places])
    rows = [sector.rows_at(place) for place in places]
    weights = [Ball(chance.getrandbits(bits), chance.getrandbits(bits), 0, bits) for _ in rows[0]]
    mixed = context.matrix(len(points))
    for j, point in enumerate(points):
        tick("Eigenstates", j / len(points))
        images = [approx_value(weights, [row.times(point) for row in own]) for own in rows]
        for i, row in enumerate(left):
            entry = approx_value(row, images)
            mixed[i, j] = context.mpc(entry.re, entry.im)
    _, turn = context.eigh(mixed + mixed.H)
    res, ims = list(zip(*(v.re for v in points))), list(zip(*(v.im for v in points)))
    turned = []
    for j in range(len(points)):
        column = [turn[i, j] * (1 << bits) for i in range(len(points))]
        a, b = [int(z.real) for z in column], [int(z.imag) for z in column]
        re = [dot(a, x) - dot(b, y) >> bits for x, y in zip(res, ims)]
        turned.append(Point(re, [dot(a, y) + dot(b, x) >> bits for x, y in zip(res, ims)], bits))
    return turned

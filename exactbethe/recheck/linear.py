"""Linear algebra on balls: quick products with a sparse row, an inverse and a null vector."""

from collections.abc import Mapping
from math import isqrt

from exactbethe.recheck.balls import Ball, Matrix, Vector, ceiling, dot
from exactbethe.recheck.outcomes import Shortfall, Unproved, tick


class Point:
    """An exact complex vector, in units."""

    def __init__(self, re: list[int], im: list[int], bits: int) -> None:
        self.re, self.im, self.bits = re, im, bits
        self.is_real = not any(im)
        self.largest = max(map(abs, re)) + max(map(abs, im))

    def entry(self, place: int, rad: int = 0) -> Ball:
        return Ball(self.re[place], self.im[place], rad, self.bits)

    def balls(self, rad: int) -> Vector:
        return [Ball(re, im, rad, self.bits) for re, im in zip(self.re, self.im)]

    def conjugate(self) -> "Point":
        return Point(self.re, [-part for part in self.im], self.bits)

    def inner(self, ket: "Point") -> Ball:
        re = dot(self.re, ket.re) + dot(self.im, ket.im)
        im = dot(self.re, ket.im) - dot(self.im, ket.re)
        return Ball(re >> self.bits, im >> self.bits, 2, self.bits)


class Row:
    """One row of a matrix, by its nonzero entries."""

    def __init__(self, entries: Mapping[int, Ball]) -> None:
        self.columns = list(entries)
        self.re, self.im = [a.re for a in entries.values()], [a.im for a in entries.values()]
        self.is_real = not any(self.im)
        self.rad = sum(a.rad for a in entries.values())
        self.size = sum(a.upper() for a in entries.values())

    def times(self, point: Point, slack: int = 0) -> Ball:
        """The product with every vector whose entries are within `slack` of the point's."""
        x, bits = [point.re[column] for column in self.columns], point.bits
        re, im = dot(self.re, x), 0 if self.is_real else dot(self.im, x)
        if not point.is_real:
            y = [point.im[column] for column in self.columns]
            re, im = re - (0 if self.is_real else dot(self.im, y)), im + dot(self.re, y)
        error = ceiling(self.rad * point.largest + self.size * slack, 1 << bits)
        return Ball(re >> bits, im >> bits, error + 2, bits)


def rows_of(matrix: Matrix, size: int) -> list[dict[int, Ball]]:
    rows: list[dict[int, Ball]] = [{} for _ in range(size)]
    for (row, column), entry in matrix.items():
        rows[row][column] = entry
    return rows


def length(vector: Vector) -> int:
    """An upper bound on the 2-norm, in units."""
    return isqrt(sum(entry.upper() ** 2 for entry in vector)) + 1


def times(rows: list[Vector], vector: Vector) -> Vector:
    zero = Ball.of(0, vector[0].bits)
    return [sum((a * x for a, x in zip(row, vector, strict=True)), zero) for row in rows]


def _eliminate(rows: list[Vector], pivots: int, width: int) -> dict[int, int]:
    """Gauss and Jordan's elimination in the first `width` columns: each pivot's column and row.

    The pivots are proved nonzero. The entries in a pivot's column are not kept up.
    """
    taken: dict[int, int] = {}
    for step in range(pivots):
        tick("Linear equations", step / pivots)
        free_rows = set(range(len(rows))) - set(taken.values())
        _, row, column = max(
            (abs(a.re) + abs(a.im) - 2 * a.rad, i, j)
            for i in free_rows
            for j, a in enumerate(rows[i][:width])
            if j not in taken
        )
        taken[column] = row
        pivot, left = rows[row][column], [j for j in range(len(rows[row])) if j not in taken]
        if pivot.lower() <= 0:
            raise Shortfall("linear equations could not be proved independent")
        for j in left:
            rows[row][j] /= pivot
        for other in (other for i, other in enumerate(rows) if i != row):
            for j in left:
                other[j] -= other[column] * rows[row][j]
    return taken


def inverse(square: list[Vector]) -> list[Vector]:
    """Shortfall unless every matrix in the balls is proved regular."""
    size, bits = len(square), square[0][0].bits
    rows = [
        [*row, *(Ball.of(int(i == j), bits) for j in range(size))] for i, row in enumerate(square)
    ]
    taken = _eliminate(rows, size, size)
    return [rows[taken[column]][size:] for column in range(size)]


def null_vector(given: list[Vector]) -> Vector:
    """The vector that the rows annihilate, up to a factor, where a theorem says that one exists.

    All columns but one are proved independent, so it is unique. Spare rows test the theorem.
    """
    rows, size = [list(row) for row in given], len(given[0])
    taken = _eliminate(rows, size - 1, size)
    (free,) = set(range(size)) - taken.keys()
    if any(row[free].lower() > 0 for i, row in enumerate(rows) if i not in taken.values()):
        raise Unproved("verify's own equations for the roots have no solution")
    one = Ball.of(1, rows[0][0].bits)
    return [-rows[taken[j]][free] if j in taken else one for j in range(size)]

"""Counts the eigenvalues of a Hermitian matrix below any point.

Exact reflections make the matrix tridiagonal, and Sylvester's law of inertia counts. Every
rounding is read as a symmetric perturbation E of the matrix. By Weyl's inequality it moves the
k-th eigenvalue by at most ‖E‖₂, so the norms add up to one bound, `error`. All is in units.
"""

from collections.abc import Iterator
from math import isqrt

from exactbethe.recheck.balls import Matrix, dot, real_form
from exactbethe.recheck.claims import Interval
from exactbethe.recheck.outcomes import Unproved, tick

Block = tuple[Matrix, int]  # A real symmetric matrix, and its size.

_LARGEST_BLOCK = 1001


def reflected(vector: list[int], normal: list[int]) -> list[int]:
    """P·vector for P = I − 2vvᵀ/vᵀv, which is exactly orthogonal. Entries are off by under 1."""
    twice, square = 2 * dot(normal, vector), dot(normal, normal)
    return [x - twice * v // square for x, v in zip(vector, normal)]


def _reflected_matrix(rows: list[list[int]], normal: list[int]) -> list[list[int]]:
    """PAP = A − vwᵀ − wvᵀ, with w = 2Av/s − 2(vᵀAv)v/s² and s = vᵀv.

    The result is symmetric, and its entries are off by under 2: 1 from w, and 1 from the shift.
    """
    image, square = [dot(row, normal) for row in rows], dot(normal, normal)
    mean, shift = dot(normal, image), max(map(abs, normal)).bit_length() + 1
    update = [((a * square - mean * v) << shift + 1) // square**2 for a, v in zip(image, normal)]
    return [
        [a - ((v_row * w + w_row * v) >> shift) for a, v, w in zip(row, normal, update)]
        for row, v_row, w_row in zip(rows, normal, update)
    ]


def as_block(matrix: Matrix, size: int) -> Block:
    """A Hermitian matrix as a real one. If it is complex, every eigenvalue then comes twice."""
    if all(entry.real for entry in matrix.values()):
        return matrix, size
    return real_form(matrix, size), 2 * size


class Levels:
    """The eigenvalues λ_0 ≤ λ_1 ≤ … of a matrix of size `dimension`.

    `blocks` must hold, between them, each eigenvalue the same number of times.
    """

    def __init__(self, blocks: list[Block], dimension: int, bits: int) -> None:
        self.dimension, self.bits = dimension, bits
        self.diagonal: list[int] = []
        self.couplings: list[int] = []  # Each between a row and the next.
        self.normals: list[list[int]] = []
        self.normal_squares: list[int] = []
        self.error = 2  # For `pivots`.
        if max(size for _, size in blocks) > _LARGEST_BLOCK:
            raise Unproved(f"verify diagonalises matrices of at most {_LARGEST_BLOCK:,} rows")
        for matrix, size in blocks:
            self._reduce(matrix, size)
        self.copies = len(self.diagonal) // dimension
        self.squares = [0, *(b * b for b in self.couplings)]

    def _reduce(self, matrix: Matrix, size: int) -> None:
        rows = [[0] * size for _ in range(size)]
        for (row, column), entry in matrix.items():
            if row <= column:
                rows[row][column] = rows[column][row] = entry.re
                self.error += 2 * entry.rad
        while rows:
            tick("Diagonalising", 1 - (len(rows) / size) ** 3)
            self.diagonal.append(rows.pop(0)[0])
            below = [row.pop(0) for row in rows]
            if any(below[1:]):
                length = isqrt(dot(below, below))
                normal = [below[0] + (length if below[0] > 0 else -length), *below[1:]]
                rows, below = _reflected_matrix(rows, normal), reflected(below, normal)
                self.normals.append(normal)
                self.normal_squares.append(dot(normal, normal))
                # The rounding of both, and what is left of the column, which is dropped.
                self.error += 3 * len(rows) + sum(map(abs, below[1:]))
            self.couplings.append(below[0] if below else 0)

    def pivots(self, point: int) -> Iterator[int]:
        """The exact, nonzero LDLᵀ pivots of T − point, once T's diagonal is moved by under 2."""
        pivot = 1
        for entry, square in zip(self.diagonal, self.squares):
            pivot = entry - point - square // pivot or 1
            yield pivot

    def count(self, point: int) -> int:
        """The number of eigenvalues below `point`, for a matrix within `error` of the true one."""
        return sum(pivot < 0 for pivot in self.pivots(point))

    def first_from(self, point: int) -> int:
        """An index k such that λ_k, and every later level, is proved to be ≥ point."""
        return -(-self.count(point + self.error) // self.copies)

    def proved_below(self, point: int) -> int:
        """A number k such that the k lowest levels are proved to be < point."""
        return -(-self.count(point - self.error) // self.copies)

    def within(self, claim: Interval) -> tuple[range, range]:
        """The indices of the levels that are surely in the interval, and of those that may be."""
        low, high = claim.ends(self.bits)
        surely = range(self.first_from(low), self.proved_below(high))
        return surely, range(self.proved_below(low - 1), self.first_from(high + 1))

"""A Hamiltonian at one instant, split into blocks, with the charges that commute with it."""

from functools import cached_property

from exactbethe.recheck.balls import Ball, Matrix, Vector
from exactbethe.recheck.claims import Interval
from exactbethe.recheck.eigenvalues import Levels, as_block
from exactbethe.recheck.linear import Point, Row, rows_of


class Sector:
    """A block of H in an orthonormal basis. This plain one is the whole of H, with no charges.

    A `mirror` is another sector whose block is the complex conjugate of this one.
    """

    mirror: "Sector | None" = None

    def __init__(self, size: int, bits: int, hamiltonian: Matrix) -> None:
        self.size, self.bits, self.hamiltonian = size, bits, hamiltonian
        self.known_rows: dict[int, list[Row]] = {}
        self.guesses: dict[range, list[Point]] = {}

    def block(self) -> Matrix:
        return self.hamiltonian

    def charges(self, place: int) -> list[dict[int, Ball]]:
        """One row of each charge. They are normal, and commute with each other and with H."""
        return []

    def expanded(self, vector: Vector) -> Vector:
        """The same vector in the model's basis."""
        return vector

    @cached_property
    def matrix(self) -> Matrix:
        return self.block()

    @cached_property
    def levels(self) -> Levels:
        if self.mirror:
            return self.mirror.levels
        return Levels([as_block(self.matrix, self.size)], self.size, self.bits)

    @cached_property
    def rows(self) -> list[Row]:
        return list(map(Row, rows_of(self.matrix, self.size)))

    def rows_at(self, place: int) -> list[Row]:
        """One row of H, and then of each charge."""
        if place not in self.known_rows:
            self.known_rows[place] = [self.rows[place], *map(Row, self.charges(place))]
        return self.known_rows[place]


def ranks_within(sectors: list[Sector], claim: Interval) -> tuple[range, range]:
    """The ranks of the levels that are surely in the interval, and of those that may be."""
    parts = [sector.levels.within(claim) for sector in sectors]
    surely, possibly = (
        range(sum(part.start for part in side), sum(part.stop for part in side))
        for side in zip(*parts)
    )
    return surely, possibly

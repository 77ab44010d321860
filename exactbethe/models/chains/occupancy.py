"""A sector's basis and hops as NumPy arrays, with no loop over its states."""

from collections.abc import Sequence
from functools import cached_property
from math import comb
from typing import Any

import numpy as np
from flint import acb
from scipy import sparse

from exactbethe.arithmetic.budget import checkpoint
from exactbethe.solvers.sparse import SparseMatrix


class Occupancy:
    """`particles` on `sites`, in the basis of `Sector`. Every matrix has exact entries.

    It lists the particles or the holes, whichever are fewer. Complements reverse the order.
    """

    def __init__(self, sites: int, particles: int) -> None:
        self.sites, self.particles, self.size = sites, particles, comb(sites, particles)
        self._has_holes = 2 * particles > sites
        self._count = min(particles, sites - particles)

    @cached_property
    def _places(self) -> Any:
        """A row of rising sites for each set, in lexicographic order."""
        places = np.full((1, 1), -1, dtype=np.int16)
        for slot in range(self._count):
            checkpoint()
            choices = self.sites - self._count + slot - places[:, -1].astype(np.int64)
            places = np.repeat(places, choices, axis=0)
            steps = np.arange(len(places)) - np.repeat(np.cumsum(choices) - choices, choices)
            places = np.column_stack([places, (places[:, -1] + 1 + steps).astype(np.int16)])
        return places[:, 1:]

    def _later_sets(self, slot: int, site: Any) -> Any:
        """How many sets agree with one before `slot`, and have a later site than `site` there."""
        counts = (comb(self.sites - 1 - at, self._count - slot) for at in range(self.sites))
        return np.array([min(count, self.size) for count in counts])[site]

    def _moves(self, images: Sequence[Any], states: Sequence[Any]) -> Any:
        rows, columns = (np.concatenate([*part, []]).astype(np.int32) for part in (images, states))
        if self._has_holes:  # A hole moves against its particle.
            rows, columns = self.size - 1 - columns, self.size - 1 - rows
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), (self.size, self.size))

    def forward(self) -> Any:
        """Σ_j (a particle hops from j to j + 1), over the bonds of an open chain."""
        images, states = [], []
        for slot, here in enumerate(self._places.T):
            checkpoint()
            wall = self._places[:, slot + 1] if slot + 1 < self._count else self.sites
            (free,) = np.nonzero(here + 1 < wall)
            jump = self._later_sets(slot, here[free]) - self._later_sets(slot, here[free] + 1)
            images.append(free + jump)
            states.append(free)
        return self._moves(images, states)

    def closing(self) -> Any:
        """A particle hops from the last site to site 0. That keeps the order of the states."""
        first, last = self._holds(0), self._holds(self.sites - 1)
        return self._moves(np.nonzero(first & ~last), np.nonzero(last & ~first))

    def _holds(self, site: int) -> Any:
        return (self._places == site).any(axis=1)

    def occupation(self, site: int) -> Any:
        """For each state, whether a particle is on `site`."""
        return ~self._holds(site)[::-1] if self._has_holes else self._holds(site)

    def neighbours(self, is_ring: bool) -> Any:
        """For each state, the number of bonds with a particle at both ends."""
        pairs = (np.diff(self._places, axis=1) == 1).sum(axis=1)
        if self._has_holes:
            ends = self._holds(0).astype(int) + self._holds(self.sites - 1)
            pairs = (self.sites - 1 - 2 * self._count + ends + pairs)[::-1]
        return pairs + (self.occupation(0) & self.occupation(self.sites - 1)) * is_ring

    def fermion_hops(self, is_ring: bool) -> Any:
        """Σ (c†c + h.c.) over the bonds. The closing hop passes every other fermion."""
        hops = self.forward()
        if is_ring:
            hops = hops + self.closing() * (1 if self.particles % 2 else -1)
        return hops + hops.T


def diagonal(values: Any) -> Any:
    return sparse.diags_array(np.asarray(values, dtype=float), format="csr")


def as_balls(matrix: Any) -> SparseMatrix:
    table = sparse.coo_array(matrix)
    table.sum_duplicates()
    entries = zip(table.row.tolist(), table.col.tolist(), table.data.tolist())
    return SparseMatrix(table.shape[0], {(i, j): acb(x) for i, j, x in entries if x})

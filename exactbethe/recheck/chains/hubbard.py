"""The Hubbard chain."""

from fractions import Fraction

from exactbethe.recheck.chains.lattice import MOST_SITES, Lattice, Operator, fermion_hops
from exactbethe.recheck.fields import Field
from exactbethe.recheck.schedules import Schedule


class Hubbard(Lattice):
    """H = −hopping Σ (c†c + h.c.) + U Σ n↑n↓. The up spins' operators stand on the left."""

    def __init__(self, table: Field) -> None:
        table.only("kind", "sites", "up", "down", "U", "hopping", "boundary")
        sites = table["sites"].whole(2, MOST_SITES)
        super().__init__(sites, table["up"].whole(0, sites), table["down"].whole(0, sites))
        self.read_boundary(table)
        self.schedules = {"hopping": Schedule(table.get("hopping", 1)), "U": Schedule(table["U"])}

    def terms(self) -> list[Operator]:
        sites = self.sites
        ups, downs = (
            fermion_hops(first, sites, count, self.is_ring)
            for first, count in zip((0, sites), self.counts)
        )
        return [Operator(ups.bonds + downs.bonds), self._pairs(Fraction(1))]

    def site_operator(self, name: str) -> Operator | None:
        return self._pairs(Fraction(1, self.sites)) if name == "double_occupancy" else None

    def _pairs(self, weight: Fraction) -> Operator:
        return Operator(products=[((j, j + self.sites), weight) for j in range(self.sites)])

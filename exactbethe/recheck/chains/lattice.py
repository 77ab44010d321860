"""Models of hard-core particles. A basis state is a set of occupied sites, as a bit mask."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product
from math import comb, prod

from exactbethe.recheck.balls import Ball, Matrix, Vector
from exactbethe.recheck.fields import Field
from exactbethe.recheck.models import Model
from exactbethe.recheck.monodromy import Occupations
from exactbethe.recheck.outcomes import Unproved, tick

MOST_SITES = 100_000
_MOST_STATES = 50_000
HALF = Fraction(1, 2)


@dataclass(frozen=True)
class Operator:
    """Σ w·(b†_i b_j + b†_j b_i) over the `bonds` (i, j, w), plus Σ w·∏ n_i over the `products`.

    If it is `turned`, each bond is w·(i b†_i b_j − i b†_j b_i) instead.
    """

    bonds: list[tuple[int, int, Fraction]] = field(default_factory=list)
    products: list[tuple[tuple[int, ...], Fraction]] = field(default_factory=list)
    turned: bool = False


def alignment(pairs: Iterable[tuple[int, int]]) -> Operator:
    """Σ SᶻSᶻ over the pairs, with Sᶻ = 1/2 − n."""
    terms: list[tuple[tuple[int, ...], Fraction]] = []
    for i, j in pairs:
        terms += [((), HALF / 2), ((i,), -HALF), ((j,), -HALF), ((i, j), Fraction(1))]
    return Operator(products=terms)


def fermion_hops(first: int, sites: int, count: int, is_ring: bool) -> Operator:
    """−Σ (c†c + h.c.) from the site `first` on. The closing hop passes the other fermions."""
    bonds = [(first + j, first + j + 1, Fraction(-1)) for j in range(sites - 1)]
    return Operator(bonds + [(first, first + sites - 1, Fraction((-1) ** count))] * is_ring)


class Lattice(Model):
    """Each species has `sites` sites of its own, and its entry of `counts` particles."""

    patterns: tuple[tuple[str, int], ...] = (("n", 1), ("nn", 2))  # A stem, and its sites.

    def __init__(self, sites: int, *counts: int) -> None:
        self.sites, self.counts = sites, counts
        self.filled, self.dimension = sum(counts), prod(comb(sites, count) for count in counts)

    def read_boundary(self, table: Field) -> None:
        self.is_ring = table.get("boundary", "periodic").choice("periodic", "open") == "periodic"
        self.pairs = [(j, (j + 1) % self.sites) for j in range(self.sites - (not self.is_ring))]

    def terms(self) -> list[Operator]:
        raise NotImplementedError

    @cached_property
    def basis(self) -> dict[int, int]:
        """Each state's place, in lexicographic order."""
        if self.dimension > _MOST_STATES:
            raise Unproved(f"verify needs the whole basis, and stops at {_MOST_STATES:,} states")
        species = [
            [
                sum(1 << site for site in chosen) << number * self.sites
                for chosen in combinations(range(self.sites), count)
            ]
            for number, count in enumerate(self.counts)
        ]
        return {sum(parts): place for place, parts in enumerate(product(*species))}

    def fock_index(self, field: Field) -> int:
        """Lexicographic order counts the sets that take an earlier site where they first differ."""
        given = [count.whole(0, 1) for count in field.items(self.sites * len(self.counts))]
        place = 0
        for number, left in enumerate(self.counts):
            own = given[number * self.sites : (number + 1) * self.sites]
            if sum(own) != left:
                raise field.damaged("the occupations must add up to the number of particles")
            place *= comb(self.sites, left)
            for site, count in enumerate(own):
                place += comb(self.sites - site - 1, left - 1) if left and not count else 0
                left -= count
        return place

    def in_basis(self, state: dict[Occupations, Ball]) -> Vector:
        return [state[tuple(key)] for key in self.occupations()]

    def shape(self) -> object:
        return type(self), self.sites, self.counts

    def occupations(self) -> list[list[int]]:
        sites = range(self.sites * len(self.counts))
        return [[state >> site & 1 for site in sites] for state in self.basis]

    def site_operator(self, name: str) -> Operator | None:
        """For a name such as `szsz_0_3`, where an occupied site is a down spin."""
        if not re.fullmatch("[a-z]+(_(0|[1-9][0-9]{0,8}))+", name):
            return None
        stem, *numbers = name.split("_")
        sites = tuple(map(int, numbers))
        if (stem, len(sites)) not in self.patterns or max(sites) >= self.sites:
            return None
        if stem in ("n", "nn"):
            return Operator(products=[(sites, Fraction(1))])
        if stem == "sz":
            return Operator(products=[((), HALF), (sites, Fraction(-1))])
        i, j = sites
        return Operator([(i, j, HALF / 2)]) if stem == "sxsx" and i != j else alignment([(i, j)])

    def has_observable(self, name: str) -> bool:
        return name == "energy" or self.site_operator(name) is not None

    def observable(self, name: str, bits: int) -> Matrix | None:
        operator = self.site_operator(name)
        return None if operator is None else self.matrix(operator, bits)

    def matrix(self, operator: Operator, bits: int) -> Matrix:
        matrix: Matrix = {}
        for number, (i, j, weight) in enumerate(operator.bonds):
            tick("Basis", number / len(operator.bonds))
            onto = Ball.of(weight, bits).times_i() if operator.turned else Ball.of(weight, bits)
            back = onto.conjugate()
            for state, column in self.basis.items():
                if (state >> i ^ state >> j) & 1:
                    place = self.basis[state ^ 1 << i ^ 1 << j], column
                    entry = onto if state >> j & 1 else back
                    matrix[place] = entry + matrix[place] if place in matrix else entry
        masks = [
            (sum(1 << site for site in set(sites)), Ball.of(weight, bits))
            for sites, weight in operator.products
        ]
        for state, own in self.basis.items() if masks else ():
            parts = [weight for mask, weight in masks if state & mask == mask]
            entry = Ball(sum(a.re for a in parts), 0, sum(a.rad for a in parts), bits, True)
            if not entry.is_zero:
                matrix[own, own] = entry
        return matrix

    def operators(self, bits: int) -> list[Matrix]:
        return [self.matrix(operator, bits) for operator in self.terms()]

"""The XXZ ring and Richardson's model. A basis state is a set of occupied sites, as a bit mask."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from math import comb

from exactbethe.recheck.balls import Ball, Matrix, pi, real_form, root_of
from exactbethe.recheck.eigenvalues import Block
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.models import ENERGIES_ONLY, Model, Pieces, diagonal
from exactbethe.recheck.outcomes import Unproved, tick
from exactbethe.recheck.schedules import Schedule

_MOST_SITES = 100_000
_MOST_STATES = 5000


class _Lattice(Model):
    roots_left_out = ENERGIES_ONLY

    def __init__(self, sites: int, table: Field) -> None:
        self.sites, self.filled = sites, table["M"].whole(0, sites)
        self.root_count, self.dimension = self.filled, comb(sites, self.filled)
        if self.dimension > _MOST_STATES:
            raise Unproved(f"verify needs the whole basis, and stops at {_MOST_STATES:,} states")
        sets = combinations(range(sites), self.filled)  # In lexicographic order.
        self.basis = {sum(1 << site for site in chosen): k for k, chosen in enumerate(sets)}

    def fock_index(self, field: Field) -> int:
        state = sum(count.whole(0, 1) << site for site, count in enumerate(field.items(self.sites)))
        if state.bit_count() != self.filled:
            raise field.damaged("the occupations must add up to M")
        return self.basis[state]

    def exchanges(self, bonds: Iterable[tuple[int, int]], weight: Ball) -> Matrix:
        """weight · Σ (b†_i b_j + b†_j b_i) over the bonds, for hard-core bosons."""
        matrix: Matrix = {}
        for i, j in bonds:
            tick("Basis", i / self.sites)
            for state, column in self.basis.items():
                if (state >> i ^ state >> j) & 1:
                    place = self.basis[state ^ 1 << i ^ 1 << j], column
                    matrix[place] = weight + matrix.get(place, 0)
        return matrix


class Ring(_Lattice):
    """H = Σ_j (SˣSˣ + SʸSʸ + anisotropy · SᶻSᶻ) between the sites j and j + 1."""

    def __init__(self, table: Field) -> None:
        for key in ("boundary", "twist", "J", "pauli"):
            if key in table:
                raise Unproved(f"verify knows the plain XXZ ring, and not one with `{key}`")
        table.only("kind", "sites", "M", "anisotropy")
        super().__init__(table["sites"].whole(2, _MOST_SITES), table)
        self.schedules = {"anisotropy": Schedule(table.get("anisotropy", 1))}

    def translated(self, state: int) -> int:
        return state >> 1 | (state & 1) << self.sites - 1

    def coefficients(self, pieces: Pieces) -> list[Expression]:
        return [Expression.of(1), pieces["anisotropy"]]

    def operators(self, bits: int) -> list[Matrix]:
        bonds = [(j, (j + 1) % self.sites) for j in range(self.sites)]
        walls = [(state ^ self.translated(state)).bit_count() for state in self.basis]
        ising = diagonal([Fraction(self.sites - 2 * count, 4) for count in walls], bits)
        return [self.exchanges(bonds, Ball.of(Fraction(1, 2), bits)), ising]

    def blocks(self, hamiltonian: Matrix, bits: int) -> list[Block]:
        """One block for the momenta ±2πq/L, since H commutes with the translation T.

        An orbit a of period p gives the state Σ_s ω^(−qs) T^s|a⟩/√p, where ω = exp(2πi/L), if L
        divides qp. Then ⟨b, q|H|a, q⟩ = √(p_a/p_b) Σ_s ω^(qs) ⟨T^s b|H|a⟩. H is real, so −q has
        the conjugate block, and the real form of one has the eigenvalues of both.
        """
        orbits: dict[int, tuple[int, int]] = {}  # A state's orbit b, and s in T^s b.
        periods: dict[int, int] = {}
        for state, first in self.basis.items():
            while (place := self.basis[state]) not in orbits:
                orbits[place] = first, periods.get(first, 0)
                periods[first], state = periods.get(first, 0) + 1, self.translated(state)
        columns = [(*orbits[row], a, h) for (row, a), h in hamiltonian.items() if a in periods]
        blocks = []
        for q in range(self.sites // 2 + 1):
            tick("Momenta", 2 * q / self.sites)
            allowed = [a for a, period in periods.items() if q * period % self.sites == 0]
            places, size = {a: place for place, a in enumerate(allowed)}, len(allowed)
            block: Matrix = {}
            for b, s, a, entry in columns:
                if a in places and b in places:
                    phase = (pi(bits) * (2 * q * s) / self.sites).times_i().exp()
                    term = entry * phase * root_of(Fraction(periods[a], periods[b]), bits)
                    block[places[b], places[a]] = term + block.get((places[b], places[a]), 0)
            if 2 * q % self.sites:
                blocks.append((real_form(block, size), 2 * size))
            else:
                blocks.append(({place: h.real_part() for place, h in block.items()}, size))
        return blocks


class Richardson(_Lattice):
    """H = Σ 2ε_i n_i − g Σ_{i,j} b†_i b_j, with i = j included."""

    def __init__(self, table: Field) -> None:
        table.only("kind", "levels", "M", "g")
        levels = table["levels"].items()
        super().__init__(len(levels), table)
        self.schedules = {field.place: Schedule(field) for field in (*levels, table["g"])}

    def operators(self, bits: int) -> list[Matrix]:
        sites = range(self.sites)
        occupations = [
            diagonal([2 * (state >> i & 1) for state in self.basis], bits) for i in sites
        ]
        hopping = self.exchanges(combinations(sites, 2), Ball.of(-1, bits))
        return [*occupations, hopping | diagonal([-self.filled] * self.dimension, bits)]

"""The XXZ chain and the t-V chain."""

from fractions import Fraction
from functools import partial

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.chains.lattice import (
    HALF,
    MOST_SITES,
    Lattice,
    Operator,
    alignment,
    fermion_hops,
)
from exactbethe.recheck.chains.magnons import Magnons
from exactbethe.recheck.chains.open_chain import OpenChain
from exactbethe.recheck.chains.rapidities import Rapidities, over_pi, regime
from exactbethe.recheck.chains.ring import Ring
from exactbethe.recheck.chains.transfer import powers
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.models import Instant, Pieces
from exactbethe.recheck.monodromy import Bracket, created, gaudin_site
from exactbethe.recheck.outcomes import Damaged
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.states import Claim
from exactbethe.recheck.ties import Symmetry

_ZERO = Expression.of(0)
# Past these, `roots` gives energies alone: states·roots², and an open chain's states and sites.
_MOST_STATES, _MOST_WORK, _LARGEST_OPEN, _LONGEST_OPEN = 5000, 2_000_000, 500, 100


class Chain(Lattice):
    labels = ("wave_number", "momentum", "spin", "singular", "flipped")

    def __init__(self, table: Field) -> None:
        sites = table["sites"].whole(2, MOST_SITES)
        super().__init__(sites, table["M"].whole(0, sites))
        self.read_boundary(table)

    def magnons(self, time: Expression) -> Magnons | None:
        """None if nothing hops."""
        raise NotImplementedError

    def instant(self, time: Expression, bits: int) -> Instant:
        if (chain := self.magnons(time)) is None:
            return super().instant(time, bits)
        kind = Ring if self.is_ring else OpenChain
        return kind(chain, self.basis, self.hamiltonian(time, bits), bits)

    def most_roots(self) -> int:
        return self.filled if self.is_ring else min(self.filled, self.sites - self.filled + 1)

    def may_lack_roots(self, claim: Claim, time: Expression, bits: int) -> bool:
        """Where they may be infinite or not unique, or are too many, a state has a note instead."""
        chain = self.magnons(time)
        if chain is None or self.dimension > min(
            _MOST_STATES, _MOST_WORK // (chain.root_count**2 or 1)
        ):
            return True
        if "note" not in claim:
            return False
        is_large = self.dimension > _LARGEST_OPEN or self.sites > _LONGEST_OPEN
        if not self.is_ring and (is_large or chain.are_fermions):
            return True
        bits += 2 * self.sites + 2  # Each power may lose half a bit.
        turns = powers(Rapidities(chain.delta, bits).q, 4 * self.sites + 4)
        if chain.regime == 0 and any((turn - 1).lower() <= 0 for turn in turns[1:]):
            return True
        closing = chain.ring_twist.ball(bits).times_i().exp()
        misses = (turn - phase for turn in turns for phase in (closing, closing.conjugate()))
        return self.is_ring and not chain.is_untwisted and any(x.lower() <= 0 for x in misses)

    def symmetries(self, time: Expression) -> list[Symmetry]:
        """Conjugation and reflection each reverse the twist, and so does flipping every spin."""
        chain, sites, found = self.magnons(time), self.sites, list[Symmetry]()
        if chain is None:
            return found
        if chain.half_turns is not None:
            mirrored = [self.basis[int(f"{state:0{sites}b}"[::-1], 2)] for state in self.basis]
            found += [partial(_moved, list(range(self.dimension)), True)]
            found += [partial(_moved, mirrored, False)]
        if 2 * self.filled == sites and (self.is_ring or not chain.are_fermions):
            flipped = [self.basis[state ^ (1 << sites) - 1] for state in self.basis]
            found += [partial(_moved, flipped, True)]
        return found


def _moved(places: list[int], conjugates: bool, vector: Vector) -> Vector:
    return [vector[place].conjugate() if conjugates else vector[place] for place in places]


class XXZ(Chain):
    """H = J Σ (SˣSˣ + SʸSʸ + anisotropy·SᶻSᶻ), or 4 times that with `pauli`.

    An occupied site is a down spin. With a twist φ, the closing hop is
    (e^(iφ) b†_0 b_(L−1) + h.c.)/2.
    """

    patterns = (("sz", 1), ("szsz", 2), ("sxsx", 2))

    def __init__(self, table: Field) -> None:
        super().__init__(table)
        defaults = {"anisotropy": 1, "J": 1} | ({"twist": 0} if self.is_ring else {})
        table.only("kind", "sites", "M", "boundary", "pauli", *defaults)
        self.schedules = {name: Schedule(table.get(name, n)) for name, n in defaults.items()}
        self.factor, self.is_twisted = (
            4 if table.get("pauli", False).of_type(bool) else 1,
            "twist" in table,
        )

    def terms(self) -> list[Operator]:
        bonds = [(j, i, HALF) for i, j in self.pairs]
        if not self.is_twisted:
            return [Operator(bonds), alignment(self.pairs)]
        closing = [Operator(bonds[-1:], turned=turned) for turned in (False, True)]
        return [Operator(bonds[:-1]), alignment(self.pairs), *closing]

    def coefficients(self, pieces: Pieces) -> list[Expression]:
        factors = [Expression.of(1), pieces["anisotropy"]]
        if self.is_twisted:
            turns = over_pi(pieces["twist"])
            if turns is not None and turns.denominator == 1:
                factors += [Expression.of(1 - turns % 2 * 2), _ZERO]
            else:
                factors += [Expression.atom(name, pieces["twist"]) for name in ("cos", "sin")]
        return [pieces["J"] * self.factor * factor for factor in factors]

    def bethe_vector(self, time: Expression, roots: Vector, bits: int) -> Vector:
        """B has no twist. For Δ ≤ −1 it is that of −Δ, with the spins on odd sites turned.

        At Δ = ±1, each root that is left out brings a factor S⁻.
        """
        delta, missing = self.constants_at(time)["anisotropy"], self.filled - len(roots)
        place = regime(delta)
        if not self.is_ring or missing < 0 or (missing and abs(place) != 1):
            raise Damaged(f"problem.initial.roots: expected a ring, and {self.filled:,} roots")
        bracket = Bracket(delta.ball(bits) * (-1 if place < 0 else 1), abs(place) - 1)
        sites = [bracket.site_at(1, u) for u in roots]
        sites += [gaudin_site(1, Ball.of(1, bits))] * missing
        vector = self.in_basis(created(([site] * self.sites for site in sites), self.sites, bits))
        turns = (sum(key[1::2]) * (place < 0) for key in self.occupations())
        return [-amplitude if turn % 2 else amplitude for amplitude, turn in zip(vector, turns)]

    def magnons(self, time: Expression) -> Magnons | None:
        values = self.constants_at(time)
        if values["J"].compare(_ZERO) == 0:
            return None
        shape = self.sites, self.filled, self.is_ring, False
        scale, twist = values["J"] * self.factor, values.get("twist", _ZERO)
        return Magnons(*shape, scale, values["anisotropy"], twist)


class TV(Chain):
    """H = −hopping Σ (c†c + h.c.) + V Σ n n, with the creation operators by rising site."""

    def __init__(self, table: Field) -> None:
        super().__init__(table)
        table.only("kind", "sites", "M", "boundary", "V", "hopping")
        self.schedules = {"hopping": Schedule(table.get("hopping", 1)), "V": Schedule(table["V"])}

    def terms(self) -> list[Operator]:
        neighbours = Operator(products=[(pair, Fraction(1)) for pair in self.pairs])
        return [fermion_hops(0, self.sites, self.filled, self.is_ring), neighbours]

    def magnons(self, time: Expression) -> Magnons | None:
        values = self.constants_at(time)
        if (scale := values["hopping"] * 2).compare(_ZERO) == 0:
            return None
        delta = values["V"] * scale ** Expression.of(-1)
        return Magnons(self.sites, self.filled, self.is_ring, True, scale, delta, _ZERO)

"""An XXZ or t-V chain at one instant, as H = scale·(the XXZ chain's Σ cos k) + a constant."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.chains.rapidities import Rapidities, over_pi, regime
from exactbethe.recheck.claims import Interval, RootSet, require_digits, some
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.outcomes import Shortfall, escalate, first_bits
from exactbethe.recheck.states import Claim

PI = Expression.atom("pi")


@dataclass(frozen=True)
class Magnons:
    """`filled` particles on `sites`. A ring's wave function has ψ(L) = e^(−i·twist)·ψ(0).

    If they `are_fermions`, ψ is (−1)^Σx times that of an XXZ chain, with no fields at its ends.
    """

    sites: int
    filled: int
    is_ring: bool
    are_fermions: bool
    scale: Expression
    delta: Expression
    twist: Expression

    @cached_property
    def regime(self) -> int:
        return regime(self.delta)

    @property
    def ring_twist(self) -> Expression:
        """That of the XXZ ring. A fermion passes M − 1 others, and the sign (−1)^x adds L."""
        return PI * ((self.sites + self.filled + 1) % 2) if self.are_fermions else self.twist

    @cached_property
    def half_turns(self) -> int | None:
        """The ring's twist over π, if that is seen to be whole."""
        turns = over_pi(self.ring_twist)
        return None if turns is None or turns.denominator > 1 else turns.numerator

    @property
    def is_untwisted(self) -> bool:
        return self.half_turns is not None and self.half_turns % 2 == 0

    @property
    def has_spin(self) -> bool:
        """Whether H commutes with the total spin; at Δ = −1, with the staggered one."""
        if not self.is_ring:
            return abs(self.regime) == 1 and not self.are_fermions
        return self.is_untwisted and self.regime in (1, -1 if self.sites % 2 == 0 else 1)

    @property
    def prefers_holes(self) -> bool:
        """Whether an open chain's roots, or a long ring's, are those of the empty sites."""
        return self.sites + (self.are_fermions and not self.is_ring) < 2 * self.filled

    @property
    def root_count(self) -> int:
        """The most finite roots. With every spin flipped, an untwisted ring has the same t."""
        if self.is_ring and not (self.is_untwisted and (self.sites % 2 == 0 or self.regime == 1)):
            return self.filled
        return self.sites - self.filled if self.prefers_holes else self.filled

    def ends(self, as_holes: bool) -> int:
        """An open chain has Δ·ends/2 for a magnon on each end site, beside Δ for two neighbours."""
        return 2 * as_holes if self.are_fermions else 1

    def spin_of(self, spin_squared: Ball) -> Fraction:
        """S, from S(S + 1)."""
        values = (Fraction(twice, 2) for twice in range(self.sites % 2, self.sites + 1, 2))
        spins = [spin for spin in values if (spin_squared - spin * (spin + 1)).lower() <= 0]
        if len(spins) != 1:
            raise Shortfall("the total spin could not be found")
        return spins[0]

    def false_label(
        self, claim: Claim, number: int | None, spin: Fraction | None, digits: int
    ) -> str | None:
        """For a state of this wave number and spin, each None if it has none."""
        claim.field.get("wave_number", 0).of_type(int)
        for key, truth in ("wave_number", number), ("spin", spin):
            if claim.denies(key, truth):
                return key
        if "momentum" in claim:
            if number is None:
                return "momentum"
            ball = Interval(claim.field["momentum"])
            require_digits([ball], digits)
            exact = (PI * (2 * number) - self.twist * self.filled) * Fraction(1, self.sites)
            if not escalate(partial(ball.holds_constant, exact, digits), first_bits(digits)):
                return "momentum"
        return None


def holds_pole(roots: RootSet, chart: Rapidities) -> bool:
    """Whether a ball holds ±iη/2, where the Bethe equations read 0/0."""
    one, zero = Ball.of(1, chart.q.bits), Ball.of(0, chart.q.bits)
    answer = some(chart.holds_weights(box, one, zero, either_sign=True) for box in roots.finite)
    if answer is None:
        raise Shortfall("a pole could not be told from the edge of a ball")
    return answer

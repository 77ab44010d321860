"""What the ring and the open chain share: the total spin, and the judging of a state."""

from fractions import Fraction
from functools import cache

from exactbethe.recheck.balls import Ball, Matrix, Vector
from exactbethe.recheck.chains.magnons import Magnons, holds_pole
from exactbethe.recheck.chains.rapidities import Rapidities
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.models import Instant
from exactbethe.recheck.states import Claim
from exactbethe.recheck.zeros import Chart, has_zeros

Entries = dict[int, Ball]  # A row of an operator, by the bit masks of its columns.


def powers(value: Ball, most: int) -> Vector:
    """From the 0th to the `most`."""
    found = [Ball.of(1, value.bits)]
    for _ in range(most):
        found.append(found[-1] * value)
    return found


class ChainInstant(Instant):
    """The charges are S(S + 1), or 0 without it, and then the transfer matrix at some points."""

    chart: Chart

    def __init__(self, chain: Magnons, basis: dict[int, int], matrix: Matrix, bits: int) -> None:
        self.chain, self.basis, self.matrix, self.bits = chain, basis, matrix, bits
        self.rapidities = Rapidities(chain.delta, bits)
        self.charges, self.solved = cache(self._charges), cache(self.solve)
        self._odd_sites = sum(2 << site for site in range(0, chain.sites, 2))

    def transfer_rows(self, state: int) -> list[Entries]:
        raise NotImplementedError

    def solve(self, truth: JointState) -> tuple[Vector, int]:
        """The coefficients of the polynomial of the finite roots, and how many are infinite."""
        raise NotImplementedError

    def wave_number(self, truth: JointState) -> int | None:
        return None

    def spin(self, truth: JointState) -> Fraction | None:
        return self.chain.spin_of(truth.values[1]) if self.chain.has_spin else None

    def degree(self, truth: JointState) -> int:
        """A state of spin S descends from one with L/2 − S magnons and the same transfer matrix."""
        spin = self.spin(truth)
        return self.chain.root_count if spin is None else int(Fraction(self.chain.sites, 2) - spin)

    def _charges(self, state: int) -> list[Entries]:
        rows = [self._spin_squared(state), *self.transfer_rows(state)]
        if not self.chain.are_fermions:
            return rows
        return [{m: -x if self._is_odd(state ^ m) else x for m, x in row.items()} for row in rows]

    def _is_odd(self, mask: int) -> bool:
        return (mask & self._odd_sites).bit_count() % 2 == 1

    def _spin_squared(self, state: int) -> Entries:
        """S⁻S⁺ + Sᶻ(Sᶻ + 1). At Δ = −1, S^± alternate in sign along the chain."""
        chain, sites = self.chain, range(self.chain.sites)
        if not chain.has_spin:
            return {}
        height, one = Fraction(chain.sites, 2) - chain.filled, Ball.of(1, self.bits)
        full, empty = ([1 << i for i in sites if state >> i & 1 == n] for n in (1, 0))
        moves = [i | j for i in full for j in empty]
        row = {state ^ m: -one if chain.regime < 0 and self._is_odd(m) else one for m in moves}
        return row | {state: one * (height * (height + 1) + chain.filled)}

    def fault(self, claim: Claim, truth: JointState, digits: int) -> str | None:
        chain, roots = self.chain, claim.roots
        if key := chain.false_label(claim, self.wave_number(truth), self.spin(truth), digits):
            return key
        is_flipped = roots is not None and chain.prefers_holes and not chain.is_ring
        if claim.flag("flipped") != is_flipped:
            return "flipped"
        if roots is None:
            return "singular" if "singular" in claim else None
        if "singular" in claim and claim.flag("singular") != holds_pole(roots, self.rapidities):
            return "singular"
        coefficients, infinite = self.solved(truth)
        if roots.at_infinity != infinite:
            return "roots_at_infinity"
        return None if has_zeros(coefficients, roots, self.chart, digits) else roots.variable

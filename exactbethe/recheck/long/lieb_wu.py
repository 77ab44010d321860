"""A state of real roots of the Hubbard chain, with u = U/4t > 0.

With s = sin k, a ring has

    L k_n = 2π I_n − 2 Σ_a arctan((s_n − Λ_a)/u),
    Σ_n arctan((Λ_a − s_n)/u) = π J_a + Σ_{b≠a} arctan((Λ_a − Λ_b)/2u).

An open chain has 2(L + 1) k_n on the left, and each sum also runs over the mirror images. The
unknowns are k and λ = Λw/u, and the parameters w = min(u, 1) and α = w/u.

Theorem. Let every hop be negative, so that the lowest level is simple and analytic in 1/u. At
α = 0 the seas' Bethe vector is a Slater determinant times the Heisenberg chain's lowest state, and
has one sign. So if that solution continues to u with a regular Jacobian, it is the lowest level.
"""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from exactbethe.recheck.balls import Ball, pi
from exactbethe.recheck.chains.magnons import PI
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long.contraction import enclose_zero, follow
from exactbethe.recheck.long.electrons import Electrons
from exactbethe.recheck.long.floats import Floats, joined
from exactbethe.recheck.long.magnon_equations import MagnonEquations
from exactbethe.recheck.long.nested import Nested
from exactbethe.recheck.long.solution import (
    Solution,
    centred,
    covering,
    read_balls,
    read_numbers,
    require_distinct,
    require_equations,
    require_held,
    total,
)
from exactbethe.recheck.long.systems import Phases, Term
from exactbethe.recheck.outcomes import Shortfall, Unproved, Wrong
from exactbethe.recheck.states import Claim


def _terms(charges: range, spins: range, sign: int) -> list[Term]:
    """With the `sign` −1, those of the mirror images."""

    def height(k: Any, p: Any) -> Any:
        return k.sin_cos()[0] * p[1]

    return [
        Term(charges, spins, 2, lambda k, spin, p: (p[0], height(k, p) - spin * sign)),
        Term(spins, charges, 1, lambda spin, k, p: (p[0], spin - height(k, p) * sign)),
        Term(spins, spins, -1, lambda spin, other, p: (p[0] * 2, spin - other * sign)),
    ]


class LiebWu:
    """Proves a state's keys at one precision."""

    def __init__(self, claim: Claim, chain: Electrons, digits: int, bits: int) -> None:
        self.claim, self.chain, self.digits, self.bits = claim, chain, digits, bits
        if chain.is_free and (chain.down or claim.rank is not None):
            raise Wrong(f"{claim.place} has momenta, and Lieb and Wu's equations do not apply")
        require_equations(claim.field["equations"], chain.description(), digits)
        given, (first, second) = claim.field["spin_numbers"], chain.antiperiodic
        count, down = chain.count, len(given.items())
        parities = (
            (down + first, count - down + 1 + first + second) if chain.is_ring else (None, None)
        )
        self.charges = read_numbers(claim.field["quantum_numbers"], parities[0])
        self.spins = read_numbers(given, parities[1])
        if (
            len(self.charges) != count
            or down > chain.down
            or (down < chain.down and first != second)
        ):
            raise Wrong(f"{claim.place} does not have as many quantum numbers as roots")
        places = range(count), range(count, count + down)
        terms = _terms(*places, 1) + _terms(*places, -1) * (not chain.is_ring)
        self.length = chain.sites if chain.is_ring else 2 * chain.sites + 2
        targets = [PI * (2 * n) for n in self.charges] + [PI * n for n in self.spins]
        self.system = Phases(terms, [self.length] * count + [0] * down, targets)
        self.u, one = chain.u.ball(bits), Ball.of(1, bits)
        self.is_weak = (chain.u.ball(64) - 1).re < 0
        self.parameters = [self.u, one] if self.is_weak else [one, one / self.u]

    def solution(self) -> Solution:
        claim, chain, bits, count = self.claim, self.chain, self.bits, self.chain.count
        momenta = read_balls(claim.field["momenta"], count, self.digits)
        spins = read_balls(claim.field["spin_rapidities"], len(self.spins), self.digits)
        hints = [covering(k, bits) for k in momenta]
        hints += [covering(spin, bits) * self.parameters[1] for spin in spins]
        with suppress(Shortfall):
            if np.any(
                self.system.values(*map(Floats.of_balls, (hints, self.parameters))).lower() > 0
            ):
                raise Wrong(f"the roots of {claim.place} do not solve Lieb and Wu's equations")
        self.zero, self.box = enclose_zero(self.system, hints, self.parameters)
        own, rapidities = self.zero[:count], [x / self.parameters[1] for x in self.zero[count:]]
        require_held(momenta + spins, own + rapidities, self.digits)
        for roots in own, rapidities:
            require_distinct(roots + [-x for x in roots] * (not chain.is_ring))
        if claim.rank is None:  # Otherwise the proof of its rank shows that it is an eigenstate.
            Nested(own, rapidities, self.u, chain.is_ring).require_nonzero(chain.sites)
        copies = int(claim.rank is None)
        return Solution(chain.energy(own, bits), copies, self._extreme, self._observe)

    def _extreme(self) -> int:
        chain = self.chain
        seas = [
            centred(n, Fraction((n + 1) * (not chain.is_ring), 2))
            for n in (chain.count, chain.down)
        ]
        if not all(chain.closed_shells) or [self.charges, self.spins] != seas:
            raise Unproved("the hops of this chain cannot all be made negative")
        one, ends = Expression.of(1), None if chain.is_ring else 1
        heisenberg = MagnonEquations(chain.count, self.spins, one, one * 0, ends)
        spins = heisenberg.continued().zero * Floats.of_balls(heisenberg.parameters(80))[0]
        # At α = 0 the spins' phases cancel in the equation of each k: Σ arctan λ = 0 on a ring.
        zero = joined(
            [Floats.of_balls([pi(80) * (2 * n) / self.length for n in self.charges]), spins]
        )
        first, last = Floats.of([1, 0]), Floats.of_balls(self.parameters)
        if self.is_weak:
            corner = Floats.of([1, 1])
            zero, first = follow(self.system, zero, first, corner).zero, corner
        follow(self.system, zero, first, last).require_same(self.zero)
        return 1

    def _observe(self, name: str) -> Ball:
        """By Hellmann and Feynman's theorem, U·⟨Σ n↑n↓⟩ is the offset plus u·dE/du."""
        chain, bits, zero = self.chain, self.bits, Ball.of(0, self.bits)
        dp = [zero, -self.parameters[1]]
        rates = self.box.refined(
            lambda dx: self.system.sharp_rate(self.zero, self.parameters, dx, dp),
            [zero] * len(self.zero),
        )
        sines = [(-k.times_i().exp().times_i()).real_part() for k in self.zero[: chain.count]]
        slope = total([sine * rate for sine, rate in zip(sines, rates)], bits)
        energy = chain.offset.ball(bits) + slope * chain.hopping.ball(bits) * (2 * chain.side)
        return energy / chain.own_coupling.ball(bits) / chain.sites

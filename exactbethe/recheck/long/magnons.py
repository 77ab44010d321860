"""A state of real roots of an XXZ or t-V chain.

Its roots are distinct and its Jacobian is regular, so by the norm formula of Gaudin and Korepin
its Bethe vector is not 0. It is an eigenstate.
"""

from contextlib import suppress
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.chains.magnons import PI, Magnons, holds_pole
from exactbethe.recheck.chains.rapidities import Rapidities, regime
from exactbethe.recheck.claims import RootSet, pair_off, some
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long.contraction import enclose_zero
from exactbethe.recheck.long.floats import Floats
from exactbethe.recheck.long.forms import Form, extreme_form
from exactbethe.recheck.long.magnon_equations import MagnonEquations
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
from exactbethe.recheck.long.wave_function import unit_vector
from exactbethe.recheck.outcomes import Shortfall, Unproved, Wrong
from exactbethe.recheck.series import call
from exactbethe.recheck.states import Claim

_ZERO = Expression.of(0)


class RealRoots:
    """Proves a state's keys at one precision. `side` is as for `extreme_form`."""

    def __init__(self, claim: Claim, chain: Magnons, side: int, digits: int, bits: int) -> None:
        self.claim, self.side, self.digits, self.bits = claim, side, digits, bits
        if "momenta" in claim:
            stated, listed = claim.field["equations"], claim.field["quantum_numbers"]
            flipped, mirrored = (stated[key].of_type(bool) for key in ("flipped", "mirrored"))
            self.form = form = Form(chain, flipped, mirrored, len(listed.items()))
            if form.lost and not (form.lost > 0 and chain.has_spin and regime(form.delta) == 1):
                raise Wrong(f"{listed.place} are not as many as this state's roots")
            require_equations(stated, form.description(), digits)
            self.numbers = read_numbers(listed, form.parity if chain.is_ring else None)
        else:  # An earlier release gave a ring's sea by its rapidities alone.
            self.form = form = extreme_form(chain, side)
            self.numbers = form.sea()
        if form.lost and form.count > min(chain.filled, chain.sites - chain.filled):
            raise Wrong(f"{claim.place} has too many roots for its multiplet to reach this sector")
        if regime(form.delta) < 0 or not form.count:
            raise Unproved("verify follows real roots only at an anisotropy above −1")
        self.equations = MagnonEquations(
            chain.sites, self.numbers, form.delta, form.twist, form.ends
        )
        self.parameters, self.chart = self.equations.parameters(bits), Rapidities(chain.delta, bits)

    def solution(self) -> Solution:
        claim, form, bits = self.claim, self.form, self.bits
        form.require_labels(
            claim, self.numbers, Fraction(form.chain.sites, 2) - form.count, self.digits
        )
        hints = [y / self.parameters[0] for y in self._hints()]
        with suppress(Shortfall):
            values = self.equations.system.values(*map(Floats.of_balls, (hints, self.parameters)))
            if np.any(values.lower() > 0):
                raise Wrong(f"the roots of {claim.place} do not solve the Bethe equations")
        self.zero, self.box = enclose_zero(self.equations.system, hints, self.parameters)
        self.tangents = [x * self.parameters[0] for x in self.zero]
        require_distinct(self.tangents + [-y for y in self.tangents] * (form.ends is not None))
        if "momenta" in claim:
            momenta = [call("atan", [y], 1)[0] * 2 for y in self.tangents]
            require_held(self._momenta, momenta, self.digits)
        self._require_roots()
        self.cosines = total([Ball.of(2, bits) / (y * y + 1) - 1 for y in self.tangents], bits)
        energy = form.offset.ball(bits) - form.scale.ball(bits) * self.cosines
        copies = 1 + self._has_mirror_image
        return Solution(energy, copies, self._extreme, self._observe, self._vector)

    def _waves(self) -> list[tuple[Ball, Ball]]:
        """The weights a and b of each root. Their ratio is the XXZ chain's e^(ik)."""
        sign = 1 if self.form.is_mirrored else -1
        return [(y.times_i() + 1, (-y.times_i() + 1) * sign) for y in self.tangents]

    def _vector(self, basis: dict[int, int]) -> Vector:
        return unit_vector(self.form, [a / b for a, b in self._waves()], basis)

    def _hints(self) -> Vector:
        """Balls of y that cover what the state claims."""
        if "momenta" in self.claim:
            self._momenta = read_balls(self.claim.field["momenta"], self.form.count, self.digits)
            return [call("tan", [covering(k, self.bits) / 2], 1)[0] for k in self._momenta]
        roots = self.claim.roots
        if roots is None or len(roots.finite) != self.form.count:
            raise Wrong(f"{self.claim.place} does not have the roots of the extreme state")
        pairs = (
            self.chart.weights(self.chart.variable(box.ball(self.bits))) for box in roots.finite
        )
        waves = ((a, b if self.form.is_mirrored else -b) for a, b in pairs)
        return sorted(
            (((b - a) / (a + b)).times_i().real_part() for a, b in waves), key=lambda y: y.re
        )

    def _require_roots(self) -> None:
        claim, form, chain = self.claim, self.form, self.form.chain
        roots, waves = claim.roots, self._waves()
        has_own = not (chain.is_ring and form.is_flipped and chain.root_count == chain.filled)
        if roots is None:
            with suppress(Shortfall):  # A root that is infinite has no ball.
                points = [self.chart.point(*wave) for wave in waves]
                if has_own and (self.chart.is_isotropic or all(w.lower() > 0 for w in points)):
                    raise Unproved("its roots are missing")
            if "singular" in claim:
                raise Wrong(f"{claim.place}.singular is wrong")
            return
        is_counted = chain.is_ring or chain.has_spin or not form.is_flipped
        if roots.at_infinity != (chain.filled - form.count) * is_counted:
            raise Wrong(f"{claim.place}.roots_at_infinity is wrong")
        if "singular" in claim and claim.flag("singular") != holds_pole(roots, self.chart):
            raise Wrong(f"{claim.place}.singular is wrong")
        is_fit = has_own and (roots.variable, len(roots.finite)) == ("roots", form.count)
        answer = is_fit and self._pairs_off(roots, waves)
        if answer is None:
            raise Shortfall("the roots could not be enclosed tightly enough")
        if not answer:
            raise Wrong(f"{claim.place}.{roots.variable} are wrong")

    def _pairs_off(self, roots: RootSet, waves: list[tuple[Ball, Ball]]) -> bool | None:
        """Each ball is first tried with the root that is nearest to it."""
        is_open, one = not self.form.chain.is_ring, 1 << self.bits
        points = [
            [self.chart.point(*pair) for pair in ((a, b), (b, a))[: 1 + is_open]] for a, b in waves
        ]
        given = [self.chart.variable(box.midpoint(self.bits)) for box in roots.finite]
        spots = np.array([[complex(w.re / one, w.im / one) for w in own] for own in points])
        limit = one << 500
        nearest = [
            int(np.abs(spots - complex(w.re / one, w.im / one)).min(axis=1).argmin())
            if w.upper() < limit
            else 0
            for w in given
        ]
        order = nearest if len(set(nearest)) == len(nearest) else range(len(nearest))
        return pair_off(
            len(points),
            lambda i, j: some(self.chart.holds(roots.finite[i], w) for w in points[order[j]]),
        )

    @property
    def _is_sea(self) -> bool:
        """Whether the numbers are consecutive, with the least |k|."""
        form, numbers = self.form, self.numbers
        if form.lost or form.ends is not None:
            return not form.lost and numbers == form.sea()
        flux = form.flux(numbers)
        is_near = flux.compare(PI) <= 0 <= flux.compare(PI * -1)
        return is_near and numbers == centred(form.count, (numbers[0] + numbers[-1]) / 2)

    @property
    def _has_mirror_image(self) -> bool:
        """With a flux of π, k → −k gives a state of the same energy and another momentum."""
        is_tied = self.form.flux(self.numbers) in (PI, PI * -1)
        return is_tied and self._is_sea and self.form.count < self.form.chain.sites

    def _extreme(self) -> int:
        form = self.form
        if not self._is_sea or form.scale.compare(_ZERO) != self.side:
            raise Unproved("these are not the quantum numbers of a Fermi sea")
        if form.delta.compare(_ZERO) == 0:  # Free fermions fill the lowest orbitals.
            return 1 + self._has_mirror_image
        if form.flux(self.numbers).terms:
            raise Unproved("the hops of this chain cannot all be made negative")
        self.equations.continued().require_same(self.zero)
        return 1

    @cached_property
    def _bond(self) -> tuple[Ball, Ball]:
        """⟨n n⟩ and ⟨SˣSˣ + SʸSʸ⟩ on one bond of a ring. Momentum gives each an equal share.

        −Σ hops/2 + Δ Σ n n has the eigenvalue −Σ cos k. By Hellmann and Feynman's theorem its
        derivative in Δ is ⟨Σ n n⟩, and the hops make up the rest.
        """
        form, bits, sigma = self.form, self.bits, self.parameters[0]
        delta, zero, system = form.delta.ball(bits), Ball.of(0, bits), self.equations.system
        dp = [zero, sigma * sigma * -2 / ((delta + 1) * (delta + 1))]
        rates = self.box.refined(
            lambda dx: system.sharp_rate(self.zero, self.parameters, dx, dp), [zero] * form.count
        )
        slopes = [
            y * sigma * dx * 4 / (y * y + 1) / (y * y + 1) for y, dx in zip(self.tangents, rates)
        ]
        pairs = total(slopes, bits)
        hops = (self.cosines + delta * pairs) * (1 if form.is_mirrored else -1)
        pairs += (2 * form.chain.filled - form.chain.sites) * form.is_flipped
        return pairs / form.chain.sites, hops / form.chain.sites

    def _observe(self, name: str) -> Ball | None:
        """A ring's observables of one site, or of two neighbours."""
        chain, (stem, *numbers) = self.form.chain, name.split("_")
        reach = max(map(int, numbers)) - min(map(int, numbers))
        is_closing = reach == chain.sites - 1 and not (stem == "sxsx" and chain.twist.terms)
        if not chain.is_ring or chain.sites < 3 or (reach and self.form.lost):
            return None
        if reach > 1 and not is_closing:
            return None
        density, half = (
            Ball.of(Fraction(chain.filled, chain.sites), self.bits),
            Ball.of(Fraction(1, 2), self.bits),
        )
        pairs, hop = self._bond if reach else (density, half)
        szsz = half / 2 - density + pairs
        return {"n": density, "sz": half - density, "nn": pairs, "sxsx": hop / 2, "szsz": szsz}[
            stem
        ]

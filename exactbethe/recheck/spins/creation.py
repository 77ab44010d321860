"""The roots of any state of a spin chain: those whose Bethe vector ∏B(λ)|vac⟩ is a multiple of it.

With two spins, B is B₀ + x·B₁ up to a factor, for x = λ or e^(2·rate·λ), and B₀ and B₁ commute.
Let s = M + 1 − L roots be at x = ∞, where B is B₁. The Bethe vector is then Σ_k e_k·v_(s+k), where
the e_k are the elementary symmetric polynomials of the other roots, and v_m = B₁^m B₀^(M−m)|vac⟩.
If those L vectors are independent, the state fixes the e_k, and so the roots. With fewer than s
roots at infinity it does not: several sets give it, as they may for more spins.
"""

from collections.abc import Callable
from functools import partial
from math import comb

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.chains.rapidities import Exponential
from exactbethe.recheck.chains.transfer import powers
from exactbethe.recheck.claims import RootSet
from exactbethe.recheck.laurent import Laurent
from exactbethe.recheck.linear import inverse, times
from exactbethe.recheck.monodromy import Occupations, Site, ladder, swept
from exactbethe.recheck.outcomes import Shortfall, Unproved
from exactbethe.recheck.spins.chain import SpinChain
from exactbethe.recheck.spins.preimage import has_preimage
from exactbethe.recheck.zeros import Polynomial, has_roots, has_zeros

_AtRoot = Callable[[Laurent], Ball]
_State = dict[Occupations, Ball]


class Creation:
    """B at one time. Gaudin's is cleared of its poles."""

    def __init__(self, chain: SpinChain, shifts: Vector) -> None:
        self.chain, self.bits = chain, shifts[0].bits
        self.bracket, self.one = chain.bracket(self.bits), Ball.of(1, self.bits)
        self.sites = [self._site(top, -w) for top, w in zip(chain.tops, shifts)]
        self.vacuum: Occupations = (0,) * len(shifts)

    def _site(self, top: int, offset: Ball) -> Site[Laurent]:
        if not self.chain.is_gaudin:
            return self.bracket.site_in(top, 0, offset)
        stays = [self.bracket.moved(0, offset)] * (top + 1)
        return Site(stays, ladder(top, self.bits), [], stays)

    def has_roots(self, state: Vector, claim: RootSet, digits: int) -> bool:
        if claim.variable != "roots":
            return False
        if len(self.sites) != 2 and claim.at_infinity:
            raise Unproved("verify takes roots at infinity only for two spins")
        if len(self.sites) != 2 or len(claim.finite) >= len(state):
            tangents = partial(self._tangents, self._at_infinity(claim.at_infinity))
            return has_preimage(tangents, state, claim.finite)
        coefficients = self._polynomial(state)
        if self.bracket.side:
            if coefficients[0].lower() <= 0:
                raise Shortfall("a root could not be told from infinity")
            return has_zeros(coefficients, claim, Exponential(self.bracket.rate * 2), digits)
        zeros = [Ball.of(0, self.bits)] * self.chain.count
        padded = coefficients + zeros[len(state) - 1 :]
        return has_roots(Polynomial(padded, self.one, zeros), claim, digits)

    def _polynomial(self, state: Vector) -> Vector:
        """A multiple of ∏(x − x_j), from B(x)^M|vac⟩ = Σ_m C(M, m)·x^m·v_m."""
        count, power = self.chain.count, {self.vacuum: Laurent.of(self.one)}
        for _ in range(count):
            power = swept(self.sites, power, 0, 1)
        orders, rows = range(count + 1 - len(state), count + 1), []
        for key in self.chain.basis:
            terms = power[key].by_power()
            rows.append([terms[2 * m - count if self.bracket.side else m] for m in orders])
        weights = times(inverse(rows), state)
        return [y * (comb(count, m) * (-1) ** m) for y, m in zip(weights, orders)][::-1]

    def _at(self, root: Ball) -> tuple[_AtRoot, _AtRoot]:
        """The value at a root, and the derivative by it."""
        most, rate, zero = len(self.sites), self.bracket.rate, Ball.of(0, self.bits)
        if self.bracket.side:
            ways = {sign: powers((rate * root * sign).exp(), most) for sign in (1, -1)}
            values = {sign * k: x for sign, way in ways.items() for k, x in enumerate(way)}
            slopes = {k: x * rate * k for k, x in values.items()}
        else:
            values = dict(enumerate(powers(root, most)))
            slopes = {k: values.get(k - 1, zero) * k for k in values}

        def reading(table: dict[int, Ball]) -> _AtRoot:
            return lambda f: sum((a * table[k] for k, a in f.by_power().items()), zero)

        return reading(values), reading(slopes)

    def _image(self, state: _State) -> dict[Occupations, Laurent]:
        return swept(self.sites, {key: Laurent.of(a) for key, a in state.items()}, 0, 1)

    def _at_infinity(self, count: int) -> _State:
        """B₁^count|vac⟩."""
        state = {self.vacuum: self.one}
        for _ in range(count):
            state = {key: f.by_power()[1] for key, f in self._image(state).items()}
        return state

    def _tangents(self, state: _State, roots: Vector) -> list[Vector]:
        """∏B(root) on the state, and then its derivative by each root."""
        tangents: list[_State] = []
        for root in roots:
            value, slope = self._at(root)
            sites = [Site([*map(value, s.a)], s.b, s.c, [*map(value, s.d)]) for s in self.sites]
            tangents = [swept(sites, tangent, 0, 1) for tangent in tangents]
            image = self._image(state)
            tangents.append({key: slope(f) for key, f in image.items()})
            state = {key: value(f) for key, f in image.items()}
        return [[vector[key] for key in self.chain.basis] for vector in (state, *tangents)]

"""The roots of a Tavis-Cummings eigenstate with M > N, which its amplitudes do not fix.

The coefficients of ∏ (y − λ_n/g) obey, from a_M = 1 down,

    E a_k = Δ (k − N/2) a_k + g (k + 1)(N − k) a_(k+1) + g (M − k + 1) a_(k−1).

The block k > N closes on itself. So a_0 … a_N all vanish, and N + 1 roots lie on the pole λ = 0,
exactly if E is an eigenvalue of that block too.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.joint import JointState, ranks_near
from exactbethe.recheck.outcomes import Shortfall, tick
from exactbethe.recheck.states import Claim
from exactbethe.recheck.zeros import Polynomial, has_roots

Exact = list[Fraction]  # A polynomial, from the highest power down.


@dataclass(frozen=True)
class Cavity:
    atoms: int
    quanta: int
    values: dict[str, Expression]

    def fault(self, claim: Claim, truth: JointState, digits: int) -> str | None:
        """With a rational Δ/g, `singular` is exact. Otherwise it says that the balls hold 0."""
        assert claim.roots is not None
        bits = truth.sector.bits
        zero, g = Ball.of(0, bits), self.values["g"].ball(bits)
        coefficients = self._coefficients(truth.energy / g, self.values["delta"].ball(bits) / g)
        is_singular = sum(box.holds(zero) is True for box in claim.roots.finite) > self.atoms
        if is_singular and (detuning := self._detuning()) is not None:
            is_singular = self._is_on_pole(detuning, truth)
            if is_singular:
                coefficients[: self.atoms + 1] = [zero] * (self.atoms + 1)
        if "singular" in claim and claim.flag("singular") != is_singular:
            return "singular"
        polynomial = Polynomial(coefficients, Ball.of(1, bits) / g, [zero] * self.quanta)
        is_true = claim.roots.variable == "roots" and has_roots(polynomial, claim.roots, digits)
        return None if is_true else claim.roots.variable

    def _coefficients(self, energy: Ball, detuning: Ball) -> Vector:
        falling = [Ball.of(0, energy.bits), Ball.of(1, energy.bits)]
        for k in range(self.quanta, 0, -1):
            own = (energy - detuning * Fraction(2 * k - self.atoms, 2)) * falling[-1]
            falling.append(
                (own - falling[-2] * ((k + 1) * (self.atoms - k))) / (self.quanta - k + 1)
            )
        return falling[:0:-1]

    def _detuning(self) -> Fraction | None:
        delta, g = self.values["delta"], self.values["g"]
        return (delta * g ** Expression.of(-1)).rational

    def _characteristic(self, detuning: Fraction, block: range) -> Exact:
        """In E/g."""
        behind, current = Exact(), [Fraction(1)]
        for k in block:
            entry = detuning * Fraction(2 * k - self.atoms, 2)
            coupling = k * (self.atoms - k + 1) * (self.quanta - k + 1)
            zero = [Fraction(0)]
            terms = zip(current + zero, zero + current, zero * 2 + behind, strict=True)
            behind, current = current, [a - entry * b - coupling * c for a, b, c in terms]
        return current

    def _is_on_pole(self, detuning: Fraction, truth: JointState) -> bool:
        """The blocks' common factor has simple zeros, which are levels. Is one of them here?"""
        energy = truth.energy
        reach = energy.rad + 4 * truth.sector.levels.error
        if len(ranks_near(truth.sector.levels, energy.re - reach, energy.re + reach)) != 1:
            raise Shortfall("a level could not be separated from its neighbours")
        blocks = range(self.atoms + 1), range(self.atoms + 1, self.quanta + 1)
        common = _common_factor(*(self._characteristic(detuning, block) for block in blocks))
        fine, signs = 2 * energy.bits, set()
        for end in (energy.re - reach, energy.re + reach):
            ratio = Ball(end << energy.bits, 0, 0, fine) / self.values["g"].ball(fine)
            value = Ball.of(0, fine)
            for coefficient in common:
                value = value * ratio + coefficient
            if value.lower() <= 0:
                raise Shortfall("roots near the pole could not be told from it")
            signs.add(value.re > 0)
        return len(signs) == 2


def _common_factor(first: Exact, second: Exact) -> Exact:
    """By Euclid's algorithm."""
    while second:
        tick("Singular roots", 0)
        second = [c / second[0] for c in second]
        while len(first) >= len(second):
            first = [a - first[0] * b for a, b in zip_longest(first, second, fillvalue=0)][1:]
        while first and not first[0]:
            first = first[1:]
        first, second = second, first
    return first

"""The rapidity u in each range of the anisotropy Δ, and the variable w of Baxter's polynomial.

A magnon has e^(ik) = a(w)/b(w). At Δ = ±1, w is u. Otherwise Δ = (q + 1/q)/2, a = qw − 1 and
b = w − q, with w = e^(2u) for |Δ| < 1, and w = ±e^(2iu) for ±Δ > 1.
"""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import Box, some
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.outcomes import Shortfall
from exactbethe.recheck.zeros import Chart

# η/π at the rational Δ = cos η where that is rational. By Niven's theorem there are no others.
_ANGLES = {Fraction(k, 2): Fraction(n, 6) for k, n in ((1, 2), (0, 3), (-1, 4))}


def regime(delta: Expression) -> int:
    """−2 below Δ = −1, −1 at it, 0 up to Δ = 1, 1 at that, and 2 above."""
    return delta.compare(Expression.of(1)) + delta.compare(Expression.of(-1))


def over_pi(angle: Expression) -> Fraction | None:
    """The angle over π, if that is seen to be rational."""
    weights = dict(angle.terms)
    return weights.get(("pi", ()), Fraction(0)) if weights.keys() <= {("pi", ())} else None


def order_of_q(delta: Expression) -> int | None:
    """The least n with qⁿ = 1, if Δ is rational or is written as the cosine of a rational·π."""
    angle = None if delta.rational is None else _ANGLES.get(delta.rational)
    match list(delta.terms):
        case [(("cos", (argument,)), 1)]:
            angle = over_pi(argument)
    return None if angle is None else (angle / 2).denominator


def any_root(value: Ball) -> Ball:
    """Holds one of the square roots."""
    if value.lower() <= value.rad:
        return Ball(0, 0, Ball(value.upper(), 0, 0, value.bits, True).sqrt().upper(), value.bits)
    return value.sqrt() if value.re > 0 else (-value).sqrt().times_i()


@dataclass(frozen=True)
class Exponential(Chart):
    """The variable sign·exp(rate·u). Roots that differ by its period are the same."""

    rate: Ball
    sign: int = 1

    def variable(self, root: Ball) -> Ball:
        return (self.rate * root).exp() * self.sign

    def holds(self, box: Box, value: Ball) -> bool | None:
        """The nearest root to the midpoint has rate·(u − mid) = log(1 + d), within |d|² of d."""
        middle, one = box.midpoint(value.bits), 1 << value.bits
        with suppress(Shortfall):
            ratio = value / self.variable(middle)
            if 2 * (size := (ratio - 1).upper()) < one:
                step = ratio - 1 + Ball(0, 0, size * size // one + 1, value.bits)
                if (answer := box.holds(middle + step / self.rate)) is not None:
                    return answer
            elif 8 * (box.re.rad + box.im.rad) < 1 and 3 * (ratio - 1).lower() > one:
                return False  # With |rate| = 2, such a box has |d| ≤ exp(1/4) − 1.
            if ratio.re < 0 and 4 * box.re.rad < 3 > 4 * box.im.rad and ratio.re + ratio.rad < 0:
                return False  # The root is at least π/4 away.
            return box.holds(middle + ratio.log() / self.rate)
        return None


class Rapidities(Chart):
    """At one precision. `a` and `b` are the constant and the slope of each vertex weight."""

    def __init__(self, delta: Expression, bits: int) -> None:
        self.regime, self.delta, one = regime(delta), delta.ball(bits), Ball.of(1, bits)
        self.is_isotropic, self.sign = abs(self.regime) == 1, -1 if self.regime < 0 else 1
        if self.is_isotropic:
            self.q, half, self._chart = one * self.sign, one.times_i() / 2, Chart()
            self.a, self.b = (half * self.sign, self.q), (-half, one)
            return
        root = ((self.delta - 1) * (self.delta + 1)).sqrt()
        self.q = one / (self.delta + root * self.sign) if self.regime else self.delta + root
        self.a, self.b = (-one, self.q), (-self.q, one)
        self._chart = Exponential((one.times_i() if self.regime else one) * 2, self.sign)

    def variable(self, root: Ball) -> Ball:
        return self._chart.variable(root)

    def holds(self, box: Box, value: Ball) -> bool | None:
        return self._chart.holds(box, value)

    def weights(self, w: Ball) -> tuple[Ball, Ball]:
        return self.a[0] + self.a[1] * w, self.b[0] + self.b[1] * w

    def point(self, a: Ball, b: Ball) -> Ball:
        """The w at which the weights are as a to b."""
        return (self.b[0] * a - self.a[0] * b) / (self.a[1] * b - self.b[1] * a)

    def neighbours(self, w: Ball) -> tuple[Ball, Ball]:
        """w at u − iη and at u + iη."""
        if self.is_isotropic:
            return w - self.b[1].times_i(), w + self.b[1].times_i()
        return w / self.q / self.q, w * self.q * self.q

    def holds_weights(self, box: Box, a: Ball, b: Ball, either_sign: bool) -> bool | None:
        """Whether the box holds the root of these weights; or its negative, which swaps them."""
        try:
            pairs = [(a, b), (b, a)] if either_sign else [(a, b)]
            return some(self.holds(box, self.point(*pair)) for pair in pairs)
        except Shortfall:
            return None


@dataclass(frozen=True)
class Unsigned(Chart):
    """The open chain's variable s = ab/(a² + b² − 2Δab), which is the same for u and −u."""

    rapidities: Rapidities

    def variable(self, root: Ball) -> Ball:
        a, b = self.rapidities.weights(self.rapidities.variable(root))
        return a * b / (a * a + b * b - a * b * self.rapidities.delta * 2)

    def holds(self, box: Box, value: Ball) -> bool | None:
        middle = value * self.rapidities.delta * 2 + 1
        spread = any_root((middle - value * 2) * (middle + value * 2))
        larger = max(middle + spread, middle - spread, key=Ball.upper)
        return self.rapidities.holds_weights(box, larger, value * 2, either_sign=True)

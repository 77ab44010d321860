"""The rapidity u for each range of the anisotropy Δ, and the variable w of Baxter's polynomial.

A magnon has e^(ik) = ±φ(u + iη/2)/φ(u − iη/2) = a(w)/b(w), with the minus sign for Δ ≤ −1:

    |Δ| = 1         φ(u) = u         η = 1          w = u
    |Δ| < 1         φ(u) = sinh u    Δ = cos η      w = e^(2u)      q = e^(iη)
    |Δ| > 1         φ(u) = sin u     |Δ| = cosh η   w = ±e^(2iu)    q = ±e^(−η)
"""

from abc import ABC, abstractmethod
from fractions import Fraction

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import I, is_nonzero, with_margin
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.arithmetic.syntax import Node, linear_form
from exactbethe.errors import NeedsPrecision

_ROOT_OF_UNITY_BITS = 8192
# η/π for each rational |Δ| < 1 at which it is rational. By Niven's theorem there are no others.
_RATIONAL_COSINES: dict[Fraction | None, Fraction] = {
    Fraction(1, 2): Fraction(1, 3),
    Fraction(0): Fraction(1, 2),
    Fraction(-1, 2): Fraction(2, 3),
}


class Rapidities(ABC):
    """Balls at the working precision. `lowered(w)` and `raised(w)` move u by −iη and by +iη."""

    anisotropy: arb
    q: acb
    a: acb_poly
    b: acb_poly
    lowered: acb_poly
    raised: acb_poly
    period: acb | None

    @abstractmethod
    def rapidity(self, w: acb) -> acb:
        """u from w."""

    @abstractmethod
    def variable(self, u: acb) -> acb:
        """w from u."""

    def point(self, a: acb | int, b: acb | int) -> acb:
        """The w at which a(w) : b(w) = a : b."""
        return (self.b[0] * a - self.a[0] * b) / (self.a[1] * b - self.b[1] * a)

    def holds_pole(self, root: acb, sign: int, digits: int) -> bool:
        """Whether a root's ball, as it is published, surely holds sign·iη/2, modulo the period."""
        pole, ball = sign * self.rapidity(self.point(1, 0)), with_margin(root, digits)
        shifts = [acb(0)] if self.period is None else [acb(0), self.period, -self.period]
        return any(ball.contains(pole + shift) for shift in shifts)


class Isotropic(Rapidities):
    """Δ = ±1."""

    def __init__(self, sign: int) -> None:
        self.anisotropy, self.q, self.period = arb(sign), acb(sign), None
        self.a, self.b = acb_poly([sign * I / 2, sign]), acb_poly([-I / 2, 1])
        self.lowered, self.raised = acb_poly([-I, 1]), acb_poly([I, 1])

    def rapidity(self, w: acb) -> acb:
        return w

    def variable(self, u: acb) -> acb:
        return u


class Anisotropic(Rapidities):
    """Δ = (q + 1/q)/2 and w = sign · e^(rate · u)."""

    def __init__(self, anisotropy: arb, q: acb, sign: int, rate: acb) -> None:
        self.anisotropy, self.q, self.sign, self.rate = anisotropy, q, sign, rate
        self.a, self.b = acb_poly([-1, q]), acb_poly([-q, 1])
        self.lowered, self.raised = acb_poly([0, 1 / (q * q)]), acb_poly([0, q * q])
        self.period = 2 * I * acb.pi() / rate

    def rapidity(self, w: acb) -> acb:
        """On the principal branch. A ball across the cut is put on its upper side."""
        w = self.sign * w
        is_on_cut = w.real < 0 and w.imag.contains(0)
        return ((-w).log() + I * acb.pi() if is_on_cut else w.log()) / self.rate

    def variable(self, u: acb) -> acb:
        return self.sign * (self.rate * u).exp()


def regime(anisotropy: Expression) -> int:
    """−2 for Δ < −1, −1 at Δ = −1, 0 for |Δ| < 1, 1 at Δ = 1 and 2 for Δ > 1."""
    return (anisotropy - 1).sign() + (anisotropy + 1).sign()


def rapidities(anisotropy: Expression) -> Rapidities:
    place = regime(anisotropy)
    if abs(place) == 1:
        return Isotropic(place)
    delta = anisotropy.real_ball()
    root = abs((anisotropy - 1).real_ball() * (anisotropy + 1).real_ball()).sqrt()
    if not is_nonzero(root):
        raise NeedsPrecision("the anisotropy could not be told from ±1")
    if place == 0:
        return Anisotropic(delta, acb(delta, root), 1, acb(2))
    sign = place // 2
    return Anisotropic(delta, acb(1 / (delta + sign * root)), sign, 2 * I)


def order_of_q(anisotropy: Expression) -> int | None:
    """The least n with q^n = 1, if |Δ| < 1 is rational or is written as cos(π · a rational)."""
    node, angle = anisotropy.node, _RATIONAL_COSINES.get(anisotropy.rational)
    if node.op == "cos" and (form := linear_form(node.args[0])).keys() == {Node("pi")}:
        angle = form[Node("pi")]
    return None if angle is None else (angle / 2).denominator


def may_be_root_of_unity(anisotropy: Expression, largest_order: int) -> bool:
    """Whether |Δ| < 1 and q^n cannot be told from 1 for some n up to `largest_order`."""
    if regime(anisotropy) != 0:
        return False
    if anisotropy.rational is not None:
        return anisotropy.rational in _RATIONAL_COSINES
    with working(_ROOT_OF_UNITY_BITS):
        turns = anisotropy.real_ball().acos() / (2 * arb.pi())
        return any((n * turns).contains_integer() for n in range(1, largest_order + 1))

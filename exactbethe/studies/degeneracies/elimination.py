"""Every parameter value at which some eigenstate has coincident roots, by exact algebra.

Let χ(E, p) = det(E − H), and let C(E, p) vanish exactly where the roots of the level E coincide.
Both have rational coefficients, and χ is monic, so R(p) = Res_E(χ, C) is the product of C over
the levels. The real zeros of R are therefore the values sought, and there are no others.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from exactbethe.arithmetic.balls import rational_ball
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working
from exactbethe.models.ladders.family import PolynomialRing
from exactbethe.solvers.sign_change import SignChange
from exactbethe.studies.degeneracies.line import Line

# FLINT cannot be interrupted in a resultant, so its size is limited beforehand.
_MOST_INPUT_BITS = 200
_ISOLATION_BITS = 64


class _ExactRing(PolynomialRing):
    def __init__(self) -> None:
        self.context = fmpq_mpoly_ctx.get(("w", "E", "p"), "lex")
        self.w, self.energy, self.parameter = self.context.gens()

    def discriminant(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return polynomial.discriminant("w")


@dataclass(frozen=True)
class Zero:
    """A real zero of R: a rational, or else the only zero of `factor` in `change`.

    `levels` counts the eigenstates whose roots coincide there; None means at least one.
    """

    rational: Fraction | None = None
    levels: int | None = None
    factor: fmpz_poly | None = None
    change: SignChange | None = None

    def ball(self, finest: arb) -> arb:
        if self.factor is None or self.change is None:
            return rational_ball(self.rational or 0)
        with working(self.factor.height_bits() + 2 * _bits_of(finest) + 8 * self.factor.degree()):
            return self.change.narrowed(arb_poly(self.factor), finest).ball


def _bits_of(size: arb) -> int:
    return max(_ISOLATION_BITS, -int(size.mid().man_exp()[1]))


def can_eliminate(line: Line) -> bool:
    others = [value.rational for name, value in line.family.values.items() if name != line.name]
    if any(value is None for value in others):
        return False
    bits = sum((v.numerator * v.denominator).bit_length() for v in others if v is not None)
    return line.family.count <= line.family.most_eliminated and bits <= _MOST_INPUT_BITS


class Elimination:
    def __init__(self, line: Line) -> None:
        ring, point = _ExactRing(), {}
        for name, value in line.family.values.items():
            exact = value.rational or 0
            point[name] = ring.context.constant(fmpq(exact.numerator, exact.denominator))
        ladder = line.family.ladder(point | {line.name: ring.parameter})
        self._characteristic = ladder.characteristic(ring.energy)
        self._coincidence = line.family.coincidence(ladder, ring.energy, ring)
        checkpoint()
        self._resultant = self._characteristic.resultant(self._coincidence, "E")

    @property
    def is_everywhere(self) -> bool:
        return bool(self._resultant.is_zero())

    def _levels_at(self, value: fmpq) -> int:
        """The levels are simple, so this is the degree of gcd(χ, C)."""
        first, second = (f.subs({"p": value}) for f in (self._characteristic, self._coincidence))
        return int(first.gcd(second).degrees()[1])

    def zeros(self) -> Iterator[Zero]:
        for part, _ in self._resultant.factor()[1]:
            checkpoint()
            terms = {int(powers[2]): value for powers, value in part.terms()}
            factor = fmpq_poly([terms.get(k, 0) for k in range(max(terms) + 1)]).numer()
            if factor.degree() == 1:
                value = fmpq(-factor[0], factor[1])
                yield Zero(Fraction(int(value.p), int(value.q)), self._levels_at(value))
                continue
            with working(_ISOLATION_BITS):
                # FLINT isolates every root, and gives a real one an imaginary part of exactly 0.
                roots: list[Any] = factor.complex_roots()
                reals = [z.real for z, _ in roots if z.imag.is_zero()]
            for root in reals:
                with working(root.bits() + 2 * _ISOLATION_BITS):
                    change = SignChange(root.lower(), root.upper())
                yield Zero(factor=factor, change=change)

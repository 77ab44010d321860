"""The eigenstates along a line in one parameter."""

from fractions import Fraction
from functools import reduce
from itertools import combinations

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import exact_fraction, is_nonzero, largest, widen
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.ladders.family import LadderFamily, PolynomialRing
from exactbethe.models.ladders.recurrence import Ladder
from exactbethe.solvers.root_clusters import enclose_roots
from exactbethe.studies.eigenstates import W, solver_of


class BallRing(PolynomialRing):
    w = W

    def discriminant(self, polynomial: acb_poly) -> acb:
        """∏_{i<j} (w_i − w_j)² of a monic polynomial, by Euclid's algorithm or else by its roots.

        If the degrees of A, B and R = A mod B fall by one, then Res(A, B) = lead(B)²·Res(B, R).
        """
        degree = polynomial.degree()
        value, divisor = acb((-1) ** (degree * (degree - 1) // 2)), polynomial.derivative()
        dividend = polynomial
        for place in range(degree - 1, 0, -1):
            if not is_nonzero(lead := divisor[place]):
                roots = enclose_roots(polynomial.coeffs()).finite
                gaps = (first - second for first, second in combinations(roots, 2))
                return reduce(acb.__mul__, (gap * gap for gap in gaps))
            value *= lead * lead
            dividend, divisor = divisor, dividend % divisor
        return value * divisor[0]


def _hops(ladder: Ladder) -> list[acb]:
    return [(ladder.upper[k] * (ladder.count - k)).sqrt() for k in range(ladder.dimension - 1)]


class Line:
    """The parameter `name` varies, and the hopping stays away from 0."""

    def __init__(self, family: LadderFamily, name: str) -> None:
        self.family, self.name = family, name

    def at(self, value: Fraction) -> LadderFamily:
        values = {**self.family.values, self.name: Expression.exact(value)}
        return type(self.family)(self.family.model, values)

    def point(self, value: arb) -> dict[str, acb]:
        return self.family.point() | {self.name: acb(value)}

    def level(self, index: int, value: arb) -> tuple[Ladder, arb]:
        """The ladder and the energy of a level, for every parameter in the ball `value`.

        Weyl: no eigenvalue moves further than the largest row sum of the change in H.
        """
        middle = self.at(exact_fraction(value))
        ladder, energy = (
            self.family.ladder(self.point(value)),
            solver_of(middle).eigenpair(index)[0],
        )
        if value.is_exact():
            return ladder, energy
        fixed = middle.ladder(middle.point())
        on = largest(abs(a - b) for a, b in zip(ladder.diagonal, fixed.diagonal))
        beside = largest(abs(a - b) for a, b in zip(_hops(ladder), _hops(fixed)))
        return ladder, widen(energy, on + 2 * beside)

    def coincidence(self, index: int, value: arb) -> arb:
        """A continuous function of the parameter that is 0 exactly where roots coincide."""
        ladder, energy = self.level(index, value)
        return acb(self.family.coincidence(ladder, acb(energy), BallRing())).real

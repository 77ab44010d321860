"""A model's Bethe equations on one analytic piece of time."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from flint import acb, arb

from exactbethe.arithmetic.balls import Vector, is_nonzero, require_digits, with_margin
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.root_clusters import RootSet, enclose_roots
from exactbethe.solvers.taylor.equation import Equation

Factor = tuple[acb, acb]
"""(x, y) stands for y·z − x, whose root x/y may be at infinity."""


@dataclass(frozen=True)
class Rapidities:
    """The reported roots are scale·z + shift, under `key`."""

    key: str
    scale: acb
    shift: acb

    def infinity(self, digits: int) -> arb:
        """A modulus of z beyond which both z and the reported root exceed 10^digits."""
        far = arb(10) ** digits
        return far.max((far + abs(self.shift)) / abs(self.scale)).abs_upper()


class ReportedRoots(TypedDict, total=False):
    roots: Vector
    z: Vector
    roots_at_infinity: int


class RootForm(Equation):
    """The dynamical Bethe equations, for the state [z_1, …, z_count, log A].

    The z are the model's pole-free roots, and A is the leading coefficient of their polynomial.
    Where the roots stand still, they solve the static equations and log A falls at the rate iE.
    """

    count: int
    gauge: Hashable
    """Two forms with equal gauges give the same roots to the same state."""
    switches: tuple[Expression, ...] = ()
    """The parameters at whose zeros `rapidities` changes its answer."""
    follows_roots: bool = True
    """False if the state does not fix the roots, so that they cannot be followed in time."""

    @abstractmethod
    def amplitudes(self, time: acb, state: Sequence[acb]) -> Vector:
        """The Fock expansion of A·∏B|vac⟩."""

    @abstractmethod
    def polynomial(self, time: Any, amplitudes: Sequence[Any]) -> list[Any]:
        """The `count` + 1 coefficients of A·∏(z − z_j), rising. Works on balls and on series."""

    @abstractmethod
    def rapidities(self, time: acb) -> Rapidities | None:
        """How to report the roots at a time; None where there are none."""

    def eigen_polynomial(self, energy: arb, amplitudes: Vector) -> Vector:
        """The polynomial of an eigenstate's Bethe roots."""
        return self.polynomial(acb(0), amplitudes)

    def details(self, roots: RootSet, energy: arb) -> dict[str, Any]:
        """What else to report of an eigenstate."""
        return {}

    def require_resolved(self, time: Expression) -> None:
        """Ask for more bits if a parameter that is not 0 has a ball that holds 0."""
        for switch in self.switches:
            if not is_nonzero(switch.evaluator()(time.ball())):
                if switch.at(time).is_provably_nonzero:
                    raise NeedsPrecision(f"{switch.text} could not be told from 0")
                return

    def roots_of(self, time: acb, amplitudes: Vector, digits: int) -> RootSet | None:
        """The roots of any state, with their multiplicities."""
        rapidities = self.rapidities(time)
        if rapidities is None:
            return None
        return enclose_roots(self.polynomial(time, amplitudes), rapidities.infinity(digits))

    def report(
        self, time: acb, roots: RootSet | None, digits: int, are_carried: bool = False
    ) -> ReportedRoots:
        """The roots as they are published, or NeedsPrecision if they are too wide."""
        rapidities = self.rapidities(time)
        if rapidities is None or roots is None:
            return {}
        values = [rapidities.scale * root + rapidities.shift for root in roots.finite]
        try:
            require_digits("the roots", values, digits)
        except NeedsPrecision as shortfall:
            # From its polynomial, a root of multiplicity m gains one bit for every m.
            if not are_carried:
                shortfall.missing_bits *= max(sum(map(root.overlaps, values)) for root in values)
            raise
        published = [with_margin(value, digits) for value in values]
        if rapidities.key == "z":
            return {"z": published, "roots_at_infinity": roots.at_infinity}
        return {"roots": published, "roots_at_infinity": roots.at_infinity}


class BetheForm(RootForm):
    """Closed equations, which hold for fewer roots too when the others are at infinity."""

    is_free: bool = False
    """True if the roots do not interact, so that each obeys the equation of a single root."""

    @abstractmethod
    def expand(self, time: acb, factors: Sequence[Factor]) -> Vector:
        """The amplitudes of the state whose polynomial is the product of `count` factors."""

    @abstractmethod
    def reciprocal(self, pole: acb, scale: acb) -> Equation | None:
        """The same equations for [u_1, …, u_count, log W(pole)], where z = pole + scale/u.

        W is the polynomial A·∏(z − z_j). One root at infinity, u = 0, is no singularity there.
        """

    @abstractmethod
    def approx_scale(self, time: acb) -> arb:
        """The usual size of a root."""

    def approx_clearance(self, time: acb) -> arb:
        """Small where the equations' own parameters become singular."""
        return arb(1)

    def polynomial_rate(self, time: acb, amplitudes: Vector, velocity: Vector) -> Vector:
        """The coefficients of Ẇ, for a state that moves at this velocity."""
        return self.polynomial(time, velocity)

    def explicit_roots(self, index: int) -> RootSet | None:
        """The roots of the eigenstate at `index`, where a theorem gives them in closed form."""
        return None


def products_without_each(factors: Sequence[acb]) -> tuple[acb, Vector]:
    """The product, and the products with one factor left out. No factor need be nonzero."""
    before = [acb(1)]
    for factor in factors:
        before.append(before[-1] * factor)
    whole, after = before.pop(), acb(1)
    for k in range(len(factors) - 1, 0, -1):
        after *= factors[k]
        before[k - 1] *= after
    return whole, before

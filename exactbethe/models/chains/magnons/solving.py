"""Real solutions of the magnons' equations, and the proof that the Fermi sea is the lowest state.

Theorem. Let the chain have no sign problem. Suppose that the sea's solution at Δ = 0 continues to
Δ with a regular Jacobian, and that no argument of `arg` meets its cut. Then its energy is the
sector's lowest level.

Proof. Every hop is negative and the hops connect the sector, so by Perron and Frobenius the lowest
level is simple for every real Δ, and hence analytic. Along the path Bethe's wave function is
analytic and obeys Hψ = Eψ. At Δ = 0 it is the Slater determinant of the lowest orbitals, which is
not 0. So E is the lowest level near Δ = 0. Both are analytic, so they agree all the way.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import arb

from exactbethe.arithmetic.balls import rational_ball
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.chains.magnons.chain import Magnons, Numbers
from exactbethe.models.chains.magnons.equations import ByAnisotropy, ByScale, MagnonEquations
from exactbethe.solvers.branches.endpoint import enclose_zero, require_same_zero
from exactbethe.solvers.branches.intervals import Floats, Intervals
from exactbethe.solvers.branches.tube import follow
from exactbethe.solvers.guesses.branch import approx_from_afar, approx_path

# The scale σ = 3 is the anisotropy 4/5. There the path changes from one unknown to the other.
_LAST_SCALE, _FIRST_ANISOTROPY = 3, (4, 5)
# Beyond these, doubles cannot follow a guess, and the unknowns have all but reached their limits.
_LEAST_GUESSED_SCALE, _MOST_GUESSED_ANISOTROPY = 1e-4, 1e12
MOST_STEPS = 4000
_PATH_BITS = 128


@dataclass(frozen=True)
class Branch:
    """The solution with given quantum numbers, for an anisotropy above −1."""

    magnons: Magnons
    numbers: Numbers

    @property
    def by_scale(self) -> MagnonEquations:
        return ByScale(self.magnons.sites, self.numbers, self.magnons.twist, self.magnons.ends)

    @property
    def by_anisotropy(self) -> MagnonEquations:
        return ByAnisotropy(self.magnons.sites, self.numbers, self.magnons.twist, self.magnons.ends)

    def at(self, anisotropy: float) -> "Branch":
        """The same equations at another anisotropy. Its energy has no meaning."""
        exact = Expression.exact(Fraction(anisotropy))
        return Branch(replace(self.magnons, anisotropy=exact), self.numbers)

    def _end(self) -> tuple[MagnonEquations, arb, arb]:
        """The equations in which the solution is enclosed, their parameter, and σ."""
        delta = self.magnons.anisotropy
        top, bottom = _FIRST_ANISOTROPY
        if (delta * bottom - top).is_provably_nonzero and (delta * bottom - top).sign() > 0:
            return self.by_anisotropy, delta.real_ball(), arb(1)
        scale = ((delta + 1).real_ball() / (-delta + 1).real_ball()).sqrt()
        return self.by_scale, scale, scale

    def _free_tangents(self) -> list[arb]:
        """The solution at Δ = 0, where the magnons do not scatter."""
        chain = self.magnons
        length = chain.sites if chain.ends is None else 2 * chain.sites + 2
        turn = chain.twist.real_ball() / 2
        return [((arb.pi() * rational_ball(n) - turn) / length).tan() for n in self.numbers]

    def approx_sea(self) -> Floats | None:
        """A guess, by following the solution from Δ = 0."""
        equations, parameter, _ = self._end()
        free = np.array([float(y) for y in self._free_tangents()])
        if isinstance(equations, ByScale):
            return approx_path(equations, free, 1, max(float(parameter), _LEAST_GUESSED_SCALE))
        if (x := approx_path(self.by_scale, free, 1, _LAST_SCALE)) is None:
            return None
        top, bottom = _FIRST_ANISOTROPY
        goal = min(float(parameter), _MOST_GUESSED_ANISOTROPY)
        return approx_path(equations, x * _LAST_SCALE, top / bottom, goal)

    def approx_any(self) -> Floats | None:
        """A guess for any quantum numbers, by moving them there from those of the sea."""
        equations, parameter, _ = self._end()
        start = Branch(self.magnons, self.magnons.seas()[0]).approx_sea()
        found = None if start is None else approx_from_afar(equations, start, float(parameter))
        return self.approx_sea() if found is None else found

    def unknowns(self, tangents: list[arb]) -> list[arb]:
        """A guess for `enclose` that keeps every digit of these tangents."""
        scale = self._end()[2]
        return [(y / scale).mid() for y in tangents]

    def enclose(self, guess: Floats) -> list[arb]:
        """Each y = tan(k/2): finite and distinct, and positive on an open chain."""
        equations, parameter, scale = self._end()
        tangents = [x * scale for x in enclose_zero(equations, guess, parameter)]
        rising = sorted(tangents, key=arb.mid)
        if self.magnons.ends is not None:
            rising.insert(0, arb(0))
        if not all(low < high for low, high in pairwise(rising)):
            raise NeedsPrecision("the roots could not be proved distinct")
        return tangents

    def continued(self) -> Intervals:
        """The unknowns of `enclose`, proved to continue those at Δ = 0; or Undecided."""
        with working(_PATH_BITS):
            equations, parameter, _ = self._end()
            zero, goal = Intervals.of_balls(self._free_tangents()), Intervals.of_balls(parameter)
            if isinstance(equations, ByScale):
                return follow(equations, zero, Intervals.of(1), goal, MOST_STEPS)
            turn = Intervals.of(_LAST_SCALE)
            zero = follow(self.by_scale, zero, Intervals.of(1), turn, MOST_STEPS)
            top, bottom = _FIRST_ANISOTROPY
            return follow(equations, zero * turn, Intervals.of(top) / bottom, goal, MOST_STEPS)

    def prove_lowest(self, tangents: list[arb]) -> None:
        """The theorem above, for the solution in `tangents`; or Undecided."""
        if not (self.magnons.has_no_sign_problem and [self.numbers] == self.magnons.seas()):
            raise Undecided("the hops of this chain cannot all be made negative")
        zero = self.continued()
        equations, parameter, scale = self._end()
        require_same_zero(equations, zero, [y / scale for y in tangents], parameter)

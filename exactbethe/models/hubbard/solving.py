"""Real solutions of Lieb and Wu's equations, and the proof that one is the lowest state.

Theorem. Let the chain have no sign problem, and let the quantum numbers be those of the Fermi seas.
Suppose that at g = 1/u = 0 the spin rapidities are those of the lowest state of the Heisenberg
chain with a site for each electron, and that this solution continues to the given u with a regular
Jacobian. Then its energy is the sector's lowest level.

Proof. For every g > 0 each hop is negative and the hops connect the sector. By Perron and Frobenius
the lowest level is simple, hence analytic, and has a positive unit vector φ(g). Its energy stays
bounded as g → 0, so its weight on doubly occupied sites vanishes. Bethe's eigenvector ψ(g) is
analytic at g = 0 too, since its amplitudes depend only on k, g·sin k and Λ/u. There it is the
Slater determinant of the lowest orbitals, which has one sign on ordered distinct sites, times the
Heisenberg chain's Bethe vector. That chain's roots are real and their Jacobian is regular. They are
distinct, and on an open chain neither opposite nor 0, for else their equations would make the
numbers J so too. By the norm formula of Gaudin and Korepin its vector is then not 0. It belongs to
the lowest level, and so has Marshall's signs, which the order of the operators cancels. So ψ(0) has
one strict sign on all singly occupied states, and ψ(g) is not orthogonal to φ(g) for small g. Then
their energies agree, and by analyticity they agree all the way.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import arb

from exactbethe.arithmetic.balls import rational_ball, total
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.chains.magnons.chain import ZERO, Magnons, Numbers
from exactbethe.models.chains.magnons.solving import Branch
from exactbethe.models.hubbard.electrons import Electrons
from exactbethe.models.hubbard.equations import ByCoupling, ByInverseCoupling, LiebWu
from exactbethe.solvers.branches.endpoint import enclose_zero, require_same_zero
from exactbethe.solvers.branches.intervals import Floats, Intervals
from exactbethe.solvers.branches.tube import follow
from exactbethe.solvers.guesses.branch import approx_from_afar, approx_path

_PATH_BITS = 128
# Steps times the square of the number of unknowns: the work that a proof of rank may take.
_MOST_WORK, _MOST_STEPS = 2 * 10**8, 4000


def centred(count: int, centre: Fraction = Fraction(0)) -> Numbers:
    """Consecutive quantum numbers."""
    return tuple(centre + n - Fraction(count - 1, 2) for n in range(count))


@dataclass(frozen=True)
class LiebWuBranch:
    """The solution with the charge numbers I and the spin numbers J."""

    electrons: Electrons
    charge_numbers: Numbers
    spin_numbers: Numbers

    @staticmethod
    def of_seas(electrons: Electrons) -> "LiebWuBranch":
        """For a chain with no sign problem."""
        charges, spins = (
            centred(count, Fraction(0 if electrons.is_ring else count + 1, 2))
            for count in (electrons.count, electrons.down)
        )
        return LiebWuBranch(electrons, charges, spins)

    def equations(self, form: type[LiebWu]) -> LiebWu:
        chain = self.electrons
        return form(chain.sites, self.charge_numbers, self.spin_numbers, not chain.is_ring)

    def _end(self) -> tuple[LiebWu, arb]:
        """The equations in which the solution is enclosed, and their parameter."""
        u = self.electrons.u
        if (u - 1).is_provably_nonzero and (u - 1).sign() < 0:
            return self.equations(ByCoupling), u.real_ball()
        return self.equations(ByInverseCoupling), 1 / u.real_ball()

    def _spin_chain(self) -> Branch:
        """What the spin equations become at g = 0."""
        one, numbers = Expression.exact(1), self.spin_numbers
        ends, parity = None if self.electrons.is_ring else 1, int(2 * numbers[0])
        chain = Magnons(self.electrons.count, len(numbers), one, ZERO, ends, one, ZERO, parity)
        return Branch(chain, numbers)

    def _separated(self, spins: list[arb]) -> list[arb]:
        """The unknowns at g = 0, given the spin chain's roots."""
        chain = self.electrons
        phases = [arb.pi() * rational_ball(number) for number in self.charge_numbers]
        if not chain.is_ring:
            return [phase / (chain.sites + 1) for phase in phases] + spins
        shift = total(map(arb.atan, spins))
        return [2 * (phase + shift) / chain.sites for phase in phases] + spins

    def approx_solution(self, nearby: Floats | None = None) -> Floats | None:
        """A guess: from the solution of nearby quantum numbers, or else from g = 0."""
        equations, parameter = self._end()
        if nearby is not None:
            found = approx_from_afar(equations, nearby, float(parameter))
            if found is not None:
                return found
        spins = self._spin_chain().approx_any() if self.spin_numbers else np.zeros(0)
        if spins is None:
            return None
        x = np.array([float(value) for value in self._separated(list(map(arb, spins.tolist())))])
        if isinstance(equations, ByInverseCoupling):
            return approx_path(equations, x, 0, float(parameter), keep_order=False)
        found = approx_path(self.equations(ByInverseCoupling), x, 0, 1, keep_order=False)
        if found is None:
            return None
        return approx_path(equations, found, 1, float(parameter), keep_order=False)

    def enclose(self, guess: Floats) -> list[arb]:
        """The unknowns, of which the momenta are distinct, and so are the spin rapidities."""
        equations, parameter = self._end()
        zero, count = enclose_zero(equations, guess, parameter), len(self.charge_numbers)
        momenta, spins = zero[:count], zero[count:]
        if self.electrons.is_ring:
            rows = [[*momenta, momenta[0] + 2 * arb.pi()], spins]
        else:
            rows = [[arb(0), *momenta, arb.pi()], [arb(0), *spins]]
        if not all(low < high for row in rows for low, high in pairwise(row)):
            raise NeedsPrecision("the roots could not be proved distinct")
        return zero

    def roots(self, zero: list[arb]) -> tuple[list[arb], list[arb]]:
        """k and Λ, from the unknowns."""
        count, is_scaled = len(self.charge_numbers), isinstance(self._end()[0], ByInverseCoupling)
        unit = self.electrons.u.real_ball() if is_scaled else arb(1)
        return zero[:count], [unit * value for value in zero[count:]]

    def unknowns(self, momenta: list[arb], spins: list[arb]) -> list[arb]:
        """A guess for `enclose` that keeps every digit of these roots."""
        is_scaled = isinstance(self._end()[0], ByInverseCoupling)
        unit = self.electrons.u.real_ball() if is_scaled else arb(1)
        return [value.mid() for value in (*momenta, *(spin / unit for spin in spins))]

    def prove_lowest(self, zero: list[arb]) -> None:
        """The theorem above, for the solution in `zero`; or Undecided."""
        if not (self.electrons.has_no_sign_problem and self == self.of_seas(self.electrons)):
            raise Undecided("the hops of this chain cannot all be made negative")
        steps = min(_MOST_STEPS, _MOST_WORK // len(zero) ** 2)
        with working(_PATH_BITS):
            equations, parameter = self._end()
            path = Intervals.of_balls(self._separated(self._spin_chain().continued().balls()))
            start, goal = Intervals.of(0), Intervals.of_balls(parameter)
            if isinstance(equations, ByCoupling):  # At u = 1 the two forms have the same unknowns.
                turn = Intervals.of(1)
                path = follow(self.equations(ByInverseCoupling), path, start, turn, steps)
                start = turn
            path = follow(equations, path, start, goal, steps)
            require_same_zero(equations, path, zero, parameter)

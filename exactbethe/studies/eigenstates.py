"""One eigenstate of the dimer or Tavis-Cummings, with its roots, at the working precision."""

from dataclasses import dataclass
from itertools import pairwise

from flint import acb, acb_mat, acb_poly, arb

from exactbethe.arithmetic.balls import Vector
from exactbethe.errors import Undecided
from exactbethe.models.ladders.family import LadderFamily
from exactbethe.models.ladders.recurrence import Ladder
from exactbethe.solvers.root_clusters import RootSet, enclose_roots
from exactbethe.solvers.tridiagonal import Tridiagonal

W = acb_poly([0, 1])


@dataclass(frozen=True)
class RootedState:
    """`coefficients` and `roots` are the b_k and w_j of the ladder."""

    energy: arb
    ladder: Ladder
    coefficients: Vector
    roots: RootSet


def solver_of(family: LadderFamily) -> Tridiagonal:
    return Tridiagonal(lambda: family.model.hamiltonian(family.values))


def rooted_state(
    family: LadderFamily, index: int, energy: arb, hints: Vector | None = None
) -> RootedState:
    """The state at `index`, whose `energy` is proved."""
    point = family.point()
    ladder = family.ladder(point)
    coefficients = ladder.coefficients(acb(energy))
    explicit = family.explicit_roots(point, index, None)
    if explicit is None:
        roots = enclose_roots(ladder.polynomial(coefficients, W).coeffs(), hints=hints)
    else:
        simple = not any(a.overlaps(b) for a, b in pairwise(explicit))
        roots = RootSet(explicit, 0, simple)
    return RootedState(energy, ladder, coefficients, roots)


def velocity_jacobians(family: LadderFamily, state: RootedState) -> tuple[acb_mat, acb_mat]:
    """−∂ż/∂z at an eigenstate: with each row cleared of its poles, and as it is."""
    form, zero = family.model.root_form(family.values), acb(0)
    roots = [root / state.ladder.hopping for root in state.roots.finite]
    linear = form.linearise(zero, [*roots, zero], [zero] * (len(roots) + 1)) if form else None
    if linear is None:
        raise Undecided("these Bethe equations have no Jacobian")
    cleared = [row[:-1] for row in linear[1].tolist()[:-1]]
    divided = [[entry / mass for entry in row] for row, mass in zip(cleared, linear[0])]
    return acb_mat(cleared), acb_mat(divided)

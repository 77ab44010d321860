"""Richardson's lowest or highest state for distinct levels, with no diagonalization.

The residues r_i = g Σ_n 1/(z_i − e_n) of V (see pairing.py) are eigenvalues of commuting Hermitian
charges, so each state gives a continuous real branch in g of the Bethe equations in the form

    r_i² − r_i = g Σ_{j≠i} (r_i − r_j)/(z_i − z_j),     Σ r_i = M,

which has no critical coupling. At g = 0, r_i is the occupation of level i.

For g > 0 no off-diagonal entry of H is positive, and they connect the basis. By the theorem of
Perron and Frobenius the lowest level is then never degenerate, so it lies on the branch that starts
with the M lowest levels filled. The same holds for −H: the highest level, if g < 0.

Where the branch cannot be followed with proof, a regular solution of the L quadratic equations is
still an eigenstate. For all but finitely many g, the 2^L states give as many solutions as Bézout's
theorem allows; a regular solution persists to such g; and a limit of joint eigenvalues is one. It
is then real, and Σ r_i is its number of pairs.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from flint import acb_mat, arb

from exactbethe.arithmetic.balls import approx_log2, largest, total
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import bits_for, escalate, working_bits
from exactbethe.arithmetic.schedule import in_time_order as in_rising_order
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.chains.listing import published
from exactbethe.models.chains.sector import Sector
from exactbethe.models.level import Level
from exactbethe.models.richardson.pairing import Pairing
from exactbethe.solvers.guesses.quadratic_endpoint import approx_endpoint
from exactbethe.solvers.quadratic_branch import QuadraticBranch
from exactbethe.solvers.quadratic_endpoint import enclose_endpoint

_FOLLOWING_BITS = 128
_BITS_PER_PAIR = 10

_FOLLOWED = (
    "Proved: the eigenstate that has the {end} levels filled at g = 0 was followed to this g, "
    "through the Bethe equations in quadratic form, with every step bounded so that it cannot "
    "change branch; these are its energy and roots. "
)
_GUESSED = (
    "Proved: these are the energy and roots of an eigenstate, given by a regular solution of the "
    "Bethe equations in quadratic form. That it is the one with the {end} levels filled at g = 0 "
    "is not proved: it rests on numerical continuation in g. "
)
_NEVER_CROSSED = "By the Perron-Frobenius theorem no level crosses that state, which is the {end}. "
_NOT_SEEN_CROSSED = (
    "For this sign of g it is not proved that no level crosses that state, so that it is the "
    "{end} rests on continuation from g = 0. "
)
_NOTE = (
    "This state comes from the Bethe equations alone. It is proved to be an eigenstate; that it is "
    "the {end} rests on continuation from g = 0, as its `proof` says."
)


def are_distinct(levels: Sequence[Expression]) -> bool:
    try:
        return all(a.compare(b) < 0 for a, b in pairwise(sorted(levels, key=in_rising_order)))
    except Undecided:
        return False


def extreme_level(
    sector: Sector,
    levels: Sequence[Expression],
    g: Expression,
    index: int,
    digits: int,
    must_rank: bool = False,
) -> Level | None:
    """The state at `index`, which is 0 or the last. The levels must be distinct.

    If `must_rank`, it is None unless its place in the spectrum is proved too.
    """
    # The Perron-Frobenius theorem covers the lowest state if g ≥ 0, and the highest if g ≤ 0.
    end, is_ranked = ("highest", g.sign() <= 0) if index else ("lowest", g.sign() >= 0)
    if must_rank and not is_ranked:
        return None
    ordered = sorted(levels, key=in_rising_order, reverse=index != 0)
    filling = [int(place < sector.particles) for place in range(sector.sites)]

    def poles() -> list[arb]:
        return [2 * level.real_ball() for level in ordered]

    def branch() -> QuadraticBranch:
        return QuadraticBranch(coupling_matrix(poles(), g.real_ball()), filling)

    station = escalate(lambda: _resolved(branch()).follow(), _FOLLOWING_BITS)
    bits = _FOLLOWING_BITS + _BITS_PER_PAIR * sector.particles
    guess = None
    if station.time < 1:
        if must_rank:
            return None
        guess = escalate(lambda: approx_endpoint(branch(), station), bits, 16 * bits)
    proof = _FOLLOWED if guess is None else _GUESSED
    proof += (_NEVER_CROSSED if is_ranked else _NOT_SEEN_CROSSED) + "Nothing was diagonalized."

    def attempt() -> Level:
        if guess is None:
            charges = branch().refine(station)
        else:
            charges = [r.real for r in enclose_endpoint(branch(), guess)]
        if not abs(total(charges) - sector.particles) < 1:
            raise NeedsPrecision("the solution could not be proved to have M pairs")
        shift = g.real_ball() * sector.particles * (sector.sites - sector.particles + 1)
        energy = total(z * r for z, r in zip(poles(), charges)) - shift
        pairing = Pairing(sector, poles(), g.real_ball(), digits)
        level = pairing.level(energy, pairing.moments(charges), proof.format(end=end))
        if guess is not None or not is_ranked:
            notes = filter(None, [_NOTE.format(end=end), level.details.get("note")])
            level.details.update(rests_on="continuation", note=" ".join(notes))
        return published(replace(level, index=index), digits)

    return escalate(attempt, bits + bits_for(digits))


def _resolved(branch: QuadraticBranch) -> QuadraticBranch:
    """Ask for enough bits to follow the branch: the step control squares its matrix."""
    entries = [entry.real for entry in branch.coupling.entries()]
    size = max(0, approx_log2(largest(entries)))
    blur = max(approx_log2(largest(entry.rad() for entry in entries)), size - working_bits())
    if not blur + size < -_FOLLOWING_BITS / 2:
        raise NeedsPrecision("the levels could not be told apart")
    return branch


def coupling_matrix(poles: Sequence[arb], g: arb) -> acb_mat:
    """The matrix of r ↦ g Σ_{j≠i} (r_i − r_j)/(z_i − z_j)."""
    rows = []
    for i, pole in enumerate(poles):
        row = [arb(0) if j == i else g / (other - pole) for j, other in enumerate(poles)]
        row[i] = -total(row)
        rows.append(row)
    return acb_mat(rows)

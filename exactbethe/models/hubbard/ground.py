"""The lowest or highest state of a Hubbard chain of any length."""

from dataclasses import replace

from flint import arb

from exactbethe.arithmetic.precision import working
from exactbethe.errors import InputError, Undecided
from exactbethe.models.chains.listing import published
from exactbethe.models.chains.long import (
    enclosed,
    numbers_of,
    published_balls,
    require_distinct,
    require_parity,
    unranked,
    with_rank,
)
from exactbethe.models.chains.magnons.chain import Numbers
from exactbethe.models.hubbard.approx_candidates import Candidate, approx_candidates
from exactbethe.models.hubbard.electrons import Electrons
from exactbethe.models.hubbard.solving import LiebWuBranch
from exactbethe.models.hubbard.wave_function import has_nonzero_amplitude, is_within_reach
from exactbethe.models.level import Level
from exactbethe.solvers.branches.intervals import Floats

_MOST_RANKED_UNKNOWNS = 450
_SPARE_DIGITS = 10

_FREE = "The electrons do not interact in this state, and fill the lowest orbitals of each spin."
_SOLVED = (
    "Lieb and Wu's equations with these quantum numbers have a real solution in these balls, with "
    "distinct roots and a regular Jacobian; the energy is that solution's."
)
_CONTINUED = (
    " It is proved to continue from U = ∞, where it is a Slater determinant times the lowest state "
    "of a Heisenberg chain, which is not 0 by the norm formula of Gaudin and Korepin. So by the "
    "Perron-Frobenius theorem it is the extreme level."
)
_EIGENSTATE = " One amplitude of its Bethe vector is proved not to be 0, so that is an eigenstate."
_NONZERO = "the Bethe vector of this solution not being 0"
# Without the proof of rank, nothing shows that the Bethe vector is not 0.
_SEAS = "the Fermi seas of Lieb and Wu's equations being an eigenstate and the extreme one"
_COMPARED = (
    "the solution of Lieb and Wu that a search in doubles found best being an eigenstate and the "
    "extreme one"
)


def edge_level(chain: Electrons, index: int, digits: int) -> Level:
    """The lowest state of `chain`, which is level `index` of the model."""
    if chain.is_free:
        return enclosed(
            lambda: published(Level(index, chain.energy(chain.free_momenta()), _FREE), digits),
            digits,
        )
    with working(128):
        best, *others = _candidates(chain)
    branch = best.branch
    level, zero = enclosed(lambda: _solved(branch, best.guess, digits), digits)
    compared = {} if chain.has_no_sign_problem else {"branches_compared": 1 + len(others)}
    level = replace(level, index=index, details=level.details | compared)

    def prove() -> None:
        if chain.has_no_sign_problem and len(zero) > _MOST_RANKED_UNKNOWNS:
            raise Undecided(f"the proof of rank takes at most {_MOST_RANKED_UNKNOWNS} roots")
        branch.prove_lowest(zero)

    return with_rank(level, prove, _CONTINUED, _SEAS if chain.has_no_sign_problem else _COMPARED)


def numbered_level(chain: Electrons, numbers: Numbers, digits: int) -> Level:
    """The state with a charge number for each electron, and then these spin numbers."""
    charges, spins = numbers[: chain.count], numbers[chain.count :]
    if not chain.count <= len(numbers) <= chain.count + chain.down:
        raise InputError(
            f"give {chain.count} charge numbers and then at most {chain.down} spin numbers, "
            f"not {len(numbers)} numbers"
        )
    parities = len(spins), chain.count - len(spins) + 1
    for what, part, parity in zip(("charge numbers", "spin numbers"), (charges, spins), parities):
        require_distinct(part)
        require_parity(what, part, parity if chain.is_ring else None)
    branch = LiebWuBranch(chain, tuple(sorted(charges)), tuple(sorted(spins)))
    with working(128):
        if (guess := branch.approx_solution()) is None:
            raise Undecided("no real solution of Lieb and Wu's equations was found")
    is_tried = is_within_reach(chain, len(spins))
    # A determinant of plane waves loses bits with each electron.
    finer = digits + is_tried * (_SPARE_DIGITS + 2 * chain.count)

    def attempt() -> Level:
        level, zero = _solved(branch, guess, digits)
        if is_tried and has_nonzero_amplitude(chain, *branch.roots(zero)):
            return replace(level, proof=level.proof + _EIGENSTATE)
        return replace(level, details=level.details | {"rests_on": _NONZERO})

    return unranked(enclosed(attempt, finer))


def _solved(branch: LiebWuBranch, guess: Floats, digits: int) -> tuple[Level, list[arb]]:
    zero = branch.enclose(guess)
    momenta, spins = branch.roots(zero)
    details = {
        "equations": branch.electrons.description(),
        "quantum_numbers": numbers_of(branch.charge_numbers),
        "spin_numbers": numbers_of(branch.spin_numbers),
        "momenta": published_balls(momenta, digits),
        "spin_rapidities": published_balls(spins, digits),
    }
    level = Level(0, branch.electrons.energy(momenta), _SOLVED, details=details)
    return published(level, digits), zero


def _candidates(chain: Electrons) -> list[Candidate]:
    if not chain.has_no_sign_problem:
        return approx_candidates(chain)
    branch = LiebWuBranch.of_seas(chain)
    if (guess := branch.approx_solution()) is None:
        raise Undecided("no real solution of Lieb and Wu's equations was found")
    return [Candidate(branch, guess)]

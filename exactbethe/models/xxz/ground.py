"""States of real roots of an XXZ or t-V chain of any length, from the Bethe equations alone.

The roots are distinct, and their Jacobian is regular. By the formula of Gaudin and Korepin, the
norm of the Bethe vector is that Jacobian's determinant times nonzero factors. So it is an
eigenstate. chains/magnons/solving.py proves its rank, where that can be done.
"""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import acb, arb

from exactbethe.arithmetic.balls import I, is_nonzero
from exactbethe.arithmetic.precision import working
from exactbethe.errors import InputError, Undecided
from exactbethe.models.base import Values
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
from exactbethe.models.chains.magnons.chain import Magnons, Numbers
from exactbethe.models.chains.magnons.gapped import GappedBranch
from exactbethe.models.chains.magnons.solving import Branch
from exactbethe.models.level import Level
from exactbethe.models.xxz.open_chain import any_square_root, on_right
from exactbethe.models.xxz.rapidities import rapidities, regime
from exactbethe.solvers.branches.intervals import Floats

if TYPE_CHECKING:
    from exactbethe.models.xxz.base import MagnonChain

_MOST_RANKED_ROOTS = 200

_SOLVED = (
    "The Bethe equations with these quantum numbers have a real solution in these balls, with "
    "distinct roots and a regular Jacobian; the energy is that solution's. By the norm formula of "
    "Gaudin and Korepin it is an eigenstate."
)
_BOUNDARY = (
    "The Bethe equations with these quantum numbers have a solution in these balls, with a regular "
    "Jacobian, in which all momenta are real but perhaps the last; the energy is that solution's. "
    "By the norm formula of Gaudin and Korepin it is an eigenstate."
)
_CONTINUED = (
    " It is proved to continue from free fermions, so by the Perron-Frobenius theorem it is the "
    "extreme level."
)
_UNIFORM = (
    "With every hop made negative, the uniform vector is an eigenvector. It is positive, so by the "
    "Perron-Frobenius theorem it is the extreme level."
)
_SEA = "the Fermi sea of Bethe roots being the extreme state"
_YANG = "Yang and Yang"  # Their identification of a ring's lowest state by its quantum numbers.


def edge_level(model: "MagnonChain", values: Values, index: int, digits: int) -> Level | None:
    """The lowest or highest level; or its mirror image, if it has one."""
    magnons, top = model.fewest_magnons(values), model.dimension - 1
    if magnons is None or 1 < index < top - 1:
        return None
    sign = 1 if 2 * index < top else -1
    magnons = magnons.oriented(sign)
    labelled = [(_wave_number(model, values, magnons, sea), sea) for sea in magnons.seas()]
    places = [k + (top + 1 - len(labelled)) * (sign < 0) for k in range(len(labelled))]
    if index not in places:
        return None
    branch = Branch(magnons, sorted(labelled)[places.index(index)][1])
    if regime(magnons.anisotropy) < 0:
        return _ferromagnet(model, values, magnons, index, digits)
    with working(128):
        gapped = GappedBranch.beyond(branch)
        guess = (gapped or branch).approx_sea()
    if guess is None:
        raise Undecided(
            "the real Bethe roots of this state end before the anisotropy "
            f"{magnons.anisotropy.text} is reached, and complex ones are not followed"
        )
    if gapped:
        level, zero = enclosed(lambda: _with_boundary_root(magnons, gapped, guess, digits), digits)
    else:
        level, zero = enclosed(lambda: _solved(model, values, branch, guess, digits), digits)
    level = replace(level, index=index)
    if len(places) > 1:  # Their momenta differ, so the mirror images are two states.
        level.details["degenerate_with"] = [place for place in places if place != index]

    def prove() -> None:
        if magnons.anisotropy.sign() == 0:  # Free fermions fill the lowest orbitals.
            magnons.require_least_momenta()
            return
        if magnons.has_no_sign_problem and magnons.count > _MOST_RANKED_ROOTS:
            raise Undecided(f"the proof of rank takes at most {_MOST_RANKED_ROOTS} roots")
        (gapped or branch).prove_lowest(zero)

    is_yang = model.is_ring and magnons.has_no_sign_problem and model.sites % 2 == 0
    proof = _CONTINUED if magnons.anisotropy.sign() else " Free fermions fill the extreme orbitals."
    return with_rank(level, prove, proof, _YANG if is_yang else _SEA)


def numbered_level(model: "MagnonChain", values: Values, numbers: Numbers, digits: int) -> Level:
    """The state with these quantum numbers, which are those of k."""
    magnons = _numbered_magnons(model, values, numbers)
    branch = Branch(magnons, tuple(sorted(numbers)))
    with working(128):
        guess = branch.approx_any()
    if guess is None:
        raise Undecided(
            "no real solution of the Bethe equations was found for these quantum numbers; its "
            "roots may be complex or infinite"
        )
    return unranked(enclosed(lambda: _solved(model, values, branch, guess, digits), digits)[0])


def _numbered_magnons(model: "MagnonChain", values: Values, numbers: Numbers) -> Magnons:
    """Fewer numbers than M are those of the holes, or of a multiplet's highest state."""
    magnons = model.magnons(values, as_holes=len(numbers) == model.sites - model.M < model.M)
    if magnons is None or regime(magnons.anisotropy) < 0:
        raise InputError("quantum numbers need particles that hop, and an anisotropy above −1")
    if len(numbers) != magnons.count:
        most = min(model.M, model.sites - model.M)
        if not (_has_spin(magnons) and magnons.origin and len(numbers) < most):
            raise InputError(f"give {most} quantum numbers, one for each root, not {len(numbers)}")
        lost = magnons.count - len(numbers)  # Each is at k = π, and keeps the ring untwisted.
        offset = magnons.offset + magnons.scale * lost
        magnons = replace(magnons, count=len(numbers), offset=offset, parity=magnons.parity - lost)
    require_distinct(numbers)
    require_parity("quantum numbers", numbers, magnons.parity if model.is_ring else None)
    return magnons


def _has_spin(magnons: Magnons) -> bool:
    """At Δ = 1, or at Δ = −1 where turning every second spin leads there."""
    own = magnons.mirrored() if magnons.is_mirrored else magnons
    place = regime(own.anisotropy)
    if magnons.ends is not None:
        return magnons.ends == 1 and abs(place) == 1
    return own.is_untwisted and (place == 1 or (place == -1 and own.sites % 2 == 0))


def _labels(
    model: "MagnonChain", values: Values, magnons: Magnons, numbers: Numbers
) -> dict[str, Any]:
    details: dict[str, Any] = {}
    if model.is_ring:
        turns = sum(numbers, Fraction(magnons.origin * magnons.count * model.sites, 2))
        details = model.momentum(values, magnons, int(turns) % model.sites)
    return details | ({"spin": model.sites / 2 - len(numbers)} if _has_spin(magnons) else {})


def _wave_number(model: "MagnonChain", values: Values, magnons: Magnons, numbers: Numbers) -> int:
    return int(_labels(model, values, magnons, numbers).get("wave_number", 0))


def _solved(
    model: "MagnonChain", values: Values, branch: Branch, guess: Floats, digits: int
) -> tuple[Level, list[arb]]:
    magnons, tangents = branch.magnons, branch.enclose(guess)
    details = _labels(model, values, magnons, branch.numbers) | {
        "equations": magnons.description(),
        "quantum_numbers": numbers_of(branch.numbers),
        "momenta": published_balls([2 * y.atan() for y in tangents], digits),
    }
    roots, missing = _rapidities(magnons, tangents), model.M - len(tangents)
    if model.is_ring and magnons.is_flipped and model.root_count(values) == model.M:
        roots = None  # This state has M roots of its own, which are not those of its holes.
    if not model.is_ring and magnons.is_flipped:
        details["flipped"], missing = True, missing * _has_spin(magnons)
    infinite = None if roots is None else missing
    level = Level(0, magnons.energy(tangents), _SOLVED, roots, infinite, details=details)
    return published(level, digits), tangents


def _with_boundary_root(
    magnons: Magnons, branch: GappedBranch, guess: Floats, digits: int
) -> tuple[Level, list[arb]]:
    zero = branch.enclose(guess)
    tangents, cosine = zero[:-1], branch.last_cosine(zero)
    details = {
        "equations": magnons.description(),
        "quantum_numbers": numbers_of(branch.real.numbers),
        "momenta": published_balls([2 * y.atan() for y in tangents], digits),
        "last_root": dict(zip(("cosine", "q"), published_balls([cosine, zero[-1]], digits))),
    }
    chart = rapidities(-magnons.anisotropy if magnons.is_mirrored else magnons.anisotropy)
    wave = cosine + any_square_root(acb(cosine * cosine - 1))
    last = on_right(chart, chart.rapidity(chart.point(wave, 1 if magnons.is_mirrored else -1)))
    roots = [*(_rapidities(magnons, tangents) or ()), last]
    energy = magnons.energy(tangents) - magnons.scale.real_ball() * cosine
    return published(Level(0, energy, _BOUNDARY, roots, 0, details=details), digits), zero


def _rapidities(magnons: Magnons, tangents: list[arb]) -> list[acb] | None:
    """In the conventions of rapidities.py; None if one cannot be told from infinity."""
    chart = rapidities(-magnons.anisotropy if magnons.is_mirrored else magnons.anisotropy)
    delta, roots = magnons.anisotropy.real_ball(), []
    for y in tangents:
        room = (magnons.anisotropy + 1).real_ball() - (1 - delta) * y * y
        if not is_nonzero(room):
            return None
        u = chart.rapidity(chart.point(1 + I * y, 1 - I * y if magnons.is_mirrored else I * y - 1))
        is_real = regime(magnons.anisotropy) > 0 or (room < 0 if magnons.is_mirrored else room > 0)
        u = acb(u.real) if is_real else u
        roots.append(u if magnons.ends is None else on_right(chart, u))
    return roots


def _ferromagnet(
    model: "MagnonChain", values: Values, magnons: Magnons, index: int, digits: int
) -> Level:
    """At Δ = −1 every magnon has k = 0, which is a root at infinity."""
    is_uniform = regime(magnons.anisotropy) == -1 and magnons.ends in (None, 1)
    if not (is_uniform and magnons.has_no_sign_problem):
        raise Undecided(
            "the magnons of this state bind, so its Bethe roots are complex and are not followed"
        )

    def attempt() -> Level:
        details = _labels(model, values, magnons, magnons.seas()[0])
        if "spin" in details:
            details["spin"] = model.sites / 2
        if magnons.is_flipped and not model.is_ring:
            details["flipped"] = True
        energy = magnons.energy([arb(0)] * magnons.count)
        return published(Level(index, energy, _UNIFORM, [], model.M, details=details), digits)

    return enclosed(attempt, digits)

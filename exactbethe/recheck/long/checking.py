"""Proves one state from its Bethe equations, and then its rank, by a theorem or by the matrix."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.chains.hubbard import Hubbard
from exactbethe.recheck.chains.richardson import Richardson
from exactbethe.recheck.chains.xxz import Chain
from exactbethe.recheck.claims import Interval, real_pairs, require_inside
from exactbethe.recheck.diagonalizing import check_by_diagonalizing
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.large.checking import (
    MOST_COUNTED,
    check_in_doubles,
    floor_of_level,
    only_rank,
)
from exactbethe.recheck.long.boundary_root import BoundaryRoot
from exactbethe.recheck.long.electrons import Electrons
from exactbethe.recheck.long.forms import extreme_form, ferromagnet, is_ferromagnet
from exactbethe.recheck.long.lieb_wu import LiebWu
from exactbethe.recheck.long.magnons import RealRoots
from exactbethe.recheck.long.pairing import Pairs
from exactbethe.recheck.long.solution import Solution
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Ledger, Unproved, Wrong, escalate, first_bits
from exactbethe.recheck.readings import Reading
from exactbethe.recheck.states import Claim

_ALWAYS_DIAGONALIZED, _QUICKLY_DIAGONALIZED = 70, 1000
_BITS_PER_ELECTRON = 6  # Lost in the determinants of a Bethe vector.
_TIE_DIGITS = 10  # Doubles confirm a ball of this many.
_Solver = tuple[Callable[[int], Solution], int]  # And the bits to begin with.


@dataclass(frozen=True)
class _Built:
    energy: Ball
    amplitudes: Vector

    def vector(self) -> Vector:
        return self.amplitudes

    def span(self) -> list[Vector]:
        return [self.amplitudes]


def _solver(claim: Claim, model: Model, time: Expression, side: int, digits: int) -> _Solver | None:
    """None if the state is left to the matrix."""
    bits = first_bits(digits)
    is_extreme = claim.rank in (0, model.dimension - 1) and model.dimension > _ALWAYS_DIAGONALIZED
    if isinstance(model, Hubbard):
        electrons = Electrons(model, time, side)
        if "momenta" in claim:
            bits += _BITS_PER_ELECTRON * electrons.count * (claim.rank is None)
            return (lambda bits: LiebWu(claim, electrons, digits, bits).solution()), bits
        return (electrons.free_solution, bits) if is_extreme and electrons.is_free else None
    if isinstance(model, Chain) and (chain := model.magnons(time)):
        if "momenta" in claim or (
            is_extreme and claim.roots and model.is_ring and _is_assumed(claim)
        ):
            kind = BoundaryRoot if "last_root" in claim else RealRoots
            return (lambda bits: kind(claim, chain, side, digits, bits).solution()), bits
        if is_extreme and claim.roots and is_ferromagnet(form := extreme_form(chain, side)):
            return partial(ferromagnet, claim, form, digits), bits
    if isinstance(model, Richardson) and is_extreme and claim.roots:
        is_small = model.dimension <= _QUICKLY_DIAGONALIZED
        if (
            is_small
            and model.constants_at(time)["problem.model.g"].compare(Expression.of(0)) == -side
        ):
            return None
        try:
            pairs = Pairs(claim, model, time, side, digits)
        except Unproved:
            if is_small:
                return None
            raise
        return pairs.solution, pairs.bits
    return None


def _is_assumed(claim: Claim) -> bool:
    return claim.field.get("rests_on", "").of_type(str) == "Yang and Yang"


def check_alone(claim: Claim, model: Model, time: Expression, digits: int, ledger: Ledger) -> bool:
    """Returns False, having proved nothing, if the Bethe equations do not reach this state."""
    side = -1 if claim.rank and 2 * claim.rank >= model.dimension - 1 else 1
    with np.errstate(all="ignore"):
        if (solver := _solver(claim, model, time, side, digits)) is None:
            return False
        (solve, bits), reading = solver, Reading(claim, model, digits)

        def attempt(bits: int) -> tuple[Solution, bool]:
            """The solution, and whether it gave every reading."""
            found = solve(bits)
            truths = {
                n: found.energy if n == "energy" else found.observe(n) for n in reading.observables
            }
            pairs = [(reading.observables[n], x) for n, x in truths.items() if x is not None]
            require_inside(real_pairs([(claim.energy, found.energy), *pairs]), digits)
            is_read = len(pairs) == len(truths) and not reading.amplitudes
            if not is_read and found.vector and isinstance(model, Chain):
                state = _Built(found.energy, found.vector(model.basis))
                reading.require(state, lambda name: model.observable(name, bits))
                return found, True
            return found, is_read

        solution, is_read = escalate(attempt, bits, 4 * bits)
        ledger.checked.append(
            "The energy, the roots and the labels, from the Bethe equations: a contraction "
            "encloses a solution, with a regular Jacobian."
        )
        if claim.rank is not None:
            ledger.checked.append(_prove_rank(claim, solution, model, time, side, digits))
        elif not solution.copies:
            raise Unproved("the Bethe vector of these roots is not proved to be other than 0")
        else:
            ledger.checked.append("It is an eigenstate: its Bethe vector is not 0.")
        if not is_read:
            if claim.rank is None and isinstance(model, Hubbard):
                claim = replace(claim, rank=only_rank(model, time, solution.energy))
            _by_matrix(claim, ("amplitudes", "observables"), model, time, digits)
    if listed := [key for key in ("amplitudes", "observables") if key in claim]:
        ledger.checked.append(f"In that state: {', '.join(listed)}.")
    ledger.proved += 1
    return True


def _prove_rank(
    claim: Claim, solution: Solution, model: Model, time: Expression, side: int, digits: int
) -> str:
    """Says how it was proved."""
    depth = claim.index if side > 0 else model.dimension - 1 - claim.index
    try:
        if "rests_on" in claim and not _is_assumed(claim) and model.dimension <= MOST_COUNTED:
            raise Unproved("the file has no theorem for it")
        copies, how = solution.extreme(), "by a theorem, and the roots followed from a known state"
    except Unproved as doubt:
        copies, how = solution.copies, "by a count of inertia in doubles"
        floor = floor_of_level(model, time, copies, side) if copies else None
        if floor is None or (solution.energy * side - floor).re + solution.energy.rad + 1 >= 0:
            try:
                _by_matrix(claim, ("degenerate_with",), model, time, digits)
                _require_same_level(claim, solution.energy, model, time, digits)
            except Unproved as other:
                reason = f"the rank of {claim.place} is not proved: {doubt}; {other}"
                raise Unproved(reason) from None
            if isinstance(model, Hubbard) and "observables" in claim:
                _by_matrix(claim, ("observables",), model, time, digits)
            return "The rank, from the matrix."
    if copies is None and (depth or "degenerate_with" in claim):
        raise Unproved("the multiplicity of this level is not proved")
    ranks = sorted(k if side > 0 else model.dimension - 1 - k for k in range(copies or 1))
    if claim.index not in ranks:
        raise Wrong(f"{claim.place} is level {ranks[0]}, and not level {claim.index}")
    if claim.equals() not in (None, ranks if ranks[1:] else None):
        raise Wrong(f"{claim.place}.degenerate_with is wrong")
    return f"The rank, {how}."


def _require_same_level(
    claim: Claim, energy: Ball, model: Model, time: Expression, digits: int
) -> None:
    """A wide ball may hold several levels, so the roots' own energy is compared with the rank's."""
    reach = (energy.upper() + (1 << energy.bits)) // 10**_TIE_DIGITS
    narrow = Interval.around(energy + Ball(0, 0, reach, energy.bits))
    if narrow.rad < claim.energy.rad:
        try:
            _by_matrix(replace(claim, energy=narrow), (), model, time, digits)
        except Wrong:
            raise Unproved("its roots are those of another level in its ball") from None


def _by_matrix(
    claim: Claim, keys: tuple[str, ...], model: Model, time: Expression, digits: int
) -> None:
    """Proves the energy at its rank, and these keys, with no use of the Bethe equations."""
    if claim.rank is None:
        raise Unproved("verify finds an eigenvector by its rank, which this state does not claim")
    if "amplitudes" in keys:
        keys += ("positive_amplitude", "wave_number")
    kept = {key: value for key, value in claim.field.value.items() if key in keys}
    kept |= {"amplitudes_from": "diagonalization"} if "amplitudes" in kept else {}
    bare, ledger = replace(claim, field=Field(kept, claim.place), roots=None), Ledger()
    if not check_in_doubles([bare], model, time, digits, ledger):
        check_by_diagonalizing([bare], model, time, digits, ledger)
    for doubt in ledger.doubts:
        raise Unproved(doubt)

"""Proves states by diagonalization: each energy by its rank, and the rest on its eigenvector."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from math import inf

from exactbethe.recheck.claims import pair_off
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.joint import JointState, joint_states, ranked_state, ranks_near
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import (
    Ledger,
    Shortfall,
    Unproved,
    Wrong,
    escalate,
    first_bits,
    tick,
)
from exactbethe.recheck.readings import Reading
from exactbethe.recheck.sectors import ranks_within
from exactbethe.recheck.states import Claim, overlapping
from exactbethe.recheck.ties import Annihilator, Rational, Symmetry, are_linked, clusters
from exactbethe.recheck.zeros import ROOTS_PROVED

_BITS_PER_ROOT = 12
_SEARCH_EFFORT = 8192 * 32**2  # Extra bits, times the square of the dimension.


def check_by_diagonalizing(
    claims: list[Claim], model: Model, time: Expression, digits: int, ledger: Ledger
) -> None:
    prover = _Prover(claims, model, time, digits)
    if claims:  # What fails here would fail for every state.
        escalate(lambda bits: [s.levels for s in prover.instant(bits).sectors], prover.bits)
    try:
        for group in overlapping(claims):
            tick("Eigenstates", ledger.proved / len(claims))
            with ledger.noting_doubt(group[0].place):
                prover.prove(group)
                ledger.proved += len(group)
    finally:
        if ledger.proved:
            ledger.checked.append(
                f"Energies, {ledger.proved:,} in all: each ball holds the eigenvalue of its rank, "
                "up to the order of balls that overlap, by counting the negative pivots of H - E."
            )
            ledger.checked += [ROOTS_PROVED] * any(claim.roots for claim in claims)
            keys = (*model.labels, "degenerate_with", "amplitudes", "observables")
            if listed := [key for key in keys if any(key in claim for claim in claims)]:
                ledger.checked.append(f"On each state's own eigenvector: {', '.join(listed)}.")
    if any("rests_on" in claim and "degenerate_with" in claim for claim in claims):
        what = "Exact equality, where `rests_on` says that the file does not claim it"
        ledger.pass_over(what, ["degenerate_with"])


class _Prover:
    def __init__(self, claims: list[Claim], model: Model, time: Expression, digits: int) -> None:
        self.model, self.time, self.digits = model, time, digits
        self.readings = {claim: Reading(claim, model, digits) for claim in claims}
        self.instant = lru_cache(maxsize=16)(partial(model.instant, time))
        self._last_window: tuple[object, tuple[int, list[JointState]]] = None, (0, [])
        self.observable = cache(model.observable)
        roots = model.most_roots() * any(claim.roots for claim in claims)
        self.bits = first_bits(digits) + _BITS_PER_ROOT * roots
        self.is_ladder = model.is_ladder(time, self.bits)
        # A root of multiplicity m needs m times the bits, and a tiny amplitude or gap needs more.
        search = min(8192, _SEARCH_EFFORT // model.dimension**2)
        self.most_bits = inf if self.is_ladder else self.bits * (roots + 2) + search

    def prove(self, group: list[Claim]) -> None:
        """Pair the group's states off with the true ones of the same ranks."""
        inside = [escalate(partial(self._ranks, claim, group), self.bits) for claim in group]
        if not pair_off(len(group), lambda claim, truth: group[truth].index in inside[claim]):
            claim = next(s for s, ranks in zip(group, inside) if s.index not in ranks)
            raise Wrong(f"{claim.energy.place} misses the energy of level {claim.index}")
        if any(map(self._needs_state, group)):
            escalate(partial(self._pair_off, group, inside), self.bits, self.most_bits)
        settled: list[list[int]] = []
        for claim in group:
            if (equals := claim.equals()) is None:
                continue
            if equals != list(range(equals[0], equals[0] + len(equals))) or not equals[1:]:
                raise Wrong(f"{claim.place}.degenerate_with is not a run of neighbouring levels")
            if "rests_on" in claim:
                _, possibly = ranks_within(self.instant(self.bits).sectors, claim.energy)
                if not (equals[0] in possibly and equals[-1] in possibly):
                    raise Wrong(f"{claim.place}.degenerate_with lists a level of another energy")
            elif equals not in settled:
                escalate(partial(self._require_tie, claim, equals), self.bits, self.most_bits)
                settled.append(equals)

    def _needs_state(self, claim: Claim) -> bool:
        has_labels = any(key in claim for key in self.model.labels)
        return bool(claim.roots) or has_labels or not self.readings[claim].is_empty

    def _ranks(self, claim: Claim, group: list[Claim], bits: int) -> range:
        """The levels in the state's energy ball, decided for every rank of the group."""
        sectors = self.instant(bits).sectors
        surely, possibly = ranks_within(sectors, claim.energy)
        if any(other.index in possibly and other.index not in surely for other in group):
            raise claim.energy.doubt(max(s.levels.error for s in sectors), bits, self.digits)
        return surely

    def _window(self, claims: Iterable[Claim], bits: int) -> tuple[int, list[JointState]]:
        """The states that may have the claims' energies, and the rank of the lowest."""
        ends = [end for claim in claims for end in claim.energy.ends(bits)]
        low, high = min(ends) - 1, max(ends) + 1
        if (bits, low, high) != self._last_window[0]:
            # The first precision tells which sectors have no level here, and need no more bits.
            coarse = low >> bits - self.bits, (high >> bits - self.bits) + 1
            first, states = 0, []
            for rough, sector in zip(*(self.instant(b).sectors for b in (self.bits, bits))):
                if ranks := ranks_near(rough.levels, *coarse):
                    ranks = ranks_near(sector.levels, low, high)
                    states += joint_states(sector, low, high)
                first += ranks.start
            self._last_window = (bits, low, high), (first, states)
        return self._last_window[1]

    def _pair_off(self, group: list[Claim], inside: list[range], bits: int) -> None:
        instant, faults, doubts = self.instant(bits), dict[int, list[str]](), list[Unproved]()
        if self.is_ladder:
            truths = listed = [ranked_state(instant.sectors[0], claim.index) for claim in group]
        else:
            first, truths = self._window(group, bits)
            listed = _of_ranks(truths, first, {claim.index for claim in group})

        def fits(position: int, place: int) -> bool | None:
            claim, truth = group[position], truths[place]
            try:
                if truth.rank is not None and truth.rank not in inside[position]:
                    return False
                if truth.rank is None and not claim.energy.confirms(truth.energy, self.digits):
                    return False
                if key := instant.fault(claim, truth, self.digits):
                    verb = "are" if key in ("roots", "z") else "is"
                    raise Wrong(f"{claim.place}.{key} {verb} wrong")
                self.readings[claim].require(truth, lambda name: self.observable(name, bits))
                if truth not in listed:
                    raise Unproved(f"it is another level in its ball, and not level {claim.index}")
            except Wrong as fault:
                faults.setdefault(position, []).append(str(fault))
                return False
            except Unproved as doubt:
                doubts.append(doubt)
                return None
            return True

        answer = pair_off(len(group), fits, len(truths) - len(group))
        if answer is None:
            raise next((doubt for doubt in doubts if isinstance(doubt, Shortfall)), doubts[0])
        if not answer:
            raise Wrong(_blame(group, faults, len(truths)))
        if self.is_ladder:
            self.bits = bits  # What sufficed for the last state is tried first.

    def _require_tie(self, claim: Claim, equals: list[int], bits: int) -> None:
        """The levels `equals`, and no other, have exactly the energy of the state's rank."""
        first, window = self._window([claim], bits)
        for cluster in clusters(window):
            ranks = list(range(first, first := first + len(cluster)))
            if claim.index in ranks:
                break
        else:
            raise Unproved("degenerate_with is given for a state that stands out of order")
        if not set(equals) <= set(ranks):
            raise Wrong(f"{claim.place}.degenerate_with lists a level of another energy")
        if not self._are_equal(window, cluster):
            raise Shortfall("the levels in degenerate_with could not be proved equal")
        if equals != ranks:
            raise Wrong(f"{claim.place}.degenerate_with leaves out a level of the same energy")

    def _are_equal(self, window: list[JointState], cluster: list[JointState]) -> bool:
        if are_linked(cluster, self._symmetries):
            return True
        return self._annihilator is not None and self._annihilator.proves_equal(window, cluster)

    @cached_property
    def _symmetries(self) -> list[Symmetry]:
        return self.model.symmetries(self.time)

    @cached_property
    def _annihilator(self) -> Annihilator | None:
        """None unless H is real and rational."""
        model, matrix = self.model, Rational()
        weights = model.coefficients(model.constants_at(self.time))
        for weight, operator in zip(weights, model.operators(64), strict=True):
            for place, entry in operator.items() if weight.terms else ():
                if weight.rational is None or entry.im or entry.rad:
                    return None
                matrix[place] = matrix.get(place, 0) + weight.rational * Fraction(entry.re, 2**64)
        return Annihilator(matrix, model.dimension)


def _of_ranks(window: list[JointState], first: int, ranks: set[int]) -> list[JointState]:
    """The states that may have one of the `ranks`. The window's lowest has the rank `first`."""
    found = []
    for cluster in clusters(window):
        if not ranks.isdisjoint(range(first, first := first + len(cluster))):
            found += cluster
    return found


def _blame(group: list[Claim], faults: dict[int, list[str]], truths: int) -> str:
    """Of a state that fits no truth, the fault that was found last, past its labels."""
    for found in faults.values():
        if len(found) == truths:
            return max(found, key=lambda fault: ("wave_number" not in fault, ".spin" not in fault))
    places = " and ".join(claim.place for claim in group[:3])
    return f"{places} cannot all be different eigenstates with these roots and labels"

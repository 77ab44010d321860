"""Proves a `roots` result again."""

from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import accumulate

from exactbethe.recheck.balls import Matrix
from exactbethe.recheck.claims import Interval, RootSet, pair_off, require_digits
from exactbethe.recheck.eigenvalues import Levels
from exactbethe.recheck.eigenvectors import enclose_eigenvector
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Ledger, Unproved, Wrong, escalate, first_bits, tick
from exactbethe.recheck.zeros import ROOTS_PROVED, has_roots

_KNOWN = ("index", "energy", "roots", "z", "roots_at_infinity", "proof", "note")


@dataclass(frozen=True)
class _State:
    place: str
    index: int
    energy: Interval
    roots: RootSet | None

    @staticmethod
    def read(field: Field, model: Model) -> "_State":
        tick("Reading", 0)
        index = field["index"].whole(0, model.dimension)
        return _State(field.place, index, Interval(field["energy"]), RootSet.within(field))


def check_spectrum(
    document: Field, model: Model, time: Expression, digits: int, ledger: Ledger
) -> None:
    if "quantum_numbers" in document:
        raise Unproved("verify proves levels by their rank, which this state does not claim")
    fields = document["states"].items()
    states = [_State.read(field, model) for field in fields]
    has_any_roots = any(state.roots for state in states)
    if has_any_roots and model.roots_left_out:
        ledger.not_checked.append(model.roots_left_out)
    ledger.pass_over("The states' other entries", (k for f in fields for k in f.other_keys(_KNOWN)))
    is_complete = _require_listing(document, [state.index for state in states], model.dimension)
    for state, floor in zip(states, accumulate((state.energy.low for state in states), max)):
        if state.energy.high < floor:
            raise Wrong(f"{state.energy.place} lies below the energy of an earlier state")
        require_digits([state.energy], digits)
        if state.roots:
            state.roots.require_form(state.place, model.root_count, digits)

    prover = _Prover(model, time, digits)
    if states:
        escalate(prover.levels, first_bits(digits))  # What fails here would fail for every state.
    try:
        for group in _overlapping(states):
            tick("Eigenstates", ledger.proved / len(states))
            with ledger.noting_doubt(group[0].place):
                prover.prove(group)
                ledger.proved += len(group)
    finally:
        if ledger.proved:
            ledger.checked.append(
                f"Energies, {ledger.proved:,} in all: each ball holds the eigenvalue of its rank, "
                "up to the order of balls that overlap, by counting the negative pivots of H - E."
            )
        if ledger.proved and has_any_roots and not model.roots_left_out:
            ledger.checked.append(ROOTS_PROVED)
    if is_complete and ledger.proved == len(states):
        ledger.checked.append("Completeness: every eigenstate is listed exactly once.")


def _require_listing(document: Field, indices: list[int], dimension: int) -> bool:
    """The states are those asked for, or some of them if the file is not certified."""
    is_complete = document["complete"].of_type(bool)
    first, stop = 0, dimension
    if "state" in document:
        first = document["state"].whole(0, dimension - 1)
        stop = first + 1
    for position, (earlier, index) in enumerate(zip([first - 1, *indices], indices)):
        if not earlier < index < stop:
            raise Wrong(f"states[{position}] is repeated, out of order, or not one asked for")
    if is_complete and len(indices) != dimension:
        raise Wrong(f"the file calls its {len(indices):,} states complete, but some are missing")
    if document["verdict"].value == "certified":
        if len(indices) != stop - first:
            raise Wrong("the file is marked certified, but states are missing")
        if len(indices) == dimension and not is_complete:
            raise Wrong("the file certifies every state, but denies that it is complete")
    return is_complete


def _overlapping(states: list[_State]) -> list[list[_State]]:
    """Groups of states that overlapping energy balls connect. In each, any order is allowed."""
    groups: list[list[_State]] = []
    reach = None
    for state in sorted(states, key=lambda state: state.energy.low):
        if reach is None or state.energy.low > reach:
            groups.append([])
            reach = state.energy.high
        groups[-1].append(state)
        reach = max(reach, state.energy.high)
    return groups


class _Prover:
    def __init__(self, model: Model, time: Expression, digits: int) -> None:
        self.model, self.time, self.digits = model, time, digits
        self.levels = lru_cache(maxsize=16)(self._levels)
        self.root_bits = first_bits(digits)  # What sufficed for the last state is tried first.

    def _levels(self, bits: int) -> tuple[Matrix, Levels]:
        matrix = self.model.hamiltonian(self.time, bits)
        return matrix, Levels(self.model.blocks(matrix, bits), self.model.dimension, bits)

    def prove(self, group: list[_State]) -> None:
        """Pair the group's states off with the true ones of the same ranks."""
        inside = [escalate(partial(self._ranks, state, group), self.root_bits) for state in group]

        @cache
        def roots_fit(claim: int, truth: int) -> bool:
            attempt = partial(self._roots_fit, group[claim], group[truth].index)
            return escalate(attempt, self.root_bits)

        if not pair_off(len(group), lambda claim, truth: group[truth].index in inside[claim]):
            state = next(s for s, ranks in zip(group, inside) if s.index not in ranks)
            raise Wrong(f"{state.energy.place} misses the energy of level {state.index}")
        if not pair_off(len(group), lambda i, j: group[j].index in inside[i] and roots_fit(i, j)):
            raise Wrong(f"the roots of {' or '.join(s.place for s in group[:3])} are wrong")

    def _ranks(self, state: _State, group: list[_State], bits: int) -> range:
        """The levels in the state's energy ball, decided for every rank of the group."""
        _, levels = self.levels(bits)
        surely, possibly = levels.within(state.energy)
        if any(other.index in possibly and other.index not in surely for other in group):
            raise state.energy.doubt(levels.error, bits, self.digits)
        return surely

    def _roots_fit(self, state: _State, index: int, bits: int) -> bool:
        if state.roots is None and self.model.is_ladder(self.time, bits):
            raise Unproved("its roots are missing")
        if state.roots is None or self.model.roots_left_out:
            return True
        vector = enclose_eigenvector(*self.levels(bits), index)
        values = self.model.values_at(self.time, bits)
        polynomial = self.model.polynomial(values, vector, state.roots.variable)
        answer = has_roots(polynomial, state.roots, self.digits)
        self.root_bits = bits
        return answer

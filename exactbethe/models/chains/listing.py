"""Puts joint eigenstates in order of energy, and raises the precision until each is proved."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

from flint import acb, arb

from exactbethe.arithmetic.balls import (
    approx_reading_order,
    are_disjoint,
    require_digits,
    with_margin,
)
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.precision import escalate, working_bits
from exactbethe.errors import NeedsPrecision, Refuted, Undecided
from exactbethe.models.chains.ties import Ties
from exactbethe.models.kept_levels import kept_levels
from exactbethe.models.level import Level
from exactbethe.solvers.joint_vectors import Column

_COMPARED_PLACES = 10
_UNORDERED = "the equality of energies that could not be told apart"
_UNORDERED_NOTE = (
    "Some energies were proved neither equal nor different. Each such state is certified, but its "
    "place among those in its `degenerate_with` is not proved."
)


class _HasEnergy(Protocol):
    @property
    def energy(self) -> arb: ...


State = TypeVar("State", bound=_HasEnergy)


@dataclass(frozen=True)
class JointState:
    """One eigenstate from diagonalization. `solve` finds its roots; the index is filled in later.

    `labels` only settle the order among equal energies, so that it is the same in every run.
    `copies` gives a number of states, this one included, that a symmetry proves to have its energy.
    `column` leads to its vector.
    """

    energy: arb
    labels: Sequence[acb | int]
    solve: Callable[[], Level]
    copies: Callable[[], int] = lambda: 1
    column: Column | None = None


def _approx_order(*values: acb | int) -> list[float]:
    return [round(x, _COMPARED_PLACES) for z in map(complex, values) for x in (z.real, z.imag)]


def are_equal(
    members: list[JointState], hull: arb, multiplet_count: int, ties: Ties | None
) -> bool:
    """True if the energies of one multiplet are proved equal; False if more bits will not tell.

    They are equal if symmetry makes them one orbit; or if H has only as many different eigenvalues
    as there are multiplets, since each of those holds at least one; or if they are one rational.
    """
    if len(members) == 1 or members[0].copies() >= len(members):
        return True
    if ties is None:
        return False
    if ties.distinct_levels == multiplet_count:
        return True
    if ties.distinct_levels is None and ties.has_rational_level(hull, len(members)):
        return True
    if ties.distinct_levels is not None or working_bits() < ties.search_bits:
        raise NeedsPrecision("two close levels could not be put in order")
    return False


def _placed(level: Level, index: int, energy: arb, places: range, is_proved: bool) -> Level:
    details = dict(level.details)
    if len(places) > 1:
        details["degenerate_with"] = [place for place in places if place != index]
    if not is_proved:
        note = " ".join(filter(None, [details.get("note"), _UNORDERED_NOTE]))
        details.update(rests_on=_UNORDERED, note=note)
    return replace(level, index=index, energy=energy, details=details)


def list_levels(
    diagonalize: Callable[[], list[JointState]],
    index: int | None,
    digits: int,
    bits: int,
    ties: Ties | None = None,
) -> Iterator[Level]:
    """Every state by rising energy, or the one at `index`. What was proved precedes a failure.

    A state's energy is proved different from each other one, or equal to it. Where neither can be
    had, one state is undecided, and in a whole list those states have `rests_on`.
    """
    proved = kept_levels(index, digits) if index is None else []

    def attempt() -> None:
        states = diagonalize()
        groups = list(multiplets(states))
        for first, energy, members in groups:
            places = range(first, first + len(members))
            if index is None and places[-1] >= len(proved):
                # Two attempts agree on the states below a place only if both have a gap there.
                if first != len(proved):
                    raise NeedsPrecision("levels that were proved apart could not be separated")
                progress("Bethe roots", first / len(states))
                wanted = list(places)
            else:
                wanted = [place for place in places if place == index]
            if wanted:
                members.sort(key=lambda state: _approx_order(*state.labels))
                is_proved = are_equal(members, energy, len(groups), ties)
                if index is not None and not is_proved:
                    raise Undecided(
                        f"levels {first} to {places[-1]} were proved neither equal nor different, "
                        f"so which is state {index} is open; leave out --state to list them all"
                    )
                found = [
                    _placed(members[k - first].solve(), k, energy, places, is_proved)
                    for k in wanted
                ]
                # A multiplet is kept whole or not at all, as its order may change with precision.
                proved.extend([published(level, digits) for level in found])

    try:
        escalate(attempt, bits)
    except (Refuted, Undecided):
        yield from proved
        raise
    yield from proved


def multiplets(states: Iterable[State]) -> Iterator[tuple[int, arb, list[State]]]:
    """(first index, hull, members) for each chain of overlapping energies, from the lowest.

    The hulls are disjoint, so each holds exactly the eigenvalues of its indices.
    """
    chains: list[list[State]] = []
    tops: list[arb] = []
    for state in sorted(states, key=lambda state: state.energy.lower()):
        if not tops or state.energy.lower() > tops[-1]:
            chains.append([])
            tops.append(state.energy.upper())
        chains[-1].append(state)
        tops[-1] = max(tops[-1], state.energy.upper())
    first = 0
    for members, top in zip(chains, tops):
        yield first, members[0].energy.union(top), members
        first += len(members)


def published(level: Level, digits: int) -> Level:
    require_digits("an energy", [level.energy], digits)
    level = replace(level, energy=with_margin(level.energy, digits))
    if level.roots is None:
        return level
    require_digits("a Bethe root", level.roots, digits)
    roots = sorted(level.roots, key=approx_reading_order)
    return replace(level, roots=[with_margin(root, digits) for root in roots])


def require_agreement(what: str, from_roots: acb, exact: acb, digits: int) -> None:
    """Two routes to one number must both be narrow, and overlap."""
    if are_disjoint(from_roots, exact):
        raise Refuted(f"the {what} of a Bethe root set is not that of its eigenstate")
    require_digits(f"the {what} of a Bethe root set", [from_roots, exact], digits)

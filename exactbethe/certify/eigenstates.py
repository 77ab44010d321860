"""Gives certified levels their amplitudes and observables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import (
    Vector,
    allowance,
    is_nonzero,
    norm_bound,
    radius,
    require_digits,
)
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.decimals import upper_text
from exactbethe.arithmetic.precision import bits_for, escalate, working_bits
from exactbethe.certify.publishing import Publisher
from exactbethe.errors import InputError, NeedsPrecision
from exactbethe.models.base import Model, Values
from exactbethe.models.eigenstates.finder import Finder, Found
from exactbethe.models.eigenstates.reading import (
    matching,
    pivot_of,
    unit,
    value_ranges,
    with_positive,
)
from exactbethe.models.level import Level

BOTH, ROOTS, DIAGONALIZATION = "roots and diagonalization", "roots", "diagonalization"

_PROOFS = {
    BOTH: " The amplitudes hold both the Bethe vector of the roots and the eigenvector from "
    "diagonalization.",
    ROOTS: " The state is the Bethe vector of the roots, which is proved not to be 0.",
    DIAGONALIZATION: " A residual and a gap enclose the eigenvector.",
}
_DERIVED = " Its observables follow with no basis, by Hellmann and Feynman's theorem or a symmetry."
_SHARED = " Every state that its labels allow has the observables given."
_UNDETERMINED = (
    "Its level is degenerate, or could not be told from {}, and its labels choose no one state."
)
# A Bethe vector that stays too wide at this many times the first precision is taken to vanish.
_BETHE_PATIENCE = 6
# With so many digits to spare, a wide range of values is the level's own.
_SPARE_DIGITS = 15
# Fewer than the roots were found with, so that their midpoints need no further step.
_DERIVATIVE_BITS = 56


@dataclass(frozen=True)
class Request:
    """What is wanted of each state besides its energy and roots."""

    amplitudes: bool
    names: Sequence[str]


def derived_values(finder: Finder, level: Level, names: Sequence[str]) -> dict[str, arb]:
    """The observables that need no basis, to the finder's digits."""

    def attempt() -> dict[str, arb]:
        values = finder.by_derivative(level, names)
        require_digits("an observable", values.values(), finder.digits + 1)
        return values

    return escalate(attempt, bits_for(finder.digits) + _DERIVATIVE_BITS) if names else {}


class StateReader:
    """`model` has the observables of the `request`. `index` is None if every level is wanted."""

    def __init__(
        self, model: Model, values: Values, index: int | None, digits: int, request: Request
    ) -> None:
        self._model, self._digits, self._request = model, digits, request
        self._names = [name for name in request.names if name != "energy"]
        self._finder = finder = model.finder(values, index, digits)
        self._bits = self._first_bits = bits_for(digits) + finder.guard_bits
        if request.amplitudes or self._names:
            finder.require_reach(request.amplitudes, self._names)
        count = model.dimension * (model.dimension if index is None else 1)
        if request.amplitudes and 4 * count * max(digits, 30) > limits.OUTPUT_DIGITS:
            raise InputError(
                f"the amplitudes would hold more than {limits.OUTPUT_DIGITS // 2:,} digits; "
                "ask for one state with --state, or for fewer digits"
            )

    def states(self, levels: Sequence[Level], total: int) -> Iterator[Level]:
        """The last of `total` levels, each with what was asked for."""
        for done, level in enumerate(levels, start=total - len(levels)):
            if total > 1:
                progress("Amplitudes and observables", done / total)
            yield self._state(level)

    def _state(self, level: Level) -> Level:
        finder, names, wants_vector = self._finder, self._names, self._request.amplitudes
        derived = {} if wants_vector else derived_values(finder, level, names)
        return escalate(partial(self._attempt, level, derived), self._bits)

    def _attempt(self, level: Level, derived: dict[str, arb]) -> Level:
        self._bits = working_bits()  # What was diagonalized serves the next state too.
        finder, names = self._finder, self._names
        values: dict[str, Any] = dict(derived)
        if self._request.amplitudes or len(derived) < len(names):
            is_patient = working_bits() < self._first_bits + finder.search_bits
            found, derived = finder.find(level, is_patient), {}
            if len(found.span) == 1:
                level, values = self._with_vector(level, found, is_patient)
            else:
                derived = derived_values(finder, level, names)
                level, values = self._without_vector(level, found, derived)
        if derived:
            proof = level.proof + _DERIVED
            level = replace(level, proof=proof, details=level.details | {"by_derivative": True})
        publisher = Publisher("an observable", self._digits)
        publisher.require(values.values())
        values = {name: publisher.widened(x) for name, x in values.items()} | {
            "energy": level.energy
        }
        listed = {name: values[name] for name in self._request.names if name in values}
        return replace(level, observables=listed or None)

    def _with_vector(
        self, level: Level, found: Found, is_patient: bool
    ) -> tuple[Level, dict[str, Any]]:
        state = unit(found.span[0])
        source = DIAGONALIZATION if found.is_diagonalized else ROOTS
        every = self._model.observe(state) if self._names else {}
        values = {name: every[name] for name in self._names}
        if self._request.amplitudes:
            pivot, details = pivot_of(state), dict(level.details)
            if is_patient and not all(value.is_zero() for value in state[:pivot]):
                raise NeedsPrecision("an amplitude could not be told from 0")
            state = with_positive(state, pivot)
            publisher = Publisher("the amplitudes", self._digits + 3)
            publisher.require(state)
            if found.is_diagonalized and (bethe := self._bethe_vector(found, state, pivot)):
                distance = norm_bound(ours - theirs for ours, theirs in zip(bethe, state))
                source, state = BOTH, list(map(acb.union, state, bethe))
                details["distance"] = upper_text(distance)
            details |= {"amplitudes_from": source, "positive_amplitude": pivot}
            publisher = Publisher("the amplitudes", self._digits)
            amplitudes = [_published(publisher, x, k == pivot) for k, x in enumerate(state)]
            level = replace(level, amplitudes=amplitudes, details=details)
        return replace(level, proof=level.proof + _PROOFS[source]), values

    def _bethe_vector(self, found: Found, state: Vector, pivot: int) -> Vector | None:
        bethe = self._finder.bethe_vectors(found)
        try:
            return matching(state, pivot, bethe, self._digits)
        except NeedsPrecision:
            if bethe.is_regular and working_bits() < _BETHE_PATIENCE * self._first_bits:
                raise
            return None

    def _without_vector(
        self, level: Level, found: Found, derived: dict[str, arb]
    ) -> tuple[Level, dict[str, Any]]:
        matrices = self._model.observable_matrices() if self._names else {}
        left = {k: matrices[k] for k in self._names if k in matrices and k not in derived}
        for vector in found.span if left else ():
            require_digits("an eigenvector", vector, self._digits + _SPARE_DIGITS)
        ranges = value_ranges(found.span, left)
        shared = {k: x for k, x in ranges.items() if radius(x) < allowance(x, self._digits + 1)}
        others = ", ".join(map(str, found.others[:6])) + ", …" * (len(found.others) > 6)
        named = f"level{'s' * (len(found.others) > 1)} {others}" if others else "a neighbour"
        level = replace(level, proof=level.proof + _SHARED * bool(shared))
        if self._request.amplitudes or len(shared) + len(derived) < len(self._names):
            reason = {"undetermined": _UNDETERMINED.format(named)}
            level = replace(level, details=level.details | reason)
        return level, shared | derived


def _published(publisher: Publisher, amplitude: acb, is_pivot: bool) -> acb:
    """The positive amplitude stays provably so, however small it is."""
    wide = publisher.widened(amplitude)
    if is_pivot and not is_nonzero(wide):
        spread = arb(0, (amplitude.real.abs_lower() / 1000).lower())
        return amplitude + acb(spread, spread)
    return wide

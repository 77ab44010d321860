"""The error of a row's observables and amplitudes against one level, or one labelled state."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from flint import arb

from exactbethe.arithmetic.balls import Vector, require_digits
from exactbethe.arithmetic.precision import bits_for, escalate, working, working_bits
from exactbethe.certify.eigenstates import derived_values
from exactbethe.certify.state_text import value_cell
from exactbethe.checking.amplitudes import balls_of, misfit
from exactbethe.checking.claims import Entry, StateClaim
from exactbethe.checking.eigenvectors import project
from exactbethe.checking.tolerance import Bounds, Tolerance, scaled
from exactbethe.errors import InputError, Undecided
from exactbethe.models.base import Model, Values
from exactbethe.models.eigenstates.finder import Found
from exactbethe.models.eigenstates.reading import unit, value_ranges
from exactbethe.models.level import Level

_SHOWN_FIGURES = 20
_AMPLITUDES = "amplitudes"

# Each column's error, and what the truth is, in words.
_Columns = dict[str, tuple[Bounds, str]]


@dataclass(frozen=True)
class StateError:
    """`bounds` hold the least error over the states allowed, which is worst in `column`.

    It is the same for the `partners`. Against any other state it is at least `elsewhere`. A `doubt`
    is one that no precision removes.
    """

    bounds: Bounds
    column: str
    reason: str
    partners: Sequence[int] = ()
    elsewhere: arb | int = 0
    witness: Vector | None = None
    doubt: str | None = None
    is_one_level: bool = True


def _worst(columns: _Columns) -> StateError:
    name = max(columns, key=lambda name: columns[name][0])
    upper = max(bounds.upper for bounds, _ in columns.values())
    return StateError(Bounds(columns[name][0].lower, upper), name, columns[name][1])


class StateErrors:
    """Finds each level's states once. `index` is None unless one level is all that is solved."""

    def __init__(
        self, model: Model, values: Values, index: int | None, digits: int, tolerance: Tolerance
    ) -> None:
        self._model, self._digits, self._tolerance = model, digits, tolerance
        self._finder = model.finder(values, index, digits)
        self._bits = self._first_bits = bits_for(digits) + self._finder.guard_bits
        self._figures = max(1, min(digits - 2, _SHOWN_FIGURES))
        self._found: dict[tuple[int, bool], Found] = {}
        self._observed: dict[int, list[dict[str, Any]]] = {}
        self._derived: dict[int, dict[str, arb]] = {}

    def against(self, claim: StateClaim, level: Level) -> StateError:
        """A row with roots means the labelled state, and one without any state of the level."""
        is_labelled, values = claim.roots is not None, claim.values or {}
        if claim.amplitudes is None:
            if level.index not in self._derived:
                names = list(self._model.observables[1:])
                self._derived[level.index] = derived_values(self._finder, level, names)
            if values.keys() <= (truth := self._derived[level.index]).keys():
                error = _worst(self._columns(values, truth, level))
                is_fixed = is_labelled or "degenerate_with" not in level.details
                if is_fixed or not error.bounds.lower > self._tolerance.ball():
                    return error
        found = self._find(level, is_labelled)
        with working(self._bits):
            error = self._in_span(claim, level, found)
        if "rests_on" in level.details:  # The level may have states that were not found.
            error = replace(error, elsewhere=0)
        if is_labelled:
            return error
        return replace(error, partners=found.others, is_one_level=found.is_one_level)

    def _find(self, level: Level, is_labelled: bool) -> Found:
        def attempt() -> Found:
            self._bits, finder = working_bits(), self._finder
            is_patient = self._bits < self._first_bits + finder.search_bits
            if is_labelled:
                found = finder.find(level, is_patient)
            else:
                found = finder.level_within(level, is_patient, self._tolerance.ball())
            for vector in found.span:
                require_digits("an eigenvector", vector, self._digits + 10)
            return found

        if (level.index, is_labelled) not in self._found:
            try:
                self._found[level.index, is_labelled] = escalate(attempt, self._bits)
            except InputError as error:
                raise Undecided(str(error)) from None
        if not (found := self._found[level.index, is_labelled]).span:
            raise Undecided(
                f"level {level.index} is degenerate or could not be told from a neighbour, and "
                "its states are out of reach at this size"
            )
        return found

    def _columns(
        self, values: Mapping[str, Entry], truth: Mapping[str, Any], level: Level
    ) -> _Columns:
        def shown(value: Any) -> str:
            return value_cell(value, self._figures) if value.is_finite() else "not bounded"

        return {
            name: (
                scaled(abs(entry.ball() - truth[name]), truth[name]),
                f"{name} of state {level.index} is {shown(truth[name])}",
            )
            for name, entry in values.items()
        }

    def _in_span(self, claim: StateClaim, level: Level, found: Found) -> StateError:
        """Witnesses give the upper bound, and what holds for the whole span the lower."""
        values, span, model = claim.values or {}, found.span, self._model
        columns: _Columns = {}
        witness, elsewhere = None, arb(0)
        if claim.amplitudes is not None:
            vector = balls_of(claim.amplitudes)
            bounds, witness, elsewhere = project(vector, span)
            reason = f"the amplitudes are those of no unit state of level {level.index}"
            if len(span) == 1:
                bounds, place, true = misfit(vector, unit(span[0]), True, self._tolerance.ball())
                shown = value_cell(true, self._figures)
                reason = f"at the best phase, amplitude {place} of state {level.index} is {shown}"
            columns[_AMPLITUDES] = bounds, reason
        if len(span) == 1:
            truth = self._values_in(span)[0] if values else {}
            error = _worst(columns | self._columns(values, truth, level))
            return replace(error, elsewhere=elsewhere, witness=witness)
        matrices = model.observable_matrices() if values else {}
        ranges = value_ranges(span, {name: matrices[name] for name in values if name in matrices})
        anything = dict.fromkeys(values, arb.nan())
        error = _worst(columns | self._columns(values, anything | ranges, level))
        if error.column != _AMPLITUDES:
            error = replace(
                error, reason=f"no state of level {level.index} has this {error.column}"
            )
        truths = self._values_in(span) if found.are_labelled and witness is None else []
        for truth in [model.observe(witness)] if witness and values else truths:
            upper = _worst(columns | self._columns(values, truth, level)).bounds.upper
            error = replace(
                error, bounds=Bounds(error.bounds.lower, min(error.bounds.upper, upper))
            )
        nearly = "" if found.is_one_level else " or nearly so"
        doubt = f"level {level.index} is degenerate{nearly}, and " + (
            "has no single value; give the state's amplitudes or roots too"
            if witness is None
            else "none of its states was proved to fit the row, nor all to miss it"
        )
        return replace(error, elsewhere=elsewhere, witness=witness, doubt=doubt)

    def _values_in(self, span: Sequence[Vector]) -> list[dict[str, Any]]:
        if id(span) not in self._observed:
            self._observed[id(span)] = [self._model.observe(unit(vector)) for vector in span]
        return self._observed[id(span)]

"""`roots`: every eigenstate's energy and Bethe roots."""

from dataclasses import dataclass
from typing import Any

from exactbethe import limits
from exactbethe.arithmetic.budget import budget, progress
from exactbethe.arithmetic.conversion import to_mpmath, to_numpy
from exactbethe.arithmetic.decimals import complex_text, proved_text
from exactbethe.certify.problem import Problem
from exactbethe.certify.quantum_numbers import read_quantum_numbers
from exactbethe.certify.result import Result, Table, spread_over, verdict_of
from exactbethe.errors import InputError, Refuted, Stopped, Undecided
from exactbethe.keeping import section
from exactbethe.models.base import Model
from exactbethe.models.level import Level
from exactbethe.models.states import level_index

_SHOWN_FIGURES = 20
_SHOWN_ROOTS = 6


@dataclass(kw_only=True, repr=False)
class Spectrum(Result):
    """`complete` is true if `states` is proved to hold every eigenstate."""

    command = "roots"

    state: int | None = None
    quantum_numbers: list[str] | None = None
    complete: bool
    states: list[Level]

    def summary(self) -> str:
        count = len(self.states)
        found = sum(level.roots is not None or level.z is not None for level in self.states)
        what = "energy and roots" if count and found == count else "energy"
        if self.complete:
            text = f"The {what} of every eigenstate, {count} in all, to {self.digits} digits."
        else:
            text = f"The {what} of {count} eigenstate{'s' * (count != 1)}, to {self.digits} digits."
        if self.quantum_numbers is not None:
            grounds = [s.details["rests_on"] for s in self.states if "rests_on" in s.details]
            text += " Its rank is not claimed." * count
            return text + "".join(f" That it is an eigenstate rests on {why}." for why in grounds)
        if assumed := [level for level in self.states if "rests_on" in level.details]:
            which = f"state {assumed[0].index}" + f" and {len(assumed) - 1} more" * (
                len(assumed) > 1
            )
            text += f" The rank of {which} rests on {assumed[0].details['rests_on']}."
        return text + (f" Roots are enclosed for {found} of them." if 0 < found < count else "")

    def table(self, most_rows: int) -> Table:
        shown: list[Level] = spread_over(self.states, most_rows)
        figures = min(self.digits, _SHOWN_FIGURES)
        columns = ["state", "energy"]
        rows = [[_label(level), proved_text(level.energy, figures)] for level in shown]
        if any(level.roots is not None or level.z is not None for level in shown):
            columns.append("z" if any(level.z is not None for level in shown) else "roots")
            for row, level in zip(rows, shown):
                row.append(_roots_cell(level, min(figures, 5)))
        return Table(columns, rows)

    def _arrays(self) -> dict[str, Any]:
        roots = [level.roots if level.z is None else level.z for level in self.states]
        return {"energy": [level.energy for level in self.states], "roots": roots}

    def to_numpy(self) -> dict[str, Any]:
        """Midpoints as arrays: `energy`, and `roots` with a row a state, padded with infinity."""
        return to_numpy(self._arrays())

    def to_mpmath(self) -> dict[str, Any]:
        """The same midpoints with all their digits, as lists of mpmath numbers."""
        return to_mpmath(self._arrays())


def _label(level: Level) -> str:
    return "?" if level.index is None else str(level.index)


def _roots_cell(level: Level, figures: int) -> str:
    roots = level.roots if level.z is None else level.z
    if roots is None:
        return "-"
    cells = [complex_text(root, figures) for root in roots[:_SHOWN_ROOTS]]
    if len(roots) > _SHOWN_ROOTS:
        cells.append(f"and {len(roots) - _SHOWN_ROOTS} more")
    if level.roots_at_infinity:
        cells.append(f"{level.roots_at_infinity} at infinity")
    return ", ".join(cells)


def roots(
    model: Model | Problem,
    *,
    state: int | None = None,
    digits: int = 30,
    at: object = None,
    max_seconds: float | None = None,
    quantum_numbers: object = None,
    period: object = None,
) -> Spectrum | Any:
    """Enclose the energy and Bethe roots of every eigenstate, or of the one at `state`.

    `quantum_numbers`, a list or text with commas, chooses a chain's state of real roots instead.
    That state has no rank, so its `index` is None.

    A driven model is taken at the time `at`: by default the problem's start, or 0. With
    `period`, the result is a FloquetSpectrum, from the propagator over one period after that
    time. Each state has a `quasienergy`, in (−π/period, π/period].
    """
    problem = Problem.of(model, start=at)
    system = problem.model
    digits = limits.whole_number("digits", digits, 1, limits.DIGITS)
    index = None if state is None else level_index("state", state, system.dimension)
    numbers = None if quantum_numbers is None else read_quantum_numbers(quantum_numbers)
    if numbers is not None and index is not None:
        raise InputError("give --state or --quantum-numbers, not both")
    if period is not None:
        from exactbethe.certify.floquet import floquet_spectrum

        if numbers is not None:
            raise InputError("give --period or --quantum-numbers, not both")
        return floquet_spectrum(problem, period, index, digits, max_seconds)
    notes = list(system.notes)
    if not system.is_constant:
        notes.append(f"The model is driven; this is its spectrum at t = {problem.start.text}.")
    levels: list[Level] = []
    # A model skips what it has kept itself. These are for a run that stops before it gets so far.
    earlier: list[Level] = section("roots", "spectrum").growing("levels")
    failure: Refuted | Undecided | None = None
    wanted = system.dimension if index is None and numbers is None else 1
    with budget(max_seconds):
        try:
            values = system.values_at(problem.start)
            for level in (
                system.levels(values, index, digits)
                if numbers is None
                else [system.numbered_level(values, numbers, digits)]
            ):
                levels.append(level)
                earlier += levels[len(earlier) :]
                if len(levels) < wanted:
                    progress("Eigenstates", len(levels) / wanted)
            if len(levels) != wanted:
                raise Undecided(f"{len(levels)} eigenstates were found, not {wanted}")
        except (Refuted, Undecided) as error:
            failure = error
    if isinstance(failure, Stopped):
        levels += earlier[len(levels) :]
    notes += dict.fromkeys(level.details["note"] for level in levels if "note" in level.details)
    verdict, reason = verdict_of(failure)
    return Spectrum(
        verdict=verdict,
        reason=reason,
        digits=digits,
        problem=problem.settings(),
        notes=notes,
        state=index,
        quantum_numbers=None if numbers is None else list(map(str, numbers)),
        complete=failure is None and len(levels) == system.dimension,
        states=levels,
    )

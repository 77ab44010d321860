"""`roots`: every eigenstate's energy and Bethe roots."""

from dataclasses import dataclass
from typing import Any

from flint import arb

from exactbethe import limits
from exactbethe.arithmetic.budget import budget, progress
from exactbethe.arithmetic.conversion import to_mpmath, to_numpy
from exactbethe.arithmetic.decimals import complex_text, proved_text
from exactbethe.certify.problem import Problem
from exactbethe.certify.quantum_numbers import read_quantum_numbers
from exactbethe.certify.result import Result, Table, spread_over, verdict_of
from exactbethe.certify.state_text import amplitudes_cell, states_summary, value_cell
from exactbethe.errors import InputError, Refuted, Stopped, Undecided
from exactbethe.keeping import section
from exactbethe.models.base import Model
from exactbethe.models.level import Level
from exactbethe.models.observed import read_names
from exactbethe.models.states import level_index

_SHOWN_FIGURES = 20
_SHOWN_ROOTS = 6


@dataclass(kw_only=True, repr=False)
class Spectrum(Result):
    """What `roots` returns. It also has all that a :class:`.Result` has.

    Attributes:
        states: A :class:`.Level` for each eigenstate, by rising energy.
        complete: Whether `states` is proved to hold every eigenstate.
        state: The one level that was asked for, counted from the lowest, or None.
        quantum_numbers: Those that chose the state, or None.
        observe: The names of the observables that were asked for, or None.
        basis: The occupations of each basis state, where there are amplitudes.

    Example:
        >>> import exactbethe as eb
        >>> spectrum = eb.roots(eb.Dimer(N=2, c2="3/2", delta="10/3"))
        >>> spectrum.to_numpy()["energy"].round(6).tolist()
        [-0.403701, 4.403701, 7.5]
        >>> spectrum.to_numpy()["roots"].shape
        (3, 2)
    """

    command = "roots"

    state: int | None = None
    quantum_numbers: list[str] | None = None
    complete: bool
    observe: list[str] | None = None
    basis: list[list[int]] | None = None
    states: list[Level]

    def summary(self) -> str:
        return " ".join([self._levels_summary(), *states_summary(self.states, self.observe or ())])

    def _levels_summary(self) -> str:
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

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        shown: list[Level] = spread_over(self.states, most_rows)
        figures = min(self.digits, figures or _SHOWN_FIGURES)
        columns, used = ["state", "energy"], [figures]
        rows = [[_label(level), proved_text(level.energy, figures)] for level in shown]
        for name in (name for name in self.observe or () if name != "energy"):
            columns.append(name)
            used.append(min(figures, 12))
            for row, level in zip(rows, shown):
                row.append(value_cell((level.observables or {}).get(name), used[-1]))
        if any(level.roots is not None or level.z is not None for level in shown):
            columns.append("z" if any(level.z is not None for level in shown) else "roots")
            used.append(min(figures, 5))
            for row, level in zip(rows, shown):
                row.append(_roots_cell(level, used[-1]))
        if self.basis:
            columns.append("largest amplitudes")
            used.append(min(figures, 5))
            for row, level in zip(rows, shown):
                row.append(amplitudes_cell(level, self.basis, used[-1]))
        return Table(columns, rows, len(self.states), "states", tuple(used))

    def _arrays(self) -> dict[str, Any]:
        roots = [level.roots if level.z is None else level.z for level in self.states]
        arrays: dict[str, Any] = {"energy": [level.energy for level in self.states], "roots": roots}
        for name in self.observe or ():
            found = [(level.observables or {}).get(name, arb.nan()) for level in self.states]
            arrays.setdefault(name, found)
        return arrays | ({"amplitudes": [s.amplitudes for s in self.states]} if self.basis else {})

    def to_numpy(self) -> dict[str, Any]:
        """Midpoints as arrays: `energy`, and `roots` with a row a state, padded with infinity.

        Each observable and `amplitudes` follow, if they were asked for. A missing value is NaN.
        """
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
    amplitudes: bool = False,
    observe: object = None,
) -> Spectrum | Any:
    """Enclose the energy and the Bethe roots of every eigenstate, or of one.

    Args:
        model: A model, or a problem from `load`.
        state: The one level wanted: 0 is the lowest and −1 the highest. A long chain or a large
            matrix needs it.
        digits: Every radius is at most `10^−digits · max(1, |value|)`.
        at: The time at which a driven model is taken. By default the problem's start, or 0.
        max_seconds: End as undecided after this long.
        quantum_numbers: In place of `state`, the Bethe numbers of a chain's state of real roots,
            as a list or as text with commas. That state has no rank, so its `index` is None.
        period: Give Floquet's quasi-energies, from the propagator over this long after `at`.
        amplitudes: Give each state its unit Fock expansion, in the order of the result's `basis`.
        observe: Names of observables for each state, as a list or as text with commas. A state of
            a degenerate level that its labels do not fix has `undetermined` in its `details`.

    Returns:
        A :class:`.Spectrum`, or with `period` a :class:`.FloquetSpectrum`. It is `certified` if
        every ball is proved and narrow enough, and `refuted` if the roots and the diagonalization
        disagree. Otherwise it is `undecided`, with the reason and the states proved so far. A
        state whose rank is assumed has `rests_on` in its `details`.

    Raises:
        InputError: For a bad argument, an unknown observable, or a size past the limits.

    Example:
        >>> import exactbethe as eb
        >>> spectrum = eb.roots(eb.XXZ(sites=6, M=3))
        >>> spectrum.verdict, spectrum.complete, len(spectrum.states)
        ('certified', True, 20)
        >>> ground = spectrum.states[0]
        >>> ground.energy.str(20, radius=False), len(ground.roots)
        ('-2.8027756377319946466', 3)
    """
    problem = Problem.of(model, start=at)
    names = read_names(observe)
    system = problem.model.observing(names)
    digits = limits.whole_number("digits", digits, 1, limits.DIGITS)
    index = None if state is None else level_index("state", state, system.dimension)
    numbers = None if quantum_numbers is None else read_quantum_numbers(quantum_numbers)
    if numbers is not None and index is not None:
        raise InputError("give --state or --quantum-numbers, not both")
    if period is not None:
        from exactbethe.certify.floquet import floquet_spectrum

        if numbers is not None:
            raise InputError("give --period or --quantum-numbers, not both")
        if amplitudes or names:
            raise InputError("Floquet's states have no amplitudes or observables; leave them out")
        return floquet_spectrum(problem, period, index, digits, max_seconds)
    notes = list(system.notes)
    if not system.is_constant:
        notes.append(f"The model is driven; this is its spectrum at t = {problem.start.text}.")
    levels: list[Level] = []
    # A model skips what it has kept itself. These are for a run that stops before it gets so far.
    earlier: list[Level] = section("roots", "spectrum").growing("levels")
    read: list[Level] = section("roots", "states").growing("levels")
    failure: Refuted | Undecided | None = None
    wanted = system.dimension if index is None and numbers is None else 1
    with budget(max_seconds):
        try:
            values = system.values_at(problem.start)
            reader = None
            if amplitudes or names:
                from exactbethe.certify.eigenstates import Request, StateReader

                only = None if index is None and numbers is None else index or 0
                reader = StateReader(system, values, only, digits, Request(bool(amplitudes), names))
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
            for level in reader.states(levels[len(read) :], wanted) if reader else ():
                read.append(level)
        except (Refuted, Undecided) as error:
            failure = error
    if isinstance(failure, Stopped):
        levels += earlier[len(levels) :]
    levels[: len(read)] = read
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
        observe=names or None,
        basis=system.basis_labels() if any(level.amplitudes for level in levels) else None,
        states=levels,
    )

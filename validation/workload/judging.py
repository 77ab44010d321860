"""Compares a result with the reference. Every number must lie in its ball, which must be narrow."""

from collections.abc import Iterator
from typing import Any

from mpmath import mp

from validation import reference
from validation.comparison import balls_in, digits_proved, faults
from validation.reference_series import Number
from validation.workload import root_sets
from validation.workload.problems import MOST_EXACT_STATES, Drawn, Table, levels_in_doubles

# Published balls have a margin of 10^−(digits+3), and the reference must be far finer.
_EXTRA_DIGITS = 8
_LAPACK_DIGITS = 12
_ROOT_SETS = 4
_SIZEABLE = 1e-4


def _spread(places: list[int]) -> list[int]:
    """At most _ROOT_SETS of them, with the last."""
    return places[::-1][:: max(1, -(-len(places) // _ROOT_SETS))]


def _rephased(start: list[Number], first_sample: Table) -> list[Number]:
    """An eigenstate's phase is set by the first amplitude that the product can tell from 0."""
    given = [mp.mpc(a["re"]["mid"], a["im"]["mid"]) for a in first_sample["amplitudes"]]
    last = next(k for k, value in enumerate(start) if abs(value) > _SIZEABLE)
    overlap = mp.fdot(start, given, conjugate=True)
    phases = [mp.sign(value) for value in start[: last + 1] if value]
    phase = max(phases, key=lambda phase: (overlap / phase).real)
    return [value / phase for value in start]


class Judge:
    """`faults` of a result of the drawn problem, and counts of what they were looked for in."""

    def __init__(self, drawn: Drawn, document: Table) -> None:
        self.drawn, self.document = drawn, document
        self.digits = drawn.options["digits"] + _EXTRA_DIGITS
        self.balls = self.root_sets = 0
        with mp.workdps(self.digits + reference.GUARD_DIGITS):
            self.system = reference.System(drawn.plain["model"])
            self.faults = list(self._samples() if drawn.command == "evolve" else self._states())

    def _compare(self, key: str, expected: list[Table]) -> Iterator[str]:
        found = self.document[key]
        self.balls = sum(
            1 for item, like in zip(found, expected) for k in like for _ in balls_in(item.get(k))
        )
        yield from faults({"verdict": "certified", key: expected}, self.document, self.digits - 1)
        narrowness = digits_proved(found)
        if narrowness is not None and narrowness < self.drawn.options["digits"]:
            yield f"a ball has only {narrowness} digits"

    def _polynomial(
        self, t: Number, state: list[Number], energy: Any, gap: Number, found: Table
    ) -> Iterator[str]:
        values, error = self.system.values(t), mp.mpf(10) ** (8 - mp.dps)
        model = self.system.model
        is_known = gap > 10**-_EXTRA_DIGITS and not found.get("singular")
        polynomial = is_known and ("roots" in found or "z" in found)
        polynomial = polynomial and model.polynomial(values, state, None)
        # Far out in a pulse, the reference takes for 0 a coupling that the product resolves.
        if polynomial and not (polynomial[0] == "z" and "roots" in found):
            self.root_sets += 1
            yield from root_sets.polynomial_faults(model, values, state, energy, error / gap, found)

    def _samples(self) -> Iterator[str]:
        tables, found = self.drawn.plain, self.document["samples"]
        start, times = reference.initial_state(tables, self.system), reference.output_times(tables)
        if "eigenstate" in tables["initial"]:
            start = _rephased(start, found[0])
        states = self.system.states(start, mp.zero, times)
        yield from self._compare("samples", list(map(self.system.sample, times, states)))
        for k in _spread(list(range(len(found)))):
            for fault in self._polynomial(times[k], states[k], None, 1, found[k]):
                yield f"sample {k} {fault}"

    def _states(self) -> Iterator[str]:
        model, found = self.drawn.plain["model"], self.document["states"]
        if self.system.model.size > MOST_EXACT_STATES:
            self.digits = min(self.digits, _LAPACK_DIGITS)
            pairs = [(mp.mpf(float(energy)), []) for energy in levels_in_doubles(self.system)]
        else:
            pairs = self.system.eigenpairs(mp.zero)
        energies, ranks = [mp.mpf(energy) for energy, _ in pairs], list(range(len(pairs)))
        if "state" in self.drawn.options:
            ranks = [ranks[self.drawn.options["state"]]]
        yield from self._compare("states", [{"energy": energies[k]} for k in ranks])
        for place in _spread(list(range(min(len(ranks), len(found))))):
            state, (energy, vector) = found[place], pairs[ranks[place]]
            if root_sets.has_equations(model, state):
                self.root_sets += 1
                error = mp.mpf(10) ** (1 - self.digits)
                complaints = root_sets.equation_faults(model, energy, error, state)
            else:
                gap = min([1, *sorted(abs(energy - other) for other in energies)[1:]])
                complaints = self._polynomial(mp.zero, vector, energy, gap, state)
            yield from (f"state {place} {fault}" for fault in complaints)

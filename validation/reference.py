"""A plain Fock-basis calculation in mpmath. It shares no code with the product, nor FLINT.

Problems are a problem file's tables, with sizes as ints and values as text. Answers are shaped
like result files, with numbers in place of balls. They are strong evidence, and no proof.
"""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

from mpmath import mp

from validation.polynomials import zeros
from validation.reference_lattices import TV, XXZ, Hubbard, Richardson, Spins
from validation.reference_models import Dimer, Matrix, TavisCummings, is_zero
from validation.reference_series import Number, Series, evaluate
from validation.reference_steps import propagate

Tables = Mapping[str, Any]

GUARD_DIGITS = 14
_MOST_DIGITS = 2000
_MOST_DIAGONALIZED = 60
_MODELS = {
    "dimer": Dimer,
    "tavis-cummings": TavisCummings,
    "matrix": Matrix,
    "xxz": XXZ,
    "t-v": TV,
    "hubbard": Hubbard,
    "richardson": Richardson,
    "spins": Spins,
}


class System:
    """A model with its drives, at the precision in force."""

    def __init__(self, table: Tables) -> None:
        self.model: Any = _MODELS[table["kind"]](table)
        self.schedules = {
            name: value if isinstance(value, list) else [{"value": value}]
            for name, value in self.model.parameters.items()
        }
        pieces = [piece for schedule in self.schedules.values() for piece in schedule]
        self.jumps = {evaluate(piece["until"]) for piece in pieces if "until" in piece}
        self._eigenpairs: dict[tuple[Number, ...], list[tuple[Number, list[Number]]]] = {}

    def values(self, t: Any, inside: Number | None = None) -> dict[str, Any]:
        """Each parameter at `t`, from the piece that is in force at `inside`."""
        when = t if inside is None else inside

        def is_ahead(piece: Tables) -> bool:
            left = evaluate(piece["until"]) - when if "until" in piece else 1
            return bool(left > 0 and not is_zero(left))

        return {
            name: evaluate(next(filter(is_ahead, schedule))["value"], t)
            for name, schedule in self.schedules.items()
        }

    def hamiltonian(self, t: Number) -> Any:
        total = mp.zeros(self.model.size)
        for weight, matrix in zip(self.model.weights(self.values(t)), self.model.matrices):
            for i, j, entry in matrix:
                total[i, j] += weight * entry
        return total

    def eigenpairs(self, t: Number) -> list[tuple[Number, list[Number]]]:
        """By rising energy, each vector with its first nonzero amplitude positive."""
        key = tuple(self.model.weights(self.values(t)))
        if key in self._eigenpairs:
            return self._eigenpairs[key]
        energies, vectors = mp.eigh(self.hamiltonian(t))
        pairs = self._eigenpairs[key] = []
        for k, energy in enumerate(energies):
            vector = list(vectors[:, k])
            first = next(value for value in vector if not is_zero(value**2))
            pairs.append((energy, [value / mp.sign(first) for value in vector]))
        return pairs

    def _turned(self, state: list[Number], start: Number, stop: Number) -> list[Number]:
        """The state at `stop`, if H is constant."""
        pairs = self.eigenpairs((start + stop) / 2)
        shares = [mp.fdot(state, v, conjugate=True) * mp.expj(e * (start - stop)) for e, v in pairs]
        return [mp.fdot(shares, row) for row in zip(*(vector for _, vector in pairs))]

    def carry(self, state: list[Number], start: Number, stop: Number) -> list[Number]:
        inner = [t for t in self.jumps if min(start, stop) < t < max(start, stop)]
        for a, b in pairwise([start, *sorted(inner, reverse=stop < start), stop]):

            def weights(t: Any, inside: Number = (a + b) / 2) -> list[Any]:
                return list(self.model.weights(self.values(t, inside)))

            is_driven = any(isinstance(w, Series) for w in weights(Series([a, mp.one], 2)))
            if is_driven or self.model.size > _MOST_DIAGONALIZED:
                state = propagate(self.model.matrices, weights, state, a, b)
            else:
                state = self._turned(state, a, b)
        return state

    def states(self, state: list[Number], start: Number, times: list[Number]) -> list[list[Number]]:
        """What `state`, given at `start`, is at each of `times`."""
        found = {start: state}
        for side in (1, -1):
            ahead = sorted({t for t in times if side * (t - start) > 0}, reverse=side < 0)
            for a, b in pairwise([start, *ahead]):
                found[b] = self.carry(found[a], a, b)
        return [found[t] for t in times]

    def sample(self, t: Number, state: list[Number]) -> dict[str, Any]:
        """A sample of `evolve`, without its roots."""
        means = [
            mp.fdot(((v * state[j], state[i]) for i, j, v in matrix), conjugate=True)
            for matrix in self.model.matrices
        ]
        energy = mp.fdot(self.model.weights(self.values(t)), means)
        return {
            "t": t,
            "amplitudes": [mp.mpc(value) for value in state],
            "observables": {"energy": energy.real, **self.model.observables(state)},
        }


def start_of(tables: Tables) -> Number:
    return evaluate(tables.get("time", {}).get("start", 0))


def output_times(tables: Tables) -> list[Number]:
    time = tables["time"]
    if "at" in time:
        return [evaluate(t) for t in time["at"]]
    return list(mp.linspace(start_of(tables), evaluate(time["stop"]), time["points"]))


def initial_state(tables: Tables, system: System) -> list[Number]:
    initial, start = tables["initial"], start_of(tables)
    if "eigenstate" in initial:
        changes = initial.get("model", {})
        dropped = {"c", "c2"} if changes.keys() & {"c", "c2"} else set()
        kept = {key: value for key, value in tables["model"].items() if key not in dropped}
        return System(kept | changes).eigenpairs(start)[initial["eigenstate"]][1]
    if "fock" in initial:
        return [mp.mpf(label == tuple(initial["fock"])) for label in system.model.basis]
    if "amplitudes" in initial:
        state = [evaluate(value) for value in initial["amplitudes"]]
    else:
        roots = [evaluate(value) for value in initial["roots"]]
        state = system.model.bethe_vector(system.values(start), roots)
    length = mp.norm(state)
    return [value / length for value in state]


class _RootFinder:
    """Finds roots, and how far they move when the state changes by more than its error.

    A root beyond `horizon` is only known to be that large, and is given as infinity.
    """

    def __init__(self, horizon: Number) -> None:
        self.horizon = horizon
        self.movement = mp.zero

    def _solve(self, count: int, terms: list[Number]) -> list[Number]:
        while not terms[-1]:
            terms = terms[:-1]
        found = zeros(terms, maxsteps=50 * mp.prec, extraprec=count * mp.prec)
        return [*found, *[mp.inf] * (count - len(found))]

    def __call__(self, model: Any, values: Tables, state: list[Number], energy: Any) -> Tables:
        error = mp.mpf(10) ** (GUARD_DIGITS - 4 - mp.dps)
        clean = [value if abs(value) > error / 10 else 0 for value in state]
        if (polynomial := model.polynomial(values, clean, energy)) is None:
            return {}
        name, count, terms = polynomial
        roots = [r if abs(r) < self.horizon else mp.inf for r in self._solve(count, terms)]
        shaken = [value + error * mp.expj(k * k + 1) for k, value in enumerate(state)]
        for moved in self._solve(*model.polynomial(values, shaken, energy)[1:]):
            if abs(moved) < self.horizon:
                gap = min(abs(moved - root) for root in roots) / max(1, abs(moved))
                self.movement = max(self.movement, min(gap, 1))
        return {name: roots}


def _settled(compute: Callable[[_RootFinder], Any], digits: int, horizon: Number) -> Any:
    """Raises the precision until the roots, which may be multiple, are good to `digits`."""
    working = digits + 2
    while working < _MOST_DIGITS:
        with mp.workdps(working + GUARD_DIGITS):
            finder = _RootFinder(horizon)
            answer = compute(finder)
            reached = float(-mp.log10(finder.movement))
        if reached >= digits:
            return answer
        working = int(working * min(digits / max(reached, 1), 3)) + 5
    raise ArithmeticError("the reference's roots did not settle")


def evolution(tables: Tables, digits: int, horizon: Number | None = None) -> list[dict[str, Any]]:
    """The samples of `evolve`, to `digits`. Without a `horizon` no roots are found."""

    def compute(find_roots: _RootFinder) -> list[dict[str, Any]]:
        system, start, times = System(tables["model"]), start_of(tables), output_times(tables)
        samples = []
        for t, state in zip(times, system.states(initial_state(tables, system), start, times)):
            roots = find_roots(system.model, system.values(t), state, None) if horizon else {}
            samples.append({**system.sample(t, state), **roots})
        return samples

    return list(_settled(compute, digits, horizon))


def spectrum(tables: Tables, digits: int, horizon: Number | None = None) -> list[dict[str, Any]]:
    """The states of `roots`, to `digits`. Without a `horizon` no roots are found."""

    def compute(find_roots: _RootFinder) -> list[dict[str, Any]]:
        system, start = System(tables["model"]), start_of(tables)
        values = system.values(start)
        return [
            {"energy": energy, **(find_roots(system.model, values, v, energy) if horizon else {})}
            for energy, v in system.eigenpairs(start)
        ]

    return list(_settled(compute, digits, horizon))

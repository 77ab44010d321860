"""The chains, Richardson's model and the inhomogeneous spins as matrices, for the reference."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations, permutations, product
from typing import Any

from mpmath import mp

from validation.reference_models import Values, diagonal, mean
from validation.reference_series import Number, apply, evaluate
from validation.reference_steps import Entries

Label = tuple[int, ...]
Table = Mapping[str, Any]


def fillings(sites: int, count: int) -> list[Label]:
    chosen = combinations(range(sites), count)
    return [tuple(int(site in taken) for site in range(sites)) for taken in chosen]


def _bonds(table: Table) -> list[tuple[int, int]]:
    sites = table["sites"]
    return [(j, (j + 1) % sites) for j in range(sites - (table.get("boundary") == "open"))]


def _both_ways(bonds: list[tuple[int, int]]) -> list[tuple[int, int]]:
    return [*bonds, *((j, i) for i, j in bonds)]


def _hermitian_parts(entries: Entries) -> list[Entries]:
    """The matrices beside cos θ and sin θ in e^(iθ)·A + e^(−iθ)·A†."""
    return [
        [(i, j, v * turn) for i, j, v in entries]
        + [(j, i, mp.conj(v * turn)) for i, j, v in entries]
        for turn in (mp.one, mp.j)
    ]


class _Lattice:
    basis: list[Label]
    parameters: dict[str, Any]

    def _take(self, basis: list[Label], table: Table, **defaults: object) -> None:
        self.basis, self.size = basis, len(basis)
        self.places = {label: k for k, label in enumerate(basis)}
        self.parameters = {key: table.get(key, value) for key, value in defaults.items()}

    def _hops(self, moves: Iterable[tuple[int, int]], sign: int = 1) -> Entries:
        """Σ c†_to c_from. Each particle that is passed over brings a factor `sign`."""
        entries = []
        for (source, target), old in product(moves, self.basis):
            if old[source] and not old[target]:
                new = tuple(n - (k == source) + (k == target) for k, n in enumerate(old))
                passed = sum(old[min(source, target) + 1 : max(source, target)])
                entries.append((self.places[new], self.places[old], mp.mpf(sign**passed)))
        return entries

    def polynomial(self, p: Values, state: list[Number], energy: Number | None) -> None:
        return None


class XXZ(_Lattice):
    """H = J Σ (SˣSˣ + SʸSʸ + Δ SᶻSᶻ), with (e^(iφ) S⁺_(L−1) S⁻_0 + h.c.)/2 on the closing bond."""

    def __init__(self, table: Table) -> None:
        self._take(fillings(table["sites"], table["M"]), table, anisotropy=1, J=1, twist=0)
        self.unit, bonds = 4 if table.get("pauli") else 1, _bonds(table)
        closing = bonds[-1:] if "twist" in table else []
        aligned = [sum(1 if n[i] == n[j] else -1 for i, j in bonds) for n in self.basis]
        self.matrices = [
            diagonal(aligned),
            self._hops(_both_ways(bonds[: len(bonds) - len(closing)])),
            *(_hermitian_parts(self._hops(closing)) if closing else []),
        ]

    def weights(self, p: Values) -> list[Any]:
        half = p["J"] * self.unit / 2
        turned = [half * apply(name, p["twist"]) for name in ("cos", "sin")]
        return [half * p["anisotropy"] / 2, half, *turned][: len(self.matrices)]

    def observables(self, state: list[Number]) -> dict[str, Number]:
        return {
            "sz_0": mean([0.5 - n[0] for n in self.basis], state),
            "szsz_0_1": mean([(0.5 - n[0]) * (0.5 - n[1]) for n in self.basis], state),
        }


class TV(_Lattice):
    """H = −t Σ (c†c + h.c.) + V Σ n n."""

    def __init__(self, table: Table) -> None:
        self._take(fillings(table["sites"], table["M"]), table, V=None, hopping=1)
        bonds = _bonds(table)
        pairs = [sum(n[i] * n[j] for i, j in bonds) for n in self.basis]
        self.matrices = [self._hops(_both_ways(bonds), -1), diagonal(pairs)]

    def weights(self, p: Values) -> list[Any]:
        return [-p["hopping"], p["V"]]

    def observables(self, state: list[Number]) -> dict[str, Number]:
        return {"n_0": mean([n[0] for n in self.basis], state)}


class Hubbard(_Lattice):
    """H = −t Σ (c†c + h.c.) + U Σ n↑ n↓, with the modes of all up spins first."""

    def __init__(self, table: Table) -> None:
        self.sites = L = table["sites"]
        labels = product(fillings(L, table["up"]), fillings(L, table["down"]))
        self._take([up + down for up, down in labels], table, U=None, hopping=1)
        moves = [(i + spin, j + spin) for i, j in _both_ways(_bonds(table)) for spin in (0, L)]
        self.doubles = [sum(n[j] * n[j + L] for j in range(L)) for n in self.basis]
        self.matrices = [self._hops(moves, -1), diagonal(self.doubles)]

    def weights(self, p: Values) -> list[Any]:
        return [-p["hopping"], p["U"]]

    def observables(self, state: list[Number]) -> dict[str, Number]:
        return {"double_occupancy": mean(self.doubles, state) / self.sites}


class Richardson(_Lattice):
    """H = Σ 2ε n − g Σ b†_i b_j, with i = j included. The levels are constant."""

    def __init__(self, table: Table) -> None:
        self.levels = [evaluate(level) for level in table["levels"]]
        self._take(fillings(len(self.levels), table["M"]), table, g=None)
        self.matrices = [
            diagonal([2 * mp.fdot(self.levels, n) for n in self.basis]),
            self._hops(permutations(range(len(self.levels)), 2))
            + diagonal([table["M"]] * self.size),
        ]

    def weights(self, p: Values) -> list[Any]:
        return [1, -p["g"]]

    def observables(self, state: list[Number]) -> dict[str, Number]:
        return {"n_0": mean([n[0] for n in self.basis], state)}


class Spins(_Lattice):
    """H = scale · τ(0). The shifts are constant."""

    def __init__(self, table: Table) -> None:
        self.tops = [int(2 * Fraction(spin)) for spin in table["spins"]]
        labels = product(*(range(top + 1) for top in self.tops))
        self._take([n for n in labels if sum(n) == table["M"]], table, twist=0, field=0, scale=1)
        self.offsets = [-evaluate(shift) for shift in table["shifts"]]
        self.is_gaudin = table["family"] == "gaudin"
        self.phi, self.step = (lambda u: u), mp.j
        if table["family"] == "xxz":
            delta = evaluate(table["anisotropy"])
            self.phi, eta = (mp.sin, mp.acosh(delta)) if delta > 1 else (mp.sinh, mp.acos(delta))
            self.step = mp.j * eta
        self.matrices = self._gaudin() if self.is_gaudin else _hermitian_parts(self._a())

    def _ladder(self, site: int, low: int) -> Number:
        """The element of S⁻ from `low` excitations to one more."""
        sizes = [low + 1, self.tops[site] - low, 1]
        up, down, unit = (self.phi(self.step * k) for k in sizes)
        return mp.sqrt((up * down / unit**2).real)

    def _a_element(self, new: Label, old: Label) -> Number:
        """Conservation leaves one path through the auxiliary space: `side` is its index."""
        value, side = mp.one, 0
        for site, (after, before) in enumerate(zip(new, old)):
            if after == before:
                height = (self.tops[site] / 2 - before) * (1 - 2 * side)
                value *= self.phi(self.offsets[site] + self.step * height)
            elif after - before == 1 - 2 * side:
                value *= self.phi(self.step) * self._ladder(site, min(after, before))
                side = 1 - side
            else:
                return 0
        return value

    def _a(self) -> Entries:
        pairs = product(enumerate(self.basis), repeat=2)
        return [(i, j, v) for (i, new), (j, old) in pairs if (v := self._a_element(new, old))]

    def _gaudin(self) -> list[Entries]:
        """The matrices beside 1, h and h² in (h ẑ + Σ S_j/u_j)²."""
        rates = [1 / u for u in self.offsets]
        heights = [[top / 2 - k for top, k in zip(self.tops, n)] for n in self.basis]
        along = [mp.fdot(rates, z) for z in heights]
        across = [
            mp.fsum(r * r * (top * (top + 2) / 4 - m * m) for r, top, m in zip(rates, self.tops, z))
            for z in heights
        ]
        constant = diagonal([a * a + b for a, b in zip(along, across)])
        for (i, j), old in product(permutations(range(len(rates)), 2), self.basis):
            new = tuple(n + (k == i) - (k == j) for k, n in enumerate(old))
            if new in self.places:
                value = rates[i] * rates[j] * self._ladder(i, old[i]) * self._ladder(j, new[j])
                constant.append((self.places[new], self.places[old], value))
        return [constant, diagonal([2 * a for a in along]), diagonal([1] * self.size)]

    def weights(self, p: Values) -> list[Any]:
        if self.is_gaudin:
            return [p["scale"], p["scale"] * p["field"], p["scale"] * p["field"] * p["field"]]
        return [p["scale"] * apply(name, p["twist"]) for name in ("cos", "sin")]

    def observables(self, state: list[Number]) -> dict[str, Number]:
        return {"n_first": mean([n[0] for n in self.basis], state)}

"""Hamiltonians, observables and root polynomials in the Fock basis, for the reference."""

from collections.abc import Mapping
from typing import Any

from mpmath import mp

from validation.reference_series import Number, evaluate
from validation.reference_steps import Entries

Values = Mapping[str, Any]  # Each parameter, as a number or a Series.


def diagonal(values: list[Any]) -> Entries:
    return [(k, k, mp.mpf(value)) for k, value in enumerate(values)]


def _hopping(values: list[Number]) -> Entries:
    return [entry for k, v in enumerate(values) for entry in ((k, k + 1, v), (k + 1, k, v))]


def mean(values: list[int], state: list[Number]) -> Number:
    return mp.fsum(value * abs(amplitude) ** 2 for value, amplitude in zip(values, state))


def is_zero(value: Number) -> bool:
    """Whether a value of order 1 is 0 but for rounding."""
    return abs(value) < mp.mpf(10) ** (5 - mp.dps)


class Dimer:
    """H = Δ n_b + a†b + b†a + κ n_a n_b, or −J·H + U N(N−1)/2 + εN, in the basis |k, N−k⟩."""

    def __init__(self, table: Mapping[str, Any]) -> None:
        self.N = N = table["N"]
        self.size, self.basis = N + 1, [(k, N - k) for k in range(N + 1)]
        self.parameters = {key: table[key] for key in table.keys() - {"kind", "N"}}
        self.ladder = [mp.sqrt((k + 1) * (N - k)) for k in range(N)]
        self.matrices = [
            diagonal([N - k for k in range(N + 1)]),
            _hopping(self.ladder),
            diagonal([k * (N - k) for k in range(N + 1)]),
            diagonal([1] * (N + 1)),
        ]

    def weights(self, p: Values) -> list[Any]:
        if "J" not in p:
            return [p["delta"], 1, p["c2"] if "c2" in p else p["c"] * p["c"], 0]
        shift = p["U"] * (self.N * (self.N - 1) // 2) + p["epsilon"] * self.N
        return [p["epsilon"] * -2, -p["J"], p.get("V", 0) - p["U"], shift]

    def observables(self, state: list[Number]) -> dict[str, Number]:
        hop = mp.fsum(v * mp.conj(b) * a for v, a, b in zip(self.ladder, state, state[1:]))
        return {"n_a": mean(list(range(self.size)), state), "coherence": abs(hop) / self.N}

    def _delta_and_c(self, p: Values) -> tuple[Number, Number]:
        detuning, hop, interaction, _ = self.weights(p)
        c = p["c"] if "c" in p else mp.sqrt(interaction / hop)
        return detuning / hop, 0 if is_zero(interaction) else c

    def bethe_vector(self, p: Values, roots: list[Number]) -> list[Number]:
        """Applies B(λ) = (λ − Δ/c) b† − c n_a b† − a†/c to the vacuum, once for each root."""
        delta, c = self._delta_and_c(p)
        state = [mp.one]
        for count, root in enumerate(roots, start=1):
            state = [
                (root - delta / c - c * k) * mp.sqrt(count - k) * same - mp.sqrt(k) / c * below
                for k, (same, below) in enumerate(zip([*state, 0], [0, *state]))
            ]
        return state

    def polynomial(self, p: Values, state: list[Number], energy: Number | None) -> Any:
        """The roots' name and count, and their polynomial by rising power; None if J = 0."""
        if "J" in p and is_zero(p["J"]):
            return None
        delta, c = self._delta_and_c(p)
        total, falling = [mp.zero] * self.size, [mp.one]
        for k, amplitude in enumerate(state):
            weight = amplitude / mp.sqrt(mp.factorial(k) * mp.factorial(self.N - k))
            for power, term in enumerate(falling):
                total[power] += weight * term
            slope, shift = (c, delta + k * c * c) if c else (1, 0)  # z − kκ, with z = cλ − Δ.
            falling = [slope * a - shift * b for a, b in zip([0, *falling], [*falling, 0])]
        return "roots" if c else "z", self.N, total


class TavisCummings:
    """H = Δ S^z + g (b† S^− + b S^+), in the basis of k excited atoms and M − k photons."""

    def __init__(self, table: Mapping[str, Any]) -> None:
        self.N, self.M = N, M = table["N"], table["M"]
        self.size = min(N, M) + 1
        self.basis = [(k, M - k) for k in range(self.size)]
        self.parameters = {key: table[key] for key in ("delta", "g")}
        self.matrices = [
            diagonal([k - N / 2 for k in range(self.size)]),
            _hopping([mp.sqrt((k + 1) * (N - k) * (M - k)) for k in range(self.size - 1)]),
        ]

    def weights(self, p: Values) -> list[Any]:
        return [p["delta"], p["g"]]

    def observables(self, state: list[Number]) -> dict[str, Number]:
        return {"photons": mean([self.M - k for k in range(self.size)], state)}

    def bethe_vector(self, p: Values, roots: list[Number]) -> list[Number]:
        """Applies B(λ) = b† − g S^+/λ to the vacuum, once for each root."""
        state = [mp.one]
        for count, root in enumerate(roots, start=1):
            state = [
                mp.sqrt(count - k) * same - p["g"] / root * mp.sqrt(k * (self.N - k + 1)) * below
                for k, (same, below) in enumerate(zip([*state, 0], [0, *state]))
            ][: self.size]
        return state

    def polynomial(self, p: Values, state: list[Number], energy: Number | None) -> Any:
        """As for the dimer. For M > N only an eigenstate's `energy` fixes the higher terms."""
        if is_zero(p["g"]):
            return None
        N, M, fact = self.N, self.M, mp.factorial
        terms = [v / mp.sqrt(fact(M - k) * fact(k) / fact(N - k)) for k, v in enumerate(state)]
        if M > N and energy is not None:
            system, known = mp.zeros(M - N), mp.zeros(M - N, 1)
            known[0] = -p["g"] * (M - N) * terms[N]
            for row, k in enumerate(range(N + 1, M + 1)):
                system[row, row] = p["delta"] * (k - N / 2) - energy
                if k < M:
                    system[row, row + 1] = p["g"] * (k + 1) * (N - k)
                    system[row + 1, row] = p["g"] * (M - k)
            terms += list(mp.lu_solve(system, known))
        return "roots", M, [term / p["g"] ** k for k, term in enumerate(terms)]


class Matrix:
    """H = Σ coefficient · matrix."""

    def __init__(self, table: Mapping[str, Any]) -> None:
        terms = table["terms"]
        self.size = len(terms[0]["matrix"])
        self.basis = [(k,) for k in range(self.size)]
        self.parameters = {str(k): term["coefficient"] for k, term in enumerate(terms)}
        self.matrices = [
            [(i, j, evaluate(v)) for i, row in enumerate(term["matrix"]) for j, v in enumerate(row)]
            for term in terms
        ]

    def weights(self, p: Values) -> list[Any]:
        return [p[key] for key in self.parameters]

    def observables(self, state: list[Number]) -> dict[str, Number]:
        return {}

    def polynomial(self, p: Values, state: list[Number], energy: Number | None) -> None:
        return None

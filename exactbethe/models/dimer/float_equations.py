"""The dimer's Bethe equations as a user would program them, for any arithmetic."""

from math import comb
from typing import Any

from flint import arb

from exactbethe.algebra import fock_ket
from exactbethe.models.base import Values
from exactbethe.models.dimer.model import Dimer
from exactbethe.models.ladders.float_equations import (
    Equations,
    Inapplicable,
    Terms,
    newton_expansion,
)
from exactbethe.solvers.guesses.arithmetics import Arithmetic
from exactbethe.solvers.guesses.extrapolation import Numbers


def _string_products(roots: Numbers, spacing: Any) -> tuple[Numbers, Numbers]:
    """∏_{j≠n} (1 + K/(x_n − x_j)) and ∏_{j≠n} (1 − K/(x_n − x_j))."""
    plus: Numbers = [1] * len(roots)
    minus: Numbers = [1] * len(roots)
    for n, root in enumerate(roots):
        for j in range(n):
            ratio = spacing / (root - roots[j])
            more, less = 1 + ratio, 1 - ratio
            plus[n], minus[n] = plus[n] * more, minus[n] * less
            plus[j], minus[j] = plus[j] * less, minus[j] * more
    return plus, minus


class DimerEquations(Equations):
    scale_name = "c"

    def __init__(self, model: Dimer, values: Values) -> None:
        scaled = model.scaled_parameters(values)
        if scaled is None:
            raise Inapplicable("there are no roots where J is 0")
        self._size, self._pairs, self.coupling = model.N, comb(model.N, 2), scaled.kappa
        self.drives = {k: getattr(scaled, k) for k in ("delta", "kappa", "rate", "offset")}

    def weights(self) -> list[arb]:
        return [1 / arb(comb(self._size, k)).sqrt() for k in range(self._size + 1)]

    def _energy(self, root_sum: Any, terms: Terms) -> Any:
        return terms["rate"] * (terms["kappa"] * self._pairs - root_sum) + terms["offset"]

    def pole_free(self, roots: Numbers, terms: Terms) -> tuple[Numbers, Any]:
        delta, kappa, rate = terms["delta"], terms["kappa"], terms["rate"]
        plus, minus = _string_products(roots, kappa)
        speeds = [rate * (p - z * (z + delta) * m) for z, p, m in zip(roots, plus, minus)]
        if "kappa_slope" in terms:
            for n, root in enumerate(roots):
                rest: Any = 0  # (1 − P⁻)/κ, with no division by κ.
                for other in roots[:n] + roots[n + 1 :]:
                    rest = rest + (1 - kappa * rest) / (root - other)
                speeds[n] = speeds[n] - 1j * terms["kappa_slope"] * root * rest
        return speeds, self._energy(sum(roots), terms)

    def rapidities(self, roots: Numbers, terms: Terms) -> tuple[Numbers, Any]:
        """i(Δ̇/c − λ̇_n) = λ_n·φ_n, with the corrected φ_n of Ermakov and Byrnes."""
        c, delta = terms["c"], terms["delta"]
        plus, minus = _string_products(roots, c)
        speeds = [
            terms["rate"] * x * (c * (delta / c - x) * m + p / (c * x))
            for x, p, m in zip(roots, plus, minus)
        ]
        if "delta_slope" in terms:
            carried = 1j * terms["delta_slope"] / c
            speeds = [speed - carried for speed in speeds]
        return speeds, self._energy(c * sum(roots) - delta * len(roots), terms)

    def expand_pole_free(self, roots: Numbers, terms: Terms) -> Numbers:
        return newton_expansion(roots, terms["kappa"])

    def expand_rapidities(self, roots: Numbers, terms: Terms, arithmetic: Arithmetic) -> Numbers:
        """By the paper's triple sum."""
        sums = fock_ket(roots, terms["c"], terms["delta"], arithmetic.integer)
        return [value / sums[-1] for value in sums]

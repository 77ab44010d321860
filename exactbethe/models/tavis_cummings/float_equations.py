"""The Bethe equations of Tavis-Cummings as a user would program them, for any arithmetic."""

from functools import partial
from typing import Any

from flint import acb_poly, arb

from exactbethe.models.base import Values
from exactbethe.models.ladders.float_equations import Equations, Terms, newton_expansion
from exactbethe.models.tavis_cummings.model import TavisCummings
from exactbethe.solvers.guesses.arithmetics import Arithmetic
from exactbethe.solvers.guesses.extrapolation import Numbers


class CavityEquations(Equations):
    scale_name = "g"

    def __init__(self, model: TavisCummings, values: Values) -> None:
        self._atoms, self._twice_spin = model.N, 2 * model.M - model.N
        self.drives, self.coupling = dict(values), values["g"]
        self._size, self._root_form = model.dimension, partial(model.root_form, values)

    def weights(self) -> list[arb]:
        return [weight.real for weight in self._root_form().weighted(acb_poly([1] * self._size))]

    def _form(self, roots: Numbers, terms: Terms, own: Any, pair: Any) -> tuple[Numbers, Any]:
        """iẋ_n = x_n·[own·x_n − Δ + 2·pair·Σ 1/(x_n − x_j)] − pair·N."""
        pulls: Numbers = [0] * len(roots)
        for n, root in enumerate(roots):
            for j in range(n):
                pull = 2 * pair / (root - roots[j])
                pulls[n], pulls[j] = pulls[n] + pull, pulls[j] - pull
        delta, source = terms["delta"], pair * self._atoms
        speeds = [source - x * (own * x - delta + pull) for x, pull in zip(roots, pulls)]
        return speeds, delta * self._twice_spin / 2 - own * sum(roots)

    def pole_free(self, roots: Numbers, terms: Terms) -> tuple[Numbers, Any]:
        return self._form(roots, terms, terms["g"], terms["g"])

    def rapidities(self, roots: Numbers, terms: Terms) -> tuple[Numbers, Any]:
        return self._form(roots, terms, 1, terms["g"] * terms["g"])

    def expand_pole_free(self, roots: Numbers, terms: Terms) -> Numbers:
        return newton_expansion(roots, 0)

    def expand_rapidities(self, roots: Numbers, terms: Terms, arithmetic: Arithmetic) -> Numbers:
        return newton_expansion([root / terms["g"] for root in roots], 0)

"""Slips with Tavis-Cummings: its basis, and the variable of its roots."""

from collections.abc import Iterator
from dataclasses import replace

from flint import arb

from exactbethe.models.base import Values
from exactbethe.models.slips import (
    Run,
    SeriesSlip,
    Slips,
    SpectrumSlip,
    on_roots,
)
from exactbethe.models.states import InitialState
from exactbethe.models.tavis_cummings.model import TavisCummings


class CavitySlips(Slips):
    model: TavisCummings

    def in_series(self, initial: InitialState, run: Run) -> Iterator[SeriesSlip]:
        def atoms(photons: arb) -> arb:
            return self.model.M - photons

        text = "the column photons holds the number of excited atoms"
        yield SeriesSlip("excited-atoms", text, run, readings={"photons": atoms})
        text = "the basis is in the opposite order; K in population_K counts excited atoms"
        turned = replace(run, outcome=lambda state: state[::-1])
        yield SeriesSlip("basis-reversed", text, turned)

    def in_roots(self, values: Values, digits: int) -> Iterator[SpectrumSlip]:
        in_y = on_roots(lambda root: root / values["g"].ball())
        yield SpectrumSlip("other-variable", "the roots are y = λ/g, not λ", in_y)

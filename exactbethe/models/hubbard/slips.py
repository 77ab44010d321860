"""Slips with the Hubbard chain: the form of its interaction, and its signs."""

from collections.abc import Iterator
from fractions import Fraction

from exactbethe.models.base import Values
from exactbethe.models.chains.slips import LatticeSlips, shifted_by
from exactbethe.models.hubbard.model import Hubbard
from exactbethe.models.slips import SpectrumSlip


class HubbardSlips(LatticeSlips):
    model: Hubbard

    def rewritings(self, values: Values) -> Iterator[SpectrumSlip]:
        model, coupling = self.model, values["U"]
        half = Fraction(model.up + model.down, 2)
        text = "the interaction is U (n↑ − ½)(n↓ − ½)"
        offset = coupling * (Fraction(model.sites, 4) - half)
        yield SpectrumSlip("symmetric-interaction", text, shifted_by(offset))
        text = "H holds a chemical potential of U/2"
        yield SpectrumSlip("chemical-potential", text, shifted_by(coupling * -half))
        text = "the energies are those of the other sign of U"
        yield SpectrumSlip("sign-of-u", text, self.changed(values, {"U": -coupling}))
        if model.is_ring and model.sites % 2:
            text = "the energies are those of the other sign of the hopping"
            flipped = self.changed(values, {"hopping": -model.value(values, "hopping")})
            yield SpectrumSlip("sign-of-hopping", text, flipped)

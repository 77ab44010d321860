"""Slips with the t-V chain: the form of its interaction, its signs, and bosons for fermions."""

from collections.abc import Iterator

from exactbethe.models.base import Values
from exactbethe.models.chains.slips import LatticeSlips, levels_of, shifted_by
from exactbethe.models.slips import SpectrumSlip
from exactbethe.models.t_v.model import TV
from exactbethe.models.xxz import XXZ


class TVSlips(LatticeSlips):
    model: TV

    def rewritings(self, values: Values) -> Iterator[SpectrumSlip]:
        model, coupling, hopping = self.model, values["V"], self.model.value(values, "hopping")
        offset = coupling * (4 * model.M - model.sites) / 4
        if model.is_ring:
            text = "the interaction is V (n − ½)(n − ½)"
            yield SpectrumSlip("symmetric-interaction", text, shifted_by(-offset))
        if hopping.is_provably_nonzero:
            anisotropy = -coupling / (hopping * 2)
            spins = levels_of(XXZ(model.sites, model.M, anisotropy, model.boundary, J=hopping * -2))
            if not model.is_ring:
                text = "the interaction is V (n − ½)(n − ½)"
                yield SpectrumSlip("symmetric-interaction", text, spins)
            elif model.M % 2 == 0:
                text = "the closing bond has the other sign, as for hard-core bosons"
                yield SpectrumSlip("antiperiodic", text, lambda s: shifted_by(offset)(spins(s)))
        text = "the energies are those of the other sign of V"
        yield SpectrumSlip("sign-of-v", text, self.changed(values, {"V": -coupling}))
        if model.is_ring and model.sites % 2:
            text = "the energies are those of the other sign of the hopping"
            yield SpectrumSlip("sign-of-hopping", text, self.changed(values, {"hopping": -hopping}))

"""Slips with the Heisenberg chain: the size of its spins, and the variable of its roots."""

from collections.abc import Iterator

from exactbethe.arithmetic.balls import I
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.base import Values
from exactbethe.models.chains.slips import LatticeSlips, shifted_by
from exactbethe.models.slips import Run, SeriesSlip, SpectrumSlip, on_roots, rescaled
from exactbethe.models.states import InitialState
from exactbethe.models.xxz.model import XXZ

_PAULI = "H is written in Pauli matrices, which makes it 4 times as large"
_SPINS = "H is written in spins ½, not Pauli matrices, which makes it a quarter as large"
_FOUR = Expression.exact(4)


class XXZSlips(LatticeSlips):
    model: XXZ

    def rescalings(self) -> Iterator[tuple[str, str, Expression]]:
        if self.model.pauli:
            yield "spin-matrices", _SPINS, Expression.exact(1) / _FOUR
        else:
            yield "pauli-matrices", _PAULI, _FOUR

    def in_series(self, initial: InitialState, run: Run) -> Iterator[SeriesSlip]:
        for name, text, factor in self.rescalings():
            yield SeriesSlip(name, text, rescaled(run, factor))

    def rewritings(self, values: Values) -> Iterator[SpectrumSlip]:
        model = self.model
        aligned = model.strength(values) * values["anisotropy"] * model.bonds / 4
        text = "the energies are measured from that of the state with every spin up"
        yield SpectrumSlip("vacuum-energy", text, shifted_by(-aligned))
        turned = self.changed(values, {"J": -model.value(values, "J")})
        yield SpectrumSlip("sign-of-j", "the energies are those of the other sign of J", turned)

    def in_roots(self, values: Values, digits: int) -> Iterator[SpectrumSlip]:
        for name, factor in (("2u", 2), ("iu", I), ("2iu", 2 * I)):
            change = on_roots(lambda root, factor=factor: root * factor)  # type: ignore[misc]
            yield SpectrumSlip("other-variable", f"the roots are {name}, not u", change)

"""Slips with the Heisenberg chain: the size of its spins, and the variable of its roots."""

from collections.abc import Iterator

from exactbethe.arithmetic.balls import I
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.base import Values
from exactbethe.models.slips import (
    Run,
    SeriesSlip,
    Slips,
    SpectrumSlip,
    on_energies,
    on_roots,
    rescaled,
    times_by,
)
from exactbethe.models.states import InitialState

_PAULI = "H is written in Pauli matrices, which makes it 4 times as large"
_FOUR = Expression.exact(4)


class RingSlips(Slips):
    def in_series(self, initial: InitialState, run: Run) -> Iterator[SeriesSlip]:
        yield SeriesSlip("pauli-matrices", _PAULI, rescaled(run, _FOUR))

    def in_energies(self, values: Values) -> Iterator[SpectrumSlip]:
        yield SpectrumSlip("pauli-matrices", _PAULI, on_energies(times_by(_FOUR)))
        per_site = on_energies(lambda energy: energy / self.model.settings()["sites"])
        yield SpectrumSlip("per-site", "the energies are per site", per_site)

    def in_roots(self, values: Values, digits: int) -> Iterator[SpectrumSlip]:
        for name, factor in (("2u", 2), ("iu", I), ("2iu", 2 * I)):
            change = on_roots(lambda root, factor=factor: root * factor)  # type: ignore[misc]
            yield SpectrumSlip("other-variable", f"the roots are {name}, not u", change)

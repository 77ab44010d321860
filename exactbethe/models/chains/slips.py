"""Slips that people make with the energies of any chain."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from exactbethe import limits
from exactbethe.arithmetic.balls import approx_log2
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError
from exactbethe.models.base import Values
from exactbethe.models.chains.lattice import Lattice
from exactbethe.models.level import Level
from exactbethe.models.slips import Levels, Slips, SpectrumSlip, on_energies, times_by

_MARGIN_DIGITS = 2  # A published ball is about this much narrower than its digits ask.


def shifted_by(offset: Expression) -> Levels:
    return on_energies(lambda energy: energy + offset.real_ball())


def levels_of(other: Lattice) -> Levels:
    """The levels of the same ranks in another, constant model, as narrow as those given."""

    def levels(given: list[Level]) -> list[Level]:
        if not given:
            raise InputError("there is no level to compare with")
        values = other.values_at(Expression.exact(0))
        bits = min(max(0.0, approx_log2(s.energy)) - approx_log2(s.energy.rad()) for s in given)
        digits = max(1, int(min(bits * math.log10(2), limits.DIGITS)) - _MARGIN_DIGITS)
        if len(given) == 1:
            energies = [next(other.levels(values, given[0].index, digits)).energy]
        else:
            everything = other.energies(values, digits)
            energies = [everything[level.index] for level in given]
        return [replace(level, energy=energy) for level, energy in zip(given, energies)]

    return levels


class LatticeSlips(Slips):
    model: Lattice

    def rescalings(self) -> Iterator[tuple[str, str, Expression]]:
        """(id, text, factor) for each slip of the model's own that multiplies H."""
        return iter(())

    def rewritings(self, values: Values) -> Iterator[SpectrumSlip]:
        """The model's own other slips."""
        return iter(())

    def in_energies(self, values: Values) -> Iterator[SpectrumSlip]:
        scaled = list(self.rescalings())
        shares = [("per-site", "the energies are per site", self.model.sites)]
        if not self.model.is_ring:
            shares.append(("per-bond", "the energies are per bond", self.model.bonds))
        for name, text, factor in scaled:
            yield SpectrumSlip(name, text, on_energies(times_by(factor)))
        for name, text, count in shares:
            yield SpectrumSlip(name, text, on_energies(times_by(Expression.exact(1) / count)))
            for _, more, factor in scaled:
                both = on_energies(times_by(factor / count))
                yield SpectrumSlip(name, f"{text}, and {more}", both)
        yield from self.rewritings(values)
        other = "open" if self.model.is_ring else "periodic"
        text = f'the energies are those of the other boundary, "{other}"'
        yield SpectrumSlip("other-boundary", text, self.changed(values, {"boundary": other}))

    def changed(self, values: Values, changes: Mapping[str, object]) -> Levels:
        return levels_of(self.model.replace(**{**values, **changes}))

"""Slips with Richardson's model: the variable of its roots."""

from collections.abc import Iterator
from fractions import Fraction

from exactbethe.arithmetic.expression import Expression
from exactbethe.models.base import Values
from exactbethe.models.slips import (
    Slips,
    SpectrumSlip,
    on_roots,
    times_by,
)

_HALF = Expression.exact(Fraction(1, 2))


class PairingSlips(Slips):
    def in_roots(self, values: Values, digits: int) -> Iterator[SpectrumSlip]:
        text = "the roots are half the pair energies"
        yield SpectrumSlip("other-variable", text, on_roots(times_by(_HALF)))

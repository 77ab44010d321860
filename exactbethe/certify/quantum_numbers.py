"""Reads the Bethe quantum numbers that choose a state."""

from fractions import Fraction

from exactbethe import limits
from exactbethe.arithmetic.expression import real_constant
from exactbethe.errors import InputError, naming, quoted
from exactbethe.models.arrays import as_list


def read_quantum_numbers(given: object) -> tuple[Fraction, ...]:
    """From a list, or from text like "-3/2, -0.5, 0.5". Each is whole, or half an odd number."""
    with naming("quantum-numbers"):
        if isinstance(given, str):
            given = given.strip().strip("[]()").replace(",", " ").replace(";", " ").split()
        items = as_list(given)
        if not 0 < len(items) <= 2 * limits.PARTICLES:
            raise InputError(f"give one for each root, not {len(items):,}")
        return tuple(map(_number, items))


def _number(item: object) -> Fraction:
    value = real_constant(item).rational
    if value is None or value.denominator > 2:
        raise InputError(f"{quoted(item)} is neither whole nor half an odd number")
    if abs(value) > 2 * limits.PARTICLES:
        raise InputError(f"{quoted(item)} is larger than any chain's")
    return value

"""Tells an observable that is Hermitian but for rounding from one whose values are complex.

Sizes are logarithms to base 2, since an entry may lie far outside the range of doubles.
"""

from collections import defaultdict
from functools import cache, partial
from math import inf, log2
from statistics import median_low

from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.outcomes import Shortfall, escalate

Place = tuple[int, int]

# Each is ten times what the first proof allows.
_OF_THE_ENTRY, _OF_ITS_ROWS, _LARGEST_RESIDUE = log2(1e-11), log2(5e-13), log2(1e-3)
_NEGLIGIBLE = -4000  # No precision tells √2² − 2 from 0. This is far below 1e-1000.
_SHARP_BITS = 60


def is_nearly_hermitian(entries: dict[Place, Expression]) -> bool:
    split = cache(lambda value: escalate(partial(_split, value), 128))
    parts = {place: split(value) for place, value in entries.items()}
    doubles = {place: double for place, (double, _) in parts.items()}
    return are_doubles_nearly_hermitian(doubles, {at: power for at, (_, power) in parts.items()})


def _split(value: Expression, bits: int) -> tuple[complex, int]:
    """A double and a power of 2, whose product is the value to rounding."""
    ball = value.ball(bits)
    length = ball.upper().bit_length()
    if ball.lower() > ball.rad << _SHARP_BITS:
        return complex(ball.re / (1 << length), ball.im / (1 << length)), length - bits
    if length - bits < _NEGLIGIBLE - _SHARP_BITS:
        return 0, length - bits
    raise Shortfall("an entry of an observable could not be evaluated")


def _size(value: complex, power: int) -> float:
    """The larger part stands for the modulus, which could overflow."""
    return log2(max(abs(value.real), abs(value.imag))) + power if value else -inf


def are_doubles_nearly_hermitian(entries: dict[Place, complex], powers: dict[Place, int]) -> bool:
    """Each entry agrees with its mirror, or misses it by little beside both rows or the median row.

    So a few huge entries excuse nothing. An entry is times 2 to its power, if it has one.
    """
    scales: dict[int, float] = defaultdict(lambda: -inf)
    for place, entry in entries.items():
        size = _size(entry, powers.get(place, 0))
        for row in place:
            scales[row] = max(scales[row], size)
    usual = median_low([scale for scale in scales.values() if scale > -inf] or [-inf])

    def is_rounding(i: int, j: int, entry: complex) -> bool:
        own = powers.get((i, j), 0)
        other = powers.get((j, i), own)
        top, mirror = max(own, other), entries.get((j, i), 0)
        gap = _size(entry.conjugate() * 2.0 ** (own - top) - mirror * 2.0 ** (other - top), top)
        residue = min(_OF_ITS_ROWS + max(usual, min(scales[i], scales[j])), _LARGEST_RESIDUE)
        return gap <= max(_OF_THE_ENTRY + _size(entry, own), residue, _NEGLIGIBLE)

    return all(is_rounding(i, j, entry) for (i, j), entry in entries.items())

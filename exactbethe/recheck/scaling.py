"""Roots whose scale is beyond fixed point, as far out in a pulse of the coupling.

The parameters are taken at more bits, and the roots are measured in a power of two. So the state
need not be found again at those bits.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.claims import RootSet
from exactbethe.recheck.outcomes import Shortfall, Unproved
from exactbethe.recheck.zeros import Polynomial, has_roots

_EXTRA_BITS = (1 << 9, 1 << 11, 1 << 13, 1 << 15)
_ORDINARY_SHIFT = 16


def has_roots_at_any_scale(
    polynomial_of: Callable[[Vector], Polynomial], state: Vector, claim: RootSet, digits: int
) -> bool:
    """True proves the claim. False proves nothing."""
    bits = state[0].bits
    for extra in _EXTRA_BITS:
        finer = [Ball(a.re << extra, a.im << extra, a.rad << extra, bits + extra) for a in state]
        try:
            polynomial = polynomial_of(finer)
        except Shortfall:
            continue
        if polynomial.slope.lower() > (polynomial.slope.rad + 1) << bits:
            with suppress(Unproved):
                return _has_scaled_roots(polynomial, claim, digits, bits)
            break
    return False


def _has_scaled_roots(polynomial: Polynomial, claim: RootSet, digits: int, bits: int) -> bool:
    """In x′ = 2^shift·x the slope is about 1. Past 10^digits·2^shift, x′ puts x past 10^digits."""
    slope = polynomial.slope
    shift = slope.upper().bit_length() - slope.bits
    if abs(shift) < _ORDINARY_SHIFT:
        return False
    scaled = Polynomial(
        [
            weight.rounded(bits) if not weight.is_zero else Ball.of(0, bits)
            for weight in polynomial.weights
        ],
        Ball(slope.re, slope.im, slope.rad, slope.bits + shift).rounded(bits),
        [node.rounded(bits) for node in polynomial.nodes],
    )
    boxes = [box.scaled(Fraction(2) ** shift) for box in claim.finite]
    return has_roots(scaled, replace(claim, finite=boxes), digits + max(0, shift // 3 + 1))

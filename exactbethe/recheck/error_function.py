"""erf on a disc, from its Taylor series."""

from exactbethe.recheck.balls import Ball, pi


def erf_slope(bits: int) -> Ball:
    """erf′(0) = 2/√π."""
    return Ball.of(2, bits) / pi(bits).sqrt()


def _at_point(units: int, bits: int) -> Ball:
    """At a real x. Once n > x², the terms alternate and fall, so the last one bounds the rest."""
    square = (units * units >> 2 * bits) + 1
    if square > bits + 1:  # 1 − erf|x| ≤ exp(−x²), which is under one unit.
        return Ball(1 << bits if units > 0 else -1 << bits, 0, 1, bits, True)
    fine = bits + 2 * square + 32
    total = term = x = Ball(units << fine - bits, 0, 0, fine, True)
    n, factor = 0, -(x * x)
    while n <= square or abs(term.re) >> fine - bits:
        n += 1
        term = term * factor / n
        total += term / (2 * n + 1)
    return ((total + Ball(0, 0, term.upper(), fine, True)) * erf_slope(fine)).rounded(bits)


def erf(z: Ball) -> Ball:
    """Within r of a real x, |erf′| ≤ 2·exp(r² − d²), where d = max(0, |x| − r)."""
    bits, reach = z.bits, z.rad + abs(z.im)
    r, d = (Ball(units, 0, 0, bits, True) for units in (reach, max(0, abs(z.re) - reach)))
    spread = (r * (r * r - d * d).exp() * 2).upper()
    return _at_point(z.re, bits) + Ball(0, 0, spread, bits, z.real)

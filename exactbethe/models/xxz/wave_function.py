"""Bethe's wave function of magnons with the waves z = e^(ik), for hops of +1/2.

With f(z, z′) = (1 + zz′ − 2Δz)/(z − z′), the amplitude of the sites x₁ < x₂ < … is a sum over the
orders of the waves:

    ring:   Σ ∏_n z_n^(x_n) ∏_{j<n} f(z_j, z_n)
    open:   Σ Σ_± ∏_n ±(z_n − h) z_n^(x_n) ∏_{j<n} f(z_j, z_n) f(1/z_j, z_n),    z_n → z_n^(±1)

A wave's factor depends only on the set of those before it, so the sum runs over sets and not over
orders. Two kinds of root are limits. The singular pair z → 0, z′ → −1/z is one magnon on two
neighbouring sites, with the wave −1. Equal waves of infinite roots do not scatter off each other.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations
from math import comb, prod
from operator import add
from typing import Any

import numpy as np
from flint import acb, arb

from exactbethe.arithmetic.budget import checkpoint

# Amplitudes by the mask of the occupied sites.
Amplitudes = dict[int, acb]
# The weight on each site of one magnon, given the places in the list of those to its left.
Weights = Callable[[int, Sequence[int]], Sequence[acb]]


def _summed(sites: int, widths: Sequence[int], weights: Weights) -> Amplitudes:
    """Places magnons from the left. A table has the sets of sites in the order of their masks."""
    whole = sum(widths)
    tables: dict[tuple[int, ...], Any] = {(): np.array([acb(1)], dtype=object)}
    for count in range(1, len(widths) + 1):
        larger = {}
        for chosen in combinations(range(len(widths)), count):
            checkpoint()
            filled = sum(widths[n] for n in chosen)
            room = sites - whole + filled
            table = larger[chosen] = np.full(comb(room, filled), acb(0), dtype=object)
            for last in chosen:
                earlier = tuple(n for n in chosen if n != last)
                row, before = weights(last, earlier), filled - widths[last]
                for x in range(before, room - widths[last] + 1):
                    start = sum(comb(x + k, before + 1 + k) for k in range(widths[last]))
                    size = comb(x, before)
                    table[start : start + size] += tables[earlier][:size] * _scalar(row[x])
        tables = larger
    (table,) = tables.values()
    return dict(zip(sorted(_masks(sites, whole)), table.tolist(), strict=True))


def _scalar(value: acb) -> Any:
    return np.array(value, dtype=object)


def _masks(sites: int, count: int) -> list[int]:
    return [sum(1 << x for x in chosen) for chosen in combinations(range(sites), count)]


def _powers(wave: acb, count: int) -> list[acb]:
    return [wave**x for x in range(count)]


def _scattering(delta: arb, left: acb, right: acb) -> acb:
    return (1 + left * (right - 2 * delta)) / (left - right)


def ring_amplitudes(
    sites: int, delta: arb, waves: Sequence[acb], has_pair: bool, closing: acb
) -> Amplitudes:
    """The same object twice in `waves` is two infinite roots. `closing` is e^(−iφ)."""
    pair = len(waves)
    powers = [_powers(wave, sites) for wave in (*waves, acb(-1))]
    factors = {
        (j, n): acb(1) if left is right else _scattering(delta, left, right)
        for j, left in enumerate(waves)
        for n, right in enumerate(waves)
    }
    for n, wave in enumerate(waves if has_pair else ()):
        factors[pair, n], factors[n, pair] = (2 * delta - wave) / wave, 2 * delta * wave - 1

    def weights(last: int, earlier: Sequence[int]) -> list[acb]:
        factor = prod((factors[j, last] for j in earlier), start=acb(1))
        return [factor * power for power in powers[last]]

    found = _summed(sites, [1] * pair + [2] * has_pair, weights)
    if not has_pair:
        return found
    # The pair may straddle the closing bond. Translation gives those amplitudes from the others.
    step, top = -prod(waves, start=acb(1)) / closing, 1 << sites - 1
    for mask in [mask for mask in found if mask & 1 and mask & top and mask + 1 < 2 * top]:
        image, factor = mask, acb(1)
        while image & 1:
            image, factor = image >> 1 | top, factor * step
        found[mask] = factor * found[image]
    return found


def open_amplitudes(sites: int, delta: arb, waves: Sequence[acb], field: arb) -> Amplitudes:
    """The ends have the `field` h. The factor ± is that of the wave's own direction."""
    both = [(wave, 1 / wave) for wave in waves]
    rows = [
        [np.array(_powers(z, sites)) * _scalar(sign * (z - field)) for sign, z in zip((1, -1), zs)]
        for zs in both
    ]
    factors = {
        (j, n, side): _scattering(delta, there, z) * _scattering(delta, back, z)
        for j, (there, back) in enumerate(both)
        for n in range(len(waves))
        for side, z in enumerate(both[n] if n != j else ())
    }

    def weights(last: int, earlier: Sequence[int]) -> list[acb]:
        scales = (prod((factors[j, last, s] for j in earlier), start=acb(1)) for s in (0, 1))
        return list(reduce(add, (row * _scalar(scale) for row, scale in zip(rows[last], scales))))

    return _summed(sites, [1] * len(waves), weights)


def lowered(state: Amplitudes, sites: int, sign: int) -> Amplitudes:
    """Σ sign^x S⁻_x on a state: one more magnon, with an infinite root at Δ = sign."""
    result: Amplitudes = {}
    for mask, amplitude in state.items():
        checkpoint()
        for x in (x for x in range(sites) if not mask >> x & 1):
            result[mask | 1 << x] = result.get(mask | 1 << x, 0) + amplitude * sign**x
    return result

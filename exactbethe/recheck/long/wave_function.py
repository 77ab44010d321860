"""Bethe's wave function of the XXZ chain with hops of +1/2, for magnons with the waves z = e^(ik).

With f(z, z′) = (1 + zz′ − 2Δz)/(z − z′), the amplitude of x₁ < x₂ < … is a sum over their orders:

    ring:   Σ ∏_n z_n^(x_n) ∏_{j<n} f(z_j, z_n)
    open:   Σ ∏_n Σ_± ±(z_n − h) z_n^(x_n) ∏_{j<n} f(z_j, z_n) f(1/z_j, z_n),    z_n → z_n^(±1)

The magnons that a descendant has lost have z = Δ = ±1, and scatter off nothing.
"""

from itertools import combinations
from math import comb, prod

from exactbethe.recheck.balls import Ball, Vector, normalised
from exactbethe.recheck.chains.transfer import powers
from exactbethe.recheck.long.forms import Form
from exactbethe.recheck.outcomes import tick


def unit_vector(form: Form, waves: Vector, basis: dict[int, int]) -> Vector:
    """In the model's basis. It is proved not to be 0 before it is normalised."""
    chain, bits, count = form.chain, waves[0].bits, form.count + form.lost
    delta, one = chain.delta.ball(bits), Ball.of(1, bits)

    def f(left: Ball, right: Ball) -> Ball:
        return (left * (right - delta * 2) + 1) / (left - right)

    # For each magnon, and each way that it runs: its weight on each site, and against each other.
    ways: list[list[tuple[Vector, Vector]]] = []
    for n, wave in enumerate(waves):
        ways.append([])
        for z, sign in ((wave, 1),) if form.ends is None else ((wave, 1), (one / wave, -1)):
            factors = [one if j == n else f(other, z) for j, other in enumerate(waves)]
            weights = powers(z, chain.sites - 1)
            if form.ends is not None:
                weights = [(z - delta * form.ends) * sign * power for power in weights]
                factors = [a if j == n else a * f(one / waves[j], z) for j, a in enumerate(factors)]
            ways[-1].append((weights, factors + [one] * form.lost))
    ways += [[(powers(delta, chain.sites - 1), [one] * count)]] * form.lost

    # A table holds the amplitudes of some magnons, for their sets of sites in the order of masks.
    tables: dict[tuple[int, ...], Vector] = {(): [one]}
    for placed in range(count):
        room = range(placed, chain.sites - count + placed + 1)
        larger = {}
        for chosen in combinations(range(count), placed + 1):
            tick("Bethe vector", placed / count)
            parts = []
            for last in chosen:
                earlier = tuple(n for n in chosen if n != last)
                scaled = [(w, prod((a[j] for j in earlier), start=one)) for w, a in ways[last]]
                row = [sum((w[x] * factor for w, factor in scaled), one * 0) for x in room]
                table = tables[earlier]
                parts.append([a * w for x, w in zip(room, row) for a in table[: comb(x, placed)]])
            larger[chosen] = [sum(terms[1:], terms[0]) for terms in zip(*parts)]
        tables = larger
    (amplitudes,) = tables.values()
    flip, odd = (1 << chain.sites) - 1 if form.is_flipped else 0, int("10" * chain.sites, 2)
    by_mask = dict(zip(sorted(state ^ flip for state in basis), amplitudes, strict=True))
    signs = ((state & odd).bit_count() % 2 and chain.are_fermions for state in basis)
    return normalised(
        [-by_mask[s ^ flip] if is_odd else by_mask[s ^ flip] for s, is_odd in zip(basis, signs)]
    )

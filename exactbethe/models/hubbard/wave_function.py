"""One amplitude of the nested Bethe wave function, which proves that its vector is not 0.

Put the electrons on rising sites x_j, from 1, with their operators in that order, and let the
electrons y_1 < … < y_m have spin down. With s = sin k, Lieb and Wu's amplitude on a ring is

    Σ ∏_{a<b} (1 − 2iu/(Λ_a − Λ_b)) · det[ e^(i k_n x_j) ∏_{y_a>j} (Λ_a − s_n − iu)
                                                         ∏_{y_a<j} (Λ_a − s_n + iu) ],

summed over the orders of the Λ. On an open chain the sum also runs over their signs, with the
product of those signs and a factor 1 + 2iu/(Λ_a + Λ_b) for each pair. Each entry then has the
factor ∏_a (Λ_a + s_n − iu), and its mirror image under k → −k is subtracted.

Why that is an eigenvector. It is Σ ± e^(i Σ k_j x_j) A(k), over the orders of the k, and on an open
chain their signs. The spin vector A is ∏B(Λ_a)|↑…↑⟩, up to a factor that depends on the Λ alone,
for the Lax operators L_j(s_j) = Λ − s_j − iu + 2iu·P_j, with P_j an exchange of spins. B is an
entry of L_N(s_N) ⋯ L_1(s_1), which on an open chain is Sklyanin's, with L_1(−s_1) ⋯ L_N(−s_N) after
it. By the Yang-Baxter equation, exchanging two neighbouring k acts on A as Yang's scattering
matrix, which is Hψ = Eψ where electrons meet. L_1(s)L_1(−s) is even in s, so ψ vanishes at x_1 = 0.
To close the ring, or to vanish at x_N = L + 1, A must be an eigenvector of the transfer matrix at
s_N. The equations of the Λ make it one, and those of the k give it the right eigenvalue. An
antiperiodic spin twists the transfer matrix, and leaves B alone.

If m is below the number of down spins, S⁻ leads to the sector. It loses no vector, as Sᶻ stays ≥ 0.
"""

from collections.abc import Sequence
from itertools import combinations, permutations, product
from math import factorial, prod
from random import Random

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import I, is_nonzero
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.models.hubbard.electrons import Electrons

_MOST_WORK = 4_000_000  # Determinants, times the cube of their size.
_CONFIGURATIONS = 8  # A symmetry makes some amplitudes 0.


def is_within_reach(chain: Electrons, spin_count: int) -> bool:
    terms = factorial(spin_count) * (1 if chain.is_ring else 2**spin_count)
    return terms * chain.count**3 <= _MOST_WORK


def amplitude(
    chain: Electrons,
    momenta: Sequence[arb],
    spins: Sequence[arb],
    sites: Sequence[int],
    downs: Sequence[int],
) -> acb:
    """For electrons on these `sites`, of which those at the places `downs` have spin down."""
    iu, sides = I * chain.u.real_ball(), (1,) if chain.is_ring else (1, -1)
    sines = [k.sin() for k in momenta]
    waves = {side: [[(I * side * k * x).exp() for x in sites] for k in momenta] for side in sides}

    def row(n: int, side: int, order: Sequence[arb]) -> list[acb]:
        s = side * sines[n]
        mirror = acb(1) if chain.is_ring else prod((x + s - iu for x in order), start=acb(side))
        before, after = [x - s - iu for x in order], [x - s + iu for x in order]
        entries, passed = [], 0
        for place, wave in enumerate(waves[side][n]):
            is_down = place in downs
            entries.append(prod(after[:passed] + before[passed + is_down :], start=wave * mirror))
            passed += is_down
        return entries

    total = acb(0)
    for unsigned, signs in product(permutations(spins), product(sides, repeat=len(spins))):
        checkpoint()
        order, weight = [x * sign for x, sign in zip(unsigned, signs)], acb(prod(signs))
        for a, b in combinations(order, 2):
            weight *= prod(1 - side * 2 * iu / (a - side * b) for side in sides)
        parts = [acb_mat([row(n, side, order) for n in range(len(sines))]) for side in sides]
        total += weight * sum(parts[1:], parts[0]).det()
    return total


def has_nonzero_amplitude(chain: Electrons, momenta: Sequence[arb], spins: Sequence[arb]) -> bool:
    chance = Random(0)
    for _ in range(_CONFIGURATIONS):
        sites = sorted(chance.sample(range(1, chain.sites + 1), chain.count))
        downs = chance.sample(range(chain.count), len(spins))
        if is_nonzero(amplitude(chain, momenta, spins, sites, downs)):
            return True
    return False

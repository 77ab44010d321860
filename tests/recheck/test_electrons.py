"""A Hubbard state that is chosen by its quantum numbers: both proofs that it is an eigenstate."""

from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from math import prod
from random import Random

import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.models.hubbard import wave_function
from exactbethe.models.hubbard.electrons import Electrons
from exactbethe.models.hubbard.solving import LiebWuBranch
from exactbethe.recheck.balls import Ball
from exactbethe.recheck.chains.hubbard import Hubbard
from exactbethe.recheck.expressions import Expression as Time
from exactbethe.recheck.fields import Field
from exactbethe.recheck.large.checking import only_rank
from exactbethe.recheck.long import nested
from exactbethe.recheck.outcomes import Shortfall, Unproved

BITS = 128


def both_amplitudes(model, momenta, spins):
    """Of the first proof and of the second, for U = 3."""
    is_ring, (up, down) = model.is_ring, (model.up, model.down)
    chain = Electrons.of(model.sites, up, down, Expression.of(3), Expression.of(1), is_ring, 1)
    *rows, (u,) = ([Ball.of(Fraction(x), BITS) for x in row] for row in (momenta, spins, [0.75]))
    second = nested.Nested(*rows, u, is_ring)
    balls = [list(map(arb, row)) for row in (momenta, spins)]
    return chain, balls, second


@pytest.mark.parametrize(
    ("model", "numbers"),
    [
        (eb.Hubbard(5, 2, 2, 3), "-2,0,1,2,-1/2,1/2"),
        (eb.Hubbard(5, 2, 1, 3), "-1/2,1/2,5/2,1/2"),
        (eb.Hubbard(4, 2, 2, 3, boundary="open"), "1,2,3,4,1,2"),
    ],
)
def test_both_wave_functions_are_the_eigenvector(model, numbers):
    (state,) = eb.roots(model, quantum_numbers=numbers, digits=20).states
    assert "rests_on" not in state.details
    roots = ([float(x) for x in state.details[key]] for key in ("momenta", "spin_rapidities"))
    chain, balls, second = both_amplitudes(model, *roots)
    vector, sets = [], (combinations(range(1, model.sites + 1), n) for n in (model.up, model.down))
    for place, (ups, downs) in enumerate(product(*sets)):
        electrons = sorted([(x, 0) for x in ups] + [(x, 1) for x in downs])
        sites, turned = [x for x, _ in electrons], [j for j, e in enumerate(electrons) if e[1]]
        with working(BITS):
            value = complex(wave_function.amplitude(chain, *balls, sites, turned))
        if place % 5 == 0 and len(set(sites)) == len(sites):
            other = second.amplitude(sites, turned)
            assert complex(other.re, other.im) / 2**BITS == pytest.approx(value, abs=1e-9)
        vector.append(value * (-1) ** sum(y < x for x in ups for y in downs))
    hops, pairs = model.sparse_operators()
    miss = (hops + 3 * pairs) @ vector - float(state.energy) * np.array(vector)
    assert np.linalg.norm(miss) < 1e-12 * np.linalg.norm(vector)


def hops(taken, chain, is_antiperiodic):
    """The sites of one spin after each hop, and the fermions' sign."""
    for x, step in product(taken, (1, -1)):
        y, rest = (x + step - 1) % chain.sites + 1, [z for z in taken if z != x]
        is_closing = y != x + step
        if y not in taken and (chain.is_ring or not is_closing):
            passed = sum((z < x) != (z < y) for z in rest) + (is_closing and is_antiperiodic)
            yield tuple(sorted([*rest, y])), (-1) ** passed


def exact(ball):
    mantissa, exponent = map(int, ball.mid().man_exp())
    return Ball.of(mantissa * Fraction(2) ** exponent, BITS)


@pytest.mark.parametrize(
    ("sizes", "coupling", "hopping", "is_ring", "charges", "spins"),
    [
        ((2, 1, 1), 3, 1, True, "-1/2 1/2", "0"),  # Both bonds join the same two sites.
        ((9, 3, 1), "1/3", 1, True, "-5/2 -1/2 1/2 7/2", "1"),
        ((6, 3, 2), 30, 1, True, "-2 -1 0 1 3", "-1 0"),
        ((7, 3, 3), 4, 1, True, "-5/2 -3/2 -1/2 1/2 3/2 7/2", "-1 0 1"),
        ((5, 2, 2), 2, -1, True, "-3/2 -1/2 1/2 5/2", "-1/2 1/2"),  # Both spins are antiperiodic.
        ((5, 2, 4), -4, 1, True, "-3/2 1/2 3/2", "0"),  # The down spin is.
        ((5, 3, 4), 4, 1, True, "-1 0 2", "1/2"),  # The holes of both are.
        ((7, 2, 1), "1/3", 1, False, "1 4 6", "2"),
        ((6, 3, 4), -2, -1, False, "1 2 4 5 6", "1 3"),
        ((6, 4, 4), 7, 1, False, "1 3 4 6", "1 2"),
        ((7, 3, 3), 4, 1, False, "1 2 3 4 5 7", "1 2 3"),
    ],
)
def test_a_row_of_h_on_the_wave_function_is_e_times_it_to_25_digits(
    sizes, coupling, hopping, is_ring, charges, spins
):
    """In the chain that the sector is reduced to. The row has a doubly occupied site."""
    chain = Electrons.of(*sizes, Expression.of(coupling), Expression.of(hopping), is_ring, 1)
    branch = LiebWuBranch(chain, *(tuple(map(Fraction, row.split())) for row in (charges, spins)))
    chance, last = Random(1), chain.sites
    ups = (1, *sorted(chance.sample(range(2, last + 1), chain.up - 1)))
    downs = tuple(sorted([1, last, 3][: chain.down]))

    @cache
    def psi(ups, downs):
        electrons = sorted([(x, 0) for x in ups] + [(x, 1) for x in downs])
        sites, turned = [x for x, _ in electrons], [j for j, e in enumerate(electrons) if e[1]]
        value = wave_function.amplitude(chain, *roots, sites, turned)
        return value * (-1) ** sum(y < x for x in ups for y in downs)

    with working(BITS):
        roots, u = branch.roots(branch.enclose(branch.approx_solution())), chain.u.real_ball()
        first, second = chain.antiperiodic
        terms = [-sign * psi(moved, downs) for moved, sign in hops(ups, chain, first)]
        terms += [-sign * psi(ups, moved) for moved, sign in hops(downs, chain, second)]
        diagonal = 4 * u * len({*ups} & {*downs}) + 2 * sum(k.cos() for k in roots[0])
        assert abs(sum(terms) + diagonal * psi(ups, downs)) < 1e-25 * abs(psi(ups, downs))
        place = list(range(1, chain.count + 1)), list(range(1, 2 * chain.down, 2))
        own = wave_function.amplitude(chain, *roots, *place)
        other = nested.Nested(*([*map(exact, row)] for row in roots), exact(u), is_ring)
        other = other.amplitude(*place)
        assert abs(own - acb(other.re, other.im) / 2**BITS) < 1e-25 * abs(own)


def created(rapidities, sines, c, is_ring):
    """∏B(Λ)|↑…↑⟩, for Sklyanin's B on an open chain. Axis 0 is the auxiliary spin."""
    state = np.zeros((2,) * len(sines), complex)
    state[(0,) * len(sines)] = 1
    for x in rapidities:
        row = list(enumerate(sines, 1))
        mirrored = [] if is_ring else [(j, -s) for j, s in reversed(row)]
        both = np.array([0 * state, state])
        for j, s in mirrored + row:
            both = (x - s - c / 2) * both + c * both.swapaxes(0, j)
        state = both[0]
    return state


@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize("spins", [[0.4, -1.3], [0.4, -1.3, 2.2]])
def test_off_shell_the_formula_is_the_algebraic_bethe_vector(boundary, spins):
    momenta, sites, is_ring = [0.3, 1.1, 1.7, 2.9], [1, 2, 4, 7], boundary == "periodic"
    chain, balls, _ = both_amplitudes(eb.Hubbard(7, 2, 2, 3, boundary=boundary), momenta, spins)
    total = 0
    for order, signs in product(permutations(momenta), product((1, -1)[: 2 - is_ring], repeat=4)):
        sign, k = (
            prod(signs) * (-1) ** sum(a > b for a, b in combinations(order, 2)),
            np.array(order),
        )
        wave = sign * np.exp(1j * (k * signs) @ sites)
        total += wave * created(spins, np.sin(k * signs), 1.5j, is_ring)
    ratios = []
    for downs in combinations(range(4), len(spins)):
        with working(BITS):
            value = complex(wave_function.amplitude(chain, *balls, sites, downs))
        ratios.append(total[tuple(int(j in downs) for j in range(4))] / value)
    assert abs(ratios[0]) > 1e-3 and np.allclose(ratios, ratios[0], rtol=1e-10, atol=0)


def test_a_zero_vector_is_proved_nothing():
    chain, balls, second = both_amplitudes(eb.Hubbard(5, 2, 1, 3), [0.3, 0.3, 1.1], [0.2])
    with working(BITS):
        assert not wave_function.has_nonzero_amplitude(chain, *balls)
    with pytest.raises(Shortfall, match="other than 0"):
        second.require_nonzero(5)


def test_an_energy_gives_a_rank_only_if_its_level_is_alone():
    """At U = 3 the levels are −1, 0, 3 and 4. At U = 0 the middle two meet."""

    def rank(coupling):
        table = {"sites": 2, "up": 1, "down": 1, "U": coupling, "boundary": "open"}
        return only_rank(Hubbard(Field(table)), Time.of(0), Ball(0, 0, 1, BITS))

    assert rank(3) == rank("1e-25") == 1
    with pytest.raises(Unproved, match="told from another"):
        rank(0)


def test_past_their_reach_the_first_proof_says_so_and_the_second_is_undecided():
    numbers = [*range(1, 13), *range(1, 7)]
    result = eb.roots(eb.Hubbard(12, 6, 6, 4, boundary="open"), quantum_numbers=numbers, digits=9)
    assert "not being 0" in result.states[0].details["rests_on"]
    outcome = eb.verify(result)
    assert (outcome.verdict, "too many terms" in outcome.reason) == ("undecided", True)

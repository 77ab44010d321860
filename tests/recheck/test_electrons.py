"""A Hubbard state that is chosen by its quantum numbers: both proofs that it is an eigenstate."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from flint import arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.models.hubbard import wave_function
from exactbethe.models.hubbard.electrons import Electrons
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

"""Which proof a lone state gets, and how its rank follows from its energy."""

from dataclasses import replace

import numpy as np
import pytest

from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long import checking
from exactbethe.recheck.long.pairing import Pairs, _Quadratic
from exactbethe.recheck.long.solution import Solution
from exactbethe.recheck.outcomes import Unproved, Wrong
from tests.bounds.recheck_chains.tools import (
    BITS,
    NOW,
    centre,
    claim,
    disc,
    hubbard,
    matrix,
    model,
    radius,
    stated_box,
    xxz,
)

LEVELS = matrix(np.diag([1, 1.05, 2, 4, 7]))
ROOTS = {"roots": [], "roots_at_infinity": 3}


def richardson(count, pairs, g):
    return model("richardson", levels=list(map(str, range(count))), M=pairs, g=g)


@pytest.mark.parametrize(
    ("source", "state", "is_solved"),
    [
        (xxz(9, 3, "1", J="-1"), claim(0, **ROOTS), True),
        (xxz(9, 3, "1", J="-1"), claim(1, **ROOTS), False),
        (xxz(9, 3, "1", J="-1"), claim(0), False),
        (xxz(8, 3, "1", J="-1"), claim(0, **ROOTS), False),
        (xxz(9, 3, "1"), claim(0, **ROOTS), False),
        (hubbard(5, 2, 2, "0"), claim(0), True),
        (hubbard(5, 2, 2), claim(0), False),
        (richardson(9, 3, "0.01"), claim(0), False),
        (richardson(9, 3, "-0.01"), claim(0, **ROOTS), False),
    ],
)
def test_without_momenta_only_a_large_models_known_extreme_state_is_solved(
    source, state, is_solved
):
    assert (checking._solver(state, source, NOW, 1, 8) is not None) == is_solved


def rank(state, found):
    return checking._prove_rank(state, found, LEVELS, NOW, 1, 1)


@pytest.mark.parametrize(
    ("found", "how"),
    [
        (Solution(disc(1), 1, lambda: 1), "theorem"),
        (Solution(disc(1), 1, lambda: None), "theorem"),
        (Solution(disc(1, 0.04), 1), "inertia"),
        (Solution(disc(1, 0.06), 1), "matrix"),
        (Solution(disc(1 + 1.5e-10), 0), "matrix"),
    ],
)
def test_a_rank_comes_from_a_theorem_a_count_or_the_matrix(found, how):
    assert how in rank(claim(0, 1, 0.01), found)


@pytest.mark.parametrize(
    ("state", "found", "ending", "words"),
    [
        (claim(0, 1.05), Solution(disc(1.05), 1), Wrong, "misses the energy"),
        (claim(0, 1.02, 0.04), Solution(disc(1.05), 1), Unproved, "another level"),
        (claim(0, 1, 0.01), Solution(disc(1 + 2.5e-10), 0), Unproved, "another level"),
        (claim(1, 1), Solution(disc(1), 1), Wrong, "is level 0, and not level 1"),
        (claim(1, 1), Solution(disc(1), 1, lambda: None), Unproved, "multiplicity"),
        (claim(degenerate_with=[1]), Solution(disc(1), 1, lambda: None), Unproved, "multiplicity"),
        (claim(degenerate_with=[1]), Solution(disc(1), 1), Wrong, "degenerate_with is wrong"),
        (claim(degenerate_with=[]), Solution(disc(1), 1), Wrong, "degenerate_with is wrong"),
    ],
)
def test_a_rank_or_a_tie_that_does_not_follow_is_refused(state, found, ending, words):
    with pytest.raises(ending, match=words):
        rank(state, found)


def pair(g, shift=0):
    """The lower state of one pair on the levels 0 and 1."""
    energy = 1 - g - (1 + g * g) ** 0.5
    state = claim(roots=[stated_box(energy + shift)], roots_at_infinity=0)
    return energy, Pairs(state, richardson(2, 1, str(g)), NOW, 1, 8)


def test_richardsons_followed_state_is_ranked_only_for_negative_hops():
    (energy, attractive), (_, repulsive) = pair(0.1), pair(-0.1)
    found = attractive.solution(BITS)
    assert centre(found.energy) == pytest.approx(energy) and found.extreme() == 1
    with pytest.raises(Unproved, match="no theorem"):
        repulsive.solution(BITS).extreme()


@pytest.mark.parametrize(("g", "ending"), [(0.1, Wrong), (-0.1, Unproved)])
def test_other_roots_are_false_only_of_a_ranked_state(g, ending):
    with pytest.raises(ending, match="not"):
        pair(g, 1e-3)[1].solution(BITS)


def test_the_residues_must_be_in_the_box_that_was_followed():
    own = pair(0.1)[1]
    own.end = replace(own.end, box=replace(own.end.box, radii=np.full(2, 1e-140)))
    with pytest.raises(Unproved, match="the one that was followed"):
        own.solution(BITS)


def test_the_sums_over_levels_hold_for_the_widest_residue():
    sums = _Quadratic([NOW, Expression.of(1)], 1).sums([disc(1), disc(0, 0.25)])
    assert [centre(ball) for ball in sums] == [-0.5, -0.5]
    assert all(0.125 <= radius(ball) < 0.26 for ball in sums)

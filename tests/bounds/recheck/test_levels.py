"""Counts, eigenvectors and ties, from bad guesses and wide entries."""

from fractions import Fraction
from itertools import permutations
from types import SimpleNamespace

import pytest

from exactbethe.recheck import eigenvalues, eigenvectors, joint, ties
from exactbethe.recheck.balls import Ball, normalised
from exactbethe.recheck.cavity import Cavity
from exactbethe.recheck.claims import Interval
from exactbethe.recheck.eigenvalues import Levels, as_block
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.joint import JointState, joint_states
from exactbethe.recheck.linear import Point
from exactbethe.recheck.outcomes import Shortfall, Unproved
from exactbethe.recheck.readings import _shared_value
from exactbethe.recheck.sectors import Sector
from tests.bounds.recheck.wide import BITS, ONE, disc, miss

FINE = 40


def diagonal(*entries, bits=BITS):
    return Sector(len(entries), bits, {(k, k): disc(x, 0, bits) for k, x in enumerate(entries)})


def symmetric(entries):
    return entries | {(j, i): entry.conjugate() for (i, j), entry in entries.items()}


def test_the_error_of_a_count_has_the_pivots_the_entries_and_each_reflection():
    matrix = symmetric({(0, 1): Ball(3, 0, 10, BITS), (0, 2): Ball(4, 0, 0, BITS)})
    assert Levels([(matrix, 3)], 3, BITS).error == 2 + 2 * 10 + 3 * 2


def test_counts_hold_after_a_reflection_that_clears_nothing(monkeypatch):
    monkeypatch.setattr(eigenvalues, "isqrt", lambda _: 0)
    levels = Levels([(symmetric({(0, 2): Ball(1000, 0, 0, BITS)}), 3)], 3, BITS)
    assert (levels.first_from(-1100), levels.proved_below(1100)) == (0, 3)
    assert levels.first_from(-999) >= 1
    assert levels.proved_below(999) <= 2


def test_a_complex_matrix_keeps_its_imaginary_part():
    levels = Levels([as_block(symmetric({(0, 1): disc(1j)}), 2)], 2, BITS)
    assert levels.within(Interval.around(disc(1, 0.01))) == (range(1, 2), range(1, 2))


@pytest.mark.parametrize("mid", [0.5, 1.5])
def test_a_level_at_an_end_of_a_ball_is_only_possibly_inside(mid):
    surely, possibly = diagonal(1).levels.within(Interval.around(disc(mid, 0.5)))
    assert (list(surely), list(possibly)) == ([], [0])


def test_a_matrix_beyond_the_limit_is_not_tried():
    with pytest.raises(Unproved, match="at most 1,001 rows"):
        Levels([({}, 1002)], 1002, BITS)


def enclosed(monkeypatch, sector, guess, index=0):
    guess = [disc(x) for x in guess]
    monkeypatch.setattr(eigenvectors, "_approx_eigenpair", lambda *_: (0, guess))
    return eigenvectors.enclose_eigenvector(sector.matrix, sector.levels, index)


@pytest.mark.parametrize("other", [1.01, -1.01])
def test_a_poor_guess_is_widened_by_its_residual_over_the_gap(monkeypatch, other):
    vector = enclosed(monkeypatch, diagonal(0, other), [1, 0.01], int(other < 0))
    assert all(2**0.5 * 0.00999 < ball.rad / ONE < 0.021 for ball in vector)


def test_the_least_residual_still_widens_the_vector(monkeypatch):
    matrix = symmetric({(0, 1): Ball(0, 0, 1, BITS, True), (1, 1): disc(1000)})
    vector = enclosed(monkeypatch, Sector(2, BITS, matrix), [1, 0])
    assert vector[1].rad > normalised([disc(1), disc(0)])[1].rad


def test_the_vector_of_another_level_is_refused(monkeypatch):
    with pytest.raises(Shortfall, match="separated"):
        enclosed(monkeypatch, diagonal(0, 1.01), [0, 1])


def lowest_state(monkeypatch, other, guess):
    """Of the levels 0 and `other`."""
    balls = [disc(x, 0, FINE) for x in guess]
    point = Point([a.re for a in balls], [a.im for a in balls], FINE)
    monkeypatch.setattr(joint, "approx_joint_basis", lambda *_: ([point], [0]))
    (state,) = joint_states(diagonal(0, other, bits=FINE), -100, 100)
    return state


@pytest.mark.parametrize("other", [1.01 / 2**12, -1.01 / 2**12, 1.01 / 2**24])
def test_a_slack_covers_what_a_guess_has_of_other_levels(monkeypatch, other):
    assert 0.01 <= lowest_state(monkeypatch, other, [1, 0.01]).slack / 2**FINE < 0.0103


@pytest.mark.parametrize("guess", [[1.15, 0], [1 + 0.5j, 0], [0.96, 0.28]])
def test_a_guess_that_is_far_from_a_unit_eigenvector_is_refused(monkeypatch, guess):
    with pytest.raises(Shortfall, match="could not be enclosed"):
        lowest_state(monkeypatch, 1.01 / 2**12, guess)


def test_a_guessed_value_is_widened_by_four_times_its_residual(monkeypatch):
    monkeypatch.setattr(joint, "approx_value", lambda *_: disc(0.125, 0, FINE))
    assert 0.5 <= lowest_state(monkeypatch, 1, [0.9, 0]).energy.rad / 2**FINE < 0.501


def fellows(values, slack=0, size=1):
    states = []
    for k, value in enumerate(values):
        point = Point([int(size * ONE) * (j == k) for j in (0, 1)], [0, 0], BITS)
        states.append(JointState(diagonal(0, 0), [value], point, slack, states))
    return states


@pytest.mark.parametrize("size", [1, 1.125])
def test_a_lone_vector_allows_for_its_slack_its_fellows_and_its_length(size):
    state, _ = fellows([Ball(0, 0, 10, BITS), Ball(1000, 0, 90, BITS)], 50, size)
    share = -(-10 * ONE // 900)
    assert state.vector()[0].rad == 2 * (50 + share) + (size**2 - 1) * ONE + 2


def test_states_that_no_charge_parts_have_a_span_and_no_vector():
    state, _ = fellows([disc(0, 0.25), disc(0.5, 0.25)], 50)
    assert [vector[0].rad for vector in state.span()] == [50, 50]
    with pytest.raises(Shortfall, match="no charge tells"):
        state.vector()
    with pytest.raises(Shortfall, match="told apart"):
        fellows([disc(0), disc(0)], ONE // 7)[0].span()


def test_a_ranked_state_takes_the_widest_radius(monkeypatch):
    monkeypatch.setattr(joint, "enclose_eigenvector", lambda *_: [disc(1), disc(0, 0.125)])
    assert joint.ranked_state(diagonal(0, 1), 0).slack == ONE // 8


def test_a_shared_value_holds_on_a_basis_of_short_vectors():
    span = [[disc(1), disc(0)], [disc(0), disc(0.51)]]
    ball = _shared_value(diagonal(0, 1).matrix, span)
    assert miss(ball, 1) <= ball.rad < 1.05 * ONE


@pytest.mark.parametrize(
    ("balls", "sizes"),
    [
        ([(0, 1), (2, 1), (5, 1)], [2, 1]),
        ([(0, 1), (2, 0.25), (9, 8.5)], [3]),
        ([(14, 4), (11, 0), (17, 0)], [3]),
        ([(-9, 1), (-6, 1)], [1, 1]),
    ],
)
def test_clusters_are_the_runs_of_overlapping_energies(balls, sizes):
    for order in permutations(SimpleNamespace(energy=disc(*ball)) for ball in balls):
        assert [len(run) for run in ties.clusters(list(order))] == sizes


@pytest.mark.parametrize(("rad", "expected"), [(0.125, True), (0.25, False)])
def test_a_symmetry_links_states_only_by_a_proved_overlap(rad, expected):
    vectors = [disc(1), disc(0)], [disc(1), disc(0.25, rad)]
    states = [SimpleNamespace(vector=vector.copy) for vector in vectors]
    assert ties.are_linked(states, [lambda vector: vector[::-1]]) is expected


def window(energies, rad=0):
    vectors = [disc(1, rad), disc(0, rad), disc(0)], [disc(0, rad), disc(1, rad), disc(0)]
    return [
        SimpleNamespace(energy=energy, projection=vector.copy, sector=diagonal(0))
        for energy, vector in zip(energies, vectors)
    ]


def test_an_annihilator_must_annihilate_and_must_fill_the_span():
    annihilator, states = ties.Annihilator({(2, 2): Fraction(1)}, 3), window([disc(0)] * 2)
    assert annihilator.proves_equal(states, states)
    with pytest.raises(Shortfall, match="independent"):
        annihilator.proves_equal(window([disc(0)] * 2, 1), states)
    annihilator = ties.Annihilator({(2, 2): Fraction(1)}, 3)
    annihilator.polynomial = [1, 0]
    assert not annihilator.proves_equal(states, states)


def test_the_lone_zero_is_sought_on_all_of_the_clusters_balls(monkeypatch):
    monkeypatch.setattr(ties, "_has_lone_zero", lambda _, low, high, bits: (low / ONE, high / ONE))
    states = window([disc(-1, 2), disc(1, 4.5)][::-1])
    annihilator = ties.Annihilator({(2, 2): Fraction(1, 2)}, 3)
    assert annihilator.proves_equal(states, states) == (-7, 11)


def test_an_overlap_with_integers_adds_the_radii():
    assert ties._overlap([Ball(1, 0, 4, BITS), Ball(1, 0, 6, BITS)], [3, -5]).rad == 42


@pytest.mark.parametrize(
    ("polynomial", "low", "high"),
    [
        ([1000, -16001, 64008, *[0] * 40], 8, 8.002),
        ([10**5, *[0] * 9, -180_100, *[0] * 9, 81_090], 0.98951, 0.98964),
        ([-6990, -507, 1, 0], 0, 2**-10),
    ],
)
def test_a_zero_is_not_lone_where_the_slope_vanishes(polynomial, low, high):
    low, high = disc(low).re, disc(high).re
    assert not ties._has_lone_zero(polynomial, low, high, BITS)
    assert ties._has_lone_zero(polynomial, low, low + 1, BITS)


def test_cauchys_estimate_is_used_on_less_than_half_its_disc():
    assert not ties._has_lone_zero([1, 0], 0, ONE // 2, BITS)


def is_on_pole(energy):
    """With N = 1, M = 2 and Δ = g = 1/3 the levels are ±1/2, and the upper is singular."""
    third = Expression.of(Fraction(1, 3))
    truth = SimpleNamespace(energy=energy, sector=diagonal(-0.5, 0.5))
    return Cavity(1, 2, {"g": third, "delta": third})._is_on_pole(Fraction(1), truth)


@pytest.mark.parametrize(("mid", "expected"), [(0.41, True), (0.59, True), (-0.5, False)])
def test_a_singular_level_is_found_anywhere_in_its_ball(mid, expected):
    assert is_on_pole(disc(mid, 0.1)) is expected


@pytest.mark.parametrize(
    ("energy", "words"),
    [
        (disc(0.45, 1), "separated"),
        (disc(-0.45, 1), "separated"),
        (Ball(ONE // 2 + 108, 0, 100, BITS), "near the pole"),
    ],
)
def test_a_pole_needs_one_level_and_a_sign_at_each_end(energy, words):
    with pytest.raises(Shortfall, match=words):
        is_on_pole(energy)

"""Kahan's bound, the count of inertia, and Collatz and Wielandt's bound, from bad guesses."""

from contextlib import nullcontext
from math import inf, sqrt
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import linalg

from exactbethe.recheck.large import levels
from exactbethe.recheck.large.levels import Pairs
from exactbethe.recheck.large.tables import Table, inner, norm
from exactbethe.recheck.outcomes import Shortfall
from tests.bounds.recheck_chains.tools import (
    BARELY,
    CLEARLY,
    COARSE,
    assert_covers,
    between,
    radius,
    table,
)

PAIR = [[2, -1], [-1, 2]]  # Its lowest level is 1.


def refusal(words, is_refused):
    return pytest.raises(Shortfall, match=words) if is_refused else nullcontext()


def use_factor(monkeypatch, factor):
    stand_in = SimpleNamespace(cholesky=lambda *_, **__: factor, LinAlgError=linalg.LinAlgError)
    monkeypatch.setattr(levels, "linalg", stand_in)


@pytest.mark.parametrize(("floor", "gap"), [(inf, 0.75), (1.5, 0.5)])
def test_a_gap_ends_at_the_next_ball_or_at_the_floor(floor, gap):
    pairs = Pairs(np.array([0.0, 1]), None, np.array([0.25, 0.125]), floor)
    assert radius(pairs.level(1)) == 0.125
    assert_covers(gap, pairs.gap(1))


def test_a_gap_must_be_twice_the_radius():
    with pytest.raises(Shortfall, match="level 0 could not be separated"):
        Pairs(np.array([0.0, 1]), None, np.array([0.4, 0.25]), inf).gap(0)


@pytest.mark.parametrize(("count", "factor"), [(1, 1.002), (2, 1.42)])
def test_a_radius_is_kahans_with_the_rounding_of_the_residual(coarse, count, factor):
    own = table(np.diag([1, 1, 3]), 0.01)
    radii = levels._radii(own, np.full(count, 1.125), np.eye(3)[:, :count])
    slack = 0.01 + own.rounding + 4 * COARSE * (own.norm + 1.125)
    assert_covers(radii[0], factor * sqrt(count) * (0.125 + 1.001 * slack))


@pytest.mark.parametrize(("share", "factor"), [(BARELY, 1.42 * sqrt(2)), (CLEARLY, 1.002)])
def test_levels_within_eight_whole_residuals_share_a_run(share, factor):
    values = np.array([0, 8 * sqrt(2) * (0.125 + 0.25) * share])
    radii = levels._radii(table(np.diag(values), 0.25), values + 0.125, np.eye(2))
    assert_covers(radii[1], factor * (0.125 + 1.001 * 0.25))


@pytest.mark.parametrize("excess", [-1e-6, 1e-6])
def test_vectors_must_be_orthonormal_beyond_the_rounding_of_their_products(monkeypatch, excess):
    monkeypatch.setattr(levels, "_DOUBLE", 2.0**-16)
    stretch = sqrt(1 + 1e-3 + excess - 2 * 2 * (4 + 4) * 2.0**-16)
    with refusal("not independent", excess > 0):
        assert levels._radii(table(np.eye(4)), np.ones(2), np.eye(4)[:, :2] * [stretch, 1]).all()


def test_guesses_must_rise():
    with pytest.raises(Shortfall):
        levels._radii(table(np.diag([1, 0])), np.array([1.0, 0]), np.eye(2))


@pytest.mark.parametrize(
    ("value", "place", "above", "words"), [(-5, 0, 1, "no gap"), (1, 1, 2, "missed")]
)
def test_the_lowest_levels_must_be_all_and_well_below_the_floor(
    monkeypatch, value, place, above, words
):
    guess = np.array([float(value)]), np.eye(3)[:, [place]], above
    monkeypatch.setattr(levels, "approx_low_levels", lambda *_: guess)
    with pytest.raises(Shortfall, match=words):
        levels.low_levels(table(np.diag([0, 1, 2])), 1)


def test_the_floor_lies_just_below_the_next_level():
    assert 1.9 < levels.low_levels(table(np.diag([1, 2, 3])), 1).floor < 2


@pytest.mark.parametrize("share", [BARELY, CLEARLY])
def test_the_margin_must_exceed_the_factors_miss_its_rounding_and_the_error(monkeypatch, share):
    monkeypatch.setattr(levels, "_DOUBLE", COARSE)
    use_factor(monkeypatch, factor := np.diag([1.5, 1.5]))
    rows, lift = np.diag([2.75, 3.875]), np.array([[1.0], [0]])
    size = table(rows).norm
    rounding = (2 + 4) * norm(factor) ** 2 + (1 + 4) * norm(lift) ** 2 + 8 * (size + 1 + 0.5)
    error = 0.5 / share - sqrt(2) * norm(np.array([0.125])) - rounding * COARSE
    with refusal("lost in rounding", share == BARELY):
        assert levels._require_positive(table(rows, error), 1, 0.5, lift) is None


def test_a_factor_is_not_trusted_to_be_triangular(monkeypatch):
    factor = np.eye(513)
    factor[0, -1] = 1
    use_factor(monkeypatch, factor)
    with pytest.raises(Shortfall, match="not triangular"):
        levels._require_positive(table(2 * np.eye(513)), 0.5, 0.5, np.zeros((513, 1)))


def test_the_trial_vector_is_a_unit_one_but_for_its_rounding(coarse, monkeypatch):
    errors, mean, guess = [], Table.mean, np.array([3.0, 4])
    monkeypatch.setattr(Table, "mean", lambda *given: errors.append(given[2]) or mean(*given))
    monkeypatch.setattr(levels, "approx_lowest_vector", lambda _: guess)
    assert levels.holds_lowest(table(PAIR), between(2, 3)) is False
    assert_covers(errors[0], 2 * inner(guess, guess)[1] / 25 + 4 * COARSE)


@pytest.mark.parametrize(
    ("share", "high", "answer"),
    [(CLEARLY, 2, True), (BARELY, 2, None), (CLEARLY, 1.01, None), (9, 0.9, False)],
)
def test_the_lowest_level_is_held_only_with_all_its_slack(coarse, monkeypatch, share, high, answer):
    monkeypatch.setattr(levels, "_POLISHING", 1)
    own = table(np.diag([1, 2]), 0.02)
    slack = 0.02 + 2 * own.rounding + 8 * COARSE * own.norm
    assert levels.holds_lowest(own, between(1 - slack * share, high)) is answer


@pytest.mark.parametrize(("hop", "answer"), [(-1, True), (1j, None)])
def test_the_lower_bound_takes_the_modulus_of_each_hop(monkeypatch, hop, answer):
    """Round a triangle, the lowest level is −2 for negative hops, and −√3 for these others."""
    monkeypatch.setattr(levels, "_POLISHING", 1)
    upper = np.array([[0, hop, 0], [0, 0, hop], [hop, 0, 0]])
    level = -2 if answer else -sqrt(3)
    claim = between(level - 1e-9, level + 1e-9)
    assert levels.holds_lowest(table(upper + upper.conj().T), claim) is answer

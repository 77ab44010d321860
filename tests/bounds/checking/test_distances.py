"""Distances between sets, and the search among states, against every pairing tried in turn."""

import random
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from flint import acb, arb

from exactbethe.checking.catalogue import Candidate, Catalogue
from exactbethe.checking.distances import Points, lower_bounds, point_error, set_error
from exactbethe.checking.matching import bottleneck_pairing
from tests.bounds.checking.support import assert_spans, claim, level

ROUNDOFF = 20 * 2.0**-52


@pytest.mark.parametrize(
    ("ball", "slack", "least"),
    [
        (arb(0, 0.5), 0, 0.5),
        (arb(0), arb(1, 0.5), 1.5),
        (arb(0), 1, 1 + ROUNDOFF),
        (arb(8), 0, 8 * ROUNDOFF),
        (arb(2) ** -1100, 0, 20 * 2.0**-1074),
    ],
)
def test_a_spread_covers_the_ball_the_slack_and_twenty_roundings(ball, slack, least):
    assert least <= Points.of([acb(ball)], [arb(slack)]).spreads[0] < least + 1e-6


@pytest.mark.parametrize(
    ("value", "spread", "truth", "width", "period", "unsigned", "least"),
    [
        (1, 0.25, 0, 0.125, None, False, 0.625),
        (8, 0, 3, 1, None, False, 1),
        (0.5, 1, 0, 0, None, False, 0),
        (-0.75, 0, 0.5, 0, None, True, 0.25),
        (7.75j, 0, 0, 0, acb(0, 4), False, 0.25),
        (7.75, 0.0625, 0, 0, acb(4), False, 0),
        (1e308, 0, -1e308, 0, None, False, 0),
    ],
)
def test_bounds_in_doubles_stay_below_the_error(
    value, spread, truth, width, period, unsigned, least
):
    found = lower_bounds(np.array([value]), spread, np.array([truth]), width, period, unsigned)
    assert 0.999 * least <= found[0] <= least * (1 - ROUNDOFF)


@pytest.mark.parametrize(
    ("value", "period", "unsigned", "error"),
    [(8.75, 4, False, 0.25), (8.25, 4, False, 0.25), (-0.75, None, True, 0.25)],
)
def test_a_root_is_compared_with_the_nearest_image(value, period, unsigned, error):
    found = point_error(Points.of([acb(value)]), 0, acb(0.5), period and acb(period), unsigned)
    assert_spans(found, error, error)


def test_a_root_whose_turn_is_unknown_has_no_bound():
    found = point_error(Points.of([acb(arb(0, 1.5))]), 0, acb(0), acb(4))
    assert found.lower.is_zero() and not found.upper.is_finite()


def _best(values, truths, side):
    """The least over all pairings of the largest distance to the near or the far side of a ball."""
    return min(
        max((max(0, abs(x - mid) + side * rad) for x, (mid, rad) in zip(order, truths)), default=0)
        for order in permutations(values)
    )


def _points(rng, count, radii):
    return [(rng.randrange(-40, 41) / 64, rng.choice(radii)) for _ in range(count)]


@pytest.mark.parametrize("radii", [(0,), (0, 1 / 128, 1 / 8)])
@pytest.mark.parametrize("tolerance", [0.001, 4])
def test_the_error_of_a_set_is_that_of_its_best_pairing(radii, tolerance):
    rng = random.Random(1)
    for size in [0, 1, 2, 3, 4] * 4:
        values, truths = [x for x, _ in _points(rng, size, radii)], _points(rng, size, radii)
        balls = Points.of([acb(arb(*truth)) for truth in truths])
        found = set_error(Points.of(list(map(acb, values))), balls, None, arb(tolerance))
        assert_spans(found, _best(values, truths, -1), _best(values, truths, 1))


def test_the_dearest_pair_is_as_cheap_as_can_be():
    rng = random.Random(2)
    for _ in range(20):
        costs = [{j: rng.randrange(50) for j in range(4)} for _ in range(4)]
        orders = [bottleneck_pairing(costs), *permutations(range(4))]
        dearest = [max(row[j] for row, j in zip(costs, order)) for order in orders]
        assert sorted(orders[0]) == [0, 1, 2, 3] and dearest[0] == min(dearest)


@pytest.mark.parametrize("radii", [(0,), (1 / 128, 1 / 8)])
def test_a_row_is_sorted_among_the_states_as_if_compared_with_each(radii):
    rng, tolerance = random.Random(3), Fraction(77, 256)
    for _ in range(25):
        states = [_points(rng, 3, radii) for _ in range(5)]
        levels = [
            level(k, arb(*e), [arb(*x) for x in roots]) for k, (e, *roots) in enumerate(states)
        ]
        energy, *roots = (x for x, _ in _points(rng, 3, radii))
        catalogue = Catalogue(levels, None, arb(float(tolerance)))
        found = catalogue.compare(Candidate.of(claim(energy, roots)))
        lows, highs = (
            [max(_best([energy], s[:1], side), _best(roots, s[1:], side)) for s in states]
            for side in (-1, 1)
        )
        assert set(found.passing) == {k for k in range(5) if highs[k] <= tolerance}
        assert set(found.doubtful) == {k for k in range(5) if lows[k] <= tolerance < highs[k]}
        assert highs[found.nearest] == min(highs)
        assert_spans(found.error, min(lows), min(highs))


@pytest.mark.parametrize(("infinite", "passing"), [(0, [0]), (1, [0]), (2, [])])
def test_no_more_roots_are_at_infinity_than_the_state_has(infinite, passing):
    catalogue = Catalogue([level(0, 0, [0.5], 1)], None, arb(0.01))
    row = Candidate.of(claim(roots=[0.5, *["inf"] * infinite]))
    assert catalogue.compare(row).passing == passing


def test_a_long_set_passes_though_only_some_of_its_roots_are_probed():
    roots = list(range(66))
    catalogue = Catalogue([level(0, 0, roots)], None, arb(1e-6))
    assert catalogue.compare(Candidate.of(claim(roots=roots)), find_nearest=False).passing == [0]


def test_a_state_without_roots_is_ruled_out_only_by_its_energy():
    levels = [level(0, 0), level(1, arb(0.5, 0.5)), level(2, 0.5)]
    catalogue = Catalogue(levels, None, arb(0.125))
    assert catalogue.compare(Candidate.of(claim(0, [1]))).unknown == [0, 1]
    assert catalogue.compare(Candidate.of(claim(None, [1]))).unknown == [0, 1, 2]


@pytest.mark.parametrize(("energy", "place"), [(-9, 0), (4.25, 4), (4.75, 5), (99, 7)])
def test_the_nearest_level_is_found(energy, place):
    catalogue = Catalogue([level(k, k) for k in range(8)], None, arb(0.01))
    assert catalogue.nearest_level(Candidate.of(claim(energy)))[0] == place

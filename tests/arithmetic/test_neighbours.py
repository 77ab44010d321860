import random
from itertools import combinations

import pytest
from flint import acb, arb

from exactbethe.arithmetic.balls import widen
from exactbethe.arithmetic.neighbours import touching_pairs


@pytest.mark.parametrize("seed", range(5))
def test_exactly_the_pairs_that_meet(seed):
    draw = random.Random(seed)
    balls = [
        widen(acb(draw.randint(0, 20), draw.randint(0, 3)), arb(draw.choice([0, 0, 0.5, 4])))
        for _ in range(40)
    ]
    meeting = {(a, b) for a, b in combinations(range(40), 2) if balls[a].overlaps(balls[b])}
    assert {tuple(sorted(pair)) for pair in touching_pairs(balls)} == meeting


def test_a_nan_is_apart_from_nothing():
    assert (0, 1) in touching_pairs([acb(arb.nan()), acb(1)])

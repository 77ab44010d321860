"""Finds the balls that may meet, without comparing every pair."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from flint import acb

from exactbethe.arithmetic.balls import all_finite


def touching_pairs(balls: Sequence[acb]) -> Iterator[tuple[int, int]]:
    """Every pair that is not given is proved disjoint."""
    if not all_finite(balls):
        yield from combinations(range(len(balls)), 2)
        return
    # The ends are exact points, so their order is certain.
    lows, highs = [ball.real.lower() for ball in balls], [ball.real.upper() for ball in balls]
    order = sorted(range(len(balls)), key=lows.__getitem__)
    for place, first in enumerate(order):
        for later in range(place + 1, len(order)):
            if lows[second := order[later]] > highs[first]:
                break
            if balls[first].overlaps(balls[second]):
                yield first, second

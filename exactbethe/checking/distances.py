"""Proved distances between sets of numbers. Doubles prune the search, and balls decide."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb

from exactbethe.arithmetic.balls import radius
from exactbethe.checking.matching import bottleneck_pairing
from exactbethe.checking.tolerance import Bounds, scaled

# Each double below comes from under 20 operations, of relative error 2^-52 at most, or underflow.
_ROUNDOFF, _UNDERFLOW = 1e-14, 1e-300


@dataclass(frozen=True)
class Points:
    """Balls, each within `spreads` of a double in `middles`, with room for roundoff.

    A `slack` is forgiven: it is taken off every distance from its point.
    """

    balls: Sequence[acb]
    slacks: Sequence[arb]
    middles: Any
    spreads: Any

    @staticmethod
    def of(balls: Sequence[acb], slacks: Sequence[arb] | None = None) -> "Points":
        slacks = slacks or [arb(0)] * len(balls)
        middles = np.array([complex(ball) for ball in balls], dtype=complex)
        radii = np.array([float(radius(b) + slack.abs_upper()) for b, slack in zip(balls, slacks)])
        with np.errstate(all="ignore"):
            spreads = radii * (1 + _ROUNDOFF) + _ROUNDOFF * np.abs(middles) + _UNDERFLOW
        return Points(balls, slacks, middles, spreads)


def lower_bounds(
    middles: Any, spreads: Any, truths: Any, widths: Any, period: acb | None, unsigned: bool = False
) -> Any:
    """Doubles that are at most the scaled errors, over arrays that broadcast. Overflow gives 0.

    If `unsigned`, here and below, a value may also stand for its negative.
    """
    if unsigned:
        both = (
            lower_bounds(signed, spreads, truths, widths, period) for signed in (middles, -middles)
        )
        return np.minimum(*both)
    with np.errstate(all="ignore"):
        difference, doubt = middles - truths, spreads + widths
        if period is not None:
            step = complex(period)
            difference = difference - step * np.round((difference / step).real)
            doubt = 4 * doubt
        bounds = (np.abs(difference) - doubt) / np.maximum(1, np.abs(truths) + widths)
        return np.where(np.isfinite(bounds) & (bounds > 0), bounds * (1 - _ROUNDOFF), 0.0)


def _distance(difference: acb, period: acb | None) -> arb:
    if period is None:
        return abs(difference)
    turns = (difference / period).real
    if not turns.rad() < 0.25:
        return arb.nan()
    below = turns.mid().floor()  # The nearest whole number of turns is this one or the next.
    return abs(difference - below * period).min(abs(difference - (below + 1) * period))


def point_error(
    values: Points, i: int, truth: acb, period: acb | None = None, unsigned: bool = False
) -> Bounds:
    distance = _distance(values.balls[i] - truth, period)
    if unsigned:
        distance = distance.min(_distance(values.balls[i] + truth, period))
    return scaled(distance - values.slacks[i], truth)


def set_error(
    values: Points, truths: Points, period: acb | None, tolerance: arb, unsigned: bool = False
) -> Bounds:
    """Bounds on the largest scaled error of a pair, in the best pairing of two sets of one size.

    Any one pairing gives an upper bound. The best pairing under lower bounds on the errors gives
    a lower bound; it has no pair whose lower bound exceeds the first, so those are left out.
    """
    if not values.balls:
        return Bounds(arb(0), arb(0))
    given = values.middles[:, None], values.spreads[:, None]
    rough = lower_bounds(*given, truths.middles, truths.spreads, period, unsigned)
    costs = [dict(enumerate(row)) for row in rough.tolist()]
    pairs = list(enumerate(bottleneck_pairing(costs)))
    lower = arb(max(costs[i][j] for i, j in pairs))
    upper = max(point_error(values, i, truths.balls[j], period, unsigned).upper for i, j in pairs)
    if lower > tolerance and upper < 1.001 * lower:
        return Bounds(lower, upper)
    reach = float(upper) * (1 + _ROUNDOFF) + _UNDERFLOW
    errors = [
        {
            j: point_error(values, i, truths.balls[j], period, unsigned)
            for j in row
            if row[j] <= reach
        }
        for i, row in enumerate(costs)
    ]
    lowers = [{j: error.lower for j, error in row.items()} for row in errors]
    uppers = [{j: error.upper for j, error in row.items()} for row in errors]
    return Bounds(_bottleneck(lowers), _bottleneck(uppers))


def _bottleneck(costs: list[dict[int, arb]]) -> arb:
    return max(row[j] for row, j in zip(costs, bottleneck_pairing(costs)))

"""Why a root set that matches no eigenstate of the ring fails."""

from collections.abc import Sequence
from math import prod

from flint import acb, arb

from exactbethe.arithmetic.balls import all_finite, is_nonzero
from exactbethe.models.chains.rejection import boxes_around, why_repeated, why_unsolved
from exactbethe.models.xxz.rapidities import Rapidities


def _is_unphysical(sites: int, chart: Rapidities, points: Sequence[acb]) -> bool:
    """The singular pair ±iη/2 solves its two equations for any other roots. It has momentum π."""
    others = [w for w in points if is_nonzero(chart.a(w)) and is_nonzero(chart.b(w))]
    has_pair = all(any(not is_nonzero(end(w)) for w in points) for end in (chart.a, chart.b))
    phase = prod((chart.a(w) / chart.b(w) for w in others), start=acb(-1))
    return has_pair and len(others) == len(points) - 2 and is_nonzero(phase**sites - 1)


def ring_rejection(sites: int, chart: Rapidities, roots: Sequence[acb], tol: arb) -> str | None:
    """A solver that drifts towards the singular pair stops short of it, so look further out too."""
    points, loose = (
        [chart.variable(box) for box in boxes_around(roots, r)] for r in (tol, tol.sqrt())
    )
    if not all_finite([*points, *loose]):
        return None
    if repeated := why_repeated(points):
        return repeated
    for boxes, verb in (points, "holds"), (loose, "nearly holds"):
        if _is_unphysical(sites, chart, boxes):
            pair = "±i/2" if chart.period is None else "±iη/2"
            return (
                f"unphysical singular set: it {verb} the pair {pair}, with which its total "
                "momentum is no multiple of 2π/L"
            )
    twist = chart.q ** len(points)
    return why_unsolved(
        [
            chart.a(w) ** sites * prod((chart.lowered(w) - v for v in points), start=twist)
            + chart.b(w) ** sites * prod((chart.raised(w) - v for v in points), start=1 / twist)
            for w in points
        ]
    )

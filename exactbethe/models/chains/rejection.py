"""Why a root set that matches no eigenstate fails. Each root may move within the tolerance."""

from collections.abc import Sequence
from itertools import combinations

from flint import acb, arb

from exactbethe.arithmetic.balls import is_nonzero, widen


def boxes_around(roots: Sequence[acb], tol: arb) -> list[acb]:
    return [widen(root, tol * arb(1).max(root.abs_upper())) for root in roots]


def why_repeated(boxes: Sequence[acb]) -> str | None:
    for (m, first), (n, second) in combinations(enumerate(boxes, start=1), 2):
        if first.overlaps(second):
            return (
                f"repeated roots: roots {m} and {n} coincide to within the tolerance, and such a "
                "set can solve the Bethe equations without being an eigenstate"
            )
    return None


def why_unsolved(mismatches: Sequence[acb]) -> str | None:
    for n, mismatch in enumerate(mismatches, start=1):
        if is_nonzero(mismatch):
            return (
                f"no solution nearby: the Bethe equation of root {n} fails everywhere within the "
                "tolerance"
            )
    return None

"""Why a root set that matches no eigenstate of Richardson's model fails."""

from collections.abc import Sequence

from flint import acb, arb

from exactbethe.algebra.ansatz import without
from exactbethe.arithmetic.balls import all_finite
from exactbethe.models.chains.rejection import boxes_around, why_repeated, why_unsolved


def pairing_rejection(poles: Sequence[arb], g: arb, roots: Sequence[acb], tol: arb) -> str | None:
    boxes = boxes_around(roots, tol)
    if not all_finite(boxes):
        return None
    for n, box in enumerate(boxes, start=1):
        if any(box.overlaps(acb(pole)) for pole in poles):
            return (
                f"unphysical singular set: root {n} lies on a pole 2ε to within the tolerance, "
                "where Richardson's equations have no value, and no eigenstate has these roots"
            )
    return why_repeated(boxes) or why_unsolved(
        [
            1
            - g * sum((1 / (pole - e) for pole in poles), acb(0))
            + 2 * g * sum((1 / (other - e) for other in without(boxes, n)), acb(0))
            for n, e in enumerate(boxes)
        ]
    )

"""The few states that a short list of root sets may be, so that the rest need not be solved."""

from collections.abc import Sequence

from exactbethe.arithmetic.precision import working
from exactbethe.checking.claims import StateClaim
from exactbethe.models.base import Model, Values
from exactbethe.models.ladders.base import RootModel

_STATES_PER_ROW = 16
_DIGITS = 15


def approx_shortlist(model: Model, values: Values, claims: Sequence[StateClaim]) -> list[int]:
    """Indices, or none where they would save little.

    In these models the energy is linear in the sum of the roots, and two states fix the line.
    """
    if not isinstance(model, RootModel) or model.dimension < _STATES_PER_ROW * len(claims):
        return []
    if not all(claim.roots and all(root.is_finite for root in claim.roots) for claim in claims):
        return []
    ends = [next(model.levels(values, k, _DIGITS)) for k in (0, model.dimension - 1)]
    energies, indices = model.energies(values, _DIGITS), set()
    with working(128):
        low, high = (sum(level.roots or level.z or ()) for level in ends)
        if low == high:  # There are no roots.
            return []
        for claim in claims:
            along = (sum(root.ball() for root in claim.roots or ()) - low) / (high - low)
            guess = along * (energies[-1] - energies[0]) + energies[0]
            nearest = min(range(len(energies)), key=lambda k: float(abs(guess - energies[k])))
            indices |= {nearest - 1, nearest, nearest + 1}  # Levels come in close pairs.
    return sorted(index for index in indices if 0 <= index < model.dimension)

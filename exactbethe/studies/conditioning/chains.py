"""The conditioning of the eigenstates of XXZ and Richardson, from their certified roots.

Where the Jacobian J of the Bethe equations F is invertible, the implicit function theorem gives
the roots' derivatives by a parameter p as −J⁻¹·F_p.
"""

from itertools import combinations, permutations

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import Vector, column, is_nonzero
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.precision import bits_for, working
from exactbethe.errors import NeedsPrecision
from exactbethe.models.base import Model, Values
from exactbethe.models.chains.family import ChainFamily
from exactbethe.models.level import Level
from exactbethe.studies import measures
from exactbethe.studies.conditioning.result import StateConditioning, publish
from exactbethe.studies.measures import AtLeast, Measure, greatest, least

_SPARE_DIGITS = 30
# The roots' digits are tripled this often before a distance is taken as possibly 0.
_RETRIES = 2
_NO_SENSITIVITY = (
    "No sensitivity is given at an anisotropy of ±1, where the rapidity changes its meaning, "
    "or for a state with roots at infinity."
)


def _distance(gap: acb, period: acb | None) -> arb:
    """|gap|, modulo the period. The nearest multiple is among those tried."""
    if period is None:
        return abs(gap)
    turns = (gap.mid() / period.mid()).real.mid().floor().mid()
    return least(abs(gap - period * (turns + k)) for k in (-1, 0, 1, 2))


def _distances(family: ChainFamily, roots: Vector) -> dict[str, arb]:
    period, spacing, poles = family.period(), family.string_spacing(), family.poles()
    gaps = {
        "separation": [a - b for a, b in combinations(roots, 2)],
        "string_distance": [
            a - b - spacing for a, b in permutations(roots, 2) if spacing is not None
        ],
        "pole_distance": [root - pole for root in roots for pole in poles],
    }
    return {k: least(_distance(gap, period) for gap in some) for k, some in gaps.items() if some}


def _jacobian(family: ChainFamily, roots: Vector) -> acb_mat:
    rows = []
    for n, root in enumerate(roots):
        row = [-family.pair_slope(root - other) for other in roots[:n] + roots[n + 1 :]]
        row.insert(n, family.own_slope(root) - sum(row, acb(0)))
        rows.append(row)
    return acb_mat(rows)


def _record(family: ChainFamily, level: Level, digits: int, is_patient: bool) -> StateConditioning:
    roots = level.roots
    if not roots:
        count = None if roots is None else 0
        return publish(level.index, level.energy, count, {}, {}, digits, level.details.get("note"))
    distances = _distances(family, roots)
    found: dict[str, Measure] = {**distances}
    sensitivities: dict[str, Measure] = {}
    drifts = {} if level.roots_at_infinity else family.drifts(roots)
    matrix = _jacobian(family, roots)
    inverse = measures.enclose_inverse(matrix) if all(map(is_nonzero, distances.values())) else None
    if inverse is not None:
        found |= measures.jacobian_conditions(matrix, inverse)
        for name, drift in drifts.items():
            sensitivities[name] = greatest(map(abs, (inverse * column(drift)).entries()))
    elif is_patient and not level.details.get("singular"):
        raise NeedsPrecision("the Jacobian of the Bethe equations could not be inverted")
    else:
        found |= measures.unbounded_conditions(matrix, 0, 0)
        sensitivities |= dict.fromkeys(drifts, AtLeast(arb(0)))
    if drifts:
        found["sensitivity"] = sensitivities[family.main_parameter]
    note = None if drifts else _NO_SENSITIVITY
    return publish(level.index, level.energy, len(roots), found, sensitivities, digits, note)


def chain_states(
    model: Model,
    values: Values,
    family: ChainFamily,
    index: int | None,
    digits: int,
    states: list[StateConditioning],
) -> None:
    """Fill `states`. A retry starts afresh, because degenerate states may change places."""
    wanted = model.dimension if index is None else 1
    for retry in range(_RETRIES + 1):
        root_digits = (digits + _SPARE_DIGITS) * 3**retry
        found: list[StateConditioning] = []
        try:
            for level in model.levels(values, index, root_digits):
                with working(bits_for(root_digits) + 64):
                    found.append(_record(family, level, digits, retry < _RETRIES))
                if len(found) < wanted:
                    progress("Eigenstates", len(found) / wanted)
            return
        except NeedsPrecision:
            if retry == _RETRIES:
                raise
        finally:
            if len(found) >= len(states):
                states[:] = found

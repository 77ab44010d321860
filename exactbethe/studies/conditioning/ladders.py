"""The conditioning of the dimer's and Tavis-Cummings' eigenstates.

Every level is simple, so E and Q are analytic in each parameter p. With χ = det(E − H),

    dE/dp = −χ_p/χ_E,        dw_j/dp = −Q_p(w_j)/Q′(w_j),

where Q_p is the total derivative. If Q′(w_j) = 0 and Q_p(w_j) is not, w_j has no derivative: its
difference quotients are unbounded. So |Q_p|/|Q′| on a cluster's ball is a lower bound either way.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import combinations, permutations

from flint import acb, acb_poly, arb

from exactbethe.algebra.scalars import Jet
from exactbethe.arithmetic.balls import Vector, inner, is_nonzero, norm
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import bits_for, escalate, working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.family import LadderFamily
from exactbethe.studies import measures
from exactbethe.studies.conditioning.result import StateConditioning, publish
from exactbethe.studies.eigenstates import (
    RootedState,
    W,
    rooted_state,
    solver_of,
    velocity_jacobians,
)
from exactbethe.studies.measures import Measure, greatest, least, quotient, times

# Balls cannot prove that roots coincide. They are taken as inseparable after this many more bits,
# which resolve a parameter that is 10^−1000 from a double root.
_PATIENCE_BITS = 4096


def _turning_rate(state: Vector, change: Vector) -> arb:
    """‖dψ‖ of the unit state, with the best phase, if the vector `state` moves by `change`."""
    length = norm(state)
    along = inner(state, change) / (length * length)
    return norm(step - along * value for step, value in zip(change, state)) / length


class _Motion:
    """The first derivatives of an eigenstate by one parameter."""

    def __init__(self, family: LadderFamily, state: RootedState, name: str) -> None:
        self.family, self.state, self.name = family, state, name
        self.point = {k: Jet(v, acb(int(k == name))) for k, v in family.point().items()}
        self.ladder, energy = family.ladder(self.point), acb(state.energy)
        self.energy = Jet(energy, state.ladder.energy_slope(self.ladder, energy))

    def of_state(self) -> arb:
        amplitudes = self.ladder.state(self.energy)
        return _turning_rate([a.value for a in amplitudes], [a.slope for a in amplitudes])

    def of_roots(self, index: int) -> Measure:
        """max |dλ_j/dp|."""
        scale, shift = self.family.chart(self.point)
        explicit = self.family.explicit_roots(self.point, index, self.name)
        if explicit is not None:
            return greatest(abs((scale * root + shift).slope) for root in explicit)
        coefficients = self.ladder.coefficients(self.energy)
        drift = self.ladder.polynomial(coefficients, Jet(W, acb_poly([]))).slope
        roots, rates = self.state.roots.finite, []
        for root, slope in zip(roots, measures.polynomial_slopes(roots)):
            carried = scale.slope * root + shift.slope
            rates.append(quotient(abs(carried * slope - scale.value * drift(root)), slope))
        return greatest(rates)


def _distances(family: LadderFamily, state: RootedState, scale: arb) -> dict[str, arb]:
    roots, found = state.roots.finite, {}
    if len(roots) > 1:
        found["separation"] = scale * measures.separation(roots)
        if family.has_strings and family.variable != "z":
            misses = (abs(a - b - state.ladder.spacing) for a, b in permutations(roots, 2))
            found["string_distance"] = scale * least(misses)
    if roots and not family.has_strings:
        found["pole_distance"] = scale * least(map(abs, roots))
    return found


def _amplitude_maps(state: RootedState, scale: arb) -> dict[str, Measure]:
    """The condition numbers of the maps between the roots and the unit state."""
    ladder, roots, weights = state.ladder, state.roots.finite, state.ladder.weights()
    amplitudes = [value * weight for value, weight in zip(state.coefficients, weights)]
    if not is_nonzero(length := norm(amplitudes)):
        if state.roots.simple:
            raise NeedsPrecision("the Bethe vector could not be told from 0")
        return {}
    rates = []
    for root in roots:
        falling = [acb(0)]  # ∂Q/∂w_j = −Q/(w − w_j), by synthetic division.
        for k in range(ladder.count, 0, -1):
            falling.append(state.coefficients[k] - (ladder.spacing * k - root) * falling[-1])
        change = [value * weight for value, weight in zip(falling[::-1], weights)]
        rates.append(_turning_rate(amplitudes, change) / scale)
    found = {"amplitudes_from_roots": greatest(rates)}
    if ladder.dimension > ladder.count:
        found["roots_from_amplitudes"] = measures.root_condition(ladder, roots, length, scale)
    return found


def _jacobian(family: LadderFamily, state: RootedState, is_patient: bool) -> dict[str, Measure]:
    """Of the roots' velocities, whose zeros are the static Bethe equations."""
    roots, (cleared, matrix) = state.roots.finite, velocity_jacobians(family, state)
    if state.roots.simple:
        inverse = measures.enclose_inverse(matrix)
        if inverse is not None:
            return measures.jacobian_conditions(matrix, inverse)
        if is_patient:
            raise NeedsPrecision("the Jacobian of the Bethe equations could not be inverted")
    pairs = combinations(range(len(roots)), 2)
    first, second = next((p for p in pairs if roots[p[0]].overlaps(roots[p[1]])), (0, 0))
    return measures.unbounded_conditions(cleared, first, second)


class _Study:
    def __init__(self, family: LadderFamily, digits: int) -> None:
        self.family, self.digits, self.solver = family, digits, solver_of(family)
        self.least_bits = bits_for(digits) + 64 + 6 * family.model.dimension
        self.hints: Vector | None = None
        self._energies: dict[tuple[int, int], arb] = {}

    def _energy(self, index: int) -> arb:
        key = index, working_bits()
        if key not in self._energies:
            self._energies[key] = self.solver.eigenpair(index)[0]
        return self._energies[key]

    def _eigenproblem(self, index: int) -> dict[str, arb]:
        """A perturbation ε·(E_max − E_min) of H turns the state by at most ε·state_condition."""
        last = self.family.model.dimension - 1
        neighbours = [k for k in (index - 1, index + 1) if 0 <= k <= last]
        if not neighbours:
            return {}
        gap = least(abs(self._energy(k) - self._energy(index)) for k in neighbours)
        return {"energy_gap": gap, "state_condition": (self._energy(last) - self._energy(0)) / gap}

    def attempt(self, index: int) -> tuple[StateConditioning, int]:
        family, point = self.family, self.family.point()
        is_patient = working_bits() < self.least_bits + _PATIENCE_BITS
        state = rooted_state(family, index, self._energy(index), self.hints)
        self.hints = state.roots.finite
        scale = abs(family.chart(point)[0])
        distances = _distances(family, state, scale)
        is_resolved = state.roots.simple and all(map(is_nonzero, distances.values()))
        if is_patient and not is_resolved and family.explicit_roots(point, index, None) is None:
            raise NeedsPrecision("the roots could not be told apart")
        for distance in distances.values():  # Fail before the cubic work.
            measures.published("a distance between roots", distance, self.digits)
        found: dict[str, Measure] = {**distances, **self._eigenproblem(index)}
        sensitivities = {}
        for name in family.values:
            checkpoint()
            motion = _Motion(family, state, name)
            sensitivities[name] = motion.of_roots(index)
            if name == family.detuning_name:
                rate = abs(acb(family.detuning_rate(point)))
                found["sensitivity"] = times(sensitivities[name], rate)
                found["energy_sensitivity"] = abs(motion.energy.slope) * rate
                found["state_sensitivity"] = motion.of_state() * rate
        count = state.ladder.count
        if count:
            found |= _amplitude_maps(state, scale) | _jacobian(family, state, is_patient)
        unit = scale * abs(state.ladder.hopping)
        record = publish(index, state.energy, count, found, sensitivities, self.digits, unit=unit)
        return record, working_bits()


def ladder_states(
    family: LadderFamily, indices: Iterable[int], digits: int
) -> Iterator[StateConditioning]:
    study = _Study(family, digits)
    bits = study.least_bits
    for index in indices:
        record, used = escalate(partial(study.attempt, index), bits)
        # Neighbours need about the same precision, but one multiple root must not slow the rest.
        bits = min(used, 4 * study.least_bits)
        yield record

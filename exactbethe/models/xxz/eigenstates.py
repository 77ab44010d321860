"""The states of the XXZ and t-V chains: joint eigenvectors, and Bethe's wave functions."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import TYPE_CHECKING

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import I, Vector, is_nonzero
from exactbethe.arithmetic.precision import bits_for, working_bits
from exactbethe.errors import InputError, Undecided
from exactbethe.models.chains.listing import JointState
from exactbethe.models.chains.magnons.chain import Magnons
from exactbethe.models.eigenstates.finder import BetheVectors, Found
from exactbethe.models.eigenstates.labelled import LabelledFinder, beyond_reach
from exactbethe.models.eigenstates.reading import unit
from exactbethe.models.level import Level
from exactbethe.models.xxz.correlations import is_local, ring_observables
from exactbethe.models.xxz.rapidities import rapidities, regime
from exactbethe.models.xxz.wave_function import (
    Amplitudes,
    lowered,
    open_amplitudes,
    ring_amplitudes,
)
from exactbethe.solvers.joint_vectors import Column

if TYPE_CHECKING:
    from exactbethe.models.xxz.base import MagnonChain

# Up to this size a state from the Bethe equations alone is found among the joint eigenvectors.
_LARGEST_JOINT = 300
# The wave function sums over every set of the roots.
_MOST_WAVES = 12


class ChainFinder(LabelledFinder):
    model: "MagnonChain"

    def __post_init__(self) -> None:
        self.guard_bits = 96 + 16 * min(self.model.root_count(self.values), _MOST_WAVES)

    def require_reach(self, amplitudes: bool, names: Collection[str]) -> None:
        far = [name for name in names if not is_local(self.model, name)]
        if (amplitudes or far) and self.model.dimension > limits.BETHE_VECTOR_DIMENSION:
            raise self._refusal(amplitudes, far, limits.BETHE_VECTOR_DIMENSION)

    def _refusal(self, amplitudes: bool, names: Collection[str], most: int) -> InputError:
        error = beyond_reach(amplitudes, names, [self.model.M], self.model.sites, most)
        hint = ". A ring of any length has those of one site, and of two neighbours"
        return InputError(f"{error}{hint * bool(names)}")

    def by_derivative(self, level: Level, names: Collection[str]) -> dict[str, arb]:
        is_small = self.model.dimension <= _LARGEST_JOINT and "momenta" not in level.details
        if is_small or not all(is_local(self.model, name) for name in names):
            return {}
        found = ring_observables(self.model, self.values, level, names)
        if len(found) < len(names):
            has_roots = "momenta" in level.details or level.roots is not None
            most = limits.BETHE_VECTOR_DIMENSION if has_roots else limits.INERTIA_DIMENSION
            if self.model.dimension > most:
                raise beyond_reach(False, names, [self.model.M], self.model.sites, most)
        return found

    @property
    def has_charges(self) -> bool:
        return self.model.has_joint_states(self.values)

    def joint_states(self) -> list[JointState]:
        magnons = self.model.diagonalized_magnons(self.values)
        if magnons is None or not self.has_charges:
            return super().joint_states()

        def in_model(column: Column) -> Column:
            return replace(
                column, expand=lambda v: self._in_model(column.expand(v), magnons.is_flipped)
            )

        first_bits = bits_for(self.digits) + self.guard_bits
        states = self.model.joint_states(self.values, self.digits, first_bits)
        return [replace(s, column=s.column and in_model(s.column)) for s in states]

    def find(self, level: Level, is_patient: bool) -> Found:
        model, is_alone = self.model, "momenta" in level.details
        if level.roots == [] and model.dimension > _LARGEST_JOINT and self._is_isotropic:
            return self.confirmed(level, level, unit(next(self._wave_functions(level))))
        is_alike = level.index is not None or model.sites >= 2 * model.M
        if self.has_charges and (not is_alone or (model.dimension <= _LARGEST_JOINT and is_alike)):
            found = self.find_labelled(level)
            is_poorer = is_alone and found.level.roots is None
            return replace(found, level=self._sharp(level)) if is_poorer else found
        if is_alone:
            sharp = self._sharp(level)
            if (vector := next(self._wave_functions(sharp), None)) is not None:
                return self.confirmed(level, sharp, unit(vector))
        if model.dimension > limits.INERTIA_DIMENSION:
            names = model.observables[1:]
            raise self._refusal(not names, names, limits.INERTIA_DIMENSION)
        return super().find(level, is_patient)

    @property
    def _is_isotropic(self) -> bool:
        magnons = self.model.magnons(self.values, as_holes=False)
        return magnons is not None and abs(regime(magnons.anisotropy)) == 1

    def _sharp(self, level: Level) -> Level:
        """The same solution of the Bethe equations, at the working precision."""
        digits = working_bits() * 3 // 10
        if level.index is None:
            numbers = list(map(Fraction, level.details["quantum_numbers"]))
            sharp: Level | None = self.model.numbered_level(self.values, numbers, digits)
        else:
            sharp = self.model.edge_level(self.values, level.index, digits)
        own = [level.energy, *level.details.get("momenta", ())]
        new = [sharp.energy, *sharp.details.get("momenta", ())] if sharp else []
        if not (sharp and len(own) == len(new) and all(map(arb.contains, own, new))):
            raise Undecided("the Bethe roots of this state could not be refined")
        return sharp

    def bethe_vectors(self, found: Found) -> BetheVectors:
        level = found.level
        has_infinite = bool(level.roots_at_infinity) and "spin" not in level.details
        is_regular = not (has_infinite or level.details.get("singular"))
        return BetheVectors(self._wave_functions(level), is_regular)

    def _in_model(self, vector: Vector, is_flipped: bool) -> Vector:
        """From the magnons' basis and positive hops. Complements reverse the order of the sets."""
        vector = vector[::-1] if is_flipped else vector
        magnons = self.model.magnons(self.values, as_holes=False)
        if magnons is None or magnons.origin:
            return vector
        sets = combinations(range(self.model.sites), self.model.M)
        return [-value if sum(chosen) % 2 else value for chosen, value in zip(sets, vector)]

    def _magnons_of(self, level: Level) -> Magnons | None:
        """The particles or the holes, whichever the level's roots are those of."""
        model, details = self.model, level.details
        if "spin" in details or (level.roots == [] and self._is_isotropic):
            is_flipped = model.sites < 2 * model.M
        elif "equations" in details:
            is_flipped = details["equations"]["flipped"]
        elif not model.is_ring:
            return model.fewest_magnons(self.values)
        else:
            is_flipped = model.root_count(self.values) < model.M
        magnons = model.magnons(self.values, as_holes=False)
        if magnons is None or not is_flipped:
            return magnons
        holes = model.magnons(self.values, as_holes=True)
        return holes and replace(holes, twist=-magnons.ring_twist)

    def _wave_functions(self, level: Level) -> Iterator[Vector]:
        """One for each way to share the infinite roots between +∞ and −∞."""
        magnons = self._magnons_of(level)
        if magnons is None or (waves := _waves(level, magnons)) is None:
            return
        has_pair, sign = bool(level.details.get("singular")), regime(magnons.anisotropy)
        missing = magnons.count - len(waves) - 2 * has_pair
        if missing < 0 or len(waves) + missing * (abs(sign) != 1) > _MOST_WAVES:
            return
        q = rapidities(magnons.anisotropy).q
        splits = [[q] * k + [1 / q] * (missing - k) for k in range(missing + 1)]
        for infinite in [[]] if abs(sign) == 1 else splits:
            state = self._amplitudes(magnons, [*waves, *infinite], has_pair)
            for _ in range(missing - len(infinite)):
                state = lowered(state, magnons.sites, sign)
            sets = combinations(range(magnons.sites), magnons.count)
            vector = [state[sum(1 << x for x in chosen)] for chosen in sets]
            yield self._in_model(vector, magnons.is_flipped)

    def _amplitudes(self, magnons: Magnons, waves: Sequence[acb], has_pair: bool) -> Amplitudes:
        delta = magnons.anisotropy.real_ball()
        if magnons.ends is not None:
            return open_amplitudes(magnons.sites, delta, waves, delta * magnons.ends)
        twist = magnons.twist if magnons.is_flipped else magnons.ring_twist
        return ring_amplitudes(magnons.sites, delta, waves, has_pair, (-I * twist.ball()).exp())


def _waves(level: Level, magnons: Magnons) -> list[acb] | None:
    """Each finite root's e^(ik), but for a singular pair. None if they build no vector."""
    if level.roots is None:
        if "momenta" not in level.details:
            return None
        sign = 1 if level.details["equations"]["mirrored"] else -1
        return [sign * (I * k).exp() for k in level.details["momenta"]]
    chart = rapidities(magnons.anisotropy)
    points = list(map(chart.variable, level.roots))
    if not all(is_nonzero(first - second) for first, second in combinations(points, 2)):
        return None
    weights = [(chart.a(w), chart.b(w)) for w in points]
    waves = [a / b for a, b in weights if is_nonzero(a) and is_nonzero(b)]
    poles = 2 if level.details.get("singular") and magnons.ends is None else 0
    return waves if len(waves) + poles == len(points) else None

"""The state, and its roots, at any time of one leg of an evolution."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

from flint import acb, arb

from exactbethe.arithmetic.balls import Vector, is_nonzero, power_of_two, squared_modulus
from exactbethe.arithmetic.precision import working_bits
from exactbethe.certify.itinerary import Segment
from exactbethe.certify.routes.exact import driven_hamiltonian
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.ladders.family import LadderFamily
from exactbethe.models.ladders.form import RootForm
from exactbethe.models.states import InitialState
from exactbethe.solvers.root_clusters import enclose_roots
from exactbethe.solvers.unitary import State, UnitaryStep, propagate
from exactbethe.studies import measures
from exactbethe.studies.families import family_of
from exactbethe.studies.measures import Measure

# Pairs within this factor of the closest one set the pace of a scan.
_RIVAL_FACTOR = 4


def accuracy_bits() -> int:
    """What each step of a flow keeps of the working precision."""
    return working_bits() - max(40, working_bits() // 6)


@dataclass(frozen=True)
class Moment:
    """The pole-free roots, all finite, at every time in a ball. Gaps are reported times `scale`."""

    time: arb
    amplitudes: Vector
    roots: Vector
    scale: acb
    variable: str

    @property
    def separation(self) -> arb:
        return abs(self.scale) * measures.separation(self.roots)


class Piece:
    """One analytic segment. Its steps are taken when they are first needed."""

    def __init__(self, model: RootModel, segment: Segment, state: State) -> None:
        self.model, self.segment = model, segment
        self.form = model.root_form(segment.values)
        self.hamiltonian = driven_hamiltonian(model, model.operators(), segment.values)
        self.start, self.stop = segment.start.real_ball(), segment.stop.real_ball()
        self._way = segment.stop.compare(segment.start)
        self._pending = propagate(self.hamiltonian, state, self.start, self.stop, accuracy_bits())
        self._steps: list[UnitaryStep] = []
        self._reached: list[arb] = []
        self._hints: Vector | None = None

    def _reach(self, time: arb) -> None:
        while not (self._reached and self._reached[-1] > time * self._way):
            if self._steps and self._steps[-1].span.is_last:
                return
            if (step := next(self._pending, None)) is None:  # An earlier step failed.
                raise NeedsPrecision("the state could not be followed to the end of the span")
            self._steps.append(step)
            self._reached.append((step.span.stop * self._way).upper())

    def last_state(self) -> State:
        self._reach(arb.pos_inf() * self._way)
        return self._steps[-1].at(self.stop)

    def amplitudes(self, time: arb) -> Vector:
        """Each time of the ball is in some step, so the union over those steps holds its state."""
        if not (time - self.start) * (self.stop - time) > 0:
            raise NeedsPrecision("a time could not be told from the end of a segment")
        self._reach(time)
        ahead = time * self._way
        first, last = (bisect_left(self._reached, end) for end in (ahead.lower(), ahead.upper()))
        states = [step.at(time).balls() for step in self._steps[first : last + 1]]
        return [reduce(acb.union, values) for values in zip(*states)]

    def _form(self) -> RootForm:
        if self.form is None:
            raise NeedsPrecision("there are no roots where the hopping is 0")
        return self.form

    def moment(self, time: arb) -> Moment:
        form, amplitudes = self._form(), self.amplitudes(time)
        rapidities, coefficients = (
            form.rapidities(acb(time)),
            form.polynomial(acb(time), amplitudes),
        )
        if rapidities is None or not is_nonzero(coefficients[-1]):
            raise NeedsPrecision("the roots could not be proved finite")
        self._hints = enclose_roots(coefficients, hints=self._hints).finite
        return Moment(time, amplitudes, self._hints, rapidities.scale, rapidities.key)

    def approx_rates(self, moment: Moment) -> Vector:
        """d log(gap)/dt of the closest pair, and then of its rivals."""
        form, time, roots = self._form(), acb(moment.time), moment.roots
        mass, force = form.sides(time, [*roots, acb(0)])
        speeds = [push / weight for push, weight in zip(force, mass)]
        step = power_of_two(-working_bits() // 3)
        before, after = form.rapidities(time - step), form.rapidities(time + step)
        stretch = (
            (after.scale - before.scale) / (2 * step * moment.scale) if before and after else 0
        )
        gaps = {
            (i, j): abs(roots[i] - roots[j]).mid() for i, j in combinations(range(len(roots)), 2)
        }
        reach = min(gaps.values()) * _RIVAL_FACTOR
        close = sorted((pair for pair in gaps if not gaps[pair] > reach), key=gaps.__getitem__)
        return [(speeds[i] - speeds[j]) / (roots[i] - roots[j]) + stretch for i, j in close]

    def approx_trend(self, time: arb) -> arb:
        """It has the sign of the separation's derivative, and is linear through a collision."""
        try:
            return trend_of(self.approx_rates(self.moment(time))[0])
        except NeedsPrecision:
            return arb.nan()

    def amplification(self, moment: Moment) -> Measure:
        """The most that a reported root moves, per unit of 2-norm error in the state."""
        values = self.segment.values
        point = {name: acb(f.evaluator()(acb(moment.time)).real) for name, f in values.items()}
        ladder = family_of("collisions", self.model, values, LadderFamily).ladder(point)
        length = abs(ladder.weights()[-1] / moment.amplitudes[-1])
        roots = [root * ladder.hopping for root in moment.roots]
        return measures.root_condition(ladder, roots, length, abs(moment.scale / ladder.hopping))


def trend_of(rate: acb) -> arb:
    return rate.real / (1 + squared_modulus(rate))


class Flow:
    """The pieces of one leg, at the working precision."""

    def __init__(self, model: RootModel, initial: InitialState, leg: list[Segment]) -> None:
        self.model, self.leg = model, leg
        self._pieces = [Piece(model, leg[0], State(initial.vector(model, leg[0].start), arb(0)))]

    def piece(self, place: int) -> Piece:
        while len(self._pieces) <= place:
            segment = self.leg[len(self._pieces)]
            self._pieces.append(Piece(self.model, segment, self._pieces[-1].last_state()))
        return self._pieces[place]

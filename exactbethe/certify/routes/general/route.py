"""The general route: the paper's general equations, on the validated integrator.

It has no second chart. Where the matrix of the equations loses rank, it stops and says why.
"""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import combinations

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, approx_log2, midpoints
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.precision import bits_for
from exactbethe.certify.itinerary import Output, Outputs, Segment
from exactbethe.certify.routes.base import Route, RoutePoint
from exactbethe.certify.routes.exact import driven_hamiltonian, fraction_done
from exactbethe.certify.routes.general.cramer import CramerEquations
from exactbethe.certify.routes.general.equations import GeneralEquations
from exactbethe.certify.routes.general.pencil import PencilEquations
from exactbethe.errors import InputError, NeedsPrecision, Undecided
from exactbethe.models.base import Model, Values
from exactbethe.models.ladders.form import ReportedRoots
from exactbethe.models.states import InitialState, Roots
from exactbethe.solvers.root_clusters import RootSet
from exactbethe.solvers.taylor.integrator import Integrator, Stalled, Step

# The route gives up on roots in trouble when a step is below 2^−this of the natural time scale.
_SHORTEST_STEP_BITS = 20
# log₂ of a gap, or of the inverse of a modulus, that counts as trouble.
_TROUBLE = -6
# The nonlinear terms of the proof need a narrow enclosure, however few digits are asked for.
_LEAST_DIGITS = 12
_MOST_PRECISION_GROWTH = 6
_SINGULAR_OPERATOR = "B is nearly singular, or its vectors nearly fail to span the sector"


def _singular(time: arb, cause: str) -> Undecided:
    shown = f"{float(time):.6g}"
    return Undecided(
        f"the general equations could not be continued from t = {shown}: {cause}, so their matrix "
        "is not proved to have full rank. The exact method does not need roots"
    )


def _approx_trouble(roots: Vector) -> str | None:
    """Why the steps may be shrinking."""
    escape = min((-approx_log2(root) for root in roots), default=math.inf)
    gaps = (abs(a - b) / (1 + abs(a)) for a, b in combinations(midpoints(roots), 2))
    collision = min(map(approx_log2, gaps), default=math.inf)
    if min(escape, collision) > _TROUBLE:
        return None
    return "a root is escaping to infinity" if escape < collision else "two roots are colliding"


def _approx_log2_determinant(equations: GeneralEquations, integrator: Integrator) -> float:
    return approx_log2(equations.sides(acb(integrator.time), integrator.centre)[0][-1])


def _located(
    equations: GeneralEquations, time: arb, vector: Vector, hints: Vector, may_retry: bool
) -> Vector:
    try:
        return equations.locate(acb(time), vector, hints)
    except NeedsPrecision as error:
        if may_retry:
            raise
        raise _singular(time, str(error)) from None


class GeneralRoute(Route):
    def __init__(self, model: Model, initial: InitialState, digits: int) -> None:
        super().__init__(model, initial, digits)
        if model.dimension - 1 > limits.FOLLOWED_ROOTS:
            raise InputError(
                f"the general method follows at most {limits.FOLLOWED_ROOTS} roots, and this "
                f"model has {model.dimension:,} basis states; make it smaller, or use method exact"
            )

    def approx_bits_lost(self) -> tuple[int, int]:
        count = self.model.dimension - 1
        return 8 + 7 * count + 4 * max(0, _LEAST_DIGITS - self.digits), 2 * count

    def _equations(self, values: Values) -> GeneralEquations | None:
        creation = self.model.creation(values)
        if creation is None:
            return None
        if self.model.dimension > creation.count + 1:
            raise InputError(
                f"the general method needs L ≤ M + 1, but this model has L = "
                f"{self.model.dimension} basis states and M = {creation.count} roots; use method "
                "exact, or `study obstruction`"
            )
        if creation.surplus:
            self.notes.append(
                f"The state fixes only {self.model.dimension - 1} of the {creation.count} roots. "
                f"The rest are held {'at infinity' if creation.is_pencil else 'fixed'}."
            )
        if creation.is_pencil:
            return PencilEquations(self.model, values, creation)
        given = list(map(creation.variable, self._given_roots()))
        return CramerEquations(self.model, values, creation, given)

    def _given_roots(self) -> Vector:
        initial = self.initial
        return [root.ball() for root in initial.roots] if isinstance(initial, Roots) else []

    def at_start(self, output: Output) -> RoutePoint:
        return self._point(output, self.initial.vector(self.model, output.time), None)

    def _hints(self, equations: GeneralEquations, last: RootSet | None) -> Vector:
        if equations.creation.is_pencil:
            return []
        return last.finite if last else list(map(equations.creation.variable, self._given_roots()))

    def _point(self, output: Output, amplitudes: Vector, last: RootSet | None) -> RoutePoint:
        """A state whose roots are found afresh: at the start, or at a jump."""
        equations, time = self._equations(output.values), acb(output.time.real_ball())
        roots = None
        if equations is not None:
            roots = equations.roots_at(time, amplitudes, self._hints(equations, last), self.digits)
        return RoutePoint(amplitudes, self._reported(equations, output, roots))

    def _reported(
        self, equations: GeneralEquations | None, output: Output, roots: RootSet | None
    ) -> ReportedRoots:
        shown: ReportedRoots = {}
        if equations is not None:
            equations.creation.require_resolved(output.time)
            if roots is not None:
                shown = equations.creation.report(acb(output.time.real_ball()), roots, self.digits)
        if not shown:
            self.notes.append("A sample has no roots where none were proved to exist.")
        return shown

    def _has_room(self, accuracy_bits: int) -> bool:
        """Near a singular point no precision is enough, so only so much is tried."""
        first = bits_for(self.digits) + self.approx_bits_lost()[0]
        return accuracy_bits < _MOST_PRECISION_GROWTH * first

    def follow(
        self, vector: Vector, leg: Sequence[Segment], accuracy_bits: int
    ) -> Iterator[RoutePoint]:
        equations: GeneralEquations | None = None
        integrator: Integrator | None = None
        roots, has_begun = None, False
        if mark := self.trail.start:
            integrator, has_begun = copy(mark.state), True
            # At the start of a segment, the integrator is still in the last one's variables.
            equations = self._equations(leg[mark.segment - (mark.time is None)].values)
        for segment in self.trail.remaining(leg):
            start, last = segment.start.real_ball(), equations
            equations = self._equations(segment.values)
            if equations is None:
                raise _singular(start, "B is undefined where the hopping is 0")
            if not (integrator and last and last.creation.is_same(equations.creation)):
                if integrator and last:
                    vector = last.amplitudes(acb(start), integrator.state)
                    roots = last.all_roots(integrator.state)
                may_retry = not has_begun and self._has_room(accuracy_bits)
                state = _located(equations, start, vector, self._hints(equations, roots), may_retry)
                integrator = Integrator(start, state, accuracy_bits)
            outputs = Outputs(segment)
            for step in self._steps(equations, integrator, segment):
                self.record("roots", step.span, continues=has_begun)
                has_begun = True
                for output, time in outputs.within(step.span):
                    state = step.at(time)
                    amplitudes = equations.amplitudes(acb(time), state)
                    roots = equations.all_roots(state)
                    if output.values is segment.values:
                        yield RoutePoint(amplitudes, self._reported(equations, output, roots))
                    else:
                        yield self._point(output, amplitudes, roots)
                self.trail.arrive(step.span, copy(integrator))
                progress("General route", fraction_done(leg, step.span.stop))

    def _steps(
        self, equations: GeneralEquations, integrator: Integrator, segment: Segment
    ) -> Iterator[Step]:
        """The segment's steps, which end in Undecided as they shrink before a singular point."""
        hamiltonian = driven_hamiltonian(self.model, self.model.operators(), segment.values)
        stop = segment.stop.real_ball()
        slowest = 1 / abs(stop - integrator.time)
        first_size = _approx_log2_determinant(equations, integrator)
        try:
            for step in integrator.run(equations, stop, equations.approx_guide(hamiltonian)):
                yield step
                rate = hamiltonian.approx_rate(integrator.time).max(slowest)
                if step.span.is_last or approx_log2(step.span.length * rate) > -_SHORTEST_STEP_BITS:
                    continue
                change = _approx_log2_determinant(equations, integrator) - first_size
                trouble = _approx_trouble(integrator.centre[:-1])
                if trouble or abs(change) > -_TROUBLE:
                    raise _singular(integrator.time, trouble or _SINGULAR_OPERATOR)
        except (Stalled, NeedsPrecision) as error:
            if isinstance(error, NeedsPrecision) and self._has_room(integrator.accuracy_bits):
                raise
            cause = _approx_trouble(integrator.centre[:-1]) or _SINGULAR_OPERATOR
            raise _singular(integrator.time, cause) from None

"""The Bethe route: the dynamical Bethe equations, and the Fock expansion of their solution.

Where roots collide or escape, those equations are singular and the state is not. The route then
follows the coefficients of the roots' polynomial, which obey a linear equation, and returns to
the roots as soon as they are clear. In a normalised basis of polynomials those coefficients are
the amplitudes, so that chart is the Schrödinger equation, and the result lists its spans.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, is_nonzero, power_of_two
from exactbethe.arithmetic.budget import progress
from exactbethe.certify.itinerary import Output, Outputs, Segment
from exactbethe.certify.routes.base import Route, RoutePoint
from exactbethe.certify.routes.bethe.approx_guide import approx_log2_clearance, approx_root_guide
from exactbethe.certify.routes.exact import driven_hamiltonian, fraction_done
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.ladders.form import ReportedRoots, RootForm
from exactbethe.solvers.marching import Span
from exactbethe.solvers.root_clusters import RootSet, enclose_roots
from exactbethe.solvers.taylor.integrator import Integrator, Stalled, Step
from exactbethe.solvers.unitary import State, propagate
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian

# The route leaves the roots when log₂ of their clearance falls below the first, and returns
# above the second.
_LEAVE_BELOW, _RETURN_ABOVE = -13, -11
_FIRST_LOOK_BITS = 24
# The nonlinear terms of the proof need a narrow enclosure, however few digits are asked for.
_LEAST_DIGITS = 14

_NO_HOPPING = "Where the hopping cannot be told from 0, B(λ) is undefined and no roots are given."
_ROOTS_NOT_FIXED = (
    "The state does not fix the roots, so the route keeps to the polynomial chart. "
    "The roots given put as many as possible at infinity."
)
_TOO_MANY_TURNS = (
    f"On a span in which the phases turn by more than {limits.FOLLOWED_RADIANS:,} radians, "
    "the route keeps to the polynomial chart."
)
_TOO_MANY_ROOTS = (
    f"With more than {limits.FOLLOWED_ROOTS} roots, the route keeps to the polynomial chart."
)


@dataclass
class _Crossing:
    """One segment, and how far the route has come along it."""

    segment: Segment
    form: RootForm | None
    hamiltonian: DrivenHamiltonian
    outputs: Outputs
    time: arb
    stop: arb
    is_done: bool = False
    stalls: int = 0

    @property
    def rate(self) -> arb:
        """The inverse of a natural time scale."""
        return self.hamiltonian.approx_rate(self.time).max(1 / abs(self.stop - self.time)).mid()


class BetheRoute(Route):
    model: RootModel

    def approx_bits_lost(self) -> tuple[int, int]:
        count = self.model.dimension - 1
        return 8 + 3 * count + 4 * max(0, _LEAST_DIGITS - self.digits), count

    def at_start(self, output: Output) -> RoutePoint:
        return self._point(output, self.initial.vector(self.model, output.time))

    def on_step(self, form: RootForm, step: Step) -> None:
        """Called after each proved step on the root equations, for studies of the path."""

    def follow(
        self, vector: Vector, leg: Sequence[Segment], accuracy_bits: int
    ) -> Iterator[RoutePoint]:
        self._leg, self._accuracy_bits, self._has_begun = leg, accuracy_bits, False
        operators = self.model.operators()
        place: State | Integrator = State(vector, arb(0))
        last_form = None
        for segment in leg:
            hamiltonian = driven_hamiltonian(self.model, operators, segment.values)
            start, stop = segment.start.real_ball(), segment.stop.real_ball()
            form = self._followed_form(segment, hamiltonian.approx_log2_radians(start, stop))
            crossing = _Crossing(segment, form, hamiltonian, Outputs(segment), start, stop)
            if (
                isinstance(place, Integrator)
                and last_form
                and not (form and form.gauge == last_form.gauge)
            ):
                place = State(last_form.amplitudes(acb(start), place.state), arb(0))
            if isinstance(place, State):
                place = self._back_to_roots(crossing, start, place) or place
            while not crossing.is_done:
                if isinstance(place, State):
                    place = yield from self._on_polynomial(crossing, place)
                elif form is not None:
                    place = yield from self._on_roots(crossing, form, place)
            last_form = form

    def _followed_form(self, segment: Segment, log2_radians: float) -> RootForm | None:
        """The root equations of a segment, or None if the route must keep to the polynomial."""
        form = self.model.root_form(segment.values)
        if form is None or not form.follows_roots:
            return None
        if form.count > limits.FOLLOWED_ROOTS:
            self.notes.append(_TOO_MANY_ROOTS)
            return None
        if log2_radians > math.log2(limits.FOLLOWED_RADIANS):
            self.notes.append(_TOO_MANY_TURNS)
            return None
        return form

    def _point(
        self, output: Output, amplitudes: Vector, followed: tuple[RootForm, Vector] | None = None
    ) -> RoutePoint:
        """A state with the roots that were `followed`, or else with those of its polynomial."""
        form = followed[0] if followed else self.model.root_form(output.values)
        time, reported = output.time.ball(), ReportedRoots()
        if form is not None:
            form.require_resolved(output.time)
            roots = (
                RootSet(followed[1], 0, simple=True)
                if followed
                else form.roots_of(time, amplitudes, self.digits)
            )
            reported = form.report(time, roots, self.digits)
            if not form.follows_roots:
                self.notes.append(_ROOTS_NOT_FIXED)
        if not reported:
            self.notes.append(_NO_HOPPING)
        return RoutePoint(amplitudes, reported)

    def _move(self, crossing: _Crossing, span: Span, on_roots: bool) -> None:
        """Called before the span's points are given, so that `charts` covers every sample kept."""
        self.record("roots" if on_roots else "polynomial", span, continues=self._has_begun)
        self._has_begun, crossing.time, crossing.is_done = True, span.stop, span.is_last

    def _show_progress(self, crossing: _Crossing) -> None:
        progress("Bethe route", fraction_done(self._leg, crossing.time))

    def _on_roots(
        self, crossing: _Crossing, form: RootForm, integrator: Integrator
    ) -> Generator[RoutePoint, None, State | Integrator]:
        guide = approx_root_guide(form, crossing.hamiltonian)
        try:
            for step in integrator.run(form, crossing.stop, guide):
                self.on_step(form, step)
                self._move(crossing, step.span, on_roots=True)
                for output, time in crossing.outputs.within(step.span):
                    state = step.at(time)
                    amplitudes = form.amplitudes(acb(time), state)
                    is_same_piece = output.values is crossing.segment.values
                    yield self._point(
                        output, amplitudes, (form, state[:-1]) if is_same_piece else None
                    )
                self._show_progress(crossing)
                if crossing.is_done:
                    return integrator
                clearance = approx_log2_clearance(
                    form, crossing.time, integrator.centre, crossing.rate
                )
                if clearance < _LEAVE_BELOW:
                    break
        except Stalled:
            crossing.stalls += 1
        return State(form.amplitudes(acb(crossing.time), integrator.state), arb(0))

    def _on_polynomial(
        self, crossing: _Crossing, state: State
    ) -> Generator[RoutePoint, None, State | Integrator]:
        entry, stop = crossing.time, crossing.stop
        delay = power_of_two(4 * crossing.stalls - _FIRST_LOOK_BITS) * 1.0371 / crossing.rate
        delay *= (stop - entry).sgn()
        for step in propagate(crossing.hamiltonian, state, entry, stop, self._accuracy_bits):
            span, integrator = step.span, None
            while crossing.form and not integrator:
                time = (entry + delay).mid()
                if not (step.span.stop - time) * delay > 0:
                    break
                delay *= 2
                if (time - span.start) * delay > 0:
                    integrator = self._back_to_roots(crossing, time, step.at(time))
            if integrator:
                span = Span(span.start, integrator.time, is_last=False)
            elif not span.is_last and not crossing.stalls:
                integrator = self._back_to_roots(crossing, span.stop, step.at(span.stop))
            self._move(crossing, span, on_roots=False)
            for output, time in crossing.outputs.within(span):
                yield self._point(output, step.at(time).balls())
            self._show_progress(crossing)
            if integrator:
                return integrator
        return step.at(stop)

    def _back_to_roots(self, crossing: _Crossing, time: arb, state: State) -> Integrator | None:
        """An integrator from the state's roots, if they are distinct and clear of trouble."""
        if crossing.form is None:
            return None
        coefficients = crossing.form.polynomial(acb(time), state.balls())
        if not is_nonzero(leading := coefficients[-1]):
            return None
        try:
            roots = enclose_roots(coefficients)
        except NeedsPrecision:
            return None
        # Any branch of log A will do. This one is not cut by the ball.
        start = [*roots.finite, leading.mid().log() + (leading / leading.mid()).log()]
        if (
            roots.simple
            and approx_log2_clearance(crossing.form, time, start, crossing.rate) > _RETURN_ABOVE
        ):
            return Integrator(time, start, self._accuracy_bits)
        return None

"""Carries one state along a leg: on its roots where they are clear, else on their polynomial."""

from collections.abc import Callable, Iterator
from contextlib import closing
from copy import copy
from dataclasses import dataclass
from functools import partial

from flint import acb, arb

from exactbethe.arithmetic.ahead import running_ahead
from exactbethe.arithmetic.balls import (
    Vector,
    approx_log2,
    is_nonzero,
    midpoints,
    power_of_two,
)
from exactbethe.certify.routes.bethe.allowance import Allowance
from exactbethe.certify.routes.bethe.crossing import Crossing, Place, Stretch
from exactbethe.certify.routes.bethe.guesses.course import (
    LEAVE_BELOW,
    RETURN_ABOVE,
    Guess,
    approx_course,
)
from exactbethe.certify.routes.bethe.guesses.placing import (
    approx_first_chart,
    approx_log2_clearance,
)
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.charts import RootChart, some_logarithm
from exactbethe.models.ladders.form import BetheForm
from exactbethe.solvers.marching import Span
from exactbethe.solvers.root_clusters import enclose_roots
from exactbethe.solvers.taylor.equation import Equation
from exactbethe.solvers.taylor.integrator import Change, Integrator, Stalled, Step
from exactbethe.solvers.taylor.path import Path
from exactbethe.solvers.unitary import State, UnitaryStep, propagate

_FIRST_LOOK_BITS = 24
# Steps add their errors to that of the start, which must leave them this much room.
_ENTRY_ROOM_BITS = 6
_MOST_BITS_RETRIED = 96
_UNGUIDED_STEP_COST = 4


@dataclass(frozen=True)
class Terms:
    """Each step adds an error of about 2^−`accuracy_bits`. Outputs need `needed_bits`."""

    accuracy_bits: int
    needed_bits: int
    allowance: Allowance
    on_step: Callable[[BetheForm, Step], None]


@dataclass
class _Following:
    integrator: Integrator
    chart: RootChart

    def fock_map(self, form: BetheForm) -> Change:
        chart, time = self.chart, acb(self.integrator.time)
        return Change(
            partial(chart.amplitudes, form, time), partial(chart.amplitude_jacobian, form, time)
        )

    def state(self, form: BetheForm) -> State:
        """Near a collision the roots are far less certain than the state, which this keeps."""
        return State(*self.integrator.image_under(self.fock_map(form)))


@dataclass(frozen=True)
class Standing:
    """All that a walker needs to go on from the end of a stretch."""

    state: State
    following: _Following | None
    gauge: object


def _copied(following: _Following | None) -> _Following | None:
    """An integrator replaces its enclosure and never changes it, so a shallow copy keeps it."""
    return _Following(copy(following.integrator), following.chart) if following else None


def _on_step(form: BetheForm, chart: RootChart, step: Step, time: arb) -> Place:
    state = step.at(time)
    factors = [(factor, 1) for factor in chart.factors(state)]
    return Place(chart.amplitudes(form, acb(time), state), factors)


def _span_of(guess: Guess, time: arb, end: arb) -> Span:
    """A guess is not even trusted to lead toward the end."""
    if guess.stop is None:
        return Span(time, end, is_last=True)
    stop = arb(guess.stop).mid()
    if not (stop - time) * (end - stop) > 0:
        raise Stalled("a guessed step leads nowhere")
    return Span(time, stop, is_last=False)


def _on_unitary(step: UnitaryStep, time: arb) -> Place:
    return Place(step.at(time).balls())


class Walker:
    """`state` encloses the state at `time`, in either chart."""

    def __init__(self, vector: Vector, terms: Terms) -> None:
        self.state, self._terms = State(vector, arb(0)), terms
        self._following: _Following | None = None
        self._gauge: object = None

    @staticmethod
    def at(standing: Standing, terms: Terms) -> "Walker":
        walker = Walker([], terms)
        walker.state, walker._gauge = standing.state, standing.gauge
        walker._following = _copied(standing.following)
        return walker

    def standing(self) -> Standing:
        """At the end of the latest stretch."""
        return Standing(self.state, _copied(self._following), self._gauge)

    def cross(self, crossing: Crossing) -> Iterator[Stretch]:
        """Stretches from the crossing's start, where the walker stands, to its stop."""
        self._time, self._stalls, self._is_done = crossing.start, 0, False
        if crossing.form is None or crossing.form.gauge != self._gauge:
            self._following = None
        self._gauge = crossing.form.gauge if crossing.form else None
        self._following = self._following or self._look(crossing, self._time, self.state)
        while not self._is_done:
            if crossing.form and self._following:
                yield from self._on_roots(crossing, crossing.form, self._following)
            else:
                yield from self._on_polynomial(crossing)

    def _arrive(self, span: Span, state: State) -> None:
        self._time, self._is_done, self.state = span.stop, span.is_last, state

    def _is_too_wide(self, state: State, room_bits: int = 0) -> bool:
        """A bounded run leaves the roots before they cost it its digits. Any other starts again."""
        allowance = self._terms.allowance
        missing = approx_log2(state.recentred().error) + self._terms.needed_bits + room_bits
        if missing <= 0 or not allowance.is_bounded:
            return False
        if allowance.affords_retry and missing < _MOST_BITS_RETRIED:
            raise NeedsPrecision("the roots do not give the state to enough digits", missing + 8)
        allowance.has_run_out = True
        return True

    def _on_roots(
        self, crossing: Crossing, form: BetheForm, following: _Following
    ) -> Iterator[Stretch]:
        allowance = self._terms.allowance
        try:
            for step in (
                self._steps(crossing, form, following) if allowance.affords(form.count) else ()
            ):
                allowance.spend(form.count, steps=1)
                if step is not None:
                    if self._is_too_wide(state := following.state(form)):
                        break
                    self._terms.on_step(form, step)
                    self._arrive(step.span, state)
                    yield Stretch(step.span, True, partial(_on_step, form, following.chart, step))
                    if self._is_done:
                        return
                if not allowance.affords(form.count):
                    break
        except Stalled:
            self._stalls += 1
        except NeedsPrecision:
            if not allowance.is_bounded or allowance.affords_retry:
                raise
            allowance.has_run_out = True
        self._following = None

    def _steps(
        self, crossing: Crossing, form: BetheForm, following: _Following
    ) -> Iterator[Step | None]:
        """Proves the guessed course as far as it goes. None stands for a proof that failed."""
        integrator, entry = following.integrator, following.integrator.time
        state, bits = midpoints(integrator.centre), integrator.accuracy_bits
        course = approx_course(crossing, form, following.chart, entry, state, bits)
        with closing(running_ahead(course)) as guesses:
            for guess in guesses:
                self._terms.allowance.spend(form.count, failed_guesses=guess.failures)
                if (equation := guess.chart.equation(form)) is None:
                    break
                if guess.chart != following.chart:
                    integrator.change_variables(
                        Change(
                            partial(guess.chart.taken_from, following.chart),
                            partial(guess.chart.jacobian_from, following.chart),
                        )
                    )
                    following.chart = guess.chart
                path = Path(_span_of(guess, integrator.time, crossing.stop), guess.coefficients())
                if not integrator.approx_solves(equation, path):
                    yield from self._unguided_steps(crossing, form, equation, integrator)
                    return
                yield from integrator.along(equation, path)
        if integrator.time is entry:
            raise Stalled("no step could be guessed")

    def _unguided_steps(
        self, crossing: Crossing, form: BetheForm, equation: Equation, integrator: Integrator
    ) -> Iterator[Step]:
        """The guesses come from H. Equations that they do not solve must be integrated as given."""
        for step in integrator.run(equation, crossing.stop):
            self._terms.allowance.spend(form.count, steps=_UNGUIDED_STEP_COST - 1)
            yield step
            time, state = integrator.time, integrator.centre
            if (
                approx_log2_clearance(form, equation, time, state, crossing.rate(time))
                < LEAVE_BELOW
            ):
                return

    def _on_polynomial(self, crossing: Crossing) -> Iterator[Stretch]:
        """Looks at the roots after ever longer delays, and at the end of each step."""
        entry, stop, bits = self._time, crossing.stop, self._terms.accuracy_bits
        haste = _FIRST_LOOK_BITS
        if crossing.form and self._terms.allowance.is_bounded:
            # Many roots take many dear steps to leave a collision, so wait until they have.
            haste = min(haste, 5 * _FIRST_LOOK_BITS // max(1, 2 * crossing.form.count - 5))
        delay = power_of_two(4 * self._stalls - haste) * 1.0371 / crossing.rate(entry)
        delay *= (stop - entry).sgn()
        for step in propagate(crossing.hamiltonian, self.state, entry, stop, bits):
            span, found = step.span, None
            while not found and self._may_look(crossing):
                time = (entry + delay).mid()
                if not (step.span.stop - time) * delay > 0:
                    break
                delay *= 4 if self._terms.allowance.is_bounded else 2
                if (time - span.start) * delay > 0:
                    found = self._look(crossing, time, step.at(time))
            if found:
                span = Span(span.start, found.integrator.time, is_last=False)
            self._arrive(span, step.at(span.stop))
            if not (found or span.is_last or self._stalls):
                found = self._look(crossing, span.stop, self.state)
            yield Stretch(span, False, partial(_on_unitary, step))
            if found:
                self._following = found
                return

    def _may_look(self, crossing: Crossing) -> bool:
        return crossing.form is not None and self._terms.allowance.affords(crossing.form.count)

    def _look(self, crossing: Crossing, time: arb, state: State) -> _Following | None:
        """An integrator from the state's roots, if they are distinct and clear of trouble."""
        form, now = crossing.form, acb(time)
        if form is None or not self._may_look(crossing):
            return None
        if not approx_log2(form.approx_clearance(now)) > RETURN_ABOVE:
            return None
        self._terms.allowance.spend(form.count, looks=1)
        whole = form.polynomial(now, state.balls())
        chart = approx_first_chart(form, time, whole)
        coefficients, equation = chart.polynomial(whole), chart.equation(form)
        if equation is None or not is_nonzero(coefficients[-1]):
            return None
        try:
            roots = enclose_roots(coefficients)
        except NeedsPrecision:
            return None
        start = [*roots.finite, some_logarithm(coefficients[-1])]
        if not (
            roots.simple
            and approx_log2_clearance(form, equation, time, start, crossing.rate(time))
            > RETURN_ABOVE
        ):
            return None
        following = _Following(Integrator(time, start, self._terms.accuracy_bits), chart)
        following.integrator.narrow(following.fock_map(form), state.centre, state.error)
        return None if self._is_too_wide(following.state(form), _ENTRY_ROOM_BITS) else following

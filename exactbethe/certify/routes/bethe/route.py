"""The Bethe route: the dynamical Bethe equations, and the Fock expansion of their solution.

Where roots collide, those equations are singular and the state is not. The route then follows the
coefficients of the roots' polynomial, which obey a linear equation, and returns to the roots as
soon as they are clear. In a normalised basis of polynomials those coefficients are the amplitudes,
so that chart is the Schrödinger equation, and the result lists its spans.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from flint import acb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, approx_log2
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.precision import bits_for
from exactbethe.certify.itinerary import Output, Outputs, Segment
from exactbethe.certify.routes.base import Route, RouteMaker, RoutePoint
from exactbethe.certify.routes.bethe.allowance import Allowance
from exactbethe.certify.routes.bethe.crossing import Crossing
from exactbethe.certify.routes.bethe.flock import (
    Flock,
    Particles,
    approx_bits_lost_in_product,
    free_roots,
)
from exactbethe.certify.routes.bethe.readout import Readout
from exactbethe.certify.routes.bethe.sharpening import Sharpener
from exactbethe.certify.routes.bethe.walker import Standing, Terms, Walker
from exactbethe.certify.routes.exact import driven_hamiltonian, fraction_done
from exactbethe.models.base import Model
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.ladders.form import BetheForm
from exactbethe.models.states import InitialState
from exactbethe.solvers.taylor.integrator import Step

# The nonlinear terms of the proof need a narrow enclosure, however few digits are asked for.
_LEAST_DIGITS = 14

_TOO_MANY_TURNS = (
    f"On a span in which the phases turn by more than {limits.FOLLOWED_RADIANS:,} radians, "
    "the route keeps to the polynomial chart."
)
_TOO_MANY_ROOTS = (
    f"With more than {limits.FOLLOWED_ROOTS} roots, the route keeps to the polynomial chart."
)


class BetheRoute(Route):
    """Without an `allowance`, it follows the roots wherever they can be followed."""

    model: RootModel

    def __init__(
        self, model: Model, initial: InitialState, digits: int, allowance: Allowance | None = None
    ) -> None:
        super().__init__(model, initial, digits)
        self._allowance = allowance or Allowance(is_bounded=False)
        self._free = self.model.free_particles()
        self._readout = Readout(self.model, digits, self.notes)

    @classmethod
    def bounded(cls) -> RouteMaker:
        return partial(cls, allowance=Allowance(is_bounded=True))

    def approx_bits_lost(self) -> tuple[int, int]:
        count, lost = self.model.dimension - 1, 8 + 4 * max(0, _LEAST_DIGITS - self.digits)
        if self._free and self._free.always_applies:
            return lost + approx_bits_lost_in_product(count), 0
        if count > limits.FOLLOWED_ROOTS:
            return lost + 2 * count, 0
        # Few roots are followed through many collisions, and each costs a little.
        return lost + 3 * (max(count, 5) if count > 1 else count), count

    def at_start(self, output: Output) -> RoutePoint:
        vector = self.initial.vector(self.model, output.time)
        roots = None
        if self._free and self._free.applies(self.model.values_at(output.time)):
            bits = bits_for(self.digits) + 8
            roots = free_roots(self.model, self._free, self.initial, output.time, bits)
        return self._readout.at_start(output, vector, roots)

    def on_step(self, form: BetheForm, step: Step) -> None:
        """Called after each proved step on the root equations, for studies of the path."""

    def follow(
        self, vector: Vector, leg: Sequence[Segment], accuracy_bits: int
    ) -> Iterator[RoutePoint]:
        allowance, trail, log = self._allowance, self.trail, self.log
        allowance.begin(accuracy_bits)
        sharpener = Sharpener(self.model, self.initial, leg, accuracy_bits, allowance.is_bounded)
        terms = Terms(accuracy_bits, self._needed_bits(leg[0]), allowance, self.on_step)
        if has_begun := trail.start is not None:
            standing, empty, account = trail.start.state
            vars(allowance).update(account)
            carrier = self._carrier_at(standing, terms)
        else:
            carrier = self._flock(vector, leg[0], terms) or Walker(vector, terms)
            empty = [k for k, value in enumerate(vector) if value.is_zero()]
        for segment in trail.remaining(leg):
            if isinstance(carrier, Flock) and not carrier.free.applies(segment.values):
                carrier = Walker(carrier.amplitudes(), terms)
            system = carrier.free.single if isinstance(carrier, Flock) else self.model
            # Without hopping H is diagonal, so an amplitude that is 0 stays exactly 0.
            empty = empty if self.model.hopping(segment.values).is_zero else []
            outputs = Outputs(segment)
            for stretch in carrier.cross(self._crossing(system, segment)):
                # Recorded before its points are given, so that `charts` covers every sample kept.
                self.record("roots" if stretch.on_roots else "polynomial", stretch.span, has_begun)
                log.began_on_roots |= stretch.on_roots and not has_begun
                log.ran_out_of_work |= allowance.has_run_out and not stretch.on_roots
                has_begun = True
                for output, time in outputs.within(stretch.span):
                    place = stretch.at(time)
                    for k in empty:
                        place.amplitudes[k] = acb(0)
                    yield self._readout.point(output, segment, place, stretch.on_roots, sharpener)
                allowance.advance(done := fraction_done(leg, stretch.span.stop))
                trail.arrive(stretch.span, (carrier.standing(), empty, dict(vars(allowance))))
                progress("Bethe route", done)

    def _needed_bits(self, segment: Segment) -> int:
        """The energy is as large as H, and must have its digits even where it is near 0."""
        values = self.model.values_at(segment.start)
        size = approx_log2(self.model.hamiltonian(values).norm + self.model.dimension)
        return bits_for(self.digits) + 6 + math.ceil(min(size, 16))

    def _flock(self, vector: Vector, segment: Segment, terms: Terms) -> Flock | None:
        """The state as clusters of free roots, if it starts free and with a multiple root."""
        if self._free is None or not self._free.applies(segment.values):
            return None
        roots = free_roots(self.model, self._free, self.initial, segment.start, terms.accuracy_bits)
        if roots is None or (roots.simple and roots.at_infinity < 2):
            return None
        return Flock.of(self._free, vector, roots, self._particle_terms(terms))

    def _particle_terms(self, terms: Terms) -> Terms:
        needed = terms.needed_bits + approx_bits_lost_in_product(self.model.dimension - 1)
        return replace(terms, needed_bits=needed)

    def _carrier_at(self, standing: Standing | Particles, terms: Terms) -> Walker | Flock:
        if isinstance(standing, Standing):
            return Walker.at(standing, terms)
        assert self._free
        return Flock(self._free, standing, self._particle_terms(terms))

    def _crossing(self, system: RootModel, segment: Segment) -> Crossing:
        hamiltonian = driven_hamiltonian(system, system.operators(), segment.values)
        start, stop = segment.start.real_ball(), segment.stop.real_ball()
        log2_radians = hamiltonian.approx_log2_radians(start, stop)
        form = system.root_form(segment.values)
        if form is not None and form.follows_roots:
            if form.count > limits.FOLLOWED_ROOTS:
                self.notes.append(_TOO_MANY_ROOTS)
            elif log2_radians > math.log2(limits.FOLLOWED_RADIANS):
                self.notes.append(_TOO_MANY_TURNS)
            else:
                return Crossing(form, hamiltonian, start, stop)
        return Crossing(None, hamiltonian, start, stop)

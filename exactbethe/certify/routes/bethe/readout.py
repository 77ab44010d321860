"""The roots and the residual that the Bethe route publishes at an output time."""

from functools import partial

from exactbethe.arithmetic.balls import Vector, midpoints
from exactbethe.arithmetic.precision import working_bits
from exactbethe.certify.itinerary import Output, Segment
from exactbethe.certify.routes.base import RoutePoint
from exactbethe.certify.routes.bethe.crossing import Place
from exactbethe.certify.routes.bethe.residual import bound_residual
from exactbethe.certify.routes.bethe.sharpening import Sharpener
from exactbethe.errors import NeedsPrecision
from exactbethe.models.base import Values
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.ladders.charts import roots_of_factors
from exactbethe.models.ladders.form import BetheForm, ReportedRoots
from exactbethe.solvers.root_clusters import RootSet

_NO_HOPPING = "Where the hopping cannot be told from 0, B(λ) is undefined and no roots are given."
_ROOTS_NOT_FIXED = (
    "The state does not fix the roots, so the route keeps to the polynomial chart. "
    "The roots given put as many as possible at infinity."
)
_ROOTS_TOO_DEAR = (
    "At some times the roots depend on far more digits of the state than were asked for, and are "
    "left out. `--method bethe` encloses them, however long it takes."
)

_Found = tuple[RootSet | None, ReportedRoots]


class Readout:
    """Adds to `notes` whatever a reader must know of the roots."""

    def __init__(self, model: RootModel, digits: int, notes: list[str]) -> None:
        self._model, self._digits, self._notes = model, digits, notes
        self._latest: tuple[Values | None, int, BetheForm | None] = None, 0, None

    def _form(self, output: Output) -> BetheForm | None:
        """The equations at an output, if it has roots."""
        values, bits, form = self._latest
        if values is not output.values or bits != working_bits():
            form = self._model.root_form(output.values)
            self._latest = output.values, working_bits(), form
        if form is not None:
            form.require_resolved(output.time)
        if form is None or form.rapidities(output.time.ball()) is None:
            self._note(_NO_HOPPING)
            return None
        if not form.follows_roots:
            self._note(_ROOTS_NOT_FIXED)
        return form

    def _note(self, text: str) -> None:
        if text not in self._notes:
            self._notes.append(text)

    def _solved(self, output: Output, amplitudes: Vector) -> _Found:
        """The roots of the state's polynomial, at the working precision."""
        form, time = self._model.root_form(output.values), output.time.ball()
        roots = form.roots_of(time, amplitudes, self._digits) if form else None
        return roots, form.report(time, roots, self._digits) if form else ReportedRoots()

    def _tested(self, output: Output, amplitudes: Vector, found: _Found) -> RoutePoint:
        roots, reported = found
        residual = bound_residual(self._model, output, roots, self._digits) if roots else None
        return RoutePoint(amplitudes, reported, residual)

    def at_start(self, output: Output, vector: Vector, known: RootSet | None) -> RoutePoint:
        if (form := self._form(output)) is None:
            return RoutePoint(vector, ReportedRoots())
        if known is None:
            return self._tested(output, vector, self._solved(output, vector))
        reported = form.report(output.time.ball(), known, self._digits)
        return self._tested(output, vector, (known, reported))

    def point(
        self, output: Output, segment: Segment, place: Place, on_roots: bool, sharpener: Sharpener
    ) -> RoutePoint:
        if (form := self._form(output)) is None:
            return RoutePoint(place.amplitudes, ReportedRoots())
        is_carried = place.factors is not None and self._keeps_roots(form, output, segment)
        try:
            found = self._carried(form, output, place) if is_carried else None
            found = found or self._solved(output, place.amplitudes)
        except NeedsPrecision as shortfall:
            if is_carried and any(count > 1 for _, count in place.factors or ()):
                raise  # The polynomial of a multiple root would need far more bits.
            solve = partial(self._solved, output)
            found = sharpener.sharpened(output, shortfall.missing_bits, solve)
            if found is None:
                self._note(_ROOTS_TOO_DEAR)
                found = self._of_centre(form, output, place.amplitudes), ReportedRoots()
        if on_roots:
            return RoutePoint(place.amplitudes, found[1])
        return self._tested(output, place.amplitudes, found)

    def _keeps_roots(self, form: BetheForm, output: Output, segment: Segment) -> bool:
        """At a jump the next piece is in force, which may give the same state other roots."""
        if output.values is segment.values:
            return True
        before = self._model.root_form(segment.values)
        # Only free roots are carried where there is no form.
        return form.is_free if before is None else before.gauge == form.gauge

    def _carried(self, form: BetheForm, output: Output, place: Place) -> _Found:
        time = output.time.ball()
        rapidities = form.rapidities(time)
        assert rapidities is not None and place.factors is not None
        roots = roots_of_factors(place.factors, rapidities.infinity(self._digits), self._digits)
        return roots, form.report(time, roots, self._digits, are_carried=True)

    def _of_centre(self, form: BetheForm, output: Output, amplitudes: Vector) -> RootSet | None:
        """The roots of one state inside the enclosure, at which the equations can be tested."""
        try:
            return form.roots_of(output.time.ball(), midpoints(amplitudes), self._digits)
        except NeedsPrecision:
            return None

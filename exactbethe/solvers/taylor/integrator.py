"""Chooses each step's length and order, and has it proved."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import acb, acb_mat, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import (
    Vector,
    all_finite,
    approx_log2,
    column,
    largest,
    midpoints,
    norm_bound,
    power_of_two,
    recentre,
    widen,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.solvers.guesses.pace import SHORTEST_STEP_BITS, Pace, approx_first_size
from exactbethe.solvers.guesses.series import Guide, picard_guide, trimmed
from exactbethe.solvers.marching import Span, next_span
from exactbethe.solvers.taylor.defect import bound_defect
from exactbethe.solvers.taylor.envelope import enclose_equation
from exactbethe.solvers.taylor.equation import Equation
from exactbethe.solvers.taylor.error_set import Ellipsoid, carry_error
from exactbethe.solvers.taylor.frame import Frame, prove_frame
from exactbethe.solvers.taylor.path import Path

_BEST_STRAIN = 0.5
_LARGEST_SLIP = 2.0**-20
_SHORTEST_PART_BITS = 16
_DEFECT_SLACK_BITS = 12


class Stalled(Undecided):
    """The steps have shrunk to nothing, as they do before a singularity."""


@dataclass(frozen=True)
class Step:
    """Throughout its span the solution exists, and each component is within `error` of `path`."""

    path: Path
    error: arb

    @property
    def span(self) -> Span:
        return self.path.span

    def at(self, time: arb) -> Vector:
        """Balls that hold the solution at a time, or at all of the times, within the span."""
        return [widen(value, self.error) for value in self.path.at(time)]


class Change(NamedTuple):
    """A map T, which must be holomorphic on any box where its `jacobian` is finite.

    T(c + e) − T(c) is then e times a mean of T′ along the way, which lies in the convex ball of T′.
    So the errors keep their shape, where balls round T's values would lose it.
    """

    image: Callable[[Vector], Vector]
    jacobian: Callable[[Vector], acb_mat]


class Integrator:
    """Follows every solution that starts inside the balls of `state` at `time`.

    Each step adds an error of about 2^−accuracy_bits, which should leave the working precision
    some 30 bits to spare. `order` cuts the polynomials short, at the price of wider balls.
    """

    def __init__(
        self, time: arb, state: Sequence[acb], accuracy_bits: int, order: int | None = None
    ) -> None:
        self.time = time
        self.accuracy_bits = accuracy_bits
        self._order = order
        self._pace = Pace(accuracy_bits)
        self.centre, spread = recentre(state)
        self._errors = Ellipsoid.ball(len(state), spread)
        self._size: arb | None = None
        self._longest = arb.pos_inf()
        self._last_miss = math.inf

    @property
    def state(self) -> Vector:
        """Balls that hold the solution at `time`."""
        extent = self._errors.extent
        return [widen(value, extent) for value in self.centre]

    def image_under(self, change: Change) -> tuple[Vector, arb]:
        """Balls, and a 2-norm distance from them within which T(y) lies."""
        return change.image(self.centre), self._errors.norm_under(change.jacobian(self.state))

    def narrow(self, change: Change, target: Vector, distance: arb) -> None:
        """At the start, keep only the y whose T(y) is within `distance` of the balls of `target`.

        For such y and any c in a convex box, T(y) − T(c) = M·(y − c), with M in the ball of T′.
        """
        inverse = change.jacobian(self.state).inv(nonstop=True)
        misses = column(midpoints(target)) - column(change.image(self.centre))
        centre = midpoints((column(self.centre) + inverse.mid() * misses.mid()).entries())
        inverse = change.jacobian(list(map(acb.union, self.state, centre))).inv(nonstop=True)
        reach = distance + norm_bound(map(acb.__sub__, target, change.image(centre)))
        if all_finite([*inverse.entries(), reach]):
            errors = Ellipsoid.ball(len(centre), reach).moved(inverse, arb(0))
            if errors.extent < 4 * self._errors.extent:
                self.centre, self._errors = centre, errors

    def change_variables(self, change: Change) -> None:
        """Go on in the variables T(y)."""
        transfer = change.jacobian(self.state)
        centre, spread = recentre(change.image(self.centre))
        if not all_finite([*transfer.entries(), spread]):
            raise NeedsPrecision("the enclosure is too wide for a change of variables")
        self.centre, self._errors = centre, self._errors.moved(transfer, spread)

    def run(self, equation: Equation, stop: arb, guide: Guide | None = None) -> Iterator[Step]:
        """Proved steps to `stop`. A later run may go on with another equation.

        A `guide` only saves time. If its guess does not solve the equation, it is dropped.
        """
        size = self._size
        if size is None:
            size = approx_first_size(equation, self.time, self.centre, stop)
        shortest = abs(stop - self.time).min(size) * power_of_two(-SHORTEST_STEP_BITS)
        for _ in range(limits.STEPS):
            checkpoint()
            span = next_span(self.time, stop, size)
            rows = (guide or picard_guide(equation))(
                span, self.centre, self.accuracy_bits, self._pace.most_terms
            )
            path = Path(span, trimmed(rows, self.accuracy_bits)) if rows else None
            if path and guide and not self.approx_solves(equation, path):
                guide = None
                continue
            if path and (proved := self._advance(equation, path, may_retry=self._order is None)):
                size = self._pace.after_success(span.length, path.degree, most=proved[1])
                self._size = self._size if span.is_last else size
                yield proved[0]
                if span.is_last:
                    return
            else:
                size = self._pace.after_failure(span.length)
            if not size > shortest:
                raise self._stalled()
        raise Undecided(f"the span takes more than {limits.STEPS:,} steps; shorten it")

    def along(self, equation: Equation, guess: Path) -> Iterator[Step | None]:
        """Proved steps along a guess that starts at `time`, in as many parts as it takes.

        Each part that could not be proved gives None, so that the caller can count the work.
        """
        whole = guess.span
        shortest = abs(whole.length) * power_of_two(-_SHORTEST_PART_BITS)
        while True:
            checkpoint()
            rest = abs(whole.stop - self.time)
            parts = max(1, math.ceil(float(rest / self._longest) - 0.2))
            span = next_span(self.time, whole.stop, (rest / parts).mid()) if parts > 1 else None
            if span is None or span.is_last:
                span, parts = Span(self.time, whole.stop, whole.is_last), 1
            path = guess
            if parts > 1 or self.time is not whole.start:
                path = Path(span, trimmed(guess.approx_rows_on(span), self.accuracy_bits))
            proved = self._advance(equation, path, may_retry=False)
            longest = (abs(span.length) * (min(proved[1], 4.0) if proved else 0.5)).mid()
            # A short remnant says nothing against longer parts.
            is_remnant = proved is not None and proved[1] > 2
            self._longest = longest.max(self._longest).mid() if is_remnant else longest
            yield proved[0] if proved else None
            if proved and parts == 1:
                return
            if not self._longest > shortest:
                raise self._stalled()

    def _stalled(self) -> Stalled:
        return Stalled(f"the solution could not be continued past t = {float(self.time):.10g}")

    def approx_solves(self, equation: Equation, path: Path) -> bool:
        origin = acb(0)
        mass, force = equation.sides(path.time(origin), path(origin))
        misses = (p(origin) - path.half * b / d for p, d, b in zip(path.slopes, mass, force))
        return approx_log2(largest(map(abs, misses))) < -self.accuracy_bits / 2

    def _advance(
        self, equation: Equation, path: Path, may_retry: bool
    ) -> tuple[Step, float] | None:
        """The proved step, and by what factor a proof might reach further. None if too long."""
        if self._order is not None:
            path = Path(path.span, [p.coeffs()[: self._order + 1] for p in path.components])
        envelope = enclose_equation(equation, path, self.accuracy_bits)
        if envelope is None or envelope.spare_bits > self.accuracy_bits + 64 * len(self.centre):
            return None
        frame = prove_frame(equation, path, envelope)
        if frame is None or not frame.slip * frame.inverse_size < _LARGEST_SLIP:
            return None
        defect = bound_defect(equation, path, envelope, self.accuracy_bits)
        if may_retry and self._is_worth_retrying(defect, frame):
            return None
        # `centre` holds the last polynomial's end, from which the errors were measured.
        jump = largest(abs(new - old) for new, old in zip(path(acb(-1)), self.centre))
        error, self._errors = carry_error(self._errors, jump, defect, envelope, frame)
        self.time, self.centre = path.span.stop, path(acb(1))
        return Step(path, error), (_BEST_STRAIN / max(frame.strain, 1e-9)) ** 0.6

    def _is_worth_retrying(self, defect: list[arb], frame: Frame) -> bool:
        """A series can look converged and not be, as just before a pulse. A shorter step cures
        that, and it does not cure rounding, so give up when the defect stops falling."""
        miss = approx_log2(largest(d / floor for d, floor in zip(defect, frame.least_mass)))
        retry = _DEFECT_SLACK_BITS - self.accuracy_bits < miss < self._last_miss - 4
        self._last_miss = miss if miss > _DEFECT_SLACK_BITS - self.accuracy_bits else math.inf
        return retry

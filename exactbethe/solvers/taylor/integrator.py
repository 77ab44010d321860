"""Chooses each step's length and order, and has it proved."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, approx_log2, largest, power_of_two, recentre, widen
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.errors import Undecided
from exactbethe.solvers.guesses.series import Guide, picard_guide, trimmed
from exactbethe.solvers.marching import Span, next_span
from exactbethe.solvers.taylor.defect import bound_defect
from exactbethe.solvers.taylor.envelope import enclose_equation
from exactbethe.solvers.taylor.equation import Equation
from exactbethe.solvers.taylor.error_set import Ellipsoid, carry_error
from exactbethe.solvers.taylor.frame import Frame, prove_frame
from exactbethe.solvers.taylor.path import Path

_TERMS_PER_BIT = 0.7
_ORDER_HEADROOM = 1.25
_BEST_STRAIN = 0.5
_LARGEST_SLIP = 2.0**-20
_SHORTEST_STEP_BITS = 48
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
        self._best_terms = 6 + math.ceil(_TERMS_PER_BIT * accuracy_bits)
        self.centre, spread = recentre(state)
        self._errors = Ellipsoid.ball(len(state), spread)
        self._size: arb | None = None
        self._last_radius = self._last_miss = math.inf

    @property
    def state(self) -> Vector:
        """Balls that hold the solution at `time`."""
        extent = self._errors.extent
        return [widen(value, extent) for value in self.centre]

    def run(self, equation: Equation, stop: arb, guide: Guide | None = None) -> Iterator[Step]:
        """Proved steps to `stop`. A later run may go on with another equation.

        A `guide` only saves time. If its guess does not solve the equation, it is dropped.
        """
        size = self._approx_first_size(equation, stop) if self._size is None else self._size
        shortest = abs(stop - self.time).min(size) * power_of_two(-_SHORTEST_STEP_BITS)
        most_terms, boldness = math.ceil(_ORDER_HEADROOM * self._best_terms), 2.0
        for _ in range(limits.STEPS):
            checkpoint()
            span = next_span(self.time, stop, size)
            rows = (guide or picard_guide(equation))(
                span, self.centre, self.accuracy_bits, most_terms
            )
            path = Path(span, trimmed(rows, self.accuracy_bits)) if rows else None
            if path and guide and not self._approx_solves(equation, path):
                guide = None
                continue
            proved = self._advance(equation, path) if path else None
            size = (abs(span.length) * (min(proved[1], boldness) if proved else 0.5)).mid()
            boldness = min(2.0, 1.2 * boldness) if proved else 1.2
            if proved:
                self._size = self._size if span.is_last else size
                yield proved[0]
                if span.is_last:
                    return
            if not size > shortest:
                raise Stalled(
                    f"the solution could not be continued past t = {float(self.time):.10g}"
                )
        raise Undecided(f"the span takes more than {limits.STEPS:,} steps; shorten it")

    def _approx_first_size(self, equation: Equation, stop: arb) -> arb:
        mass, force = equation.sides(acb(self.time), self.centre)
        speed = largest(abs(b / d) / (1 + abs(y)) for d, b, y in zip(mass, force, self.centre))
        whole = abs(stop - self.time).abs_upper()
        return (0.25 / speed).mid() if speed * whole > 0.25 else whole

    def _approx_solves(self, equation: Equation, path: Path) -> bool:
        origin = acb(0)
        mass, force = equation.sides(path.time(origin), path(origin))
        misses = (p(origin) - path.half * b / d for p, d, b in zip(path.slopes, mass, force))
        return approx_log2(largest(map(abs, misses))) < -self.accuracy_bits / 2

    def _advance(self, equation: Equation, path: Path) -> tuple[Step, float] | None:
        """The proved step and the factor for the next one's length, or None if it is too long."""
        growth = self._approx_growth(path)
        if self._order is not None:
            path = Path(path.span, [p.coeffs()[: self._order + 1] for p in path.components])
        envelope = enclose_equation(equation, path, self.accuracy_bits)
        if envelope is None or envelope.spare_bits > self.accuracy_bits + 64 * len(self.centre):
            return None
        frame = prove_frame(equation, path, envelope)
        if frame is None or not frame.slip * frame.inverse_size < _LARGEST_SLIP:
            return None
        defect = bound_defect(equation, path, envelope, self.accuracy_bits)
        if self._order is None and self._is_worth_retrying(defect, frame):
            return None
        # `centre` holds the last polynomial's end, from which the errors were measured.
        jump = largest(abs(new - old) for new, old in zip(path(acb(-1)), self.centre))
        error, self._errors = carry_error(self._errors, jump, defect, envelope, frame)
        self.time, self.centre = path.span.stop, path(acb(1))
        return Step(path, error), min(growth, (_BEST_STRAIN / max(frame.strain, 1e-9)) ** 0.6)

    def _is_worth_retrying(self, defect: list[arb], frame: Frame) -> bool:
        """A series can look converged and not be, as just before a pulse. A shorter step cures
        that, and it does not cure rounding, so give up when the defect stops falling."""
        miss = approx_log2(largest(d / floor for d, floor in zip(defect, frame.least_mass)))
        retry = _DEFECT_SLACK_BITS - self.accuracy_bits < miss < self._last_miss - 4
        self._last_miss = miss if miss > _DEFECT_SLACK_BITS - self.accuracy_bits else math.inf
        return retry

    def _approx_growth(self, path: Path) -> float:
        """The factor on the length that would give the best order, less if a pole is nearing."""
        decay = self.accuracy_bits / max(1, path.degree)
        radius = approx_log2(path.half) + decay
        closing = min(0.0, radius - self._last_radius) if self._last_radius < math.inf else 0.0
        self._last_radius = radius
        return float(
            2 ** min(1.0, decay - self.accuracy_bits / self._best_terms + max(closing, -1) / 2)
        )

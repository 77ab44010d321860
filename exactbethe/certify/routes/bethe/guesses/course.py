"""An untrusted course of the roots, step by step. It needs no proof, so it can run ahead of one."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import Vector, approx_log2, largest, midpoints, power_of_two
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.certify.routes.bethe.crossing import Crossing
from exactbethe.certify.routes.bethe.guesses.guide import approx_root_guide
from exactbethe.certify.routes.bethe.guesses.placing import Placer, approx_log2_clearance
from exactbethe.models.ladders.charts import RootChart
from exactbethe.models.ladders.form import BetheForm
from exactbethe.solvers.guesses.pace import SHORTEST_STEP_BITS, Pace, approx_first_size
from exactbethe.solvers.guesses.series import trimmed
from exactbethe.solvers.marching import Span, next_span

# The route leaves the roots when log₂ of their clearance falls below the first, and returns
# above the second.
LEAVE_BELOW, RETURN_ABOVE = -13, -11
_SPARE_BITS = 16
_SLACK_BITS = 12


@dataclass(frozen=True)
class Guess:
    """One step, in integers, which pass quickly between processes.

    `stop` is a mantissa and an exponent, or None at the end of the crossing. A row has a
    component's coefficients, real and imaginary, in units of 2^−`point`.
    """

    chart: RootChart
    stop: tuple[int, int] | None
    point: int
    rows: list[list[tuple[int, int]]]
    failures: int

    def coefficients(self) -> list[Vector]:
        unit = acb(power_of_two(-self.point))
        return [[acb(*pair) * unit for pair in row] for row in self.rows]


def _fixed(value: arb, point: int) -> int:
    mantissa, exponent = value.mid().man_exp()
    shift = int(exponent) + point
    return int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift


def _guess(chart: RootChart, span: Span, rows: list[Vector], point: int, failures: int) -> Guess:
    mantissa, exponent = span.stop.mid().man_exp()
    stop = None if span.is_last else (int(mantissa), int(exponent))
    packed = [[(_fixed(c.real, point), _fixed(c.imag, point)) for c in row] for row in rows]
    return Guess(chart, stop, point, packed, failures)


def approx_course(
    crossing: Crossing, form: BetheForm, chart: RootChart, time: arb, state: Vector, bits: int
) -> Iterator[Guess]:
    """Steps of an accuracy of `bits`. They end early where the roots near a collision."""
    pace, placer, stop = Pace(bits), Placer(form), crossing.stop
    size = shortest = None
    while True:
        if (better := placer.chart_after(chart, time, state)) != chart:
            chart, state = better, midpoints(better.taken_from(chart, state))
        equation = chart.equation(form) or form
        if size is None or shortest is None:
            size = approx_first_size(equation, time, state, stop)
            shortest = abs(stop - time).min(size) * power_of_two(-SHORTEST_STEP_BITS)
        elif approx_log2_clearance(form, equation, time, state, crossing.rate(time)) < LEAVE_BELOW:
            return
        guide, failures, last_miss = approx_root_guide(form, crossing.hamiltonian, chart), 0, 0.0
        while True:
            checkpoint()
            span = next_span(time, stop, size)
            if rows := guide(span, state, bits, pace.most_terms):
                # A series can look converged and not be, as just before a pulse. A shorter step
                # cures that, and it does not cure rounding.
                rows = trimmed(rows, bits)
                starts = (acb_poly(row)(-1) - value for row, value in zip(rows, state))
                miss = approx_log2(largest(map(abs, starts)))
                if miss < _SLACK_BITS - bits or last_miss - 4 < miss < -bits / 2:
                    break
                last_miss = miss
            size, failures = pace.after_failure(span.length), failures + 1
            if not size > shortest:
                return
        yield _guess(chart, span, rows, bits + _SPARE_BITS, failures)
        if span.is_last:
            return
        time, state = span.stop, midpoints(acb_poly(row)(1) for row in rows)
        size = pace.after_success(span.length, len(rows[0]) - 1)

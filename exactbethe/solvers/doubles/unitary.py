"""Validated solutions of iψ̇ = H(t)ψ in floating point, for a unit vector ψ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb, arb_poly

from exactbethe import limits
from exactbethe.arithmetic.balls import I, widen
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.rounding import float_above, format_of, up
from exactbethe.solvers.doubles.spectral_step import SpectralStep
from exactbethe.solvers.doubles.spectrum import enclose_spectrum
from exactbethe.solvers.doubles.taylor_step import Polynomial, Term, WeightedTerm, expand
from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors
from exactbethe.solvers.drive_series import DriveSeries, expand_drive
from exactbethe.solvers.guesses.step_sizes import StepSizes, approx_diagonalizing_pays
from exactbethe.solvers.marching import Span, next_span

_ONE = Expression.exact(1)
_MOST_DRIVE_TERMS = 48


@dataclass(frozen=True)
class Step:
    """Over `span` the solution is within `error` of exp(−i·angle(s))·polynomial(s).

    The polynomial's memory is used again by the next step.
    """

    span: Span
    polynomial: Polynomial
    angle: arb_poly
    error: float

    def at(self, times: Sequence[arb]) -> RoundedVectors:
        """The solution at times of the span, in doubles."""
        start, length = self.span.start, self.span.length
        positions = [(time - start) / length for time in times]
        states = self.polynomial.at(positions).widened(self.error).narrowed()
        if not self.angle.length():
            return states
        return states.times([(-I * self.angle(s)).exp() for s in positions])


class Propagator:
    """Carries a unit state through the analytic pieces of H(t) = Σ f_j(t)·operators[j], in turn.

    It works in the complex type `dtype`, and tries to add an error of at most `aim` per unit time.
    It starts from exp(−i·angle)·state.
    """

    def __init__(
        self,
        operators: Sequence[RoundedMatrix],
        state: RoundedVector,
        aim: float,
        dtype: Any,
        angle: arb | None = None,
    ) -> None:
        self._operators, self._dtype, self._aim = operators, np.dtype(dtype), aim
        self._state, self._angle = state.as_type(self._dtype), arb(0) if angle is None else angle
        self._sizes = StepSizes(self._state.values.nbytes)
        self._rows = np.empty((self._sizes.most_order + 1, len(state.values)), self._dtype)
        self._may_diagonalize = np.finfo(dtype).eps == 2 * operators[0].format.unit
        self._alone: dict[int, Term] = {}
        self._static: tuple[object, Term] | None = None

    def _terms(self, coefficients: Sequence[Expression]) -> list[tuple[Expression, Term]]:
        """Several constant terms are added into one."""
        used = [(j, f) for j, f in enumerate(coefficients) if not f.is_zero] or [(0, _ONE * 0)]
        constant = [(j, f) for j, f in used if f.is_constant]
        terms = []
        if len(constant) > 1:
            if self._static is None or self._static[0] != constant:
                parts = [(f.real_ball(), self._operators[j]) for j, f in constant]
                self._static = constant, Term.of(RoundedMatrix.combination(parts), self._dtype)
            terms.append((_ONE, self._static[1]))
            used = [(j, f) for j, f in used if not f.is_constant]
        for j, f in used:
            if j not in self._alone:
                self._alone[j] = Term.of(self._operators[j], self._dtype)
            terms.append((f, self._alone[j]))
        return terms

    @property
    def error(self) -> float:
        """That of the state at the start of the latest step."""
        return self._state.error

    @property
    def origin(self) -> tuple[RoundedVector, arb]:
        """The state and the angle at the start of the latest step."""
        return self._state, self._angle

    def _spectral_step(self, coefficients: Sequence[Expression], span: Span) -> SpectralStep:
        parts = [(f.real_ball(), matrix) for f, matrix in zip(coefficients, self._operators)]
        pairs = enclose_spectrum(RoundedMatrix.combination(parts), wanted=0)
        state = self._state.times((-I * self._angle).exp())
        return SpectralStep(span, pairs, state)

    def _series(self, f: Expression, term: Term, span: Span) -> DriveSeries | None:
        if f.is_constant:
            return DriveSeries([f.ball()], arb(0))
        bits = 6 + math.log2((term.norm + abs(term.shift)) / self._aim)
        return expand_drive(f.evaluator(), span.start, span.length, bits, _MOST_DRIVE_TERMS)

    def _step(self, terms: list[tuple[Expression, Term]], span: Span) -> Step | None:
        parts, rate, length = [], arb_poly(), span.length
        for f, term in terms:
            if (series := self._series(f, term, span)) is None:
                return None
            parts.append(WeightedTerm.of(term, series, length, self._dtype))
            if term.shift:
                first, *rest = (value.real for value in series.coefficients)
                rate += arb_poly([widen(first, series.tail), *rest]) * (length * term.shift)
        allowed = self._aim * float_above(length)
        polynomial = expand(parts, self._state.values, allowed / 4, self._rows)
        if polynomial is None:
            return None
        radians = sum(float(np.abs(part.weights).sum()) * part.term.norm for part in parts)
        if not self._sizes.accepts(
            abs(float(length)), radians, len(polynomial.rows) - 1, polynomial.rounding / allowed
        ):
            return None
        added = polynomial.rounding + polynomial.truncation + sum(part.slip for part in parts)
        return Step(span, polynomial, rate.integral() + self._angle, up(self._state.error + added))

    def follow(
        self, coefficients: Sequence[Expression], time: arb, stop: arb
    ) -> Iterator[Step | SpectralStep]:
        """Steps from `time` to `stop`, where each coefficient is real and analytic."""
        terms = self._terms(coefficients)
        whole = abs(float(stop - time))
        if not 1e-300 < self._aim * whole < math.inf:
            raise NeedsPrecision("the span is out of the range of doubles")
        rate = sum(float(abs(f.evaluator()(acb(time)))) * term.norm for f, term in terms)
        if self._may_diagonalize and all(f.is_constant for f in coefficients):
            entries = sum(matrix.table.nnz for matrix in self._operators)
            if approx_diagonalizing_pays(len(self._state.values), entries, rate * whole):
                yield (only := self._spectral_step(coefficients, Span(time, stop, is_last=True)))
                self._state, self._angle = only.at([stop])[0], arb(0)
                return
        self._sizes.begin(whole, rate, self._aim / format_of(self._dtype).unit)
        for _ in range(limits.STEPS):
            span = next_span(time, stop, arb(self._sizes.size))
            if (step := self._step(terms, span)) is None:
                if not self._sizes.shrink(abs(float(span.length))) > whole * 2.0**-70:
                    raise NeedsPrecision(f"no step could be taken at t = {float(time):.10g}")
                continue
            end, time = step.polynomial.end(), span.stop
            if not RoundedVector(end.values, step.error + end.error).length().contains(1):
                raise RuntimeError("the norm was not kept: this arithmetic is not as assumed")
            yield step
            self._state = RoundedVector(end.values, up(step.error + end.error))
            self._angle = step.angle(arb(1))
            if span.is_last:
                return
        raise Undecided(f"the span takes more than {limits.STEPS:,} steps; shorten it")

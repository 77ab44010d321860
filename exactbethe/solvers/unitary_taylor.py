"""One Taylor step of iψ̇ = H(t)ψ, for a Hermitian H(t) = Σ f_j(t)·M_j.

Write t = start + s·h, and let H̃ have each f_j cut to a polynomial. Both H and H̃ are Hermitian
for real s, so their flows keep the 2-norm, and errors add without growing:

- the two solutions from ψ differ by at most |h|·sup‖H − H̃‖·‖ψ‖;
- a polynomial p with p(0) = ψ is within ∫‖p′ + ihH̃p‖ds of the solution for H̃.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate, repeat
from operator import mul

from flint import acb, acb_mat, acb_poly, arb, arb_mat

from exactbethe.arithmetic.balls import I, Vector, approx_log2, norm_bound, total
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.evaluation import Evaluator
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.memory import require_memory
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.drive_series import DriveSeries, expand_drive
from exactbethe.solvers.marching import Span
from exactbethe.solvers.sparse import SparseMatrix

_ORDERS_BETWEEN_CHECKS = 4
_LEAST_BITS = 64
_ROUNDING_BITS = 12
_FEWEST_AT_ONCE = 8


@dataclass(frozen=True)
class _Term:
    """M = shift + centred. The shift only turns the phase, and costs no Taylor orders."""

    shift: arb
    centred: SparseMatrix

    @staticmethod
    def of(matrix: SparseMatrix) -> "_Term":
        diagonal = [matrix[k, k].real.mid() for k in range(matrix.size)]
        shift = ((min(diagonal) + max(diagonal)) / 2).mid()
        unit = SparseMatrix.diagonal([1] * matrix.size)
        return _Term(
            shift, SparseMatrix.combination(matrix.size, [(arb(1), matrix), (-shift, unit)])
        )

    @property
    def norm(self) -> arb:
        return abs(self.shift) + self.centred.norm


@dataclass(frozen=True)
class LinearSeries:
    """For s in [0, 1], the solution is within `error` of exp(−i·phase(s))·components(s)."""

    components: list[acb_poly]
    phase: acb_poly
    error: arb
    order: int

    def __call__(self, position: arb) -> Vector:
        point = acb(position)
        turn = (-I * self.phase(point)).exp()
        return [component(point) * turn for component in self.components]

    def at_each(self, positions: Sequence[arb]) -> list[Vector]:
        """The values at many positions, by one matrix product, which beats Horner's rule."""
        if len(positions) < _FEWEST_AT_ONCE:
            return list(map(self, positions))
        powers = [list(accumulate(repeat(s, self.order), mul, initial=arb(1))) for s in positions]
        rows = (acb_mat(arb_mat(powers)) * self._coefficients).tolist()
        turns = ((-I * self.phase(acb(s))).exp() for s in positions)
        return [list(map(turn.__mul__, row)) for turn, row in zip(turns, rows)]

    @cached_property
    def _coefficients(self) -> acb_mat:
        columns = (component.coeffs() for component in self.components)
        return acb_mat([c + [0] * (self.order + 1 - len(c)) for c in columns]).transpose()


class DrivenHamiltonian:
    """Σ f_j(t)·M_j at the working precision. Each f_j is real, and each M_j Hermitian."""

    def __init__(self, size: int, terms: Sequence[tuple[Expression, SparseMatrix]]) -> None:
        self.size = size
        constant = [(f.real_ball(), matrix) for f, matrix in terms if f.is_constant]
        self.static = SparseMatrix.combination(size, constant)
        self._static = _Term.of(self.static)
        self._driven: list[tuple[Evaluator, _Term]] = [
            (f.evaluator(), _Term.of(matrix))
            for f, matrix in terms
            if not f.is_constant and not matrix.norm.is_zero()
        ]

    @property
    def is_constant(self) -> bool:
        return not self._driven

    def approx_rate(self, time: arb) -> arb:
        """About half the spectral width at a time."""
        parts = (abs(drive(acb(time))) * term.centred.norm for drive, term in self._driven)
        return (self._static.centred.norm + total(parts)).mid()

    def approx_log2_radians(self, start: arb, stop: arb) -> float:
        """How far the phases turn at the span's median rate, which predicts the work."""
        times = (start + (stop - start) * (k / 8) for k in range(9))
        median = sorted(approx_log2(self.approx_rate(t) * (stop - start)) for t in times)[4]
        if median == math.inf:
            raise NeedsPrecision("the drive could not be evaluated")
        return median

    def expand(
        self, span: Span, state: Vector, accuracy_bits: int, most_order: int
    ) -> LinearSeries | None:
        """The solution from `state` over `span`, or None if the span is too long."""
        length, series = span.length, []
        for drive, term in self._driven:
            wanted = accuracy_bits + approx_log2(length * term.norm) + 2
            expansion = expand_drive(drive, span.start, length, wanted, most_order)
            if expansion is None:
                return None
            series.append(expansion)
        terms = [term for _, term in self._driven]
        sizes = _coefficient_sizes(self._static, terms, series, length)
        # The terms of the series rise to about exp(Σ sizes) before they cancel.
        if not total(sizes) < max(2, (working_bits() - accuracy_bits - 8) * 0.6):
            return None
        solution = self._recur(terms, series, length, state, sizes, accuracy_bits, most_order)
        if solution is None:
            return None
        rows, truncation = solution
        rate = acb_poly([self._static.shift])
        for term, expansion in zip(terms, series):
            rate += acb_poly(expansion.coefficients) * term.shift
        tails = total(term.norm * expansion.tail for term, expansion in zip(terms, series))
        return LinearSeries(
            components=[acb_poly(list(coefficients)) for coefficients in zip(*rows)],
            phase=(rate * length).integral(),
            error=truncation + abs(length) * tails * norm_bound(state),
            order=len(rows) - 1,
        )

    def _recur(
        self,
        terms: list[_Term],
        series: list[DriveSeries],
        length: arb,
        state: Vector,
        sizes: list[arb],
        accuracy_bits: int,
        most_order: int,
    ) -> tuple[list[Vector], arb] | None:
        """Taylor coefficients (k + 1)·c_{k+1} = −ih·Σ_l H̃_l·c_{k−l}, until the rest is small."""
        depth, rows = len(sizes), [state]
        # The cache of `weights` grows to this, and is what makes a step feasible in time.
        require_memory(
            "a step under this drive", len(terms) * depth**2 + 4 * most_order * self.size
        )
        # Row k % depth of `history` is c_k, so one matrix product does the convolution.
        history = acb_mat(depth, self.size)
        padded = [s.coefficients + [acb(0)] * (depth - len(s.coefficients)) for s in series]
        wheels = [coefficients[::-1] * 2 for coefficients in padded]
        weights = cache(lambda turn: acb_mat([wheel[turn : turn + depth] for wheel in wheels]))
        row_norm = cache(lambda k: total(map(acb.abs_upper, rows[k])))  # At least the 2-norm.
        factor, full_bits, log2_size = -I * length, working_bits(), 0.0
        peak = float(total(sizes))

        def extend() -> None:
            image, slot = self._static.centred.apply(rows[-1]), (len(rows) - 1) % depth
            if terms:
                for index, value in enumerate(rows[-1]):
                    history[slot, index] = value
                for term, mixed in zip(terms, (weights(depth - 1 - slot) * history).tolist()):
                    image = term.centred.apply(mixed, onto=image)
            rows.append(list(map((factor / len(rows)).__mul__, image)))

        while len(rows) <= most_order:
            checkpoint()
            # Small terms need fewer bits for the same absolute accuracy. Past the largest term
            # no rounding is amplified any more, so the guard bits go too.
            absolute = accuracy_bits + _ROUNDING_BITS if len(rows) > peak else full_bits
            with working(round(min(full_bits, max(_LEAST_BITS, absolute + log2_size)))):
                for _ in range(_ORDERS_BETWEEN_CHECKS):
                    extend()
            degree = len(rows) - 1
            log2_size = approx_log2(row_norm(degree) + row_norm(degree - 1))
            if log2_size < 4 - accuracy_bits:
                recent = [row_norm(k) for k in range(degree, max(-1, degree - depth), -1)]
                error = truncation_error(sizes, recent, degree)
                if approx_log2(error) < -accuracy_bits:
                    return rows, error
        return None


def _coefficient_sizes(
    static: _Term, terms: list[_Term], series: list[DriveSeries], length: arb
) -> list[arb]:
    """Bounds on |h|·‖H̃_l‖, for each Taylor coefficient H̃_l of the centred Hamiltonian."""
    sizes = [static.centred.norm] + [arb(0)] * max(
        (len(s.coefficients) - 1 for s in series), default=0
    )
    for term, expansion in zip(terms, series):
        for k, value in enumerate(expansion.coefficients):
            sizes[k] += value.abs_upper() * term.centred.norm
    return [size * abs(length) for size in sizes]


def truncation_error(sizes: Sequence[arb], recent_norms: Sequence[arb], degree: int) -> arb:
    """Bounds ∫‖p′ + ihH̃p‖ds on [0, 1], where `recent_norms[m]` bounds ‖c_{degree−m}‖.

    The recurrence cancels every power below s^degree. What is left are the products H̃_l·c_k with
    l + k ≥ degree, and the integral of each power is at most 1/(degree + 1).
    """
    remaining = list(accumulate(reversed(sizes)))[::-1]
    return total(size * rest for size, rest in zip(recent_norms, remaining)) / (degree + 1)


def approx_best_order(accuracy_bits: int, radians: arb) -> int:
    """The cheapest order. It is higher where H, and not the drive, sets the length of a step."""
    return 8 + math.ceil(
        0.68 * accuracy_bits + 2 ** min(math.log2(accuracy_bits) - 1, 1.3 + approx_log2(radians))
    )

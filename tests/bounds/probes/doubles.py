"""The validators in doubles. The real roundings are far below the coarse ones that they charge."""

import numpy as np
from flint import arb
from scipy import sparse

from exactbethe.arithmetic.expression import Expression
from exactbethe.solvers.doubles import floors, rounding, spectrum, taylor_step, unitary
from exactbethe.solvers.doubles.expectations import expectations
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.spectral_step import SpectralStep
from exactbethe.solvers.doubles.taylor_step import Term, WeightedTerm
from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors
from exactbethe.solvers.drive_series import DriveSeries
from exactbethe.solvers.marching import Span
from exactbethe.solvers.sparse import SparseMatrix
from tests.bounds.probes.balls import wide

COMPLEX = np.dtype(complex)
STATE = RoundedVector(np.array([0.6, 0.8j]), 0.01)
STATES = RoundedVectors(STATE.values[None], np.array([0.01]))
SERIES = DriveSeries([wide(1), wide(0.5)], arb(2.0**-7))
CENTRES, VECTORS = np.array([0.99, 3.02]), np.array([[0.98, 0.1], [-0.07, 1.01]])


def matrix(rows=((1, 0.125), (0.125, 3)), error=0.002):
    return RoundedMatrix(sparse.csr_array(np.array(rows)), error)


def probe_rounding(patch):
    form, rows = rounding.format_of(COMPLEX), STATES.values
    return [
        [rounding.up(0.5), rounding.down(0.5), form.gamma(100)],
        [form.dot_error(5, True), form.dot_error(5, False), rounding.real_inners(rows, rows)[1]],
        [rounding.norm_above(rows), rounding.row_norms_above(rows)],
        [rounding.float_above(arb(1, 0.25)), rounding.nearest(wide(1))[1], rounding.ball(1, 0.5)],
    ]


def probe_matrices(patch):
    lopsided = matrix([[1, 2j], [0.5, 3]])
    found = [
        RoundedMatrix.within(lopsided.table, 3),
        RoundedMatrix.of_balls(SparseMatrix.diagonal([wide(1), wide(2)])),
        RoundedMatrix.combination([(arb(2, 0.001), matrix()), (arb(-0.5), lopsided)]),
        -lopsided,
        lopsided.hermitian_part(),
    ]
    return [[m.error for m in found], lopsided.norm, lopsided.product_error]


def probe_vectors(patch):
    # Where long doubles are doubles, these casts would lose nothing and charge nothing.
    patch.setattr(np, "can_cast", lambda *_: False)
    narrowed = [STATE.as_type(COMPLEX).error, STATES.narrowed().errors, STATE.length()]
    patch.setattr(np, "can_cast", lambda *_: True)
    found = [
        RoundedVector.of_balls([wide(1)]),
        STATE.as_type(COMPLEX),
        STATE.times(wide(1, 1)),
        STATE.normalised(),
        STATE.with_positive(0, is_real=True),
        STATE.with_positive(1, is_real=False),
        RoundedVectors.repeating(STATE, 1).widened(0.02).times([wide(1)])[0],
    ]
    return [narrowed, [vector.error for vector in found], STATE[0], STATE.length()]


def probe_expectations(patch):
    return [expectations(m, STATES) for m in (matrix(), matrix([[1, 2j], [0.5, 3]]))]


def probe_eigenpairs(patch):
    pairs = spectrum.enclose_eigenpairs(matrix(), CENTRES, VECTORS)
    fine = spectrum.enclose_eigenpairs(matrix(error=0.5), CENTRES, VECTORS, wanted=0)
    return [
        [pairs.value(0), pairs.gap(0), pairs.gap(0, 2.0), pairs.eigenvector(0).error, fine.error],
        spectrum._fine_residual(matrix([[1.01, 0.13], [0.13, 3]]), CENTRES, VECTORS, 1.5),
    ]


def probe_floors(patch):
    lift, factor = np.array([[1.0], [0]]), np.array([[0.7, 0], [0.2, 1.2]])
    return [
        floors.comparison_floor(matrix(), np.array([1, 0.125])),
        floors.inertia_floor(matrix(), 1.5, lift, factor),
    ]


def probe_spectral_step(patch):
    pairs = spectrum.Eigenpairs(matrix(), CENTRES, VECTORS, 0.01)
    return SpectralStep(Span(arb(0), arb(3), True), pairs, STATE).at([arb(2, 0.01)]).errors


def probe_taylor_step(patch):
    terms = [Term.of(matrix(rows), COMPLEX) for rows in ([[1, 0.5], [0.5, 3]], [[0, 1j], [-1j, 0]])]
    parts = [WeightedTerm.of(term, SERIES, arb(0.5), COMPLEX) for term in terms]
    series = taylor_step.expand(parts, STATE.values, 0.01, np.empty((20, 2), complex))
    return [
        [[term.norm, term.error, term.rounding] for term in terms],
        [[part.slip for part in parts], series.rounding, series.truncation],
        [series.end().error, series.at([arb(0.5, 0.01)]).errors],
    ]


def probe_propagation(patch):
    patch.setattr(unitary, "expand_drive", lambda *_: SERIES)
    patch.setattr(unitary.StepSizes, "accepts", lambda *_: True)
    patch.setattr(unitary, "next_span", lambda time, *_: Span(time, time + 0.5, time > 0))
    propagator = unitary.Propagator([matrix()], STATE, 0.01, complex)
    steps = propagator.follow([Expression.of("1 + t")], arb(0), arb(1))
    return [[step.at([step.span.stop]).errors for step in steps], propagator.error]

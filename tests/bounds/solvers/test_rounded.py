"""Vectors and matrices of doubles, whose inherited error, or whose underflow, is all the error."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb
from scipy import sparse

from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.doubles import rounding, spectrum, unitary
from exactbethe.solvers.doubles.expectations import expectations
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.taylor_step import Term, WeightedTerm
from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors
from exactbethe.solvers.drive_series import DriveSeries
from exactbethe.solvers.sparse import SparseMatrix

COMPLEX, ERROR = np.dtype(complex), 0.125
VECTOR = RoundedVector(np.ones(1, complex), ERROR)
VECTORS = RoundedVectors(np.ones((1, 1), np.clongdouble), np.array([ERROR]))
MATRIX = RoundedMatrix(sparse.csr_array(np.ones((1, 1))), ERROR)
BALL = acb(arb(1, ERROR))
NOTHING = Term(0, 0, ERROR, 0, np.zeros_like)

# In each, the exact object may be ERROR away from the stored one, and no farther.
INHERITED = {
    "vector of balls": lambda: RoundedVector.of_balls([BALL]).error,
    "imaginary part": lambda: float(VECTOR[0].imag.rad()),
    "narrower type": lambda: VECTOR.as_type(np.dtype(np.complex64)).error,
    "sign": lambda: VECTOR.with_positive(0, is_real=True).error,
    "multiple of a ball": lambda: RoundedVector(VECTOR.values, 0).times(BALL).error,
    "copies": lambda: RoundedVectors.repeating(VECTOR, 2)[1].error,
    "widened": lambda: VECTORS.widened(0)[0].error,
    "narrowed": lambda: VECTORS.narrowed()[0].error,
    "turned": lambda: VECTORS.times([acb(0, 1)])[0].error,
    "matrix of balls": lambda: RoundedMatrix.of_balls(SparseMatrix.diagonal([BALL])).error,
    "negated": lambda: (-MATRIX).error,
    "weight": lambda: RoundedMatrix.combination([(BALL.real, RoundedMatrix.exact([[1]]))]).error,
    "product": lambda: MATRIX.product_error,
    "shifted term": lambda: Term.of(MATRIX, COMPLEX).error,
    "tail of a term's drive": lambda: (
        WeightedTerm.of(NOTHING, DriveSeries([acb(0)], arb(1)), arb(1), COMPLEX).slip
    ),
    "fine residual": lambda: spectrum._fine_residual(MATRIX, np.ones(1), np.ones((1, 1)), 1),
    "propagator": lambda: unitary.Propagator([MATRIX], VECTOR, 1e-9, complex).error,
}


@pytest.mark.parametrize("name", INHERITED)
def test_an_error_is_inherited_whole(name):
    assert ERROR <= INHERITED[name]() < 1.001 * ERROR


def test_a_matrix_is_not_real_if_an_entry_only_may_be():
    assert not RoundedMatrix.of_balls(SparseMatrix.diagonal([acb(1, arb(0, 1e-9))])).is_real


def test_a_state_whose_error_is_out_of_range_has_no_expectation():
    error = 1.5 * rounding.format_of(COMPLEX).ceiling
    with pytest.raises(NeedsPrecision, match="too large"):
        expectations(MATRIX, RoundedVectors(np.ones((1, 1), complex), np.array([error])))


def test_the_error_of_a_state_is_reported_at_the_start_of_each_step():
    propagator = unitary.Propagator([MATRIX], RoundedVector(VECTOR.values, 0), 1e-9, complex)
    list(propagator.follow([Expression.of("t")], arb(0), arb(2)))
    assert 2 * ERROR <= propagator.error < 2.001 * ERROR


@pytest.mark.parametrize("count", [1, 1000, 2**22])
def test_so_many_roundings_are_bounded_as_highams_lemma_says(count):
    form, unit = rounding.format_of(np.dtype(np.float32)), Fraction(1, 2**24)
    gamma = count * unit / (1 - count * unit)
    for bound in (form.gamma(count), form.dot_error(count, is_complex=False)):
        assert gamma <= bound < 1.001 * gamma
    assert form.dot_error(count, is_complex=True) ** 2 >= 8 * gamma**2


TINY = 1e-170  # Its square underflows.
UNDERFLOWING = {
    "bound": lambda: rounding.up(TINY * TINY) ** 0.5,
    "norm": lambda: rounding.norm_above(np.array([1e-30], np.float32)) * 1e-140,
    "row norm": lambda: rounding.row_norms_above(np.array([[1e-30]], np.float32))[0] * 1e-140,
    "length": lambda: RoundedVector(np.array([1e-30], np.float32), 0).length().upper() * 1e-140,
}


@pytest.mark.parametrize("name", UNDERFLOWING)
def test_a_square_that_underflows_is_not_lost(name):
    assert TINY < UNDERFLOWING[name]() < 1e-70


def test_a_norm_holds_the_squares_that_a_sum_drops():
    """In order, each small square is just under half a unit of the running sum."""
    row = np.array([1, *[2.0**-12.01] * 3], np.float32)
    exact = sum(Fraction(float(x)) ** 2 for x in row)
    for bound in (rounding.norm_above(row), rounding.row_norms_above(row[None])[0]):
        assert exact <= Fraction(float(bound)) ** 2 < exact * Fraction(100_001, 100_000)
    assert (RoundedVector(row, 0).length() ** 2).contains(arb(exact.numerator) / exact.denominator)


def test_a_short_guess_counts_against_its_residual():
    """The level is 1, and the guess 0."""
    pairs = spectrum.enclose_eigenpairs(RoundedMatrix.exact([[1]]), np.zeros(1), np.array([[0.71]]))
    assert pairs.value(0).contains(1) and pairs.error < 1.42

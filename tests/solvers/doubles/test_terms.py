"""Each small error term, alone: an input on which the bound is false without it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from flint import acb, arb
from scipy import sparse

from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.solvers.doubles import lowest, unitary
from exactbethe.solvers.doubles.expectations import expectations
from exactbethe.solvers.doubles.floors import comparison_floor, inertia_floor
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.spectral_step import SpectralStep
from exactbethe.solvers.doubles.spectrum import Eigenpairs, enclose_eigenpairs
from exactbethe.solvers.doubles.taylor_step import Polynomial, Term, WeightedTerm, expand
from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors
from exactbethe.solvers.drive_series import DriveSeries
from exactbethe.solvers.marching import Span

SINGLE, HALF_UNIT = np.dtype(np.complex64), 2.0**-25
UP = np.array([1, 0], complex)
Z = np.diag([1.0, -1])


@pytest.fixture(autouse=True)
def precision():
    with working(128):
        yield


def single(rows, error=0.0):
    return RoundedMatrix(sparse.csr_array(np.array(rows, np.float32)), error)


def last_state(matrix, state=UP, error=0.0, drive="1 + t", aim=1e-12):
    propagator = unitary.Propagator([matrix], RoundedVector(state, error), aim, complex)
    for step in propagator.follow([Expression.of(drive)], arb(0), arb(4)):
        found = step.at([step.span.stop])[0]
    return found


def test_a_step_inherits_the_states_error_and_the_matrixs():
    assert last_state(RoundedMatrix.exact(Z), error=0.01).error >= 0.01
    assert last_state(RoundedMatrix(sparse.csr_array(Z), 1e-3)).error >= 12e-3


@pytest.mark.parametrize("cause", ["rounding", "truncation", "sum"])
def test_each_error_of_a_step_is_carried_on(monkeypatch, cause):
    if cause == "sum":
        honest = Polynomial.end
        monkeypatch.setattr(Polynomial, "end", lambda self: replace(honest(self), error=1e-13))
    else:
        monkeypatch.setattr(
            unitary, "expand", lambda *given: (p := expand(*given)) and replace(p, **{cause: 1e-13})
        )
    spoilt = last_state(RoundedMatrix.exact(Z), aim=1e-16).error
    monkeypatch.undo()
    assert spoilt > last_state(RoundedMatrix.exact(Z), aim=1e-16).error + 1e-13


def test_the_drives_tail_turns_the_phase(monkeypatch):
    monkeypatch.setattr(unitary, "expand_drive", lambda *_: DriveSeries([acb(1)], arb(1e-3)))
    assert last_state(RoundedMatrix.exact(np.eye(2))).error > 3.9e-3


def test_taking_out_a_shift_rounds():
    assert Term.of(single(np.diag([2, HALF_UNIT])), SINGLE).error >= HALF_UNIT


@pytest.mark.parametrize("rounding", [0, 1e-3])
def test_the_recurrence_charges_the_product_and_its_own_operations(rounding):
    term = Term(0, 1, 0, rounding, lambda vector: vector * np.float32(1 + rounding))
    part = WeightedTerm.of(term, DriveSeries([acb(3)], arb(0)), arb(1), SINGLE)
    series = expand([part], np.ones(1, SINGLE), 1e-14, np.empty((60, 1), SINGLE))
    miss = abs(sum(acb(complex(x)) for x in series.rows[:, 0]) - acb(0, -3).exp())
    assert miss < series.rounding + series.truncation


def spectral_miss(time, level=1.0, scale=1.0, residual=0.0, error=0.0):
    """How far the bound exceeds the true error, for H = level + residual in one dimension."""
    level = np.array([level], np.float32)
    pairs = Eigenpairs(single([level]), level, np.array([[scale]], np.float32), residual)
    state = RoundedVector(np.ones(1, SINGLE), error)
    found = SpectralStep(Span(arb(0), time, True), pairs, state).at([time])[0]
    truth = (1 + error) * acb(0, -time.upper() * (arb(float(level[0])) + residual)).exp()
    return found.error - abs(complex(found.values[0]) - truth)


@pytest.mark.parametrize("fault", [{"scale": 1.1}, {"residual": 0.01}, {"error": 0.1}])
def test_a_spectral_step_charges_its_inputs(fault):
    assert 0 < spectral_miss(arb(1), **fault) < 0.01


def test_a_spectral_step_charges_its_phases():
    assert 0 < spectral_miss(arb(1, 0.01)) < 0.01
    assert all(spectral_miss(2 * arb.pi() * k, level=1 / 3) > 0 for k in range(99_990, 100_000))


def test_an_expectation_charges_the_square_of_the_error_and_its_own_rounding():
    zero = RoundedVectors(np.zeros((1, 1), SINGLE), np.ones(1))
    assert expectations(single([[1]]), zero)[0].contains(1)
    ones = RoundedVectors(np.ones((1, 2), SINGLE), np.zeros(1))
    assert expectations(single(np.diag([1, HALF_UNIT])), ones)[0].contains(1 + HALF_UNIT)


def test_a_vectors_products_and_casts_round():
    third, one = arb(1) / 3, np.ones(1, SINGLE)
    assert RoundedVector(one, 0).times(acb(third))[0].contains(third)
    assert RoundedVector(one, 0.5).times(acb(4))[0].contains(6)
    assert RoundedVector(np.array([0.1]), 0).as_type(SINGLE)[0].contains(0.1)
    turn = acb(0, 1).exp()
    assert RoundedVectors(one[None], np.zeros(1)).times([turn])[0][0].contains(turn)
    wide = np.ones((1, 1), np.clongdouble) / 3
    if np.finfo(wide.dtype).eps < 1e-18:
        assert RoundedVectors(wide, np.full(1, 1e-18)).narrowed()[0][0].contains(third)


def test_sums_of_matrices_round():
    parts = [(arb(1), single([[1]])), (arb(1), single([[HALF_UNIT]]))]
    assert RoundedMatrix.combination(parts).error >= HALF_UNIT
    assert RoundedMatrix.combination([(arb(4), single([[1]], 0.5))]).error >= 2
    assert single([[0, 1], [HALF_UNIT, 0]]).hermitian_part().error >= HALF_UNIT / 2
    assert single([[0, 1], [0, 0]], 0.5).hermitian_part().error >= 0.5


def test_short_vectors_and_unseen_levels_count_against_a_residual():
    matrix = RoundedMatrix.exact(np.diag([0, 0.01]))
    assert (
        enclose_eigenpairs(matrix, np.array([-1.0]), np.array([[0.75], [0]])).value(0).contains(0)
    )
    mixed = enclose_eigenpairs(matrix, np.zeros(1), np.array([[math.sqrt(0.99)], [0.1]]))
    assert 0.1 < mixed.eigenvector(0, rest=0.01).error < 0.2


def test_a_floor_below_the_levels_found_proves_no_rank(monkeypatch):
    monkeypatch.setattr(lowest, "approx_cholesky", lambda *_: np.ones((3, 3)))
    assert lowest.enclose_low_level(RoundedMatrix.exact(np.diag([0.0, 1, 2])), 8, 1).rank_by is None


@pytest.mark.parametrize("wanted", [math.inf, 0], ids=["plain", "fine"])
def test_a_residual_charges_its_own_rounding(wanted):
    """The guess is one place off, and its product with the vector may round onto the truth."""
    for level in np.linspace(1.9, 1.99, 60, dtype=np.float32):
        guess = np.nextafter(level, np.zeros(1, np.float32))
        pairs = enclose_eigenpairs(single([[level]]), guess, np.array([[1.1]]), wanted)
        assert pairs.value(0).contains(float(level))


def test_the_floors_charge_their_own_rounding():
    ring = -np.roll(np.eye(4), 2, axis=0) - HALF_UNIT * (np.indices((4, 4)).sum(axis=0) % 2)
    assert comparison_floor(single(ring), np.ones(4)) <= -1 - 2 * HALF_UNIT
    # 1 − shift rounds to 1, so the factor seems exact, though the matrix is singular.
    factor = np.array([[1, 0], [1, 0]])
    assert inertia_floor(single(np.ones((2, 2))), HALF_UNIT / 2, np.zeros((2, 0)), factor) <= 0

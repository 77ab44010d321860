"""The integrator against the one in balls, in float32 too, where a missing term shows."""

import numpy as np
import pytest
from flint import acb, arb
from scipy import sparse

from exactbethe.arithmetic.balls import inner, norm
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.solvers.doubles import unitary
from exactbethe.solvers.doubles.expectations import expectations
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.rounding import has_long_doubles, norm_above, real_inners
from exactbethe.solvers.doubles.spectral_step import unit_numbers
from exactbethe.solvers.doubles.taylor_step import Polynomial, Term, WeightedTerm, expand
from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors
from exactbethe.solvers.drive_series import DriveSeries
from exactbethe.solvers.sparse import SparseMatrix
from exactbethe.solvers.unitary import State, propagate
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian

SINGLE = np.dtype(np.complex64)
DRIVES = ["1 + cos(2*t)", "t^2/3", "exp(-9*(t-1)^2)", "1/(3+t)", "0.7"]


@pytest.fixture(autouse=True)
def precision():
    with working(128):
        yield


def balls(vector):
    return [acb(complex(x)) for x in vector]


def distance(values, truth):
    return norm(x - y for x, y in zip(balls(values), truth))


def in_balls(a):
    return SparseMatrix(len(a), {at: acb(complex(a[at])) for at in np.ndindex(a.shape)})


def random_problem(seed, dtype):
    random, size = np.random.default_rng(seed), 2 + seed % 4
    matrices = []
    for offset in (0, 30 * (seed % 2), 0):
        a = random.normal(size=(size, size)) + 1j * (seed % 3) * random.normal(size=(size, size))
        matrices.append(((a + a.conj().T) / 3 + offset * np.eye(size)).astype(dtype))
    return matrices, random.normal(size=size) + 1j * random.normal(size=size)


def compare(matrices, drives, state, stop, aim, dtype):
    """The largest ratio of the true error to its bound, and the largest bound."""
    drives, length = list(map(Expression.of, drives)), norm(balls(state))
    unit = [x / length for x in balls(state)]
    operators = list(map(RoundedMatrix.exact, matrices))
    ours = unitary.Propagator(operators, RoundedVector.of_balls(unit), aim, dtype)
    hamiltonian = DrivenHamiltonian(len(unit), list(zip(drives, map(in_balls, matrices))))
    truth = list(propagate(hamiltonian, State(unit, arb(0)), arb(0), arb(stop), 75))
    ratios, errors = [], []
    for ends in ((arb(0), arb(stop) / 3), (arb(stop) / 3, arb(stop))):
        for step in ours.follow(drives, *ends):
            times = [step.span.start + step.span.length * 0.37, step.span.stop]
            found = step.at(times)
            for time, values, error in zip(times, found.values, found.errors.tolist()):
                exact = next(part for part in truth if part.span.reaches(time)).at(time)
                ratios.append(float(distance(values, exact.balls()).upper()) / error)
                errors.append(error)
    return max(ratios), max(errors)


@pytest.mark.parametrize(
    ("dtype", "aim", "width"),
    [
        (np.complex64, 1e-2, 3e-2),
        (np.complex64, 1e-9, 3e-4),
        (np.complex128, 1e-6, 3e-6),
        (np.complex128, 1e-17, 1e-12),
        pytest.param(
            np.clongdouble,
            1e-17,
            2e-14,
            marks=pytest.mark.skipif(not has_long_doubles(), reason="no long doubles"),
        ),
    ],
)
def test_random_drives_stay_within_their_bounds(dtype, aim, width):
    for seed in range(8):
        matrices, state = random_problem(seed, np.complex64 if dtype is np.complex64 else complex)
        drives = ["0.3", DRIVES[seed % 5], DRIVES[(seed + 3) % 5]]
        ratio, error = compare(matrices, drives, state, 2 - 3.5 * (seed > 5), aim, dtype)
        assert ratio <= 1 and error < width


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
def test_a_constant_hamiltonian_takes_one_step(dtype):
    eps = float(np.finfo(dtype).eps)
    for seed in range(12):
        matrices, state = random_problem(seed, dtype)
        ratio, error = compare(matrices, ["0.3", "1", "-1/3"], state, 300, 1e-8, dtype)
        assert ratio <= 1 and error < 1e6 * eps


@pytest.mark.parametrize("scale", [1e-320, 1e-60, 1e60])
def test_huge_tiny_and_subnormal_entries(scale):
    matrices, state = random_problem(2, complex)
    matrices, state[0] = [a * scale for a in matrices], 1e-320
    stop = min(1 / scale, 1e70)
    drives = ["1", f"cos(t/{stop})", "2"]
    ratio, error = compare(matrices, drives, state, stop, 1e-11 / stop, np.complex128)
    assert ratio <= 1 and error < 1e-10


def test_a_large_diagonal_is_not_overwritten():
    term = Term.of(RoundedMatrix.exact(sparse.diags_array([-1.0, 1] * 2**15)), np.dtype(complex))
    twos = np.full(2**16, 2 + 0j)
    assert term.apply(twos)[1] == term.apply(twos)[1] == 2


def one_term(series, error=0.0):
    matrix = RoundedMatrix(sparse.csr_array(np.diag([1, -1]).astype(np.float32)), error)
    return WeightedTerm.of(Term.of(matrix, SINGLE), series, arb(1), SINGLE)


def test_the_drives_rounding_and_tail_and_the_matrixs_error_are_charged():
    assert one_term(DriveSeries([acb(1) / 3], arb(0))).slip > abs(float(np.float32(1 / 3)) - 1 / 3)
    assert one_term(DriveSeries([acb(1)], arb(0.25))).slip >= 0.25
    assert one_term(DriveSeries([acb(2)], arb(0)), error=0.25).slip >= 0.5


@pytest.mark.parametrize(("tolerance", "cause"), [(1e-2, "truncation"), (1e-12, "rounding")])
def test_each_error_of_a_step_is_needed(tolerance, cause):
    part, rows = one_term(DriveSeries([acb(3)], arb(0))), np.empty((60, 2), SINGLE)
    series = expand([part], np.array([1, 0], SINGLE), tolerance, rows)
    miss = abs(sum(balls(series.rows[:, 0])) - acb(0, -3).exp())
    assert min(series.rounding, series.truncation) < miss < getattr(series, cause) < 1000 * miss


def test_the_sum_of_the_series_and_a_vague_time_are_charged():
    rows = np.array([[1], [2.0**-25]], SINGLE)
    series = Polynomial(rows, np.array([1, 2.0**-25]), 0, 0)
    assert series.end().values[0] == 1 and 2.0**-25 <= series.end().error < 1e-6
    assert 2.0**-25 <= series.at([arb(1)]).errors[0] < 1e-6
    steep = Polynomial(np.array([[0], [1]], SINGLE), np.array([0.0, 1]), 0, 0)
    assert steep.at([arb(0.5, 0.1)]).errors[0] >= 0.1


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_phases(dtype):
    turns = np.random.default_rng(0).uniform(-9, 9, 200).astype(dtype)
    values, error = unit_numbers(turns)
    assert error < 400 * np.finfo(dtype).eps
    assert all(abs(z - acb(-2 * float(x)).exp_pi_i()) < error for z, x in zip(balls(values), turns))


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
@pytest.mark.parametrize("error", [0, 1e-3])
def test_expectations_hold_the_worst_state(dtype, error):
    for seed in range(12):
        (a, b, _), state = random_problem(seed, dtype)
        a, state = a if seed % 2 else (a @ b).astype(dtype), state.astype(dtype)
        push = balls(a @ state)
        moved = [x + y * error / norm(push) for x, y in zip(balls(state), push)]
        states = RoundedVectors(state[None], np.array([error]))
        (found,) = expectations(RoundedMatrix.exact(a), states)
        truth = inner(moved, in_balls(a).apply(moved))
        assert found.contains(truth.real if seed % 2 else truth)
        assert found.rad() < 1000 * (error + 30 * np.finfo(dtype).eps)
    vague = RoundedMatrix(sparse.csr_array(np.eye(1)), 0.5)
    assert expectations(vague, RoundedVectors(np.ones((1, 1), complex), np.zeros(1)))[0].contains(
        1.5
    )


def test_norms_and_sums_survive_lost_and_underflowing_terms():
    assert norm_above(np.full(4, 1e-200)) >= 2e-200
    assert norm_above(np.array([1, 2.0**-13], np.float32)) >= (1 + 2.0**-26) ** 0.5
    for count in (1, 2, 7, 100):
        row = np.arange(1.0, count + 1)[None]
        assert real_inners(row, np.ones_like(row))[0] == count * (count + 1) / 2

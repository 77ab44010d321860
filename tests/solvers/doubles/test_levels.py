"""The validators of levels, in float32 too, where a missing term shows."""

import numpy as np
import pytest
from flint import acb, acb_mat, arb
from scipy import sparse

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.doubles.floors import comparison_floor, inertia_floor
from exactbethe.solvers.doubles.lowest import enclose_low_level
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.spectrum import enclose_eigenpairs
from exactbethe.solvers.hermitian import enclose_spectrum

TYPES = [np.float32, np.complex64, np.float64, np.complex128]


@pytest.fixture(autouse=True)
def precision():
    with working(200):
        yield


def hermitian(seed, size, dtype):
    random = np.random.default_rng(seed)
    a = random.normal(size=(size, size))
    a = a + 1j * random.normal(size=a.shape) if np.dtype(dtype).kind == "c" else a
    return (a + a.conj().T).astype(dtype)


def in_balls(a):
    return enclose_spectrum(acb_mat([[acb(complex(x)) for x in row] for row in a]))


def ring(size, flux=1.0):
    """Its levels are −2 cos((2πk + φ)/size), for a flux e^{iφ}."""
    a = sparse.lil_array(-sparse.eye_array(size, k=1), dtype=np.result_type(flux))
    a[size - 1, 0] = -flux
    return sparse.csr_array(a + a.T.conj())


@pytest.mark.parametrize("wanted", [np.inf, 0], ids=["plain", "fine"])
@pytest.mark.parametrize("dtype", TYPES)
def test_a_whole_spectrum_holds_that_of_the_balls(dtype, wanted):
    for seed in range(24):
        a = hermitian(seed, 1 + seed % 6, dtype) * dtype(3)
        a = np.kron(np.eye(2, dtype=dtype), a) if seed % 2 else a
        pairs = enclose_eigenpairs(RoundedMatrix.exact(a), *np.linalg.eigh(a), wanted)
        assert pairs.error < 1e4 * np.finfo(dtype).eps
        assert all(pairs.value(k).contains(value) for k, value in enumerate(in_balls(a).values))


@pytest.mark.parametrize("scale", [1e-320, 1e-200, 1e-70, 1e70, 1e200, 1e307])
def test_any_scale_is_enclosed_or_declined(scale):
    a = hermitian(1, 5, complex) * scale
    a[0, 1] = a[1, 0] = 5e-324
    if scale > 1e100:
        with pytest.raises(NeedsPrecision), np.errstate(all="ignore"):
            enclose_eigenpairs(RoundedMatrix.exact(a), np.ones(5), np.eye(5))
        return
    pairs = enclose_eigenpairs(RoundedMatrix.exact(a), *np.linalg.eigh(a), 0)
    assert pairs.error < 1e-13 * scale + 1e-140
    assert all(pairs.value(k).contains(value) for k, value in enumerate(in_balls(a).values))


@pytest.mark.parametrize("wanted", [np.inf, 0])
def test_a_residual_that_rounds_to_zero_is_not_believed(wanted):
    a = np.array([[1, 2.0**-25], [2.0**-25, 1]], np.float32)
    vectors = np.array([[1, 1], [1, -1]]) * 0.7071
    pairs = enclose_eigenpairs(RoundedMatrix.exact(a), np.ones(2), vectors, wanted)
    assert 2.0**-25 <= pairs.error < 1e-6
    vague = RoundedMatrix(sparse.csr_array(a), 0.01)
    assert enclose_eigenpairs(vague, np.ones(2), vectors, wanted).error >= 0.01


def test_one_vector_twice_does_not_prove_a_double_level():
    with pytest.raises(NeedsPrecision):
        enclose_eigenpairs(RoundedMatrix.exact(np.diag([1.0, 2])), np.ones(2), np.eye(2)[:, [0, 0]])


@pytest.mark.parametrize("dtype", TYPES)
def test_both_floors_are_below_the_level_and_close_to_it(dtype):
    eps = np.finfo(dtype).eps
    for seed in range(30):
        size, a = 2 + seed % 4, hermitian(seed, 2 + seed % 4, dtype)
        unsigned = np.diag(a.diagonal().real) - np.abs(a - np.diag(a.diagonal()))
        weights = np.abs(np.linalg.eigh(unsigned.astype(float))[1][:, 0])
        floor = comparison_floor(RoundedMatrix.exact(unsigned), weights)
        assert 0 < in_balls(unsigned).values[0] - floor < 1000 * eps
        assert comparison_floor(RoundedMatrix.exact(a), weights) < in_balls(a).values[0]
        # The shift is the level itself, so that only the rounding keeps the floor below it.
        values, vectors = np.linalg.eigh(a.astype(np.result_type(dtype, float)))
        lift = vectors[:, :1] * (values[-1] - values[0] + 1) ** 0.5
        lifted = a + lift @ lift.conj().T - (values[1] - 1e-14) * np.eye(size)
        floor = inertia_floor(RoundedMatrix.exact(a), values[1], lift, np.linalg.cholesky(lifted))
        assert 0 < in_balls(a).values[1] - floor < 1e4 * eps


def test_the_floors_trust_no_guess_and_charge_the_matrix():
    a = hermitian(0, 6, float)
    matrix, lowest = RoundedMatrix.exact(a), np.linalg.eigvalsh(a)
    for weights in (np.zeros(6), -np.ones(6), np.full(6, np.nan), np.arange(1.0, 7)):
        assert comparison_floor(matrix, weights) < lowest[0]
    assert inertia_floor(matrix, 100, np.ones((6, 1)), np.ones((6, 6))) < lowest[1]
    vague = RoundedMatrix(sparse.csr_array(np.eye(2)), 0.5)
    assert 0.49 < comparison_floor(vague, np.ones(2)) <= 0.5
    assert 0.49 < inertia_floor(vague, 1, np.zeros((2, 1)), np.zeros((2, 2))) <= 0.5


@pytest.mark.parametrize("dtype", TYPES)
def test_an_eigenvector_holds_that_of_the_balls(dtype):
    for seed in range(8):
        a = hermitian(seed, 7, dtype)
        found = enclose_low_level(RoundedMatrix.exact(a), 3, seed % 3, with_vector=True)
        vector, truth = found.vector.with_positive(0, a.dtype.kind == "f"), in_balls(a)
        exact = truth.eigenvector(seed % 3)
        turn = abs(exact[0]) / exact[0]
        assert found.energy.contains(truth.values[seed % 3])
        assert all(ours.contains(x * turn) for ours, x in zip(vector.balls(), exact))
        assert vector.error < 1e5 * np.finfo(dtype).eps


@pytest.mark.parametrize(
    ("flux", "angle", "index", "proof"),
    [
        (1.0, 0, 0, "comparison"),
        (1.0, 2, 2, "inertia"),
        (-1.0, 1, 0, "inertia"),
        (1j, 0.5, 0, "inertia"),
    ],
)
def test_the_levels_of_a_ring_with_flux(flux, angle, index, proof):
    found = enclose_low_level(RoundedMatrix.exact(ring(331, flux)), 10, index)
    assert found.rank_by == proof and found.energy.rad() < 1e-10
    assert found.energy.contains(-2 * (arb.pi() * angle / 331).cos())


def test_a_guess_that_misses_the_lowest_level_gets_no_rank(monkeypatch):
    from exactbethe.solvers.guesses.low_levels import LowLevels

    honest = LowLevels.lowest
    monkeypatch.setattr(
        LowLevels, "lowest", lambda self, k: tuple(x[..., 1:] for x in honest(self, k + 1))
    )
    assert enclose_low_level(RoundedMatrix.exact(ring(60)), 8).rank_by is None


def test_both_ends_of_a_long_line_from_the_public_function():
    size = 20_000
    model = eb.Matrix(sparse.diags_array([np.full(size - 1, 0.1)] * 2, offsets=[1, -1]))
    for state, sign in ((0, -1), (-1, 1)):
        (level,) = eb.roots(model, state=state, digits=10).states
        assert level.energy.contains(sign * (arb.pi() / (size + 1)).cos() / 5)
        assert level.energy.rad() < 1e-10 and not level.details
    (level,) = eb.roots(model, state=1, digits=10).states
    assert level.energy.contains(-(2 * arb.pi() / (size + 1)).cos() / 5)
    assert "rests_on" in level.details
    for asked, remedy in (({"digits": 10}, "--state 0"), ({"state": 0}, "--digits 10")):
        with pytest.raises(eb.InputError, match=f"20,000 basis states.*{remedy}"):
            eb.roots(model, **asked)


def test_the_ladder_climbs_when_doubles_fall_short():
    a = np.diag([1e13, *range(29)]) + 0.5 * (np.eye(30, k=1) + np.eye(30, k=-1))
    for matrix, rung in ((a, False), (a[1:, 1:], True)):
        result = eb.roots(eb.Matrix(matrix), digits=8)
        assert result.complete and ("in doubles" in result.states[0].proof) == rung
        pairs = zip(result.states, in_balls(matrix).values)
        assert all(level.energy.contains(value) for level, value in pairs)

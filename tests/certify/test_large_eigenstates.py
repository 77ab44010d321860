"""An initial eigenstate of a model that is too large to diagonalize in balls."""

import numpy as np
import pytest
from flint import arb
from scipy import sparse

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.models import diagonalization

SIZE, CENTRE = 300, 60


@pytest.fixture(autouse=True)
def no_diagonalization_in_balls(monkeypatch):
    monkeypatch.delattr(diagonalization, "enclose_spectrum")


def well():
    """The ground state alternates in sign, and its first amplitudes are near 1e-18."""
    hops, depths = np.ones(SIZE - 1), 0.0005 * (np.arange(SIZE) - CENTRE) ** 2
    matrix = sparse.diags_array([hops, depths, hops], offsets=[-1, 0, 1]).tocsr()
    moduli = np.abs(np.linalg.eigh(matrix.toarray())[1][:, 0])
    return matrix, moduli * (-1) ** np.arange(SIZE)


@pytest.mark.parametrize("digits", [8, 20])
def test_the_phase_does_not_depend_on_the_digits(digits):
    matrix, truth = well()
    result = eb.evolve(eb.Matrix(matrix), eb.Eigenstate(0), [0], digits=digits)
    assert result.verdict == "certified" and not result.notes
    found = result.samples[0].amplitudes
    assert np.abs(np.array([complex(x) for x in found]) - truth).max() < 1e-8
    with working(200):
        assert sum(abs(x) * abs(x) for x in found).contains(arb(1))


def test_check_takes_the_phase_from_an_amplitude_too_small_for_doubles():
    matrix, truth = well()
    model, state = eb.Matrix(matrix), eb.Eigenstate(0)
    result = eb.check(model, state, t=[0, 0], amplitudes=[truth, -truth], tol=1e-6)
    assert [row.verdict for row in result.rows] == ["certified", "refuted"]


def test_check_names_the_amplitude_that_it_took_as_positive():
    matrix, truth = well()
    model = eb.Matrix(sparse.block_diag([[[5.0]], matrix]))
    result = eb.check(model, eb.Eigenstate(0), t=[0], amplitudes=[np.r_[0, truth]], tol=1e-6)
    assert result.verdict == "certified"
    assert any(note.startswith("Amplitude 1 of the initial") for note in result.notes)


@pytest.mark.parametrize(
    "model",
    [
        lambda: eb.Matrix(sparse.block_diag([well()[0]] * 3)),
        lambda: eb.XXZ(12, 6, anisotropy=0, boundary="open"),
    ],
    ids=["matrix", "chain"],
)
def test_a_degenerate_level_is_undecided_with_its_cause(model):
    result = eb.evolve(model(), eb.Eigenstate(2), [1], method="exact", digits=8)
    assert result.verdict == "undecided"
    assert "may be degenerate" in result.reason and "amplitudes" in result.reason


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
def test_a_quench_keeps_the_matrix_as_it_was_given(kind):
    matrix, truth = well()
    before = kind(matrix.toarray())
    state = eb.Eigenstate(0, terms=[[before, 1]])
    before *= -1
    result = eb.evolve(eb.Matrix(matrix), state, [0], digits=8)
    assert abs(complex(result.samples[0].amplitudes[CENTRE]) - truth[CENTRE]) < 1e-8

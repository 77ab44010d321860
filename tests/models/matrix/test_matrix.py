import numpy as np
import pytest
import qutip
import scipy.sparse
from mpmath import mp

import exactbethe as eb
from tests.oracle import assert_encloses

pytestmark = pytest.mark.usefixtures("precise")

Y = [[0, -1j], [1j, 0]]


@pytest.mark.parametrize(
    "matrix",
    [Y, [["0", "-1j"], ["1j", 0]], np.array(Y), scipy.sparse.csr_array(Y), qutip.sigmay()],
    ids=["list", "text", "numpy", "scipy", "qutip"],
)
def test_every_kind_of_matrix_in_every_kind_of_term(matrix):
    drive = "2*t"
    for terms in ([(drive, matrix)], [[matrix, drive]], [{"coefficient": drive, "matrix": matrix}]):
        run = eb.evolve(eb.Matrix(terms), eb.Amplitudes(qutip.basis(2, 0)), [0.5], digits=20)
        assert_encloses(run.amplitudes[0][1], mp.sin(0.25), 1e-20)
    for terms in (matrix, [matrix], [matrix, (0, matrix)]):
        assert_encloses(eb.roots(eb.Matrix(terms)).states[0].energy, -1, 1e-30)


def test_a_matrix_hermitian_to_rounding_is_averaged_and_says_so():
    result = eb.roots(eb.Matrix([[[0, 1], ["1 + 2e-13", 0]]]))
    assert_encloses(result.states[1].energy, 1 + mp.mpf("1e-13"), 1e-30)
    assert "only to rounding" in result.notes[0]
    assert not eb.roots(eb.Matrix([[[0, 0.1], [0.1, 0]]])).notes


def test_the_phase_is_fixed_by_an_amplitude_far_below_the_digits_asked():
    run = eb.evolve(eb.Matrix([[[1, "1e-80"], ["1e-80", 0]]]), eb.Eigenstate(0), [0], digits=5)
    assert_encloses(run.amplitudes[0][1], -1, 1e-5)


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ([[[0, 1], [1.001, 0]]], "not Hermitian"),
        ([[[1j]]], "not Hermitian"),
        ([[[0, 1], [1]]], "row 2: it has 1 entries"),
        ([np.eye(2), np.eye(3)], "term 2: matrix: it has 3 rows"),
        ([("1j", np.eye(2))], "coefficient of term 1"),
        ([[["t"]]], "cannot hold t"),
        ([np.array([[np.nan]])], "finite"),
        ([{"coeficient": 1, "matrix": [[1]]}], "did you mean 'coefficient'"),
        (scipy.sparse.eye(2_000_001), "2,000,001 rows"),
        ([], "at least one"),
    ],
)
def test_bad_terms(terms, cause):
    with pytest.raises(eb.InputError, match=cause):
        eb.Matrix(terms)

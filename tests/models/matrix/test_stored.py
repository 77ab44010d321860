import hashlib
import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.formats.result_file import save_attachments
from exactbethe.models.matrix.stored import stored_matrix
from exactbethe.solvers.doubles.matrix import RoundedMatrix

A = np.array([[0.1, 2 - 0.3j, 0], [2 + 0.3j, 0, 1e-20], [0, 1e-20, -7]])
TEXT = [["0.1", "2-0.3j", "0"], ["2+0.3j", "0", "1e-20"], ["0", "1e-20", "-7"]]
FORMS = [np.array, sparse.csr_array]


def same(matrix, rows):
    ours, theirs = stored_matrix(matrix), stored_matrix(rows)
    with working(200):
        return ours.size == theirs.size and all(
            ours.entry(i, j).ball().overlaps(theirs.entry(i, j).ball())
            for i, j in np.ndindex(ours.size, ours.size)
        )


@pytest.mark.parametrize("form", [sparse.csr_array, sparse.coo_matrix, sparse.dia_array])
def test_a_double_means_its_shortest_decimal_whatever_numpy_prints(form):
    with np.printoptions(legacy="1.13"):
        assert stored_matrix(form(A)).setting() == TEXT
        assert stored_matrix(form([[1 / 3]])).entry(0, 0).rational == Fraction("0." + "3" * 16)


def test_the_rounding_of_a_decimal_is_charged():
    for matrix in (sparse.csr_array([[0.1]]), [["0.1"]]):
        assert Fraction(0.1) - Fraction("0.1") <= stored_matrix(matrix).rounded().error < 2e-17


def test_integers_that_doubles_cannot_hold_stay_exact():
    matrix = sparse.csr_array(np.array([[2**60 + 1]]))
    assert stored_matrix(matrix).entry(0, 0).rational == 2**60 + 1


def test_the_users_matrix_is_copied():
    given = sparse.csr_array(A)
    kept = stored_matrix(given)
    given.data[:] = 5
    assert kept.setting() == TEXT


@pytest.mark.parametrize("turned", [False, True])
def test_both_hermitian_parts_of_any_matrix(turned):
    given = np.array([[0.1j, 0.7], [0.2 + 1j, 3]])
    wanted = given * (1j if turned else 1)
    wanted = (wanted + wanted.conj().T) / 2
    matrix = stored_matrix(sparse.csr_array(given))
    with working(128):
        from_balls = RoundedMatrix.of_balls(matrix.hermitian_balls(turned))
    for part in (from_balls, matrix.rounded().hermitian_part(turned)):
        assert part.is_hermitian and part.error < 2e-15
        assert np.allclose(part.table.toarray(), wanted, rtol=0, atol=1e-15)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "rows",
    [
        [[1e13, 0, 0], [0, 0, 2], [0, 0, 0]],
        [[1, 0, 0], [0, 0, 2e-30], [0, 0, 0]],
        [[1e20, 2], [0, 0]],
        [[1e20, 2], [0, 1e20]],
        [[1e-20, 2e-33], [0, 1e-20]],
        [[1e13, 0], [0, 1j]],
    ],
)
def test_a_huge_entry_excuses_no_other(form, rows):
    with pytest.raises(eb.InputError, match="not Hermitian"):
        eb.Matrix(form(rows))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("unit", [1e-24, 1, 6e9])
def test_the_residue_of_a_change_of_basis_is_rounding(form, unit):
    hopping = unit * (np.eye(21, k=1) + np.eye(21, k=-1))
    vectors = np.linalg.eigh(hopping)[1]
    (note,) = eb.Matrix(form(vectors.T @ hopping @ vectors)).notes
    assert "(A + A†)/2 replaces it" in note


WRITERS = {
    "h.npy": np.save,
    "h.npz": lambda path, a: sparse.save_npz(path, sparse.csc_array(a)),
    "one.npz": lambda path, a: np.savez(path, H=a),
    "h.mtx": lambda path, a: scipy.io.mmwrite(path, sparse.coo_array(a)),
    "dense.mtx": scipy.io.mmwrite,
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_problem_names_a_file_beside_it(tmp_path, name):
    WRITERS[name](tmp_path / name, A)
    (tmp_path / "p.toml").write_text(f'[model]\nkind="matrix"\n[[model.terms]]\nmatrix="{name}"')
    assert same(eb.load(tmp_path / "p.toml").model.settings()["terms"][0]["matrix"], TEXT)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-25])
    with pytest.raises(eb.InputError, match=name):
        eb.load(tmp_path / "p.toml")


HEAD = "%%MatrixMarket matrix coordinate real symmetric\n% A comment.\n"


def test_a_fortran_exponent_is_read_whole(tmp_path):
    (tmp_path / "h.mtx").write_text(HEAD + "2 2 1\r\n2 1 1.5D+03", encoding="utf-8-sig")
    assert same(tmp_path / "h.mtx", [[0, 1500], [1500, 0]])


@pytest.mark.parametrize(
    "body",
    ["2 2 1\n2 1 1,5", "2 2 1\n2 1 1 5", "2 2 2\n2 1 1\n1 2 1", "2 2 1\n0 1 1", "2 2 2\n1 1 1"],
)
def test_a_matrix_market_file_is_never_read_in_part(tmp_path, body):
    (tmp_path / "h.mtx").write_text(HEAD + body)
    with pytest.raises(eb.InputError, match=r"h\.mtx"):
        stored_matrix(tmp_path / "h.mtx")


def test_a_large_matrix_stands_in_a_file_named_by_its_hash(tmp_path):
    given = sparse.diags_array([np.full(9999, 0.1)] * 2, offsets=[1, -1])
    settings = pickle.loads(pickle.dumps(eb.Matrix(given).replace().settings()))
    save_attachments(settings, tmp_path)
    stated = json.loads(json.dumps(settings))["terms"][0]["matrix"]
    path = tmp_path / stated["file"]
    assert hashlib.sha256(path.read_bytes()).hexdigest() == stated["sha256"]
    assert (sparse.load_npz(path) != given).nnz == 0
    assert stored_matrix(stated | {"file": path}).setting() == stated
    sparse.save_npz(path, 2 * given)
    with pytest.raises(eb.InputError, match="SHA-256"):
        stored_matrix(stated | {"file": path})

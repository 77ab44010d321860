"""A matrix is read exactly, and must be Hermitian."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import arb
from scipy import sparse

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import InputError
from exactbethe.models.matrix.floats import float_matrix
from exactbethe.models.matrix.stored import stored_matrix

X, RAISING = [[0, 1], [1, 0]], [[0, 1], [0, 0]]


def large(corner):
    return [[corner, 0.5] + [0] * 47] + [[0] * 49] * 48


@pytest.mark.parametrize(
    "entry",
    [2**53 + 1, Fraction(1, 3), np.float32(0.1), "1/3"],
    ids=["int", "1/3", "float32", "text"],
)
def test_no_entry_of_a_large_list_is_rounded(entry):
    assert stored_matrix(large(entry)).entry(0, 0) == Expression.of(entry)


@pytest.mark.parametrize("kind", [bool, object, np.longdouble])
def test_only_what_doubles_hold_becomes_doubles(kind):
    is_double = np.dtype(kind) == np.dtype(float)
    assert (float_matrix(np.eye(2, dtype=kind)) is not None) == is_double


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (np.ma.masked_equal(np.eye(49), 1), "masked entries"),
        (np.ones((49, 50)), "not square"),
        (np.ones((14, 14, 14)), "not square"),
        (np.full((49, 49), np.inf), "expected a finite number"),
        ([*large(0)[:-1], [0]], "row 49: it has 1 entries"),
        ([], "from 1 to 5,000 rows"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, words):
    with pytest.raises(InputError, match=words):
        stored_matrix(matrix)


def market(head, *lines):
    return lambda path: path.write_text("\n".join([f"%%MatrixMarket matrix {head}", *lines, ""]))


@pytest.mark.parametrize(
    ("name", "write", "words"),
    [
        ("a.npy", lambda path: path.write_text("1 0\n0 1\n"), "NumPy did not write it"),
        ("a.npz", lambda path: np.savez(path, a=X, b=X), "it holds 2 arrays"),
        ("a.npz", lambda path: np.savez(path, format="csr", shape=[2, 3]), "not square"),
        ("a.mtx", market("array real general", "2 3", "1"), "not square"),
        ("a.mtx", market("coordinate real general", "2 2 1"), "does not have the 1 entries"),
        ("a.mtx", market("array integer general", "1 1", "1.5"), "must be whole"),
        ("a.mtx", market("array integer general", "1 1", "1E3"), "must be whole"),
        ("a.mtx", market("array integer general", "1 1", "1e3"), "must be whole"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_bad_file_is_refused(name, write, words, tmp_path):
    write(tmp_path / name)
    with pytest.raises(InputError, match=words):
        stored_matrix(tmp_path / name)


@pytest.mark.parametrize("form", [list, sparse.csr_array])
def test_two_entries_must_agree_to_twelve_digits(form):
    with pytest.raises(InputError, match="it is not Hermitian"):
        stored_matrix(form([[0, 1], [1 + 1.5e-12, 0]])).require_hermitian()
    [note] = eb.Matrix(form([[0, 1], [1 + 8e-13, 0]])).notes
    assert note.endswith("by up to about 4.0e-13.")


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ([{"matrix": X, "Matrix": RAISING}], "given twice"),
        ([{"coefficient": 1}], "matrix is missing"),
        ([[X, "1j*t/(1 - cos(1e-30))"], [RAISING, "t"]], "sum is not Hermitian"),
    ],
)
def test_bad_terms_are_refused(terms, words):
    with pytest.raises(InputError, match=words):
        eb.Matrix(terms)


def test_four_matrices_are_not_the_rows_of_one():
    assert eb.Matrix([sympy.Matrix(X)] * 4).dimension == 2


def test_a_term_and_its_adjoint_add_up():
    model = eb.Matrix([[RAISING, "1j"], [np.transpose(RAISING), "-1j"]])
    weights = model.coefficients(model.values_at(Expression.of(0)))
    terms = zip(weights, model.operators())
    entries = [weight.ball() * matrix[i, 1 - i] for weight, matrix in terms for i in (0, 1)]
    assert (complex(sum(entries[::2])), complex(sum(entries[1::2]))) == (1j, -1j)


@pytest.mark.parametrize("occupations", [[0, 1], [2]])
def test_a_basis_state_is_one_index_in_range(occupations):
    with pytest.raises(InputError, match="from 0 to 1"):
        eb.Matrix(X).fock_index(occupations)


@pytest.mark.parametrize(("share", "others"), [(0.75, [1]), (1.5, [])])
def test_levels_within_the_rounding_of_the_norm_are_one(share, others):
    norm = 1000.1234567890123
    model = eb.Matrix(np.diag([1, 1 + share * norm * 2.0**-48, norm]))
    level = eb.roots(model, digits=30).states[0]
    with working(256):
        finder = model.finder(model.values_at(Expression.of(0)), None, 30)
        assert list(finder.level_within(level, True, arb(1e-6)).others) == others

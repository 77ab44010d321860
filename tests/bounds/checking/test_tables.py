"""Each number of a table is read in its place, or the table is refused."""

from types import SimpleNamespace

import numpy as np
import pytest

import exactbethe as eb
from exactbethe.certify.result import FORMAT
from exactbethe.checking.state_claims import flattened
from exactbethe.checking.tables.layout import header
from exactbethe.checking.tables.layout.documents import sheet_of_arrays
from exactbethe.checking.tables.parsers.binary import Pickled
from exactbethe.checking.tables.parsers.lines import lines_of
from exactbethe.checking.tables.sources import sheet_of_file
from tests.bounds.checking.support import claims_in, numbers_in, wanted

NAN = float("nan")
RESULT = {"format": FORMAT, "command": "roots", "verdict": "", "states": [], "samples": []}


@pytest.mark.parametrize(
    ("data", "columns", "rows"),
    [
        ("energy,x\n1.5,2.5\n", "label energy", [[2.5]]),
        ("energy,x\n1.5,2.5\n", "energy x", [[1.5]]),
        ("# 5\n# energy\n1.5\n", "", [[1.5]]),
        ("i,energy\nx,1.5\n", "", [[1.5]]),
        ({"energy": "1.5"}, "", [[1.5]]),
        ({"energy": [1.5], "N": np.array(2)}, "", [[1.5]]),
        ({"0": {"re": 1, "im": 2}, "1": {"re": 3, "im": 4}}, "roots", [[1 + 2j, 3 + 4j]]),
        ({"0": {"Re": 1, "Im": 2}, "1": 3}, "energy", [[1 + 2j], [3]]),
        ({"x": [[0, 5], [1, 6]], "notes": {}}, "t energy", [[0, 5], [1, 6]]),
        ({"0": [0, 1], "1": [5, 6]}, "t energy", [[0, 5], [1, 6]]),
        ({"root_1": [1, 2], "root_2": [3, 4]}, "", [[1, 3], [2, 4]]),
        ({"root_1": [[1, 2]]}, "", [[1 + 2j]]),
        ({"root_a": [0], "root": [[1, 2]], "lambda": [5]}, "_ roots roots", [[1 + 2j, 5]]),
        ("root_re,root_im\nnan,1/2\n", "", [[None]]),
        ("energy,root_1,root_2\n1.5,not enclosed,\n", "", [[1.5]]),
        ([["n_a", "roots", "undetermined"], [2.5, 3.5]], "", [[3.5, 2.5]]),
    ],
    ids=str,
)
def test_what_is_read(data, columns, rows):
    assert numbers_in(data, columns) == rows


@pytest.mark.parametrize(
    ("data", "columns", "words"),
    [
        ("t,a,b\n0.5,1.5,2.5\n", "t energy", "--columns names 2"),
        ("n_a,x\n1.5,2.5\n", "energy", "--columns names 1"),
        ("0.5 1.5 2.5\n", "t energy n_aa", "unknown column"),
        ("lambda_1,z1\n1.5,2.5\n", "", "could each be the roots"),
        ("energy,E\n1.5,2.5\n", "", "both mean energy"),
        ("n_a\n0.5\n", "", "needs a column of times"),
        ("t energy\n0 1\n# t n_a\n1 2\n", "", "another table starts"),
        ("1.5 -2i\n", "roots", "one complex number or two"),
        ("t energy x\n0 1 2\n1 2\n", "", "2 of 3 cells"),
        ("energy x\n0 1\n1\n", "", "1 of 2 cells"),
        ("n_a,energy,root_1\n1.5,2.5,3.5\n1.5\n", "", "ends before this column"),
        ("t,energy\n1e-2000,1.5\n", "", "magnitudes must lie"),
        ("root_1,energy,root_2\nnot enclosed,1.5,7.5\n", "", "roots beside 'not enclosed'"),
        ({"roots": [[1, 2], "not enclosed"]}, "", "row 2: there is nothing to check"),
        ({"energy": [], "roots": []}, "", "no numbers to check"),
        ({"t": [0, 1], "populations": [[1, 0], [1]]}, "", "the same length"),
        ({"t": [0], "energy": [1], "populations": [[]]}, "", "the same length"),
        ({"t": [0], "populations": ["10"]}, "", "expected a list"),
        ({"t": [0], "populations": [[9, 0]], "population_0": [1]}, "", "given twice"),
        ({"t": [0], "amplitudes": [[1, 0, 0]]}, "", "a state has 3 numbers"),
        ({"t": [0], "amplitudes": [[1, 0]], "amplitude_0": [9]}, "", "not both"),
        ({"roots_re": [[1, 2]], "roots_im": [[1]]}, "", "as many real as imaginary"),
        ("state,energy,n_a,root\n0,1,2,3\n0,1,9,4\n", "", "roots in one row"),
        ({"t": {"0": 0, "1": 1}, "energy": {"1": 6, "0": 5}}, "", "not a number"),
        ({"0": {"energy": 1}, "1": 2}, "", "nothing to check"),
        (RESULT | {"format": "0"}, "", "upgrade exactbethe"),
        (RESULT | {"command": "check"}, "", "a result of 'check'"),
        (SimpleNamespace(times=[0], expect=[[1]]), "", "no known names"),
    ],
    ids=str,
)
def test_what_is_refused(data, columns, words):
    with pytest.raises(eb.InputError, match=words):
        claims_in(data, columns)


@pytest.mark.parametrize("mark", ["", "False", "0", False, 0.0, NAN, None], ids=repr)
def test_a_missing_value_is_a_claim_unless_its_row_is_marked_undetermined(mark):
    table = {"energy": [1, 1], "n_a": [NAN, NAN], "undetermined": [mark, "no single value"]}
    assert numbers_in(table) == [[1, None], [1]]


def test_a_row_marked_undetermined_keeps_what_it_has_and_must_have_something():
    assert (
        claims_in({"amplitudes": [[1, NAN]], "undetermined": [True]}).states[0].amplitudes[0] == 1
    )
    with pytest.raises(eb.InputError, match="row 1: there is nothing to check"):
        claims_in({"n_a": [NAN], "undetermined": [True]}, has_ranks=True)


def test_a_formula_beside_nan_is_no_padding():
    assert numbers_in("1.5 0 nan 1/2\n", "roots", "pairs") == [[1.5, None]]


def test_rows_of_an_array_have_no_lines():
    assert claims_in([[1.5, 2.5]], "roots").lines is None


def test_a_state_is_a_list_and_a_pickled_array_is_not_passed_over():
    with pytest.raises(eb.InputError, match="a value for each basis state"):
        flattened(0.5)
    with pytest.raises(eb.InputError, match="arr_0: pickled"):
        sheet_of_arrays({"arr_0": Pickled("pickled"), "energy": [1]}, wanted())


def test_a_part_that_is_asked_for_must_exist(tmp_path):
    np.save(tmp_path / "a.npy", [1.5])
    np.savez(tmp_path / "a.npz", energy=[1.5])
    with pytest.raises(eb.InputError, match="unknown variable"):
        sheet_of_file(tmp_path / "a.npz", wanted(part="b"))
    with pytest.raises(eb.InputError, match="here is none"):
        sheet_of_file(tmp_path / "a.npy", wanted(part="b"))
    for data in ("energy\n1.5\n", {"energy": [1.5]}):
        with pytest.raises(eb.InputError, match="here is none"):
            claims_in(data, part="b")


@pytest.mark.parametrize(
    ("line", "is_data", "is_odd_row"),
    [
        ("b 3 4", True, True),
        ("run 5", False, True),
        ("run no 5", False, False),
        ("x", False, False),
    ],
)
def test_a_line_with_words_is_a_row_only_if_it_is_like_the_others(line, is_data, is_odd_row):
    table = header._Table(lines_of("a 1 2\n"), wanted())
    assert table.is_data(*lines_of(line)) == is_data
    assert table.is_odd_row(line.split(), []) == is_odd_row


def test_words_alone_are_no_numbers():
    assert not header._is_clean(["a", "b"]) and not header._is_all_known(["", ""], wanted())
    assert not header._could_be_data(["run", "no", "5"], 3)

"""A layout is taken only if every row, cell or key of the table fits it."""

import pytest

import exactbethe as eb
from exactbethe.checking.tables.layout import documents, header, margins, root_sets
from exactbethe.checking.tables.layout.root_sets import RootRow
from exactbethe.checking.tables.parsers.containers import read_hdf5
from exactbethe.checking.tables.parsers.lines import lines_of
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.checking.tables.sheet import Sheet
from tests.bounds.checking.support import numbers_in, wanted


def row(*cells, energy=None):
    return RootRow(energy and entry_of(energy), list(map(entry_of, cells)))


@pytest.mark.parametrize(
    ("holds", "good", "bad"),
    [
        (documents._are_numbers, ["0", "1"], "energy"),
        (header._is_clean, ["1.5", "word"], "2.5 3.5"),
        (lambda names: header._is_all_known(names, wanted()), ["energy"], "remark"),
    ],
)
def test_one_cell_of_another_kind_is_noticed(holds, good, bad):
    assert holds(good) and not holds([*good, bad])


def test_a_document_with_one_list_is_no_series():
    assert documents._pandas_sheet({"0": 1, "1": 2}, wanted("energy"))
    assert documents._pandas_sheet({"0": 1, "1": [2, 3]}, wanted("energy")) is None


def test_one_comma_outside_quotes_may_be_a_decimal_comma():
    lines = lines_of('"1,5"\n2,5\n')
    with pytest.raises(eb.InputError, match="could be two numbers"):
        header._comma_or_space(lines, [["1,5"], ["2", "5"]], wanted())


def test_rows_are_named_only_if_each_has_a_value():
    assert margins._transposed(Sheet([["t", "0"], ["energy", "1"]]), wanted())
    assert margins._transposed(Sheet([["t", "0"], ["energy"]]), wanted()) is None


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [("pairs", row(1, 2), row(1, 2, 3)), ("alternate-lines", row(1), row(2, energy=5))],
)
def test_one_row_that_would_lose_a_number_stops_a_step(name, good, bad):
    (step,) = (step for stage in root_sets.STAGES for step in stage if step.name == name)
    asked = wanted(most_roots=2)
    assert step.take([good, good], asked) and step.take([good, bad], asked) is None


def test_rows_are_gathered_only_if_each_has_one_root():
    assert root_sets._gathered([row(1), row(2)], "aa")
    assert root_sets._gathered([row(1), row(2, 3)], "aa") is None


@pytest.mark.parametrize(
    "text",
    [
        "energy,root_1,root_2,root_3\n1.5,not enclosed,nan,7.5\n",
        "energy,root_re,root_im\n1.5,not enclosed,7.5\n",
    ],
)
def test_one_number_beside_roots_that_are_not_enclosed_is_refused(text):
    with pytest.raises(eb.InputError, match="roots beside 'not enclosed'"):
        numbers_in(text, "")


def test_one_group_of_pandas_among_others_is_refused(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path := tmp_path / "table.h5", "w") as file:
        file.create_group("plain")
        file.create_group("frame").attrs.create("pandas_type", 1)
    with pytest.raises(eb.InputError, match="of pandas"):
        read_hdf5(path.read_bytes(), None)

"""A cell, a name or a list is read as what it says, or refused."""

import io
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import exactbethe as eb
from exactbethe.checking.tables.names import Vocabulary
from exactbethe.checking.tables.parsers.binary import read_npy
from exactbethe.checking.tables.parsers.containers import is_workbook, read_hdf5
from exactbethe.checking.tables.parsers.dialect import DecimalMarks
from exactbethe.checking.tables.parsers.lists import read_bracketed
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.checking.tables.parsers.octave import read_workspace


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.5*10^3", 1500),
        ("1.5×10^-3 + 2x10^2i", 0.0015 + 200j),
        ("(1*10^1, 2*10^2)", 10 + 200j),
        ("pi/2*10^3", 500 * np.pi),
        ("Sqrt[2]/2*10^-3", 0.0005 * 2**0.5),
        ("pi^2*10^1", 10 * np.pi**2),
        ("2×10^3*pi", 2000 * np.pi),
        ("Pi/2*^3", np.pi / 2000),
    ],
)
def test_a_power_of_ten_is_a_factor_unless_it_is_an_exponent(text, value):
    assert complex(entry_of(text).ball()) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize("library", ["sympy", "gmpy2"])
def test_a_wide_float_keeps_every_bit(library):
    module = pytest.importorskip(library)

    def make(value, bits):
        if library == "gmpy2":
            return module.mpfr(value, bits)
        return module.Float(value, precision=bits)

    for whole in (0, 2**100 + 1, -(2**100) - 1):
        assert Fraction(entry_of(make(whole, 200)).real) == whole
    assert entry_of(make(1 / 3, 53), shortest=True).text() == repr(1 / 3)


def test_a_wide_float_may_be_no_number():
    assert entry_of(mpmath.mpf("nan")).is_nan and entry_of(mpmath.mpf("-inf")).real.is_infinite()
    assert Fraction(entry_of(mpmath.mpf(2) ** -1100).real) == Fraction(1, 2**1100)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ({"re": "1j", "im": 2}, "itself complex"),
        ({"re": 1, "im": "2j"}, "itself complex"),
        ({"re": 1, "im": 2, "scale": 10}, "not a number"),
        (mpmath.mpf(2) ** 5000, "magnitudes must lie"),
    ],
    ids=["real", "imaginary", "key", "huge"],
)
def test_no_part_of_a_cell_is_dropped(cell, words):
    with pytest.raises(eb.InputError, match=words):
        entry_of(cell)


@pytest.mark.parametrize(("cell", "plain"), [("1.234", "1.234"), ("1'234", "1234")])
def test_among_decimal_points_a_mark_that_is_clear_is_read(cell, plain):
    assert DecimalMarks(["0.5", cell], ";").plain(cell) == plain


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("Sz[3]", "sz_3"),
        ("Im(E)", None),
        ("1-2im", None),
        ("|sz_3|", None),
        ("n1", None),
        ("error_3", None),
        ("sz_I", None),
        ("energy (" + "x" * 200 + ")", None),
    ],
    ids=lambda value: str(value)[:10],
)
def test_a_name_means_only_what_it_says(name, role):
    meaning = Vocabulary(("energy", "sz_I", "n_I"), has_sites=True).meaning(name)
    assert (meaning and meaning.role) == role


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("[1 2\n 3 4]", [["1", "2"], ["3", "4"]]),
        ("[1j 2j\n 3j 4j]", ["1j", "2j", "3j", "4j"]),
        ("[1 2]", ["1", "2"]),
        ("[1\n 2]", ["1", "2"]),
        ("[1 2\n 3]", ["1", "2", "3"]),
    ],
)
def test_only_even_lines_make_a_matrix(text, items):
    assert read_bracketed(text)[0] == items


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[1.5 -2i]", "one complex number or two"),
        ("[[[[[1]]]]]", "nested too deeply"),
        ("{1, 2]", "closes no list"),
        ("[1,, 2]", "an item is missing"),
        ("[1, 2] 3 [4]", "outside the lists"),
    ],
)
def test_a_damaged_list_is_refused(text, words):
    with pytest.raises(eb.InputError, match=words):
        read_bracketed(text)


def test_octaves_variables_are_whole_and_single():
    start = "# name: E\n# type: matrix\n"
    column = start + "# rows: 2\n# columns: 1\n1\n2\n"
    assert read_workspace(column) == {"E": ["1", "2"]}
    assert read_workspace(start + "# ndims: 3\n2 2 2\n" + "1\n" * 8) == {"E": None}
    for text, words in ((2 * column, "saved twice"), (column[:-2], "cut short")):
        with pytest.raises(eb.InputError, match=words):
            read_workspace(text)


def test_a_format_is_known_by_its_first_bytes():
    np.lib.format.write_array(stream := io.BytesIO(), np.arange(2), version=(2, 0))
    assert read_npy(stream.getvalue()).tolist() == [0, 1]
    assert not is_workbook(b"# from xl/workbook.xml\n1\n")


def test_hdf5_is_read_only_where_the_file_holds_plain_numbers(tmp_path):
    h5py = pytest.importorskip("h5py")
    layout = h5py.VirtualLayout((1,), float)
    layout[:] = h5py.VirtualSource(tmp_path / "absent.h5", "E", (1,))
    (tmp_path / "raw").write_bytes(bytes(8))

    def read(fill, part=None):
        with h5py.File(tmp_path / "table.h5", "w") as file:
            fill(file)
        return read_hdf5((tmp_path / "table.h5").read_bytes(), part)

    assert read(lambda file: file.create_dataset("E", data=[b"12"])) == {"E": None}
    for fill, part, words in [
        (lambda file: file.create_group("g").attrs.create("pandas_type", 1), None, "of pandas"),
        (lambda file: file.create_group("g"), "h", "unknown group"),
        (lambda file: file.create_virtual_dataset("E", layout), None, "another file"),
        (
            lambda f: f.create_dataset("E", 1, float, external=tmp_path / "raw"),
            None,
            "another file",
        ),
    ]:
        with pytest.raises(eb.InputError, match=words):
            read(fill, part)

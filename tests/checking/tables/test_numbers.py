from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb

from exactbethe.arithmetic.precision import working
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.errors import InputError


@pytest.mark.parametrize(
    ("text", "real", "imag"),
    [
        ("0.1234567890123456789012345678901234567", "0.1234567890123456789012345678901234567", "0"),
        ("+.5", "0.5", "0"),
        ("4.2D-01", "0.42", "0"),
        ("4.2q+01", "42", "0"),
        ("0.12-100", "0.12e-100", "0"),
        ("1.5f-3", "0.0015", "0"),
        ("−1.5", "-1.5", "0"),
        ("１.５", "1.5", "0"),
        ("1.5×10^-3", "0.0015", "0"),
        ("(1.5-2e-3j)", "1.5", "-0.002"),
        ("(1.5+-2j)", "1.5", "-2"),
        ("-2j", "0", "-2"),
        ("np.float64(1.5)", "1.5", "0"),
        ("np.complex128(1.5+2j)", "1.5", "2"),
        ("mpc(real='1.5', imag='-2.0')", "1.5", "-2"),
        ("1.5 - 2i", "1.5", "-2"),
        ("1.5e-3 + 2.0e1im", "0.0015", "20"),
        ("( 1.5D+00, -2.D-1)", "1.5", "-0.2"),
        ("-5.6`20.*^-1 + 1.4`20.*I", "-0.56", "1.4"),
        ("5.6``12.3 - 1.4`*^2 I", "5.6", "-140"),
        ("1. - I", "1", "-1"),
        ("Complex[1.5, -2.]", "1.5", "-2"),
        ("u[1] -> 0.25", "0.25", "0"),
    ],
)
def test_every_digit_typed_is_kept(text, real, imag):
    entry = entry_of(text)
    assert (entry.real, entry.imag, entry.formula) == (Decimal(real), Decimal(imag), None)


@pytest.mark.parametrize(
    ("text", "square"),
    [("1/3", "1/9"), ("-1/2*I", "-1/4"), ("I/2", "-1/4"), ("1/Sqrt[12]", "1/12")],
)
def test_exact_forms(text, square):
    with working(200):
        miss = entry_of(text).ball() ** 2 - arb(square)
        assert abs(miss) < 1e-55


@pytest.mark.parametrize(
    "cell",
    ["nan", "-NaN", "", "NA", "#N/A", "Indeterminate", "*****", "(nan+nanj)", "NaN + NaN*im", None],
)
def test_no_value_is_nan(cell):
    assert entry_of(cell).is_nan


@pytest.mark.parametrize("cell", ["inf", "-Infinity", "ComplexInfinity", "(inf+0j)", "Inf+0i"])
def test_infinity_is_not_nan(cell):
    assert not entry_of(cell).is_finite and not entry_of(cell).is_nan


@pytest.mark.parametrize(
    "cell",
    [
        *("1.2.3", "1 2", "10²", "0x10", "1_000", "(0.5)", "5%", "2026-12-21", "1+2", "12/21/26"),
        *("1e", "1e1001", "1e99999999999", "--1", True, b"1", [1, 2, 3]),
        pytest.param("1" * 200_000, id="long"),
    ],
)
def test_anything_else_is_refused(cell):
    with pytest.raises(InputError):
        entry_of(cell)


def test_a_binary_float_is_exact_unless_it_is_a_time():
    assert Fraction(entry_of(0.1).real) == Fraction(0.1)
    assert Fraction(entry_of(np.float32(0.1)).real) == Fraction(float(np.float32(0.1)))
    third = np.longdouble(1) / 3
    assert Fraction(entry_of(third).real) == Fraction(*third.as_integer_ratio())
    assert entry_of(np.float32(0.1), shortest=True).real == Decimal("0.1")
    assert entry_of(np.complex128(1.2), shortest=True).real == Decimal("1.2")


def test_long_numbers_keep_their_digits():
    with mpmath.workdps(60), working(200):
        cells = [-mpmath.mpf(1) / 3, mpmath.mpc(-1, 0) / 3, -arb(1) / 3, -acb(1) / 3]
    for cell in cells:
        assert abs(Fraction(entry_of(cell).real) + Fraction(1, 3)) < Fraction(1, 10**58)

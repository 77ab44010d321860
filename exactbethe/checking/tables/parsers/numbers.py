"""One cell as a number: in the spellings of NumPy, MATLAB, Julia, Fortran and Mathematica."""

import math
import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Rational, Real
from typing import Any

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.decimals import ball_text
from exactbethe.arithmetic.expression import Expression, constant
from exactbethe.checking.claims import Entry
from exactbethe.errors import InputError, quoted

NAN = Entry(Decimal("NaN"))
# A failed formula, in any language: #N/A, #DIV/0!, #WERT!, #¿NOMBRE?.
SPREADSHEET_ERROR = r"#(?:[¡¿]?[^\W\da-z_]{2,12}(?:/0)?[!?]|N/[ABD]|NV|I/T|Н/Д)"

_LONGEST = 10 * limits.DIGITS
_SMALLEST_EXPONENT = -limits.DECIMAL_EXPONENT - 2 * limits.DIGITS
_MANTISSA = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_PLAIN = re.compile(rf"[-+]?{_MANTISSA}(?:[eE][-+]?[0-9]{{1,2}})?")
_SIZE = rf"(?:{_MANTISSA}(?:e[-+]?[0-9]+)?|nan|inf(?:inity)?)"
_UNIT = r"(?:im|i|j)"
_REAL = re.compile(rf"[-+]?{_SIZE}")
_IMAGINARY = rf"(?:(?P<size>{_SIZE})\*?{_UNIT}|{_UNIT}(?:\*?(?P<late>{_SIZE}))?)"
_COMPLEX = re.compile(rf"(?:(?P<real>[-+]?{_SIZE})(?=[-+]))?(?P<sign>[-+]?){_IMAGINARY}")
_PAIR = re.compile(r"(?:complex|mpc)?[(\[](?:real=)?([^,;]+)[,;](?:imag=)?([^,;]+)[)\]]")
_WRAPPED = re.compile(r"(?:(?:np|numpy)\.(?:float|complex|int)\w*|mpf)\((.*)\)|\((.*[ij])\)")
# Mathematica's x -> 0.5, and a spreadsheet's ="0.5".
_RULE = re.compile(r"^(?:[^>]{1,40}->|=)(?=.)")
_SPLIT_DIGITS = re.compile(r"[0-9.]\s+[0-9.]")
_FORMULA = re.compile(r"[-+]?[0-9]+/[0-9]+|.*(?:sqrt|pi).*|(?=.*/).*i.*")
# What programs print for a value that is not a number, and for one that is too large.
_NO_VALUE = re.compile(
    r"|indeterminate|n/?a|<na>|null|none|missing|\*{2,}|[-+]?nan\(\w*\)|[-+]?[qs]nan"
    r"|err:[0-9]{3}|-?1\.#(?:ind|qnan)0*"
)
_ENDLESS = re.compile(r"[-+]?(?:∞|1\.#inf0*)|complexinfinity|overflow\[\]|directedinfinity\[.*\]")
_RESPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=[0-9.])`(?:`-?)?[0-9.]*", ""),  # Mathematica's precision marks
        (r"(?<=[0-9.])(?:\*\^|[dqf])(?=[-+]?[0-9])", "e"),
        (r"^([-+]?[0-9]*\.[0-9]+)([-+][0-9]{3})$", r"\1e\2"),  # Fortran drops the E of E-100.
        (r"\+-", "-"),
    )
]
# In a formula this is a product, which binds less tightly than an exponent: π/2*10^3.
_TIMES_TEN = re.compile(r"(?<=[0-9.])[*x×]10\^(?=[-+]?[0-9])")
_TYPOGRAPHY = str.maketrans("−–—‐‑ⅈ", "-----i", "'\"‘’“”\u200b\u200e\u200f\ufeff")


def _decimal(text: str) -> Decimal:
    if len(text.partition("e")[2].lstrip("+-0")) < 9:
        value = Decimal(text)
        if not value.is_finite() or (
            _SMALLEST_EXPONENT <= value.adjusted() <= limits.DECIMAL_EXPONENT
        ):
            return value
        if not value:
            return Decimal(0)
    raise InputError(
        f"{quoted(text)} is out of range: magnitudes must lie within 1e±{limits.DECIMAL_EXPONENT}"
    )


def _formula(text: str) -> Entry | None:
    """Mathematica's exact forms, such as -I/2 and 1/(2*Sqrt[3])."""
    spelt = re.sub(r"(?<![a-z0-9.])i(?![a-z])", "1j", text).replace("[", "(").replace("]", ")")
    try:
        return Entry(formula=constant(spelt))
    except InputError:
        return None


def _spelt_number(text: str) -> Entry | None:
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[1] or wrapped[2] or "?"
    if _NO_VALUE.fullmatch(text):
        return NAN
    if _ENDLESS.fullmatch(text):
        return Entry(Decimal("Infinity"))
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text)
    plain, text = _TIMES_TEN.sub("e", text), _TIMES_TEN.sub("*10^", text)
    if _REAL.fullmatch(plain):
        return Entry(_decimal(plain))
    if parts := _COMPLEX.fullmatch(plain):
        size = parts["size"] or parts["late"] or "1"
        return Entry(_decimal(parts["real"] or "0"), _decimal(parts["sign"] + size))
    if pair := _PAIR.fullmatch(text):
        real, imaginary = _spelt_number(pair[1]), _spelt_number(pair[2])
        return None if real is None or imaginary is None else joined(real, imaginary)
    is_short = len(text) <= limits.EXPRESSION_CHARACTERS
    return _formula(text) if is_short and _FORMULA.fullmatch(text) else None


def number_in(text: str) -> Entry | None:
    """The number that the text spells, with a decimal point; NaN if it is empty."""
    if len(text) < 100 and _PLAIN.fullmatch(text):
        return Entry(Decimal(text))
    if len(text) > _LONGEST:
        raise InputError(f"a cell has more than {_LONGEST:,} characters")
    if re.fullmatch(SPREADSHEET_ERROR, text):
        return NAN
    if not text.isascii() and any(unicodedata.category(sign) == "No" for sign in text):
        return None  # Normal form would turn 10² into 102.
    text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY).lower()
    if _SPLIT_DIGITS.search(text):
        return None
    return _spelt_number(_RULE.sub("", "".join(text.split())))


def joined(real: Entry, imaginary: Entry) -> Entry:
    """The complex number with these parts."""
    if real.imag or imaginary.imag:
        raise InputError("a real or imaginary part is itself complex")
    if not real.is_finite or not imaginary.is_finite or not (real.formula or imaginary.formula):
        return Entry(real.real, imaginary.real, real.bits)
    return Entry(formula=real.expression() + imaginary.expression() * Expression.of("1j"))


def _binary(value: Any, bits: int) -> Decimal:
    """A float of any width, or one of mpmath, SymPy or gmpy2, exactly."""
    if bits <= 53 or value != value or value in (0, math.inf, -math.inf):
        return Decimal.from_float(float(value))
    if not hasattr(value, "_mpf_"):
        top, bottom = value.as_integer_ratio()
        return _dyadic(top, 1 - bottom.bit_length())
    negative, mantissa, exponent, _ = value._mpf_
    return _dyadic(-int(mantissa) if negative else int(mantissa), int(exponent))


def _dyadic(mantissa: int, exponent: int) -> Decimal:
    if not 4 * _SMALLEST_EXPONENT < exponent < 4 * limits.DECIMAL_EXPONENT:
        raise InputError(f"magnitudes must lie within 1e±{limits.DECIMAL_EXPONENT}")
    whole = mantissa << exponent if exponent >= 0 else mantissa * 5**-exponent
    sign, digits, _ = Decimal(whole).as_tuple()
    return Decimal((sign, digits, min(0, exponent)))


def _significand_bits(value: Any) -> int:
    if hasattr(value, "context"):  # mpmath
        return max(54, int(value.context.prec))
    if hasattr(value, "_mpf_"):  # gmpy2 or SymPy
        return int(getattr(value, "precision", None) or value._prec)
    return {2: 11, 4: 24, 8: 53}.get(getattr(value, "itemsize", 8), 64)


def _real_entry(value: Any, shortest: bool) -> Entry:
    if isinstance(value, arb):
        return Entry(_decimal(ball_text(value.mid())[0])) if value.is_finite() else NAN
    if isinstance(value, Decimal):
        return Entry(_decimal(str(value).lower())) if not value.is_nan() else NAN
    if isinstance(value, Rational):
        formula = Expression.of(Fraction(int(value.numerator), int(value.denominator)))
        return Entry(formula=formula) if "/" in formula.text else Entry(_decimal(formula.text))
    bits = _significand_bits(value)
    if bits <= 53 and hasattr(value, "_mpf_"):  # These do not print their shortest decimals.
        value = float(value)
    is_short = shortest and not hasattr(value, "_mpf_")
    return Entry(_decimal(str(value)) if is_short else _binary(value, bits), bits=bits)


def entry_of(cell: Any, shortest: bool = False) -> Entry:
    """A cell of any type. A float is taken exactly, or as its `shortest` decimal."""
    if type(cell) is float and not shortest:
        return Entry(Decimal.from_float(cell), bits=53)
    if isinstance(cell, str):
        if (entry := number_in(cell)) is not None:
            return entry
    elif cell is None:
        return NAN
    elif isinstance(cell, Real | Decimal | arb) and not isinstance(cell, bool):
        return _real_entry(cell, shortest)
    elif isinstance(cell, Complex | acb) and not isinstance(cell, bool):
        return joined(_real_entry(cell.real, shortest), _real_entry(cell.imag, shortest))
    elif isinstance(cell, dict):
        keys = {str(key).lower(): value for key, value in cell.items()}
        if keys.keys() == {"mid", "rad"}:
            return entry_of(keys["mid"])
        for real, imaginary in (("re", "im"), ("real", "imag")):
            if keys.keys() == {real, imaginary}:
                return joined(entry_of(keys[real]), entry_of(keys[imaginary]))
    raise InputError(f"{quoted(cell)} is not a number; write it like 0.5, 1e-3 or 1+2j")

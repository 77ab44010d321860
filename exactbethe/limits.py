"""Every limit on input and on work. docs/limits.md explains them."""

import re
from decimal import Decimal
from numbers import Integral

from exactbethe.errors import InputError, quoted

PARTICLES = 1000
DIMENSION = 5000
SPARSE_DIMENSION = 2_000_000
SPARSE_DIGITS = 10
INERTIA_DIMENSION = 16_000
BETHE_VECTOR_DIMENSION = 50_000
EXTREME_LEVELS = 10
LEVEL_DIGITS_IN_DOUBLES = 13
WRITTEN_ROWS = 256
PROPAGATOR_DIMENSION = 1024
DIGITS = 10_000
OUTPUT_TIMES = 1_000_000
OUTPUT_DIGITS = 2 * 10**9
DECIMAL_EXPONENT = 1000
EXPRESSION_CHARACTERS = 10_000
EXPRESSION_LEVELS = 100
SCHEDULE_PIECES = 10_000
SAMPLES = 100_000
FILE_BYTES = 100 * 10**6

WORKING_BITS = 500_000
STEPS = 10**8
SWITCHES = 100_000
FOLLOWED_ROOTS = 24
FOLLOWED_RADIANS = 10_000
# The default method's work, in steps of five roots: on their equations, and to enclose them.
ROOT_STEPS = 320
SHARPENING_STEPS = 150

_WHOLE = re.compile(r" *[-+]?[0-9]{1,18}(\.0*)?([eE]\+?[0-9])? *")


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """`value` as an int, refused unless it is a whole number from `least` to `most`."""
    if isinstance(value, str | float | Decimal) and _WHOLE.fullmatch(str(value)):
        value = int(Decimal(str(value).strip()))
    if isinstance(value, bool) or not isinstance(value, Integral):
        shown = quoted(str(value) if isinstance(value, Decimal) else value)
        raise InputError(f"{name} must be a whole number, not {shown}")
    if not least <= int(value) <= most:
        raise InputError(f"{name} must be from {least:,} to {most:,}, not {quoted(int(value))}")
    return int(value)

"""Complex discs in fixed point. Every operation's result holds all its possible values."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import isqrt
from operator import mul
from typing import Any, TypeAlias

from mpmath.ctx_iv import MPIntervalContext

from exactbethe.recheck.outcomes import Shortfall

Operand: TypeAlias = "Ball | Fraction | int"

LARGEST_LOG2 = 40_000


def ceiling(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)


def dot(left: Iterable[int], right: Iterable[int]) -> int:
    return sum(map(mul, left, right))


class Ball:
    """The disc of radius `rad` about `re` + i·`im`, all three in *units* of 2^−bits.

    `real` records that the number enclosed is known to be real. Operands share their `bits`.
    """

    __slots__ = ("bits", "im", "rad", "re", "real")

    def __init__(self, re: int, im: int, rad: int, bits: int, real: bool = False) -> None:
        self.re, self.im, self.rad, self.bits, self.real = re, im, rad, bits, real

    @staticmethod
    def of(value: Operand, bits: int) -> "Ball":
        if isinstance(value, Ball):
            return value
        whole, rest = divmod(value.numerator << bits, value.denominator)
        return Ball(whole, 0, int(rest > 0), bits, True)

    @property
    def is_zero(self) -> bool:
        return not (self.re or self.im or self.rad)

    def upper(self) -> int:
        """An upper bound on the modulus, in units."""
        return abs(self.re) + abs(self.im) + self.rad

    def lower(self) -> int:
        """A lower bound on the modulus, in units. It is positive only if the ball excludes 0."""
        return isqrt(self.re**2 + self.im**2) - self.rad

    def modulus(self) -> "Ball":
        return Ball(isqrt(self.re**2 + self.im**2), 0, self.rad + 1, self.bits, True)

    def rounded(self, bits: int) -> "Ball":
        """The same number, at no more bits than it has."""
        re, im, rad = (part >> self.bits - bits for part in (self.re, self.im, self.rad))
        return Ball(re, im, rad + 3, bits, self.real)

    def real_part(self) -> "Ball":
        return Ball(self.re, 0, self.rad, self.bits, True)

    def conjugate(self) -> "Ball":
        return Ball(self.re, -self.im, self.rad, self.bits, self.real)

    def times_i(self) -> "Ball":
        return Ball(-self.im, self.re, self.rad, self.bits)

    def __neg__(self) -> "Ball":
        return Ball(-self.re, -self.im, self.rad, self.bits, self.real)

    def __add__(self, other: Operand) -> "Ball":
        a, b = self, Ball.of(other, self.bits)
        return Ball(a.re + b.re, a.im + b.im, a.rad + b.rad, a.bits, a.real and b.real)

    def __sub__(self, other: Operand) -> "Ball":
        return self + -other

    def __mul__(self, other: Operand) -> "Ball":
        a, b, bits = self, Ball.of(other, self.bits), self.bits
        re, im = a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re
        mask = (1 << bits) - 1
        error = a.upper() * b.rad + (b.upper() - b.rad) * a.rad + (re & mask) + (im & mask)
        return Ball(re >> bits, im >> bits, (error + mask) >> bits, bits, a.real and b.real)

    def __truediv__(self, other: Operand) -> "Ball":
        """|(a + α)/(b + β) − a/b| ≤ (|α| + |β| |a|/|b|) / (|b| − |β|)."""
        a, b, bits = self, Ball.of(other, self.bits), self.bits
        square = b.re**2 + b.im**2
        size = isqrt(square)
        if size <= b.rad:
            raise Shortfall("a divisor could not be told from 0")
        re, re_rest = divmod((a.re * b.re + a.im * b.im) << bits, square)
        im, im_rest = divmod((a.im * b.re - a.re * b.im) << bits, square)
        error = ceiling((a.rad * size + b.rad * a.upper()) << bits, size * (size - b.rad))
        return Ball(re, im, error + (re_rest > 0) + (im_rest > 0), bits, a.real and b.real)

    def sqrt(self) -> "Ball":
        """The principal root."""
        if self.is_zero:
            return self
        if self.real and self.re + self.rad < 0:
            return (-self).sqrt().times_i()
        if not (self.real and self.re >= self.rad):
            return (self.log() / 2).exp()
        low, high = (isqrt((self.re + side) << self.bits) for side in (-self.rad, self.rad))
        return Ball(low, 0, high + 1 - low, self.bits, True)

    def exp(self) -> "Ball":
        """|exp(c + d) − exp(c)| ≤ |d| exp(Re c + |d|)."""
        if self.is_zero:
            return Ball.of(1, self.bits)
        highest = ((self.re + self.rad) >> self.bits) + 1
        if highest < -self.bits:
            return Ball(0, 0, 1, self.bits, self.real)
        if 2 * highest > LARGEST_LOG2:
            raise Shortfall("a value is too large")
        iv = _intervals(max(self.bits, self.upper().bit_length()) + 2 * max(0, highest))
        re, im, rad = (iv.ldexp(iv.mpf(n), -self.bits) for n in (self.re, self.im, self.rad))
        size = iv.exp(re)
        parts = size * iv.cos(im), size * iv.sin(im), rad * iv.exp(re + rad)
        return _from_intervals(iv, *parts, self.bits, self.real)

    def log(self) -> "Ball":
        """The principal value. Off the cut, |log(c + d) − log(c)| ≤ |d| / (|c| − |d|)."""
        if self.real and self.re + self.rad < 0:
            return (-self).log() + pi(self.bits).times_i()
        if self.re <= self.rad and abs(self.im) <= self.rad:
            raise Shortfall("a root or logarithm could not be kept off its cut")
        iv = _intervals(max(self.bits, self.upper().bit_length()))
        re, im, rad = (iv.ldexp(iv.mpf(n), -self.bits) for n in (self.re, self.im, self.rad))
        least = iv.ldexp(iv.mpf(self.lower()), -self.bits)
        parts = iv.log(re**2 + im**2) / 2, iv.atan2(im, re), rad / least
        return _from_intervals(iv, *parts, self.bits, self.real)


Vector = list[Ball]
Matrix = dict[tuple[int, int], Ball]  # Absent entries are 0.


def _intervals(bits: int) -> Any:
    """Intervals with over 256 spare bits.

    mpmath rounds its functions outward from an approximation, which can misplace the last bits.
    Such a slip is far below the one spare unit of radius that `_from_intervals` adds.
    """
    return _context((bits // 256 + 2) * 256)


@lru_cache(maxsize=64)
def _context(precision: int) -> Any:
    """A private context, so that the caller's mpmath.iv keeps its precision."""
    context = MPIntervalContext()
    context.prec = precision
    return context


def _from_intervals(iv: Any, re: Any, im: Any, rad: Any, bits: int, real: bool) -> Ball:
    """A ball that holds every number within `rad` of the rectangle `re` + i·`im`."""
    re, im, rad = (iv.ldexp(iv.mpf(part), bits) for part in (re, im, rad))
    x, y = int(re.a), int(im.a)
    return Ball(x, y, int((abs(re - x) + abs(im - y) + rad).b) + 2, bits, real)


@lru_cache(maxsize=64)
def pi(bits: int) -> Ball:
    iv = _intervals(bits)
    return _from_intervals(iv, iv.pi, 0, 0, bits, True)


def root_of(value: Fraction | int, bits: int) -> Ball:
    return Ball.of(value, bits).sqrt()


def inner(bra: Vector, ket: Vector) -> Ball:
    products = (left.conjugate() * right for left, right in zip(bra, ket, strict=True))
    return sum(products, Ball.of(0, bra[0].bits))


def normalised(vector: Vector) -> Vector:
    length = inner(vector, vector).real_part().sqrt()
    return [value / length for value in vector]


def applied(matrix: Matrix, vector: Vector) -> Vector:
    image = [Ball.of(0, vector[0].bits)] * len(vector)
    for (row, column), entry in matrix.items():
        image[row] += entry * vector[column]
    return image


def combination(terms: list[tuple[Ball, Matrix]]) -> Matrix:
    total: Matrix = {}
    for weight, matrix in terms:
        for place, entry in matrix.items():
            total[place] = weight * entry + total.get(place, 0)
    return total


def real_form(matrix: Matrix, size: int) -> Matrix:
    """[[A, −B], [B, A]], which acts on (x, y) as A + iB acts on x + iy."""
    form: Matrix = {}
    for (row, column), entry in matrix.items():
        a, b = entry.real_part(), (-entry.times_i()).real_part()
        form[row, column] = form[row + size, column + size] = a
        form[row + size, column], form[row, column + size] = b, -b
    return form

"""Whether energies whose balls overlap are equal. Balls alone can only prove them different."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property

from flint import arb, fmpq, fmpq_mat

from exactbethe.arithmetic.balls import approx_log2
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.models.base import Model, Values

# A characteristic polynomial takes about size⁴ · (bits of an entry) steps; this is a few seconds.
_EXACT_EFFORT = 252**4 * 24
_LARGEST_RANKED = 1000
# A splitting of this order in the parameters is still searched for.
_SEARCHED_ORDER = 16


class Ties:
    """What exact arithmetic knows of the degeneracies of a model at constant values."""

    def __init__(self, model: Model, values: Values) -> None:
        self.model, self.weights = model, model.coefficients(values)

    @cached_property
    def height(self) -> int:
        """About how many bits the parameters take to write down."""
        return max(map(_approx_height, self.weights))

    @property
    def search_bits(self) -> int:
        """The precision up to which a difference is sought, where equality cannot be proved."""
        return _SEARCHED_ORDER * self.height

    @cached_property
    def distinct_levels(self) -> int | None:
        """The number of different eigenvalues; None unless H is rational and small enough.

        It is the degree of χ / gcd(χ, χ′), for the characteristic polynomial χ.
        """
        size = self.model.dimension
        if size**4 * (self.height + 4) > _EXACT_EFFORT or (matrix := self._rational) is None:
            return None
        checkpoint()
        polynomial = matrix.charpoly()
        return size - int(polynomial.gcd(polynomial.derivative()).degree())

    def has_rational_level(self, energy: arb, count: int) -> bool:
        """True if a ball of `count` eigenvalues is proved to hold one, of that multiplicity.

        For H = A/D with A whole, it is k/D for a whole k at which A − k has this nullity.
        """
        size = self.model.dimension
        if size > _LARGEST_RANKED or self._rational is None:
            return False
        shifted, denominator = self._rational.numer_denom()
        whole = (energy * denominator).unique_fmpz()
        if whole is None or not energy.contains(arb(whole) / denominator):
            return False
        checkpoint()
        for k in range(size):
            shifted[k, k] -= whole
        return size - int(shifted.rank()) == count

    @cached_property
    def _rational(self) -> fmpq_mat | None:
        matrix = fmpq_mat(self.model.dimension, self.model.dimension)
        for weight, operator in zip(self.weights, self.model.operators(), strict=True):
            if (factor := weight.rational) is None:
                return None
            for place, entry in operator.entries.items() if factor else ():
                if not (entry.is_exact() and entry.imag.is_zero()):
                    return None
                mantissa, exponent = map(int, entry.real.man_exp())
                value = factor * mantissa * Fraction(2) ** exponent
                matrix[place] += fmpq(value.numerator, value.denominator)
        return matrix


def _approx_height(weight: Expression) -> int:
    if (value := weight.rational) is not None:
        return _bits([value.numerator, value.denominator])
    with working(64 + 4 * len(weight.text)):
        size = abs(approx_log2(weight.real_ball()))
    return 2 * len(weight.text) + (math.ceil(size) if math.isfinite(size) else 0)


def _bits(numbers: Iterable[int]) -> int:
    return max(number.bit_length() for number in numbers)

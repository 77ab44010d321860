"""Numbers that stand for driven parameters.

Running a formula on them splits an operator into Σ monomial(parameters) · constant matrix.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import count
from operator import mul
from typing import Any, TypeAlias

from flint import acb, arb, fmpq

from exactbethe.algebra.scalars import Scalar, power, scalar, square_root
from exactbethe.arithmetic import syntax
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError

# An atom is a parameter's place, or a sum that was divided by, as (monomial, Fraction) pairs.
# A sum with ball coefficients has no exact form, and gets a negative number of its own.
Atom: TypeAlias = int | tuple[tuple[Any, Fraction], ...]
Monomial: TypeAlias = tuple[tuple[Atom, int], ...]

_INEXACT_SUMS = count(-1, -1)


@lru_cache(maxsize=1 << 16)
def _product(first: Monomial, second: Monomial) -> Monomial:
    exponents = dict(first)
    for atom, exponent in second:
        exponents[atom] = exponents.get(atom, 0) + exponent
    return tuple(sorted((item for item in exponents.items() if item[1]), key=repr))


def _terms(value: Scalar) -> Mapping[Monomial, Scalar]:
    if isinstance(value, Symbolic):
        return value.terms
    number = fmpq(value) if type(value) is int else scalar(value)
    if isinstance(value, float | complex) and not all(
        Fraction(part) == Fraction(str(part)) for part in (value.real, value.imag)
    ):  # Here it would mean its decimal, and beside a ball the nearest double.
        raise InputError(f"the float {value} is not exact; make it a parameter, or a quotient")
    if not isinstance(number, fmpq | arb | acb):
        raise TypeError(f"expected a number, not {type(value).__name__}")
    return {(): number}


class Symbolic:
    """Σ coefficient · monomial. Which monomials appear does not depend on the precision."""

    def __init__(self, terms: Iterable[tuple[Monomial, Scalar]]) -> None:
        sums: dict[Monomial, Scalar] = {}
        for monomial, value in terms:
            sums[monomial] = sums[monomial] + value if monomial in sums else value
        self.terms = {key: v for key, v in sums.items() if not (isinstance(v, fmpq) and v == 0)}

    @staticmethod
    def atom(atom: Atom) -> "Symbolic":
        return Symbolic([(((atom, 1),), fmpq(1))])

    @staticmethod
    def constant(value: Scalar) -> "Symbolic":
        """A number that refuses inexact floats, which a ball would take as the nearest double."""
        return Symbolic(_terms(value).items())

    def __bool__(self) -> bool:
        """A formula is run once for all times, so it cannot branch on what varies, or on a ball."""
        if self.terms.keys() - {()} or not all(isinstance(v, fmpq) for v in self.terms.values()):
            raise TypeError("a value that is driven or irrational cannot be a condition")
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        """Refused, like any condition, unless the answer is the same at all times."""
        return other is not None and not self - other

    def __add__(self, other: Scalar) -> "Symbolic":
        return Symbolic([*self.terms.items(), *_terms(other).items()])

    def __mul__(self, other: Scalar) -> "Symbolic":
        factors = Symbolic(_terms(other).items()).terms.items()
        return Symbolic((_product(m, n), a * b) for m, a in self.terms.items() for n, b in factors)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Symbolic":
        return self * -1

    def __sub__(self, other: Scalar) -> Scalar:
        return -(-self + other)

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar) -> "Symbolic":
        return self * Symbolic(_terms(other).items())._inverse()

    def __rtruediv__(self, other: Scalar) -> Scalar:
        return self._inverse() * other

    def __pow__(self, exponent: int) -> Scalar:
        return power(self, exponent)

    def sqrt(self) -> Scalar:
        """Of a constant, such as a spin's ladder element once a driven η has cancelled."""
        if self.terms.keys() - {()}:
            raise TypeError("a square root is not a rational function")
        return square_root(self.terms.get((), 0))

    def _inverse(self) -> "Symbolic":
        if not self.terms:
            raise ZeroDivisionError("division by zero")
        if len(self.terms) == 1:
            ((monomial, value),) = self.terms.items()
            return Symbolic([(_product((), tuple((a, -k) for a, k in monomial)), 1 / value)])
        if not all(isinstance(value, fmpq) for value in self.terms.values()):
            return Symbolic.atom(next(_INEXACT_SUMS))._inverse()
        exact = ((key, Fraction(int(v.p), int(v.q))) for key, v in self.terms.items())
        return Symbolic.atom(tuple(sorted(exact, key=repr)))._inverse()


def by_monomial(
    entries: Iterable[tuple[tuple[int, int], Scalar]],
) -> dict[Monomial, dict[tuple[int, int], acb]]:
    """The constant matrix that multiplies each monomial."""
    matrices: dict[Monomial, dict[tuple[int, int], acb]] = {}
    for place, entry in entries:
        for monomial, value in _terms(entry).items():
            matrices.setdefault(monomial, {})[place] = acb(value)
    return matrices


def expression_of(monomial: Monomial, meanings: Sequence[Expression]) -> Expression:
    """The monomial, with each parameter's expression in its place."""
    factors: list[Expression] = []
    for atom, exponent in monomial:
        if isinstance(atom, tuple):
            parts = [expression_of(key, meanings) * weight for key, weight in atom]
            base = sum(parts[1:], parts[0])
        elif atom >= 0:
            base = meanings[atom]
        else:
            raise InputError(
                "it divides by a sum of a driven parameter and an irrational or complex "
                "constant; make that quotient a parameter of its own"
            )
        if exponent < 0 and base.is_constant and "j" not in base.node.symbols and not base.sign():
            raise InputError("division by zero")
        node = syntax.power(base.node, syntax.number(exponent))
        factors.append(base if exponent == 1 else Expression(node, f"({base.text})^{exponent}"))
    return reduce(mul, factors) if factors else Expression.exact(1)


def call(function: str, argument: Expression) -> Expression:
    """exp, cos or sin of an expression."""
    return Expression(syntax.Node(function, (argument.node,)), f"{function}({argument.text})")

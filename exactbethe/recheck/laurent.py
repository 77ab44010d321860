"""Polynomials in numbered variables and their inverses, with balls for coefficients."""

from dataclasses import dataclass

from exactbethe.recheck.balls import Ball, Operand

Monomial = tuple[tuple[int, int], ...]  # Each variable and its nonzero power, in rising order.


def _product(left: Monomial, right: Monomial) -> Monomial:
    powers = dict(left)
    for variable, power in right:
        powers[variable] = powers.get(variable, 0) + power
    return tuple(sorted(factor for factor in powers.items() if factor[1]))


@dataclass(frozen=True)
class Laurent:
    """No term is ever dropped, so the monomials are the same at every precision."""

    terms: dict[Monomial, Ball]

    @staticmethod
    def of(constant: Ball) -> "Laurent":
        return Laurent({(): constant})

    @staticmethod
    def power(variable: int, exponent: int, bits: int) -> "Laurent":
        return Laurent({((variable, exponent),): Ball.of(1, bits)})

    def __add__(self, other: "Laurent") -> "Laurent":
        terms = dict(self.terms)
        for monomial, weight in other.terms.items():
            terms[monomial] = weight + terms.get(monomial, 0)
        return Laurent(terms)

    def __mul__(self, other: "Laurent | Operand") -> "Laurent":
        if not isinstance(other, Laurent):
            return Laurent({monomial: weight * other for monomial, weight in self.terms.items()})
        terms: dict[Monomial, Ball] = {}
        for left, first in self.terms.items():
            for right, second in other.terms.items():
                monomial = _product(left, right)
                terms[monomial] = first * second + terms.get(monomial, 0)
        return Laurent(terms)

    def by_power(self) -> dict[int, Ball]:
        """The coefficients, if there is only one variable."""
        return {sum(k for _, k in monomial): weight for monomial, weight in self.terms.items()}

"""Writes τ(point) as Σ f(t)·A, with real f and constant Hermitian A.

τ is a polynomial in some variables and their inverses. Each is a real function x of the driven
parameters, or e^x, or e^(ix). For real r and α, the Hermitian part of r·e^(iα)·A is
r cos α·(A + A†)/2 + r sin α·(iA − iA†)/2, and a term in e^(−iα) counts as its adjoint.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache, partial

from exactbethe.recheck.balls import Ball, Matrix
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.laurent import Laurent, Monomial
from exactbethe.recheck.monodromy import Occupations
from exactbethe.recheck.outcomes import Unproved, escalate, tick
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.spins.chain import SpinChain, twisted_trace


def hermitian_part(matrix: Matrix) -> Matrix:
    part: Matrix = {}
    for (row, column), entry in matrix.items():
        half = entry / 2
        part[row, column] = half + part.get((row, column), 0)
        part[column, row] = half.conjugate() + part.get((column, row), 0)
    return part


class Terms:
    """The `schedules` are the shifts, the point, and the twist or field.

    Variable j stands for point − shift_j, and the last for the twist or field.
    """

    def __init__(self, chain: SpinChain, schedules: list[Schedule]) -> None:
        self.chain, self.last = chain, len(chain.tops)
        self.constants = [
            None if schedule.values[1:] or schedule.values[0].is_driven else schedule.values[0]
            for schedule in schedules
        ]
        self._matrices = lru_cache(maxsize=2)(self._by_monomial)

    def coefficients(self, values: list[Expression]) -> list[Expression]:
        *shifts, point, boundary = values
        meanings, found = [*(point - shift for shift in shifts), boundary], []
        for monomial in self._monomials:
            size, growth, angle = Expression.of(1), Expression.of(0), Expression.of(0)
            for variable, k in monomial:
                x = meanings[variable]
                if self._is_angle(variable):
                    angle += x * k
                elif self._side:
                    growth += x * k
                else:
                    size *= x if k == 1 else x ** Expression.of(k)
            size *= Expression.atom("exp", growth) if growth.terms else 1
            turns = [Expression.atom(name, angle) for name in ("cos", "sin")]
            found += [size * turn for turn in turns] if self._angles(monomial) else [size]
        return found

    def operators(self, bits: int) -> list[Matrix]:
        found = []
        for monomial in self._monomials:
            matrix = self._matrices(bits)[monomial]
            found.append(hermitian_part(matrix))
            if self._angles(monomial):
                found.append(hermitian_part({place: a.times_i() for place, a in matrix.items()}))
        return found

    @cached_property
    def _side(self) -> int:
        return escalate(self.chain.bracket, 64).side

    @cached_property
    def _monomials(self) -> list[Monomial]:
        return sorted(escalate(self._matrices, 64))

    def _is_angle(self, variable: int) -> bool:
        return not self.chain.is_gaudin and (variable == self.last or self._side > 0)

    def _angles(self, monomial: Monomial) -> list[int]:
        return [k for variable, k in monomial if self._is_angle(variable)]

    def _by_monomial(self, bits: int) -> dict[Monomial, Matrix]:
        basis, matrices, action = self.chain.basis, dict[Monomial, Matrix](), self._action(bits)
        for state, column in basis.items():
            tick("Basis", column / len(basis))
            for image, entry in action(state):
                for monomial, weight in entry.terms.items():
                    place = basis[image], column
                    if (angles := self._angles(monomial)) and angles[0] < 0:
                        monomial = tuple((x, -k if self._is_angle(x) else k) for x, k in monomial)
                        place, weight = (column, basis[image]), weight.conjugate()
                    matrix = matrices.setdefault(monomial, {})
                    matrix[place] = weight + matrix.get(place, 0)
        return matrices

    def _action(self, bits: int) -> Callable[[Occupations], Iterator[tuple[Occupations, Laurent]]]:
        chain, one = self.chain, Ball.of(1, bits)
        *shifts, point, boundary = values = [x.ball(bits) if x else None for x in self.constants]
        if not all(value.real for value in values if value):
            raise Unproved("a parameter could not be proved real")
        if chain.is_gaudin:
            poles = [
                Laurent.of(one / (point - w)) if point and w else Laurent.power(j, -1, bits)
                for j, w in enumerate(shifts)
            ]
            field = Laurent.of(boundary) if boundary else Laurent.power(self.last, 1, bits)
            return lambda state: chain.gaudin(poles, field, state, bits)
        # The sites of constant shifts share the variable of the first, which keeps the terms few.
        bracket, sites, fixed = chain.bracket(bits), [], [(j, w) for j, w in enumerate(shifts) if w]
        for j, (top, w) in enumerate(zip(chain.tops, shifts)):
            if w is None:
                sites.append(bracket.site_in(top, j, one * 0))
            elif point is None:
                sites.append(bracket.site_in(top, fixed[0][0], fixed[0][1] - w))
            else:
                sites.append(bracket.site_in(top, None, point - w))
        phases = [
            Laurent.of((boundary * k).times_i().exp())
            if boundary
            else Laurent.power(self.last, k, bits)
            for k in (1, -1)
        ]
        return partial(twisted_trace, sites, phases)

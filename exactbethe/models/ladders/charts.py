"""The variables in which roots are followed: z itself, or its reciprocal about a pole."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import Vector, is_nonzero
from exactbethe.arithmetic.precision import bits_for
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.form import BetheForm, Factor
from exactbethe.solvers.root_clusters import RootSet
from exactbethe.solvers.taylor.equation import Equation


def some_logarithm(value: acb) -> acb:
    """A ball that holds one branch of the logarithm on all of `value`, wherever the cut lies."""
    return value.mid().log() + (value / value.mid()).log()


@dataclass(frozen=True)
class RootChart:
    """A state is [v_1, …, v_count, L], and its polynomial is W = e^L·∏(y_j·z − x_j).

    Without a pole, v = z and the factor is z − v. With one, z = pole + scale/v and the factor is
    1 − v·(z − pole)/scale, so that e^L = W(pole). Both numbers are exact doubles.
    """

    pole: complex | None = None
    scale: float = 1.0

    def equation(self, form: BetheForm) -> Equation | None:
        return form if self.pole is None else form.reciprocal(acb(self.pole), acb(self.scale))

    def factors(self, state: Sequence[acb]) -> list[Factor]:
        if self.pole is None:
            return [(root, acb(1)) for root in state[:-1]]
        slopes = (-root / self.scale for root in state[:-1])
        return [(y * self.pole - 1, y) for y in slopes]

    def amplitudes(self, form: BetheForm, time: acb, state: Sequence[acb]) -> Vector:
        if self.pole is None:
            return form.amplitudes(time, state)
        size = state[-1].exp()
        return [size * value for value in form.expand(time, self.factors(state))]

    def _factor_slope(self) -> Factor:
        """The derivative of a factor by its v."""
        slope = -1 / acb(self.scale)
        return (acb(1), acb(0)) if self.pole is None else (slope * self.pole, slope)

    def amplitude_jacobian(self, form: BetheForm, time: acb, state: Sequence[acb]) -> acb_mat:
        """The derivative of `amplitudes`, which are linear in each factor and in e^L."""
        factors, slope = self.factors(state), self._factor_slope()
        varied = ([*factors[:j], slope, *factors[j + 1 :]] for j in range(len(factors)))
        columns = [form.expand(time, product) for product in (*varied, factors)]
        return acb_mat(columns).transpose() * state[-1].exp()

    def polynomial(self, coefficients: Sequence[Any]) -> list[Any]:
        """e^L·∏(v − v_j) from the coefficients of W, both rising. Works on balls and on series."""
        if self.pole is None:
            return list(coefficients)
        shifted, pole = list(coefficients), acb(self.pole)
        for done in range(len(shifted) - 1):
            for k in range(len(shifted) - 2, done - 1, -1):
                shifted[k] = shifted[k] + shifted[k + 1] * pole
        return [value * acb(self.scale) ** k for k, value in enumerate(shifted)][::-1]

    def _own(self, x: acb, y: acb) -> tuple[acb, acb]:
        """(n, d) such that y·z − x is d times this chart's factor for v = n/d. Both are linear."""
        return (x, y) if self.pole is None else (-y * self.scale, y * self.pole - x)

    def taken_from(self, other: "RootChart", state: Sequence[acb]) -> Vector:
        """A state of the other chart, in this one."""
        parts = [self._own(*factor) for factor in other.factors(state)]
        return [*(n / d for n, d in parts), sum((some_logarithm(d) for _, d in parts), state[-1])]

    def jacobian_from(self, other: "RootChart", state: Sequence[acb]) -> acb_mat:
        """The derivative of `taken_from`. If it is finite on a box, that is holomorphic there."""
        (n_rate, d_rate), last = self._own(*other._factor_slope()), len(state) - 1
        matrix = acb_mat(last + 1, last + 1)
        for j, factor in enumerate(other.factors(state)):
            n, d = self._own(*factor)
            matrix[j, j], matrix[last, j] = (n_rate * d - n * d_rate) / (d * d), d_rate / d
        matrix[last, last] = 1
        return matrix


def roots_of_factors(factors: Sequence[tuple[Factor, int]], infinity: arb, digits: int) -> RootSet:
    """From each factor and its power.

    A root proved beyond `infinity` counts as at infinity, unless it is known to `digits`.
    """
    finite, at_infinity = [], 0
    for (x, y), count in factors:
        is_known = is_nonzero(y) and y.rel_accuracy_bits() > bits_for(digits) + 8
        if abs(x) > abs(y) * infinity and not is_known:
            at_infinity += count
        elif is_nonzero(y):
            finite += [x / y] * count
        else:
            raise NeedsPrecision("a root is neither enclosed nor proved to be at infinity")
    return RootSet(finite, at_infinity, simple=False)

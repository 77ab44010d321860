"""The four ways to write one evolution. Each holds a state and moves it in a given arithmetic."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import Vector, column, identity, is_nonzero, require_digits
from exactbethe.certify.itinerary import Segment
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.ladders.float_equations import Inapplicable
from exactbethe.models.ladders.form import Rapidities, RootForm
from exactbethe.solvers.guesses.arithmetics import Arithmetic
from exactbethe.solvers.guesses.extrapolation import Numbers
from exactbethe.solvers.root_clusters import enclose_roots
from exactbethe.studies.precision import result


class Formulation(ABC):
    """On one segment. Constants are computed in balls, and rounded once."""

    operations: int
    """About how many one evaluation of the field takes."""

    def __init__(self, model: RootModel, segment: Segment, arithmetic: Arithmetic) -> None:
        self.model, self.segment, self.arithmetic = model, segment, arithmetic
        self.start = acb(segment.start.real_ball())

    @abstractmethod
    def begin(self, amplitudes: Vector) -> Numbers:
        """The state from the certified amplitudes."""

    @abstractmethod
    def resume(self, before: Any, state: Numbers) -> Numbers:
        """The state from that of the segment before."""

    @abstractmethod
    def field(self, time: arb, state: Numbers) -> Numbers: ...

    @abstractmethod
    def amplitudes(self, time: arb, state: Numbers) -> Numbers: ...

    def root_form(self) -> RootForm:
        form = self.model.root_form(self.segment.values)
        if form is None:
            raise Inapplicable("there are no roots where the hopping is 0")
        return form


def _rounded_rows(matrix: acb_mat, arithmetic: Arithmetic) -> list[list[tuple[int, Any]]]:
    """The nonzero entries of a real matrix."""
    return [
        [(k, arithmetic.real(entry.real)) for k, entry in enumerate(row) if is_nonzero(entry)]
        for row in matrix.tolist()
    ]


def _apply(rows: list[list[tuple[int, Any]]], vector: Numbers) -> Numbers:
    return [sum(entry * vector[k] for k, entry in row) for row in rows]


class FockBasis(Formulation):
    """iẋ = T·H·T⁻¹·x for x = T·ψ. Here T is the identity."""

    def __init__(self, model: RootModel, segment: Segment, arithmetic: Arithmetic) -> None:
        super().__init__(model, segment, arithmetic)
        self.transform = self._transform()
        inverse = self.transform.solve(identity(model.dimension), nonstop=True)
        static, self._driven = acb_mat(model.dimension, model.dimension), []
        for drive, operator in zip(model.coefficients(segment.values), model.operators()):
            matrix = self.transform * operator.dense * inverse
            require_digits("the polynomial chart", matrix.entries(), arithmetic.bits // 3 + 5)
            if drive.is_constant:
                static += matrix * drive.real_ball()
            else:
                self._driven.append((drive.evaluator(), _rounded_rows(matrix, arithmetic)))
        self._static, self._back = (_rounded_rows(m, arithmetic) for m in (static, inverse))
        self._turn = arithmetic.complex(acb(0, -1))
        matrices = [self._static, *(rows for _, rows in self._driven)]
        self.operations = sum(len(row) + 3 for rows in matrices for row in rows) * 2

    def _transform(self) -> acb_mat:
        return identity(self.model.dimension)

    def begin(self, amplitudes: Vector) -> Numbers:
        return list(map(self.arithmetic.complex, (self.transform * column(amplitudes)).entries()))

    def resume(self, before: "FockBasis", state: Numbers) -> Numbers:
        change = before.transform.transpose().solve(self.transform.transpose(), nonstop=True)
        return _apply(_rounded_rows(change.transpose(), self.arithmetic), state)

    def field(self, time: arb, state: Numbers) -> Numbers:
        image = _apply(self._static, state)
        for drive, rows in self._driven:
            weight = self.arithmetic.real(drive(acb(time)).real)
            image = [old + weight * new for old, new in zip(image, _apply(rows, state))]
        return [self._turn * value for value in image]

    def amplitudes(self, time: arb, state: Numbers) -> Numbers:
        return _apply(self._back, state)


class PolynomialChart(FockBasis):
    """x holds the coefficients of A·∏(z − z_j) in powers of z."""

    def _transform(self) -> acb_mat:
        form, size = self.root_form(), self.model.dimension
        if not getattr(form.gauge, "is_constant", True):
            raise Inapplicable("this chart needs a constant c")
        units = identity(size).tolist()
        return acb_mat([form.polynomial(self.start, unit)[:size] for unit in units]).transpose()


class PoleFreeVariables(Formulation):
    """The state is the roots and log A."""

    def __init__(self, model: RootModel, segment: Segment, arithmetic: Arithmetic) -> None:
        super().__init__(model, segment, arithmetic)
        self.form, self.equations = self.root_form(), model.float_equations(segment.values)
        if not self.form.follows_roots:
            raise Inapplicable("with M > N the state does not fix the roots")
        self._terms = self.equations.terms(arithmetic, self._chart(self.start).scale)
        self._i, self.operations = arithmetic.complex(acb(0, 1)), 4 * (self.form.count + 2) ** 2
        self._weights = list(map(arithmetic.real, self.equations.weights()))
        self._speeds: Callable[..., tuple[Numbers, Any]] = self.equations.pole_free
        self._expand: Callable[..., Numbers] = self.equations.expand_pole_free

    def _chart(self, time: acb) -> Rapidities:
        """From the pole-free roots to those that are integrated."""
        return Rapidities("z", acb(1), acb(0))

    def begin(self, amplitudes: Vector) -> Numbers:
        coefficients, chart = self.form.polynomial(self.start, amplitudes), self._chart(self.start)
        try:
            roots = enclose_roots(coefficients)
        except NeedsPrecision:
            roots = None
        if roots is None or not roots.simple or roots.at_infinity:
            raise Inapplicable("the initial roots are repeated or infinite")
        start = [chart.scale * root + chart.shift for root in roots.finite]
        return list(map(self.arithmetic.complex, [*start, coefficients[-1].mid().log()]))

    def resume(self, before: "PoleFreeVariables", state: Numbers) -> Numbers:
        if before.form.gauge != self.form.gauge:
            raise Inapplicable("a jump in c needs new roots")
        old, new = before._chart(self.start), self._chart(self.start)
        ratio = new.scale / old.scale
        scale, shift = map(self.arithmetic.number, (ratio, new.shift - ratio * old.shift))
        return [*(scale * root + shift for root in state[:-1]), state[-1]]

    def field(self, time: arb, state: Numbers) -> Numbers:
        speeds, energy = self._speeds(state[:-1], self._terms(acb(time)))
        return [self._i * speed for speed in (*speeds, -energy)]

    def amplitudes(self, time: arb, state: Numbers) -> Numbers:
        leading = self.arithmetic.exp(state[-1])
        sums = self._expand(state[:-1], self._terms(acb(time)))
        return [leading * value * weight for value, weight in zip(sums, self._weights)]


class PaperVariables(PoleFreeVariables):
    """The state is the λ and log A."""

    def __init__(self, model: RootModel, segment: Segment, arithmetic: Arithmetic) -> None:
        super().__init__(model, segment, arithmetic)
        self._speeds = self.equations.rapidities
        self._expand = partial(self.equations.expand_rapidities, arithmetic=arithmetic)

    def _chart(self, time: acb) -> Rapidities:
        chart = self.form.rapidities(time)
        if chart is None or chart.key == "z" or not self.equations.coupling.is_constant:
            raise Inapplicable(
                f"the equations in λ need a constant {self.equations.scale_name} ≠ 0"
            )
        return chart


BY_NAME: dict[str, type[Formulation]] = dict(
    zip(result.FORMULATIONS, (PaperVariables, PoleFreeVariables, PolynomialChart, FockBasis))
)

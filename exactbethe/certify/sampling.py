"""Turns the routes' enclosures at one time into a sample, and compares them."""

from operator import mul

from flint import acb, arb

from exactbethe.arithmetic.balls import (
    Vector,
    approx_log2,
    are_disjoint,
    largest,
    norm_bound,
    total,
)
from exactbethe.arithmetic.evaluation import Evaluator
from exactbethe.certify.itinerary import Output
from exactbethe.certify.publishing import Publisher
from exactbethe.certify.routes.base import RoutePoint
from exactbethe.certify.trajectory import Sample
from exactbethe.errors import NeedsPrecision, Refuted
from exactbethe.models.base import Model, Values
from exactbethe.solvers.unitary import State


def distance_between(point: RoutePoint, exact: State, time: arb, digits: int) -> arb:
    """A bound on ‖ψ_route − ψ_exact‖₂, phase included, of at most 10^−digits."""
    for k, (ours, theirs) in enumerate(zip(point.amplitudes, exact.balls(), strict=True)):
        if are_disjoint(ours, theirs):
            raise Refuted(
                f"at t = {float(time):.10g} the two routes give different amplitudes of state {k}: "
                f"they are about {float(abs(ours - theirs)):.3g} apart"
            )
    gaps = (ours - theirs for ours, theirs in zip(point.amplitudes, exact.centre))
    distance = largest([norm_bound(gaps) + exact.error])
    excess = 2 * distance * arb(10) ** digits
    if not excess < 1:
        missing = approx_log2(excess) if excess.is_finite() else 0
        raise NeedsPrecision(f"the routes could not be compared to {digits} digits", missing)
    return distance


class Sampler:
    """Makes samples at the working precision."""

    def __init__(self, model: Model, digits: int) -> None:
        self._model, self._digits = model, digits
        self._operators = model.operators()
        self._publisher = Publisher("the state", digits)
        self._values: Values | None = None
        self._coefficients: list[Evaluator] = []

    def energy(self, values: Values, time: arb, state: Vector) -> arb:
        if values is not self._values:
            self._values = values
            self._coefficients = [f.evaluator() for f in self._model.coefficients(values)]
        point, bra = acb(time), list(map(acb.conjugate, state))
        return total(
            coefficient(point).real * sum(map(mul, bra, operator.apply(state)), acb(0)).real
            for coefficient, operator in zip(self._coefficients, self._operators)
        )

    def sample(self, output: Output, exact: State, point: RoutePoint | None = None) -> Sample:
        """With two routes, the amplitudes published hold the enclosures of both."""
        digits, time = self._digits, output.time.real_ball()
        amplitudes, distance = exact.balls(), None
        if point is not None:
            distance = distance_between(point, exact, time, digits)
            amplitudes = list(map(acb.union, amplitudes, point.amplitudes))
        observables = {"energy": self.energy(output.values, time, amplitudes)}
        observables |= self._model.observe(amplitudes)
        publisher = self._publisher
        publisher.require([time, *amplitudes, *observables.values()])
        return Sample(
            t=publisher.time(output, time),
            amplitudes=list(map(publisher.widened, amplitudes)),
            observables={name: publisher.widened(value) for name, value in observables.items()},
            distance=distance,
            residual=point.residual if point else None,
            **(point.roots if point else {}),
        )

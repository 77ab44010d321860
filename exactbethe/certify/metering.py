"""Observables of many states at once, in doubles, and the climb through their rungs."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.precision import working
from exactbethe.certify.attempts import Attempts, Rung
from exactbethe.certify.itinerary import Itinerary, Output
from exactbethe.certify.routes.doubles import BITS, DoublesRoute
from exactbethe.certify.routes.trail import Trail
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.base import Model, Values
from exactbethe.solvers.doubles.expectations import expectations
from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors

Batches = Iterator[tuple[list[Output], list[arb], RoundedVectors]]


class Meter:
    """Reads a model's observables: those in `names`, or all of them."""

    def __init__(self, model: Model, names: Collection[str] | None = None) -> None:
        self.model, self.operators = model, model.rounded_operators()
        self._has_energy = names is None or "energy" in names
        is_needed = names is None or any(name != "energy" for name in names)
        self._matrices = model.rounded_observables() if is_needed else {}
        if self._matrices and names is not None:
            self._matrices = {k: matrix for k, matrix in self._matrices.items() if k in names}
        self._drives: tuple[Values | None, list[Any]] = (None, [])

    @property
    def approx_spread(self) -> float:
        """About the most by which an observable magnifies the state's error."""
        if self._matrices is None:
            return float(self.model.dimension**1.5)
        return max([1.0, *(matrix.approx_half_width for matrix in self._matrices.values())])

    def _energy(self, values: Values, time: arb, parts: Sequence[arb | acb]) -> arb:
        if values is not self._drives[0]:
            self._drives = values, [f.evaluator() for f in self.model.coefficients(values)]
        point, energy = acb(time), acb(0)
        for drive, part in zip(self._drives[1], parts, strict=True):
            energy += drive(point) * part.real
        return energy.real

    def read(
        self, outputs: Sequence[Output], times: Sequence[arb], states: RoundedVectors
    ) -> list[dict[str, Any]]:
        """The observables at each output, the energy first."""
        readings: list[dict[str, Any]] = [{} for _ in outputs]
        if self._has_energy:
            columns = [expectations(matrix, states) for matrix in self.operators]
            for reading, output, time, *parts in zip(readings, outputs, times, *columns):
                reading["energy"] = self._energy(output.values, time, parts)
        if self._matrices is None:
            for place, reading in enumerate(readings):
                reading |= self.model.observe(states[place].balls())
        elif self._matrices:
            columns = [expectations(matrix, states) for matrix in self._matrices.values()]
            for reading, *found in zip(readings, *columns):
                reading |= self.model.from_expectations(dict(zip(self._matrices, found)))
        return readings


def climb(
    model: Model,
    itinerary: Itinerary,
    digits: int,
    make_meter: Callable[[], Meter],
    prepare: Callable[[float], RoundedVector],
    consume: Callable[[Meter, Batches], None],
    attempts: Attempts | None = None,
) -> bool:
    """Hand the states of each rung to `consume`, until it no longer raises NeedsPrecision.

    `prepare` gives the initial state, to about the error that it is passed. The answer is False
    if balls must take over. Where the model is too large for them, Undecided is raised.
    With `attempts`, each rung is one of them, and goes on from where an earlier run left it.
    """
    shortfall = None
    with working(BITS), np.errstate(all="ignore"):
        try:
            meter = make_meter()
            operators = meter.operators if meter.model is model else model.rounded_operators()
            route = DoublesRoute(model, operators, itinerary, digits, meter.approx_spread)
            types = route.types()
            initial = prepare(route.aim) if types else None
        except NeedsPrecision as error:
            shortfall, initial = str(error), None
        while initial is not None and types:
            rung = Rung(False, np.finfo(dtype := types.pop(0)).nmant)
            if attempts and rung < attempts.rung:
                continue
            trails = partial(attempts.begin(rung).trail, "exact") if attempts else lambda _: Trail()
            try:
                consume(meter, route.states(initial, dtype, trails))
                return True
            except NeedsPrecision as error:
                shortfall = str(error)
    if model.dimension > limits.DIMENSION:
        raise Undecided(
            f"{shortfall}, and above {limits.DIMENSION:,} basis states the precision cannot be "
            "raised; ask for fewer digits or a shorter span"
        )
    return False

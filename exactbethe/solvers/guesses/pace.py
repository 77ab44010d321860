"""Untrusted choices of a step's length."""

import math
from collections.abc import Sequence

from flint import acb, arb

from exactbethe.arithmetic.balls import approx_log2, largest
from exactbethe.solvers.taylor.equation import Equation

_TERMS_PER_BIT = 0.7
_ORDER_HEADROOM = 1.25
SHORTEST_STEP_BITS = 48


def approx_first_size(equation: Equation, time: arb, state: Sequence[acb], stop: arb) -> arb:
    mass, force = equation.sides(acb(time), state)
    speed = largest(abs(b / d) / (1 + abs(y)) for d, b, y in zip(mass, force, state))
    whole = abs(stop - time).abs_upper()
    return (0.25 / speed).mid() if speed * whole > 0.25 else whole


class Pace:
    """Aims at the order at which a step costs least for its length."""

    def __init__(self, accuracy_bits: int) -> None:
        self._accuracy_bits = accuracy_bits
        self._best_terms = 6 + math.ceil(_TERMS_PER_BIT * accuracy_bits)
        self.most_terms = math.ceil(_ORDER_HEADROOM * self._best_terms)
        self._last_radius, self._boldness = math.inf, 2.0

    def after_success(self, length: arb, degree: int, most: float = 2.0) -> arb:
        """The next length: that of the best order, and less if a pole is nearing."""
        decay = self._accuracy_bits / max(1, degree)
        radius = approx_log2(length) + decay
        closing = min(0.0, radius - self._last_radius) if self._last_radius < math.inf else 0.0
        excess = decay - self._accuracy_bits / self._best_terms + max(closing, -1) / 2
        factor = min(2 ** min(1.0, excess), most, self._boldness)
        self._last_radius, self._boldness = radius, min(2.0, 1.2 * self._boldness)
        return (abs(length) * factor).mid()

    def after_failure(self, length: arb) -> arb:
        self._boldness = 1.2
        return (abs(length) / 2).mid()

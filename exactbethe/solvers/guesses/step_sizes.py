"""Step control for the integrator in doubles. A bad choice costs time or digits, never truth."""

import math

# The terms of a step of x radians rise to about e^x before they cancel, and so does the rounding.
# Below this many radians, shorter steps gain nothing.
_GENTLE_RADIANS = 1.5
_BOLDEST_RADIANS = 10.0
_SERIES_BYTES = 1.5e9


class StepSizes:
    """`size` is the length to try next. Long steps are cheaper, and short ones round less."""

    def __init__(self, state_bytes: int) -> None:
        self.most_order = max(30, min(64, int(_SERIES_BYTES / state_bytes)))
        self.size, self._boldness = math.inf, 2.0

    def begin(self, length: float, rate: float, room: float) -> None:
        """For a new piece. `room` is the error allowed per unit time, in unit roundoffs."""
        self.size = length * 1.01
        if 0 < rate < math.inf:
            radians = min(math.log(max(1, room / rate / 30)), self.most_order / 8)
            self.size = min(self.size, max(_GENTLE_RADIANS, radians) / rate)

    def accepts(self, length: float, radians: float, order: int, rounding: float) -> bool:
        """Judge a step whose `rounding` is given as a share of the error allowed to it."""
        if rounding > 2 and radians > 2 * _GENTLE_RADIANS:
            return False
        wanted = max(_GENTLE_RADIANS, radians + min(2, math.log(0.4 / max(rounding, 1e-9))))
        by_rounding = min(wanted, max(_BOLDEST_RADIANS, radians * 1.2)) / max(radians, 1e-9)
        self.size = length * min(self._boldness, by_rounding, 0.78 * self.most_order / order)
        self._boldness = min(2.0, self._boldness * 1.1)
        return True

    def shrink(self, length: float) -> float:
        """After a step of this length has failed."""
        self.size, self._boldness = 0.6 * length, 1.05
        return self.size


def approx_diagonalizing_pays(size: int, entries: int, radians: float) -> bool:
    """For a constant H. The figures are seconds, on one core."""
    return size <= 5000 and 1e-3 + 6e-10 * size**3 < radians * (1e-4 + 1e-8 * (size + entries))

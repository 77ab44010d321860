"""Drives as people write them, each with the same drive as a schedule of analytic pieces.

The reference reads only the schedule, so it shares no search for jumps with the product.
"""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from random import Random
from typing import Any


@dataclass(frozen=True)
class TwoWays:
    stated: Any
    plain: Any


def resolved(item: Any, way: str) -> Any:
    """`item` with each TwoWays in it replaced by its `stated` or its `plain` form."""
    if isinstance(item, TwoWays):
        return resolved(getattr(item, way), way)
    if isinstance(item, dict):
        return {key: resolved(value, way) for key, value in item.items()}
    return [resolved(value, way) for value in item] if isinstance(item, list) else item


def _schedule(ends: list[Any], values: list[Any]) -> list[dict[str, str]]:
    pieces = [{"until": str(end), "value": str(value)} for end, value in zip(ends, values)]
    return [*pieces, {"value": str(values[len(ends)])}]


def _not_a_knot(times: list[Decimal], values: list[Decimal]) -> list[str]:
    """One cubic, plus a truncated cube at each knot but the outer two on either side."""
    from sympy import Matrix, Rational

    xs, ys = ([Rational(str(v)) for v in row] for row in (times, values))
    rows = [[x**k for k in range(4)] + [max(x - knot, 0) ** 3 for knot in xs[2:-2]] for x in xs]
    weights = Matrix(rows).LUsolve(Matrix(ys))
    shapes = ["1", "t", "t^2", "t^3", *(f"(t - {knot})^3" for knot in xs[2:-2])]
    terms = [f"({weight})*{shape}" for weight, shape in zip(weights, shapes)]
    return [" + ".join(terms[: 4 + max(k - 1, 0)]) for k in range(len(xs) - 1)]


class Drives:
    """Each method named in KINDS gives a drive that starts from `base`, on the span 0 to `stop`."""

    KINDS = ("periodic", "ramp", "pulse", "schedule", "switched", "samples")

    def __init__(self, random: Random, stop: int) -> None:
        self.pick, self.random, self.stop = random.choice, random, stop

    def _size(self) -> Decimal:
        return Decimal(self.pick(["0.1", "0.2", "0.5", "1", "1", "2"]))

    def _instants(self, count: int) -> list[Decimal]:
        return [
            Decimal(self.stop * k) / 10 for k in sorted(self.random.sample(range(1, 10), count))
        ]

    def periodic(self, base: Decimal) -> str:
        rate = self.pick(["0.5", "1", "2", "3", "pi"])
        shape = self.pick(["cos({}*t)", "sin({}*t)", "sin({}*t)^2", "cos({}*t + pi/4)"])
        return f"{base} + {self._size()}*{shape.format(rate)}"

    def ramp(self, base: Decimal) -> str:
        middle, T = self._instants(1)[0], self.stop
        shapes = [f"t/{T}", f"(1 - 2*t/{T})", f"(t/{T})^2", f"exp(-t/{T})", f"sqrt(1 + t/{T})"]
        shapes += [f"{name}(t - {middle})" for name in ("tanh", "erf", "atan")]
        return f"{base} + {self._size()}*{self.pick(shapes)}"

    def pulse(self, base: Decimal) -> str:
        x = f"(t - {self._instants(1)[0]})/{self.pick(['0.1', '0.5', '1', '2'])}"
        shapes = [f"exp(-({x})^2)", f"exp(-({x})^2/2)*cos(2*t)", f"sech({x})", f"1/(1 + ({x})^2)"]
        return f"{self.pick([0, base])} + {self._size()}*{self.pick(shapes)}"

    def schedule(self, base: Decimal) -> list[dict[str, str]]:
        ends = self._instants(self.random.randint(1, 3))
        return _schedule(ends, [base, self.pick([0, -base, self._size()]), base, self._size()])

    def switched(self, base: Decimal) -> TwoWays:
        """At a jump, each of these formulas has the value that follows it, as a schedule has."""
        (a, b), size, T = self._instants(2), self._size(), self.stop
        quarters = [Decimal(T * k) / 4 for k in range(1, 5)]
        arches = [f"{sign}sin(2*pi*t/{T})" for sign in "+-+"]
        formula, ends, values = self.pick(
            [
                (f"heaviside(t - {a})", [a], [0, 1]),
                (f"({a} <= t < {b})", [a, b], [0, 1, 0]),
                (f"(t >= {a})*sin(t)", [a], [0, "sin(t)"]),
                (f"min(t/{a}, 1)", [a], [f"t/{a}", 1]),
                (f"max(0, 1 - t/{b})", [b], [f"1 - t/{b}", 0]),
                (f"abs(t - {a})/{T}", [a], [f"({a} - t)/{T}", f"(t - {a})/{T}"]),
                (f"abs(sin(2*pi*t/{T}))", quarters[1::2], arches),
                (f"floor(4*t/{T})/4", quarters, [f"{k}/4" for k in range(5)]),
                (f"(t % {quarters[1]} < {quarters[0]})", quarters, [1, 0, 1, 0, 1]),
                (f"(t^2 >= {T}^2/3)", [f"{T}/sqrt(3)"], [0, 1]),
            ]
        )
        pieces = _schedule(ends, [f"{base} + {size}*({value})" for value in values])
        return TwoWays(f"{base} + {size}*{formula}", pieces)

    def samples(self, base: Decimal) -> TwoWays:
        times = [Decimal(0), *self._instants(self.random.randint(2, 5)), Decimal(self.stop)]
        values = [base + Decimal(self.random.randint(-10, 10)) / 10 for _ in times]
        order = self.pick([0, 1, 3])
        if order == 3:
            inside: list[Any] = _not_a_knot(times, values)
        else:
            spans = pairwise(zip(times, values))
            lines = [f"{y} + ({z - y})*(t - {a})/{b - a}" for (a, y), (b, z) in spans]
            inside = lines if order else values[:-1]
        stated = {"times": times, "values": values, "order": order}
        return TwoWays(stated, _schedule(times[1:], [*inside, values[-1]]))

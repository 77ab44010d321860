"""Untrusted choices of the chart for a set of roots, and of when they are in trouble."""

import cmath
import math
from collections import deque
from collections.abc import Sequence

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import approx_log2, midpoints
from exactbethe.models.ladders.charts import RootChart
from exactbethe.models.ladders.form import BetheForm
from exactbethe.solvers.taylor.equation import Equation

Spinor = tuple[complex, complex]

_POLE_COUNT = 48
# Poles spread evenly over the sphere of roots, and off the lines to which round numbers keep.
_POLES = [
    cmath.rect(math.sqrt((k + 0.5) / (_POLE_COUNT - k - 0.5)), 2.39996 * k + 0.4)
    for k in range(_POLE_COUNT)
]
# A chart is changed only for a clear gain. That of z is the cheapest, and the paper's own.
_GAIN, _PREFERENCE_FOR_Z = 1.6, 2.5
_REMEMBERED_STEPS = 12


def _scale(form: BetheForm, time: arb) -> float:
    return float(2.0 ** round(min(200.0, approx_log2(form.approx_scale(acb(time))))))


def _charts(form: BetheForm, scale: float) -> list[RootChart]:
    """The size of v is then about the inverse of a root's distance from the pole on the sphere."""
    if form.reciprocal(acb(0), acb(1)) is None:
        return [RootChart()]
    sizes = (2.0 ** round(math.log2(1 + abs(pole) ** 2)) for pole in _POLES)
    return [RootChart(), *(RootChart(scale * p, scale * s) for p, s in zip(_POLES, sizes))]


def _on_sphere(x: complex, y: complex, scale: float) -> Spinor:
    length = math.hypot(abs(x) / scale, abs(y)) or math.inf
    return x / scale / length, y / length


def _distance(chart: RootChart, points: Sequence[Spinor], scale: float) -> float:
    """From the chart's pole to the nearest point, as the sine of half the angle on the sphere."""
    a, b = (1, 0) if chart.pole is None else _on_sphere(chart.pole, 1, scale)
    return min((abs(a * y - b * x) for x, y in points), default=1.0)


def approx_first_chart(form: BetheForm, time: arb, coefficients: Sequence[acb]) -> RootChart:
    """A chart whose pole is no root: |W| on the sphere is the product of the distances."""
    scale, polynomial = _scale(form, time), acb_poly(midpoints(coefficients))

    def log2_product(chart: RootChart) -> float:
        if chart.pole is None:
            return approx_log2(coefficients[-1].mid()) + form.count * (math.log2(scale) + 1) + 1
        stretch = math.log2(1 + abs(chart.pole / scale) ** 2) / 2
        return approx_log2(polynomial(acb(chart.pole)).mid()) - form.count * stretch

    return max(_charts(form, scale), key=log2_product)


class Placer:
    """Keeps the pole away from the roots, and from where they have lately been."""

    def __init__(self, form: BetheForm) -> None:
        self._form = form
        self._recent: deque[list[tuple[complex, complex]]] = deque(maxlen=_REMEMBERED_STEPS)

    def chart_after(self, chart: RootChart, time: arb, state: Sequence[acb]) -> RootChart:
        scale = _scale(self._form, time)
        self._recent.append([(complex(x), complex(y)) for x, y in chart.factors(state)])
        past = [[_on_sphere(x, y, scale) for x, y in roots] for roots in self._recent]
        trail = [point for roots in past for point in roots]

        def merit(option: RootChart) -> float:
            room = _distance(option, past[-1], scale) * (0.3 + _distance(option, trail, scale))
            return room * (_PREFERENCE_FOR_Z if option.pole is None else 1)

        if (own := merit(chart)) * _GAIN > 1:
            return chart
        best = max(_charts(self._form, scale), key=merit)
        return best if merit(best) > _GAIN * own else chart


def approx_log2_clearance(
    form: BetheForm, equation: Equation, time: arb, state: Sequence[acb], rate: arb
) -> float:
    """log₂ of how far the roots are from a collision and from the pole; about 0 when far."""
    moment, state = acb(time), midpoints(state)
    roots, scale = state[:-1], approx_log2(form.approx_scale(moment)) if equation is form else 0.0
    escapes = [min(0.0, scale - approx_log2(root)) for root in roots]
    clearances = [approx_log2(form.approx_clearance(moment)), *escapes]
    mass, force = equation.sides(moment, state)
    for n, root in enumerate(roots if len(roots) > 1 else []):
        gap = min(approx_log2(root - other) for other in roots[:n] + roots[n + 1 :])
        # Many roots leave one point far faster than their spacing suggests.
        pace = gap - approx_log2(force[n] / mass[n]) + approx_log2(rate)
        clearances += [gap, pace / 2 if rate > 0 else 0.0]
    finite = math.isfinite(scale) and not any(map(math.isnan, clearances))
    return min(clearances) if finite else -math.inf

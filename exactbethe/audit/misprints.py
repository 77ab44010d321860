"""What the two worst misprints do to the paper's quench. The curves are not proved."""

from collections.abc import Callable
from math import factorial, sqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactbethe import algebra, limits
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.audit import dimer_formulas as formulas
from exactbethe.certify import spectrum
from exactbethe.errors import Undecided
from exactbethe.models.dimer.model import Dimer

Array: TypeAlias = NDArray[np.complex128]

# The caption of the paper's figure. It gives no span of time.
_N, _C, _BEFORE, _AFTER = 5, 0.531, 0.697, 1.697
_STOP = 10
_STEP_ERROR = 1e-9
_SHORTEST_STEP = 1e-12

_LENGTHS = np.array([sqrt(factorial(k) * factorial(_N - k)) for k in range(_N + 1)])
_HOPS = np.array([sqrt((k + 1) * (_N - k)) for k in range(_N)])


def approx_ground_roots() -> Array:
    found = spectrum.roots(Dimer(N=_N, c=_C, delta=_BEFORE), state=0)
    if found.verdict != "certified":
        raise Undecided(found.reason)
    return np.array([complex(root) for root in found.states[0].roots or []])


def approx_coherence(roots: Array) -> float:
    psi = _LENGTHS * algebra.fock_ket(roots.tolist(), _C, _AFTER)
    return float(abs(np.vdot(psi[1:], _HOPS * psi[:-1])) / (_N * np.vdot(psi, psi).real))


def _runge_kutta(rate: Callable[[Array], Array], start: Array, step: float) -> Array:
    first = rate(start)
    second = rate(start + step / 2 * first)
    third = rate(start + step / 2 * second)
    return start + step / 6 * (first + 2 * second + 2 * third + rate(start + step * third))


def _approx_advance(rate: Callable[[Array], Array], roots: Array, span: float) -> Array:
    """Bisect the span until two half steps agree with one whole step."""
    checkpoint()
    whole = _runge_kutta(rate, roots, span)
    halves = _runge_kutta(rate, _runge_kutta(rate, roots, span / 2), span / 2)
    if np.all(abs(halves - whole) < 15 * _STEP_ERROR * (1 + abs(roots))):
        return np.asarray(halves + (halves - whole) / 15)
    if span < _SHORTEST_STEP:
        raise Undecided("the roots could not be followed in floating point")
    return _approx_advance(rate, _approx_advance(rate, roots, span / 2), span / 2)


def approx_quench(phi: formulas.OffShell, shift: formulas.Shift, points: int) -> list[float]:
    """ν at evenly spaced times, from −iλ̇/λ = φ."""

    def rate(roots: Array) -> Array:
        values = roots.tolist()
        return np.array([1j * root * value for root, value in zip(values, phi(values, _C, _AFTER))])

    path = [shift(approx_ground_roots(), _C, _BEFORE, _AFTER)]
    while len(path) < points:
        path.append(_approx_advance(rate, path[-1], _STOP / (points - 1)))
    return [approx_coherence(roots) for roots in path]


def misprint_curves(points: int = 501) -> dict[str, Any]:
    """The coherence at times `t`: `right`, and with one misprint left in, under its claim's id."""
    limits.whole_number("points", points, 2, limits.OUTPUT_TIMES)
    return {
        "t": [_STOP * k / (points - 1) for k in range(points)],
        "right": approx_quench(formulas.corrected_phi, formulas.corrected_shift, points),
        "off-shell-function": approx_quench(formulas.printed_phi, formulas.corrected_shift, points),
        "quench-shift": approx_quench(formulas.corrected_phi, formulas.printed_shift, points),
        "method": "Each curve starts from the true ground state's roots and follows the dynamical "
        "Bethe equations, with one formula left as printed or with none. They were integrated in "
        "double precision by an adaptive Runge-Kutta method: they illustrate, and are not proved.",
    }

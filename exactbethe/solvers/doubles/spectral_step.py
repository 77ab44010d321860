"""A whole span of iψ̇ = Hψ in one step, for a constant Hermitian H, in floating point.

φ(τ) = X·exp(−iΘτ)·c has the defect (HX − XΘ)·exp(−iΘτ)·c, whatever the gaps are.
"""

import math
from collections.abc import Sequence

import numpy as np
from flint import arb

from exactbethe.solvers.doubles.rounding import Array, float_above, format_of, norm_above, up
from exactbethe.solvers.doubles.spectrum import Eigenpairs
from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors
from exactbethe.solvers.marching import Span

_ORDER = 31
_TAIL = 1e-19  # Σ π^k/k! for k > 31 is below it.


def unit_numbers(turns: Array) -> tuple[Array, float]:
    """exp(−2πi·turns), and a bound on each error. Nothing is assumed of the library's sine.

    In Horner's rule the term of order k, at most π^k/k!, is rounded at most 6k + 1 times. A product
    with an imaginary number rounds each part once.
    """
    exponent = (turns - np.rint(turns)) * (-2j * math.pi)  # The difference is exact.
    value = np.ones_like(exponent)
    for order in range(_ORDER, 0, -1):
        value *= exponent * (1 / order)
        value += 1
    return value, up(format_of(turns.dtype).gamma(7) * (1 + math.pi) * math.exp(math.pi) + _TAIL)


class SpectralStep:
    """From `state` at the start of `span`. `pairs` are all the eigenpairs of H."""

    def __init__(self, span: Span, pairs: Eigenpairs, state: RoundedVector) -> None:
        self.span, self._centres, form = span, pairs.centres, pairs.matrix.format
        self._vectors = pairs.vectors.astype(state.values.dtype)
        self._weights = self._vectors.conj().T @ state.values
        self._weight = norm_above(self._weights)
        # The error of X·z, relative to ‖z‖.
        self._product = form.dot_error(len(pairs.centres), pairs.matrix.is_complex)
        self._product *= norm_above(self._vectors)
        offset = norm_above(self._vectors @ self._weights - state.values) * (1 + form.gamma(1))
        self._error = up(state.error + offset + self._product * self._weight + 2 * form.floor)
        self._drift = pairs.error * self._weight  # That error is more than ‖HX − XΘ‖₂.

    def at(self, times: Sequence[arb]) -> RoundedVectors:
        form, fastest = format_of(self._centres.dtype), float(np.abs(self._centres).max())
        circle = 2 * arb.pi()
        exact = [(time - self.span.start) / circle for time in times]
        form.require_in_range(*map(float_above, exact))
        points = np.array([float(x) for x in exact], dtype=self._centres.dtype)
        misses = np.array([float_above(x - point) for x, point in zip(exact, points.tolist())])
        sizes = np.abs(points).astype(float)
        phases, slip = unit_numbers(np.outer(points, self._centres))
        slips = slip + 2 * math.pi * (fastest * (misses + form.unit * sizes) + form.floor)
        slips += (1 + slips) * form.dot_error(1, is_complex=True)
        # ‖X‖₂ < 1.25, since the eigenpairs were proved with ‖X†X − 1‖₂ < ½.
        rounding = (1.25 * slips + self._product * (1 + slips)) * self._weight + form.floor
        errors = self._error + self._drift * 2 * math.pi * (sizes + misses) + rounding
        return RoundedVectors((phases * self._weights) @ self._vectors.T, up(errors))

"""An untrusted fundamental matrix of a linear equation on [−1, 1], in double precision."""

from functools import lru_cache
from typing import Any

import numpy as np
from flint import acb, acb_mat
from numpy.polynomial import chebyshev

from exactbethe.arithmetic.balls import Vector

_NOISE = 2.0**-52
_MOST_ITERATIONS = 80


@lru_cache(maxsize=64)
def _operators(degree: int) -> tuple[Any, Any]:
    """From values at the grid: the coefficients of the integral from −1, and its values."""
    points = np.cos(np.pi * np.arange(degree + 1) / degree)
    integral = chebyshev.chebint(np.linalg.inv(chebyshev.chebvander(points, degree)), lbnd=-1)
    return integral[:-1], chebyshev.chebvander(points, degree + 1) @ integral


def approx_frame(rates: list[acb_mat]) -> list[Vector] | None:
    """Chebyshev coefficients of Y, each flattened by rows, for Y′ = J·Y and Y(−1) = I.

    `rates` is J at the grid's points. Picard's iteration solves the collocation equations.
    """
    count, size = len(rates), rates[0].nrows()
    entries = [complex(entry) for rate in rates for entry in rate.entries()]
    jacobians = np.array(entries).reshape(count, size, size)
    to_coefficients, to_values = _operators(count - 1)
    unit = np.eye(size)
    frame = np.broadcast_to(unit, jacobians.shape)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ITERATIONS):
            slopes = (jacobians @ frame).reshape(count, -1)
            previous, frame = frame, unit + (to_values @ slopes).reshape(jacobians.shape)
            noise = _NOISE * np.abs(frame).max()
            if np.abs(frame - previous).max() < 8 * noise < 1:
                break
        else:
            return None
    coefficients = to_coefficients @ slopes
    coefficients[0] += unit.ravel()
    kept = 1 + np.flatnonzero(np.abs(coefficients).max(axis=1) > noise).max(initial=0)
    return [list(map(acb, row)) for row in coefficients[:kept].tolist()]

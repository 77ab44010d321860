"""Untrusted roots of a polynomial of high degree, to about the precision of doubles.

At nodes b_j, Q(x) = lead·∏(x − b_j)·[1 + Σ a_j/(x − b_j)], where a_j = Q(b_j)/(lead·∏(b_j − b_k)).
Only Q(b_j) needs many bits. Aberth's iteration on the bracket runs in doubles, and its roots are
the next nodes (Bini and Robol, J. Comput. Appl. Math. 272, 276, 2014).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly
from numpy.typing import NDArray

from exactbethe.arithmetic.balls import approx_log2
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working, working_bits

Array = NDArray[np.complex128]

_EPSILON = 2.0**-52
_SETTLED = 2.0**-44
_CLUSTER = 2.0**-20
_MOST_SWEEPS = 40
_LEAST_ROUNDS = 12
_WANTED_BITS = 56
_LARGEST_LOG = 300.0
_TINY = 1e-120
_GOLDEN_ANGLE = 2.39996


class _Values:
    """log Q/lead, at a precision that rises until each value has the digits of a double."""

    def __init__(self, polynomial: acb_poly, lead: acb) -> None:
        self._polynomial, self._lead = polynomial, lead.mid()
        self._most_bits = working_bits()
        self.bits = min(self._most_bits, 192)

    def __call__(self, node: complex) -> complex:
        """−∞ where the value is lost in the rounding."""
        while True:
            with working(self.bits):
                value = self._polynomial(acb(node))
            missing = _WANTED_BITS - value.rel_accuracy_bits()
            if missing <= 0 or self.bits == self._most_bits:
                break
            more = self.bits // 2 if missing >= _WANTED_BITS else missing + 32
            self.bits = min(self._most_bits, self.bits + more)
        if value.rel_accuracy_bits() < 1 or value.is_zero():
            return complex(-math.inf)
        with working(64 + max(0, round(approx_log2(self._lead))).bit_length()):
            return complex((value.mid() / self._lead).log())


def _weights(nodes: Array, logs: Array) -> tuple[Array, NDArray[np.float64]]:
    """The a_j, and each node's distance from the nearest other."""
    gaps = nodes[:, None] - nodes
    np.fill_diagonal(gaps, 1)
    sizes = np.abs(gaps)
    exponents = np.minimum(logs.real - np.log(sizes).sum(axis=1), _LARGEST_LOG)
    weights: Array = np.exp(exponents + 1j * logs.imag) / (gaps / sizes).prod(axis=1)
    np.fill_diagonal(sizes, np.inf)
    return weights, sizes.min(axis=1)


def _aberth(nodes: Array, weights: Array, moving: NDArray[np.intp]) -> Array:
    """Each point's own pole is multiplied out, so that it may stand on its node."""
    points = nodes.copy()
    for _ in range(_MOST_SWEEPS):
        checkpoint()
        here, own = points[moving], (np.arange(len(moving)), moving)
        offset, poles, repulsion = (
            here - nodes[moving],
            here[:, None] - nodes,
            here[:, None] - points,
        )
        poles[own] = repulsion[own] = np.inf
        poles = 1 / poles
        terms = poles * weights
        rest, slope = 1 + terms.sum(axis=1), -np.einsum("ij,ij->i", terms, poles)
        value = offset * rest + weights[moving]
        noise = np.abs(offset) * (1 + np.abs(terms).sum(axis=1)) + np.abs(weights[moving])
        ratio = (rest + offset * slope) / value + poles.sum(axis=1)
        step = 1 / (ratio - (1 / repulsion).sum(axis=1))
        is_sound = np.isfinite(step) & (np.abs(value) > 64 * _EPSILON * noise)
        points[moving[is_sound]] -= step[is_sound]
        moving = moving[is_sound & (np.abs(step) > 4 * _EPSILON * np.abs(here))]
        if not len(moving):
            break
    return points


def _distinct(points: Array) -> Array:
    """Equal nodes would make the weights infinite."""
    _, firsts = np.unique(points, return_index=True)
    again = np.setdiff1d(np.arange(len(points)), firsts)
    points[again] *= 1 + 2.0**-30 * np.exp(1j * _GOLDEN_ANGLE * (again + 1))
    return points


class SecularRoots(NamedTuple):
    """`are_apart` marks the roots that doubles resolve. `bits` sufficed for a value near one."""

    roots: list[complex]
    are_apart: list[bool]
    bits: int


def approx_secular_roots(
    polynomial: acb_poly, count: int, starts: Sequence[complex]
) -> SecularRoots | None:
    """The `count` smallest roots, or None if they are outside the range of doubles."""
    nodes = np.array(starts, dtype=complex)
    if not np.all(np.abs(nodes) < 1 / _TINY) or np.count_nonzero(np.abs(nodes) < _TINY) > 1:
        return None
    values = _Values(polynomial, polynomial[count])
    nodes, last = _distinct(nodes), np.full(count, np.nan, dtype=complex)
    logs = np.zeros(count, dtype=complex)
    with np.errstate(all="ignore"):
        for rounds_left in range(_LEAST_ROUNDS + count // 5, -1, -1):
            for k in np.flatnonzero(nodes != last):
                checkpoint()
                logs[k] = values(complex(nodes[k]))
            weights, gaps = _weights(nodes, logs)
            if not np.all(np.isfinite(weights)):
                return None
            is_apart = gaps > _CLUSTER * np.abs(nodes)
            is_moving = np.abs(weights) > _SETTLED * np.maximum(np.abs(nodes), gaps)
            if not (rounds_left and np.any(is_moving & is_apart)):
                break
            last, nodes = nodes, _distinct(_aberth(nodes, weights, np.flatnonzero(is_moving)))
    is_apart &= ~is_moving
    roots = np.where(is_apart, nodes - weights, nodes)
    return SecularRoots(roots.tolist(), is_apart.tolist(), values.bits)

"""Encloses the levels of a Hermitian table by their rank.

Kahan's theorem: if V has k columns, with singular values of at least σ, and R = HV − VΘ, then k
eigenvalues pair off with the θ in order, each within √2·‖R‖/σ. Disjoint runs of such balls have
the ranks that they seem to have, if they exhaust the levels below some point.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import linalg, sparse

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import Interval
from exactbethe.recheck.guesses.low_levels import approx_low_levels, approx_lowest_vector
from exactbethe.recheck.large.tables import ROUNDING, Array, Table, ball, inner, norm, sizes, up
from exactbethe.recheck.outcomes import Shortfall, tick

_DOUBLE = 2.0**-52
_POLISHING = 40  # Rounds of 25 steps.


@dataclass(frozen=True)
class Pairs:
    """The lowest levels. Every other level is above `floor`."""

    values: Array
    vectors: Array
    radii: Array
    floor: float

    def level(self, rank: int) -> Ball:
        return ball(self.values[rank], self.radii[rank])

    def gap(self, rank: int) -> float:
        """A lower bound on the distance from this θ to every other level."""
        gaps = np.abs(self.values - self.values[rank]) * (1 - _DOUBLE) - self.radii
        gaps[rank] = (self.floor - self.values[rank]) * (1 - _DOUBLE)
        if not gaps.min() > 2 * self.radii[rank]:
            raise Shortfall(f"level {rank} could not be separated from its neighbours")
        return float(min(gaps.min(), 1e90) * (1 - 2.0**-20))


def _radii(table: Table, values: Array, vectors: Array) -> Array:
    size, count = vectors.shape
    squares = np.zeros(count)
    for first in range(0, count, 64):
        tick("Residuals", first / count)
        block = vectors[:, first : first + 64].astype(table.entries.dtype, order="C")
        residuals = table.times(block) - block * values[first : first + 64]
        squares[first : first + 64] = (sizes(residuals) ** 2).sum(axis=0)
    slack = table.error + table.rounding + 4 * ROUNDING * (table.norm + np.abs(values).max())
    apart = 8 * up(np.sqrt(squares.sum()) + slack * np.sqrt(count))
    cuts = [0, *(np.flatnonzero(np.diff(values) > apart) + 1), count]
    radii = np.zeros(count)
    for first, stop in pairwise(cuts):
        block, width = vectors[:, first:stop], stop - first
        skew = norm(block.conj().T @ block - np.eye(width)) + 2 * width * (size + 4) * _DOUBLE
        if not (skew < 1e-3 and np.all(np.diff(values[first:stop]) >= 0)):
            raise Shortfall("the eigenvectors are not independent")
        factor = 1.002 if width == 1 else 1.42
        radii[first:stop] = up(
            factor * (np.sqrt(squares[first:stop].sum()) + 1.001 * slack * np.sqrt(width))
        )
    if not all(values[cut] - values[cut - 1] > apart / 2 for cut in cuts[1:-1]):
        raise Shortfall("the levels are not in order")
    return radii  # Each is under a quarter of `apart`, so the runs are disjoint.


def whole_spectrum(table: Table) -> Pairs:
    up(table.norm)
    values, vectors = np.linalg.eigh(table.in_doubles.toarray())
    return Pairs(values, vectors, _radii(table, values, vectors), np.inf)


def low_levels(table: Table, count: int) -> Pairs:
    """At least `count` of them, by a count of inertia."""
    values, vectors, above = approx_low_levels(table.in_doubles, count, table.norm)
    radii, margin = _radii(table, values, vectors), (above - values[-1]) / 32
    floor = float(above - 2 * margin)
    _require_positive(table, floor, margin, vectors * np.sqrt(2 * (above - values)))
    if not np.all(floor - values > 2 * radii):
        raise Shortfall("no gap was proved above the lowest levels")
    return Pairs(values, vectors, radii, floor)


def _require_positive(table: Table, floor: float, margin: float, lift: Array) -> None:
    """That H − floor + WW† is positive. Then H has at most as many levels ≤ floor as W has columns.

    It is, if it lies within `margin` of margin + LL†, for any L. That is checked by blocks of rows.
    """
    size, lifts = lift.shape
    shifted = table.in_doubles - (floor + margin) * sparse.eye_array(size, format="csr")
    dense = shifted.toarray(order="F")
    for first in range(0, size, 512):
        dense[:, first : first + 512] += lift @ lift[first : first + 512].conj().T
    tick("Counting levels", 0)
    try:
        factor = linalg.cholesky(dense, lower=True, overwrite_a=True, check_finite=False)
    except linalg.LinAlgError:
        raise Shortfall("a level may have been missed") from None
    missed, weight = 0.0, 0.0
    for first in range(0, size, 512):
        tick("Counting levels", (first / size) ** 3)
        stop = min(size, first + 512)
        rows = np.ascontiguousarray(factor[first:stop, :stop])
        if factor[first:stop, stop:].any():
            raise Shortfall("the factor is not triangular")
        block = shifted[first:stop, :stop].toarray() + lift[first:stop] @ lift[:stop].conj().T
        missed += 2 * norm(block - rows @ factor[:stop, :stop].conj().T) ** 2
        weight += norm(rows) ** 2
    rounding = (
        (size + 4) * weight + (lifts + 4) * norm(lift) ** 2 + 8 * (table.norm + abs(floor) + margin)
    )
    if not up(np.sqrt(missed) + rounding * _DOUBLE + table.error) < margin:
        raise Shortfall("the count of levels is lost in rounding")


def holds_lowest(table: Table, claim: Interval) -> bool | None:
    """Whether the claim holds the lowest level, which lies below any vector's mean energy.

    By Collatz and Wielandt's theorem it lies above min (H_ii − Σ_j |H_ij| v_j/v_i), for any v > 0.
    That is sharp where some phases make every entry off the diagonal negative.
    """
    guess = approx_lowest_vector(table.in_doubles)
    vector = guess.astype(table.entries.dtype)
    square, rounding = inner(vector, vector)
    vector /= np.sqrt(square.real)
    mean = table.mean(vector, up(2 * rounding / float(square.real) + 4 * ROUNDING))
    if (high := Interval.around(mean).high) < claim.low:
        return False
    diagonal = table.entries.diagonal().real
    others = sparse.csr_array(table.entries - sparse.diags_array(table.entries.diagonal()))
    others.data = (
        np.sqrt(others.data.real**2 + others.data.imag**2)
        if others.dtype.kind == "c"
        else np.abs(others.data)
    )
    others = sparse.csr_array((others.data, others.indices, others.indptr), others.shape)
    quick, v = others.astype(float), np.maximum(np.abs(guess), 1e-100)
    excess = np.maximum(diagonal.astype(float) - float(high), 0)
    if v @ (excess * v - quick @ v) < -1e-7 * table.norm:
        return None  # The bound is far below the level.
    slack, damping = (
        up(table.error + 2 * table.rounding + 8 * ROUNDING * table.norm),
        table.norm / 8,
    )
    for done in range(_POLISHING):
        tick("Bounding the lowest level", done / _POLISHING)
        for _ in range(25 * (1 + done // 8)):
            v = (quick @ v + damping * v) / (excess + damping)
        v = np.maximum(v / v.max(), 1e-100)
        low = Interval.around(
            ball((diagonal - (others @ v.astype(np.longdouble)) / v).min(), slack)
        ).low
        if claim.high < low or (claim.low <= low and high <= claim.high):
            return claim.low <= low <= claim.high
    return None

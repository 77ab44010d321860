"""Guesses the lowest eigenpairs of a large Hermitian matrix of doubles."""

from typing import Any

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, minres

from exactbethe.recheck.outcomes import Shortfall, tick

_DENSE = 700


def _lanczos(matrix: Any, count: int, known: Any, shift: float) -> tuple[Any, Any]:
    """With the `known` vectors moved up by `shift`."""

    def multiply(vector: Any) -> Any:
        tick("Lanczos's method", 0)
        image = matrix @ vector
        return image + shift * (known @ (known.conj().T @ vector)) if known.size else image

    start = np.random.default_rng(known.shape[1]).normal(size=matrix.shape[0])
    try:
        operator = LinearOperator(matrix.shape, multiply, dtype=matrix.dtype)
        values, vectors = eigsh(operator, count, which="SA", v0=start.astype(matrix.dtype))
    except ArpackError:
        raise Shortfall("Lanczos's method did not converge") from None
    return values, vectors


def approx_lowest_vector(matrix: Any) -> Any:
    if matrix.shape[0] <= _DENSE:
        return linalg.eigh(matrix.toarray(), subset_by_index=(0, 0))[1][:, 0]
    return _lanczos(matrix, 1, np.zeros((matrix.shape[0], 0)), 0)[1][:, 0]


def approx_low_levels(matrix: Any, count: int, scale: float) -> tuple[Any, Any, float]:
    """At least `count` orthonormal eigenpairs up to a gap, and the next level."""
    size, gap = matrix.shape[0], 1e-6 * scale
    if size <= _DENSE:
        values, vectors = linalg.eigh(matrix.toarray())
        while count < size and values[count] < values[count - 1] + gap:
            count += 1
        return values[:count], vectors[:, :count], np.append(values, values[-1] + scale)[count]
    vectors, values = np.zeros((size, 0), dtype=matrix.dtype), np.zeros(0)
    for _ in range(count + 60):  # A run finds one state of a degenerate level, and may miss others.
        more = _lanczos(matrix, max(1, count - len(values)), vectors, 2 * scale)
        if len(values) >= count and more[0].min() > values[-1] + gap:
            return values, vectors, more[0].min()
        basis = np.linalg.qr(np.hstack([vectors, more[1]]))[0]
        values, turn = np.linalg.eigh(basis.conj().T @ (matrix @ basis))
        keep = count + np.argmax(np.append(np.diff(values[count - 1 :]), np.inf) > gap)
        values, vectors = values[:keep], basis @ turn[:, :keep]
    raise Shortfall("no gap was found above the lowest levels")


def approx_correction(matrix: Any, value: float, vector: Any, residual: Any) -> Any:
    """Solves (H − value + vv†) x = residual, as a real system."""

    def multiply(x: Any) -> Any:
        tick("Eigenstates", 0)
        z = np.ascontiguousarray(x).view(matrix.dtype)
        return (matrix @ z - value * z + vector * np.vdot(vector, z)).view(float)

    right = residual.view(float)
    operator = LinearOperator((len(right), len(right)), multiply, dtype=float)
    return minres(operator, right, rtol=1e-14)[0].view(matrix.dtype)

"""Guesses for the lowest levels of a sparse Hermitian matrix, and for the proofs of their rank."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from exactbethe.arithmetic.budget import checkpoint
from exactbethe.errors import NeedsPrecision

Array = NDArray[Any]

_DIAGONALISED_ROWS = 300
_NARROW_BAND = 40
_BASIS_BYTES = 2**30
_MOST_PRODUCTS = 50_000
_POLISHING_ROUNDS = 3000


def approx_eigenpairs(table: Any) -> tuple[Array, Array]:
    try:
        return np.linalg.eigh(table.toarray())
    except np.linalg.LinAlgError:
        raise NeedsPrecision("no basis of eigenvectors was found") from None


def _lanczos(apply: Callable[[Array], Array], start: Array, norm: float) -> Array:
    """The lowest eigenvector of an operator, by restarted plain Lanczos. `norm` sets the noise.

    Orthogonality is lost only as a pair converges, and the run ends there. That saves ARPACK's
    reorthogonalization, which costs more than the products.
    """
    length, eps = (
        int(np.clip(_BASIS_BYTES // start.nbytes, 30, 600)),
        float(np.finfo(start.dtype).eps),
    )
    basis, vector = np.empty((length, len(start)), start.dtype), start
    is_refining = False
    for _ in range(_MOST_PRODUCTS // length):
        basis[0] = vector / np.linalg.norm(vector)
        alphas: list[float] = []
        betas: list[float] = []
        for k in range(length):
            checkpoint()
            image = apply(basis[k])
            if k:
                image -= betas[-1] * basis[k - 1]
            alphas.append(float(np.vdot(basis[k], image).real))
            image -= alphas[-1] * basis[k]
            beta = float(np.linalg.norm(image))
            norm = max(norm, abs(alphas[-1]))
            if is_refining and not k and beta < 16 * eps * norm:
                return np.array(basis[0])
            scaled = np.divide(alphas, norm), np.divide(betas, norm)
            mix = linalg.eigh_tridiagonal(*scaled, select="i", select_range=(0, 0))[1][:, 0]
            is_done = beta * abs(mix[-1]) < 4 * eps * norm
            if is_done or k == length - 1:
                break
            betas.append(beta)
            np.divide(image, beta, out=basis[k + 1])
        vector = mix.astype(start.real.dtype) @ basis[: len(mix)]
        if is_done and is_refining:
            break
        is_refining = is_done
    return np.asarray(vector / np.linalg.norm(vector))


class LowLevels:
    """Finds eigenpairs in turn, each with those before it deflated, so no copy is missed."""

    def __init__(self, table: Any, norm: float) -> None:
        self._table, self._norm = table, norm
        self._vectors = np.empty((table.shape[0], 0), table.dtype)
        self._random = np.random.default_rng(0)
        self._solve = None
        if table.shape[0] <= _DIAGONALISED_ROWS:
            self._vectors = approx_eigenpairs(table)[1]
        else:
            self._solve = _narrow_inverse(table, norm)

    def _apply(self, vector: Array) -> Array:
        found = self._vectors
        if self._solve:
            image = self._solve(vector - found @ (vector.conj() @ found).conj())
            return np.asarray(image - found @ (image.conj() @ found).conj())
        image = self._table @ vector
        if found.size:
            image += found @ (2.5 * self._norm * (vector.conj() @ found).conj())
        return np.asarray(image)

    def lowest(self, count: int) -> tuple[Array, Array]:
        """Rising eigenvalues, and their vectors as columns."""
        while self._vectors.shape[1] < count:
            start = self._random.standard_normal(len(self._vectors)).astype(self._table.dtype)
            vector = _lanczos(self._apply, start, 1e-30 if self._solve else self._norm)
            self._vectors = np.column_stack([self._vectors, vector])
        vectors = self._vectors[:, :count]
        if not np.isfinite(vectors).all():
            raise NeedsPrecision("no eigenvector was found")
        if count > 1:
            vectors = np.linalg.qr(vectors)[0]
        # Pairwise sums keep the Rayleigh quotients good to the last digits.
        images = self._table @ vectors
        mix = np.linalg.eigh(vectors.conj().T @ images)[1]
        rows, images = (np.ascontiguousarray((part @ mix).T) for part in (vectors, images))
        values = (rows.conj() * images).real.sum(axis=1) / (rows.conj() * rows).real.sum(axis=1)
        return values, rows.T


def _narrow_inverse(table: Any, norm: float) -> Callable[[Array], Array] | None:
    """−(H − σ)⁻¹, scaled to norm 1, for a narrow band. Its levels crowd, and Lanczos would crawl.

    σ is just below the lowest level, and is found by bisection on Cholesky's factorization.
    """
    size, filled = table.shape[0], np.flatnonzero(np.diff(table.indptr))
    width = int((filled - table.indices[table.indptr[filled]]).max(initial=0))
    if width > _NARROW_BAND:
        return None
    bands = np.zeros((width + 1, size), table.dtype)
    for k in range(width + 1):
        bands[k, : size - k] = table.diagonal(-k) / norm
    diagonal = bands[0].copy()

    def factor(shift: float) -> Any:
        checkpoint()
        bands[0] = diagonal - shift
        try:
            return linalg.cholesky_banded(bands, lower=True, check_finite=False)
        except linalg.LinAlgError:
            return None

    low, high, margin = -1.01, 1.01, max(1 / size**2, 100 * float(np.finfo(table.dtype).eps))
    while high - low > margin:
        middle = (low + high) / 2
        low, high = (low, middle) if factor(middle) is None else (middle, high)
    triangle = factor(low - margin)
    return lambda vector: linalg.cho_solve_banded((triangle, True), -margin * vector)


def approx_weights(
    diagonal: Array, couplings: Any, vector: Array, level: float, slack: float
) -> Array | None:
    """Positive v with diagonal − couplings·v/v ≥ level − slack, or None if there seems to be none.

    The small entries of `vector` are noise. Jacobi's steps repair them, adding only positives.
    """
    info = np.finfo(diagonal.dtype)
    largest, least = info.smallest_normal**-0.24, info.smallest_normal**0.3
    weights = np.abs(vector)
    room = np.maximum(diagonal - level, 0) + slack / 4
    unsigned = weights @ (diagonal * weights - couplings @ weights) / (weights @ weights)
    if unsigned < level - slack - 1000 * info.eps * abs(level):
        return None
    weights = np.maximum(weights * (largest / weights.max()), least)
    for _ in range(_POLISHING_ROUNDS):
        checkpoint()
        wanted = couplings @ weights / room
        if ((wanted / weights - 1) * room).max() <= slack * 3 / 4:
            return np.asarray(weights)
        weights = np.clip(0.15 * weights + 0.85 * wanted, least, 2 * largest)
    return None


def approx_cholesky(table: Any, shift: float, lift: Array) -> Array | None:
    """A lower triangle L with LL† about H − shift + lift·lift†; None if that is not positive."""
    dense = table.toarray(order="F")
    dense[np.diag_indices_from(dense)] -= shift
    update = linalg.get_blas_funcs("herk" if dense.dtype.kind == "c" else "syrk", (dense,))
    dense = update(1, lift, beta=1, c=dense, lower=True, overwrite_c=True)
    factor, failure = linalg.get_lapack_funcs("potrf", (dense,))(
        dense, lower=True, overwrite_a=True
    )
    return None if failure else np.asarray(factor)

"""Lower bounds on the levels of a Hermitian matrix, which prove the rank of one that was found."""

import math

import numpy as np
from scipy import sparse

from exactbethe.arithmetic.budget import checkpoint
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.rounding import Array, norm_above, up

_BLOCK = 512


def _below(value: float, error: float) -> float:
    """A double that is at most value − error; −∞ for a NaN."""
    difference = value - error
    return -math.inf if math.isnan(difference) else math.nextafter(difference, -math.inf)


def couplings_of(matrix: RoundedMatrix) -> sparse.csr_array:
    """The moduli off the diagonal, each wrong by at most three roundings and `floor`."""
    table = matrix.table
    data = table.data
    moduli = np.sqrt(data.real**2 + data.imag**2) if matrix.is_complex else np.abs(data)
    rows = np.repeat(np.arange(matrix.size, dtype=table.indices.dtype), np.diff(table.indptr))
    moduli[rows == table.indices] = 0
    return sparse.csr_array((moduli, table.indices, table.indptr), shape=table.shape)


def comparison_floor(matrix: RoundedMatrix, weights: Array) -> float:
    """No level lies below this, whatever the positive `weights` v are (Collatz and Wielandt).

    Since 2|x_i||x_j| ≤ |x_i|²·v_j/v_i + |x_j|²·v_i/v_j, every level of a Hermitian A is at least
    min_i (A_ii − Σ_{j≠i} |A_ij|·v_j/v_i). The bound can reach the lowest level exactly when some
    choice of the basis states' phases makes every entry off the diagonal ≤ 0.
    """
    form, diagonal = matrix.format, matrix.table.diagonal().real
    weights = weights.astype(diagonal.dtype)
    form.require_in_range(matrix.norm)
    if not (matrix.is_hermitian and weights.min() >= form.floor and weights.max() <= form.ceiling):
        return -math.inf
    pull = (couplings_of(matrix) @ weights).astype(float) / weights
    slack = form.gamma(matrix.longest_row + 6) * (pull + np.abs(diagonal))
    slack = up(slack + form.floor / weights.astype(float))
    # The computed moduli are those of a Hermitian matrix that underflow has moved this far.
    moved = matrix.error + matrix.longest_row * form.floor
    return _below(float((diagonal - pull - slack).min()), up(moved))


def inertia_floor(matrix: RoundedMatrix, shift: float, lift: Array, factor: Array) -> float:
    """At most k levels lie below this, where `lift` is any matrix W of k columns.

    Let L be the lower triangle of `factor`, and Δ = H − shift + WW† − LL†. Then H + WW† is at
    least shift − ‖Δ‖₂, and on the vectors orthogonal to W so is H. The claim follows by Courant and
    Fischer. It is sharp if L is a Cholesky factor, but nothing is assumed of L.
    """
    form, size, dtype = matrix.format, matrix.size, matrix.table.dtype
    shift, lift = float(dtype.type(shift).real), lift.astype(dtype)
    blocks = [slice(k, min(size, k + _BLOCK)) for k in range(0, size, _BLOCK)]
    panels = [np.tril(factor[rows, : rows.stop], rows.start).astype(dtype) for rows in blocks]
    weight = up(sum(norm_above(part) ** 2 for part in (lift, *panels)))
    form.require_in_range(matrix.norm, abs(shift), weight)
    square = 0.0
    for number, (rows, panel) in enumerate(zip(blocks, panels)):
        checkpoint()
        strip = matrix.table[rows, : rows.stop].toarray() + lift[rows] @ lift[: rows.stop].conj().T
        strip[:, rows] -= shift * np.eye(len(strip), dtype=dtype)
        for columns, other in zip(blocks[: number + 1], panels):
            strip[:, columns] -= panel[:, : columns.stop] @ other.conj().T
        square += 2 * norm_above(strip) ** 2  # The blocks above the diagonal mirror those below.
    # The moduli of WW† and LL† have Frobenius norms of at most ‖W‖² and ‖L‖², and those of
    # A − shift have a 2-norm of at most ‖|A|‖ + |shift|.
    rounding = form.dot_error(size + lift.shape[1] + 3, matrix.is_complex) * weight
    rounding += form.gamma(3) * math.sqrt(size) * (matrix.norm + abs(shift))
    error = up(math.sqrt(square) + 2 * rounding + matrix.error + size * form.floor)
    return _below(shift, error) if matrix.is_hermitian else -math.inf

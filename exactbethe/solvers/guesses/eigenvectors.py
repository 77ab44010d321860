"""Untrusted eigenvectors of a Hermitian matrix, to the working precision."""

import math
from collections.abc import Iterable
from random import Random
from typing import Any

from flint import acb, acb_mat

from exactbethe.arithmetic.balls import (
    adjoint,
    approx_log2,
    identity,
    norm_bound,
    power_of_two,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working, working_bits

_DOUBLE_BITS = 44
# Levels are mixed by a first-order step only if their coupling is this far below their gap.
_PERTURBATIVE_BITS = 12


def _log2_size(matrix: acb_mat) -> float:
    return approx_log2(max(entry.mid().abs_upper() for entry in matrix.entries()))


def _orthonormalised(vectors: acb_mat) -> acb_mat:
    """One Newton–Schulz step, which squares the departure from orthonormality."""
    excess = adjoint(vectors) * vectors - identity(vectors.ncols())
    return (vectors - vectors * excess.mid() / 2).mid()


def _double_eigenvectors(matrix: acb_mat) -> acb_mat:
    """LAPACK's vectors, after a shift and a scaling that bring the matrix into its range."""
    import numpy as np

    size = matrix.nrows()
    centred = (matrix - identity(size) * matrix[0, 0].mid()).mid()
    log2_size = _log2_size(centred)
    if math.isinf(log2_size):
        return identity(size)
    scaled = centred * power_of_two(-int(log2_size))
    array: Any = np.array([complex(entry) for entry in scaled.entries()]).reshape(size, size)
    vectors = np.linalg.eigh(array if array.imag.any() else array.real)[1]
    return acb_mat(size, size, [acb(entry) for entry in vectors.ravel().tolist()])


def _clusters(projected: list[list[acb]], noise: float) -> list[range]:
    """Runs of neighbouring levels that are coupled too strongly for perturbation theory."""
    size, floor = len(projected), power_of_two(int(noise))
    diagonal = [projected[k][k].real.mid() for k in range(size)]
    runs, first, last = [], 0, 0
    for row in range(size):
        for col in range(size - 1, max(row, last), -1):
            coupling = projected[row][col].abs_upper()
            gap = abs(diagonal[col] - diagonal[row])
            if coupling > floor and coupling * 2**_PERTURBATIVE_BITS > gap:
                last = col
                break
        if last <= row:
            runs.append(range(first, row + 1))
            first = row + 1
    return runs


def _correction(projected: list[list[acb]], noise: float) -> acb_mat:
    """First-order mixing between clusters, and a rotation within each."""
    size, floor = len(projected), power_of_two(int(noise))
    mixing, rotation = identity(size), identity(size)
    runs = _clusters(projected, noise)
    for run in runs:
        checkpoint()
        for row in run:
            for col in range(run.stop, size):
                if projected[row][col].abs_upper() > floor:
                    gap = (projected[col][col] - projected[row][row]).real.mid()
                    angle = (projected[row][col] / gap).mid()
                    mixing[row, col], mixing[col, row] = angle, -angle.conjugate()
        if len(run) > 1:
            block = _double_eigenvectors(acb_mat([[projected[i][j] for j in run] for i in run]))
            for _ in range(math.ceil(math.log2(max(2, working_bits() / _DOUBLE_BITS)))):
                block = _orthonormalised(block)
            for i, row in enumerate(run):
                for j, col in enumerate(run):
                    rotation[row, col] = block[i, j]
    return mixing if len(runs) == size else (mixing * rotation).mid()


def approx_eigenvectors(matrix: acb_mat) -> acb_mat:
    """Exact columns, nearly orthonormal, refined from double precision."""
    size, bits = matrix.nrows(), working_bits()
    matrix = matrix.mid()
    scale = _log2_size(matrix)
    vectors = _double_eigenvectors(matrix)
    if math.isinf(scale):
        return vectors
    scale += math.log2(size)
    reached = float(_DOUBLE_BITS)
    for _ in range(12 + bits // 16):
        checkpoint()
        with working(min(bits + 16, int(4 * reached) + 32)):
            vectors = _orthonormalised(vectors)
            residual = matrix * vectors
            projected = (adjoint(vectors) * residual).mid()
            entries = projected.tolist()
            for k in range(size):
                projected[k, k] = 0
            drift = _log2_size(adjoint(vectors) * vectors - identity(size))
            reached = min(scale - _log2_size(projected), -drift, working_bits())
            if reached > bits - 4:
                break
            noise = scale - min(working_bits() - 8, bits, -drift - 4)
            vectors = (vectors * _correction(entries, noise)).mid()
            reached = max(reached, _DOUBLE_BITS)
    return vectors


def approx_joint_eigenvectors(family: Iterable[acb_mat]) -> acb_mat:
    """The eigenvectors of a fixed, generic Hermitian combination of the family."""
    weights, mixture = Random(0), None
    for matrix in family:
        checkpoint()
        weight = acb(weights.uniform(1, 2), weights.uniform(1, 2))
        term = matrix * (weight / (1 + norm_bound(matrix.entries()))).mid()
        mixture = term if mixture is None else mixture + term
    if mixture is None:
        raise ValueError("the family is empty")
    return approx_eigenvectors(mixture + adjoint(mixture))

"""An untrusted eigenvector at the working precision, by corrections that are solved in doubles."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import acb
from scipy.sparse.linalg import LinearOperator, cg

from exactbethe.arithmetic.balls import (
    Vector,
    approx_log2,
    inner,
    midpoints,
    norm_bound,
    power_of_two,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import NeedsPrecision

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.spectrum import Eigenpairs

_LEAST_GAIN_BITS, _NOISE_BITS = 4, 24


def _solver(pairs: "Eigenpairs", place: int) -> Callable[[Any], Any]:
    """(H − E)⁻¹ off the eigenvector: from the known pairs, and conjugate gradients beyond them."""
    known, table, centre = pairs.vectors, pairs.matrix.table, pairs.centres[place]
    gaps = pairs.centres - centre
    gaps[place] = np.inf

    def outside(vector: Any) -> Any:
        return vector - known @ (vector.conj() @ known).conj()

    def shifted(vector: Any) -> Any:
        checkpoint()
        return outside(table @ vector - centre * vector)

    def solve(target: Any) -> Any:
        step = known @ ((target.conj() @ known).conj() / gaps)
        if len(gaps) == len(target):
            return step
        operator = LinearOperator(table.shape, shifted, dtype=target.dtype)
        return step + outside(cg(operator, outside(target), maxiter=5000, rtol=1e-12, atol=0)[0])

    return solve


def approx_refined_vector(
    apply: Callable[[Vector], Vector], pairs: "Eigenpairs", place: int, sign: int
) -> Vector:
    """`pairs` are of sign · H, and `apply` multiplies by H."""
    solve, vector = _solver(pairs, place), list(map(acb, pairs.vectors[:, place].tolist()))
    goal, reached = approx_log2(acb(pairs.matrix.norm)) + _NOISE_BITS - working_bits(), np.inf
    while True:
        checkpoint()
        image = apply(vector)
        theta = (inner(vector, image) / inner(vector, vector)).real.mid()
        residual = midpoints(h - theta * v for h, v in zip(image, vector))
        if (size := approx_log2(norm_bound(residual))) < goal:
            return vector
        if not size < reached - _LEAST_GAIN_BITS:
            raise NeedsPrecision("the eigenvector could not be refined")
        reached, unit = size, power_of_two(int(size))
        target = np.array([complex(value / unit) for value in residual]) * sign
        with np.errstate(all="ignore"):
            moves = solve(target if target.imag.any() else target.real).tolist()
        vector = midpoints(v - acb(move) * unit for v, move in zip(vector, moves))

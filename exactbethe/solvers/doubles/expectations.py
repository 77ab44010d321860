"""⟨ψ|A|ψ⟩ for many states at once, in floating point."""

import numpy as np
from flint import acb, arb

from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.rounding import ball, real_inners, row_norms_above, up
from exactbethe.solvers.doubles.vector import RoundedVectors


def expectations(matrix: RoundedMatrix, states: RoundedVectors) -> list[arb] | list[acb]:
    """A ball for each state: complex, or just the real part if the table is Hermitian.

    For ψ = p + e and the stored table T, ⟨ψ|T|ψ⟩ − ⟨p|T|p⟩ = ⟨e|Tp⟩ + ⟨T†p|e⟩ + ⟨e|T|e⟩, and the
    exact matrix adds at most its error times ‖ψ‖².
    """
    form, points, errors = matrix.format, states.values, states.errors
    images = np.ascontiguousarray(matrix.apply(points.T).T)
    lengths, sizes = row_norms_above(points), row_norms_above(images)
    form.require_in_range(float((lengths + errors).max()))
    slips = matrix.product_error * lengths + form.floor
    right = sizes + slips
    left = right if matrix.is_hermitian else matrix.norm * lengths
    real, relative = real_inners(points, images)
    radii = errors * (left + right + errors * matrix.norm) + matrix.error * (lengths + errors) ** 2
    radii = up(radii + lengths * (slips + relative * sizes) + form.floor).tolist()
    parts = list(map(ball, real.tolist(), radii))
    if matrix.is_hermitian:
        return parts
    imaginary = real_inners(1j * points, images)[0].tolist()
    return list(map(acb, parts, map(ball, imaginary, radii)))

"""Levels of a Hermitian matrix from approximate eigenpairs, with multiplicity, in doubles."""

import math
from dataclasses import dataclass

import numpy as np
from flint import arb

from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.rounding import Array, ball, down, norm_above, real_view, up
from exactbethe.solvers.doubles.vector import RoundedVector
from exactbethe.solvers.guesses.low_levels import approx_eigenpairs

# A dense product beats a sparse one until the matrix is about this sparse.
_DENSE_ENTRIES_PER_STORED = 25


@dataclass(frozen=True, eq=False)
class Eigenpairs:
    """Each of the rising `centres` has an eigenvalue of its own within `error`, in rising order.

    If there are as many as the matrix has rows, the k-th is therefore level k.
    """

    matrix: RoundedMatrix
    centres: Array
    vectors: Array
    error: float

    def value(self, place: int) -> arb:
        return ball(float(self.centres[place]), self.error)

    def gap(self, place: int, rest: float = math.inf) -> float:
        """No other eigenvalue is this near a centre, if the unlisted are at least `rest`."""
        centre = float(self.centres[place])
        distances = np.abs(np.delete(self.centres, place).astype(float) - centre)
        nearest = down(float(distances.min(initial=math.inf))) - self.error
        gap = down(min(nearest, rest - centre))
        if not gap > 0:
            raise NeedsPrecision("the level could not be separated from its neighbour")
        return gap

    def eigenvector(self, place: int, rest: float = math.inf) -> RoundedVector:
        """A unit eigenvector, if every eigenvalue that is not among these is at least `rest`.

        If v is a unit vector, r = ‖Hv − θv‖, and every other eigenvalue is at least γ from θ,
        then the unit eigenvector with the best phase lies within √2·r/γ of v.
        """
        guess = self.vectors[:, place].copy()
        gap = self.gap(place, rest)
        residual = _residual(self.matrix, self.centres[place : place + 1], guess[:, None])
        raw = RoundedVector(guess, 0.0)
        unit, length = raw.normalised(), down(float(raw.length().lower()))
        return RoundedVector(unit.values, up(unit.error + math.sqrt(2) * residual / length / gap))


def _residual(matrix: RoundedMatrix, centres: Array, vectors: Array) -> float:
    """A bound on ‖HX − XΘ‖₂, by the Frobenius norm."""
    form = matrix.format
    is_dense = matrix.size**2 < _DENSE_ENTRIES_PER_STORED * matrix.table.nnz and len(centres) > 16
    image = matrix.table.toarray() @ vectors if is_dense else matrix.apply(vectors)
    scaled = vectors * centres
    rounding = matrix.product_error * norm_above(vectors) + form.gamma(1) * norm_above(scaled)
    return up(norm_above(image - scaled) * (1 + form.gamma(1)) + rounding + 2 * form.floor)


def _leading_part(array: Array, bits: int) -> Array:
    """Whole multiples of one power of two, at most 2^bits of it. The rest subtracts exactly."""
    flat = real_view(array)
    grid = 2.0 ** (math.frexp(float(np.abs(flat).max()))[1] - bits)
    return (np.rint(flat / grid) * grid).view(array.dtype)


def _fine_residual(matrix: RoundedMatrix, centres: Array, vectors: Array, stretch: float) -> float:
    """A sharper bound on ‖HX − XΘ‖₂, where `stretch` bounds ‖X‖₂.

    Split H = H₁ + H₂ and X = X₁ + X₂ with leading parts so short that every product and sum in
    H₁X₁ is exact (Ozaki, Ogita, Oishi and Rump, 2012). Only H₁X₂ + H₂X, which is small, is rounded.
    """
    form, whole = matrix.format, matrix.table.toarray()
    if not matrix.norm * form.ceiling > 2**32:  # The leading parts' products must not underflow.
        return math.inf
    bits = math.floor(-math.log2(2 * matrix.size * form.unit) / 2)
    head, lead = _leading_part(whole, bits), _leading_part(vectors, bits)
    tail, trail, scaled = whole - head, vectors - lead, vectors * centres
    main, small = head @ lead - scaled, head @ trail + tail @ vectors
    sizes = norm_above(head) * norm_above(trail) + norm_above(tail) * norm_above(vectors)
    rounding = form.dot_error(matrix.size + 1, matrix.is_complex) * sizes
    rounding += form.gamma(1) * (norm_above(scaled) + norm_above(main)) + 4 * form.floor
    return up(norm_above(main + small) * (1 + form.gamma(1)) + rounding + matrix.error * stretch)


def _skew(matrix: RoundedMatrix, vectors: Array) -> float:
    """A bound on ‖X†X − 1‖₂."""
    form, gram = matrix.format, vectors.conj().T @ vectors
    gram[np.diag_indices_from(gram)] -= 1
    rounding = form.dot_error(matrix.size, vectors.dtype.kind == "c") * norm_above(vectors) ** 2
    return up(norm_above(gram) * (1 + form.gamma(1)) + rounding + form.floor)


def enclose_eigenpairs(
    matrix: RoundedMatrix, centres: Array, vectors: Array, wanted: float = math.inf
) -> Eigenpairs:
    """Prove guesses, real `centres` and columns `vectors`, for a Hermitian exact matrix.

    Kahan's theorem (1967): for X of full column rank and a real diagonal Θ, there are as many
    eigenvalues of H, counted with multiplicity, within √2·‖HX − XΘ‖₂/σ_min(X) of sorted Θ.
    A whole spectrum whose error exceeds `wanted` is bounded again, at three times the cost.
    """
    order = np.argsort(centres, kind="stable")
    centres = centres[order].astype(matrix.table.data.real.dtype)
    vectors = vectors if matrix.is_complex else vectors.real
    vectors = np.ascontiguousarray(vectors[:, order], dtype=matrix.table.dtype)
    matrix.format.require_in_range(matrix.norm, norm_above(vectors), norm_above(centres))
    skew = _skew(matrix, vectors)
    if not skew < 0.5:
        raise NeedsPrecision("no independent eigenvectors were found")
    factor, residual = up(math.sqrt(2 / (1 - skew))), _residual(matrix, centres, vectors)
    if factor * residual > wanted and len(centres) == matrix.size:
        residual = min(residual, _fine_residual(matrix, centres, vectors, up(math.sqrt(1 + skew))))
    return Eigenpairs(matrix, centres, vectors, up(factor * residual))


def enclose_spectrum(matrix: RoundedMatrix, wanted: float = math.inf) -> Eigenpairs:
    """Every level. `wanted` is the error that would do, relative to max(1, |level|)."""
    matrix.format.require_in_range(matrix.norm)
    centres, vectors = approx_eigenpairs(matrix.table)
    return enclose_eigenpairs(matrix, centres, vectors, wanted * max(1, np.abs(centres).min()))

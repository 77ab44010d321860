"""The spectrum of a Hermitian matrix, with multiplicity, and its separated eigenvectors."""

from dataclasses import dataclass

from flint import acb_mat, arb

from exactbethe.arithmetic.balls import (
    Vector,
    adjoint,
    identity,
    inner,
    is_nonzero,
    norm,
    norm_bound,
    smallest,
    widen,
)
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.guesses.eigenvectors import approx_eigenvectors


@dataclass(frozen=True)
class Eigensystem:
    """`values[k]` holds the k-th eigenvalue from below.

    The columns X of `vectors` and the points Θ of `centres` are exact, and `residual` bounds
    ‖HX − XΘ‖₂.
    """

    values: list[arb]
    centres: list[arb]
    vectors: acb_mat
    residual: arb

    def eigenvector(self, index: int) -> Vector:
        """Balls that hold a unit eigenvector of a simple level, of unspecified phase.

        If v is a unit vector, r = ‖Hv − θv‖, and every other eigenvalue is at least γ from θ,
        then the unit eigenvector with the best phase lies within √2·r/γ of v.
        """
        guess = [self.vectors[row, index] for row in range(len(self.values))]
        others = [value - self.centres[index] for k, value in enumerate(self.values) if k != index]
        gap, length = smallest(others or [arb(1)]), norm(guess)
        error = arb(2).sqrt() * self.residual / length / gap
        if not (is_nonzero(gap) and error < 1):
            raise NeedsPrecision(f"level {index} could not be separated from its neighbour")
        return [widen(value / length, error) for value in guess]


def enclose_spectrum(matrix: acb_mat, guess: acb_mat | None = None) -> Eigensystem:
    """Enclose the spectrum of every Hermitian matrix inside the ball `matrix`.

    Kahan's theorem on clustered eigenvalues (1967): for an invertible X and a real diagonal Θ,
    the sorted eigenvalues of H lie within √2·‖HX − XΘ‖₂/σ_min(X) of sorted Θ.
    """
    size = matrix.nrows()
    vectors = approx_eigenvectors(matrix) if guess is None else guess.mid()
    columns = vectors.transpose().tolist()
    images = (matrix * vectors).transpose().tolist()
    centres = [inner(vector, image).real.mid() for vector, image in zip(columns, images)]
    residual = norm_bound(
        moved - value * centre
        for vector, image, centre in zip(columns, images, centres)
        for value, moved in zip(vector, image)
    )
    skew = norm_bound((adjoint(vectors) * vectors - identity(size)).entries())
    if not (skew < 1 and residual.is_finite()):
        raise NeedsPrecision("no basis of eigenvectors was found")
    error = (2 / (1 - skew)).sqrt() * residual
    order = sorted(range(size), key=centres.__getitem__)  # Sound, because these are exact points.
    return Eigensystem(
        values=[widen(centres[k], error) for k in order],
        centres=[centres[k] for k in order],
        vectors=acb_mat([columns[k] for k in order]).transpose(),
        residual=residual,
    )

"""The eigenvalues of a unitary matrix, with multiplicity, as angles."""

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import I, adjoint, identity, inner, norm_bound, widen
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.guesses.unitary_basis import approx_unitary_eigenvectors


def enclose_eigenphases(matrix: acb_mat, guess: acb_mat | None = None) -> list[arb]:
    """Balls θ_k such that the exp(iθ_k) are the eigenvalues of any unitary U inside `matrix`.

    Let D = diag(exp(iθ_k)), and let Q be the unitary polar factor of X. In Frobenius norms,
    ‖X − Q‖ ≤ ‖X†X − 1‖, so ‖U − QDQ†‖ ≤ ‖UX − XD‖ + 2‖X†X − 1‖. By Hoffman and Wielandt's
    theorem the eigenvalues of the two normal matrices pair off within that distance. An arc of
    the circle is at most π/2 times its chord.
    """
    vectors = approx_unitary_eigenvectors(matrix) if guess is None else guess.mid()
    columns, images = (part.transpose().tolist() for part in (vectors, matrix * vectors))
    angles = [inner(vector, image).mid().arg().mid() for vector, image in zip(columns, images)]
    turns: list[acb] = [(I * angle).exp() for angle in angles]
    residual = norm_bound(
        moved - value * turn
        for vector, image, turn in zip(columns, images, turns)
        for value, moved in zip(vector, image)
    )
    skew = norm_bound((adjoint(vectors) * vectors - identity(len(angles))).entries())
    error = (residual + 2 * skew) * arb.pi() / 2
    if not error < 1:
        raise NeedsPrecision("no basis of eigenvectors was found")
    return [widen(angle, error) for angle in angles]

"""Joint eigenvalues of commuting normal matrices. No gap is needed, so degeneracy is harmless."""

from collections.abc import Iterable

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import adjoint, all_finite, identity, norm_bound, widen
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.errors import NeedsPrecision


def enclose_joint_spectrum(family: Iterable[acb_mat], guess: acb_mat) -> list[list[acb]]:
    """Row j holds the eigenvalue of each member on u_j, for one orthonormal joint eigenbasis u.

    The caller must know that the K true matrices T_k are normal and commute. `guess` is any
    square matrix V.

    Theorem. Let σ > 0 be at most V's least singular value, Θ_k any diagonal matrices, and
    r_k > √K ‖T_k V − V Θ_k‖_F / σ. Then the joint eigenvalues λ_i pair off with the columns j
    so that |λ_ik − θ_jk| ≤ r_k for every k.

    Proof. Put W = U†V and d_ij² = Σ_k |λ_ik − θ_jk|²/r_k², so that Σ |W_ij|² d_ij² < σ². Join i
    to j if d_ij ≤ 1. If a set of columns had fewer neighbours than members, a unit combination x
    of them would make Wx vanish on the neighbours, and then σ² ≤ ‖Wx‖² ≤ Σ_{d_ij > 1} |W_ij|²
    < σ². So Hall's marriage theorem gives the pairing.
    """
    size = guess.nrows()
    defect = norm_bound((adjoint(guess) * guess - identity(size)).entries())
    if not defect < 0.75:
        raise NeedsPrecision("the approximate eigenvectors could not be proved independent")
    least_singular_value = arb(0.5)  # Its square is at least 1 − defect.
    vectors = guess.transpose().tolist()
    pivots = [max(range(size), key=lambda i: vector[i].abs_upper()) for vector in vectors]
    centres, residuals = [], []
    for matrix in family:
        checkpoint()
        images = (matrix * guess).transpose().tolist()
        thetas = [(image[i] / vector[i]).mid() for image, vector, i in zip(images, vectors, pivots)]
        centres.append(thetas)
        residuals.append(
            norm_bound(
                entry - theta * component
                for image, vector, theta in zip(images, vectors, thetas)
                for entry, component in zip(image, vector)
            )
        )
    if not residuals:
        raise ValueError("the family is empty")
    factor = arb(len(residuals)).sqrt() / least_singular_value
    rows = [[widen(theta, factor * r) for theta, r in zip(row, residuals)] for row in zip(*centres)]
    if not all(map(all_finite, rows)):
        raise NeedsPrecision("the joint eigenvalues could not be enclosed")
    return rows

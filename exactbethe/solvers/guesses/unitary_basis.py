"""Orthonormal eigenvectors of a unitary matrix, unproved."""

from flint import acb, acb_mat

from exactbethe.arithmetic.balls import I, adjoint, identity
from exactbethe.solvers.guesses.eigenvectors import approx_eigenvectors


def approx_unitary_eigenvectors(matrix: acb_mat) -> acb_mat:
    """Those of its Cayley transform, which is Hermitian, with the pole in the widest gap."""
    import numpy as np

    rows = [[complex(value) for value in row] for row in matrix.tolist()]
    angles = np.sort(np.angle(np.linalg.eigvals(np.array(rows))))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    pole = float((angles + gaps / 2)[gaps.argmax()])
    turned, one = (matrix.mid() * acb(0, -pole).exp()).mid(), identity(len(rows))
    cayley = (one - turned).solve((one + turned) * I, algorithm="approx")
    return approx_eigenvectors(((cayley + adjoint(cayley)) / 2).mid())

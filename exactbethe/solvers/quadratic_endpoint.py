"""Where a quadratic branch cannot be followed with proof: a proof at its end only."""

from flint import acb_mat, arb

from exactbethe.arithmetic.balls import Vector, column
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working_bits
from exactbethe.solvers.guesses.quadratic_endpoint import approx_step
from exactbethe.solvers.krawczyk import enclose_zero
from exactbethe.solvers.quadratic_branch import QuadraticBranch


def enclose_endpoint(branch: QuadraticBranch, guess: acb_mat) -> Vector:
    """A regular solution of x∘x − x = Cx near `guess`. The equation for the sum is not used."""
    end = arb(1)
    for _ in range(working_bits().bit_length()):
        checkpoint()
        guess = (guess - approx_step(branch, guess, end)).mid()
    return enclose_zero(
        lambda x: branch.residual(column(x), end).entries()[:-1],
        lambda x: acb_mat(branch.jacobian(column(x), end).tolist()[:-1]),
        guess.entries(),
    )

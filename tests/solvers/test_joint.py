from random import Random

import pytest
from flint import acb, acb_mat, arb, fmpq_mat

from exactbethe.arithmetic.balls import identity, radius
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.guesses.eigenvectors import approx_joint_eigenvectors
from exactbethe.solvers.joint import enclose_joint_spectrum

# Each member is degenerate, and the last two joint eigenvalues are equal.
SPECTRUM = [(1, 2j), (1, -1), (3, 2j), (3, -1), (3, -1)]


def family(seed):
    """Rotated by the Cayley transform of a random antisymmetric matrix, which is orthogonal."""
    size, draw = len(SPECTRUM), Random(seed)
    square = fmpq_mat([[draw.randint(-3, 3) for _ in SPECTRUM] for _ in SPECTRUM])
    unit = fmpq_mat([[int(i == j) for j in range(size)] for i in range(size)])
    skew = square - square.transpose()
    turn = acb_mat((unit - skew) * (unit + skew).inv())
    diagonals = [
        acb_mat([[x if i == j else 0 for j in range(size)] for i, x in enumerate(values)])
        for values in zip(*SPECTRUM)
    ]
    return [turn * diagonal * turn.transpose() for diagonal in diagonals]


def counts(rows):
    return [sum(all(map(acb.contains, row, map(acb, truth))) for row in rows) for truth in SPECTRUM]


@pytest.mark.parametrize("bits", [24, 64, 300])
@pytest.mark.parametrize("seed", range(4))
def test_joint_eigenvalues_are_enclosed_with_multiplicity(seed, bits):
    with working(bits):
        matrices = family(seed)
        rows = enclose_joint_spectrum(matrices, approx_joint_eigenvectors(matrices))
        assert counts(rows) == [1, 1, 1, 2, 2]
        assert all(radius(ball) < arb(2) ** (18 - bits) for row in rows for ball in row)


def test_a_poor_guess_gives_wide_balls_that_still_hold():
    with working(64):
        rows = enclose_joint_spectrum(family(0), identity(5))
    assert counts(rows) == [5] * 5


@pytest.mark.parametrize("entry", [acb(0), acb(arb.nan())])
def test_a_dependent_or_broken_guess_is_rejected(entry):
    guess = identity(5)
    guess[2, 2] = entry
    with working(64), pytest.raises(NeedsPrecision):
        enclose_joint_spectrum(family(0), guess)


def test_an_exhausted_family_proves_nothing():
    matrices = iter(family(0))
    with working(64), pytest.raises(ValueError, match="empty"):
        enclose_joint_spectrum(matrices, approx_joint_eigenvectors(matrices))

"""Spectra and roots, on inputs for which the theorem is nearly sharp."""

import math

import pytest
from flint import acb, acb_mat, acb_poly, arb

from exactbethe.errors import NeedsPrecision
from exactbethe.solvers import root_clusters
from exactbethe.solvers.eigenphases import enclose_eigenphases
from exactbethe.solvers.hermitian import enclose_spectrum
from exactbethe.solvers.joint import enclose_joint_spectrum
from exactbethe.solvers.joint_vectors import JointBasis
from exactbethe.solvers.quadratic_branch import QuadraticBranch, Station
from exactbethe.solvers.sparse import SparseMatrix


def test_a_short_guess_counts_against_its_residual():
    (level,) = enclose_spectrum(acb_mat([[1]]), acb_mat([[0.5]])).values
    assert level.contains(1) and level.rad() < 1.1


def test_an_eigenvector_is_held_from_a_turned_guess():
    cosine, sine = math.cos(0.05), math.sin(0.05)
    guess = acb_mat([[cosine, -sine], [sine, cosine]])
    first, second = enclose_spectrum(acb_mat([[0, 0], [0, 1]]), guess).eigenvector(0)
    assert first.contains(1) and second.contains(0) and second.real.rad() < 0.12


def test_an_eigenphase_holds_that_of_every_unitary_in_the_ball():
    angles = [arb(-0.1), arb(0.1)]
    first, last = (acb(0, angle).exp() for angle in angles)
    (phase,) = enclose_eigenphases(acb_mat([[first.union(last).union(acb(1))]]), acb_mat([[1]]))
    assert all(map(phase.contains, angles)) and phase.rad() < 0.17


def test_a_joint_eigenvalue_is_held_from_the_shortest_guess_allowed():
    ((value,),) = enclose_joint_spectrum([acb_mat([[arb(1, 0.125)]])], acb_mat([[0.51]]))
    assert value.contains(1.125) and value.contains(0.875) and value.real.rad() < 0.13


def test_a_projection_is_bounded_by_the_nearest_end_of_the_nearest_level():
    """The levels are 0, 1 and 100, and the first column leans towards the second."""
    lean = 2.0**-12
    rows = [[acb(arb(0, lean))], [acb(arb(2, 1))], [acb(100)]]
    vector = JointBasis(rows, acb_mat([[1, 0, 0], [lean, 1, 0], [0, 0, 1]])).projection(0, {0})
    assert vector[1].contains(0) and vector[1].real.rad() < 1.01 * lean


def test_a_disc_holds_the_root_of_the_flattest_polynomial():
    line = acb_poly([-1, arb(1, 0.5)])
    assert 2 <= root_clusters._single_disc(line, line.derivative(), acb(0)).radius < 2.001


@pytest.mark.parametrize(
    ("coefficients", "farthest"),
    [([-1, -1, 1], (1 + math.sqrt(5)) / 2), ([-1, 0, arb(1, 0.9375)], 4)],
)
def test_a_cluster_holds_its_farthest_root(monkeypatch, coefficients, farthest):
    monkeypatch.setattr(root_clusters, "approx_cluster_centre", lambda *_: acb(0))
    disc = root_clusters._cluster_disc(acb_poly(coefficients), [acb(0)] * 2)
    assert farthest < disc.radius < 3.01 * farthest


def test_a_root_at_zero_is_not_simple_if_another_may_be_there():
    assert root_clusters.enclose_roots([acb(0), acb(1e-3), acb(1)]).simple
    assert not root_clusters.enclose_roots([acb(0), acb(arb(0, 1e-3)), acb(1)]).simple


def test_a_norm_takes_the_largest_row_at_its_largest():
    assert 1.5 <= SparseMatrix.diagonal([arb(1, 0.5), arb(0.25)]).norm < 1.501


def test_a_sum_keeps_an_entry_that_only_may_be_zero():
    total = SparseMatrix.combination(1, [(arb(0, 0.25), SparseMatrix.diagonal([2]))])
    assert total[0, 0].contains(0.5) and total[0, 0].real.rad() < 0.501


def test_no_root_is_at_infinity_for_lying_beyond_a_radius_that_may_be_zero():
    with pytest.raises(NeedsPrecision, match="at infinity"):
        root_clusters.enclose_roots([acb(1), acb(arb(0, 1e-9))], infinity=arb(0, 1))


def test_a_step_cannot_jump_to_another_branch_with_the_same_jacobian():
    """x² − x = −2tx has the branches 1 − 2t and 0."""
    branch, here = QuadraticBranch(acb_mat([[-2]]), [1]), Station(arb(0), acb_mat([[1]]), arb(0))
    inverse = acb_mat([[1, 0]])
    assert branch._prove_step(here, arb(1), acb_mat([[0]]), inverse) is None
    assert branch._prove_step(here, arb(0.125), acb_mat([[0.75]]), inverse).error == 0


def test_a_step_cannot_start_far_from_the_branch():
    branch, here = QuadraticBranch(acb_mat([[0]]), [1]), Station(arb(0), acb_mat([[0.7]]), arb(0))
    assert branch._prove_step(here, arb(1), acb_mat([[1]]), acb_mat([[1, 0]])) is None

import pytest
from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import column
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.guesses.quadratic_endpoint import approx_endpoint
from exactbethe.solvers.quadratic_branch import QuadraticBranch, Station
from exactbethe.solvers.quadratic_endpoint import enclose_endpoint


def two_levels(strength, start=(1, 0)):
    """x₀ − x₁ = d obeys d² + 4·strength·t·d = 1."""
    return QuadraticBranch(acb_mat([[-1, 1], [-1, 1]]) * strength, start)


@pytest.mark.parametrize("strength", [0, 0.25, -3, 2**20])
@pytest.mark.parametrize("sign", [1, -1])
def test_each_start_keeps_to_its_own_branch(strength, sign):
    with working(200):
        branch = two_levels(strength, (1, 0)[::sign])
        rough = branch.follow()
        first = branch.refine(rough)[0]
    with working(400):
        expected = (1 - 2 * strength + sign * arb(4 * strength**2 + 1).sqrt()) / 2
        assert abs(rough.point[0, 0] - expected) <= rough.error
        assert first.contains(expected) and first.rad() < 1e-40


def test_a_meeting_of_two_branches_is_not_stepped_over():
    """With an imaginary strength i, the two values of d meet at t = 1/2."""
    with working(100):
        branch = two_levels(acb(0, 1))
        station = branch.follow()
        assert 0.4 < station.time < 0.5
        with pytest.raises(NeedsPrecision):
            approx_endpoint(branch, station)


def test_an_unproved_continuation_ends_on_a_proved_solution():
    with working(200):
        branch, start = two_levels(3), two_levels(0.75).follow()
        guess = approx_endpoint(branch, Station(arb(0.25), start.point, start.error))
        first = enclose_endpoint(branch, guess)[0]
    with working(400):
        assert first.contains((arb(37).sqrt() - 5) / 2) and first.real.rad() < 1e-50


def test_a_station_that_may_hold_two_solutions_is_not_refined():
    with working(100), pytest.raises(NeedsPrecision):
        two_levels(0).refine(Station(arb(1), column([acb(1), acb(0)]), arb(1)))

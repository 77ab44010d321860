"""A hypothesis on several things must fail if only one of them breaks it, whichever that is."""

from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import identity
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.publishing import Publisher
from exactbethe.certify.sampling_in_doubles import _samples
from exactbethe.checking.amplitudes import _InBalls, _least_over_phases
from exactbethe.errors import NeedsPrecision
from exactbethe.models.chains.listing import JointState, are_equal
from exactbethe.models.ladders import levels
from exactbethe.solvers.doubles import lowest
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.vector import RoundedVectors
from exactbethe.solvers.hermitian import enclose_spectrum
from exactbethe.solvers.krawczyk import enclose_zero
from exactbethe.solvers.root_clusters import RootSet


def diagonal(values):
    return acb_mat([[x * (i == j) for j in range(len(values))] for i, x in enumerate(values)])


@pytest.mark.parametrize("spectrum, near", [((0, 1, 100), 0), ((-100, 0, 1), 2)])
def test_an_eigenvector_is_widened_by_the_gap_on_either_side(spectrum, near):
    guess = identity(3)
    guess[near, 1], guess[1, near] = 0.01, -0.01
    vector = enclose_spectrum(diagonal(spectrum), guess).eigenvector(1)
    assert all(map(acb.contains, vector, (0, 1, 0)))
    assert vector[near].real.rad() < 0.03


@pytest.mark.parametrize("place", [0, 1])
def test_one_equation_without_a_zero_fails_krawczyks_test(place):
    def function(x):
        return [value.exp() if k == place else value for k, value in enumerate(x)]

    def jacobian(x):
        return diagonal([value.exp() if k == place else 1 for k, value in enumerate(x)])

    with pytest.raises(NeedsPrecision, match="Krawczyk"):
        enclose_zero(function, jacobian, [acb(0), acb(0)])


def test_krawczyks_jacobian_covers_its_box_in_every_unknown():
    """The box reaches eight steps. Rounding widens the first try enough in one unknown alone."""
    boxes = []

    def jacobian(x):
        boxes.append(x)
        return identity(2)

    with working(200):
        centre, step = [acb(1), (acb(1, 1) / 3).mid()], arb(2.0**-51 + 2.0**-73)
        enclose_zero(lambda x: [a - b - step for a, b in zip(x, centre)], jacobian, centre)
        for side in (-8, 8):
            assert all(ball.contains(x + side * step) for ball, x in zip(boxes[-1], centre))


def test_every_level_found_must_lie_below_the_floor(monkeypatch):
    """The guesses miss the level 1, and the poor factor still gives a floor above the lowest."""
    spectrum, found = np.array([-10.0, 1, 2, 3]), [0, 2, 3]
    guesses = SimpleNamespace(lowest=lambda n: (spectrum[found[:n]], np.eye(4)[:, found[:n]]))

    def factor(table, shift, lift):
        return np.sqrt((table.toarray() - shift * np.eye(4) + lift @ lift.T).clip(0))

    monkeypatch.setattr(lowest, "approx_cholesky", factor)
    matrix = RoundedMatrix.exact(np.diag(spectrum)).hermitian_part()
    assert lowest._by_inertia(matrix, guesses, 1) is None
    found[:] = 0, 1, 2
    pairs, floor = lowest._by_inertia(matrix, guesses, 1)
    assert pairs.value(1).contains(1)
    assert 1 < floor <= 2


@pytest.mark.parametrize("copies, is_proved", [(2, False), (3, True)])
def test_a_symmetry_must_account_for_the_whole_multiplet(copies, is_proved):
    member = JointState(arb(0, 1e-9), (), solve=None, copies=lambda: copies)
    assert are_equal([member] * 3, member.energy, 1, None) is is_proved


@pytest.mark.parametrize("pair", list(combinations(range(3), 2)))
def test_no_two_roots_of_a_solution_may_coincide(pair, monkeypatch):
    solution = [acb(9 if k in pair else k) for k in range(3)]
    monkeypatch.setattr(levels, "_require_agreement", lambda *_: None)
    monkeypatch.setattr(levels, "enclose_zero", lambda *_: solution)
    roots = RootSet([acb(k) for k in range(3)], 0, simple=True)
    with pytest.raises(NeedsPrecision, match="distinct"):
        levels._prove_bethe_roots(SimpleNamespace(count=3), roots, arb(0), [], 5)


@pytest.mark.parametrize("value", [acb(arb(0, 1e-4), 0), acb(0, arb(0, 1e-4))])
def test_both_parts_of_a_ball_need_the_digits(value):
    Publisher("it", 3).require([value])
    with pytest.raises(NeedsPrecision, match="5 digits"):
        Publisher("it", 5).require([value])


def test_each_state_of_a_batch_keeps_its_own_error():
    errors, times = np.array([1e-9, 1e-6, 1e-7]), [arb(k) for k in range(3)]
    outputs = [SimpleNamespace(time=Expression.of(k)) for k in range(3)]
    batch = outputs, times, RoundedVectors(np.ones((3, 1), complex), errors)
    meter = SimpleNamespace(read=lambda *_: [{}] * 3)
    radii = [sample.amplitudes.radius for _, sample in _samples(meter, [batch], 5, True)]
    assert np.all((errors <= radii) & (radii < errors + 2e-8))


@pytest.mark.parametrize("order", [1, -1])
def test_a_claim_inside_the_balls_is_not_proved_to_miss(order):
    truth = [acb(arb(0.5, 0.5)), acb(1)][::order]
    pairs = _InBalls([acb(1), acb(1)], truth)
    assert _least_over_phases(pairs, {0: 1.0, 1: 1.0}) == 0

"""The initial state in long doubles: its length, its residual and its phase."""

from types import SimpleNamespace

import numpy as np
import pytest

from exactbethe.recheck.fields import Field
from exactbethe.recheck.large import starting
from exactbethe.recheck.large.stepping import WideState
from exactbethe.recheck.large.tables import BITS, ROUNDING, inner, norm, up
from exactbethe.recheck.outcomes import Shortfall, Unproved
from tests.bounds.recheck_chains.tools import (
    BARELY,
    CLEARLY,
    COARSE,
    NOW,
    assert_covers,
    dense,
    disc,
    matrix,
    model,
    table,
)


def state(amplitudes, error):
    return WideState(np.array(amplitudes, dtype=np.clongdouble), error)


def begin(source, digits=9, **initial):
    return starting.initial_state(Field({"initial": initial}), source, NOW, digits)


def test_a_direction_has_twice_the_relative_error(coarse):
    vector = np.array([3, 4], dtype=np.longdouble)
    unit = starting._unit(vector, 0.05)
    assert unit.vector.astype(complex) == pytest.approx([0.6, 0.8])
    assert_covers(unit.error, 2 * 0.05 / 5 + inner(vector, vector)[1] / 25 + 4 * COARSE)
    with pytest.raises(Shortfall, match="too small"):
        starting._unit(np.array([9e-51]), 0)


def test_given_amplitudes_bring_their_errors(coarse):
    lone = starting._unit(np.ones(1), 0).error
    found, is_sure = begin(matrix([[1]]), amplitudes=["1"])
    assert is_sure and found.error == pytest.approx(lone + 2 * COARSE, rel=1e-4)
    rounded = starting._rounded([disc(1, 5 * COARSE, 200)])
    assert rounded.error == pytest.approx(lone + 2 * (5 + 3) * COARSE, rel=1e-4)
    with pytest.raises(Shortfall, match="could not be enclosed"):
        starting._rounded([disc(1, 14 * COARSE, 200)])


def enclosed(monkeypatch, gap):
    """From the guess (1, 0) at 0.75, whose mean is 1 and whose residual is 1/8."""
    monkeypatch.setattr(starting, "approx_correction", lambda *_: 0)
    monkeypatch.setattr(starting, "_unit", WideState)
    own = table([[1, 0.125], [0.125, 3]], 0.01)
    pairs = SimpleNamespace(gap=lambda _: gap, vectors=np.eye(2), values=[0.75])
    return own, starting._eigenvector(own, pairs, 0)


def test_an_eigenvector_is_within_its_residual_over_the_gap_that_is_left(coarse, monkeypatch):
    own, found = enclosed(monkeypatch, 0.375)
    slack = 0.01 + own.rounding + 4 * COARSE * own.norm
    assert_covers(found.error, (up(0.125) + slack * norm(np.ones(1))) / (0.375 - up(0.25)))


@pytest.mark.parametrize("gap", [0.2, up(0.25)])
def test_the_mean_must_stay_inside_the_gap(monkeypatch, gap):
    with pytest.raises(Shortfall, match="could not be separated"):
        enclosed(monkeypatch, gap)


@pytest.mark.parametrize(("is_real", "turn"), [(True, 0), (False, 2e-4 / 0.6)])
def test_a_phase_is_as_uncertain_as_the_amplitude_that_fixes_it(coarse, is_real, turn):
    found, pivot = starting._turned(state([0.01, -0.6, 0.8], 1e-4), is_real)
    assert pivot == 1 and found.vector.astype(complex) == pytest.approx([-0.01, 0.6, -0.8])
    assert_covers(found.error, 1e-4 + turn + 8 * COARSE)


def test_an_amplitude_near_its_error_fixes_no_phase():
    with pytest.raises(Shortfall, match="phase could not be fixed"):
        starting._turned(state([0.3, 0.9], 0.1), True)


def test_no_amplitude_before_the_positive_one_may_exceed_the_accuracy():
    assert not starting._is_only_phase(state([0, 0.05 / CLEARLY, 1], 0.05 / CLEARLY), 2, 1)
    with pytest.raises(Shortfall, match="phase could not be fixed"):
        starting._is_only_phase(state([0, 0.05 / BARELY, 1], 0.05 / BARELY), 2, 1)


@pytest.mark.parametrize("share", [BARELY, CLEARLY])
def test_a_phase_is_the_only_one_if_amplitude_0_surely_exceeds_the_accuracy(share):
    assert starting._is_only_phase(state([0.15 * share, 1], 0.05), 0, 1) == (share == CLEARLY)


@pytest.mark.parametrize("bias", [9, 10, 11, -11])
@pytest.mark.parametrize("index", [0, 1, -1])
def test_amplitude_0_of_a_ladder_is_positive_however_small(bias, index):
    """With positive hops, level k has N − k changes of sign."""
    found, is_sure = begin(model("dimer", N=24, c2="0", delta=str(bias)), eigenstate=index)
    place = 24 if (bias > 0) == (index >= 0) else 0
    sign = (-1) ** (24 - index % 25) if place else 1
    assert is_sure and sign * found.vector[place].real > 0.1 and found.error < 1e4 * ROUNDING


def test_the_rows_of_a_ladder_give_the_sign_of_every_amplitude():
    entries = model("dimer", N=6, c2="0.3", delta="1").hamiltonian(NOW, BITS)
    values, vectors = np.linalg.eigh(dense(entries, 7).real)
    for value, vector in zip(values, vectors.T):
        signs = [starting._ladder_sign(entries, disc(value, 1e-13), k) for k in range(7)]
        assert signs == np.sign(vector / vector[0]).tolist()


def test_an_imaginary_part_that_rounds_away_still_turns_the_phase():
    """H has 1e-11 + 1e-20j in its corner, so amplitude 1 is −1 + 1e-9j."""
    source = matrix([[1, "1e-11+1j"], ["1e-11+0.99999999999999999998j", 0]])
    found, _ = begin(source, 12, eigenstate=0)
    assert abs(found.vector[1] - (-1 + 1e-9j)) <= found.error < 0.01


def test_an_eigenvector_of_too_many_states_is_not_sought(monkeypatch):
    monkeypatch.setattr(starting, "MOST_COUNTED", 1)
    with pytest.raises(Unproved, match="among at most"):
        begin(matrix([[1, 0], [0, 2]]), eigenstate=0)

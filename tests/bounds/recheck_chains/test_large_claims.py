"""A file's states and samples against bounds in long doubles."""

from fractions import Fraction
from math import ceil, cos, inf, sin
from types import SimpleNamespace

import numpy as np
import pytest

from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.large import checking, evolving
from exactbethe.recheck.large.building import Tables
from exactbethe.recheck.large.levels import Pairs
from exactbethe.recheck.large.stepping import WideState
from exactbethe.recheck.moments import Sample
from exactbethe.recheck.outcomes import Damaged, Ledger, Shortfall, Unproved, Wrong
from tests.bounds.recheck_chains.tools import (
    NOW,
    centre,
    claim,
    disc,
    matrix,
    model,
    radius,
    stated,
    stated_box,
)

PLACE = np.diag([1, 2, 3, 4, 5]).astype(str).tolist()
CLOSE = matrix(np.diag([1, 1.05, 2, 4, 7]), observables={"a": PLACE})
FLIP = matrix([[0, 1], [1, 0]])
ROUGH = WideState(np.array([0.6, 0.8], dtype=np.clongdouble), 0.01)


def prove(*claims, digits=1):
    ledger = Ledger()
    assert checking.check_in_doubles(list(claims), CLOSE, NOW, digits, ledger)
    return ledger.proved


@pytest.fixture
def no_integers(monkeypatch):
    monkeypatch.setattr(checking, "_MOST_IN_INTEGERS", 0)


def test_true_states_are_proved_from_either_end():
    assert prove(claim(0, 1), claim(3, 4, observables={"a": stated(4)})) == 2
    assert prove(claim(4, 7)) == prove(claim(3, 4, observables={"a": stated(4)})) == 1


@pytest.mark.parametrize(
    "claims",
    [
        [claim(0, 1.05)],
        [claim(4, 4)],
        [claim(2, 4)],
        [claim(0, 1), claim(2, 4)],
        [claim(2, "2.000000000000000000002", "1e-21")],
        [claim(2, 2, observables={"a": stated(4)})],
        [claim(3, 4, observables={"a": stated(3)})],
    ],
)
def test_a_false_energy_or_observable_is_refuted(claims):
    with pytest.raises(Wrong, match="misses"):
        prove(*claims)


@pytest.mark.parametrize(
    "claims",
    [
        [claim(0, 1.05, 0.02), claim(1, 1.02, 0.04)],
        [claim(k, 1.02, 0.04, observables={"a": stated(2 - k)}) for k in (0, 1)],
        [claim(0, 1.02, 0.04, observables={"a": stated(2)})],
        [claim(1, 1.02, 0.04, observables={"a": stated(1)})],
    ],
)
def test_a_state_of_another_level_in_its_ball_is_not_refuted(no_integers, claims):
    with pytest.raises(Unproved, match="another"):
        prove(*claims)


def test_what_doubles_leave_open_goes_to_integers():
    for one in claim(0, 1, degenerate_with=[1]), claim(0, 1.02, 0.04, observables={"a": stated(2)}):
        assert not checking.check_in_doubles([one], CLOSE, NOW, 1, Ledger())


def refined(monkeypatch, guess, floor, bits=40):
    """The state that a guess for the level 1 gives, at the value 0.99, if nothing improves it."""
    monkeypatch.setattr(checking, "approx_correction", lambda *given: 0 * given[2])
    one, states = claim(0, 1, 0.1), []
    pairs = Pairs(np.array([0.99]), np.array([[*guess, 0, 0, 0]]).T, np.zeros(1), floor)
    reading = SimpleNamespace(require=lambda state, _: states.append(state))
    checking._Levels([one], CLOSE, NOW, 1)._require_state(one, reading, pairs, bits)
    return states[0], pairs.gap(0)


def test_a_refined_vector_is_within_its_residual_over_the_gap_from_its_mean(monkeypatch):
    state, gap = refined(monkeypatch, [cos(0.1), sin(0.1)], 1.05)
    assert radius(state.energy) == pytest.approx(2 * 0.05 * cos(0.1) * sin(0.1))
    room = int(gap * 2**40) - (state.energy - Fraction(0.99)).re - 1
    assert state.slack == ceil(Fraction(state.energy.rad // 2 << 40, room))
    assert state.slack / 2**40 >= sin(0.1)


@pytest.mark.parametrize(("guess", "floor"), [([cos(0.1), sin(0.1)], 1.015), ([0.8, 0], inf)])
def test_a_refined_vector_needs_a_small_residual_and_about_unit_length(monkeypatch, guess, floor):
    with pytest.raises(Shortfall, match="could not be separated"):
        refined(monkeypatch, guess, floor)


def test_a_correction_that_is_not_finite_is_refused():
    with pytest.raises(Shortfall, match="could not be refined"):
        checking._point(np.array([np.nan]), 0, 40)


@pytest.mark.parametrize(("rank", "side", "level"), [(1, 1, 1.05), (2, 1, 2), (1, -1, -4)])
def test_a_floor_lies_just_below_its_level(rank, side, level):
    assert level - 0.2 < checking.floor_of_level(CLOSE, NOW, rank, side) < level


def test_a_floor_within_a_tie_is_the_lower_end_of_its_ball():
    assert 0.99 < checking.floor_of_level(matrix(np.diag([1, 1, 2])), NOW, 1, 1) < 1
    assert checking.floor_of_level(CLOSE, NOW, 5, 1) is None


def test_a_level_has_a_rank_only_if_it_is_alone_in_its_ball():
    assert checking.only_rank(CLOSE, NOW, disc(2, 0.5)) == 2
    with pytest.raises(Unproved, match="could not be told from another"):
        checking.only_rank(CLOSE, NOW, disc(1, 0.1))


def sample(amplitudes, digits=1, source=FLIP, **observables):
    observables = {name: stated(0, 0.1) for name in source.observables} | observables
    own = {"t": stated(0), "amplitudes": amplitudes, "observables": observables}
    return Sample.read(Field(own, "sample"), source, digits)


def run(one, initial, source=FLIP):
    wanted = {one: Expression.of(0)}
    return list(evolving.proved_samples(Field({"initial": initial}), source, NOW, wanted, 1))


def test_a_sample_needs_true_amplitudes_and_observables():
    up, down = stated_box(1), stated_box(0)
    assert run(true := sample([up, down]), {"fock": [0]}) == [true]
    for false in sample([down, up]), sample([up, down], energy=stated(1)):
        with pytest.raises(Wrong, match="misses the true value"):
            run(false, {"fock": [0]})


def test_a_phase_that_may_be_another_refutes_nothing_but_a_size_does():
    source, energy = matrix([[1, 0], [0, 0]]), stated(0)
    turned, short = (sample([stated_box(0), stated_box(x)], energy=energy) for x in (-1, 0.5))
    assert run(turned, {"eigenstate": 0}, source) == []
    with pytest.raises(Wrong, match="misses the true value"):
        run(short, {"eigenstate": 0}, source)


@pytest.mark.parametrize(("mid", "differs"), [(0.609, False), (0.611, True)])
def test_a_size_differs_only_beyond_the_error(mid, differs):
    assert evolving._differs_in_size(sample([stated_box(mid), stated_box(-0.8)]), ROUGH) == differs


@pytest.mark.parametrize(
    ("first", "ending", "words"),
    [
        (stated_box(0.6, 0.009), Unproved, "could not be confirmed"),
        (stated_box(0.7, 0.05), Wrong, "misses"),
        (stated_box(0.6, 0.11), Wrong, "too wide"),
        (stated_box(0.6, 0.05) | {"more": 1}, Damaged, "does not belong"),
        (stated_box(0.6, "0.0_5"), Damaged, "rad"),
    ],
)
def test_an_amplitude_must_be_well_formed_narrow_and_hold_the_whole_error(first, ending, words):
    evolving._require_amplitudes(sample([stated_box(x, 0.011) for x in (0.6, 0.8)]), ROUGH, 1)
    with pytest.raises(ending, match=words):
        evolving._require_amplitudes(sample([first, stated_box(0.8, 0.05)]), ROUGH, 1)


def test_a_midpoint_is_not_trusted_to_be_a_double():
    """0.1 is 5.6e-18 from its double."""
    state = WideState(np.array([0.1, 0], dtype=np.clongdouble), 0.0)
    with pytest.raises(Wrong, match="misses"):
        evolving._require_amplitudes(sample([stated_box(0.1, 1e-18), stated_box(0)]), state, 1)


def test_every_observable_is_read_with_the_states_error(monkeypatch):
    source, found = model("dimer", N=1, c2="0", delta="0"), {}
    monkeypatch.setattr(evolving, "real_pairs", lambda pairs: found.update(pairs) or [])
    one, own = sample([{}, {}], source=source), Tables(source)
    evolving._require_observables(one, NOW, ROUGH, own, {"n_a": own.observable("n_a")}, 1)
    for name, value, least in (
        ("energy", 0.96, 0.02),
        ("n_a", 0.64, 0.02),
        ("coherence", 0.48, 0.014),
    ):
        ball = found[one.observables[name]]
        assert centre(ball) == pytest.approx(value) and least <= radius(ball) < 1.1 * least

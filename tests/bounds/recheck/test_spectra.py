"""The verdict on a small spectrum, of which one thing is changed."""

import re

import pytest

from exactbethe.recheck.document import recheck
from exactbethe.recheck.fields import Field
from exactbethe.recheck.initial import read_model
from exactbethe.recheck.outcomes import Ledger, Shortfall, Unproved, Wrong
from exactbethe.recheck.parsing import parse
from exactbethe.recheck.readings import Reading
from exactbethe.recheck.spectrum import _check_alone, _check_in_doubles
from exactbethe.recheck.states import Claim
from tests.bounds.recheck.files import (
    DIMER,
    ball,
    box,
    diagonal,
    edited,
    matrix,
    spectrum,
    verdict,
)
from tests.bounds.recheck.wide import BITS, disc
from tests.recheck.tampering import REMOVED

PLAIN = spectrum(diagonal(1, 2, 3), [1, 2, 3])
STATES, FIRST = PLAIN["states"], "states.0."
BARE = {FIRST + key: REMOVED for key in ("amplitudes", "positive_amplitude", "amplitudes_from")}
ROOTLESS = {FIRST + "roots": REMOVED, FIRST + "roots_at_infinity": REMOVED}
COEFFICIENT = "problem.model.terms.0.coefficient"


def check(document, changes, expected):
    assert re.match(expected, verdict(edited(document, changes)))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "certified"),
        ({"format": 2}, "damaged: format"),
        ({"problem.time": {"stop": 1.5}}, "damaged: problem.time.stop: expected text"),
        ({"problem.model.kind": "other"}, "undecided: verify knows"),
        ({"problem.model.terms": []}, "damaged.*at least one matrix"),
        ({"problem.model.observables": {"energy": []}}, "damaged.*defined anew"),
        ({COEFFICIENT: "1 + sqrt(t - 1)"}, "undecided.*proved real"),
        ({COEFFICIENT: "abs(1 + 2j*(t + 1))"}, "undecided.*proved real"),
        ({"reason": "none"}, "refuted.*gives a reason"),
        ({"verdict": "undecided"}, "undecided: the file's own"),
        ({"proved": True}, "undecided.*no proof of 'proved'"),
        ({FIRST + "proved": True}, "undecided.*no proof of 'proved'"),
        ({"observe": ["spin"]}, "undecided.*no proof of 'spin'"),
        ({FIRST + "energy": ball(1.001)}, "refuted.*misses the energy"),
        ({FIRST + "energy": ball(1.0000001)}, "undecided.*too near an end"),
        ({FIRST + "energy": ball(1, "1e-5")}, "refuted.*too wide"),
        ({FIRST + "energy": ball(2), "states.1.energy": ball(1)}, "refuted.*lies below"),
        ({FIRST + "roots": [], FIRST + "roots_at_infinity": 0}, "refuted.*roots are wrong"),
        ({"states": [STATES[0], *STATES[:2]]}, "refuted.*repeated"),
        ({"states": STATES[:2], "verdict": "undecided"}, "refuted.*calls its 2 states complete"),
        ({"states": STATES[:2], "complete": False}, "refuted.*states are missing"),
        ({"complete": False}, "refuted.*denies"),
        ({"states": STATES[1:2], "complete": False, "state": 1}, "certified"),
        ({"states": STATES[1:2], "complete": False, "state": 0}, "refuted.*not one asked for"),
        ({"states": STATES[1:2], "complete": False, "state": 2}, "refuted.*not one asked for"),
    ],
)
def test_energies_and_their_list(changes, expected):
    check(PLAIN, changes, expected)


def test_a_complex_coefficient_is_read_whole():
    check(spectrum(matrix([[0, 2], [0, 0]], "3 + 4J"), [-5, 5]), {}, "certified")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "certified"),
        ({FIRST + "roots.0": box(1.6)}, "refuted.*roots are wrong"),
        ({FIRST + "roots.0.im.rad": "1e-5"}, "refuted.*too wide"),
        ({FIRST + "roots_at_infinity": 1}, "refuted.*counts 2 roots"),
        ({FIRST + "roots_at_infinity": REMOVED}, "damaged.*goes with exactly one"),
        (ROOTLESS | {FIRST + "amplitudes_from": "diagonalization"}, "undecided.*roots are missing"),
        (ROOTLESS, "refuted.*names roots"),
        ({"basis.0": [1, 0]}, "refuted.*not the basis state"),
        ({"basis": REMOVED}, "undecided.*basis of the amplitudes"),
        ({"observe": []}, "refuted.*not in observe"),
        ({FIRST + "observables": {}}, "undecided.*observables are missing"),
        (BARE, "undecided.*amplitudes or observables are missing"),
        ({FIRST + "observables.n_a": ball(0.7)}, "refuted.*n_a misses"),
        ({FIRST + "observables.n_a.rad": "1e-5"}, "refuted.*too wide"),
        ({FIRST + "amplitudes.1.im": ball(0.001)}, r"refuted.*amplitudes\[1\].im misses"),
        ({FIRST + "positive_amplitude": 1}, "refuted.*stands before"),
        ({FIRST + "amplitudes": REMOVED}, "refuted.*amplitudes that it does not have"),
        ({FIRST + "distance": "0"}, "refuted.*two vectors were compared"),
        (
            {FIRST + "distance": "3e-6", FIRST + "amplitudes_from": "roots and diagonalization"},
            "refuted.*too large",
        ),
        (
            {FIRST + "by_derivative": True, FIRST + "observables": {}},
            "refuted.*by_derivative describes",
        ),
    ],
)
def test_roots_amplitudes_and_observables(changes, expected):
    check(DIMER, changes, expected)


@pytest.mark.parametrize(
    ("claimed", "pivot", "fault", "words"),
    [
        (1, disc(0.1, 0.2), Wrong, "misses"),
        (0, disc(0.1, 0.2), Unproved, "its ball holds 0"),
        (0.1, disc(0.1, 0.2), Shortfall, r"amplitudes\[0\] could not be told"),
    ],
)
def test_the_positive_amplitude_must_be_told_from_zero(claimed, pivot, fault, words):
    state = edited(DIMER, {FIRST + "amplitudes.0": box(claimed)})["states"][0]
    reading = Reading(Claim.read(Field(state), 2), read_model(Field(DIMER["problem"]["model"])), 6)
    with pytest.raises(fault, match=words):
        reading.turned([pivot, disc(1)])


def test_a_model_has_only_its_own_observables_and_a_hop_that_may_vanish_is_no_ladder():
    cavity = {"kind": "tavis-cummings", "N": 1, "M": 1, "g": "log(8) - 3*log(2)", "delta": "1"}
    models = [read_model(Field(m)) for m in (cavity, DIMER["problem"]["model"], diagonal(1))]
    assert [model.observable("energy", BITS) for model in models] == [None] * 3
    assert [model.is_ladder(parse("0"), BITS) for model in models] == [False, True, False]


def tied(model, *equals, **more):
    """The lowest levels are near 0, and any other is 1."""
    states = [{"energy": ball(0), "degenerate_with": others} | more for others in equals]
    return spectrum(model, [*states, *[1] * (len(model["terms"][0]["matrix"]) - len(states))])


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (tied(diagonal(0, 0, 1), [1], [0]), "certified"),
        (tied(diagonal(0, 0, 1), [2], [0]), "refuted.*not a run"),
        (tied(diagonal(0, 1), []), "refuted.*not a run"),
        (tied(diagonal(0, 1), [1]), "refuted.*another energy"),
        (tied(diagonal(0, 0, 0), [1], [0], [1]), "refuted.*leaves out"),
        (tied(diagonal(0, 1, coefficient="1e-60"), [1], [0]), "refuted.*another energy"),
        (tied(diagonal(0, "1e-60"), [1], [0]), "refuted.*another energy"),
        (tied(matrix([[0, "1j"], ["-1j", 0]], "1e-60"), [1], [0]), "refuted.*another energy"),
        (tied(diagonal(0, "1e-60"), [1], [0], rests_on=""), "certified"),
        (tied(diagonal(0, 1), [1], rests_on=""), "refuted.*another energy"),
        (
            spectrum(
                diagonal(0, 1), [0, {"energy": ball(1), "degenerate_with": [0], "rests_on": ""}]
            ),
            "refuted.*another energy",
        ),
    ],
)
def test_levels_that_are_called_equal(document, expected):
    check(document, {}, expected)


def close_pair(model, key, values, **more):
    """The levels are ±0.01. The balls overlap, but each holds only its own."""
    states = [{"energy": ball(mid, "0.02")} | key(x) for mid, x in zip((-0.015, 0.015), values)]
    return spectrum(model, states, digits=1, **more)


@pytest.mark.parametrize(("order", "expected"), [(1, "certified"), (-1, "refuted")])
def test_overlapping_balls_cannot_trade_their_states(order, expected):
    cavity = {"kind": "tavis-cummings", "N": 1, "M": 1, "g": "0.01", "delta": "0"}
    roots = (0.01, -0.01)[::order]
    check(
        close_pair(cavity, lambda x: {"roots": [box(x)], "roots_at_infinity": 0}, roots),
        {},
        expected,
    )
    check(observed((0, 1)[::order]), {}, expected)


def observed(values):
    model = diagonal(-0.01, 0.01, observables={"n": [["0", "0"], ["0", "1"]]})
    return close_pair(model, lambda x: {"observables": {"n": ball(x)}}, values, observe=["n"])


def test_a_lone_state_cannot_be_another_level_in_its_ball():
    changes = {"state": 0, "complete": False, FIRST + "energy": ball(0, "0.02")}
    check(observed([0]), changes, "certified")
    check(observed([1]), changes, "undecided.*another level in its ball")


def test_singular_roots_are_labelled_as_such():
    model = {"kind": "tavis-cummings", "N": 1, "M": 2, "g": "1", "delta": "1"}
    pairs = [1.5 + 0.75**0.5 * 1j, 1.5 - 0.75**0.5 * 1j], [0, 0]
    states = [
        {"energy": ball(energy), "roots": list(map(box, pair)), "roots_at_infinity": 0}
        for energy, pair in zip((-1.5, 1.5), pairs)
    ]
    check(spectrum(model, states), {"states.1.singular": True}, "certified")
    check(spectrum(model, states), {"states.1.singular": False}, "refuted.*singular is wrong")
    check(spectrum(model, states), {FIRST + "singular": True}, "refuted.*singular is wrong")
    check(spectrum(model, states), {FIRST + "roots.0": box(1)}, "refuted.*roots are wrong")


NUMBERED = spectrum({"kind": "xxz", "sites": 4, "M": 1, "anisotropy": "1"}, [], complete=False) | {
    "quantum_numbers": ["0"],
    "states": [{"energy": ball(-1), "quantum_numbers": [0]}],
}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "undecided"),
        ({"state": 0}, "refuted.*exactly one state"),
        ({"states": NUMBERED["states"] * 2}, "refuted.*exactly one state"),
        ({"states": []}, "refuted.*exactly one state"),
        ({"complete": True}, "refuted: complete is wrong"),
        ({"quantum_numbers": ["1"]}, "refuted.*that were asked for"),
        ({"quantum_numbers": ["0", "1"]}, "refuted.*that were asked for"),
    ],
)
def test_a_state_that_is_chosen_by_its_numbers(changes, expected):
    check(NUMBERED, changes, expected)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"momenta": [], "branches_compared": 0}, "refuted.*own branch"),
        ({"roots": [], "roots_at_infinity": 0}, "refuted.*rapidities of a kind"),
    ],
)
def test_keys_that_no_state_of_hubbards_can_have(keys, expected):
    model = {"kind": "hubbard", "sites": 2, "up": 1, "down": 1, "U": "1"}
    check(spectrum(model, [{"energy": ball(0)} | keys], state=0), {}, expected)


@pytest.mark.parametrize(
    ("count", "keys", "expected"),
    [(1, {}, [True, True]), (2, {}, [False, True]), (2, {"wave_number": 0}, [False, False])],
)
def test_a_quicker_proof_is_given_only_what_it_covers(monkeypatch, count, keys, expected):
    monkeypatch.setattr("exactbethe.recheck.long.checking.check_alone", lambda *_: True)
    monkeypatch.setattr("exactbethe.recheck.large.checking.check_in_doubles", lambda *_: True)
    model = read_model(Field({"kind": "xxz", "sites": 9, "M": 3, "anisotropy": "1"}))
    claims = [Claim.read(Field(state | keys), 84) for state in STATES[:count]]
    proofs = _check_alone, _check_in_doubles
    assert [proof(claims, model, parse("0"), 6, Ledger()) for proof in proofs] == expected


@pytest.mark.parametrize(
    ("number", "expected"), [(0, "undecided.*roots are missing"), (1, "refuted")]
)
def test_a_label_is_proved_without_roots_too(number, expected):
    model = {"kind": "xxz", "sites": 3, "M": 0, "anisotropy": "0"}
    check(spectrum(model, [{"energy": ball(0), "wave_number": number}]), {}, expected)


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (PLAIN, True),
        (spectrum(diagonal(1, 2), [1], state=0), False),
        (spectrum(diagonal(1, 2), [1], "quasienergy", period="1", state=0), False),
        (edited(NUMBERED, {"verdict": "undecided", "states": []}), False),
    ],
)
def test_only_a_whole_list_is_called_complete(document, expected):
    recheck(document, ledger := Ledger())
    assert any(line.startswith("Completeness") for line in ledger.checked) is expected

"""A state of real roots: each hypothesis of its proof, and its readings against its own vector."""

from fractions import Fraction
from functools import cache
from math import cos, pi

import numpy as np
import pytest

import exactbethe as eb
from exactbethe.recheck.fields import Field
from exactbethe.recheck.initial import read_model
from exactbethe.recheck.long import solution
from exactbethe.recheck.long.checking import check_alone
from exactbethe.recheck.long.forms import Form, extreme_form, ferromagnet, is_ferromagnet
from exactbethe.recheck.long.magnons import RealRoots
from exactbethe.recheck.outcomes import Ledger, Shortfall, Unproved, Wrong
from tests.bounds.recheck_chains.tools import (
    BITS,
    NOW,
    centre,
    claim,
    dense,
    disc,
    interval,
    model,
    radius,
    recorded,
    stated,
    stated_box,
    xxz,
)

STATES = {
    "sea": (eb.XXZ(6, 2, 0.5), "-1/2,1/2"),
    "twisted": (eb.XXZ(4, 2, 0.5, twist=0.7), "-1/2,1/2"),
    "two sites": (eb.XXZ(2, 1, 0.5, twist=0.7), "0"),
    "descendant": (eb.XXZ(6, 2), "0"),
    "open holes": (eb.XXZ(6, 4, 0.5, "open"), "1,2"),
}


@cache
def _result(name):
    chain, numbers = STATES[name]
    return eb.roots(chain, quantum_numbers=numbers, digits=8).to_dict()


def true(name, **changes):
    """A chain and a state of it."""
    own = _result(name)["states"][0] | changes
    energy = own.pop("energy")
    source = read_model(Field(_result(name)["problem"]["model"]))
    return source, claim(None, energy["mid"], energy["rad"], **own)


def made(source, numbers, momenta=(), energy=0, **keys):
    form = Form(source.magnons(NOW), False, False, len(numbers))
    own = {"equations": recorded(form.description()), "quantum_numbers": numbers}
    return source, claim(None, energy, **(own | {"momenta": list(map(stated, momenta))} | keys))


def prover(source, state, side=1):
    return RealRoots(state, source.magnons(NOW), side, 8, BITS)


@pytest.mark.parametrize("name", STATES)
def test_the_bethe_vector_is_an_eigenvector_with_the_observables_that_are_read(name):
    source, state = true(name)
    found, size = prover(source, state).solution(), source.dimension
    vector = np.array(list(map(centre, found.vector(source.basis))))
    image = dense(source.hamiltonian(NOW, 60), size) @ vector
    assert image == pytest.approx(centre(found.energy) * vector)
    pairs = (f"{stem}_0_{j}" for stem in ("sxsx", "szsz") for j in range(source.sites))
    read = {key: ball for key in ("sz_0", *pairs) if (ball := found.observe(key)) is not None}
    for key, ball in read.items():
        mean = np.vdot(vector, dense(source.observable(key, 60), size) @ vector)
        assert centre(ball) == pytest.approx(mean)
    assert ("sxsx_0_1" in read) == (name in ("sea", "twisted"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"wave_number": 1}, "wave_number is wrong"),
        ({"spin": 1}, "spin is wrong"),
        ({"flipped": True}, "flipped is wrong"),
        ({"singular": True}, "singular is wrong"),
        ({"roots_at_infinity": 1}, "roots_at_infinity is wrong"),
        ({"roots": [stated_box(0.1766464333511)] * 2}, "roots are wrong"),
        ({"quantum_numbers": [-1, 1]}, "do not fit"),
        ({"quantum_numbers": [0]}, "not as many"),
        ({"momenta": [stated(-0.6), stated(0.6)]}, "do not solve"),
        ({"momenta": [stated(0.6)]}, "has 1 entries"),
        ({"momenta": [stated(k, 0.1) for k in (-0.6, 0.6)]}, "too wide"),
        ({"momenta": [stated(-0.5880791665), stated(0.5880791665, 1e-8)]}, "misses"),
        ({"observables": {"szsz_0_1": stated(0.2)}}, "szsz_0_1 misses"),
        ({"observables": {"szsz_0_2": stated(0.2)}}, "szsz_0_2 misses"),
        (
            {"amplitudes": [stated_box(0.2)] * 15, "positive_amplitude": 0}
            | {"amplitudes_from": "roots"},
            "amplitudes.0. misses",
        ),
    ],
)
def test_a_false_key_is_refuted(changes, words):
    source, state = true("sea", **changes)
    with pytest.raises(Wrong, match=words):
        check_alone(state, source, NOW, 8, Ledger())


@pytest.mark.parametrize(
    ("case", "ending", "words"),
    [
        (made(xxz(6, 5, "1"), [-0.5, 0.5]), Wrong, "too many roots"),
        (made(xxz(6, 1, "1"), [-0.5, 0.5]), Wrong, "not as many"),
        (made(xxz(6, 1, "-2"), [0], [0]), Unproved, "above −1"),
        (made(xxz(6, 1, "1"), []), Unproved, "above −1"),
        (made(xxz(6, 2), [0.5, 0.5], [pi / 6] * 2), Shortfall, "distinct"),
        (made(xxz(6, 1, boundary="open"), [0], [0]), Shortfall, "distinct"),
        (made(xxz(6, 1, boundary="open"), [1], wave_number=4), Wrong, "wave_number is wrong"),
        (made(xxz(6, 1), [1], [pi / 3]), Unproved, "roots are missing"),
        (made(xxz(6, 1), [2], [2 * pi / 3], singular=False), Wrong, "singular is wrong"),
        ((xxz(6, 1, "0.3"), made(xxz(6, 1), [0], [0])[1]), Wrong, "anisotropy is not that"),
        ((xxz(6, 2), claim(roots=[], roots_at_infinity=2)), Wrong, "roots of the extreme state"),
    ],
)
def test_roots_that_give_no_eigenstate_or_another_chains_are_refused(case, ending, words):
    with pytest.raises(ending, match=words):
        prover(*case).solution()


@pytest.mark.parametrize("number", [2, -2])
def test_a_state_with_an_infinite_rapidity_may_leave_its_roots_out(number):
    found = prover(*made(xxz(6, 1), [number], [number * pi / 3])).solution()
    assert centre(found.energy) == pytest.approx(0.25 - cos(2 * pi / 3))


@pytest.mark.parametrize(
    ("source", "numbers", "is_sea", "is_tied"),
    [
        (xxz(6, 2), [-0.5, 0.5], True, False),
        (xxz(6, 2), [0.5, 1.5], False, False),
        (xxz(6, 2), [-1.5, -0.5], False, False),
        (xxz(6, 2), [-0.5, 1.5], False, False),
        (xxz(6, 2), [-1.5, 1.5], False, False),
        (xxz(5, 2), [0, 1], True, True),
        (xxz(3, 3), [-0.5, 0.5, 1.5], True, False),
        (xxz(6, 2, "1"), [0], False, False),
        (xxz(6, 2, boundary="open"), [1, 2], True, False),
        (xxz(6, 2, boundary="open"), [1, 3], False, False),
    ],
)
def test_which_numbers_are_a_sea_and_which_seas_have_a_mirror_image(
    source, numbers, is_sea, is_tied
):
    own = prover(*made(source, numbers))
    assert (own._is_sea, own._has_mirror_image) == (is_sea, is_tied)


@pytest.mark.parametrize(
    ("source", "numbers", "side", "words"),
    [
        (xxz(6, 1), [1], 1, "not the quantum numbers"),
        (xxz(6, 1), [0], -1, "not the quantum numbers"),
        (xxz(5, 1), [0.5], 1, "cannot all be made negative"),
        (xxz(6, 1), [0], 1, "the one that was followed"),
    ],
)
def test_only_the_sea_that_was_followed_with_negative_hops_is_extreme(source, numbers, side, words):
    own = prover(*made(source, numbers), side)
    own.zero = [disc(0.5)]
    with pytest.raises(Unproved, match=words):
        own._extreme()


@pytest.mark.parametrize(("sites", "twist", "sea"), [(6, "0", 0), (5, "1", 0.5), (5, "-7", -1.5)])
def test_a_sea_lies_nearest_to_the_twist(sites, twist, sea):
    assert extreme_form(xxz(sites, 1, twist=twist).magnons(NOW), 1).sea() == [sea]


@pytest.mark.parametrize(
    ("source", "answer"),
    [
        (xxz(5, 2, "1", J="-1"), True),
        (xxz(5, 2, "-1", boundary="open"), True),
        (xxz(5, 2, "-1"), False),
        (xxz(6, 2, "-2"), False),
        (model("t-v", sites=5, M=2, V="-2", boundary="open"), False),
    ],
)
def test_a_ferromagnet_is_isotropic_with_no_flux_and_no_field_at_its_ends(source, answer):
    assert is_ferromagnet(extreme_form(source.magnons(NOW), 1)) == answer


@pytest.mark.parametrize("change", [{"singular": True}, {"roots_at_infinity": 1}, {"spin": 0.5}])
def test_every_root_of_a_ferromagnet_is_infinite(change):
    form = extreme_form(xxz(5, 2, "1", J="-1").magnons(NOW), 1)
    own = {"roots": [], "roots_at_infinity": 2, "spin": 2.5}
    assert centre(ferromagnet(claim(**own), form, 8, BITS).energy) == -1.25
    with pytest.raises(Wrong):
        ferromagnet(claim(**own | change), form, 8, BITS)


def test_a_covering_ball_reaches_both_ends_of_its_claim():
    ball = solution.covering(interval(1, "0.1"), 20)
    assert Fraction("0.1") <= Fraction(ball.rad, 2**20) and radius(ball) < 0.101


def test_roots_that_touch_are_not_distinct():
    solution.require_distinct([disc(3, 1), disc(0, 1)])
    with pytest.raises(Shortfall, match="distinct"):
        solution.require_distinct([disc(2, 1), disc(9), disc(0, 1)])


def test_the_record_of_the_equations_may_write_a_number_in_another_way():
    truth = {"u": Field("sqrt(2)*sqrt(3)").constant(), "up": 1}
    solution.require_equations(Field({"u": "sqrt(6)", "up": 1}), truth, 8)
    for record in {"u": "2.44948974278", "up": 1}, {"u": "sqrt(6)", "up": True}:
        with pytest.raises(Wrong, match="is not that of this problem"):
            solution.require_equations(Field(record), truth, 8)

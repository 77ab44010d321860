"""The second proofs of every model's roots and labels."""

from decimal import Decimal

import pytest

import exactbethe as eb
from exactbethe.arithmetic.precision import escalate
from exactbethe.models.chains import listing
from exactbethe.models.xxz.open_chain import OpenChain
from tests.recheck.samples import WITH_ROOTS, sample
from tests.recheck.tampering import EXACT, REMOVED, changed, part, paths

KEYS = {"roots", "momenta", "spin_rapidities"}


def verdict(content):
    return eb.verify(content).verdict


@pytest.mark.parametrize("name", WITH_ROOTS)
def test_a_root_moved_by_1e_26_is_refuted(name):
    content = sample(name, 30)
    assert verdict(content) == "certified"
    places = [path for path in paths(content) if path[-1] == "mid" and path[2] in KEYS]
    for path in places[0], places[-1]:
        shifted = str(EXACT.add(Decimal(part(content, path)), Decimal("1e-26")))
        assert verdict(changed(content, path, shifted)) == "refuted", path


@pytest.mark.parametrize("name", [name for name in WITH_ROOTS if "hubbard" not in name])
def test_deleted_roots_are_noticed(name):
    content = sample(name)
    place, state = next((k, s) for k, s in enumerate(content["states"]) if s.get("roots"))
    fewer = state | {"roots": state["roots"][1:]}
    for forged in fewer, fewer | {"roots_at_infinity": state["roots_at_infinity"] + 1}:
        assert verdict(changed(content, ("states", place), forged)) == "refuted"
    bare = {key: value for key, value in state.items() if "roots" not in key}
    assert verdict(changed(content, ("states", place), bare)) != "certified"


def mirror_pair(content):
    return next(
        (s, content["states"][s["index"] + 1]) for s in content["states"] if "degenerate_with" in s
    )


def test_states_of_one_energy_may_change_places_but_not_their_labels():
    content = sample("gapless")
    first, second = mirror_pair(content)
    places = {key: (first[key], second[key]) for key in ("index", "degenerate_with")}

    def listing(*pair):
        states = list(content["states"])
        for k, state in enumerate(pair):
            states[first["index"] + k] = state | {key: both[k] for key, both in places.items()}
        return verdict(content | {"states": states})

    assert listing(second, first) == "certified"
    assert listing(first, first) == "refuted"
    assert (
        listing(first | {"roots": second["roots"]}, second | {"roots": first["roots"]}) == "refuted"
    )


def test_levels_that_differ_beyond_the_digits_are_not_degenerate():
    content = eb.roots(eb.XXZ(4, 1, 0.3, twist="1e-25"), digits=12).to_dict()
    assert verdict(content) == "certified"
    assert not any("degenerate_with" in state for state in content["states"])
    for index in (1, 2):
        content = changed(content, ("states", index, "degenerate_with"), [3 - index])
    assert verdict(content) == "refuted"


def test_a_degenerate_level_must_be_listed_whole():
    content = sample("xxx")
    triple = next(s for s in content["states"] if len(s.get("degenerate_with", ())) == 2)
    path = "states", triple["index"], "degenerate_with"
    assert verdict(changed(content, path, triple["degenerate_with"][:1])) == "refuted"
    assert verdict(changed(content, path, REMOVED)) == "certified"  # As in an earlier release.


def test_a_finite_root_is_not_at_infinity_however_large():
    """At this anisotropy the phantom roots of Δ = 1/2 are finite, near ±35."""
    content = eb.roots(eb.XXZ(6, 2, "1/2 + 1e-30"), digits=12).to_dict()
    place = next(
        k
        for k, s in enumerate(content["states"])
        if any(abs(float(u["re"]["mid"])) > 9 for u in s["roots"])
    )
    kept = [u for u in content["states"][place]["roots"] if abs(float(u["re"]["mid"])) < 9]
    forged = content["states"][place] | {"roots": kept, "roots_at_infinity": 2 - len(kept)}
    assert verdict(content) == "certified"
    assert verdict(changed(content, ("states", place), forged)) == "refuted"


def test_an_excited_solution_is_not_the_ground_state():
    for sites, expected in (10, "refuted"), (60, "refuted"), (300, "undecided"):
        content = eb.roots(eb.XXZ(sites, 3, 0.5), quantum_numbers="-1,0,2", digits=12).to_dict()
        assert verdict(content) == "certified"
        forged = changed(content | {"state": 0}, ("quantum_numbers",), REMOVED)
        assert verdict(changed(forged, ("states", 0, "index"), 0)) == expected


@pytest.mark.parametrize("name", ["long ring", "long pairing", "long hubbard", "ferromagnet"])
def test_a_long_chain_has_its_own_rank(name):
    content = changed(sample(name) | {"state": 1}, ("states", 0, "index"), 1)
    assert verdict(content) in ("refuted", "undecided")


def test_a_rank_that_the_file_assumes_is_undecided_with_the_rest_proved():
    result = eb.roots(eb.XXZ(41, 20), state=0, digits=12)
    outcome = eb.verify(result)
    assert "rests_on" in result.states[0].details
    assert (outcome.verdict, "rank" in outcome.reason) == ("undecided", True)
    assert "the roots" in outcome.checked[0]
    hidden = changed(result.to_dict(), ("states", 0, "rests_on"), REMOVED)
    assert verdict(hidden) == "undecided"


def test_an_open_chain_is_singular_only_where_its_balls_hold_the_pole(monkeypatch):
    model = eb.TV(4, 2, 1.3, boundary="open")
    content = eb.roots(model, digits=12).to_dict()
    (place,) = [k for k, state in enumerate(content["states"]) if "singular" in state]
    assert "all that `singular` claims" in content["states"][place]["proof"]
    assert eb.verify(changed(content, ("states", place - 1, "singular"), True)).verdict == "refuted"
    rapidity = OpenChain._rapidity
    monkeypatch.setattr(OpenChain, "_rapidity", lambda *given: rapidity(*given) + 1e-9)
    monkeypatch.setattr(listing, "escalate", lambda attempt, bits: escalate(attempt, bits, bits))
    result = eb.roots(model, state=place, digits=12)
    assert (result.verdict, "told from a pole" in result.reason) == ("undecided", True)

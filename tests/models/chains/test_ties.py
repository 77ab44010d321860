import pytest
from flint import arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import Undecided
from exactbethe.models.chains.listing import JointState, list_levels
from exactbethe.models.chains.ties import Ties
from exactbethe.models.level import Level


@pytest.mark.parametrize("anisotropy", ["1e25", "1e60", "sqrt(2)*1e40"])
def test_a_close_doublet_is_put_in_order(anisotropy):
    """By Perron and Frobenius, the lowest state of an even ring has momentum πM."""
    model = eb.XXZ(6, 3, anisotropy)
    (lowest,) = eb.roots(model, state=0, digits=5).states
    assert lowest.details["wave_number"] == 3 and "rests_on" not in lowest.details
    listed = eb.roots(model, digits=5).states
    assert [level.details["wave_number"] for level in listed[:2]] == [3, 0]


def test_close_pairing_levels_are_put_in_order():
    """At g = 0 a root is twice its level, so the lower state has the lower root."""
    for levels in (["1e-90", 0, 1], [0, "1e-90", 1]):
        states = eb.roots(eb.Richardson(levels, 1, 0), digits=5).states
        assert not any("degenerate_with" in level.details for level in states)


def test_equal_energies_are_proved_equal():
    model = eb.XXZ(4, 2)  # The levels are −2, −1, 0, 0, 0 and 1.
    assert Ties(model, model.values_at(Expression.exact(0))).distinct_levels == 4
    (level,) = eb.roots(model, state=3).states
    assert level.details["degenerate_with"] == [2, 4] and "rests_on" not in level.details


def test_mirror_images_are_equal_at_any_anisotropy():
    states = eb.roots(eb.XXZ(8, 3, "pi/7"), digits=5).states
    pairs = [level for level in states if "degenerate_with" in level.details]
    assert any(level.details["wave_number"] in (0, 4) for level in pairs)
    assert not any("rests_on" in level.details for level in pairs if abs(level.energy) > 1e-3)


def test_a_rational_level_is_counted_exactly():
    model = eb.XXZ(4, 2)
    ties = Ties(model, model.values_at(Expression.exact(0)))
    assert [ties.has_rational_level(arb(0, 1e-9), count) for count in (3, 4)] == [True, False]


def test_an_unproved_order_is_never_passed_off():
    def diagonalize():
        return [JointState(arb(1), [k], lambda: Level(0, arb(1), "")) for k in range(2)]

    assert all("rests_on" in level.details for level in list_levels(diagonalize, None, 5, 64))
    with pytest.raises(Undecided, match="neither equal nor different"):
        list(list_levels(diagonalize, 0, 5, 64))


def test_any_state_of_a_degenerate_level_is_that_level():
    model = eb.XXZ(5, 2, 0.6)
    sets = eb.roots(model).to_numpy()["roots"]
    assert eb.check(model, roots=sets[:2], state=0).verdict == "certified"
    assert eb.check(model, roots=sets[[0, 1, 2, 4]], lowest=True).verdict == "certified"
    assert eb.check(model, roots=sets[[0, 2, 3, 4]], lowest=True).verdict == "refuted"
    assert eb.check(model, roots=sets[2:3], state=0).verdict == "refuted"


@pytest.mark.parametrize(
    ("levels", "pairs"), [([0, 0, 1, 1], 3), ([0, 0, 0, 1, 1], 4), ([1, 1, 2, 3, 3], 4)]
)
def test_a_multiple_root_beside_another_is_enclosed(levels, pairs):
    """At g = 0 the roots are twice the occupied levels."""
    result = eb.roots(eb.Richardson(levels, pairs, 0), max_seconds=20)
    assert result.verdict == "certified"
    for root, level in zip(result.states[0].roots, levels, strict=False):
        assert root.contains(2 * level) and root.rad() < 1e-29

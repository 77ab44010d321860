"""The chains' names, labels, charts and excuses for missing roots."""

import cmath
from fractions import Fraction
from types import SimpleNamespace

import pytest

from exactbethe.recheck.chains import lattice, ring
from exactbethe.recheck.chains.lattice import Operator
from exactbethe.recheck.chains.rapidities import Exponential, Rapidities, Unsigned, any_root
from exactbethe.recheck.chains.richardson import Scaled, false_roots
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Damaged, Shortfall, Unproved, Wrong
from tests.bounds.recheck_chains.tools import (
    BITS,
    NOW,
    box,
    claim,
    disc,
    hubbard,
    model,
    stated,
    stated_box,
    xxz,
)

OPEN = {"boundary": "open"}


def fermions(sites, count, **keys):
    return model("t-v", sites=sites, M=count, V="2", **keys)


def richardson(levels, count):
    return model("richardson", levels=list(map(str, levels)), M=count, g="1")


@pytest.mark.parametrize("name", ["sz_01", "sz_0_1", "n_0", "sz_4", "double_occupancy"])
def test_a_name_that_a_model_lacks_is_no_observable(name):
    assert xxz(4, 2).has_observable("sz_3") and not xxz(4, 2).has_observable(name)
    assert hubbard(2, 1, 1).has_observable(name) == (name == "double_occupancy")


def test_occupations_name_their_place_in_the_basis():
    source = hubbard(3, 2, 1)
    assert [source.fock_index(Field(row)) for row in source.occupations()] == list(range(9))
    with pytest.raises(Damaged, match="must add up"):
        source.fock_index(Field([1, 0, 0, 1, 1, 0]))


def test_a_diagonal_entry_adds_the_roundings_of_its_terms():
    entry = xxz(2, 1).matrix(Operator(products=[((), Fraction(1, 3))] * 6), 9)[0, 0]
    assert 0 < 2 * 2**9 - entry.re <= entry.rad


def test_a_basis_has_a_limit_and_richardson_a_level(monkeypatch):
    monkeypatch.setattr(lattice, "_MOST_STATES", 5)
    with pytest.raises(Unproved, match="stops at 5 states"):
        xxz(4, 2).occupations()
    with pytest.raises(Damaged, match="at least one level"):
        richardson([], 0)


@pytest.mark.parametrize(
    ("chain", "has_spin", "prefers_holes"),
    [
        (xxz(4, 2, "1"), True, False),
        (xxz(4, 3, "1", twist="2*pi"), True, True),
        (xxz(4, 2, "1", twist="pi"), False, False),
        (xxz(4, 2, "1", twist="1"), False, False),
        (xxz(4, 2, "-1"), True, False),
        (xxz(5, 2, "-1"), False, False),
        (xxz(5, 3, "-1", **OPEN), True, True),
        (xxz(5, 3, **OPEN), False, True),
        (fermions(5, 3, **OPEN), False, False),
        (fermions(4, 1), True, False),
        (fermions(4, 2), False, False),
    ],
)
def test_which_chains_have_a_total_spin_and_count_holes(chain, has_spin, prefers_holes):
    magnons = chain.magnons(NOW)
    assert (magnons.has_spin, magnons.prefers_holes) == (has_spin, prefers_holes)


def test_a_chain_that_does_not_hop_has_no_magnons():
    assert xxz(4, 2, J="0").magnons(NOW) is fermions(4, 2, hopping="0").magnons(NOW) is None


def test_a_spin_must_be_the_only_one_in_its_ball():
    magnons = xxz(4, 2, "1").magnons(NOW)
    assert magnons.spin_of(disc(2.5, 1)) == 1
    with pytest.raises(Shortfall, match="total spin"):
        magnons.spin_of(disc(1, 1))


def test_a_momentum_must_be_true_and_have_its_digits():
    magnons = xxz(4, 2).magnons(NOW)
    assert magnons.false_label(claim(momentum=stated(1.57, 0.01)), 1, None, 2) is None
    assert magnons.false_label(claim(momentum=stated(1.6, 0.01)), 1, None, 2) == "momentum"
    with pytest.raises(Wrong, match="too wide"):
        magnons.false_label(claim(momentum=stated(1.57, 0.1)), 1, None, 2)


def test_the_root_of_a_ball_round_0_reaches_that_of_its_far_side():
    root = any_root(disc(0.5 + 0j, 1.5))
    assert root.re == 0 and 2 << 2 * BITS <= root.rad**2 < 2.001 * 4**BITS


@pytest.mark.parametrize(
    ("value", "width", "height", "answer"),
    [
        (disc(1.4 + 0j), 0.17, 0.17, True),
        (disc(0.55 + 0j), 0.29, 0.29, False),
        (disc(0.8 + 0j, 0.29), 0.28, 0.28, None),
        (disc(cmath.exp(0.46j)), 0.001, 0.24, True),
        (disc(1 + 0j, 0.6), 0.01, 0.01, None),
        (disc(0j, 0.1), 0.01, 0.01, False),
        (disc(-0.3 + 1j, 0.5), 0.74, 0.74, None),
        (disc(-1 + 0j, 0.1), 0.7, 0.7, False),
    ],
)
def test_whether_a_box_round_0_holds_half_the_logarithm(value, width, height, answer):
    assert Exponential(disc(2)).holds(box(0, width, height), value) is answer


@pytest.mark.parametrize("delta", ["1/2", "1", "3", "-2"])
@pytest.mark.parametrize("root", [0.3, 0.2 + 0.9j, 0.1 + 1.3j, 1.5 + 0.8j])
def test_an_open_chains_variable_fixes_a_root_up_to_its_sign(delta, root):
    chart = Unsigned(Rapidities(Field(delta).constant(), BITS))
    value = chart.variable(disc(root))
    assert [chart.holds(box(x, 1e-9), value) for x in (root, -root, 0.7)] == [True, True, False]


@pytest.mark.parametrize(("pole", "singular"), [(1, True), (2, False)])
def test_richardsons_roots_are_singular_if_one_is_on_a_level(pole, singular):
    for flag in True, False:
        own = claim(roots=[stated_box(1)], roots_at_infinity=0, singular=flag)
        chart, polynomial = Scaled(disc(0), disc(1)), [disc(-1), disc(1)]
        key = false_roots(own, own.roots, polynomial, chart, [disc(pole)], 8)
        assert key == (None if flag == singular else "singular")


@pytest.mark.parametrize("source", [richardson([0, 1], 1), xxz(2, 1, **OPEN)])
def test_a_state_without_roots_cannot_be_singular(source):
    instant = source.instant(NOW, 60)
    assert instant.fault(claim(), None, 8) is None
    assert instant.fault(claim(singular=True), None, 8) == "singular"


@pytest.mark.parametrize("delta", ["0.3", "1/2"])
def test_a_tiny_coefficient_is_no_root_at_infinity_without_a_resonance(monkeypatch, delta):
    monkeypatch.setattr(ring, "null_vector", lambda _: [disc(1), disc(0, 1e-20)])
    with pytest.raises(Shortfall, match="told from infinity"):
        xxz(4, 1, delta).instant(NOW, BITS).solve(SimpleNamespace(values=[]))


@pytest.mark.parametrize(
    ("source", "has_note", "may_lack"),
    [
        (xxz(4, 2), False, False),
        (xxz(4, 2), True, True),
        (xxz(4, 2, "0.3"), True, False),
        (xxz(4, 2, "0.3", twist="1"), True, False),
        (xxz(4, 2, "cos(0.7)", twist="1.4"), True, True),
        (xxz(10, 5, "0.3", **OPEN), True, False),
        (xxz(60, 1, "0.3", **OPEN), True, False),
        (xxz(101, 1, "0.3", **OPEN), True, True),
        (xxz(100, 1, "0.3"), True, False),
        (richardson([1, 1, 2], 1), False, False),
        (richardson(range(14), 7), False, False),
        (richardson(["1/3", "1/3", *range(12)], 7), False, True),
    ],
)
def test_where_a_state_may_lack_its_roots(source, has_note, may_lack):
    own = claim(note="") if has_note else claim()
    assert source.may_lack_roots(own, NOW, 80) == may_lack


@pytest.mark.parametrize(
    ("source", "count"), [(xxz(3, 1, "1", **OPEN), 1), (xxz(3, 1, "1"), 2), (xxz(3, 2), 1)]
)
def test_a_start_from_roots_needs_a_ring_and_their_number(source, count):
    with pytest.raises(Damaged, match="expected a ring, and"):
        source.bethe_vector(NOW, [disc(0.3)] * count, BITS)

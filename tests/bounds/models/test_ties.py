"""Energies are called equal, different or narrow only where that is proved."""

from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision, Refuted
from exactbethe.models import creation, diagonalization, levels_in_doubles
from exactbethe.models.chains import listing, long
from exactbethe.models.chains.listing import JointState, multiplets
from exactbethe.models.chains.ties import Ties
from exactbethe.models.eigenstates.finder import Finder, multiplet_of
from exactbethe.models.ladders import base as ladders
from exactbethe.models.level import Level
from exactbethe.models.xxz import spectrum
from exactbethe.models.xxz.twisted import ring_states
from exactbethe.solvers.sparse import SparseMatrix

ZERO = Expression.of(0)


def ties_of(rows, weight=1):
    entries = {(i, j): acb(x) for i, row in enumerate(rows) for j, x in enumerate(row)}
    model = SimpleNamespace(
        dimension=len(rows),
        coefficients=lambda _: [Expression.of(weight)],
        operators=lambda: [SparseMatrix(len(rows), entries)],
    )
    return Ties(model, {})


def state_at(energy):
    return JointState(energy, [], lambda: Level(0, energy, ""))


@pytest.mark.parametrize(
    "chains",
    [
        [[(0, 10), (1, 2), (3, 4), (9, 12), (11, 13)], [(20, 21)]],
        [[(0, 1)], [(2, 8), (3, 4), (5, 6)]],
        [[(0, 0), (0, 0)], [(1, 1)]],
    ],
)
def test_a_multiplet_is_a_whole_chain_of_overlapping_balls(chains):
    balls = [[arb(low).union(high) for low, high in chain] for chain in chains]
    found = list(multiplets(state_at(ball) for chain in balls[::-1] for ball in chain[::-1]))
    assert [first for first, *_ in found] == [0, len(chains[0])]
    for (_, hull, members), chain in zip(found, balls, strict=True):
        assert len(members) == len(chain) and all(map(hull.contains, chain))
    assert found[0][1] < found[1][1]


@pytest.mark.parametrize(
    ("rows", "weight", "count"),
    [
        ([[1, 0], [0, 1]], "1/3", 1),
        ([[1, 0], [0, 2]], "1/3", 2),
        ([[1, 0], [0, 2]], "pi", None),
        ([[0, -1j], [1j, 0]], 1, None),
        ([[1, 0], [0, arb(1, 1e-30)]], 1, None),
    ],
)
def test_levels_are_counted_only_for_a_rational_matrix(rows, weight, count):
    assert ties_of(rows, weight).distinct_levels == count


def test_a_rational_level_must_lie_in_the_ball():
    """Three times a point very near 1/3 is rounded to a ball that holds 1."""
    with working(200):
        ties, third = ties_of([[1, 0], [0, 1]], "1/3"), arb(1) / 3
    assert ties.has_rational_level(third + arb(0, 1e-9), 2)
    assert not ties.has_rational_level(third.mid(), 2)


def test_levels_that_differ_are_not_listed_as_one(monkeypatch):
    monkeypatch.setattr(listing, "escalate", lambda attempt, _: attempt())
    states = [state_at(arb(1, 1e-9))] * 2
    equal, close = ties_of([[1, 0], [0, 1]]), ties_of([[1, 0], [0, 1 + 2.0**-40]])
    listed = listing.list_levels(lambda: states, None, 5, 64, equal)
    assert [level.details for level in listed] == [{"degenerate_with": [k]} for k in (1, 0)]
    with pytest.raises(NeedsPrecision, match="put in order"):
        list(listing.list_levels(lambda: states, None, 5, 64, close))


@pytest.mark.parametrize(
    ("sites", "count", "twist"),
    [(5, 2, 0), (4, 1, "2*pi"), (4, 1, 0.3), (4, 2, 0.3), (4, 1, "pi"), (5, 2, "-pi")],
)
def test_a_symmetry_gives_as_many_copies_as_a_generic_level_has(sites, count, twist):
    model = eb.XXZ(sites, count, 0.37, twist=twist)
    states = ring_states(model.magnons(model.values_at(ZERO), False), 5)
    for _, _, members in multiplets(states):
        assert {state.copies() for state in members} == {len(members)}


def test_a_state_whose_polynomial_is_not_unique_counts_once():
    model = eb.XXZ(4, 2, 0)
    states = ring_states(model.magnons(model.values_at(ZERO), False), 5)
    assert {state.copies() for state in states if state.labels[0] in (0, 2)} == {1}


def test_a_ball_that_meets_two_levels_is_not_one_level():
    model = eb.Matrix([[0, 0], [0, 1]])
    finder = Finder(model, model.values_at(ZERO), None, 5)
    assert finder.find(Level(None, arb(0, 0.1), ""), False).is_one_level
    assert not finder.find(Level(None, arb(0.5, 1), ""), False).is_one_level


def test_an_unproved_rank_does_not_choose_among_levels():
    groups = list(multiplets(state_at(arb(k)) for k in range(2)))
    sizes = [
        len(multiplet_of(Level(0, arb(0.5, 1), "", details=details), groups)[1])
        for details in ({}, {"rests_on": "a guess"})
    ]
    assert sizes == [1, 2]


def test_a_ring_gives_no_vector_for_a_level_that_it_cannot_isolate():
    model = eb.XXZ(4, 2)  # The levels are −2, −1, 0, 0, 0 and 1.
    ring = model._spectrum(model.values_at(ZERO))
    assert ring._isolated(1).energy.contains(-1)
    with pytest.raises(NeedsPrecision, match="separated"):
        ring._isolated(3)


@pytest.mark.parametrize(
    "publish",
    [
        lambda x: listing.published(Level(0, x, ""), 5).energy,
        lambda x: listing.published(Level(0, arb(1), "", [acb(x)]), 5).roots[0].real,
        lambda x: long.published_balls([x], 5)[0],
        lambda x: creation.published([acb(x)], 0, 5)["roots"][0].real,
        lambda x: levels_in_doubles._published([x], 5)[0],
    ],
)
def test_a_wide_ball_is_not_published(publish):
    assert publish(arb(1, 1e-6)).contains(arb(1, 1e-6))
    with pytest.raises(NeedsPrecision, match="5 digits"):
        publish(arb(1, 1e-5))


@pytest.mark.parametrize(
    ("module", "model"),
    [
        (diagonalization, eb.Matrix([["pi", 1], [1, 0]])),
        (ladders, eb.Dimer(1, 1, "pi")),
        (spectrum, eb.XXZ(3, 1, "pi")),
    ],
)
def test_wide_energies_ask_for_more_bits(monkeypatch, module, model):
    monkeypatch.setattr(module, "escalate", lambda attempt, _: attempt())
    assert all(energy.rad() < 1e-14 for energy in model.energies(model.values_at(ZERO), 14))
    with pytest.raises(NeedsPrecision, match="30 digits"):
        model.energies(model.values_at(ZERO), 30)


@pytest.mark.parametrize(
    ("first", "second", "error"),
    [(2, 1, Refuted), (arb(1, 0.1), 1, NeedsPrecision), (1, arb.nan(), NeedsPrecision)],
)
def test_two_routes_must_be_narrow_and_agree(first, second, error):
    listing.require_agreement("energy", acb(1), acb(1), 5)
    with pytest.raises(error):
        listing.require_agreement("energy", acb(first), acb(second), 5)


@pytest.mark.parametrize("options", [{"twist": 0.3}, {"boundary": "open"}])
def test_only_a_plain_ring_is_split_by_momentum(options):
    """One magnon at Δ = 0 has the energy cos k."""
    model, n = eb.XXZ(3, 1, 0, **options), np.arange(3)
    momenta = (2 * np.pi * n + 0.3) / 3 if "twist" in options else np.pi * (n + 1) / 4
    assert not model.has_own_eigenvectors({})
    energies = model.energies(model.values_at(ZERO), 14)
    assert list(map(float, energies)) == pytest.approx(sorted(np.cos(momenta)), abs=1e-12)

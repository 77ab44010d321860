"""A vector or an observable from the roots alone is that of the state that was published."""

from dataclasses import replace
from fractions import Fraction

import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.balls import I
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.level import Level
from exactbethe.models.xxz import correlations, eigenstates, ground
from exactbethe.models.xxz.rapidities import rapidities

ZERO = Expression.of(0)


def magnons_of(model):
    return model.magnons(model.values_at(ZERO), False)


def finder_of(model, index=None):
    return model.finder(model.values_at(ZERO), index, 5)


def numbered(model, numbers):
    return model.numbered_level(model.values_at(ZERO), list(map(Fraction, numbers)), 5)


def with_details(level, **changes):
    return replace(level, details=level.details | changes)


@pytest.mark.parametrize("is_mirrored", [False, True])
@pytest.mark.parametrize("anisotropy", [0.5, 2])
@pytest.mark.parametrize("tangent", [0.5, 1.5, 3])
def test_a_rapidity_has_the_momentum_of_its_magnon(tangent, anisotropy, is_mirrored):
    """Past y = √3 at Δ = 1/2, it leaves the real line."""
    magnons = replace(magnons_of(eb.XXZ(4, 1, anisotropy)), is_mirrored=is_mirrored)
    chart = rapidities(Expression.of(-anisotropy if is_mirrored else anisotropy))
    (root,) = ground._rapidities(magnons, [arb(tangent)])
    point, wave = chart.variable(root), (2 * I * arb(tangent).atan()).exp()
    assert abs(chart.a(point) / chart.b(point) - (wave if is_mirrored else -wave)) < 1e-12


def test_a_refined_solution_must_lie_inside_the_published_one():
    model = eb.XXZ(4, 1, 0.5)
    finder, level = finder_of(model), numbered(model, [0])
    assert finder._sharp(level).energy.rad() < 1e-18
    for momenta in ([], [arb(1, 1e-9)], [arb(0)]):
        with pytest.raises(Undecided, match="refined"):
            finder._sharp(with_details(level, momenta=momenta))


def test_refined_pairs_must_lie_inside_the_published_level(monkeypatch):
    model, sharp = eb.Richardson([0, 1], 1, 0.1), Level(0, arb(0), "", [acb(-1)])
    monkeypatch.setattr(model, "followed_level", lambda *_: sharp)
    finder = finder_of(model, 0)
    assert finder._sharp(Level(0, arb(0, 0.1), "")) is sharp
    with pytest.raises(Undecided, match="refined"):
        finder._sharp(Level(0, arb(1, 0.1), ""))
    monkeypatch.setattr(finder, "_charges", lambda _: [acb(arb(0.5, 1))] * 2)
    with pytest.raises(NeedsPrecision, match="derivative"):
        finder.by_derivative(sharp, ["n_0"])


def test_the_roots_of_holes_are_not_compared_with_those_of_particles():
    """The wide energy meets every level, so that only the roots can choose the state."""
    model = eb.TV(3, 2, 1, boundary="open")
    level = numbered(model, [1])
    (vector,) = finder_of(model).find(replace(level, energy=arb(0, 9)), False).span
    image = model.hamiltonian(model.values_at(ZERO)).apply(vector)
    assert all(abs(h - level.energy * v) < 1e-6 for h, v in zip(image, vector))


@pytest.mark.parametrize(
    ("roots", "details", "count"),
    [
        ([1, 2], {}, 2),
        ([0.5j, -0.5j, 1], {"singular": True}, 1),
        (None, {}, None),
        ([1, 1], {}, None),
        ([0.5j, 1], {}, None),
        ([-0.5j, 1], {}, None),
    ],
)
def test_roots_that_repeat_or_lie_on_one_pole_build_no_wave_function(roots, details, count):
    level = Level(0, arb(0), "", roots and list(map(acb, roots)), details=details)
    waves = eigenstates._waves(level, magnons_of(eb.XXZ(6, 3)))
    assert (waves and len(waves)) == count


@pytest.mark.parametrize(
    ("anisotropy", "roots", "is_uniform"), [(1, [], True), (1, [acb(0)], False), (0.5, [], False)]
)
def test_only_infinite_roots_of_an_isotropic_ring_make_a_uniform_state(
    anisotropy, roots, is_uniform
):
    model, level = eb.XXZ(6, 2, anisotropy), Level(0, arb(0), "", roots)
    found = correlations.ring_observables(model, model.values_at(ZERO), level, ["szsz_0_1"])
    assert (60 * found["szsz_0_1"]).contains(-1) if is_uniform else not found
    assert finder_of(model)._is_isotropic == (anisotropy == 1)


def test_a_descendant_has_no_derivative_by_the_anisotropy():
    model = eb.XXZ(4, 2)
    assert correlations._bond(model, model.values_at(ZERO), numbered(model, [0])) is None


def test_a_bond_is_that_of_the_one_solution_in_the_published_balls():
    """The lowest state of four spins has ⟨S·S⟩ = −1/2 on each bond."""
    model = eb.XXZ(4, 2)
    level, values = numbered(model, ["-1/2", "1/2"]), model.values_at(ZERO)
    assert (3 * correlations._bond(model, values, level)[1]).contains(-1)
    wide = [k + arb(0, 1.5) for k in level.details["momenta"]]
    with pytest.raises(Undecided, match="joined"):
        correlations._bond(model, values, with_details(level, momenta=wide))


def test_a_double_occupancy_is_that_of_the_one_solution_in_the_published_balls():
    """Two sites at U = 3 have E = (U − √(U² + 16))/2, whose slope is 1/5."""
    model = eb.Hubbard(2, 1, 1, 3, boundary="open")
    finder, level = finder_of(model), numbered(model, [1, 2, 1])
    assert (10 * finder.by_derivative(level, ["d"])["d"]).contains(1)
    wide = [k + arb(0, 3) for k in level.details["momenta"]]
    with pytest.raises(Undecided, match="joined"):
        finder.by_derivative(with_details(level, momenta=wide), ["d"])


@pytest.mark.parametrize(
    ("count", "hopping", "is_fixed"), [(1, 1, True), (1, 0, False), (2, 1, False)]
)
def test_free_electrons_have_one_double_occupancy_only_in_a_closed_shell(count, hopping, is_fixed):
    finder = finder_of(eb.Hubbard(4, count, count, 0, hopping))
    found = finder.by_derivative(Level(0, arb(0), ""), ["d"])
    assert found["d"] == 1 / 16 if is_fixed else not found

"""The roots of the dimer and of a cavity are compared with their eigenpair, and then published."""

from types import SimpleNamespace

import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.balls import widen
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, NeedsPrecision, Refuted
from exactbethe.models.ladders import levels
from exactbethe.models.ladders.charts import roots_of_factors
from exactbethe.models.ladders.form import Rapidities
from exactbethe.models.ladders.recurrence import Ladder
from exactbethe.solvers.root_clusters import RootSet, enclose_roots
from exactbethe.solvers.tridiagonal import Tridiagonal

ZERO = Expression.of(0)
NOW = acb(0)


def form_of(model):
    return model.root_form(model.values_at(ZERO))


def family_of(model):
    return model.study_family()(model, model.values_at(ZERO))


def eigenstate(index):
    model = eb.Dimer(2, 0.5, 0.7)
    energy, vector = Tridiagonal(lambda: model.hamiltonian(model.values_at(ZERO))).eigenpair(index)
    form = form_of(model)
    return form, enclose_roots(form.eigen_polynomial(energy, vector)).finite, energy, vector


def blurred(values, error):
    return [widen(value, arb(error)) for value in values]


def test_roots_must_have_the_energy_and_the_state_of_their_eigenpair():
    form, roots, energy, vector = eigenstate(0)
    levels._require_agreement(form, roots, energy, vector, 5)
    for arguments, error, words in [
        ((roots, energy + 0.01, vector), Refuted, "the energy"),
        ((roots, energy, vector[::-1]), Refuted, "the state"),
        ((blurred(roots, 1e-3), energy, vector), NeedsPrecision, "the energy"),
        ((roots, energy, blurred(vector, 1e-3)), NeedsPrecision, "the state"),
    ]:
        with pytest.raises(error, match=words):
            levels._require_agreement(form, *arguments, 5)
    form.amplitudes = lambda *_: [acb(0)] * 3
    with pytest.raises(NeedsPrecision, match="told from 0"):
        levels._require_agreement(form, roots, energy, vector, 5)


def test_roots_that_may_repeat_are_compared_too():
    form, roots, energy, vector = eigenstate(0)
    unsure = RootSet(roots, 0, simple=False)
    assert "Baxter" in levels._prove_bethe_roots(form, unsure, energy, vector, 5)[1]
    with pytest.raises(Refuted, match="the energy"):
        levels._prove_bethe_roots(form, unsure, energy + 0.01, vector, 5)


def test_the_second_solution_must_be_distinct_and_of_the_same_state(monkeypatch):
    form, roots, energy, vector = eigenstate(0)

    def prove(first, second):
        monkeypatch.setattr(levels, "enclose_zero", lambda *_: second)
        return levels._prove_bethe_roots(form, RootSet(first, 0, True), energy, vector, 5)[0]

    wide = blurred(roots, 1e-9)
    for pair in (roots, wide), (wide, roots):
        assert all(map(acb.contains, prove(*pair).finite, wide))
    with pytest.raises(NeedsPrecision, match="distinct"):
        prove(roots, [roots[0]] * 2)
    with pytest.raises(Refuted, match="the energy"):
        prove(roots, eigenstate(1)[1])


def test_a_ball_around_zero_asks_for_more_bits_unless_the_parameter_is_zero():
    form_of(eb.Dimer(1, 0, 0)).require_resolved(ZERO)
    with pytest.raises(NeedsPrecision, match="told from 0"):
        form_of(eb.Dimer(1, "exp(1e-30) - 1", 0)).require_resolved(ZERO)


def test_a_tiny_interaction_is_not_taken_for_none():
    """At c = 0 there is no λ, and z is given in its place."""
    (level,) = eb.roots(eb.Dimer(1, "exp(1e-30) - 1", 0), state=0, digits=5).states
    assert level.z is None and abs(level.roots[0] / 1e30 - 1) < 1e-4


def test_a_published_energy_has_a_margin_that_stays_clear_of_its_neighbours():
    assert levels._apart_from([arb(2)], arb(1), 5).contains(arb(1, 0.9e-8))
    assert levels._apart_from([arb(1e-20)], arb(0), 5) < 1e-22
    with pytest.raises(NeedsPrecision, match="5 digits"):
        levels._apart_from([arb(2)], arb(1, 1e-5), 5)


def test_wide_roots_are_not_reported():
    form = form_of(eb.Dimer(1, 1, 0))
    assert form.report(NOW, RootSet([acb(2)], 0, True), 5)["roots"][0].contains(2)
    with pytest.raises(NeedsPrecision, match="5 digits"):
        form.report(NOW, RootSet(blurred([acb(2)], 1e-3), 0, True), 5)


@pytest.mark.parametrize(
    ("scale", "shift", "least"), [(arb(1, 0.5), 0, 200), (1, 900, 1000), (1000, 0, 100)]
)
def test_infinity_is_far_in_both_variables(scale, shift, least):
    assert least <= Rapidities("roots", acb(scale), acb(shift)).infinity(2) < 1.01 * least


@pytest.mark.parametrize(
    ("y", "at_infinity"),
    [(0, 3), (arb(0, 1e-7), 3), (arb(1e-7, 1e-12), 3), (1e-7, 0), (arb(1.5e-6, 1e-9), 0)],
)
def test_a_root_is_at_infinity_if_it_is_proved_far_and_is_not_known(y, at_infinity):
    roots = roots_of_factors([((acb(1), acb(y)), 3)], arb(10**6), 5)
    assert (roots.at_infinity, len(roots.finite)) == (at_infinity, 3 - at_infinity)


def test_a_root_that_may_be_anywhere_asks_for_more_bits():
    with pytest.raises(NeedsPrecision, match="neither"):
        roots_of_factors([((acb(1), acb(arb(0, 1))), 1)], arb(10**6), 5)


def test_a_parameter_that_may_be_zero_gives_no_roots():
    dimer, cavity = form_of(eb.Dimer(1, c2=0, delta=1)), form_of(eb.TavisCummings(1, 1, 0, 1))
    assert dimer.rapidities(NOW).key == "z" and cavity.rapidities(NOW) is None
    dimer.kappa = dimer.rate = lambda _: acb(arb(0, 1))
    assert dimer.coupling(NOW).is_zero()
    with pytest.raises(NeedsPrecision, match="hopping"):
        dimer.explicit_roots(0)


@pytest.mark.parametrize("hopping", ["sin(t) - sin(t)", "sin(1)^2 + cos(1)^2 - 1"])
def test_a_dimer_without_hopping_has_no_bethe_equations(hopping):
    values = dict.fromkeys(("epsilon", "U", "V"), ZERO + 1) | {"J": Expression.of(hopping)}
    assert eb.Dimer(1, epsilon=1, J=1, U=1).scaled_parameters(values) is None


def test_the_studies_know_where_roots_exist_and_can_meet():
    models = [eb.Dimer(n, 1, 1) for n in (1, 2)] + [eb.TavisCummings(2, m, 1, 1) for m in (2, 3)]
    assert [family_of(model).can_degenerate for model in models] == [False, True] * 2
    assert family_of(models[0]).hopping_name is None
    with pytest.raises(InputError, match="at J = 0"):
        family_of(eb.Dimer(1, epsilon=1, J=0, U=1)).require_roots()


@pytest.mark.parametrize(
    ("c2", "moving", "is_free"), [(0, "delta", True), (0, "c2", False), (1, "delta", False)]
)
def test_free_roots_serve_only_while_the_bosons_stay_free(c2, moving, is_free):
    family = family_of(eb.Dimer(2, c2=c2, delta=1))
    assert (family.explicit_roots(family.point(), 0, moving) is not None) == is_free


def test_a_ladder_of_two_rungs():
    """H = [[0, 2], [2, 3]] has the level 4, with the vector (1, 2)."""
    ladder, energy = Ladder([acb(0), acb(3)], [acb(4)], acb(0), acb(2), 2), acb(4)
    assert ladder.characteristic(energy) == 0 and ladder.state(energy) == [1, 2]
    assert ladder.coefficients(energy) == [1, 1]


def test_an_operator_with_one_more_drive_is_another():
    model = eb.XXZ(2, 1)
    first, second = (model.creation(model.values_at(ZERO)) for _ in range(2))
    assert first.is_same(second)
    second.drives.append(ZERO)
    assert not first.is_same(second)


def test_a_logarithm_of_a_ball_around_zero_is_not_reported():
    model = eb.Spins("xxz", ["1/2", "1/2"], 1, [0, 1], anisotropy=0.5)
    creation = model.creation(model.values_at(ZERO))

    def report(finite, at_infinity):
        return creation.report(NOW, SimpleNamespace(finite=finite, at_infinity=at_infinity), 5)

    assert report([acb(1)], 0)["roots"][0].contains(0)
    assert report([], 1) == report([acb(0)], 0) == {}

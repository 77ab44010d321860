"""Each hypothesis of the searches for coincident roots."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
from flint import arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.problem import Problem
from exactbethe.errors import NeedsPrecision, Refuted, Undecided
from exactbethe.solvers.sign_change import SignChange
from exactbethe.studies.degeneracies import degeneracies, description, search
from exactbethe.studies.degeneracies.elimination import Zero, can_eliminate
from exactbethe.studies.degeneracies.line import Line
from exactbethe.studies.degeneracies.result import Neighbour

# Its highest state has a double root at Δ = 10/3.
DOUBLE = eb.Dimer(2, c2="3/2", delta=0)
FREE = eb.Dimer(2, c2=0, delta=0)


@pytest.fixture(autouse=True)
def precision():
    with working(128):
        yield


@pytest.fixture
def undescribed(monkeypatch):
    """A degeneracy is then its state and its value."""
    monkeypatch.setattr(
        search, "describe", lambda _, state, value, *rest: SimpleNamespace(state=state, value=value)
    )


def line_of(model, name):
    return Line(model.study_family()(model, model.values_at(Expression.of(0))), name)


def search_of(line, low, high, indices=(0,)):
    return search.Search(line, indices, Expression.of(low), Expression.of(high), 5)


@pytest.mark.parametrize(
    ("model", "name", "energy", "most"),
    [
        (eb.Dimer(1, 1, 0), "delta", lambda x: x / 2 + (x * x / 4 + 1) ** 0.5, 1.01),
        (eb.Dimer(4, epsilon=0, J=1, U=0), "J", lambda x: 4 * x, 5),
    ],
    ids=["diagonal", "hopping"],
)
def test_a_level_is_enclosed_for_every_parameter_of_a_ball(model, name, energy, most):
    _, found = line_of(model, name).level(model.dimension - 1, arb(100, 1))
    assert found.contains(energy(99)) and found.contains(energy(101)) and found.rad() < most


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        (DOUBLE, {"between": (0, 1, 2)}, "two numbers"),
        (eb.TavisCummings(1, 2, g=0, delta=1), {}, "no Bethe roots"),
        (eb.Dimer(7, c=0, delta=1), {"state": 0, "points": 2}, "every value of delta"),
        (eb.Dimer(2, epsilon=1, J=1, U=0), {"parameter": "J"}, "every value of J"),
    ],
)
def test_a_search_with_no_list_for_an_answer_is_refused(model, options, words):
    assert degeneracies(Problem(eb.Dimer(1, 1, 0)), between=(1, 2)).complete
    with pytest.raises(eb.InputError, match=words):
        degeneracies(Problem(model), **{"between": (1, 2)} | options)


def test_an_irrational_parameter_is_searched_on_a_grid_which_proves_no_absence():
    model = eb.Dimer(2, c2="pi", delta=0)
    assert not can_eliminate(line_of(model, "delta"))
    found = degeneracies(Problem(model), between=(0, 1), state=0, points=2)
    assert found.verdict == "certified" and not found.complete


def test_a_zero_that_stays_undecided_leaves_the_search_incomplete(monkeypatch):
    def at_zero(*_):
        raise Undecided("no")

    monkeypatch.setattr(search.Search, "_at_zero", at_zero)
    found = degeneracies(Problem(DOUBLE), between=(3, 4))
    assert found.verdict == "undecided" and not found.complete


@pytest.mark.usefixtures("undescribed")
def test_a_zero_is_given_to_as_many_states_as_must_have_it():
    def states(zero, low=-1, high=1, indices=(0, 1, 2)):
        found = search_of(line_of(FREE, "c2"), low, high, indices)._at_zero(zero)
        return [one.state for one in found]

    assert states(Zero(Fraction(0), 2)) == [0, 2]
    assert states(Zero(Fraction(0), 2), indices=[2]) == [2]
    with pytest.raises(NeedsPrecision, match="in which states"):
        states(Zero(Fraction(0), 1))
    with pytest.raises(Refuted):
        states(Zero(Fraction(0), 3))
    for ends in ("exp(1e-200) - 1", 1), (-1, "1 - exp(1e-200)"):
        assert states(Zero(Fraction(0), 2), *ends) == []


def stand_in(coincidence):
    return SimpleNamespace(family=SimpleNamespace(model=DOUBLE), coincidence=coincidence)


def test_a_value_that_may_be_zero_has_no_sign():
    line = stand_in(lambda _, point: arb(0, 1) if point == 1 else arb(1))
    assert list(search_of(line, 0, 2).sign_changes(3)) == []


def test_the_grid_lies_inside_the_range():
    line = stand_in(lambda _, point: point - 4)
    ((_, change),) = search_of(line, "pi", "2*pi").sign_changes(2)
    with working(1000):
        assert arb.pi() < change.low < 3.2 and 6.2 < change.high < 2 * arb.pi()
    with pytest.raises(Undecided, match="too narrow"):
        list(search_of(line, "pi", "pi + 1e-200").sign_changes(2))


@pytest.mark.usefixtures("undescribed")
def test_a_change_of_sign_is_narrowed_to_a_ball_that_holds_its_zero():
    line = stand_in(lambda _, point: point * point - 2)
    value = search_of(line, 1, 2).in_change(0, SignChange(arb(1), arb(2))).value
    with working(1000):
        assert value.contains(arb(2).sqrt()) and value.rad() < 1e-20


def test_the_separation_beside_a_degeneracy_is_that_of_the_closed_form():
    gap, _ = description._near(line_of(FREE, "delta"), 1, Fraction(3, 2), in_z=True)
    assert gap.contains(2.5) and gap.rad() < 1e-8


def test_a_degeneracy_needs_coincident_roots_its_digits_and_distinct_roots_beside_it(monkeypatch):
    def describe(value, digits=5, separation=1):
        rows = [Neighbour(arb(k), arb(separation), arb(0)) for k in range(1, 15)]
        monkeypatch.setattr(description, "_neighbours", lambda *_: rows)
        return description.describe(line_of(DOUBLE, "delta"), 2, value, None, "", digits)

    found = describe(value := arb(10) / 3 + arb(0, 1e-16))
    assert found.value.contains(value) and found.energy.contains(7.5) and found.multiplicity == 2
    with pytest.raises(NeedsPrecision, match="to 12 digits"):
        describe(value, digits=12)
    with pytest.raises(NeedsPrecision, match="beside a degeneracy"):
        describe(value, separation=0)
    with pytest.raises(Refuted):
        describe(arb(3))

"""The error of an unvalidated run is a proved bound."""

from types import SimpleNamespace

import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.budget import Interruption, budget
from exactbethe.arithmetic.expression import Expression
from exactbethe.certify.problem import Problem
from exactbethe.errors import Refuted, Undecided
from exactbethe.solvers.guesses.arithmetics import FLOAT64
from exactbethe.studies.precision import dynamics, precision, result, statics

DIMER = eb.Dimer(1, c=1, delta=0)


@pytest.mark.parametrize(
    ("found", "truth", "distance"),
    [
        ([0, 0.5], [0, 0], 0.5),
        ([0, 0], [0, 0.5], 0.5),
        ([1, 5], [4, 1], 0.25),
        ([0], [arb(0.25, 0.125)], 0.375),
    ],
)
def test_the_distance_of_root_sets_is_that_of_the_worst_root_of_either(found, truth, distance):
    bound = statics._set_distance(list(map(acb, found)), list(map(acb, truth)))
    assert distance <= bound < 1.001 * distance


def test_a_root_that_is_not_a_number_is_not_near_any_other():
    assert not statics._set_distance([acb(1), acb(arb("nan"))], [acb(1), acb(1)]).is_finite()


@pytest.fixture
def ground():
    """Its root is λ = 1, and its vector (1, −1)/√2."""
    family = DIMER.study_family()(DIMER, DIMER.values_at(Expression.of(0)))
    return statics.Eigenproblem(family, 0, 10)


def test_a_run_on_the_roots_has_the_error_of_what_it_found(ground):
    ground._paper = lambda _: [1.25 + 0j]
    assert 0.25 <= ground.run(result.PAPER, FLOAT64).error < 0.2501


def test_an_expansion_has_the_error_of_what_it_found(ground, monkeypatch):
    monkeypatch.setattr(type(ground.equations), "expand_pole_free", lambda *_: [0j, 1 + 0j])
    error = ground.expand(result.DIVIDED_DIFFERENCES, FLOAT64).error
    assert 0 <= error - (2 - 2**0.5) ** 0.5 + 1e-12 < 1e-6


@pytest.fixture
def evolution():
    return dynamics.Evolution(DIMER, Problem.of(DIMER, [1, 0], [0]), 20, 1)


def test_an_evolution_has_the_error_of_its_worst_time(evolution):
    def follow(name, arithmetic, errors):
        errors += [(0.0, evolution._error(0, [acb(1), acb(miss)])) for miss in (0.125, 0.5, 0.25)]

    evolution._follow = follow
    assert 0.5 <= evolution.run(result.FOCK, FLOAT64).error < 0.5001


@pytest.mark.parametrize(
    ("error", "outcome", "digits"),
    [(ZeroDivisionError, "broke down", 0.0), (dynamics.OutOfWork, "out of work", None)],
)
def test_an_evolution_that_ends_early_claims_no_error(evolution, error, outcome, digits):
    def follow(*_):
        raise error

    evolution._follow = follow
    run = evolution.run(result.FOCK, FLOAT64)
    assert (run.outcome, run.approx_digits, run.error) == (outcome, digits, None)


def test_a_run_whose_error_is_not_finite_broke_down():
    assert result.Run.of(result.FOCK, "float64", 53, arb("nan")).outcome == "broke down"


def test_nothing_is_measured_against_a_reference_that_is_not_certified():
    with budget(interrupted=Interruption("enough")), pytest.raises(Undecided, match="reference"):
        dynamics.Evolution(DIMER, Problem.of(DIMER, [1, 0], [0]), 20, 1)


@pytest.mark.parametrize(("verdict", "error"), [("refuted", Refuted), ("undecided", Undecided)])
def test_the_waste_is_that_of_a_certified_route(evolution, verdict, error, monkeypatch):
    watched = SimpleNamespace(verdict=verdict, reason="why"), SimpleNamespace(enclosures={})
    monkeypatch.setattr(dynamics, "watch_bethe_route", lambda *_: watched)
    with pytest.raises(error, match="why"):
        evolution.waste()


def test_an_eigenstate_needs_hopping_and_a_root():
    for model, words in (
        (eb.TavisCummings(1, 0, 1, 1), "M = 0"),
        (eb.TavisCummings(1, 1, 0, 1), "g"),
    ):
        with pytest.raises(eb.InputError, match=words):
            precision(Problem(model))

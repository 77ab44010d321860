"""Time series: the error of a row, the width of the truth, and what a solver's result must be."""

from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.adapters import Solution
from exactbethe.arithmetic.expression import Expression
from exactbethe.certify import metering
from exactbethe.certify.problem import Problem, Times
from exactbethe.checking import observing
from exactbethe.checking.claims import SeriesClaims, population_index
from exactbethe.checking.result import Row
from exactbethe.checking.series import SeriesJudge
from exactbethe.checking.solutions import _is_matrix_of, posed, require_first_time, solution_claims
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.checking.tolerance import Tolerance
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.models.slips import Run
from exactbethe.solvers.doubles.vector import RoundedVector
from tests.bounds.checking.support import assert_spans

SPIN, UP = eb.Matrix([[0, 1], [1, 0]]), eb.Fock(0)
ZERO, TOLERANCE = Expression.exact(0), Tolerance.of(1e-6)


@pytest.mark.parametrize(
    ("tol", "verdict"), [(0.2, "refuted"), (0.5, "undecided"), (0.8, "certified")]
)
def test_the_error_of_a_row_is_the_largest_of_its_columns(tol, verdict):
    truth = {"a": arb(0.4375, 0.3125), "b": arb(0.3125, 0.0625), "c": arb(0)}
    claims = SeriesClaims(times=[entry_of(0)], values={name: [entry_of(0)] for name in truth})
    judge = SeriesJudge(None, claims, Tolerance.of(tol))
    judge._receive([0], 0, truth)
    assert (judge._rows[0].verdict, judge._rows[0].column) == (verdict, "b")
    assert_spans(judge._rows[0].error, 0.25, 0.75)


def test_an_imaginary_part_is_an_error():
    assert eb.check(SPIN, UP, t=[0], population_0=[1 + 0.1j]).verdict == "refuted"


def test_a_truth_in_balls_has_the_digits_that_are_reported():
    run = Run(SPIN, lambda: [acb(arb(1, 1e-5)), acb(0)], ZERO)
    with pytest.raises(Undecided, match="to 6 digits"):
        observing.observe(run, [ZERO], [observing.STATE], 6, lambda *_: None)


def test_a_truth_in_doubles_has_the_digits_that_are_reported(monkeypatch):
    meter = SimpleNamespace(read=lambda *_: [{}])
    batch = [SimpleNamespace(place=0)], [], [RoundedVector(np.ones(1), 4e-7)]
    monkeypatch.setattr(metering, "climb", lambda *given: given[-1](meter, [batch]))
    with pytest.raises(NeedsPrecision, match="to 6 digits"):
        run = Run(SPIN, list, ZERO)
        observing._in_doubles(run, None, [observing.STATE], 6, [False], lambda *_: None)


@pytest.mark.parametrize("name", ["photons_1", "population_e", "population_²"])
def test_an_observable_is_not_taken_for_a_population(name):
    assert population_index(name) is None


@pytest.mark.parametrize(
    ("arrays", "words"),
    [
        ({"population_2": [0]}, "there is no population_2"),
        ({"propagator": np.eye(2), "energy": [7]}, "give it alone"),
        ({"amplitudes": 0.5}, "give one for each time"),
        ({"energy": [0], "columns": [1, 2]}, "columns must be names"),
    ],
)
def test_what_does_not_fit_the_model_is_refused(arrays, words):
    with pytest.raises(eb.InputError, match=words):
        eb.check(SPIN, UP, t=[0], **arrays)


def test_a_rival_reading_that_does_not_fit_the_model_is_passed_over():
    assert eb.check(SPIN, UP, [[0, 9, 9]] * 5, columns="t,populations").verdict == "refuted"


@pytest.mark.parametrize(
    ("stated", "initial", "parts", "words"),
    [
        (Problem(SPIN, UP, Times.grid(1, 2, 3)), None, {}, "the problem starts at t = 1"),
        (SPIN, [1, 0.01], {}, "solvers do not normalise"),
        (SPIN, None, {"propagators": [None]}, "solve from the identity"),
        (SPIN, UP, {"values": {"population_2": [0]}}, "there is no population_2"),
        (SPIN, UP, {"states": [np.ones(3)]}, "a state has 3 numbers"),
        (SPIN, UP, {"values": {"time": [0]}}, "nothing in the result"),
    ],
)
def test_a_result_of_another_problem_is_refused(stated, initial, parts, words):
    solution = Solution(times=[0], start=0.0, **parts)
    with pytest.raises(eb.InputError, match=words):
        solution_claims(posed(stated, initial, None, solution, TOLERANCE), solution, [])


def test_no_operator_is_a_population_beyond_the_basis():
    projector, problem = np.diag([0, 1]), Problem.of(SPIN)
    found = [_is_matrix_of(f"population_{k}", projector, problem) for k in range(3)]
    assert found == [False, True, False]


def test_a_wrong_first_state_may_be_a_later_one_unless_it_is_only_rounded():
    def require(error):
        result = SimpleNamespace(rows=[Row(row=1, verdict="refuted", error=arb(error))])
        require_first_time(Solution([0], 0.0, is_start_known=False), result)

    require(1e-15)
    with pytest.raises(eb.InputError, match="give that as `start`"):
        require(1.5e-14)

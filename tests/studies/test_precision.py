import json

import mpmath
import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.certify.problem import Problem
from exactbethe.models.ladders.float_equations import Inapplicable
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages import page_of
from exactbethe.solvers.guesses.arithmetics import FLOAT32, FLOAT64, Software
from exactbethe.solvers.guesses.extrapolation import Extrapolator
from exactbethe.studies.precision import result as names
from exactbethe.studies.precision.advice import advise
from exactbethe.studies.precision.dynamics import Evolution
from exactbethe.studies.precision.formulations import BY_NAME

JUMP = [{"until": 0.2, "value": 0.3}, {"value": "cos(t)"}]


def precision(*arguments, **options):
    result = eb.study("precision", *arguments, **options)
    assert result.verdict == "certified"
    json.dumps(result.to_dict(), allow_nan=False)
    return result


def digits_of(rows, formulation, **wanted):
    (row,) = (
        row
        for row in rows
        if row.formulation == formulation and all(getattr(row, k) == v for k, v in wanted.items())
    )
    return row.approx_digits


@pytest.fixture(scope="module")
def beside_a_double_root():
    return precision(eb.Dimer(2, c2="3/2", delta="10/3 + 1e-20"), state=2, digits=25, bits=[200])


def test_the_advice_pays_for_a_double_root(beside_a_double_root):
    """Rounding Δ moves these roots by 10^9 times as much, so 25 digits cost over 110 bits."""
    for advice in beside_a_double_root.advice:
        assert advice.tested and 110 < advice.bits < 200
        runs = beside_a_double_root.runs
        assert digits_of(runs, advice.formulation, bits=advice.bits) >= 25
        assert digits_of(runs, advice.formulation, bits=53) < 10


def test_half_a_digit_is_lost_for_each_decade_nearer_a_double_root(beside_a_double_root):
    found, rows = beside_a_double_root.degeneracy, beside_a_double_root.against_distance
    assert found.state == 2 and abs(found.value * 3 - 10) < 1e-14
    kept = [digits_of(rows, names.POLYNOMIAL, at=k, arithmetic="float64") for k in range(1, 15)]
    assert np.polyfit(range(1, 15), kept, 1)[0] == pytest.approx(-0.5, abs=0.1)


def test_the_triple_sum_loses_more_than_divided_differences():
    result = precision(eb.Dimer(20, c=0.531, delta=0.697), digits=10, bits=[160], state=0)
    triple, divided = (digits_of(result.expansions, name, bits=160) for name in names.EXPANSIONS)
    assert 30 < triple < divided - 5 < 48
    assert all(waste.approx_digits_wasted >= 0 for waste in result.waste) and result.waste


def test_the_advised_bits_reach_the_digits_in_an_evolution():
    model, times = eb.Dimer(2, c=0.531, delta="0.697 + cos(t^2)"), [0.3, 0.6]
    before = mpmath.mp.prec
    result = precision(model, eb.Eigenstate(0), times, digits=18, bits=[])
    assert mpmath.mp.prec == before
    assert [advice.formulation for advice in result.advice] == list(names.FORMULATIONS)
    assert {waste.route for waste in result.waste} == {"Bethe route", "exact route"}
    assert all(waste.approx_digits_wasted >= 0 for waste in result.waste)
    evolution = Evolution(model, Problem.of(model, eb.Eigenstate(0), times), 40, effort=1)
    for advice in result.advice:
        assert advice.tested
        assert evolution.run(advice.formulation, Software(advice.bits)).error < 1e-18
        assert evolution.run(advice.formulation, Software(advice.bits - 20)).error > 1e-18


@pytest.mark.parametrize(
    ("model", "inapplicable"),
    [
        (eb.Dimer(3, c2=-0.5, delta=JUMP), ()),
        (eb.Dimer(3, epsilon="t", J=-2, U=1, V=0.3), ()),
        (eb.Dimer(3, c="1 + t/2", delta=1), (names.PAPER, names.POLYNOMIAL)),
        (
            eb.Dimer(2, c=[{"until": 0.2, "value": 1}, {"value": 2}], delta=1),
            names.FORMULATIONS[:2],
        ),
        (eb.TavisCummings(3, 2, [{"until": 0.2, "value": 1}, {"value": -2}], JUMP), ()),
        (eb.TavisCummings(3, 2, "1 + t", 0.4), (names.PAPER,)),
        (eb.TavisCummings(1, 3, 0.7, "t"), names.FORMULATIONS[:2]),
    ],
)
def test_every_formulation_solves_the_same_problem_or_says_why_not(model, inapplicable):
    initial = eb.Amplitudes([1, "2j", -1.5, 0.7][: model.dimension])
    evolution = Evolution(model, Problem.of(model, initial, [-0.1, 0.2, 0.4]), 25, effort=1)
    for name in names.FORMULATIONS:
        if name in inapplicable:
            with pytest.raises(Inapplicable):
                evolution.run(name, FLOAT64)
        else:
            assert evolution.run(name, FLOAT64).error < 1e-12


def test_float32_is_not_promoted():
    model = eb.Dimer(3, c=0.5, delta="t")
    problem = Problem.of(model, eb.Eigenstate(0), [1])
    (segment,) = Evolution(model, problem, 10, effort=1).legs[0]
    with working(200):
        for formulation in BY_NAME.values():
            piece = formulation(model, segment, FLOAT32)
            state = piece.begin(problem.initial.vector(model, problem.start))
            state = Extrapolator(FLOAT32.real, 24, 10**5).advance(
                piece.field, state, arb(0), arb(1)
            )
            assert {type(x) for x in state + piece.amplitudes(arb(1), state)} == {np.complex64}


def test_the_integrator_keeps_nearly_all_the_bits():
    arithmetic = Software(150)
    with working(300):
        solver, start = Extrapolator(arithmetic.real, 150, 10**5), [arithmetic.complex(acb(1))]
        (end,) = solver.advance(lambda _, y: [1j * y[0]], start, arb(0), arb(2))
        assert abs(arithmetic.ball(end) - acb(0, 2).exp()) < 2.0**-140


def test_advice_that_fails_its_test_is_raised_or_withheld():
    def run(bits, lost):
        return names.Run.of("x", "mpmath", bits, arb(2) ** (lost - bits))

    raised = advise("x", [run(53, 3)], 30, lambda bits: run(bits, 40))
    assert raised.tested and raised.bits >= 140
    hopeless = advise("x", [run(53, 53)], 30, lambda bits: run(bits, bits))
    assert not hopeless.tested and hopeless.bits is None


def test_digits_that_only_round_up_to_those_asked_for_do_not_pass_the_test():
    def run(bits):
        return names.Run.of("x", "mpmath", bits, arb("1.005e-30"))

    assert run(120).approx_digits == 30
    assert not advise("x", [run(120)], 30, run).tested


def test_advice_is_not_presented_as_proved(beside_a_double_root):
    assert any("beside the certified answer" in note for note in beside_a_double_root.notes)
    page = page_of(Field(beside_a_double_root.to_dict()))
    assert "advice is measured" in page.meaning


@pytest.mark.parametrize("model", [eb.Dimer(2, c2="3/2", delta="10/3"), eb.Dimer(2, c=0, delta=1)])
def test_a_multiple_root_has_advice_only_for_the_linear_formulations(model):
    advice = precision(model, state=2, digits=10, bits=[]).advice
    assert [one.tested for one in advice] == [False, False, True, True]


def test_no_waste_is_reported_where_the_reference_cannot_resolve_the_error():
    model = eb.Dimer(2, epsilon=1, J=0, U=1)
    result = precision(model, eb.Fock(1, 1), [1], digits=10, bits=[])
    assert result.best == names.FOCK and result.waste == []

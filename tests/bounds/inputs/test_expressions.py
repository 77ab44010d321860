"""Formulas and schedules are read whole, or refused."""

from fractions import Fraction

import pytest
from flint import acb, arb

from exactbethe.arithmetic.complex_parts import complex_parts
from exactbethe.arithmetic.decimals import proved_text
from exactbethe.arithmetic.evaluation import evaluator
from exactbethe.arithmetic.expression import Expression, real_expression
from exactbethe.arithmetic.neighbours import touching_pairs
from exactbethe.arithmetic.parsing import parse
from exactbethe.arithmetic.schedule import Schedule
from exactbethe.errors import InputError, NeedsPrecision


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("abs(1j*t)", "cannot hold j"),
        ("max(t)", "takes from 2 to"),
        ("heaviside(t, 1, 2)", "takes one argument"),
        ("heaviside(t, t)", "takes one argument"),
        ("cos(0,5*t)", "takes one argument"),
        ("+".join(["t % 2"] * 13), "at most 12 times"),
        ("2*(t + 1", "an operator or '\\)'"),
        ("cos 2*t)", "'\\(' after cos"),
        ("sqrt(-1)", "is not real"),
    ],
)
def test_a_bad_formula_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        real_expression(text)


@pytest.mark.parametrize("text", ["(1 + 1j*t)^0.5", "(1 + 1j*t)^1.5", "sqrt(1j*1j*t)"])
def test_a_complex_root_has_no_parts(text):
    with pytest.raises(InputError, match="cannot find the real and imaginary parts"):
        complex_parts(parse(text))


@pytest.mark.parametrize("text", ["cos(t + 1j)", "(t + 1j)*(2 + 3j*t)", "(t + 1j)^-2", "2^(1j*t)"])
def test_the_parts_add_up_to_the_whole(text):
    whole, real, imaginary = (
        evaluator(x)(acb(2)) for x in (parse(text), *complex_parts(parse(text)))
    )
    assert abs(whole - real - acb(0, 1) * imaginary) < 1e-15


def test_a_constant_that_needs_more_bits_gives_no_ball():
    with pytest.raises(NeedsPrecision, match="could not be evaluated"):
        Expression.of("1/(1 - cos(1e-30))").ball()


def test_a_ball_around_zero_is_not_printed_as_zero():
    assert proved_text(arb(0, 0.249), 5) == "0 ± 0.25"


def test_a_ball_with_no_value_may_touch_any_other():
    assert {(0, 2), (1, 2)} <= set(touching_pairs([acb(0), acb(5), acb(arb.nan())]))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"times": "123", "values": "456"}, "expected a list of numbers"),
        ({"times": [], "values": []}, "give from 1 to"),
        ([], "has from 1 to"),
        ([{"value": 1, "Value": 2}], "given twice"),
        ([{"until": 1}], "`value` is missing"),
        ([{"value": 1}, {"until": 1, "value": 2}], "`until` is missing"),
    ],
)
def test_a_bad_schedule_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        Schedule.of(given)


@pytest.mark.parametrize(
    ("given", "expected"),
    [("pi", True), ("t", False), ([{"until": 1, "value": 1}, {"value": 2}], False)],
)
def test_a_schedule_is_constant_only_with_one_constant_piece(given, expected):
    assert Schedule.of(given).is_constant == expected


@pytest.mark.parametrize("end", [Fraction(1, 3), Fraction(1, 2)])
def test_a_piece_holds_up_to_but_not_at_its_end(end):
    schedule = Schedule.of([{"until": end, "value": 1}, {"value": 2}])
    times = [end - Fraction(1, 10**30), end, end + Fraction(1, 10**30)]
    assert [schedule.piece_at(Expression.exact(time)).rational for time in times] == [1, 2, 2]

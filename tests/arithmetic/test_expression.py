from decimal import Decimal
from fractions import Fraction
from numbers import Real

import numpy as np
import pytest
from flint import acb
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

from exactbethe.arithmetic.expression import Expression, real_expression
from exactbethe.arithmetic.precision import working
from exactbethe.arithmetic.regularity import require_regular
from exactbethe.arithmetic.schedule import Schedule
from exactbethe.arithmetic.syntax import FUNCTIONS
from exactbethe.errors import InputError
from tests.oracle import assert_encloses

of = Expression.of
TOKENS = [*FUNCTIONS, *"+-*/^()(). tj", "**", "pi", "0", "9", "0.5", "1e999", "1e-999", "2j", "e"]


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        (0.531, Fraction(531, 1000)),
        (np.float32(0.531), Fraction(531, 1000)),
        (Decimal("1e-30"), Fraction(1, 10**30)),
        (Fraction(2, 3), Fraction(2, 3)),
        ("-2^2", -4),
        ("2^-1", Fraction(1, 2)),
        ("2**3^2", 512),
        ("1/2/4", Fraction(1, 8)),
        ("1-2-3", -4),
        ("−0.5", Fraction(-1, 2)),
        ("10/3 + 1e-40", Fraction(10, 3) + Fraction(1, 10**40)),
        ("+".join(["1"] * 5000), 5000),
        ("(" * 100 + "7" + ")" * 100, 7),
    ],
    ids=lambda value: str(value)[:20],
)
def test_inputs_are_exact(value, exact):
    assert of(value).rational == exact
    assert of(of(value).text).rational == exact


def test_an_mpf_keeps_its_digits_outside_its_context():
    with mp.workdps(50):
        third = mp.mpf(1) / 3
    assert abs(of(third).rational - Fraction(1, 3)) < Fraction(1, 10**49)


def test_an_mpf_means_what_the_same_float_means():
    with mp.workprec(53):
        for value in (0.531, 1 / 3, 0.1 + 0.2, -1e-300, 0.0):
            assert of(mp.mpf(value)).rational == of(value).rational


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_match_mpmath(name, precise):
    with working(200):
        value = of(f"{name}(t/3 + 1)^2 * 2^t").evaluator()(acb(0.5))
    assert_encloses(value, getattr(mp, name)(mp.mpf(7) / 6) ** 2 * mp.sqrt(2), 1e-55)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("__import__('os')", "unknown name"),
        ("coz(t)", "did you mean 'cos'"),
        ("2t", "an operator"),
        ("", "the end"),
        ("1/0", "division by zero"),
        ("log(0)", "no finite value"),
        ("tan(pi/2)", "no finite value"),
        ("9^9^9^9^9", "out of range"),
        ("1e99999999999999999999", "out of range"),
        ("exp(-1e9)", "out of range"),
        ("(" * 101 + "1" + ")" * 101, "levels"),
        ("1" * 10_001, "characters"),
        ("1j*t", "cannot hold j"),
        ("sqrt(-1)*t", "not real"),
        (float("nan"), "finite"),
        (True, "expected a number"),
        (lambda t: t, "expected a number"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else type(value).__name__,
)
def test_refusals_name_their_cause(value, cause):
    with pytest.raises(InputError, match=cause):
        real_expression(value)


@settings(max_examples=1500)
@given(st.text(max_size=20) | st.lists(st.sampled_from(TOKENS), max_size=12).map("".join))
def test_any_string_gives_a_value_or_a_clear_refusal(text):
    try:
        expression = of(text)
    except InputError as error:
        assert 10 < len(str(error)) < 400
    else:
        assert of(expression.text) == expression
        with working(1 << 13):
            assert not expression.is_constant or expression.ball().is_finite()


def _trees(children):
    return st.tuples(children, st.sampled_from("+-*"), children).map(" ".join) | children.map(
        lambda text: f"-({text})**2"
    )


@given(st.recursive(st.integers(0, 9).map(str), _trees, max_leaves=8))
def test_precedence_is_pythons(text):
    assert of(text).rational == eval(text)


def test_a_pole_inside_a_bounded_function_is_not_hidden():
    assert not of("sin(1/t)").evaluator()(acb("0 +/- 0.1")).is_finite()
    assert not of("0*log(t)").evaluator()(acb(-1)).is_finite()


@pytest.mark.parametrize(
    ("drive", "message"),
    [
        ("1/(t - 1.25)", "singular or not real at t = 1.25"),
        ("sqrt(1.5 - t)", "at t = 1.5"),
        ("log(t)", "at t = 0"),
        ("tan(t)", "at t = 1.5707963"),
        ("exp(exp(10*t))", "grows past 1e1000 at t = 0.774"),
    ],
)
def test_an_irregular_drive_is_refused_with_its_time(drive, message):
    with pytest.raises(InputError, match=message):
        require_regular(of(drive), of(0), of(2))


def test_equal_irrational_times_are_seen_to_be_equal():
    assert (of("2*pi") * Fraction(1, 2)).compare(of("pi")) == 0
    assert of("pi").compare(of("3.14159265358979323846264338327950288")) == 1


def test_a_piece_is_valid_up_to_but_not_at_its_end():
    schedule = Schedule.of([{"until": "pi", "value": 1}, {"Until": 4, "value": "t"}])
    assert [schedule.piece_at(of(t)).text for t in (-5, 3, "pi")] == ["1", "1", "t"]
    with pytest.raises(InputError, match="no value at t = 5"):
        schedule.piece_at(of(5))
    with pytest.raises(InputError, match="must rise"):
        Schedule.of([{"until": 2, "value": 1}, {"until": 1, "value": 1}, {"value": 0}])


@Real.register
class Padded:
    """As gmpy2's numbers, it keeps the trailing zeros of its mantissa."""

    def __init__(self, raw):
        self._mpf_ = raw


@pytest.mark.parametrize(
    ("raw", "value"),
    [((0, 3 << 198, -199, 200), 1.5), ((1, 3 << 198, -199, 200), -1.5), ((0, 0, 1, 1), 0)],
)
def test_a_float_with_trailing_zeros_is_read(raw, value):
    assert Expression.of(Padded(raw)).rational == value

"""Zeros, signs and switches of drives, against closed forms."""

import math
from fractions import Fraction

import pytest
from flint import acb, acb_series, arb

import exactbethe as eb
from exactbethe import limits
from exactbethe.arithmetic import zeros
from exactbethe.arithmetic.balls import rational_ball
from exactbethe.arithmetic.evaluation import constant_value, evaluator
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.normal_form import are_proportional, normal_form
from exactbethe.arithmetic.parsing import parse
from exactbethe.arithmetic.pieces import analytic_pieces, just_after
from exactbethe.arithmetic.regularity import require_regular
from exactbethe.arithmetic.signs import require_real, sign_of
from exactbethe.arithmetic.switches import branch
from exactbethe.arithmetic.syntax import Implicit, number, substitute
from exactbethe.errors import InputError, Undecided

PI = math.pi


def known_only_as(ball):
    return Implicit("implicit", number=type("Number", (), {"ball": lambda _: ball})())


@pytest.mark.parametrize(
    ("text", "start", "stop", "expected"),
    [
        ("(t - 1)*(t - 2)", 0, 3, [1, 2]),
        ("sin(t)", 100, 150, [k * PI for k in range(32, 48)]),
        ("sin(t)", -150, -100, [k * PI for k in range(-47, -31)]),
        ("2*cos(t) + 1", 0, 7, [2 * PI / 3, 4 * PI / 3]),
        ("sin(t - t + 1)", 0, 7, []),
        ("sinh(t - 1)", 0, 3, [1]),
        ("log(t)", Fraction(1, 2), 3, [1]),
        ("t^2 - 2", -2, 2, [-(2**0.5), 2**0.5]),
    ],
)
def test_every_zero_is_found(text, start, stop, expected):
    found = zeros.cuts(parse(text), number(start), number(stop))
    assert [float(constant_value(time).real) for time in found] == pytest.approx(expected)


def test_a_zero_at_the_point_of_bisection_is_kept():
    middle = zeros.between(number(0), number(1))
    assert zeros.cuts(parse(f"t^2 - ({middle.value})^2"), number(0), number(1)) == [middle]


def test_the_time_between_two_close_ones_is_strictly_inside():
    stop = 1 + Fraction(1, 10**40)
    assert 1 < zeros.between(number(1), number(stop)).value < stop


def test_a_zero_near_a_round_number_is_not_that_number():
    [zero] = zeros.cuts(parse("t^2 - 1 - 1e-200"), number(0), number(2))
    assert isinstance(zero, Implicit)


def test_a_zero_is_not_taken_for_its_round_neighbour():
    gap = Fraction(1, 10**30)
    function = parse("t^2 - (2 + 1e-30)*t + 1 + 1e-30")
    zero = zeros.SimpleZero(function, 1 + 3 * gap / 4, 1 + 2 * gap, gap / 2)
    assert isinstance(zeros._recognised(zero), Implicit)


def test_only_its_own_function_vanishes_at_a_zero():
    [root] = zeros.cuts(parse("t^2 - 2"), number(1), number(2))
    signs = [zeros._sign_at(parse(text), root) for text in ("4 - 2*t^2", "t^2 - 3", "t^2 - 2 + t")]
    assert signs == [0, -1, 1]


@pytest.mark.parametrize("guess", [-1.5, 1.0, 2.0, 5.0])
def test_a_zero_is_enclosed_whatever_the_guess(guess, monkeypatch):
    monkeypatch.setattr(zeros, "_approx_zero", lambda *_: arb(guess))
    ball = zeros.SimpleZero(parse("t^2 - 2"), Fraction(1), Fraction(2), Fraction(2)).ball()
    assert ball.contains(arb(2).sqrt()) and ball.rad() < 1.01


@pytest.mark.parametrize(
    ("text", "interval", "expected"),
    [
        ("t^3 - t^2", arb(0, 0.01), [number(0)]),
        ("t^3 - 0.001*t^2", arb(0, 0.01), None),
        ("t^3 - 1.1*t^2", arb(1.1, 0.01), None),
        ("t^2 + cos(1e-30) - 1", arb(0, 0.01), None),
    ],
)
def test_a_multiple_zero_must_be_exact_and_alone(text, interval, expected):
    assert zeros._multiple_zero(evaluator(parse(text)), interval, [number(0)]) == expected


def test_a_touch_at_an_unknown_time_is_undecided(monkeypatch):
    monkeypatch.setattr(zeros, "_DEEPEST_BISECTION", 8)
    monkeypatch.setattr(zeros, "_MOST_INTERVALS", 100)
    with pytest.raises(Undecided, match=r"changes sign near t = 1\.4"):
        zeros.cuts(parse("t^4 - 4*t^2 + 4"), parse("1.4"), parse("1.5"))


def test_there_is_no_taylor_series_on_a_cut():
    assert not any(x.is_finite() for x in zeros._taylor(evaluator(parse("log(t)")), arb(-1), 2))


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("sqrt(t)", acb(-1)),
        ("log(t)", acb(-1)),
        ("t^0.5", acb(-1)),
        ("atan(t)", acb(0, 2)),
        ("sin(1/t)", acb(arb(0, 1))),
        ("atan(t)", acb(arb(0, math.inf))),
    ],
)
def test_a_function_has_no_value_where_it_is_not_holomorphic(text, time):
    assert not evaluator(parse(text))(time).is_finite()


@pytest.mark.parametrize("name", ["tanh", "sech", "sinh", "cosh"])
@pytest.mark.parametrize("time", [-2, 2])
def test_a_series_begins_with_the_value(name, time):
    value = evaluator(parse(f"{name}(t)"))(acb_series([time, 1], prec=2))[0]
    assert value.overlaps(getattr(acb(time), name)()) and value.rad() < 1e-15


@pytest.mark.parametrize(
    ("text", "is_zero"),
    [
        ("sin(t)^2 + cos(t)^2 - 1", True),
        ("cos(pi/3) - 1/2", True),
        ("exp(-t) - 1/exp(t)", True),
        ("cos(pi) - 1", False),
        ("t^1.5 - t^3", False),
        ("1/t - t", False),
        ("sqrt(t)", False),
        ("log(t)", False),
    ],
)
def test_only_an_identity_has_an_empty_form(text, is_zero):
    assert (not normal_form(parse(text))) == is_zero


@pytest.mark.parametrize(
    ("other", "expected"), [("2 - 2*t", True), ("t - 2", False), ("t - 1 + t^2", False)]
)
def test_proportion_takes_every_term(other, expected):
    assert are_proportional(parse("t - 1"), parse(other)) == expected


@pytest.mark.parametrize(
    "constant",
    [
        known_only_as(arb(0, 1).nonnegative_part()),
        known_only_as(arb(0.75, 1)),
        substitute(parse("tan(t - t)*log(t - 1)"), number(1)),
    ],
)
def test_a_sign_is_not_guessed(constant):
    with pytest.raises(Undecided, match="cannot tell whether"):
        sign_of(constant)


@pytest.mark.parametrize(
    "node", [parse("t*sqrt(-1)"), parse("sqrt(cos(1e-30) - 1)"), known_only_as(arb.nan())]
)
def test_reality_is_not_guessed(node):
    with pytest.raises(InputError, match="is not real"):
        require_real(node, "it")


@pytest.mark.parametrize("ball", [arb(2.4, 0.3), arb(4.4, 2)])
def test_a_floor_is_not_taken_of_a_wide_ball(ball):
    with pytest.raises(Undecided, match="floor could not be evaluated"):
        branch(parse("floor(t)"), known_only_as(ball))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("floor(2.75)", 2),
        ("floor(-2.25)", -3),
        ("abs(-2)", 2),
        ("max(1, 2) - min(1, 2)", 1),
        ("heaviside(0, 0.25)", 0.25),
        ("-7 % 3", 2),
    ],
)
def test_a_constant_switch_takes_its_branch(text, expected):
    assert parse(text).value == expected


def pieces(text, start, stop):
    found = analytic_pieces({"f": Expression.of(text)}, Expression.of(start), Expression.of(stop))
    return [(near.rational, far.rational, drives["f"].rational) for near, far, drives in found]


def test_pieces_lead_either_way_and_only_a_factor_silences():
    assert pieces("3 + (t > 1)", 0, 2) == [(0, 1, 3), (1, 2, 4)]
    assert pieces("3 + (t > 1)", 2, 0) == [(2, 1, 4), (1, 0, 3)]


def test_the_number_of_pieces_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "SWITCHES", 2)
    with pytest.raises(Undecided, match="switch more than 2 times"):
        pieces("(t > 1) + (t > 2)", 0, 3)


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("sqrt(sign(t - 1))", 0),
        ("t*sqrt(floor(t) - 1)", 0),
        ("log(floor(t) - 3)", 0),
        ("log(floor(t))", 0),
        ("(-1)^(floor(t)/2)", 1),
        ("max(1, sqrt(sign(t - 1)))", 0),
    ],
)
def test_a_constant_that_a_switch_leaves_must_be_real(text, time):
    model = eb.Dimer(N=1, c=1, delta=text)
    with pytest.raises(InputError, match=f"not real at t = {time};"):
        eb.evolve(model, eb.Fock([1, 0]), times=[2], digits=14)
    with pytest.raises(InputError, match=f"not real at t = {time};"):
        model.values_at(Expression.of(time))


def test_a_pole_late_in_the_span_is_found():
    with pytest.raises(InputError, match=r"singular or not real at t = 1\.7;"):
        require_regular(*map(Expression.of, ("1/(t - 1.7)", 0, 2)))


def test_a_silenced_constant_need_not_be_real():
    [before, after] = pieces("(t > 1)*sqrt(sign(t - 1))", 0, 2)
    assert before == (0, 1, 0) and after[:2] == (1, 2)


def test_the_branch_just_after_a_time_must_be_real():
    with pytest.raises(InputError, match="not real at t = 0"):
        just_after({"f": Expression.of("sqrt(-sign(t))")}, Expression.of(0))


@pytest.mark.parametrize("count", [3, 4, 5])
def test_a_spline_through_a_polynomial_is_that_polynomial(count):
    def polynomial(t):
        return t**2 - 3 * t + (count > 3) * t**3

    times = [0, 1, 3, 7, 8][:count]
    model = eb.Dimer(N=1, c=1, delta={"times": times, "values": list(map(polynomial, times))})
    for time in (Fraction(1, 3), times[-1] - Fraction(1, 3)):
        value = model.values_at(Expression.exact(time))["delta"].real_ball()
        assert value.overlaps(rational_ball(polynomial(time))) and value.rad() < 1e-14

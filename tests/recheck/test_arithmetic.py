"""The second arithmetic against mpmath's floats, at precisions low enough to show a lost term."""

import operator
from fractions import Fraction
from random import Random

import pytest
from mpmath import mp

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.outcomes import Damaged, Shortfall
from exactbethe.recheck.parsing import parse

pytestmark = pytest.mark.usefixtures("precise")


def distance(ball, value):
    """From the midpoint, in units."""
    return abs(mp.mpc(ball.re, ball.im) - value * 2**ball.bits)


def drawn(chance, bits):
    """A ball, and a number near its edge."""
    real, size = chance.random() < 0.4, 1 << chance.randrange(1, bits + 3)
    re, im = chance.randint(-size, size), 0 if real else chance.randint(-size, size)
    rad = chance.choice([0, 1, size // 8])
    turn = chance.choice([-1, 1]) if real else mp.expjpi(2 * chance.random())
    point = (re + (0 if real else 1j * im) + turn * rad * mp.mpf("0.999")) / 2**bits
    return Ball(re, im, rad, bits, real), point


@pytest.mark.parametrize(
    ("ours", "theirs", "count"),
    [
        *((f, f, 2) for f in (operator.add, operator.sub, operator.mul, operator.truediv)),
        (Ball.exp, mp.exp, 1),
        (Ball.log, mp.log, 1),
        (Ball.sqrt, mp.sqrt, 1),
        (Ball.modulus, abs, 1),
        (lambda ball: ball.rounded(2), lambda value: value, 1),
    ],
)
def test_an_operation_holds_its_values_and_is_narrow_on_points(ours, theirs, count):
    chance, narrow = Random(1), 0
    for _ in range(300):
        bits = chance.choice([3, 8, 40])
        balls, points = zip(*(drawn(chance, bits) for _ in range(count)))
        try:
            result = ours(*balls)
        except Shortfall:
            continue
        truth = theirs(*points)
        assert distance(result, truth) <= result.rad
        assert not result.real or mp.im(truth) == 0
        narrow += result.rad <= 8
    assert narrow > 60


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("0.697 + cos(t^2)", lambda t: mp.mpf("0.697") + mp.cos(t**2)),
        ("-t**-2/3 + 2^t^2", lambda t: -(t**-2) / 3 + 2 ** (t**2)),
        ("Sqrt(1 + T)*LOG(t)", lambda t: mp.sqrt(1 + t) * mp.log(t)),
        ("tan(t) − sinh(π*t)", lambda t: mp.tan(t) - mp.sinh(mp.pi * t)),
        ("tanh(-3*t)/cosh(t) + tanh(t)", lambda t: mp.tanh(-3 * t) / mp.cosh(t) + mp.tanh(t)),
        ("t^t * exp(-sin(t)) * t^.5", lambda t: t**t * mp.exp(-mp.sin(t)) * mp.sqrt(t)),
    ],
)
def test_a_series_holds_the_taylor_coefficients(text, function):
    truths = mp.taylor(function, mp.mpf(7) / 10, 5)
    for bits in (24, 120):
        series = parse(text).expand([Ball.of(Fraction(7, 10), bits), Ball.of(1, bits)], 6)
        for ball, truth in zip(series, truths, strict=True):
            assert ball.real
            assert distance(ball, truth) <= ball.rad < 2**22


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sqrt(-4)", lambda: 2j),
        ("log(-1)", lambda: mp.pi * 1j),
        ("(-8)^(1/3)", lambda: 1 + mp.sqrt(3) * 1j),
        ("sqrt(-3 - 4J)", lambda: 1 - 2j),
        ("-2^2 + 1e1j/5", lambda: -4 + 2j),
    ],
)
def test_constants_take_the_principal_branch(text, value):
    ball = parse(text).ball(100)
    assert distance(ball, value()) <= ball.rad < 100


@pytest.mark.parametrize(
    "text", ["1/(t - 1)", "sqrt(t - 1)", "log(t - 2)", "tan(3*t/2)", "t^t/(1 - t)"]
)
def test_a_disc_with_a_pole_or_a_cut_is_refused(text):
    with pytest.raises(Shortfall):
        parse(text).at(Ball(1 << 40, 0, 1 << 37, 40))


def test_times_are_compared_exactly():
    assert parse("2*pi/4").compare(parse("pi - pi/2")) == 0
    assert parse("pi").compare(parse("pi + 1e-200")) == -1
    assert parse("22/7").compare(parse("pi")) == 1


@pytest.mark.parametrize(
    "text",
    ["", "2 t", "sin t", "(1", "x", "1/0", "log(0)", "9^9^9^9", "1e99999999999", "(" * 200 + "1"],
)
def test_a_bad_expression_is_damage(text):
    with pytest.raises(Damaged):
        parse(text)


@pytest.mark.parametrize("bits", [250, 255, 256, 511, 767, 3000])
@pytest.mark.parametrize("offset", [(1, 0), (-1, 0), (0, 1)])
def test_the_logarithm_holds_beside_one_half(bits, offset):
    """mpmath takes 1/4 + ε for 1 + ε, if the argument has more bits than the context."""
    ball = Ball((1 << bits - 1) + offset[0], offset[1], 0, bits)
    with mp.workprec(4 * bits):
        truth = mp.log(mp.mpc(ball.re, ball.im) / 2**bits)
        assert distance(ball.log(), truth) <= ball.log().rad < 8

"""The arithmetic of discs, where a radius or a rounding is attained."""

import cmath
import operator
from fractions import Fraction
from itertools import product

import pytest
from mpmath import mp

from exactbethe.recheck import series
from exactbethe.recheck.balls import Ball, pi
from exactbethe.recheck.error_function import erf
from exactbethe.recheck.linear import Point, Row, inverse, length, null_vector
from exactbethe.recheck.monodromy import Bracket
from exactbethe.recheck.outcomes import Shortfall, Unproved
from tests.bounds.recheck.wide import BITS, ONE, disc, miss

FARTHEST = {
    "rational": (lambda: Ball.of(Fraction(1, 3), BITS), 1 / 3),
    "modulus": (lambda: disc(3 + 4j, 1).modulus(), 6),
    "modulus of a point": (lambda: disc(1 + 1j).modulus(), 2**0.5),
    "fewer bits": (lambda: disc(1, 0.5).rounded(10), 1.5),
    "each rounding": (lambda: Ball(255, 255, 255, 9).rounded(1), (435 + 435j) / 512),
    "real part": (lambda: disc(1 + 1j, 0.5).real_part(), 1.5),
    "conjugate": (lambda: disc(1j, 0.5).conjugate(), -1.5j),
    "turn": (lambda: disc(1, 0.5).times_i(), 1.5j),
    "difference": (lambda: disc(1, 0.5) - disc(3, 0.25), -2.75),
    "product": (lambda: disc(2, 0.5) * disc(3j, 1), 10j),
    "square": (lambda: disc(1, 1) * disc(1, 1), 4),
    "quotient": (lambda: disc(2, 0.5) / disc(3, 1), 1.25),
    "root": (lambda: disc(2.5, 1.5).sqrt(), 2),
    "root of a point": (lambda: disc(2).sqrt(), 2**0.5),
    "imaginary root": (lambda: disc(-2.5, 1.5).sqrt(), 2j),
    "complex root": (lambda: disc(3 + 4j, 0.01).sqrt(), cmath.sqrt(2.994 + 3.992j)),
    "exponential": (lambda: disc(1, 0.125).exp(), cmath.exp(1.125)),
    "tiny exponential": (lambda: disc(-30).exp(), cmath.exp(-30)),
    "small exponential": (lambda: disc(-11).exp(), cmath.exp(-11)),
    "logarithm": (lambda: disc(2, 0.25).log(), cmath.log(1.75)),
    "logarithm on the cut": (lambda: disc(-2, 0.25).log(), cmath.log(-1.75)),
}


@pytest.mark.parametrize("name", FARTHEST)
def test_a_radius_just_reaches_the_farthest_value(name):
    operation, farthest = FARTHEST[name]
    ball = operation()
    assert miss(ball, farthest) <= ball.rad <= 1.15 * miss(ball, farthest) + 4


def test_the_modulus_is_bounded_on_both_sides():
    assert [Ball(*parts, 4).upper() for parts in ((-9, 0, 4), (0, -9, 4))] == [13, 13]
    assert Ball(30, -40, 8, 4).lower() == 42


@pytest.mark.parametrize("operation", [operator.mul, operator.truediv])
def test_every_rounding_is_covered_at_three_bits(operation):
    for a, b, rad in product((1, 7, 7j, 7 + 7j, 3 - 5j), (1, 9, 9j, 61, 15 + 2j), (0, 1)):
        ball = operation(disc(a / 8, rad / 8, 3), disc(b / 8, 0, 3))
        for turn in (1, -1, 1j, -1j):
            assert miss(ball, operation((a + rad * turn) / 8, b / 8)) <= ball.rad + 1e-9


@pytest.mark.parametrize("operation", [operator.add, operator.mul, operator.truediv])
def test_a_result_is_real_only_if_both_operands_are(operation):
    pairs = product((disc(2), disc(2 + 0j, 1)), repeat=2)
    assert [operation(*pair).real for pair in pairs] == [True, False, False, False]


def test_a_wide_exponent_reaches_its_top():
    assert disc(-60, 61).exp().rad > cmath.e * ONE


def test_a_tiny_argument_keeps_all_its_bits():
    tiny = Ball(3, 0, 0, 1000)
    assert max(tiny.exp().rad, tiny.log().rad) < 8


def test_a_unit_is_kept_in_hand_for_the_last_bits_of_mpmath():
    assert miss(pi(BITS), cmath.pi) + 1 <= pi(BITS).rad <= 3


@pytest.mark.parametrize(
    ("operation", "words"),
    [
        (lambda: disc(1) / disc(1, 1), "told from 0"),
        (lambda: disc(1, 1).log(), "off its cut"),
        (lambda: disc(-1, 1.5).log(), "off its cut"),
        (lambda: disc(-2 + 1j, 1).log(), "off its cut"),
        (lambda: disc(-2 + 0j, 1).sqrt(), "off its cut"),
        (lambda: disc(1, 1.5).sqrt(), "off its cut"),
        (lambda: disc(-1, 1.5).sqrt(), "off its cut"),
        (lambda: disc(20_000).exp(), "too large"),
        (lambda: series.multiply([disc(1), Ball(0, 0, 2**50_000, BITS)], [disc(1)], 2), "large"),
    ],
)
def test_a_pole_a_cut_or_a_huge_value_is_refused(operation, words):
    with pytest.raises(Shortfall, match=words):
        operation()


@pytest.mark.parametrize(
    ("name", "mid", "rad", "ends"),
    [
        ("abs", -3, 1, (2, 4)),
        ("sign", 0.75, 1, (-1, 1)),
        ("sign", -0.75, 1, (-1, 1)),
        ("sign", 1, 1, (0, 1)),
        ("floor", -0.25, 1, (-2, 0)),
        ("ramp", 1, 2, (0, 3)),
    ],
)
def test_a_switch_takes_every_value_that_its_argument_allows(name, mid, rad, ends):
    (ball,) = series.switched(name, [disc(mid, rad)])
    assert ((ball.re - ball.rad) / ONE, (ball.re + ball.rad) / ONE) == ends


@pytest.mark.parametrize("argument", [[disc(1 + 0j, 0.5)], [disc(1), disc(1)]])
def test_a_switch_has_no_complex_argument_and_no_series(argument):
    with pytest.raises(Unproved, match="argument of abs"):
        series.switched("abs", argument)


@pytest.mark.parametrize("name", ["sin", "cos", "tan", "atan", "erf"])
def test_a_function_of_a_complex_disc_is_not_called_real(name):
    balls = [series.call(name, [disc(mid)], 1)[0] for mid in (0.5, 0.5 + 0.25j)]
    assert [ball.real for ball in balls] == [True, False]
    assert miss(balls[1], complex(getattr(mp, name)(0.5 + 0.25j))) <= balls[1].rad


@pytest.mark.parametrize(
    ("mid", "rad", "point", "widest"),
    [
        *((x, 0, x, 1e-5) for x in (0.5, 2.5, -3, 5, -5)),
        (0, 0.125, 0.125, 0.3),
        (0.125j, 0, 0.125j, 0.3),
        (0j, 3, 3j, 5e4),
        (4, 1, 3, 1e-3),
        (6, 1, 5, 1e-5),
    ],
)
def test_the_error_function_holds_its_values(mid, rad, point, widest):
    ball = erf(disc(mid, rad))
    assert miss(ball, complex(mp.erf(point))) <= ball.rad < widest * ONE


def test_the_error_function_is_steepest_at_the_near_edge_of_a_disc():
    ball = erf(disc(6, 1, 50))
    assert miss(ball, float(mp.erf(5))) <= ball.rad < 1e-10 * 2**50


def test_a_point_hands_on_its_slack_and_covers_its_rounding():
    point = Point([15], [15], 4)
    assert point.entry(0, 6).rad == point.balls(6)[0].rad == 6
    overlap = Point([1], [0], 4).inner(point)
    assert miss(overlap, (15 + 15j) / 256) <= overlap.rad == 2


@pytest.mark.parametrize(
    ("entry", "x", "slack", "farthest"),
    [
        (disc(1, 0.5), 2, 0, 3),
        (disc(1, 0.5), 2j, 0, 3j),
        (disc(2, 1), 0, 0.5, 1.5),
        (Ball(15, 15, 0, 4), 1 / 16, 0, (15 + 15j) / 256),
        (Ball(15, 15, 15, 4), 1 / 16, 0, (25.6 + 25.6j) / 256),
    ],
)
def test_a_row_times_a_point_reaches_the_farthest_product(entry, x, slack, farthest):
    bits, x = entry.bits, disc(x, slack, entry.bits)
    ball = Row({0: entry}).times(Point([x.re], [x.im], bits), x.rad)
    assert miss(ball, farthest) <= ball.rad <= miss(ball, farthest) + 2


def test_a_length_is_rounded_up():
    assert length([Ball(2, 0, 1, 4), Ball(0, 0, 1, 4)]) == 4


def test_an_inverse_needs_every_matrix_in_the_balls_to_be_regular():
    rows = inverse([[disc(0), disc(2)], [disc(4), disc(0)]])
    assert [[ball.re / ONE for ball in row] for row in rows] == [[0, 0.25], [0.5, 0]]
    with pytest.raises(Shortfall, match="independent"):
        inverse([[disc(1), disc(1)], [disc(1), disc(1.5, 0.5)]])


def test_spare_rows_must_allow_the_null_vector():
    first = [disc(4), disc(-2)]
    assert [a.re / ONE for a in null_vector([first, [disc(2), disc(-1.25, 0.5)]])] == [0.5, 1]
    with pytest.raises(Unproved, match="no solution"):
        null_vector([first, [disc(2), disc(-1.25)]])


@pytest.mark.parametrize("variable", [None, 0])
def test_a_lax_operator_is_taken_at_its_argument(variable):
    site = Bracket(disc(1), 0).site_in(1, variable, disc(3))
    assert [miss(a.terms[()], x) for a, x in zip(site.a, (3 + 0.5j, 3 - 0.5j))] == [0, 0]

"""No zero of a switch's argument is lost, and no branch is taken unless it is proved."""

from fractions import Fraction

import pytest

from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.outcomes import Unproved
from exactbethe.recheck.parsing import parse
from exactbethe.recheck.switching import _is_clear, _narrowed, _slivers, at_instant, stretches
from tests.bounds.recheck.wide import BITS, ONE, disc, vague

T = parse("t")


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (parse("1 - t/2 - t^3/4"), True),
        *((parse(f"1 - t^{power}"), False) for power in (1, 2, 3, 12)),
        (vague(1, 0.5) - parse("3*t/4"), False),
        (parse("1") - vague(0.75, 0.5) * T, False),
    ],
)
def test_an_interval_is_clear_only_if_no_zero_is_possible(function, expected):
    assert _is_clear(function, disc(0), ONE) is expected


@pytest.mark.parametrize(
    ("function", "ends"),
    [
        (T - parse("3/4"), (0.75, 0.75)),
        (T - vague(3, 2.5), (0.5, 1)),
        (T + vague(3, 2.5), (-1, -0.5)),
        (vague(1.5, 0.5) * T - parse("1/2"), (0.25, 0.5)),
        (vague(1, 1) * T - parse("3/2"), (-1, 1)),
        (vague(0.5, 1.5) * T - parse("1/2"), (-1, 1)),
        (parse("t^4 - 0.9"), (-1, 1)),
        (T - parse("2"), None),
    ],
)
def test_newtons_step_keeps_every_possible_zero(function, ends):
    bounds = _narrowed(function, -ONE, ONE, BITS)
    assert (bounds and tuple(end / ONE for end in bounds)) == ends


def test_a_step_out_of_the_interval_leaves_nothing():
    assert _narrowed(parse("2*t - 199/2^20"), 100, 101, BITS) is None


def test_an_argument_that_is_real_only_at_the_middle_is_refused():
    with pytest.raises(Unproved, match="proved real"):
        _narrowed(parse("exp(1j*t)"), -ONE, ONE, BITS)


@pytest.mark.parametrize("zero", [Fraction(-9, 10), Fraction(59, 10), Fraction(1, 3)])
def test_slivers_are_sought_wherever_the_span_may_lie(zero):
    ((low, high),) = _slivers(T - Expression.of(zero), vague(0, 1), vague(5, 1), BITS)
    assert low < zero < high < low + Fraction(4, ONE)


def test_a_switch_at_a_pole_is_left_open():
    with pytest.raises(Unproved, match="could not be bounded"):
        stretches([parse("sign(1/(3*t - 1))")], parse("0"), parse("1"), 8)


@pytest.mark.parametrize(
    ("drive", "value"),
    [
        ("floor(t - 1.25)", -1),
        ("floor(t + 0.25) + floor(t)", 2),
        ("abs(t - 3) + max(t, 2) + sign(t - 1)", 4),
        ("(t >= 1) + 2*(t > 1) + 4*(t == 1) + 8*(t != 1)", 5),
    ],
)
def test_each_switch_takes_its_branch_at_an_instant(drive, value):
    assert at_instant(parse(drive), parse("1")).replacing(("t", ()), parse("1")).rational == value


def test_a_floor_that_few_bits_cannot_place_keeps_its_ball():
    drive = parse("floor(1e30*pi*t)")
    assert at_instant(drive, parse("1")) == drive


@pytest.mark.parametrize(
    "drive", ["abs(3 + 4j*t)", "sign(t + 1j)", "floor(t/2 + 1j)", "max(t, 1j)"]
)
def test_a_complex_argument_has_no_branch(drive):
    with pytest.raises(Unproved, match="proved real"):
        at_instant(parse(drive), parse("1")).at(disc(1))


def test_constants_are_ordered_only_where_a_ball_shows_it():
    assert parse("pi + 1e-40").compare(parse("4*atan(1)")) == 1
    assert parse("pi - 1e-40").compare(parse("4*atan(1)")) == -1
    with pytest.raises(Unproved, match="proved real"):
        parse("1 + 1j").compare(parse("0"))

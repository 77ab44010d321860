"""From a distance to an error, a verdict, and what is said of them."""

from fractions import Fraction

import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.balls import rational_ball
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.checking.claims import SeriesClaims
from exactbethe.checking.judging import _conclude
from exactbethe.checking.result import CheckResult, Row, error_text
from exactbethe.checking.rounded_times import RoundedTimes
from exactbethe.checking.spectra import _side
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.checking.tolerance import Bounds, Tolerance, correct_digits, scaled, verdict_on
from exactbethe.errors import Undecided
from tests.bounds.checking.support import assert_spans


@pytest.mark.parametrize(
    ("distance", "truth", "low", "high"),
    [
        (arb(0.375, 0.125), arb(0.5), 0.25, 0.5),
        (arb(2), arb(-8), 0.25, 0.25),
        (arb(5), acb(3, 4), 1, 1),
        (arb(0, 0.25), arb(0), 0, 0.25),
        (arb(-1), arb(0), 0, 0),
    ],
)
def test_an_error_is_absolute_below_1_and_relative_above(distance, truth, low, high):
    assert_spans(scaled(distance, truth), low, high)
    assert_spans(scaled(distance, truth).ball(), low, high)


@pytest.mark.parametrize("pair", [(arb.nan(), 1), (1, arb.nan()), (1, arb.pos_inf())])
def test_a_ball_that_is_not_finite_decides_nothing(pair):
    error = scaled(*map(arb, pair))
    assert error.lower.is_zero() and error.upper == arb.pos_inf()


@pytest.mark.parametrize(
    ("lower", "upper", "tolerance", "verdict"),
    [
        (0, 4, arb(4), "certified"),
        (0, 5, arb(4), "undecided"),
        (4, 5, arb(4), "undecided"),
        (5, 6, arb(4), "refuted"),
        (4, 4, arb(4, 1), "undecided"),
    ],
)
def test_a_verdict_needs_the_whole_error_on_one_side(lower, upper, tolerance, verdict):
    assert verdict_on(Bounds(arb(lower), arb(upper)), tolerance) == verdict


@pytest.mark.parametrize("tol", [0, -1e-6])
def test_a_tolerance_is_positive(tol):
    with pytest.raises(eb.InputError, match="give a positive number"):
        Tolerance.of(tol)


def test_every_typed_digit_is_in_the_ball():
    with working(200):
        ball, tenth = entry_of("0.1-0.1j").ball(), rational_ball(Fraction(1, 10))
        assert ball.overlaps(acb(tenth, -tenth)) and ball.rad() < 1e-55


@pytest.mark.parametrize(
    ("error", "digits"),
    [(arb(0), 30), (arb(0, 0.002), 2), (arb(0.001, 1e-9), 2), (arb(7), 0), (arb.nan(), 0)],
)
def test_correct_digits_hold_for_the_whole_ball(error, digits):
    assert correct_digits(error, 30) == digits


@pytest.mark.parametrize(
    ("second", "error", "expected"),
    [
        ("certified", arb(0.008, 0.007), ("certified", 2, 1)),
        ("undecided", arb(0.008, 0.007), ("undecided", 2, 1)),
        ("undecided", None, ("undecided", 1, None)),
        ("refuted", None, ("refuted", 2, 0)),
    ],
)
def test_a_result_is_as_bad_as_its_worst_row(second, error, expected):
    first = Row(row=1, verdict="certified", error=arb(1e-5))
    result = CheckResult(
        **{"verdict": "undecided", "digits": 9, "problem": {}, "kind": "series", "tolerance": ""},
        **{"columns": [], "ignored_columns": []},
        rows=[first, Row(row=2, verdict=second, error=error)],
    )
    _conclude(result)
    assert (result.verdict, result.worst_row, result.correct_digits) == expected


@pytest.mark.parametrize(
    ("error", "text"),
    [(arb(0), "0"), (arb(0, 0.125), "≤ 1.3e-1"), (arb(1, 0.0625), "9.3e-1 to 1.1e+0")],
)
def test_an_error_is_shown_no_sharper_than_it_is_known(error, text):
    assert error_text(error) == text


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (acb(1, arb(0, 1)), ""),
        (acb(arb(0.5, 1)), ""),
        (acb(arb(1, 0.00995)), "; this is above it by at least 0.9"),
        (acb(-2), "; this is below it by 2"),
    ],
)
def test_the_side_of_a_level_is_named_only_where_it_is_proved(given, words):
    assert _side(given, arb(0), 1).removesuffix(".00") == words


def test_a_time_is_moved_by_at_most_half_its_last_place():
    times = RoundedTimes(None, SeriesClaims(times=[entry_of("0.33")], values={}), {0}, 6)

    def moved_to(text):
        return times._on_grid(lambda: [Expression.of(text)])([0])[0].text

    assert [moved_to("0.325"), moved_to("0.335")] == ["0.325", "0.335"]
    for text in ("0.3249", "0.3351"):
        with pytest.raises(Undecided, match="not a rounded point"):
            moved_to(text)

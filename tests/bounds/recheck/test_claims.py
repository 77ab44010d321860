"""What the file says is read exactly, and compared only where the answer is proved."""

from fractions import Fraction
from itertools import permutations, product
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

from exactbethe.recheck.claims import Box, Interval, pair_off, require_digits, require_inside
from exactbethe.recheck.fields import Attached, Field
from exactbethe.recheck.outcomes import Damaged, Unproved, Wrong
from exactbethe.recheck.parsing import decimal, parse
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.states import Claim, overlapping
from tests.bounds.recheck.files import ball, box
from tests.bounds.recheck.wide import BITS, disc, miss


def interval(mid, rad):
    return Interval(Field(ball(mid, str(rad))))


@pytest.mark.parametrize(("mid", "rad"), [(8, 4), (8, 3.5), (-8, 4)])
def test_a_ball_is_inside_outside_or_neither(mid, rad):
    claim = interval(mid / 2, rad / 2)  # At one bit, a unit is a half.
    for centre, reach in product(range(-17, 18), (0, 2, 4)):
        inside = {abs(x - mid) <= rad for x in range(centre - reach, centre + reach + 1)}
        assert claim.holds(centre, reach, 1) is (inside.pop() if len(inside) == 1 else None)


def test_an_open_claim_is_never_passed():
    with pytest.raises(Unproved, match="confirmed"):
        require_inside([(interval(0, 1), disc(1, 0.5))], 1)
    with pytest.raises(Unproved, match="confirmed"):
        interval(0, 1).confirms(disc(1, 0.5), 1)


def test_an_interval_around_a_ball_has_its_ends():
    around = Interval.around(disc(1, 0.25))
    assert (around.low, around.high) == (0.75, 1.25)


@pytest.mark.parametrize(("x", "y"), [(0.1, 0.4), (0.4, 0.1)])
def test_a_disc_covers_the_corners_of_its_box(x, y):
    cover = Box(Field({"re": ball(1, str(x)), "im": ball(2, str(y))})).ball(BITS)
    assert miss(cover, complex(1 + x, 2 + y)) <= cover.rad <= 0.51 * 2**BITS
    assert Box(Field(box(1, "1e-9"))).ball(BITS).rad == 1


@pytest.mark.parametrize(
    ("claim", "fault"),
    [
        (ball(0, "0.1"), None),
        (ball(-11, "1"), None),
        (ball(10.9, "1"), Unproved),
        (ball(9, "1"), Unproved),
        (ball(8.9, "1"), Wrong),
        ({"re": ball(0, "0"), "im": ball(0, "0.2")}, Wrong),
    ],
)
def test_a_radius_must_meet_the_digits_wherever_the_value_lies(claim, fault):
    claims = [(Box if "re" in claim else Interval)(Field(claim))]
    if fault is None:
        assert require_digits(claims, 1) is None
    else:
        with pytest.raises(fault, match=r"too wide|greatest width"):
            require_digits(claims, 1)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([[True, True], [True, False]], True),
        ([[True, False], [True, False]], False),
        ([[True, False], [True, None]], None),
        ([[True, True, True], [True, True, True], [True, True, True]], False),
    ],
)
def test_each_claim_needs_one_of_two_truths_for_itself(rows, expected):
    assert pair_off(len(rows), lambda i, j: rows[i][j], 2 - len(rows)) is expected


@pytest.mark.parametrize("shift", [0, -40])
def test_groups_are_the_runs_of_overlapping_balls(shift):
    balls = [(mid + shift, rad) for mid, rad in [(14, 4), (11, 0), (17, 0), (19, 1), (22, 1)]]
    for order in permutations(SimpleNamespace(energy=interval(*b)) for b in balls):
        assert [len(group) for group in overlapping(list(order))] == [4, 1]


def test_a_label_is_denied_only_if_it_is_given_with_another_value():
    claim = Claim.read(Field({"index": 0, "energy": ball(0), "spin": 0.5}), 1)
    pairs = [("spin", Fraction(1, 2)), ("spin", 1), ("spin", None), ("wave_number", 1)]
    assert [claim.denies(*pair) for pair in pairs] == [False, True, True, False]


def attached(array, method, size=2):
    return lambda: getattr(Attached(array), method)(Field(None), size)


TWICE = sparse.coo_array(([1.0, 2.0], ([0, 0], [1, 1])), shape=(2, 2))
SAMPLES = {"times": ["0", "1"], "values": ["0", "1"], "order": 1}


@pytest.mark.parametrize(
    ("reading", "words"),
    [
        (lambda: Field(True).of_type(int), "expected a whole number"),
        (lambda: Field({})["key"], "is missing"),
        (lambda: Field({"key": 0}).only("other"), "does not belong"),
        (lambda: Field([1]).items(2), "expected 2 items"),
        (lambda: Field(3).whole(0, 2), "out of range"),
        (lambda: Field(-1).whole(0, 2), "out of range"),
        *((Field(x).half, "expected a number") for x in (True, 2**50, float("nan"))),
        (lambda: Field("c").choice("a", "b"), "one of a, b"),
        (Field("cos(t)").constant, "cannot hold t"),
        (lambda: Field("1J*t").real(False), "cannot hold j"),
        (lambda: interval(0, -1), "cannot be negative"),
        (attached(sparse.eye_array(3), "matrix"), "sparse matrix of 2 rows"),
        (attached(np.eye(2), "matrix"), "sparse matrix of 2 rows"),
        (attached(TWICE, "matrix"), "given twice"),
        (attached(sparse.eye_array(2) * np.inf, "matrix"), "finite doubles"),
        (attached(np.ones(3), "vector"), "2 amplitudes"),
        (attached(np.ones(2, np.float32), "vector"), "finite doubles"),
        (attached(np.array([1, np.nan]), "vector"), "finite doubles"),
        (lambda: decimal("1" * 50_001), "expected a decimal"),
        (lambda: decimal("1_0"), "expected a decimal"),
        (lambda: decimal("1E50001"), "exponent is beyond"),
        (lambda: decimal("1e" + "9" * 5000), "exponent is beyond"),
        (lambda: parse("1e40000"), "out of range"),
        (lambda: parse("1/0"), "division by zero"),
        (lambda: parse("sin(1, 2)"), "number of arguments"),
        (lambda: parse("max(1)"), "number of arguments"),
        (lambda: parse("-" * 200 + "1"), "too deeply"),
        (lambda: parse("1" + " " * 20_000), "too long"),
        *(
            (lambda t=t: parse(t), "expected an expression")
            for t in ("", "(1", "x", "2 t", "sin 1")
        ),
        (lambda: Schedule(Field(SAMPLES | {"order": 2})), "order 0, 1 or 3"),
        (lambda: Schedule(Field(SAMPLES | {"times": ["1", "0"]})), "must rise"),
        (lambda: Schedule(Field([{"value": "1", "until": "1"}] * 2)), "must rise"),
        (lambda: Schedule(Field([{"value": "1", "until": "1"}])).piece_at(parse("2")), "early"),
    ],
)
def test_what_is_misshapen_is_damage(reading, words):
    with pytest.raises(Damaged, match=words):
        reading()


def test_a_constant_must_be_proved_real():
    with pytest.raises(Unproved, match="proved real"):
        Field("sqrt(-2)").real()


def test_an_expression_is_rational_driven_or_switched_only_if_it_is():
    found = [parse(text) for text in ("1/2 + 0*t", "PI", "1 + cos(t)", "cos(abs(t))")]
    assert [f.rational for f in found] == [Fraction(1, 2), None, None, None]
    assert [f.is_driven for f in found] == [False, False, True, True]
    assert [f.has_switches for f in found] == [False, False, False, True]


@pytest.mark.parametrize(
    ("text", "value"), [("sqrt(9/4)", 1.5), ("sqrt(5)", 5**0.5), ("cos(2*pi/3)", -0.5)]
)
def test_a_function_is_replaced_only_by_its_exact_value(text, value):
    found = parse(text).ball(BITS)
    assert miss(found, value) <= found.rad < 9


@pytest.mark.parametrize(("part", "value"), [("re", -3), ("im", 2)])
def test_a_complex_schedule_gives_the_part_that_is_asked_for(part, value):
    schedule = Schedule(Field("(2 + 3J)*1J*t"), part)
    assert miss(schedule.value_at(parse("1"), BITS), value) == 0
    off_axis = schedule.values[0].at(disc(1j))
    assert miss(off_axis, 1j * value) == 0


def test_a_spline_through_a_cubic_is_that_cubic():
    table = {
        "times": ["0", "1", "3", "4", "7"],
        "values": ["0", "1", "27", "64", "343"],
        "order": 3,
    }
    for time in (0.5, 2, 6):
        found = Schedule(Field(table)).value_at(parse(str(time)), BITS)
        assert miss(found, time**3) <= found.rad < 1000

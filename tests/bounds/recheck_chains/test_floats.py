"""Intervals in doubles and in fixed point, at the corners of wide operands and in coarse units."""

from fractions import Fraction
from math import atan2, ceil, pi

import numpy as np
import pytest

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.long import floats
from exactbethe.recheck.long.fixed import Fixed
from exactbethe.recheck.long.floats import Floats
from exactbethe.recheck.outcomes import Shortfall
from tests.bounds.recheck_chains.tools import centre, disc, exact, radius

EPSILON = 2.0**-6


def wide(mid, rad=0.0):
    return Floats(np.array(mid, dtype=float), np.broadcast_to(float(rad), np.shape(mid)))


def fixed(mids, rad, bits=8):
    return Fixed(np.array(mids, dtype=object), rad, bits)


def use(monkeypatch, epsilon=0.0, growth=1.0, tiny=0.0):
    for name, value in ("_EPSILON", epsilon), ("_GROWTH", growth), ("_TINY", tiny):
        monkeypatch.setattr(floats, name, value)


A, B = wide(-3, 0.5), wide(2, 0.25)


@pytest.mark.parametrize(
    ("operation", "mid", "rad"),
    [
        (lambda: A + B, -1, 0.75),
        (lambda: A - B, -5, 0.75),
        (lambda: A * B, -6, 3.5 * 2.25 - 6),
        (lambda: A.widened(0.25), -3, 0.75),
        (lambda: A.hull(B), -0.5, 3),
        (lambda: B.hull(A), -0.5, 3),
        (lambda: A.inverse(), -1 / 3, 1 / 2.5 - 1 / 3),
        (lambda: wide(4, 1).sqrt(), 2, 0.5),
        (lambda: wide([[1, -2]], 0.5) @ wide([3, 1], 0.25), 1, 0.25 * 3 + 0.5 * 4.5),
        (lambda: wide([[1, -2]], 0.5).sum(), -1, 1),
        (lambda: wide([1, 2], 0.5).only(np.array([True, False]), 7), [1, 7], [0.5, 0]),
        (lambda: Floats.of_balls([disc(3, 0.5)]), 3, 0.5),
        (lambda: wide(1, 0.5).sin_cos()[0], np.sin(1), 0.5),
        (lambda: wide(-7.9, 0.5).sin_cos()[1], np.cos(7.9), 0.5),
        (lambda: A.angle(B), atan2(2, -3), 0.75 / 2.5),
        (lambda: B.angle(A), atan2(-3, 2), 0.75 / 2.5),
    ],
)
def test_an_operation_reaches_the_corners_of_its_operands(operation, mid, rad):
    found = operation()
    assert found.mid == pytest.approx(mid, abs=1e-12)
    assert np.all(found.rad >= rad) and found.rad == pytest.approx(rad, abs=1e-10)


def test_the_ends_of_an_interval_are_rounded_outward(monkeypatch):
    use(monkeypatch, growth=2.0)
    assert (A.upper(), A.lower(), wide(1, 2).lower()) == (7, 1.25, 0)


def test_every_result_has_its_rounding_its_radius_s_and_underflow(monkeypatch):
    use(monkeypatch, EPSILON, 2.0, 0.125)
    assert (A + 1).rad == (0.5 + 2 * EPSILON) * 2 + 0.125


def test_a_sum_of_n_terms_has_n_roundings_and_four_to_spare(monkeypatch):
    use(monkeypatch, EPSILON)
    slack, row = (2 + 4) * EPSILON, wide([[2, -2]])
    assert row.sum().rad == (row @ wide([1, 1])).rad == 4 * slack * (1 + slack)


def test_a_series_adds_the_terms_that_it_leaves_out(monkeypatch):
    use(monkeypatch)
    assert [part.rad for part in wide(1).sin_cos()] == [2.0**-60] * 2
    assert B.only(False, 1).angle(wide(1)).rad == 2.0**-44


def test_a_rounded_result_holds_the_exact_one():
    third = Floats.of(3).inverse()
    assert 0 < abs(exact(third.mid) - Fraction(1, 3)) <= third.rad < 1e-15
    assert (Floats.of(1e-200) * 1e-200).rad > 0


@pytest.mark.parametrize(
    ("operation", "words"),
    [
        (lambda: wide([5, 1], 1).inverse(), "divisor"),
        (lambda: wide(7e-151).inverse(), "divisor"),
        (lambda: wide(np.nan).inverse(), "divisor"),
        (lambda: wide([5, 1], 1).sqrt(), "cut"),
        (lambda: wide([0, -8]).sin_cos(), "too large"),
        (lambda: wide(1, 1).require_off_cut(wide(1, 1), np.True_), "cut"),
        (lambda: wide(-1).require_off_cut(wide(np.nan), np.True_), "cut"),
        (lambda: Floats.of_balls([Ball(1 << 2000, 0, 0, 1)]), "too large"),
        (lambda: fixed([900, -4], 4).inverse(), "divisor"),
        (lambda: fixed([[900, 8]], 3).phases(fixed([[0, 0]], 1)), "no value"),
    ],
)
def test_an_operand_outside_the_domain_is_refused(operation, words):
    with pytest.raises(Shortfall, match=words):
        operation()


@pytest.mark.parametrize("size", [9e-101, 8e98])
def test_a_phase_whose_squares_leave_doubles_has_no_bound(size):
    assert np.isnan(wide(size).angle(wide(0)).rad)


F, G = fixed([-700, 300], 50), fixed([513, 100], 21)


@pytest.mark.parametrize(
    ("operation", "mids", "rad"),
    [
        (lambda: F + G, [-187, 400], 71),
        (lambda: F - G, [-1213, 200], 71),
        (lambda: F * G, [-1403, 117], ceil((750 * 21 + 534 * 50) / 256) + 1),
        (lambda: F.inverse(), [-94, 218], ceil(50 * 256**2 / 250**2) + 1),
        (lambda: F[None, :].sum(), [-400], 100),
        (lambda: Fixed.of_balls([*G.balls(), *F.balls()]), [513, 100, -700, 300], 50),
    ],
)
def test_fixed_point_adds_a_unit_to_the_worst_case(operation, mids, rad):
    found = operation()
    assert (found.mid.tolist(), found.rad) == (mids, rad)


def test_sines_in_fixed_point_keep_the_radius():
    for found, truth in zip(fixed([1 << 40], 1 << 30, 40).sin_cos(), (np.sin(1), np.cos(1))):
        (ball,) = found.balls()
        assert centre(ball) == pytest.approx(truth) and 2**-10 <= radius(ball) < 2**-9


def test_each_phase_is_turned_by_twice_its_relative_error_and_four_units():
    re, im = [[-(3 << 20), 5 << 20]], [[1 << 20, 1 << 20]]
    ((sharp,), (blunt,)) = (fixed(re, 3 * k, 20).phases(fixed(im, 4 * k, 20)) for k in (0, 1))
    assert centre(blunt).real % (2 * pi) == pytest.approx(atan2(1, -3) + atan2(1, 5), abs=1e-5)
    assert blunt.rad - sharp.rad == 2 * ceil(2 * 7 / 3)
    ones = (fixed([[1 << 20] * n], 0, 20).phases(fixed([[0] * n], 0, 20))[0] for n in (1, 3))
    assert -next(ones).rad + next(ones).rad == 2 * 4

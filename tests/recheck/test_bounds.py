"""The second proof's validators in doubles and in integers, against independent values."""

from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp
from scipy import sparse

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import Interval
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.joint import joint_states
from exactbethe.recheck.large import levels
from exactbethe.recheck.large.stepping import WideState
from exactbethe.recheck.large.tables import Table
from exactbethe.recheck.long.boundary_equations import _atan_ratio
from exactbethe.recheck.long.contraction import follow
from exactbethe.recheck.long.fixed import Fixed
from exactbethe.recheck.long.floats import Floats
from exactbethe.recheck.outcomes import Shortfall, Unproved
from exactbethe.recheck.propagation import propagate
from exactbethe.recheck.sectors import Sector
from exactbethe.recheck.ties import _has_lone_zero


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(60):
        yield


def assert_holds(found, truths, widest):
    for mid, rad, truth in zip(found.mid, found.rad, truths, strict=True):
        assert abs(mp.mpf(mid) - truth) <= rad <= widest


@pytest.mark.parametrize("rad", [0, 1e-3])
def test_doubles_hold_every_value(rad):
    chance = np.random.default_rng(1)
    mids = chance.uniform(0.2, 3, (2, 60)) * chance.choice([-1, 1], (2, 60))
    x, y = (Floats(mid, np.full(60, rad)) for mid in mids)
    a, b = ([mp.mpf(v) + mp.mpf(rad) * int(chance.choice([-1, 1])) for v in row] for row in mids)
    widest = 30 * rad + 1e-13
    assert_holds(x * y - x, [u * v - u for u, v in zip(a, b)], widest)
    assert_holds(x.inverse(), [1 / u for u in a], widest)
    assert_holds((x * x).sqrt(), map(abs, a), widest)
    assert_holds(x.angle(y), [mp.atan2(v, u) for u, v in zip(a, b)], widest)
    assert_holds(x.sin_cos()[0], map(mp.sin, a), widest)
    assert_holds(x.sin_cos()[1], map(mp.cos, a), widest)
    assert_holds(x[None, :] @ y, [mp.fdot(a, b)], 60 * widest)
    assert_holds(x[None, :].sum(), [mp.fsum(a)], 60 * widest)


def test_the_boundary_roots_function_and_its_slope():
    def ratio(w):
        return mp.re(mp.atan(mp.sqrt(w)) / mp.sqrt(w))

    points = [-0.999, -0.3, -1e-9, 0.009, 40]
    value, slope = _atan_ratio(Floats.of(points))
    assert_holds(value, [ratio(mp.mpf(w)) for w in points], 1e-11)
    assert_holds(slope, [mp.diff(ratio, w) for w in points], 1e-8)


@pytest.mark.parametrize("rad", [0, 2**12])
def test_a_sum_of_phases_at_few_bits(rad):
    bits, chance = 30, np.random.default_rng(2)
    parts = chance.integers(2**29, 2**31, (2, 3, 200)) * chance.choice([-1, 1], (2, 3, 200))
    re, im = (Fixed(part.astype(object), rad, bits) for part in parts)
    for phase, xs, ys in zip(re.phases(im), *parts.tolist(), strict=True):
        truth = mp.fsum(
            mp.atan2(y + rad * mp.sign(x), x - rad * mp.sign(y)) for x, y in zip(xs, ys)
        )
        miss = truth - mp.ldexp(phase.re, -bits)
        assert (
            abs(miss - 2 * mp.pi * mp.nint(miss / 2 / mp.pi)) <= mp.ldexp(phase.rad, -bits) < 0.01
        )


class Hyperbola:
    """x² = p² + gap², whose two branches all but cross at p = 0."""

    def __init__(self, gap):
        self.gap = gap

    def values(self, x, p):
        return x * x - p * p - self.gap**2

    def jacobian(self, x, p):
        return (x * 2)[None, :]

    def rate(self, x, p, dx, dp):
        return (x * dx - p * dp) * 2


def test_following_keeps_to_its_branch_and_stops_at_a_crossing():
    start = Floats(np.array([1.0]), np.array([1e-6]))
    end = follow(Hyperbola(2.0**-12), start, Floats.of([-1]), Floats.of([2]))
    assert_holds(end.zero, [mp.sqrt(4 + mp.ldexp(1, -24))], 1e-2)
    with pytest.raises(Unproved):
        follow(Hyperbola(0), start, Floats.of([-1]), Floats.of([2]))


def test_joint_values_hold_the_truth_at_few_bits():
    """On a ring of six, hops by two commute with hops by one, and translation parts each pair."""
    bits = 56

    class Cycle(Sector):
        def charges(self, place):
            return [{(place + 1) % 6: Ball.of(1, bits)}]

    hops = {
        (i, (i + step) % 6): Ball.of(Fraction(1, 3), bits) for i in range(6) for step in (1, -1)
    }
    centre = (1 << bits) // 3
    states = joint_states(Cycle(6, bits, hops), centre - (1 << 30), centre + (1 << 30))
    for state, side in zip(sorted(states, key=lambda s: s.values[1].im), (-1, 1), strict=True):
        for ball, truth in zip(state.values, (mp.mpf(1) / 3, mp.expjpi(mp.mpf(side) / 3))):
            assert abs(mp.mpc(ball.re, ball.im) - truth * 2**bits) <= ball.rad < 2**42
        assert all(
            abs(abs(mp.mpc(a.re, a.im)) - 2**bits / mp.sqrt(6)) <= a.rad for a in state.vector()
        )


def test_two_close_zeros_are_not_one():
    bits, big = 100, 10**12
    polynomial = np.polymul([big, -big], np.array([big, -big - 1], dtype=object)).tolist()
    one = 1 << bits
    assert _has_lone_zero(polynomial, one - one // big**2, one + one // big**2, bits)
    assert not _has_lone_zero(polynomial, one - 2 * one // big, one + 2 * one // big, bits)


def chain(size, error=0.0):
    hops = sparse.diags_array([np.ones(size - 1)] * 2, offsets=[1, -1], format="csr")
    return Table(hops.astype(np.longdouble), error)


@pytest.mark.parametrize("error", [0, 1e-9])
def test_levels_in_doubles_hold_those_of_every_matrix_within_the_error(error):
    table = chain(80, error)
    for pairs in levels.whole_spectrum(table), levels.low_levels(table, 3):
        truths = [error - 2 * mp.cospi(mp.mpf(k + 1) / 81) for k in range(81)]
        found = Floats(pairs.values, pairs.radii)
        assert_holds(found, truths[: len(pairs.values)], 2 * error + 1e-13)
    assert truths[2] < pairs.floor < truths[3]


def test_a_missed_level_is_noticed(monkeypatch):
    values, vectors = np.linalg.eigh(chain(80).in_doubles.toarray())
    guess = values[1:2], vectors[:, 1:2], values[2]
    monkeypatch.setattr(levels, "approx_low_levels", lambda *_: guess)
    with pytest.raises(Shortfall):
        levels.low_levels(chain(80), 1)


@pytest.mark.parametrize(("shift", "expected"), [(0, True), (3e-12, False), (-3e-12, False)])
def test_the_lowest_level_is_bounded_on_both_sides(shift, expected):
    claim = Interval(Field({"mid": str(shift - 2 * mp.cospi(mp.mpf(1) / 81)), "rad": "1e-12"}))
    assert levels.holds_lowest(chain(80), claim) is expected


@pytest.mark.parametrize("error", [0, 1e-12])
def test_steps_in_long_doubles_hold_a_driven_rotation(error):
    """H = cos(t)·σˣ, or that plus `error`·cos(t)·σˣ, turns the state by the angle sin t."""
    drive = Expression.atom("cos", Expression.atom("t")) * 20
    start = WideState(np.array([1, 0], dtype=np.clongdouble), 0)
    times = [Expression.of(Fraction(k, 10)) for k in (0, 7, 15)]
    for time, state in zip(
        (7, 15), propagate([(drive, chain(2, error))], start, times), strict=True
    ):
        angle = 20 * mp.sin(mp.mpf(time) / 10) * (1 + mp.mpf(error))
        found = [
            mp.mpf(a) / b
            for x in state.vector.view(np.longdouble)
            for a, b in [x.as_integer_ratio()]
        ]
        miss = mp.norm([a - b for a, b in zip(found, (mp.cos(angle), 0, 0, -mp.sin(angle)))])
        assert miss <= state.error < 200 * error + 10_000 * np.finfo(np.longdouble).eps

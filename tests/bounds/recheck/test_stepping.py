"""The error of a Taylor step, of a product of steps, and of a sliver of time."""

import cmath
from fractions import Fraction
from math import ceil
from types import SimpleNamespace

import pytest

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.outcomes import Shortfall, Unproved
from exactbethe.recheck.parsing import parse
from exactbethe.recheck.propagation import (
    _across_sliver,
    _applied,
    _by_squaring,
    _by_steps,
    propagate,
)
from exactbethe.recheck.steps import Generator, State, Step, Term, expand_term, strength
from tests.bounds.recheck.wide import BITS, ONE, disc

UNIT = Generator({(0, 0): disc(1)}, 1)
START = State([ONE, 0], 0, BITS)


def distance(state, value):
    return abs(complex(*state.parts) - value * 2**state.bits)


def test_a_state_keeps_every_error():
    state = State.of([Ball(1, 2, 30, BITS), Ball(3, 4, 40, BITS)]).widened(6)
    assert [(a.re, a.im, a.rad) for a in state.balls()] == [(1, 2, 76), (3, 4, 76)]


def test_a_generators_norm_is_the_largest_row_sum_and_every_radius():
    hop = Ball(0, 100, 10, BITS)
    generator = Generator({(0, 1): hop, (1, 0): hop.conjugate(), (1, 1): Ball(7, 0, 0, BITS)}, 2)
    assert (generator.error, generator.norm) == (20, 117 + 20)


def test_strength_bounds_the_drive_times_the_norm():
    assert strength([Term(UNIT, [ONE, -ONE], 2 * ONE + 1)], BITS) == 5


@pytest.mark.parametrize(("pole", "h"), [("3.9", disc(1)), ("5", disc(1, 0.5))])
def test_a_drive_must_be_holomorphic_for_four_steps_around(pole, h):
    with pytest.raises(Shortfall, match="told from 0"):
        expand_term(UNIT, parse(f"1/(t - {pole})"), disc(0), h, BITS)


@pytest.mark.parametrize("size", [1000, 2000, 4000])
def test_the_order_brings_cauchys_tail_under_one_unit(size):
    def expand(_, order):
        return [disc(1)] * order

    drive = SimpleNamespace(
        at=lambda _: Ball(size // 2, 0, size // 2, BITS), expand=expand, is_driven=True
    )
    order = len(expand_term(UNIT, drive, disc(0), disc(1), BITS).drive)
    assert 1 / 20 < Fraction(4, 3) * size / 4**order <= 1


def test_a_terms_error_has_the_tail_the_radii_and_what_is_dropped():
    series = [Ball(100, 0, 7, BITS, True), Ball(-20, 0, 30, BITS, True)]
    drive = SimpleNamespace(at=lambda _: disc(1), expand=lambda *_: series, is_driven=True)
    term = expand_term(UNIT, drive, disc(0), disc(1), BITS)
    assert (term.drive, term.error) == ([100], 1 + (7 + 3) + (30 + 3) + 20)


@pytest.mark.parametrize(("drive", "words"), [("1e9*t", "too large"), ("sqrt(-1)*t", "real")])
def test_a_huge_or_complex_drive_is_not_expanded(drive, words):
    with pytest.raises(Unproved, match=words):
        expand_term(UNIT, parse(drive), disc(0), disc(1), BITS)


@pytest.mark.parametrize("length", [100, 10**6])
def test_a_steps_error_is_the_integral_of_its_residual(length):
    generator = Generator({(0, 0): disc(0.9, 0.01)}, 1)
    drive, slip = [ONE // 3, -ONE // 5, ONE // 7], 999
    step = Step([Term(generator, drive, slip)], State([length, 0], 40, BITS))
    norms = [abs(x) + abs(y) for x, y in zip(*step.columns)][::-1]
    pairs = [(j + m, abs(p) * c) for j, p in enumerate(drive) for m, c in enumerate(norms)]
    tail = generator.norm * sum(size for power, size in pairs if power >= len(norms) - 1)
    misfit = slip * (generator.norm + generator.error) + sum(map(abs, drive)) * generator.error
    parts = (ceil(Fraction(part, ONE**2)) for part in (tail, misfit * sum(norms)))
    assert step.error == 40 + 2 * len(norms) + sum(parts)

    slope = ceil(Fraction(len(norms) * sum(norms) * 3001, ONE))
    assert step.at(Ball(0, 0, 3001, BITS)).error == step.error + 2 * len(norms) + slope


@pytest.mark.parametrize("tau", [1, -1, 0.5])
def test_a_step_holds_the_turn_of_a_phase(tau):
    state = START.step([Term(UNIT, [ONE, ONE], 0)]).at(disc(tau))
    assert distance(state, cmath.exp(-1j * (tau + tau**2 / 2))) <= state.error < 700


def test_a_product_adds_the_errors_of_the_columns_that_it_uses():
    columns = [State([0, ONE], 101, BITS), State([-ONE, 0], 1000, BITS)]
    state = _applied(columns, State([ONE // 2, -ONE // 4], 40, BITS))
    assert (state.parts, state.error) == ([ONE // 4, ONE // 2], 40 + 51 + 250 + 2)
    with pytest.raises(Shortfall, match="too long"):
        _applied([START.widened(ONE)] * 2, START)


@pytest.mark.parametrize(
    ("drive", "near", "far", "integral"),
    [
        ("1", "0", "1/3", Fraction(1, 3)),
        ("1/3", "0", "1", Fraction(1, 3)),
        ("1/2", "0", "2^-20", Fraction(1, 2 * ONE)),
        ("t > 0.1", "0", "1/8", Fraction(1, 40)),
        ("t < -0.1", "0", "-1/8", Fraction(1, 40)),
    ],
)
@pytest.mark.parametrize("norm", [1, 3])
def test_a_sliver_adds_the_integral_of_the_norm(drive, near, far, integral, norm):
    state = _across_sliver([(parse(drive), {(0, 0): disc(norm)})], START, parse(near), parse(far))
    assert integral <= Fraction(state.error, norm * ONE) < 0.34


class Recorder:
    """In place of a state and its steps. Of a span of 32, each step takes a quarter."""

    bits, strength, tau = BITS, 10, None

    def step(self, _):
        return self

    def at(self, tau):
        self.tau = tau
        return self


def placed(fraction):
    start, span = disc(0, 0, 2 * BITS), disc(32, 0, 2 * BITS)
    fractions = [disc(*fraction, 2 * BITS)]
    return next(_by_steps([(parse("1"), UNIT)], Recorder(), start, span, fractions)).tau


def test_an_output_time_lies_in_its_step_with_all_of_its_ball():
    assert placed((0.24, 0.005)).re / ONE == pytest.approx(0.96, abs=1e-4)
    assert placed((0.24, 0.015)).re / ONE == pytest.approx(-0.04, abs=1e-4)
    with pytest.raises(Shortfall, match="placed in a step"):
        placed((0.15, 0.2))


@pytest.mark.parametrize(
    ("fraction", "halvings", "words"),
    [
        ((1.5, 0), 2, "placed"),
        ((-0.5, 0), 2, "placed"),
        ((0.5, 0.3), 2, "placed"),
        ((1, 0), 11, "long"),
    ],
)
def test_squaring_refuses_a_time_that_it_cannot_reach(fraction, halvings, words):
    span, fractions = disc(1, 0, 2 * BITS), [disc(*fraction, 2 * BITS)]
    with pytest.raises(Shortfall, match=words):
        next(_by_squaring(UNIT, START, span, fractions, halvings))


def evolved(drive, *times, bits=48):
    start = State([1 << bits, 0], 0, bits)
    terms = [(parse(drive), {(0, 0): disc(1, 0, bits)})]
    return list(propagate(terms, start, [parse(str(time)) for time in times]))


@pytest.mark.parametrize(
    ("drive", "times", "integrals"),
    [
        ("1/3", (0, 100, 900), (100 / 3, 300)),
        ("t", (1, 0, -2), (-0.5, 1.5)),
        ("abs(t)", (-1, 0, 2), (0.5, 2.5)),
        ("floor(t)", (2.5, 1.5, 0.5), (-1.5, -2)),
        ("1e9*(abs(t) < 1e-9)", (-1, 1), (2,)),
    ],
)
def test_a_phase_turns_by_the_integral_of_its_drive(drive, times, integrals):
    for state, integral in zip(evolved(drive, *times), integrals, strict=True):
        assert distance(state, cmath.exp(-1j * integral)) <= state.error < 2**38


@pytest.mark.parametrize(
    ("drive", "words"), [("sqrt(-2)", "proved real"), ("1/t", "could not be bounded")]
)
def test_a_complex_or_singular_drive_moves_nothing(drive, words):
    with pytest.raises(Unproved, match=words):
        evolved(drive, 0, 1, bits=BITS)


def test_a_pulse_that_is_shorter_than_a_sliver_is_not_lost():
    (state,) = evolved("2^44*(abs(t) < 2^-50)", -1, 1)
    assert distance(state, cmath.exp(-1j / 32)) <= state.error < 2**47

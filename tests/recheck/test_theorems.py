"""Each theorem's code against mpmath's floats. None of this involves the first proof."""

from fractions import Fraction
from random import Random

import pytest
from mpmath import mp

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import RootSet, pair_off
from exactbethe.recheck.eigenvalues import Levels, as_block
from exactbethe.recheck.eigenvectors import enclose_eigenvector
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Shortfall, Unproved, escalate
from exactbethe.recheck.parsing import parse
from exactbethe.recheck.propagation import propagate
from exactbethe.recheck.steps import Generator, State, Step, expand_term
from exactbethe.recheck.zeros import Polynomial, _corrections, _enclosures, has_roots

pytestmark = pytest.mark.usefixtures("precise")


def hermitian(seed, size, bits):
    """A matrix in sevenths, as balls and as floats. Odd seeds give complex ones."""
    chance, balls, floats = Random(seed), {}, mp.zeros(size)
    for i in range(size):
        for j in range(i + 1):
            re, im = chance.randint(-20, 20), chance.randint(-20, 20) * (i != j and seed % 2)
            ball = Ball.of(Fraction(re, 7), bits)
            ball = ball + Ball.of(Fraction(im, 7), bits).times_i() if im else ball
            balls[i, j], balls[j, i] = ball, ball.conjugate()
            floats[i, j], floats[j, i] = mp.mpc(re, im) / 7, mp.mpc(re, -im) / 7
    return balls, floats


def as_floats(vector):
    return [mp.mpc(ball.re, ball.im) / 2**ball.bits for ball in vector]


@pytest.mark.parametrize("bits", [6, 20, 100])
@pytest.mark.parametrize("seed", range(6))
def test_counts_bracket_each_eigenvalue(seed, bits):
    balls, floats = hermitian(seed, size := 1 + seed, bits)
    levels = Levels([as_block(balls, size)], size, bits)
    assert levels.error < 1000
    for k, value in enumerate(mp.eighe(floats, eigvals_only=True)):
        below = int(mp.floor(value * 2**bits))
        assert levels.proved_below(below) <= k < levels.first_from(below + 1)
        reach = 2 * levels.error + 2
        assert levels.first_from(below - reach) <= k < levels.proved_below(below + reach)


def test_counts_allow_for_the_reflections_and_for_wide_entries():
    chance, size, rad = Random(0), 24, 10**5
    exact = {(i, j): chance.randint(-999, 999) for i in range(size) for j in range(i + 1)}
    exact |= {(j, i): entry for (i, j), entry in exact.items()}
    rows = [[exact[i, j] for j in range(size)] for i in range(size)]
    values = mp.eigsy(mp.matrix(rows), eigvals_only=True)
    for miss in (0, rad):
        balls = {place: Ball(entry + miss, 0, miss, 8, True) for place, entry in exact.items()}
        levels = Levels([(balls, size)], size, 8)
        for k, below in enumerate(int(mp.floor(value)) for value in values):
            assert levels.proved_below(below) <= k < levels.first_from(below + 1)


@pytest.mark.parametrize("bits", [30, 100])
@pytest.mark.parametrize("seed", range(6))
def test_an_eigenvector_is_enclosed_up_to_its_phase(seed, bits):
    balls, floats = hermitian(seed, size := 1 + seed, bits)
    levels, vectors = Levels([as_block(balls, size)], size, bits), mp.eighe(floats)[1]
    for k in range(size):
        vector = enclose_eigenvector(balls, levels, k)
        overlap = mp.fdot(as_floats(vector), vectors[:, k], conjugate=True)
        for ball, ours, truth in zip(vector, as_floats(vector), vectors[:, k]):
            assert abs(ours - truth * overlap / abs(overlap)) * 2**bits <= ball.rad < 2**14


def test_a_degenerate_level_has_no_eigenvector():
    matrix = {(i, j): Ball.of(1, 80) for i in range(3) for j in range(3)}
    with pytest.raises(Shortfall):
        enclose_eigenvector(matrix, Levels([(matrix, 3)], 3, 80), 1)


def judged(roots, claimed, at_infinity=0, degree=None):
    """The verdict, at 20 digits, on claims about the polynomial with these rational roots."""
    boxes = [
        {"re": {"mid": x, "rad": "1e-23"}, "im": {"mid": "0", "rad": "1e-23"}} for x in claimed
    ]
    claim = RootSet.within(Field({"roots": boxes, "roots_at_infinity": at_infinity}))
    weights = [Fraction(1)]
    for root in map(Fraction, roots):
        weights = [b - root * a for a, b in zip([*weights, 0], [0, *weights])]
    weights += [0] * ((degree or len(roots)) - len(roots))

    def attempt(bits):
        balls, zero = [Ball.of(w, bits) for w in weights], Ball.of(0, bits)
        return has_roots(Polynomial(balls, Ball.of(1, bits), [zero] * len(balls[1:])), claim, 20)

    return escalate(attempt, 100)


def test_roots_are_counted_with_multiplicity_in_any_order():
    roots = ["0.1", "0.1", "0.1", "-2", "-2", "7"]
    assert judged(roots, roots[::-1])
    assert not judged(roots, ["0.1", "0.1", "-2", "-2", "-2", "7"])
    assert not judged(roots, ["0.1", "0.1", "0.1000000000000000000001", "-2", "-2", "7"])
    assert not judged(["1", "1", "2"], ["1", "2", "2"])
    assert not judged(roots, ["3"] * 6)
    assert not judged(roots, [], at_infinity=6)
    assert not judged(roots, ["5", "6", "8", "9", "10", "11"])


def test_only_a_root_beyond_the_digits_may_count_as_infinite():
    assert judged(["0.3"], ["0.3"], at_infinity=2, degree=3)
    assert not judged(["0.3"], ["0.3", "1e25"], at_infinity=1, degree=3)
    assert judged(["0.3", "1.1e20"], ["0.3"], at_infinity=1)
    assert judged(["0.3", "1.1e20"], ["0.3", "1.1e20"])
    assert not judged(["0.3", "0.9e20"], ["0.3"], at_infinity=1)


def test_discs_from_poor_guesses_still_hold_every_zero():
    chance, bits = Random(0), 40
    descending = [Ball.of(c, bits) for c in (1, -3, 0, 4, 0)]  # w(w + 1)(w − 2)²
    zeros = [-1, 0, 2, 2]
    for _ in range(200):
        reach = 1 << bits - chance.randrange(8)
        offsets = [[chance.randint(-reach, reach) for _ in "xy"] for _ in zeros]
        points = [Ball((zero << bits) + x, y, 0, bits) for zero, (x, y) in zip(zeros, offsets)]
        discs = _enclosures(points, _corrections(descending, points))
        holds = [[(disc - zero).lower() <= 0 for zero in zeros] for disc in discs]
        assert pair_off(4, lambda disc, zero, holds=holds: holds[disc][zero])


def test_pairing_needs_a_different_truth_for_each_claim():
    def pair(rows):
        return pair_off(len(rows), lambda claim, truth: rows[claim][truth])

    assert pair([[True, True], [True, False]]) is True
    assert pair([[True, False], [True, False]]) is False
    assert pair([[True, False], [True, None]]) is None


@pytest.mark.parametrize(("length", "miss"), [(200, 0), (10**12, 10**6)])
def test_one_step_allows_for_its_tail_and_for_a_wide_matrix(length, miss):
    """A short vector makes the series stop at once. H = 1 is given as a ball off its centre."""
    bits = 40
    one, generator = Ball.of(1, bits), Generator({(0, 0): Ball(2**bits + miss, 0, miss, bits)}, 1)
    term = expand_term(generator, parse("1"), one, one, bits)
    state = Step([term], State([length, 0], 0, bits)).at(one)
    assert abs(mp.mpc(*state.parts) - length * mp.expj(-1)) <= state.error < 1000 + 4 * miss


def rotated(drive, times, bits):
    """|0⟩ under H = drive·σ_y, which turns it through the angle ∫drive."""
    i = Ball.of(1, bits).times_i()
    start = State.of([Ball.of(1, bits), Ball.of(0, bits)])
    return list(
        propagate([(parse(drive), {(0, 1): -i, (1, 0): i})], start, list(map(parse, times)))
    )


@pytest.mark.parametrize("bits", [48, 120])
@pytest.mark.parametrize(
    ("drive", "integral", "times"),
    [
        ("t*cos(t^2)", lambda t: mp.sin(t**2) / 2, ["0", "0.3", "2", "2", "4"]),
        ("1/t", mp.log, ["5", "1", "0.01"]),
        ("t^12", lambda t: t**13 / 13, ["0", "1.2"]),
        ("50*exp(-(50*t)^2)", lambda t: mp.sqrt(mp.pi) * mp.erf(50 * t) / 2, ["-3", "0", "1"]),
        ("1/3", lambda t: t / 3, ["0", "0.001", "7", "3000.1"]),
    ],
)
def test_propagation_holds_the_closed_form(drive, integral, times, bits):
    for time, state in zip(times[1:], rotated(drive, times, bits), strict=True):
        angle = integral(mp.mpf(time)) - integral(mp.mpf(times[0]))
        miss = mp.norm(mp.matrix(as_floats(state.balls())) - mp.matrix(mp.cos_sin(angle)))
        assert miss * 2**bits <= state.error < 2**32


@pytest.mark.parametrize("drive", ["1/(t - 0.7)", "sqrt(0.5 - t)", "sqrt(-1)*t", "sqrt(-2)"])
def test_propagation_refuses_a_drive_that_is_singular_or_not_real(drive):
    with pytest.raises(Unproved):
        rotated(drive, ["0", "1"], 40)

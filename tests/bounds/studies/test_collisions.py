"""Each hypothesis of the theorem on closest approaches."""

from types import SimpleNamespace

import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.budget import Interruption, budget
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.itinerary import plan
from exactbethe.certify.problem import Problem
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.marching import Span
from exactbethe.solvers.sign_change import SignChange
from exactbethe.solvers.unitary import State
from exactbethe.studies import collisions as study
from exactbethe.studies import running
from exactbethe.studies.collisions import flow
from exactbethe.studies.collisions.approaches import enclose_approach
from exactbethe.studies.collisions.result import Collisions, Separation
from exactbethe.studies.measures import AtLeast

DIMER = eb.Dimer(2, c=0.5, delta=1)
BOTTOM, AMPLIFICATION = 1 + 2.0**-39, arb(5)


@pytest.fixture(autouse=True)
def precision():
    with working(128):
        yield


def dip(time):
    return 2 + (time - BOTTOM) * (time - BOTTOM)


def approach(separation=dip, amplification=AMPLIFICATION, digits=9, variable=lambda _: "roots"):
    """Of a separation whose minimum is guessed to be at t = 1."""
    piece = SimpleNamespace(
        approx_trend=lambda time: time - 1,
        moment=lambda t: SimpleNamespace(time=t, separation=separation(t), variable=variable(t)),
        amplification=lambda _: amplification,
    )
    return enclose_approach(piece, SignChange(arb(0.5), arb(2)), digits)


def test_an_approach_holds_the_true_minimum_and_not_just_the_guess():
    found = approach(lambda time: 1e-3 + abs(time - BOTTOM) / 1000)
    assert found.t.contains(BOTTOM) and found.t.rad() < 1e-9
    assert found.distance.contains(1e-3) and found.distance.rad() < 1e-12
    assert found.amplification.contains(5) and found.amplification_at_least is None


def test_an_amplification_that_may_be_infinite_has_a_lower_bound():
    found = approach(amplification=AtLeast(arb(5)))
    assert found.amplification is None and found.amplification_at_least == 5


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"separation": lambda time: 2 + time}, "not proved"),
        ({"separation": lambda time: 2 - time}, "not proved"),
        ({"variable": lambda time: "roots" if time.is_exact() else "z"}, "not proved"),
        ({"digits": 12}, "the time"),
        ({"amplification": arb(5, 0.1)}, "the amplification"),
    ],
)
def test_an_approach_needs_a_rise_on_both_sides_and_its_digits(change, words):
    assert approach().distance.contains(2)
    with pytest.raises(NeedsPrecision, match=words):
        approach(**change)


def piece_of(stop):
    (segment,), *_ = plan(DIMER, Expression.of(0), [Expression.of(stop)]).legs
    return flow.Piece(DIMER, segment, State([acb(1), acb(0), acb(0)], arb(0)))


@pytest.mark.parametrize("way", [1, -1])
def test_a_time_has_the_states_of_every_step_that_it_meets(way, monkeypatch):
    def step(k):
        span = Span(arb(k * way), arb((k + 1) * way), is_last=k == 3)
        return SimpleNamespace(span=span, at=lambda _: State([acb(k)], arb(0)))

    monkeypatch.setattr(flow, "propagate", lambda *_: map(step, range(4)))
    piece = piece_of(4 * way)
    (found,) = piece.amplitudes(arb(2 * way, 0.125))
    assert [found.contains(k) for k in range(4)] == [False, True, True, False]
    for outside in 0, 4.5:
        with pytest.raises(NeedsPrecision, match="end of a segment"):
            piece.amplitudes(arb(outside * way))


def test_a_moment_needs_every_root_finite():
    piece = piece_of(1)
    piece.amplitudes = lambda _: [acb(1), acb(1), acb(0)]
    with pytest.raises(NeedsPrecision, match="proved finite"):
        piece.moment(arb(0.5))


def test_roots_that_the_state_does_not_fix_have_no_collisions():
    problem = Problem.of(eb.TavisCummings(1, 2, g=1, delta=1), [1, 1], [0])
    with pytest.raises(eb.InputError, match="does not fix the roots"):
        study.collisions(problem)


@pytest.mark.parametrize("name", ["collisions", "precision"])
def test_a_study_that_is_stopped_at_once_is_undecided(name):
    with budget(interrupted=Interruption("enough")):
        found = running.study(name, DIMER, eb.Eigenstate(0), [1])
    assert found.verdict == "undecided" and "enough" in found.reason


@pytest.mark.parametrize("verdict", ["refuted", "undecided"])
def test_the_study_has_the_verdict_of_its_route(verdict, monkeypatch):
    run = SimpleNamespace(verdict=verdict, reason="why", digits=5, notes=[], samples=[], charts=[])
    monkeypatch.setattr(study, "watch_bethe_route", lambda *_: (run, SimpleNamespace(steps=[])))
    assert study.collisions(Problem.of(DIMER, [1, 1, 1], [0])).verdict == verdict


def test_the_summary_gives_the_closest_output_time():
    samples = [Separation(arb(t), arb(gap)) for t, gap in ((1, 0.5), (2, 0.25))]
    empty = {name: [] for name in ("approaches", "charts", "steps", "scan")}
    found = Collisions(
        verdict="certified", digits=5, problem={}, count=1, minima_found=0, samples=samples, **empty
    )
    assert "time 2 the separation is 0.25" in found.summary()

"""What stands between the routes' enclosures and a result."""

import pickle
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.budget import Interruption, budget
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working_bits
from exactbethe.certify import eigenstates, evolution, floquet, spectrum
from exactbethe.certify.ball_row import BallRow
from exactbethe.certify.itinerary import Output
from exactbethe.certify.metering import Meter
from exactbethe.certify.problem import Problem
from exactbethe.certify.publishing import Publisher
from exactbethe.certify.result import verdict_of
from exactbethe.certify.routes.base import Route, RoutePoint
from exactbethe.certify.sampling import Sampler
from exactbethe.certify.trajectory import Sample, Trajectory
from exactbethe.errors import InputError, NeedsPrecision, Refuted, Undecided
from exactbethe.models.eigenstates.finder import Found
from exactbethe.models.level import Level
from exactbethe.solvers.unitary import State

DIMER, ZERO, UP = eb.Dimer(1, 1, 0), Expression.of(0), [acb(1), acb(0)]
LEVEL = Level(0, arb(0), "")


def test_a_row_of_balls_and_its_decimals_hold_its_radius():
    row = BallRow(np.array([1.1 + 1.7j]), 1e-16)
    (written,) = row.to_json()
    for part, name, middle in (row[0].real, "re", 1.1), (row[0].imag, "im", 1.7):
        assert 1e-16 <= part.rad() < 1.01e-16
        miss = abs(Fraction(written[name]["mid"]) - Fraction(middle))
        assert miss + Fraction(1e-16) <= Fraction(written[name]["rad"]) < 3e-16


def test_a_pickled_ball_keeps_its_radius():
    ball = arb(1, 0.001) / 3
    copy = pickle.loads(pickle.dumps(ball))
    assert copy.contains(ball) and copy.rad() < 1.001 * ball.rad()


@pytest.mark.parametrize("doubtful", [arb(1, 0.003), arb(100, 0.3), arb("inf"), arb("nan")])
def test_only_a_finite_ball_that_is_narrow_for_its_size_is_published(doubtful):
    Publisher("it", 2).require([arb(100, 0.2)])
    with pytest.raises(NeedsPrecision):
        Publisher("it", 2).require([arb(1), doubtful])


def test_a_sample_needs_the_digits_of_its_amplitudes_and_of_its_energy():
    def sample(model, error):
        return Sampler(model, 2).sample(Output(0, ZERO, model.values_at(ZERO)), State(UP, error))

    assert sample(DIMER, arb(1e-4)).amplitudes[0].contains(1.00009)
    with pytest.raises(NeedsPrecision):
        sample(eb.Matrix([[0, 1000], [1000, 0]]), arb(1e-4))


def test_the_energy_is_that_of_the_piece_in_force_at_every_time_of_its_ball():
    model, both = eb.Dimer(1, 1, "t"), [acb(0.5), acb(0.5)]
    sampler, meter, parts = Sampler(model, 2), Meter(model), [arb(0.25), arb(0.5), arb(0)]
    for slope in 1, 2:
        values, time = eb.Dimer(1, 1, f"{slope}*t").pieces_at(ZERO), arb(4, 0.125)
        for energy in sampler.energy(values, time, both), meter._energy(values, time, parts):
            assert energy.contains(0.5 + 1.03 * slope) and energy.rad() < 0.07


@pytest.mark.parametrize(
    ("failure", "verdict"),
    [(None, "certified"), (Refuted("no"), "refuted"), (Undecided("no"), "undecided")],
)
def test_each_failure_has_its_verdict(failure, verdict):
    assert verdict_of(failure)[0] == verdict


class Blurred(Route):
    """For a state that stands still. Each point is wider than the last, and one is too many."""

    count = 0

    def approx_bits_lost(self):
        return 0, 0

    def at_start(self, output):
        self.count += 1
        return RoutePoint([acb(arb(1, self.count * 1e-6)), acb(0)], {})

    def follow(self, vector, leg, accuracy_bits):
        return map(self.at_start, leg[0].outputs * 2)


def run_blurred(times):
    problem = Problem.of(eb.Matrix([[0, 0], [0, 1]]), [1, 0], times)
    return evolution.run_routes(problem, "bethe", Blurred, 3)


def test_the_distance_of_a_run_is_that_of_its_worst_sample():
    assert 2e-6 <= run_blurred([0, 0]).distance < 2.01e-6


def test_a_route_that_is_out_of_step_gives_no_verdict():
    with pytest.raises(RuntimeError, match="more points"):
        run_blurred([1])


def test_a_run_that_lacks_a_sample_gives_no_verdict(monkeypatch):
    monkeypatch.setattr(evolution._Evolution, "run", lambda *_: None)
    with pytest.raises(RuntimeError, match="passed over"):
        run_blurred([0])


def test_the_summary_gives_the_worst_residual():
    samples = [Sample(arb(0), UP, {}, residual=arb(size)) for size in (0.25, 0.5, 0.125)]
    settings = {"verdict": "certified", "digits": 3, "problem": {}, "method": "bethe"}
    summary = Trajectory(**settings, distance=arb(0), samples=samples).summary()
    assert 0.5 <= float(summary.split()[-1].rstrip(".")) < 0.52


def test_a_spectrum_that_lacks_a_level_is_undecided(monkeypatch):
    monkeypatch.setattr(eb.Dimer, "levels", lambda *_: [LEVEL])
    found = spectrum.roots(DIMER)
    assert (found.verdict, found.complete, found.basis) == ("undecided", False, None)
    one = spectrum.roots(DIMER, state=0)
    assert (one.verdict, one.complete) == ("certified", False)


def test_a_propagator_whose_run_stopped_is_undecided(monkeypatch):
    monkeypatch.setattr(floquet, "progress", lambda *_: None)
    with budget(interrupted=Interruption("enough")), pytest.raises(Undecided, match="enough"):
        floquet.propagators(DIMER, ZERO, [Expression.of(1)], 20)


def test_quasienergies_are_narrow_and_rise_within_their_zone(monkeypatch):
    answers = iter([[arb(1, 0.01), arb(2)], [arb(1), arb(2), arb.pi()]])
    monkeypatch.setattr(floquet, "propagators", lambda *_: [None])
    monkeypatch.setattr(floquet, "enclose_eigenphases", lambda _: next(answers))
    low, middle, high = floquet.quasienergies(DIMER, ZERO, Expression.of(2), 5)
    assert (low, middle) == (-1, -0.5) and abs(high - arb.pi() / 2) < 1e-15


def settling(value):
    """A ball that is too wide until the precision is raised."""
    return value + arb(0, 0.01 if working_bits() < 200 else 0)


def reader_of(request, vector=lambda: UP, observable=lambda: arb(1), **finding):
    finder = SimpleNamespace(
        **{"digits": 5, "guard_bits": 64, "search_bits": 0},
        find=lambda level, _: Found([vector()], level, is_diagonalized=False),
        **{"require_reach": lambda *_: None, "by_derivative": lambda *_: {}} | finding,
    )
    model = SimpleNamespace(finder=lambda *_: finder, dimension=2)
    model.observe = lambda _: {"n": observable()}
    return eigenstates.StateReader(model, {}, 0, 5, eigenstates.Request(*request))


def test_the_precision_rises_until_an_eigenstate_has_its_digits():
    wide = {"by_derivative": lambda *_: {"n": settling(arb(1))}}
    balls = [
        reader_of((True, []), lambda: [acb(1), acb(settling(arb(0)))])._state(LEVEL).amplitudes[1],
        reader_of((False, ["n"]), observable=lambda: settling(arb(1)))
        ._state(LEVEL)
        .observables["n"],
        eigenstates.derived_values(SimpleNamespace(digits=5, **wide), LEVEL, ["n"])["n"],
    ]
    assert all(ball.rad() < 1e-5 for ball in balls)


def test_a_vector_that_is_out_of_reach_is_refused_before_any_work():
    def require_reach(amplitudes, _):
        if amplitudes:
            raise InputError("too large")

    reader_of((False, ["n"]), require_reach=require_reach)
    with pytest.raises(InputError, match="too large"):
        reader_of((True, []), require_reach=require_reach)


def test_amplitudes_hold_the_vectors_of_both_proofs_and_their_distance():
    reader = reader_of((True, []))
    reader._bethe_vector = lambda *_: [acb(1), acb(1e-6)]
    level, _ = reader._with_vector(LEVEL, Found([UP], LEVEL), is_patient=False)
    assert level.amplitudes[1].contains(0) and level.amplitudes[1].contains(1e-6)
    assert 1e-6 <= float(level.details["distance"]) < 1.2e-6


def test_a_tiny_positive_amplitude_has_a_margin_that_leaves_it_positive():
    ball = eigenstates._published(Publisher("it", 5), acb(arb(1e-30, 5e-31)), is_pivot=True)
    assert ball.real > 0 and 4.99e-34 < ball.imag.rad() < 5.01e-34

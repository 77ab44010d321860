"""The last checks before a number is published, each just failed."""

from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.certify import sampling_in_doubles
from exactbethe.certify.itinerary import Output
from exactbethe.certify.publishing import Publisher
from exactbethe.certify.routes.base import RoutePoint
from exactbethe.certify.routes.bethe import readout, residual, route
from exactbethe.certify.sampling import Sampler, distance_between
from exactbethe.errors import NeedsPrecision, Refuted
from exactbethe.models import levels_in_doubles
from exactbethe.models.chains import long
from exactbethe.models.eigenstates import reading
from exactbethe.models.eigenstates.in_doubles import near_eigenvector
from exactbethe.solvers.doubles.vector import RoundedVectors
from exactbethe.solvers.root_clusters import RootSet
from exactbethe.solvers.sparse import SparseMatrix
from exactbethe.solvers.unitary import State

DIMER, ZERO = eb.Dimer(1, 1, 0), Expression.of(0)
OUTPUT = Output(0, ZERO, DIMER.values_at(ZERO))
UP = [acb(1), acb(0)]


def test_a_ball_that_is_too_wide_is_not_published():
    with pytest.raises(NeedsPrecision):
        Publisher("it", 2).require([arb(1, 0.003)])
    with pytest.raises(NeedsPrecision):
        Sampler(DIMER, 2).sample(OUTPUT, State(UP, arb(0.003)))


def test_a_published_time_is_the_one_asked_for():
    for time in ("0.5", "pi"):
        exact = Expression.of(time)
        found = Publisher("it", 5).time(Output(0, exact, {}), exact.real_ball())
        assert found.contains(exact.real_ball()) and found.rad() < 1e-7


@pytest.mark.parametrize("publish", [long.published_balls, levels_in_doubles._published])
def test_a_root_or_level_that_is_too_wide_is_not_published(publish):
    with pytest.raises(NeedsPrecision):
        publish([arb(1, 0.003)], 2)


def test_the_residual_of_a_sample_is_the_one_that_was_proved(monkeypatch):
    monkeypatch.setattr(readout, "bound_residual", lambda *_: arb(0.5))
    found = RootSet([acb(2)], 0, True), {}
    assert readout.Readout(DIMER, 3, [])._tested(OUTPUT, UP, found).residual == 0.5


@pytest.mark.parametrize("name", ["J", "U"])
def test_a_parameter_that_is_not_zero_is_not_reported_as_zero(name):
    model = eb.Dimer(1, **{"epsilon": 0, "J": 1, "U": 1, name: "exp(1e-40) - 1"})
    with pytest.raises(NeedsPrecision, match="told from 0"):
        readout.Readout(model, 3, [])._form(Output(0, ZERO, model.values_at(ZERO)))


def test_routes_must_agree_to_the_digits():
    with pytest.raises(Refuted):
        distance_between(RoutePoint([acb(1.001), acb(0)], {}), State(UP, arb(0)), arb(0), 2)
    with pytest.raises(NeedsPrecision):
        distance_between(RoutePoint(UP, {}), State(UP, arb(0.007)), arb(0), 2)


def test_a_sample_holds_both_routes_and_their_bounds():
    ours, theirs = arb(1.01, 0.011), arb(1, 0.001)
    point = RoutePoint([acb(ours), acb(0)], {}, residual=arb(0.5))
    sample = Sampler(DIMER, 0).sample(
        OUTPUT, State([acb(theirs - 0.009), acb(0)], arb(0.01)), point
    )
    assert sample.amplitudes[0].real.contains(ours) and sample.amplitudes[0].real.contains(0.981)
    assert 0.04 < sample.distance < 0.05 and sample.residual == 0.5


def samples_in_doubles(error, reading_radius):
    meter = SimpleNamespace(read=lambda *_: [{"energy": arb(0, reading_radius)}])
    batch = [OUTPUT], [arb(0)], RoundedVectors(np.array([[1, 0j]]), np.array([error]))
    return [sample for _, sample in sampling_in_doubles._samples(meter, [batch], 2, True)]


def test_a_sample_in_doubles_carries_its_error_and_the_margin():
    (sample,) = samples_in_doubles(0.001, 0)
    assert 0.00101 < sample.amplitudes[0].real.rad() < 0.00102
    for error, reading_radius in (0.003, 0), (0, 0.003):
        with pytest.raises(NeedsPrecision):
            samples_in_doubles(error, reading_radius)


@pytest.fixture
def bound_residual(monkeypatch):
    """Of equations whose D, D·ż and b are given, with no rise in precision."""
    monkeypatch.setattr(residual, "escalate", lambda attempt, _: attempt())

    def bound(sides, digits):
        monkeypatch.setattr(residual, "_sides", lambda *_: [map(acb, row) for row in sides])
        return residual.bound_residual(DIMER, OUTPUT, RootSet([acb(2)], 0, True), digits)

    return bound


def test_the_residual_is_the_worst_of_any_point_and_any_root(bound_residual):
    found = bound_residual([(1, 0, 0), (1, arb(2, 0.1), arb(2, 0.1))], 0)
    assert 0.2 / 4.8 <= found < 0.2 / 4.79


@pytest.mark.parametrize("sides", [(1, arb(0, 0.015), 0), (arb(0.1, 0.09), arb(0, 0.00015), 0)])
def test_a_residual_that_could_hide_a_wrong_equation_is_not_published(bound_residual, sides):
    with pytest.raises(NeedsPrecision):
        bound_residual([(1, 0, 0), sides], 1)


def test_a_residual_that_is_not_zero_refutes(bound_residual):
    with pytest.raises(Refuted):
        bound_residual([(1, 1e-9, 0)], 1)


def test_an_eigenvector_needs_room_in_its_gap():
    apply = SparseMatrix.diagonal([0, 1]).apply
    for guess, at in ([acb(1), acb(1e-6)], 2), ([acb(1), acb(0.0015)], 0):
        with pytest.raises(NeedsPrecision):
            near_eigenvector(apply, guess, arb(at), arb(1))


def test_a_state_that_may_be_zero_has_no_direction():
    for use in (reading.unit, reading.pivot_of):
        with pytest.raises(NeedsPrecision):
            use([acb(arb(0.1, 1))])


@pytest.mark.parametrize("slip", [acb(0.5), acb(1e-12)])
def test_a_bethe_vector_that_is_another_state_refutes_only_if_its_roots_are_regular(slip):
    vectors = [[acb(1), slip]]
    assert reading.matching(UP, 0, SimpleNamespace(vectors=vectors, is_regular=False), 3) is None
    with pytest.raises(Refuted):
        reading.matching(UP, 0, SimpleNamespace(vectors=vectors, is_regular=True), 3)


def test_a_bethe_vector_that_is_too_wide_matches_nothing():
    bethe = SimpleNamespace(vectors=[[acb(1), acb(arb(0, 0.01))]], is_regular=True)
    with pytest.raises(NeedsPrecision):
        reading.matching(UP, 0, bethe, 3)


def test_no_roots_are_given_where_nothing_hops():
    model, notes = eb.Dimer(1, epsilon=1, J="t", U=1), []
    values = model.values_at(ZERO) | {"J": Expression.of("t")}
    assert readout.Readout(model, 3, notes)._form(Output(0, ZERO, values)) is None
    assert "no roots" in notes[0]


def test_interacting_roots_are_not_followed_as_free_ones(monkeypatch):
    monkeypatch.setattr(route, "free_roots", lambda *_: pytest.fail("they were sought"))
    walk = SimpleNamespace(model=DIMER, _free=DIMER.free_particles(), initial=eb.Fock(1, 0))
    segment, terms = (
        SimpleNamespace(values=OUTPUT.values, start=ZERO),
        SimpleNamespace(accuracy_bits=30),
    )
    assert route.BetheRoute._flock(walk, UP, segment, terms) is None

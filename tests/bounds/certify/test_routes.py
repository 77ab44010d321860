"""Each route alone, with no margin and no second route to hide a ball that is too narrow."""

from itertools import pairwise
from types import SimpleNamespace

import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.balls import I, column, widen
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.itinerary import Output, plan
from exactbethe.certify.routes.bethe import walker
from exactbethe.certify.routes.bethe.allowance import Allowance
from exactbethe.certify.routes.bethe.readout import Readout
from exactbethe.certify.routes.bethe.route import BetheRoute
from exactbethe.certify.routes.bethe.sharpening import Sharpener
from exactbethe.certify.routes.exact import exact_route
from exactbethe.certify.routes.general.route import GeneralRoute
from exactbethe.certify.routes.trail import Mark, Trail
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.charts import RootChart
from exactbethe.solvers.marching import Span
from exactbethe.solvers.taylor.integrator import Stalled
from exactbethe.solvers.unitary import State

ZERO, SPREAD = Expression.of(0), 2.0**-48
TIMES = [Expression.of(time) for time in ("1/128", "1/64", "1/32")]


@pytest.fixture(autouse=True)
def precision():
    with working(128):
        yield


def jump(before, after):
    return [{"until": "1/64", "value": before}, {"value": after}]


def leg_of(model, times=TIMES):
    return plan(model, ZERO, times).legs[0]


def evolved(model, vector):
    """The state at each of the times, by the exponential of each constant Hamiltonian."""
    with working(200):
        states = [column(vector)]
        for start, stop in pairwise([ZERO, *TIMES]):
            matrix = model.hamiltonian(model.values_at(start)).dense
            states.append((matrix * (-I * (stop - start).real_ball())).exp() * states[-1])
        return [state.entries() for state in states[1:]]


def assert_holds(states, truths):
    for state, truth in zip(states, truths, strict=True):
        for ball, value in zip(state, truth, strict=True):
            assert ball.contains(value) and ball.rad() < 1e-10


def start_of(model, initial):
    """Balls round the initial state, and a state near their edge."""
    vector = initial.vector(model, ZERO)
    turned = [value * acb(0, SPREAD / 2).exp() for value in vector]
    return [widen(value, arb(SPREAD)) for value in vector], turned


@pytest.mark.parametrize(
    ("route", "model", "amplitudes"),
    [
        (GeneralRoute, eb.Dimer(2, c=jump(0.5, 1), delta=1), [1, 2j, 3]),
        (GeneralRoute, eb.Dimer(1, c=0.5, delta=jump(1, 2)), [1, 2j]),
        (BetheRoute, eb.Dimer(2, c=jump(0.5, 1), delta=1), [1, 2j, 3]),
        (BetheRoute, eb.Dimer(2, c=jump(0, 1), delta=1), [0, 0, 1]),
        (BetheRoute, eb.TavisCummings(1, 2, g=jump(1, 2), delta=1), [1, 2j]),
    ],
    ids=["general", "general with one B", "roots", "free roots", "polynomial"],
)
def test_a_route_encloses_every_state_of_its_start_across_a_jump(route, model, amplitudes):
    initial = eb.Amplitudes(amplitudes)
    balls, turned = start_of(model, initial)
    points = list(route(model, initial, 4).follow(balls, leg_of(model), 72))
    assert_holds([point.amplitudes for point in points], evolved(model, turned))


@pytest.mark.parametrize("route", [GeneralRoute, BetheRoute])
def test_the_roots_at_a_jump_are_those_of_the_new_piece(route):
    model, initial = eb.Dimer(2, c=jump(0.5, 1), delta=1), eb.Amplitudes([1, 2j, 3])
    vector = initial.vector(model, ZERO)
    _, point = route(model, initial, 8).follow(vector, leg_of(model, TIMES[:2]), 60)
    roots = eb.Roots([complex(root) for root in point.roots["roots"]])
    built, truth = roots.vector(model, TIMES[1]), evolved(model, vector)[1]
    assert all(abs(a * truth[0] - b * built[0]) < 1e-7 for a, b in zip(built, truth))


def test_the_exact_route_carries_its_error_across_a_jump():
    model = eb.Dimer(1, c=0.5, delta=jump(1, 2))
    balls, turned = start_of(model, eb.Amplitudes([1, 2j]))
    states = [state.balls() for _, state in exact_route(model, balls, leg_of(model), 72)]
    assert_holds(states, evolved(model, turned))


def test_a_sharpened_state_carries_its_error_across_a_jump():
    model = eb.Dimer(1, c=0.5, delta=jump(1, 2))
    (balls, turned), leg = start_of(model, eb.Amplitudes([1, 2j])), leg_of(model)
    sharpener = Sharpener(model, SimpleNamespace(vector=lambda *_: balls), leg, 72, False)
    states = [sharpener.sharpened(o, 0, list) for segment in leg for o in segment.outputs]
    assert_holds(states, evolved(model, turned))


def test_without_hopping_only_an_amplitude_that_is_exactly_zero_stays_so():
    model = eb.Dimer(2, epsilon=1, J=0, U=1)
    vector = [acb(1), acb(arb(0, SPREAD)), acb(0)]
    route = BetheRoute(model, eb.Amplitudes([1, 0, 0]), 4)
    points = list(route.follow(vector, leg_of(model), 72))
    assert all(point.amplitudes[2].is_zero() for point in points)
    assert_holds([p.amplitudes for p in points], evolved(model, [acb(1), acb(SPREAD / 2), acb(0)]))


def test_an_amplitude_of_zero_fills_where_there_is_hopping():
    model, initial = eb.TavisCummings(1, 2, g=1, delta=1), eb.Amplitudes([1, 0])
    vector = initial.vector(model, ZERO)
    points = list(BetheRoute(model, initial, 4).follow(vector, leg_of(model), 60))
    assert_holds([point.amplitudes for point in points], evolved(model, vector))


@pytest.mark.parametrize(
    ("coefficients", "is_followed"),
    [([-1, 0, 1], True), ([1, 2, 1], False), ([0, 0, 1], False), ([1, 2, 0], False)],
    ids=["distinct", "double", "double at 0", "infinite"],
)
def test_the_walker_takes_up_only_distinct_finite_roots_whatever_is_guessed(
    coefficients, is_followed, monkeypatch
):
    monkeypatch.setattr(walker, "approx_first_chart", lambda *_: RootChart())
    monkeypatch.setattr(walker, "approx_log2_clearance", lambda *_: 0.0)
    model = eb.Dimer(2, c=0.5, delta=1)
    crossing = BetheRoute(model, eb.Fock(2, 0), 4)._crossing(model, leg_of(model)[0])
    whole = list(map(acb, coefficients))
    monkeypatch.setattr(type(crossing.form), "polynomial", lambda *_: whole)
    monkeypatch.setattr(walker, "Integrator", lambda *_: SimpleNamespace(narrow=lambda *_: None))
    monkeypatch.setattr(walker._Following, "fock_map", lambda *_: None)
    monkeypatch.setattr(walker._Following, "state", lambda *_: state)
    state = State([acb(1), acb(0), acb(0)], arb(0))
    terms = walker.Terms(60, 30, Allowance(is_bounded=False), print)
    found = walker.Walker(state.centre, terms)._look(crossing, arb(0), state)
    assert (found is not None) == is_followed


def test_the_walker_keeps_the_error_of_the_state_whose_roots_it_takes_up():
    model, initial = eb.Dimer(2, c=0.5, delta=1), eb.Amplitudes([1, 2j, 3])
    crossing = BetheRoute(model, initial, 4)._crossing(model, leg_of(model)[0])
    state = State(initial.vector(model, ZERO), arb(SPREAD))
    terms = walker.Terms(72, 30, Allowance(is_bounded=False), print)
    following = walker.Walker(state.centre, terms)._look(crossing, arb(0), state)
    assert_holds([following.state(crossing.form).balls()], [start_of(model, initial)[1]])


@pytest.mark.parametrize("stop", [1.0, 2.0])
def test_a_guessed_step_must_end_strictly_between_its_start_and_the_end(stop):
    with pytest.raises(Stalled):
        walker._span_of(SimpleNamespace(stop=stop), arb(1), arb(2))


def test_a_coupling_is_told_from_zero_before_its_roots_are_named():
    model = eb.Dimer(1, epsilon=0, J=1, U="exp(1e-60) - 1")
    output = Output(0, ZERO, model.values_at(ZERO))
    with pytest.raises(NeedsPrecision, match="told from 0"):
        Readout(model, 3, [])._form(output)
    with working(256):
        assert Readout(model, 3, [])._form(output).rapidities(acb(0)).key == "roots"


@pytest.mark.parametrize(
    ("second", "starts"), [((0, 2), [0]), ((0, -1), [0, 0]), ((1, 2), [0, 1])], ids=str
)
def test_only_a_repeated_first_step_replaces_a_chart(second, starts):
    route = BetheRoute(eb.Dimer(1, 1, 0), eb.Fock(1, 0), 4)
    for ends in (0, 1), second:
        route.record("roots", Span(*map(arb, ends), is_last=True), continues=False)
    assert [chart.from_.mid() for chart in route.charts] == starts


def test_spans_in_different_charts_are_not_joined():
    route = BetheRoute(eb.Dimer(1, 1, 0), eb.Fock(1, 0), 4)
    for k, chart in enumerate(["polynomial", "roots", "roots"]):
        route.record(chart, Span(arb(k), arb(k + 1), is_last=False), continues=k > 0)
    spans = [(chart.from_.mid(), chart.to.mid(), chart.chart) for chart in route.charts]
    assert spans == [(0, 1, "polynomial"), (1, 3, "roots")]


@pytest.mark.parametrize(
    ("mark", "done", "left"),
    [
        (Mark(0, arb(1) / 256, None), (), [[0, 1], [2]]),
        (Mark(1, None, None), (0, 1), [[2]]),
        (Mark(0, arb(3) / 256, None), (0, 1), [[], [2]]),
        (Mark(0, arb(3) / 256, None), (), None),
        (Mark(1, None, None), (0,), None),
    ],
)
def test_a_route_goes_on_from_its_mark_only_if_no_output_is_passed_over(mark, done, left):
    segments = Trail({"": mark}, "", done).remaining(leg_of(eb.Dimer(1, 1, jump(1, 2))))
    if left is None:
        with pytest.raises(RuntimeError, match="before the route's mark"):
            list(segments)
    else:
        assert [[output.place for output in part.outputs] for part in segments] == left

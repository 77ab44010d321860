"""`evolve` against closed forms and against the mpmath reference."""

import pickle
import random
from threading import Event

import numpy as np
import pytest
from flint import arb, ctx
from mpmath import mp

import exactbethe as eb
from exactbethe.arithmetic.budget import budget
from exactbethe.certify import evolution
from exactbethe.certify.problem import Problem, Times
from exactbethe.certify.result import Result
from exactbethe.certify.routes.bethe import route as bethe_route
from exactbethe.models.dimer.equations import DimerForm
from tests.oracle import assert_encloses, assert_pairs_off
from validation import reference

pytestmark = pytest.mark.usefixtures("precise")

GROUND = eb.Eigenstate(0)


def assert_matches_reference(run):
    assert run.verdict == "certified", run.reason
    width = 10.0**-run.digits
    assert run.method == "exact" or run.distance <= width
    horizon = mp.mpf(10) ** max(run.digits, 10)
    truths = reference.evolution(run.problem, run.digits + 12, horizon=horizon)
    for sample, truth in zip(run.samples, truths, strict=True):
        for ball, value in zip(sample.amplitudes, truth["amplitudes"], strict=True):
            assert_encloses(ball, value, width)
        for name, value in truth["observables"].items():
            assert_encloses(sample.observables[name], value, width * max(1, float(abs(value))))
        for key in ("roots", "z"):
            if getattr(sample, key) is not None and key in truth:
                finite = list(filter(mp.isfinite, truth[key]))
                assert_pairs_off(getattr(sample, key), finite, width)


def charts(run):
    return [span.chart for span in run.charts]


@pytest.mark.parametrize("seed", range(8))
def test_random_small_dimers_at_few_digits(seed):
    draw = random.Random(seed)
    a, b, c = (round(draw.uniform(-1.5, 1.5), 2) for _ in range(3))
    model = eb.Dimer(N=draw.randint(1, 4), c=c, delta=f"{a} + {b}*sin(2*t)")
    initial = eb.Eigenstate(draw.choice([0, -1]), delta=b)
    assert_matches_reference(eb.evolve(model, initial, [0.3, 1], digits=draw.randint(1, 6)))


STEPS_OF_C = [{"until": 0.5, "value": 0.4}, {"value": 0.9}]
PROBLEMS = {
    "both ways and unsorted": (eb.Dimer(3, 0.5, "t"), GROUND, [1, -0.5, 0, 1, 0.25]),
    "a sample on a jump of c": (eb.Dimer(3, STEPS_OF_C, 1), GROUND, [0.5, 1]),
    "the last sample on a jump": (eb.Dimer(3, STEPS_OF_C, 1), GROUND, [0.5]),
    "c through zero": (eb.Dimer(2, "0.4 - t", 1), GROUND, [0.3, 1]),
    "c2 changes sign": (eb.Dimer(2, c2="0.4 - t", delta=1), GROUND, [0.3, 1]),
    "J through zero": (eb.Dimer(2, epsilon=0.3, J="0.5 - t", U=1, V=0.2), GROUND, [0.2, 0.5, 1]),
    "J always zero": (eb.Dimer(2, epsilon="t", J=0, U=1), eb.Amplitudes([1, 1j, 2]), [1]),
    "negative c from roots": (eb.Dimer(3, -0.5, 1), eb.Roots([1j, 2, -1]), [0, 0.5]),
    "imaginary c from roots": (eb.Dimer(3, c2=-0.5, delta=1), eb.Roots([1j, 2, 2]), [0, 0.5]),
    "irrational times": (
        eb.Dimer(2, 0.5, [{"until": "pi/4", "value": 1}, {"value": 2}]),
        GROUND,
        ["pi/4", "pi/2"],
    ),
    "cavity from roots": (eb.TavisCummings(3, 2, "0.5 + t", 1), eb.Roots([1, 1j]), [0, 0.5]),
    "g switched on": (eb.TavisCummings(2, 2, "t", 1), eb.Fock(1, 1), [0, 1]),
    "an empty cavity": (eb.TavisCummings(2, 0, 1, "t"), GROUND, [0, 1]),
    "complex matrix": (
        eb.Matrix([("cos(t)", [[0, -1j], [1j, 0]]), np.diag([1, 2])]),
        GROUND,
        [-1, 1],
    ),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_against_the_reference(name):
    assert_matches_reference(eb.evolve(*PROBLEMS[name], digits=15))


def test_backward_through_a_jump_from_the_jump():
    schedule = [{"until": -0.5, "value": 2}, {"until": 0.5, "value": "t"}, {"value": 3}]
    assert_matches_reference(
        eb.evolve(eb.Dimer(2, 0.5, schedule), GROUND, [-0.5, -1], start=0.5, digits=15)
    )


def test_a_root_is_followed_through_infinity():
    """From |1, 0⟩ with Δ = 0 the root is z = i·tan t."""
    run = eb.evolve(eb.Dimer(N=1, c=1, delta=0), eb.Fock(1, 0), [1, "pi/2", 2])
    assert charts(run) == ["roots"]
    assert [sample.roots_at_infinity for sample in run.samples] == [0, 1, 0]
    assert_encloses(run.samples[2].roots[0], 1j * mp.tan(2), 1e-30)
    assert_encloses(run.amplitudes[2][1], mp.cos(2), 1e-30)


def test_a_multiple_root_is_as_narrow_as_was_asked():
    run = eb.evolve(eb.Dimer(N=6, c=0, delta=0), eb.Fock(6, 0), [1])
    assert run.samples[0].roots is None
    assert_pairs_off(run.samples[0].z, [1j * mp.tan(1)] * 6, 1e-30)


def test_a_run_that_never_uses_the_root_equations_claims_no_agreement():
    summary = eb.evolve(eb.TavisCummings(N=1, M=2, g=1, delta=0), eb.Fock(1, 1), [1]).summary()
    assert "not tested" in summary and "agree" not in summary


def test_a_span_too_long_for_the_roots_is_answered_and_says_so():
    run = eb.evolve(eb.Dimer(N=1, c=1, delta=0), eb.Fock(1, 0), [10**9])
    assert charts(run) == ["polynomial"] and "radians" in run.notes[0]
    assert_encloses(run.samples[0].roots[0], 1j * mp.tan(10**9), 1e-30)


def test_a_tiny_coupling_is_not_taken_for_zero():
    tiny = "sqrt(2) - " + mp.nstr(mp.sqrt(2), 70)
    for model in (eb.Dimer(1, tiny, 1), eb.TavisCummings(1, 1, tiny, 1)):
        assert eb.evolve(model, eb.Amplitudes([1, 1]), [0, 1], digits=5).samples[1].roots


def test_cancellation_in_a_drive_costs_only_precision():
    model = eb.Matrix([("1/(1e60*pi + t + 1 - 1e60*pi)", [[0, 1], [1, 0]])])
    run = eb.evolve(model, eb.Fock(0), [1], digits=5)
    assert_encloses(run.amplitudes[0][0], mp.cos(mp.log(2)), 1e-5)


def test_output_times_cost_no_steps(monkeypatch):
    def steps(times):
        seen = []
        monkeypatch.setattr(bethe_route.BetheRoute, "on_step", lambda *args: seen.append(args))
        assert eb.evolve(eb.Dimer(2, 0.5, "t"), GROUND, times, digits=10).verdict == "certified"
        return len(seen)

    assert steps([1]) == steps(np.linspace(0, 1, 200)) > 0


def test_a_wrong_phase_alone_is_refuted(monkeypatch):
    right = DimerForm.sides

    def drifting(self, time, state):
        mass, force = right(self, time, state)
        return mass, [*force[:-1], force[-1] + 1e-6j]

    monkeypatch.setattr(DimerForm, "sides", drifting)
    run = eb.evolve(eb.Dimer(2, 0.5, "t"), GROUND, [0, 0.25], digits=8)
    assert run.verdict == "refuted" and "t = 0.25" in run.reason
    assert "disagree" in run.summary() and "not used" not in run.summary()
    assert [span.chart for span in run.charts] == ["roots"]
    assert run.charts[0].to.contains(0.25)


def test_an_interruption_keeps_what_was_proved():
    interrupted = Event()
    with budget(interrupted=interrupted, watcher=lambda _, done: done > 0.4 and interrupted.set()):
        run = eb.evolve(eb.Dimer(2, 0.5, "t"), GROUND, np.linspace(0, 4, 9), digits=10)
    assert (run.verdict, run.reason) == ("undecided", "interrupted")
    assert 3 <= len(run.samples) < 9 and run.samples[0].residual is None
    whole = eb.evolve(
        eb.Dimer(2, 0.5, "t"), GROUND, np.linspace(0, 4, 9), digits=10, method="exact"
    )
    assert all(a.overlaps(b) for a, b in zip(run.observables["n_a"], whole.observables["n_a"]))


def test_a_degenerate_initial_eigenstate_is_undecided():
    run = eb.evolve(eb.Matrix([[[1, 1, 1]] * 3]), GROUND, [1])
    assert run.verdict == "undecided" and "separated" in run.reason and not run.samples


def test_results_convert_pickle_and_leave_the_contexts_alone():
    before = ctx.prec, ctx.cap, mp.prec
    run = eb.evolve(eb.Dimer(N=1, c=1, delta=0), eb.Fock(1, 0), range(2), digits=40)
    copy = pickle.loads(pickle.dumps(run))
    assert_encloses(copy.observables["n_a"][1], mp.cos(1) ** 2, 1e-40)
    assert copy.to_dict()["problem"] == run.problem
    assert run.to_numpy()["n_a"] == pytest.approx([1, np.cos(1) ** 2], abs=1e-15)
    assert abs(run.to_mpmath()["amplitudes"][1][1] - mp.cos(1)) < 1e-40
    assert "<table>" in run._repr_html_()
    assert before == (ctx.prec, ctx.cap, mp.prec)


def test_the_parts_of_a_result_pickle():
    model = eb.Dimer(N=1, c=1, delta=0)
    sample = eb.evolve(model, eb.Fock(1, 0), [1], digits=40).samples[0]
    sample, level = pickle.loads(pickle.dumps((sample, eb.roots(model).states[0])))
    assert_encloses(sample.amplitudes[1], mp.cos(1), 1e-40)
    assert_encloses(level.energy, -1, 1e-30)


def test_z_reaches_numpy_where_lambda_does_not_exist():
    arrays = eb.evolve(eb.Dimer(N=1, c=0, delta=0), eb.Fock(1, 0), [1], digits=15).to_numpy()
    assert arrays["z"][0] == pytest.approx([1j * np.tan(1)], abs=1e-14)


def test_any_result_converts_to_numpy_and_mpmath():
    spectrum = eb.roots(eb.Dimer(N=1, c=1, delta=1), digits=40)
    golden = (1 + mp.sqrt(5)) / 2
    top = Result.to_mpmath(spectrum)["states"][1]
    assert abs(top["energy"] - golden) < 1e-40 and abs(top["roots"][0] - (1 - golden)) < 1e-40
    assert Result.to_numpy(spectrum)["states"][1]["roots"] == pytest.approx(np.array([-0.618034]))


def test_the_time_limit_ends_the_listing_of_a_million_times(monkeypatch):
    monkeypatch.setattr(evolution, "plan", lambda *_: pytest.fail("all the times were listed"))
    problem = Problem(eb.Dimer(N=1, c=1, delta=0), GROUND, Times.grid(0, 1, 10**6))
    assert "time limit" in eb.evolve(problem, max_seconds=1e-9).reason


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"times": [arb(1)]}, "give its midpoint"),
        ({"initial": eb.Eigenstate(3)}, "eigenstate must be from -3 to 2"),
        ({"initial": eb.Eigenstate(0, N=3)}, "cannot change the size"),
        ({"initial": eb.Eigenstate(0, detla=3)}, "did you mean 'delta'"),
        ({"initial": eb.Fock(1, 0)}, "add up to N = 2"),
        ({"initial": eb.Amplitudes([0, 0, 0])}, "zero vector"),
        ({"initial": eb.Amplitudes([1, 0])}, "give 3"),
        ({"initial": "lowest"}, "must be an Eigenstate"),
        ({"times": []}, "output times"),
        ({"times": range(10**12)}, "1,000,000"),
        ({"digits": 0}, "digits must be"),
        ({"method": "exakt"}, "did you mean 'exact'"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(eb.InputError, match=cause):
        eb.evolve(eb.Dimer(2, 0.5, 1), **{"initial": GROUND, "times": [1]} | arguments)

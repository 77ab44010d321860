"""The Bethe route on everyday problems: infinity, multiple roots, bounded work and the residual."""

import os
from dataclasses import replace
from itertools import islice

import pytest
from mpmath import mp

import exactbethe as eb
from exactbethe import limits
from exactbethe.audit.printed_dimer import PrintedDimer
from exactbethe.certify.routes.bethe import walker
from exactbethe.models.dimer.equations import DimerForm
from exactbethe.models.tavis_cummings.equations import CavityForm
from tests.certify.test_evolution import assert_matches_reference, charts
from tests.oracle import assert_encloses, assert_pairs_off

pytestmark = pytest.mark.usefixtures("precise")

LOWEST = eb.Eigenstate(0)
PAUSED = [{"until": 0.4, "value": 1}, {"until": 0.8, "value": 0}, {"value": -1}]
THROUGH_INFINITY = {
    "rabi": (eb.TavisCummings(1, 1, 1, 0), eb.Fock(1, 0), [2, 5]),
    "from infinity": (eb.TavisCummings(3, 1, "1 + t/4", 0), eb.Fock(0, 1), [0, 2]),
    "a root at 0 and one at infinity": (eb.Dimer(2, 1, 0), eb.Fock(1, 1), [0, 1.5, -0.5]),
    "a driven interaction": (eb.Dimer(3, c2="1 + t", delta=1), eb.Fock(2, 1), [0.3]),
    "two atoms": (eb.TavisCummings(2, 2, 1, "t"), eb.Amplitudes([1, 1, 0]), [0.5]),
}
FREE = {
    "fock": (eb.Dimer(4, 0, "cos(t)"), eb.Fock(3, 1), [0, 1.5, -0.2]),
    "an excited state": (eb.Dimer(4, 0, "t"), eb.Eigenstate(1, delta=2), [0, 1]),
    "U = V": (eb.Dimer(3, epsilon="t", J=2, U="t", V="t"), eb.Eigenstate(-1), [0, 1]),
    "typed amplitudes": (eb.Dimer(3, 0, 1), eb.Amplitudes([1, "sqrt(3)", "sqrt(3)", 1]), [0, 1]),
    "from no hopping": (eb.Dimer(3, epsilon=1, J=1, U=0), eb.Eigenstate(0, J=0), [1]),
    "a jump of delta": (eb.Dimer(3, 0, PAUSED), eb.Fock(0, 3), [0.4, 1]),
}


@pytest.mark.parametrize("name", [*THROUGH_INFINITY, *FREE])
def test_the_whole_span_is_on_the_root_equations(name):
    run = eb.evolve(*(THROUGH_INFINITY | FREE)[name], digits=12)
    assert_matches_reference(run)
    assert set(charts(run)) == {"roots"} and "100% of the span" in run.summary()
    assert all(sample.residual is None for sample in run.samples)


@pytest.mark.parametrize(
    "model",
    [
        eb.Dimer(3, epsilon=0.5, J=PAUSED, U=0),
        eb.Dimer(3, [{"until": 0.4, "value": 0}, {"value": 1}], 1),
        eb.Dimer(3, "t", 1),
    ],
    ids=repr,
)
@pytest.mark.parametrize("initial", [eb.Fock(2, 1), LOWEST], ids=repr)
def test_free_roots_through_a_pause_or_into_an_interaction(model, initial):
    assert_matches_reference(eb.evolve(model, initial, [0, 0.4, 0.8, 1], digits=10))


def test_a_forty_fold_root_has_all_its_digits():
    run = eb.evolve(eb.Dimer(40, 0, 0), eb.Fock(40, 0), [1, 2])
    assert charts(run) == ["roots"]
    assert_pairs_off(run.samples[1].z, [1j * mp.tan(2)] * 40, 1e-30)
    assert_encloses(run.amplitudes[1][40], mp.cos(2) ** 40, 1e-30)


def test_free_roots_keep_their_multiplicity_in_the_polynomial_chart():
    run = eb.evolve(eb.Dimer(30, 0, 0), eb.Fock(20, 10), [10**6])
    turn = mp.tan(10**6)
    assert charts(run) == ["polynomial"] and run.samples[0].residual < 1e-30
    assert_pairs_off(run.samples[0].z, [1j * turn] * 20 + [-1j / turn] * 10, 1e-30)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_roots_of_free_eigenstates(sign):
    level = eb.roots(eb.Dimer(60, epsilon=sign * 0.75, J=sign, U=0), state=10).states[0]
    lower, upper = (-2, mp.mpf(0.5))[::sign]
    assert_pairs_off(level.z, [upper] * 10 + [lower] * 50, 1e-30)


def test_the_default_stops_following_and_says_how_to_go_on(monkeypatch):
    monkeypatch.setattr(limits, "ROOT_STEPS", 8)
    problem = eb.Dimer(2, 0.5, "cos(t)"), LOWEST, [0, 1, 6]
    run = eb.evolve(*problem, digits=12)
    assert_matches_reference(run)
    assert charts(run) == ["roots", "polynomial"] and run.method == "bethe" and run.work_bounded
    share = 100 * float(run.charts[0].to) / 6
    assert f"on {int(share)}" in run.summary() and "--method bethe" in run.summary()
    assert run.samples[0].residual is None and run.samples[-1].residual < 1e-12
    assert eb.verify(run.to_dict()).verdict == "certified"
    whole = eb.evolve(*problem, digits=12, method="bethe")
    assert charts(whole) == ["roots"] and "work_bounded" not in whole.to_dict()


def test_one_core_and_two_give_the_same_result(monkeypatch):
    def result():
        return eb.evolve(eb.Dimer(2, 1, "t"), eb.Fock(1, 1), [1, 3], digits=15).to_dict()

    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    ahead = result()
    monkeypatch.setenv("EXACTBETHE_CORES", "1")
    assert result() == ahead


def test_collisions_do_not_eat_the_digits():
    """Both roots meet at 0 once in every period."""
    run = eb.evolve(eb.TavisCummings(2, 2, 1, 0), eb.Fock(2, 0), [8], digits=15, method="bethe")
    assert_encloses(run.amplitudes[0][2], (2 + mp.cos(8 * mp.sqrt(6))) / 3, 1e-15)
    assert charts(run).count("roots") == 4


@pytest.mark.parametrize(
    ("model", "initial"),
    [
        (eb.Dimer(60, 0.531, 0.697), eb.Fock(60, 0)),
        (eb.Dimer(30, 0.531, 1.697), eb.Eigenstate(0, delta=0.697)),
        (eb.Dimer(26, c2="1/2 + t", delta="t"), eb.Fock(20, 6)),
        (eb.TavisCummings(30, 30, 1, 0), eb.Eigenstate(0, delta=1)),
        (eb.TavisCummings(2, 5, 1, "t"), eb.Amplitudes([1, 2, 3])),
    ],
    ids=repr,
)
def test_every_sample_in_the_polynomial_chart_has_a_residual(model, initial):
    document = eb.evolve(model, initial, [0, 0.05]).to_dict()
    assert [span["chart"] for span in document["charts"]] == ["polynomial"]
    assert all(float(sample["residual"]) <= 1e-30 for sample in document["samples"])
    assert "not followed" in document["summary"] and "2 single instants" in document["summary"]


def test_roots_too_close_to_tell_apart_have_a_residual():
    run = eb.evolve(eb.Dimer(4, "1e-20", 1), LOWEST, [0, 1], digits=12)
    assert all(sample.residual < 1e-12 for sample in run.samples)


def test_a_guess_that_leads_backward_is_dropped(monkeypatch):
    right = walker.approx_course
    monkeypatch.setattr(
        walker,
        "approx_course",
        lambda way, *rest: islice(right(replace(way, stop=-way.stop), *rest), 1),
    )
    run = eb.evolve(eb.Dimer(2, 0.5, 1), eb.Eigenstate(0, delta=0), [1], digits=12)
    assert_matches_reference(run)


def test_there_is_no_residual_where_roots_coincide():
    run = eb.evolve(eb.TavisCummings(3, 3, 1, 0), eb.Fock(3, 0), [0])
    assert run.verdict == "certified" and run.samples[0].residual is None


@pytest.mark.parametrize(
    ("form", "model"),
    [
        (DimerForm, eb.Dimer(30, 0.531, 0.697)),
        (DimerForm, eb.Dimer(30, 0.001, 0.697)),
        (CavityForm, eb.TavisCummings(30, 30, 1, 1)),
    ],
    ids=repr,
)
def test_a_wrong_sign_is_refuted_at_one_instant(monkeypatch, form, model):
    right = form.sides

    def backward(self, time, state):
        mass, force = right(self, time, state)
        return mass, [-value for value in force]

    monkeypatch.setattr(form, "sides", backward)
    run = eb.evolve(model, eb.Eigenstate(0, delta=2), [0.1], digits=10)
    assert run.verdict == "refuted" and "t = 0.1" in run.reason


def test_the_printed_equations_are_refuted_at_any_size():
    assert eb.evolve(PrintedDimer(40, 0.531, 0.697), eb.Fock(40, 0), [0.1]).verdict == "refuted"


def test_roots_that_hang_on_tiny_amplitudes(monkeypatch):
    problem = eb.TavisCummings(6, 6, 1, 1), eb.Fock(6, 0), ["1e-12", 0.5]
    monkeypatch.setattr(limits, "ROOT_STEPS", 0)
    run = eb.evolve(*problem, digits=20)
    assert_matches_reference(run)
    assert len(run.samples[0].roots) == 6
    monkeypatch.setattr(limits, "SHARPENING_STEPS", 0)
    run = eb.evolve(*problem, digits=20)
    assert run.verdict == "certified" and "left out" in run.notes[0]
    assert [sample.roots is None for sample in run.samples] == [True, False]


def test_a_fock_state_waits_for_the_coupling_with_exact_roots():
    model = eb.TavisCummings(12, 12, [{"until": 1, "value": 0}, {"value": 1}], "cos(t)")
    assert_pairs_off(eb.evolve(model, eb.Fock(12, 0), [1]).samples[0].roots, [0] * 12, 1e-30)

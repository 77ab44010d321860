"""The verdict on a small run, of which one thing is changed."""

import re

import pytest

from exactbethe.recheck import initial
from exactbethe.recheck.fields import Field
from exactbethe.recheck.parsing import parse
from tests.bounds.recheck.files import (
    BETHE_RUN,
    EXACT_RUN,
    GOLDEN,
    ball,
    box,
    diagonal,
    edited,
    matrix,
    run,
    verdict,
)
from tests.bounds.recheck.wide import BITS, disc
from tests.recheck.tampering import REMOVED

FIRST, SAMPLES = "samples.0.", EXACT_RUN["samples"]
ROOTLESS = {FIRST + "roots": REMOVED, FIRST + "roots_at_infinity": REMOVED}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "certified"),
        ({"problem.initial": {"amplitudes": ["0", "0"]}}, "damaged.*zero vector"),
        ({"problem.initial.model": {"N": 2}}, "damaged.*cannot change"),
        ({"problem.initial.model": {"delta": "2"}}, "refuted.*misses"),
        ({"problem.initial": {"amplitudes": ["2", "-1 - sqrt(5)"]}}, "certified"),
        ({"problem.initial": {"roots": ["(1 + sqrt(5))/2"]}}, "certified"),
        ({"problem.initial": {"amplitudes": ["-2", "1 + sqrt(5)"]}}, "refuted.*misses"),
        ({FIRST + "amplitudes": []}, "damaged.*expected 2 items"),
        ({FIRST + "amplitudes.0.im": ball(0)}, "refuted.*misses"),
        ({FIRST + "amplitudes.0.im.rad": "1e-5"}, "refuted.*too wide"),
        ({FIRST + "observables.energy": ball(0)}, "refuted.*energy misses"),
        ({FIRST + "observables.energy.rad": "1e-5"}, "refuted.*too wide"),
        ({FIRST + "observables.spin": ball(0)}, "undecided.*no proof of 'spin'"),
        ({FIRST + "spin": 0}, "undecided.*no proof of 'spin'"),
        ({FIRST + "t": ball(0.6)}, "refuted.*not the time"),
        ({"samples": SAMPLES[::-1]}, "refuted.*not the time"),
        ({"samples": SAMPLES[:1]}, "refuted.*asks for 2 samples"),
        ({"samples": SAMPLES[1:], "verdict": "undecided"}, "undecided: the file's own"),
        ({"samples": SAMPLES * 2, "verdict": "undecided"}, "refuted.*asks for 2 samples"),
        ({"distance": "0"}, "refuted.*no second route"),
    ],
)
def test_samples_and_their_list(changes, expected):
    assert re.match(expected, verdict(edited(EXACT_RUN, changes)))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "certified"),
        ({FIRST + "roots.0": box(1.6)}, "refuted.*roots of samples.* are wrong"),
        ({FIRST + "roots": [box(GOLDEN)] * 2}, "refuted.*counts 2 roots"),
        (ROOTLESS, "undecided.*roots are missing"),
        ({"method": "general", "work_bounded": True}, "refuted.*only the method bethe"),
        ({FIRST + "distance": REMOVED}, "refuted.*no distance"),
        ({FIRST + "distance": "-1e-20"}, "refuted.*negative"),
        ({FIRST + "residual": "1.1e-6"}, "refuted.*too large"),
        ({FIRST + "residual": "0", "method": "general"}, "refuted.*has a residual"),
        ({"distance": "0.9e-20"}, "refuted.*not the largest"),
        ({"distance": "2.1e-20"}, "refuted.*not the largest"),
        ({"charts.0.chart": "polynomial", "method": "general"}, "refuted.*in a chart"),
        ({"method": "general"}, "certified"),
        ({"charts.0.from": ball(0.1)}, "refuted.*does not begin"),
        ({"charts.1.from": ball(-0.1)}, "refuted.*does not begin"),
        ({"charts.0.to": ball(0.4)}, "refuted: no span"),
        ({"charts.1.to": ball(-0.4)}, "refuted: no span"),
        ({"charts.0.to": ball(0.6)}, "refuted.*past the last"),
        ({"charts.1.to": ball(-0.6)}, "refuted.*past the last"),
    ],
)
def test_roots_and_records(changes, expected):
    assert re.match(expected, verdict(edited(BETHE_RUN, changes)))


@pytest.mark.parametrize("resumed", [0.2, 0.3])
def test_a_chart_begins_where_the_last_one_ended(resumed):
    spans = [(0, 0.25), (resumed, 0.5), (0, -0.5)]
    charts = [{"from": ball(a), "to": ball(b), "chart": "roots"} for a, b in spans]
    assert re.match("refuted.*does not begin", verdict(BETHE_RUN | {"charts": charts}))


def test_a_matrix_has_no_bethe_route():
    document = run(diagonal(0), {"fock": [0]}, [(0, [1], {"energy": 0})], method="bethe")
    assert re.match("refuted.*this model does not have", verdict(document))


def test_every_sample_has_the_same_observables():
    model = {"kind": "xxz", "sites": 2, "M": 0, "anisotropy": "0"}
    document = run(model, {"amplitudes": ["1"]}, [(0, [1], {"energy": 0})] * 2)
    for sample, name in zip(document["samples"], ("szsz_0_1", "szsz_1_0")):
        sample["observables"][name] = ball(0.25)
    assert re.match("undecided.*lack an observable", verdict(document))


@pytest.mark.parametrize(
    ("hop", "phases", "expected"),
    [
        ("1e-10", [1], "certified"),
        ("1e-10", [-1], "certified"),
        ("1e-10", [1j], "refuted"),
        ("1e-10", [1, -1], "refuted"),
        ("1e-4", [-1], "certified"),
        ("1e-4", [1], "refuted"),
        ("0", [1], "certified"),
        ("0", [1j], "undecided.*initial phase"),
        ("0", [1j, 1], "refuted"),
    ],
)
def test_any_amplitude_up_to_the_first_that_shows_may_fix_the_phase(hop, phases, expected):
    """The lowest state is about (−hop, 1)."""
    samples = [(0, [-float(hop) * phase, phase], {"energy": 0}) for phase in phases]
    document = run(matrix([[1, hop], [hop, 0]]), {"eigenstate": 0}, samples)
    assert re.match(expected, verdict(document))


@pytest.mark.parametrize(("part", "places"), [(0.07, [0, 1]), (0.08, [0])])
def test_an_amplitude_shows_by_its_modulus(monkeypatch, part, places):
    vector = [disc(x, 0, 2 * BITS) for x in (complex(part, part), 1)]
    monkeypatch.setattr(initial, "enclose_eigenvector", lambda *_: vector)
    model = initial.read_model(Field(diagonal(0, 1)))
    assert list(initial._eigenstate(model, parse("0"), 0, 1, BITS)[1]) == places


def test_a_run_in_long_doubles_must_have_its_roots_too():
    model = {"kind": "dimer", "N": 32, "c": "1", "delta": "0"}
    samples = [(0, [1] + [0] * 32, {"energy": 0, "n_a": 0, "coherence": 0})]
    document = run(model, {"fock": [0, 32]}, samples)
    records = {"method": "bethe", "charts": [], "distance": "0", FIRST + "distance": "0"}
    assert verdict(document).startswith("certified")
    assert re.match("undecided.*roots are missing", verdict(edited(document, records)))

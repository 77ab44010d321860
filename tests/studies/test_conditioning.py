import json
import pickle
from decimal import Decimal

import pytest
from mpmath import mp

import exactbethe as eb
from exactbethe.cli.main import run
from tests.oracle import assert_encloses, midpoint
from tests.studies import reference_roots as reference

pytestmark = pytest.mark.usefixtures("precise")


def study(model, **options):
    result = eb.study("conditioning", model, **{"digits": 20} | options)
    assert result.verdict == "certified"
    return result


def assert_close(ball, truth):
    """For a truth that comes from finite differences."""
    assert abs(midpoint(ball) - truth) <= midpoint(ball.rad()) <= 1e-20 * max(1, truth)


@pytest.mark.parametrize("index", [0, 3])
def test_the_dimers_distances_and_sensitivities(index):
    c, delta = mp.mpf("0.531"), mp.mpf("0.697")
    (state,) = study(eb.Dimer(3, c=0.531, delta=0.697), state=index).states
    roots = reference.dimer_eigenroots(3, c, delta, index)
    assert_encloses(state.separation, reference.separation(roots), 1e-20)
    misses = [abs(a - b - c) for a in roots for b in roots if a is not b]
    assert_encloses(state.string_distance, min(misses), 1e-20)
    by_delta = reference.fastest(lambda h: reference.dimer_eigenroots(3, c, delta + h, index))
    by_c = reference.fastest(lambda h: reference.dimer_eigenroots(3, c + h, delta, index))
    assert_close(state.sensitivity, by_delta)
    assert_close(state.sensitivities["c"], by_c)


def test_the_condition_numbers_against_finite_differences():
    size, c, delta, h = 3, mp.mpf("0.8"), mp.mpf("-0.4"), mp.mpf("1e-50")
    (state,) = study(eb.Dimer(size, c=0.8, delta=-0.4), state=1).states
    matrix = reference.dimer_matrix(size, c * c, delta)
    vector = reference.eigenpair(matrix, 1)[1]
    roots = reference.dimer_roots(list(vector), c, delta)

    moved = [reference.dimer_roots(list(vector + h * mp.eye(4)[:, k]), c, delta) for k in range(4)]
    rows = [[min(abs(a - root) for a in others) / h for others in moved] for root in roots]
    assert_close(state.roots_from_amplitudes, max(map(mp.norm, rows)))

    def unit_state(xs):
        def polynomial(z):
            return mp.fprod(z - (c * x - delta) for x in xs)

        differences = [
            mp.difference([polynomial(j * c * c) for j in range(k + 1)], k) for k in range(4)
        ]
        weights = [mp.fac(k) * c ** (2 * k) * mp.sqrt(mp.binomial(size, k)) for k in range(4)]
        amplitudes = mp.matrix([d / w for d, w in zip(differences, weights)])
        overlap = mp.fdot(amplitudes, vector)
        return amplitudes * (abs(overlap) / overlap) / mp.norm(amplitudes)

    nudged = [[x + h * (k == j) for k, x in enumerate(roots)] for j in range(size)]
    assert_close(
        state.amplitudes_from_roots, max(mp.norm(unit_state(x) - vector) for x in nudged) / h
    )

    def velocity(xs, n):
        gaps = [xs[n] - x for k, x in enumerate(xs) if k != n]
        minus, plus = (mp.fprod(1 + sign * c / gap for gap in gaps) for sign in (-1, 1))
        return xs[n] * (c * (delta / c - xs[n]) * minus + plus / (c * xs[n]))

    jacobian = mp.matrix([[velocity(xs, n) / h for xs in nudged] for n in range(size)])
    assert_close(
        state.jacobian_condition, mp.mnorm(jacobian, "inf") * mp.mnorm(jacobian**-1, "inf")
    )
    skeel = (jacobian**-1).apply(abs) * jacobian.apply(abs)
    assert_close(state.scaled_jacobian_condition, mp.mnorm(skeel, "inf"))

    turned = reference.eigenpair(reference.dimer_matrix(size, c * c, delta + h), 1)[1]
    assert_close(state.state_sensitivity, mp.norm(turned - vector) / h)
    assert_close(state.energy_sensitivity, sum((size - k) * vector[k] ** 2 for k in range(4)))


def test_physical_parameters_reverse_the_levels_and_keep_the_meaning_of_sensitivity():
    physical = study(eb.Dimer(3, epsilon=0.7, J=2, U=-0.5, V=0.5)).states
    scaled = study(eb.Dimer(3, c2=-0.5, delta=0.7)).states
    for ours, theirs in zip(physical, reversed(scaled), strict=True):
        assert ours.separation.overlaps(theirs.separation)
        assert ours.sensitivity.overlaps(theirs.sensitivity)

    def roots_at(h):
        return reference.dimer_eigenroots(3, mp.sqrt(-1 / (2 + h)), mp.mpf("1.4") / (2 + h), 3)

    assert_close(physical[0].sensitivities["J"], reference.fastest(roots_at))


def test_the_cavity():
    g, delta = mp.mpf("-0.6"), mp.mpf("0.3")
    (state,) = study(eb.TavisCummings(4, 3, -0.6, 0.3), state=2).states
    roots = reference.cavity_eigenroots(4, 3, g, delta, 2)
    assert_encloses(state.pole_distance, min(map(abs, roots)), 1e-20)
    by_g = reference.fastest(lambda h: reference.cavity_eigenroots(4, 3, g + h, delta, 2))
    assert_close(state.sensitivities["g"], by_g)


def test_a_string_gap_has_digits_of_its_own():
    (state,) = study(eb.Dimer(20, c=0.531, delta=0.697), state=0, digits=10).states
    c = mp.mpf("0.531")
    roots = reference.dimer_eigenroots(20, c, mp.mpf("0.697"), 0)
    gap = min(abs(a - b - c) for a in roots for b in roots)
    assert gap < 1e-14
    assert_encloses(state.string_distance, gap, float(gap) * 1e-10)


def test_an_exact_double_root_has_null_beside_a_lower_bound():
    result = study(eb.Dimer(2, c2="3/2", delta="10/3"))
    state = json.loads(json.dumps(pickle.loads(pickle.dumps(result)).to_dict()))["states"][2]
    for key in "sensitivity", "jacobian_condition", "roots_from_amplitudes":
        assert state[key] is None and Decimal(state[f"{key}_at_least"]) > Decimal("1e100")
    assert_encloses(result.states[2].separation, 0, 1e-20)
    assert result.states[2].state_sensitivity < 1
    assert state["diagnosis"] == "ill-conditioned variables"


def test_a_parameter_very_near_a_double_root_is_resolved():
    (state,) = study(eb.Dimer(2, c2="3/2", delta="10/3 + 1e-400"), state=2).states
    assert 6.39 < state.separation * 10**201 < 6.40 and state.sensitivity > 10**199


def test_a_tunnelling_doublet_is_an_ill_conditioned_problem():
    (state,) = study(eb.Dimer(10, c2=3, delta=0), state=0).states
    assert "problem" in state.diagnosis and state.energy_gap < 1e-6


@pytest.mark.parametrize("unit", ["1e-9", "1", "1e9"])
def test_the_diagnosis_does_not_depend_on_the_unit_of_energy(unit):
    (state,) = study(eb.TavisCummings(N=3, M=2, g=unit, delta=unit), state=1).states
    assert state.diagnosis == "well-conditioned"


def test_free_bosons_have_multiple_roots_that_move_smoothly():
    result = study(eb.Dimer(30, c=0, delta=1), state=30)
    assert result.variable == "z"
    assert_encloses(result.states[0].separation, 0, 1e-20)
    assert_encloses(result.states[0].sensitivity, (1 + 1 / mp.sqrt(5)) / 2, 1e-20)


def test_one_root_has_no_separation():
    result = study(eb.Dimer(1, c=1, delta=1))
    assert result.to_dict()["states"][0]["separation"] is None
    assert_encloses(result.states[0].sensitivity, (1 + 1 / mp.sqrt(5)) / 2, 1e-20)


@pytest.mark.parametrize(
    "build",
    [
        lambda h: eb.XXZ(5, 2, f"0.3 + {h}"),
        lambda h: eb.XXZ(5, 2, f"1.7 + {h}"),
        lambda h: eb.XXZ(5, 2, f"-1.7 + {h}"),
        lambda h: eb.XXZ(5, 2, f"-0.4 + {h}"),
        lambda h: eb.Richardson([0, 1, 2.5, 3], 2, f"0.7 + {h}"),
    ],
)
def test_a_chains_sensitivity_is_the_motion_of_its_certified_roots(build):
    def roots_at(h):
        spectrum = eb.roots(build(mp.nstr(h, 3)), state=0, digits=100)
        return spectrum.to_mpmath()["roots"][0]

    (state,) = study(build(0), state=0).states
    assert_close(state.sensitivity, reference.fastest(roots_at))


def test_a_singular_chain_state_is_an_exact_string():
    states = study(eb.XXZ(4, 2)).states
    (singular,) = [state for state in states if state.at_least]
    assert_encloses(singular.string_distance, 0, 1e-20)
    assert_encloses(states[0].separation, 1 / mp.sqrt(3), 1e-20)


def test_a_time_limit_keeps_the_result():
    result = eb.study("conditioning", eb.Dimer(60, c=0.5, delta=1), max_seconds=1e-9)
    assert (result.verdict, result.complete) == ("undecided", False)


@pytest.mark.parametrize(
    ("name", "model", "options", "message"),
    [
        ("conditoning", eb.Dimer(2, 1, 1), {}, "did you mean 'conditioning'"),
        ("conditioning", eb.Dimer(2, 1, 1), {"count": 3}, "no option 'count'"),
        ("conditioning", eb.TavisCummings(2, 2, 0, 1), {}, "no Bethe roots at g = 0"),
        ("precision", eb.XXZ(4, 2), {}, "dimer, tavis-cummings"),
        ("precision", eb.Dimer(2, 1, 1), {"bits": [3]}, "bits must be from"),
        ("collisions", eb.Dimer(2, 1, 1), {}, r"\[initial\] is missing"),
        (
            "collisions",
            eb.TavisCummings(1, 2, 1, 1),
            {"initial": eb.Fock(0, 2), "times": [1]},
            "M > N",
        ),
        ("degeneracies", eb.Dimer(2, 1, 1), {}, "--between"),
        ("degeneracies", eb.Dimer(2, 1, 1), {"between": (2, 1)}, "lower end first"),
        ("degeneracies", eb.Dimer(2, 0, 1), {"between": (1, 2)}, "for every value"),
        (
            "degeneracies",
            eb.Dimer(2, 1, 1),
            {"between": (1, 2), "parameter": "N"},
            "unknown parameter",
        ),
        (
            "degeneracies",
            eb.TavisCummings(1, 2, 1, 1),
            {"between": (-1, 2), "parameter": "g"},
            "g = 0",
        ),
    ],
)
def test_refusals(name, model, options, message):
    with pytest.raises(eb.InputError, match=message):
        eb.study(name, model, **options)


@pytest.mark.parametrize(
    ("example", "arguments", "words"),
    [
        ("degeneracies", ["conditioning"], "roots to state"),
        ("degeneracies", ["degeneracies", "--between", "-4", "4"], "-10/3"),
        ("degeneracies", ["precision", "--bits", "64", "--digits", "10"], "Fock basis"),
        ("collisions", ["collisions", "--digits", "6", "--count", "1"], "9.99941e-10"),
    ],
)
def test_each_study_from_the_command_line_to_its_report(
    example, arguments, words, tmp_path, capsys
):
    problem, saved = tmp_path / "problem.toml", tmp_path / "result.json"
    problem.write_text(eb.example(example))
    assert run(["study", arguments[0], str(problem), *arguments[1:], "--out", str(saved)]) == 0
    assert words in capsys.readouterr().out
    eb.report(saved, out=tmp_path / "report.html")
    assert words in (tmp_path / "report.html").read_text(encoding="utf-8")

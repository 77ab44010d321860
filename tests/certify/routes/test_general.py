import random
from itertools import product

import pytest
from flint import acb, acb_mat, arb

import exactbethe as eb
from exactbethe.arithmetic.balls import widen
from exactbethe.arithmetic.precision import working
from exactbethe.certify.routes.general.equations import GeneralEquations, cramer
from exactbethe.models.spins.model import Spins
from tests.spin_oracle import BITS, Chain, assert_all_enclosed, evolved, length, misalignment

GROUND = eb.Eigenstate(0)
FAMILIES = [("xxx", None), ("xxz", "0.8"), ("xxz", "1.1"), ("gaudin", None)]


def general(model, initial, times, **options):
    return eb.evolve(model, initial, times, method="general", digits=12, **options)


def by_real_part(roots):
    return sorted(roots, key=lambda root: (round(float(root.real), 8), float(root.imag)))


@pytest.mark.parametrize(
    "model",
    [
        eb.Dimer(3, c="0.6 + 0.2*sin(t)", delta="cos(2*t)"),
        eb.Dimer(2, c2="0.5 - t", delta=1),
        eb.Dimer(2, c=[{"until": 0.5, "value": 0.5}, {"value": 0.9}], delta="cos(t)"),
        eb.Dimer(2, epsilon="0.3*cos(t)", J="1 + t/5", U=0.4, V="t/9"),
        eb.TavisCummings(3, 2, g="1 + 0.2*t", delta="cos(t)"),
        eb.TavisCummings(2, 5, g="1 + 0.2*t", delta="cos(t)"),
        eb.TavisCummings(2, 0, g=1, delta="cos(t)"),
    ],
    ids=repr,
)
def test_it_encloses_the_states_and_roots_of_the_closed_form_equations(model):
    times = [1, 0, 0.5, -0.25]
    run, truth = general(model, GROUND, times), eb.evolve(model, GROUND, times, digits=20)
    assert run.verdict == truth.verdict == "certified" and run.distance < 1e-12
    assert [chart.chart for chart in run.charts] == ["roots", "roots"]
    with working(BITS):
        for ours, theirs in zip(run.samples, truth.samples, strict=True):
            assert_all_enclosed(ours.amplitudes, theirs.amplitudes, 1e-12)
            assert ours.roots_at_infinity == theirs.roots_at_infinity
            assert (ours.z is None) == (theirs.z is None)
            roots = (by_real_part(sample.z or sample.roots) for sample in (ours, theirs))
            assert_all_enclosed(*roots, 1e-12)


def test_a_tiny_coupling_still_gets_its_roots():
    model = eb.Dimer(1, c="sin(1) + 10^(-80) - sin(1 + t)", delta=1)
    (sample,) = general(model, GROUND, [0]).samples
    assert sample.z is None and abs(sample.roots[0]) > 1e78


def driven_chain(family, anisotropy, spins, excitations):
    """A model, and its oracle as a function of time."""
    boundary = {"field" if family == "gaudin" else "twist": "0.75 + sin(t)"}
    shifts = ["1 + t/4", "-1.5", "2.5"][: len(spins)]
    model = Spins(family, spins, excitations, shifts, anisotropy=anisotropy, **boundary)
    return model, lambda t: Chain(family, spins, [1 + t / 4, -1.5, 2.5], t.sin() + 0.75, anisotropy)


def assert_follows_the_oracle(model, chain, stop):
    run = general(model, GROUND, [0, stop])
    assert run.verdict == "certified" and run.distance < 1e-12
    with working(BITS):
        early, late = (chain(acb(t)).transfer(model.M) for t in (0, stop))
        assert length((early * late - late * early).entries()) > 1e-4
        truth = evolved(lambda t: chain(t).transfer(model.M), run.amplitudes[0], acb(stop))
        assert_all_enclosed(run.amplitudes[1], truth, 1e-12)
        last = run.samples[1]
        assert len(last.roots) == model.dimension - 1 == model.M - last.roots_at_infinity
        far = (
            acb(0, -100)
            if model.algebra.has_angles
            else acb(100 if model.family == "xxz" else 1e40)
        )
        vector = chain(acb(stop)).bethe_vector(last.roots + [far] * last.roots_at_infinity)
        assert misalignment(vector, truth) < 1e-11


@pytest.mark.parametrize(
    ("spins", "excitations"), [(["1/2", "1/2"], 1), (["1", "3/2"], 2), (["3/2", "1/2"], 3)]
)
@pytest.mark.parametrize(("family", "anisotropy"), FAMILIES)
def test_two_spins_under_hamiltonians_that_do_not_commute(family, anisotropy, spins, excitations):
    assert_follows_the_oracle(*driven_chain(family, anisotropy, spins, excitations), stop=0.5)


def test_three_spins_whose_b_is_quadratic():
    assert_follows_the_oracle(*driven_chain("gaudin", None, ["1/2"] * 3, 2), stop=0.25)


@pytest.mark.parametrize(("family", "anisotropy"), FAMILIES)
def test_every_sector_of_two_spins(family, anisotropy):
    for excitations in range(6):
        model, _ = driven_chain(family, anisotropy, ["3/2", "1"], excitations)
        run = general(model, GROUND, [0.125])
        assert run.verdict == "certified" and run.distance < 1e-12


@pytest.mark.parametrize("family", ["xxx", "xxz", "gaudin"])
def test_the_bundled_examples_are_certified(family, tmp_path):
    text = eb.example(f"spins-{family}").replace("points = 101", "points = 7")
    (path := tmp_path / "problem.toml").write_text(text, encoding="utf-8")
    run = general(eb.load(path), None, None)
    assert run.verdict == "certified" and len(run.samples) == 7


def test_an_escape_is_undecided_at_its_time_and_earlier_samples_are_kept():
    run = general(eb.Dimer(1, c=0.5, delta=2), eb.Eigenstate(-1, delta=0), [0, 1, 2])
    assert run.verdict == "undecided" and len(run.samples) == 2
    assert "t = 1.1107" in run.reason and "escaping" in run.reason  # π/√8
    assert 1.11 < run.charts[0].to < 1.1108


def test_crossing_shifts_are_undecided_where_b_degenerates():
    model = Spins("gaudin", ["1/2", "1/2"], 1, ["2 - t", 1.5], field="1 + t")
    run = general(model, GROUND, [0.25, 1])
    assert run.verdict == "undecided" and len(run.samples) == 1
    assert "t = 0.5:" in run.reason or "t = 0.49999" in run.reason


@pytest.mark.parametrize(
    ("model", "initial", "words"),
    [
        (eb.Dimer(2, c=0.5, delta=2), eb.Roots([1, 1]), "told apart"),
        (eb.Dimer(2, c=0, delta="cos(t)"), GROUND, "told apart"),
        (eb.Dimer(2, c=0.5, delta=2), eb.Fock(0, 2), "infinity"),
        (eb.Dimer(2, epsilon=1, J=0, U=1), GROUND, "undefined"),
        (Spins("gaudin", [0.5, 1], 1, [1, 1], field="1 + t"), GROUND, "span the sector"),
    ],
)
def test_a_singular_start_is_undecided_and_keeps_the_first_sample(model, initial, words):
    run = general(model, initial, [0, 1])
    assert run.verdict == "undecided" and "t = 0:" in run.reason and words in run.reason
    assert len(run.samples) == 1 and run.charts == []


@pytest.mark.parametrize(
    "model", [eb.Dimer(2, c=0.5, delta=1), driven_chain("gaudin", None, ["1/2"] * 3, 2)[0]]
)
def test_wrong_equations_are_refuted_though_the_guide_knows_the_truth(model, monkeypatch):
    right = GeneralEquations._combined
    monkeypatch.setattr(GeneralEquations, "_combined", lambda *given: right(*given) * 1.000001)
    assert general(model, GROUND, [0.03125]).verdict == "refuted"


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (Spins("xxx", [0.5] * 4, 2, [0, 1, 2, 3], twist=1), "study obstruction"),
        (eb.Dimer(25, c=0.5, delta=1), "at most 24 roots"),
    ],
)
def test_too_many_states_are_refused(model, words):
    with pytest.raises(eb.InputError, match=words):
        general(model, GROUND, [1])


@pytest.mark.parametrize(("seed", "spread"), list(product(range(6), [0, 2**-10, 3])))
def test_cramer_encloses_the_determinants_of_every_matrix_in_the_balls(seed, spread):
    draw, size = random.Random(seed), 1 + seed % 4

    def matrix(columns):
        return [[draw.randint(-3, 3) for _ in range(columns)] for _ in range(size)]

    def blurred(rows):
        return acb_mat([[widen(acb(v + spread / 2), arb(spread)) for v in row] for row in rows])

    left, right = matrix(size), matrix(1)
    with working(100):
        determinant, products = cramer(blurred(left), blurred(right))
        assert determinant.is_finite() and determinant.overlaps(acb_mat(left).det())
        for k, ball in enumerate(products.entries()):
            truth = acb_mat([[*row[:k], *b, *row[k + 1 :]] for row, b in zip(left, right)]).det()
            assert ball.is_finite() and ball.overlaps(truth)
            assert spread or determinant.contains(0) or ball.rad() < 1e-20


def test_cramer_does_not_hide_a_pole():
    determinant, products = cramer(acb_mat([[1, 0], [0, 1]]), acb_mat([[arb.nan()], [0]]))
    assert not any(value.is_finite() for value in [determinant, *products.entries()])

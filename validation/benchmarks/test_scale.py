"""The paper's cases, and the same at a larger size, span or accuracy."""

import pytest

import exactbethe as eb
from validation.everyday import PROBLEMS, share_on_roots

DRIVE = "0.697 + cos(t^2)"
GROUND, BEFORE_QUENCH = eb.Eigenstate(0), eb.Eigenstate(0, delta=0.697)
QUENCH = eb.Dimer(N=5, c=0.531, delta=1.697)
RUNS = {
    "drive": (eb.Dimer(N=5, c=0.531, delta=DRIVE), GROUND, 10, 30),
    "quench": (QUENCH, BEFORE_QUENCH, 10, 30),
    "drive at N = 10": (eb.Dimer(N=10, c=0.531, delta=DRIVE), GROUND, 10, 30),
    "quench to t = 100": (QUENCH, BEFORE_QUENCH, 100, 30),
    "drive to t = 1 at 200 digits": (eb.Dimer(N=5, c=0.531, delta=DRIVE), GROUND, 1, 200),
}


@pytest.mark.parametrize("name", RUNS)
def test_evolve_on_the_root_equations(benchmark, name):
    model, initial, stop, digits = RUNS[name]
    times = [stop * k / 10 for k in range(11)]
    run = benchmark.pedantic(
        eb.evolve, (model, initial, times), {"digits": digits, "method": "bethe"}
    )
    assert run.verdict == "certified"
    assert [span.chart for span in run.charts] == ["roots"]


def test_all_root_sets_at_100(benchmark):
    assert benchmark.pedantic(eb.roots, (eb.Dimer(N=100, c=0.531, delta=0.697),)).complete


LARGE_ROOT_SETS = {
    "ground state, N = 200": (eb.Dimer(200, c2=0.01, delta=0.697), 0),
    "ground state, N = 150": (eb.Dimer(150, c=0.531, delta=0.697), 0),
    "all states, N = 70": (eb.Dimer(70, c=0.531, delta=0.697), None),
    "ground state, N = 1000": (eb.Dimer(1000, c2=0.0025, delta=0.697), 0),
}


@pytest.mark.parametrize("name", LARGE_ROOT_SETS)
def test_large_root_sets(benchmark, name):
    model, state = LARGE_ROOT_SETS[name]
    assert benchmark.pedantic(eb.roots, (model,), {"state": state}).verdict == "certified"


@pytest.mark.parametrize("name", PROBLEMS)
def test_ordinary_problem_by_the_default_method(benchmark, name):
    benchmark.group = "ordinary problems"
    run = benchmark.pedantic(eb.evolve, (PROBLEMS[name],))
    benchmark.extra_info["share on the root equations"] = round(share_on_roots(run), 3)
    assert run.verdict == "certified"


def test_the_paper(benchmark, tmp_path):
    assert benchmark.pedantic(eb.paper, kwargs={"out": tmp_path}).verdict == "certified"

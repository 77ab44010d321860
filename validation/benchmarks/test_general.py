"""Speed of the general method: `pytest validation/benchmarks/test_general.py`."""

import pytest

import exactbethe as eb
from exactbethe.models.spins.model import Spins

PAPER_DRIVE = "0.697 + cos(t^2)"

JOBS = {
    "dimer-5": (eb.Dimer(5, 0.531, PAPER_DRIVE), 10),
    "dimer-10": (eb.Dimer(10, 0.531, PAPER_DRIVE), 1),
    "dimer-3-driven-c": (eb.Dimer(3, "0.6 + 0.2*sin(t)", "cos(2*t)"), 3),
    "xxz-two-spins": (Spins("xxz", [2, 2], 4, [0.6, -0.4], anisotropy=0.9, twist="0.7 + t"), 3),
    "gaudin-three-spins": (Spins("gaudin", [0.5] * 3, 2, [1, -1.5, 2.5], field="0.7 + t/2"), 1),
}


@pytest.mark.parametrize("name", JOBS)
def test_twelve_digits_within_a_minute(benchmark, name):
    model, stop = JOBS[name]
    arguments = (model, eb.Eigenstate(0), range(stop + 1))
    options = {"method": "general", "digits": 12, "max_seconds": 60}
    result = benchmark.pedantic(eb.evolve, args=arguments, kwargs=options, rounds=1)
    assert result.verdict == "certified", result.reason

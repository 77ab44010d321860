"""Speed of the chains: `pytest validation/benchmarks/test_chains.py`."""

import pytest

import exactbethe as eb

MINUTE = 60

JOBS = {
    "xxx-12-3": (eb.XXZ(12, 3), None),
    "xxx-12-6": (eb.XXZ(12, 6), None),
    "xxx-256-ground": (eb.XXZ(256, 128), 0),
    "richardson-10-5": (eb.Richardson(range(10), 5, 0.5), None),
    "richardson-64-ground": (eb.Richardson(range(64), 32, 0.5), 0),
}


@pytest.mark.parametrize("name", JOBS)
def test_roots_within_a_minute(benchmark, name):
    model, state = JOBS[name]
    options = {"state": state, "max_seconds": MINUTE}
    result = benchmark.pedantic(eb.roots, args=(model,), kwargs=options, rounds=1)
    assert result.verdict == "certified", result.reason
    assert len(result.states) == (model.dimension if state is None else 1)


# Each has its model, the seconds allowed, and whether its rank must be proved.
LONG_JOBS = {
    "open-100": (eb.XXZ(100, 50, boundary="open"), 5, True),
    "open-300": (eb.XXZ(300, 150, boundary="open"), 60, True),
    "open-1000": (eb.XXZ(1000, 500, boundary="open"), 120, False),
    "hubbard-open-48": (eb.Hubbard(48, 24, 24, 4, boundary="open"), 10, True),
}


@pytest.mark.parametrize("name", LONG_JOBS)
def test_long_ground_states(benchmark, name):
    model, seconds, is_ranked = LONG_JOBS[name]
    options = {"state": 0, "max_seconds": seconds}
    result = benchmark.pedantic(eb.roots, args=(model,), kwargs=options, rounds=1)
    assert result.verdict == "certified", result.reason
    assert not (is_ranked and "rests_on" in result.states[0].details)


OBSERVED = {
    "ring-300": (eb.XXZ(300, 150, 0.5), "szsz_0_1,sxsx_0_1"),
    "ring-1000": (eb.XXZ(1000, 500), "szsz_0_1,sxsx_0_1"),
    "hubbard-open-100": (eb.Hubbard(100, 50, 50, 4, boundary="open"), "double_occupancy"),
    "hubbard-ring-400": (eb.Hubbard(400, 200, 200, 4), "double_occupancy"),
}


@pytest.mark.parametrize("is_observed", [False, True])
@pytest.mark.parametrize("name", OBSERVED)
def test_observables_beside_the_energy(benchmark, name, is_observed):
    model, names = OBSERVED[name]
    options = {"state": 0, "observe": names if is_observed else None}
    result = benchmark.pedantic(eb.roots, args=(model,), kwargs=options, rounds=1)
    assert result.verdict == "certified", result.reason

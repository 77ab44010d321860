"""Proofs in doubles beside their peers: the Python call, with the making of the model, in turns."""

import time
from functools import partial

import numpy as np
import pytest

import exactbethe as eb
from validation import large_problems as large

SESOLVE = {name: partial(large.solve_ising, method=name) for name in ("vern9", "dop853")}
# Each job's matrices, our call, the peers, and the most that we may take over the fastest of them.
JOBS = {
    "Ising, 12 spins": (partial(large.ising, 12), large.prove_ising, SESOLVE, 1),
    "Ising, 15 spins": (partial(large.ising, 15), large.prove_ising, SESOLVE, 1),
    "Heisenberg, 20 sites": (
        partial(large.heisenberg, 20),
        large.prove_lowest,
        {"eigsh": large.solve_lowest},
        5,
    ),
    "1,000 levels": (
        partial(large.symmetric, 1000),
        large.prove_spectrum,
        {"crlin": large.solve_spectrum},
        2,
    ),
}


@pytest.mark.parametrize("job", JOBS)
def test_in_turns_with_the_peer(benchmark, job):
    build, prove, peers, most = JOBS[job]
    if "crlin" in peers:
        pytest.importorskip("crlin")
    given, calls, best, answers = build(), {"exactbethe": prove, **peers}, {}, {}

    def take_turns():
        for name, call in calls.items():
            began = time.process_time()
            answers[name] = call(given)
            best[name] = min(best.get(name, np.inf), time.process_time() - began)

    benchmark.pedantic(take_turns, rounds=3)
    ratio = best["exactbethe"] / min(best[name] for name in peers)
    benchmark.extra_info |= {name: round(seconds, 2) for name, seconds in best.items()}
    benchmark.extra_info["ratio of CPU seconds"] = round(ratio, 2)
    assert all(abs(answers["exactbethe"] - answers[name]) < 1e-7 for name in peers)
    assert ratio <= most


@pytest.mark.parametrize("count", [11, 10_000, 100_000])
@pytest.mark.parametrize(("method", "digits"), [("exact", 8), ("exact", 30), ("bethe", 30)])
def test_many_output_times(benchmark, count, method, digits):
    model, times = eb.Dimer(N=5, c=0.531, delta="0.697 + cos(t^2)"), np.linspace(0, 10, count)
    began = time.process_time()
    options = {"method": method, "digits": digits}
    run = benchmark.pedantic(eb.evolve, (model, eb.Eigenstate(0), times), options)
    benchmark.extra_info["CPU seconds"] = round(time.process_time() - began, 2)
    assert run.verdict == "certified"

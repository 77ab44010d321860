"""The product beside its peers, as whole processes on the same problems.

Each peer's answer is compared with the product's ball, so the table has its correct digits too.
"""

import json
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import pytest
from mpmath import mp

import exactbethe as eb

PEERS = Path(__file__).with_name("peers.py")
ROUNDS = 5
DRIVE = eb.example("drive").replace("points = 501", "points = 11")
FROM_FOCK = DRIVE.replace("eigenstate = 0", "fock = [5, 0]")
# Each job's problem, command, N, and the peers with the digits that they must reach.
JOBS = {
    "drive, root equations": (DRIVE, ["evolve"], 5, {"heyoka-roots": 30, "mpmath-roots": 30}),
    "Fock basis, N = 5": (
        FROM_FOCK,
        ["evolve", "--method", "exact"],
        5,
        {"heyoka-fock": 30, "scipy-fock": 11, "qutip-fock": 11},
    ),
    "Fock basis, N = 50": (
        FROM_FOCK.replace("N = 5", "N = 50").replace("[5, 0]", "[50, 0]"),
        ["evolve", "--method", "exact"],
        50,
        {"heyoka-fock": 30, "scipy-fock": 10, "qutip-fock": 10},
    ),
    "all roots, N = 30": (
        eb.example("spectrum").replace("N = 5", "N = 30"),
        ["roots"],
        30,
        {"mpmath-spectrum": 30},
    ),
}
MOST_RATIO = {"drive, root equations": 1, "Fock basis, N = 5": 1, "Fock basis, N = 50": 1}
# The command line itself, timed from after its imports.
PRODUCT = (
    "import atexit, sys, time; from exactbethe.cli.main import main;"
    "import exactbethe.certify.evolution, exactbethe.formats.problem_file;"
    "began = time.perf_counter();"
    "atexit.register(lambda: print(time.perf_counter() - began, file=sys.stderr)); main()"
)


def process(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)


def product(job, folder, *options):
    text, command = JOBS[job][:2]
    (folder / "problem.toml").write_text(text, encoding="utf-8")
    return process("-c", PRODUCT, *command, folder / "problem.toml", "--json", *options)


@cache
def proved_value(job, folder):
    result = json.loads(product(job, folder, "--digits", "36").stdout)
    if "samples" in result:
        return mp.mpf(result["samples"][-1]["observables"]["coherence"]["mid"])
    return max(mp.mpf(root["re"]["mid"]) for root in result["states"][0]["roots"])


def timed(benchmark, job, run, rounds):
    """Runs a process `rounds` times. `run` gives its answer and its seconds after start-up."""
    benchmark.group, outcomes = job, []
    benchmark.pedantic(lambda: outcomes.append(run()), rounds=rounds)
    benchmark.extra_info["seconds after start-up"] = round(min(s for _, s in outcomes), 2)
    return outcomes[0][0]


@pytest.mark.parametrize("job", JOBS)
def test_exactbethe(benchmark, job, tmp_path):
    def run():
        done = product(job, tmp_path)
        return json.loads(done.stdout), float(done.stderr)

    assert timed(benchmark, job, run, rounds=ROUNDS)["verdict"] == "certified"


@pytest.mark.parametrize(("job", "peer"), [(job, peer) for job in JOBS for peer in JOBS[job][3]])
def test_peer(benchmark, job, peer, tmp_path_factory):
    def run():
        answer = json.loads(process(PEERS, peer, str(JOBS[job][2])).stdout)
        return answer["value"], answer["seconds"]

    value = timed(benchmark, job, run, rounds=1 if peer.startswith("mpmath") else ROUNDS)
    with mp.workdps(50):
        error = abs(mp.mpf(value) - proved_value(job, tmp_path_factory.getbasetemp()))
        digits = min(36, int(-mp.log10(error))) if error else 36
    benchmark.extra_info["correct digits"] = digits
    assert digits >= JOBS[job][3][peer]


def test_help(benchmark):
    assert "evolve" in benchmark.pedantic(process, ("-m", "exactbethe", "--help"), rounds=10).stdout


@pytest.mark.parametrize("job", MOST_RATIO)
def test_in_turns_with_heyoka(benchmark, job, tmp_path):
    """A machine's speed drifts, so the two take turns and each keeps its best time."""
    ours, theirs = [], []

    def take_turns():
        began = time.perf_counter()
        inner = float(product(job, tmp_path).stderr)
        middle = time.perf_counter()
        answer = json.loads(process(PEERS, next(iter(JOBS[job][3])), str(JOBS[job][2])).stdout)
        ours.append((middle - began, inner))
        theirs.append((time.perf_counter() - middle, answer["seconds"]))

    benchmark.pedantic(take_turns, rounds=ROUNDS + 2)
    best = [[round(min(column), 2) for column in zip(*runs)] for runs in (ours, theirs)]
    benchmark.extra_info |= {"exactbethe, whole and after start-up": best[0], "heyoka": best[1]}
    assert best[0][0] <= MOST_RATIO[job] * best[1][0]

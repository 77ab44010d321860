"""Everyday problems, run by the default method: Fock starts, round numbers, pulses, long spans.

`python -m validation.everyday` prints each one's time, and its share on the root equations.
"""

import sys
import time
from collections.abc import Iterator
from functools import partial

import exactbethe as eb
from exactbethe.certify.problem import Problem, Times
from exactbethe.certify.trajectory import Trajectory
from validation.case import Case, Finding

_SECONDS = 120
PULSE = "exp(-(t - 5)^2)"
RAMSEY = [{"until": 1, "value": 1}, {"until": 9, "value": 0}, {"value": 1}]
KICKED = [{"until": 2, "value": 0}, {"until": 3, "value": 1}, {"value": 0}]
X, Z = [[0, 1], [1, 0]], [[1, 0], [0, -1]]
LOWEST = eb.Eigenstate(0)


def _dimers() -> Iterator[tuple[str, object, object, int, int]]:
    yield "one-boson", eb.Dimer(1, 1, 0), eb.Fock(1, 0), 100, 101
    yield "two-bosons", eb.Dimer(2, 1, 0), eb.Fock(1, 1), 50, 101
    yield "all-in-b", eb.Dimer(4, 0.5, 1), eb.Fock(0, 4), 20, 41
    yield "self-trapping", eb.Dimer(10, 1, 0), eb.Fock(10, 0), 50, 101
    yield "twin-fock", eb.Dimer(20, 0.1, 0), eb.Fock(10, 10), 10, 51
    yield "josephson-50", eb.Dimer(50, epsilon=0, J=1, U=0.1), eb.Fock(50, 0), 20, 101
    yield "imbalance-40", eb.Dimer(40, epsilon=0, J=1, U=0.05), eb.Fock(30, 10), 100, 101
    yield "tilt-quench", eb.Dimer(10, 0.5, 0), eb.Eigenstate(0, delta=2), 100, 101
    yield "tilt-quench-30", eb.Dimer(30, 0.2, 0), eb.Eigenstate(0, delta=1), 20, 41
    yield "attractive", eb.Dimer(8, c2=-0.5, delta=0), eb.Fock(8, 0), 30, 61
    yield "noon", eb.Dimer(4, 1, 0), eb.Amplitudes([1, 0, 0, 0, 1]), 10, 21
    yield "shaken", eb.Dimer(6, 0.5, "2*cos(3*t)"), eb.Fock(6, 0), 30, 61
    yield "shaken-30", eb.Dimer(30, 0.2, "cos(t)"), LOWEST, 10, 21
    yield "tilt-sweep", eb.Dimer(4, 0.5, "t/2 - 5"), LOWEST, 20, 41
    yield "interaction-ramp", eb.Dimer(10, c2="t/10", delta=0), LOWEST, 10, 21
    yield "interaction-on", eb.Dimer(20, 0.5, 0), eb.Eigenstate(0, c=0), 10, 21
    yield "interaction-off", eb.Dimer(20, 0, 0), eb.Eigenstate(0, c=0.5), 10, 21
    yield "hopping-pulse", eb.Dimer(6, epsilon=0, J=PULSE, U=1), eb.Fock(6, 0), 10, 21
    yield "ramsey", eb.Dimer(10, epsilon=0.5, J=RAMSEY, U=0.1), eb.Fock(10, 0), 10, 21
    yield "free-50", eb.Dimer(50, 0, 0), eb.Fock(50, 0), 100, 101
    yield "hong-ou-mandel", eb.Dimer(30, 0, 0), eb.Fock(15, 15), 10, 41
    yield "free-sweep", eb.Dimer(40, 0, "t - 10"), LOWEST, 20, 41
    yield "free-ramsey", eb.Dimer(20, epsilon=1, J=RAMSEY, U=0), eb.Fock(20, 0), 10, 21
    yield "free-pulse", eb.Dimer(20, epsilon=0, J=PULSE, U=0), eb.Fock(0, 20), 10, 21
    yield "coherent", eb.Dimer(4, 0, 1), eb.Amplitudes([1, 2, "sqrt(6)", 2, 1]), 10, 21


def _cavities() -> Iterator[tuple[str, object, object, int, int]]:
    cavity = eb.TavisCummings
    yield "rabi", cavity(1, 1, 1, 0), eb.Fock(1, 0), 100, 201
    yield "detuned-rabi", cavity(1, 1, 0.1, 1), eb.Fock(0, 1), 100, 101
    yield "jaynes-cummings", cavity(1, 10, 1, 0), eb.Fock(1, 9), 50, 101
    yield "two-atoms", cavity(2, 2, 1, 0), eb.Fock(2, 0), 30, 61
    yield "one-photon-50-atoms", cavity(50, 1, 0.1, 0), eb.Fock(0, 1), 100, 101
    yield "absorption", cavity(10, 5, 1, 0), eb.Fock(0, 5), 10, 51
    yield "superradiance-10", cavity(10, 10, 1, 0), eb.Fock(10, 0), 10, 101
    yield "superradiance-50", cavity(50, 50, 0.1, 0), eb.Fock(50, 0), 20, 101
    yield "many-photons", cavity(10, 40, 0.2, 1), eb.Fock(0, 40), 20, 41
    yield "cavity-sweep", cavity(5, 5, 0.5, "t - 10"), LOWEST, 20, 41
    yield "coupling-pulse", cavity(8, 8, PULSE, 0), eb.Fock(8, 0), 10, 21
    yield "coupling-kick", cavity(20, 20, KICKED, 1), eb.Fock(20, 0), 10, 21


def _others() -> Iterator[tuple[str, object, object, int, int]]:
    yield "driven-qubit", eb.Matrix([Z, ("0.1*cos(2*t)", X)]), eb.Fock(0), 100, 101
    yield "landau-zener", eb.Matrix([("t/4 - 5", Z), X]), LOWEST, 40, 81
    yield "neel-ring", eb.XXZ(8, 4), eb.Fock(1, 0, 1, 0, 1, 0, 1, 0), 20, 41
    yield "anisotropy-ramp", eb.XXZ(6, 3, "t/5"), LOWEST, 10, 21
    pairing = eb.Richardson([0, 1, 2, 3, 4, 5], 3, 0.5)
    yield "pairing-quench", pairing, eb.Fock(1, 1, 1, 0, 0, 0), 20, 41


PROBLEMS = {
    name: Problem(model, initial, Times.grid(0, stop, points))
    for name, model, initial, stop, points in (*_dimers(), *_cavities(), *_others())
}


def share_on_roots(run: Trajectory) -> float:
    lengths = [(abs(float(span.to - span.from_)), span.chart) for span in run.charts or []]
    whole = sum(length for length, _ in lengths)
    return sum(length for length, chart in lengths if chart == "roots") / whole if whole else 0.0


def _examine(name: str) -> Finding:
    run = eb.evolve(PROBLEMS[name], max_seconds=_SECONDS)
    faults = [] if run.verdict == "certified" else [f"{run.verdict}: {run.reason}"]
    bounds = [run.distance, *(sample.residual for sample in run.samples)]
    if not all(bound < 1e-30 for bound in bounds if bound is not None):
        faults.append("a distance or a residual is above 1e-30")
    return Finding([run.to_dict()], faults, f"{100 * share_on_roots(run):.1f}% on the roots")


def cases() -> list[Case]:
    reference = (
        "The second proof of `verify`, which shares no code and no arithmetic with the first"
    )
    return [
        Case(name, reference, "validation/everyday.py", partial(_examine, name))
        for name in PROBLEMS
    ]


def main(names: list[str]) -> int:
    failures = 0
    for name in names or PROBLEMS:
        begun = time.perf_counter(), time.process_time()
        run = eb.evolve(PROBLEMS[name], max_seconds=_SECONDS)
        wall, own = time.perf_counter() - begun[0], time.process_time() - begun[1]
        bare = sum(sample.roots is None and sample.z is None for sample in run.samples)
        print(
            f"{name:22}{run.verdict:10}{wall:6.1f} s, {own:5.1f} s on the first core, "
            f"{100 * share_on_roots(run):5.1f}% on the roots, {bare:3} samples without roots",
            run.reason or "",
            flush=True,
        )
        failures += run.verdict != "certified"
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

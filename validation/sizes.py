"""Plots the time and memory of the proofs in doubles, and of their peers, against size.

    python -m validation.sizes

Each point is a fresh process, which has run the same call on a small problem first.
"""

import os
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from validation import large_problems as large

PICTURE = Path(__file__).parents[1] / "docs" / "sizes.png"
SESOLVE = partial(large.solve_ising, method="dop853")
# Each job's matrices, and each program's call with its sizes.
JOBS = {
    "Driven Ising chain": (
        large.ising,
        {"exactbethe": (large.prove_ising, range(8, 21, 2)), "QuTiP": (SESOLVE, range(8, 19, 2))},
    ),
    "Lowest Heisenberg level": (
        large.heisenberg,
        {
            "exactbethe": (large.prove_lowest, range(12, 23, 2)),
            "eigsh": (large.solve_lowest, range(12, 23, 2)),
        },
    ),
    "Dense spectrum": (
        large.symmetric,
        {
            "exactbethe": (large.prove_spectrum, (250, 500, 1000, 2000)),
            "crlin": (large.solve_spectrum, (250, 500, 1000, 2000) if find_spec("crlin") else ()),
        },
    ),
}


def measure(job: str, program: str, size: int) -> tuple[int, float, float]:
    """Basis states, CPU seconds, and the whole process's peak megabytes."""
    build, (call, sizes) = JOBS[job][0], JOBS[job][1][program]
    call(build(sizes[0]))
    given, began = build(size), time.process_time()
    call(given)
    seconds = time.process_time() - began
    states = (given[0] if isinstance(given, tuple) else given).shape[0]
    return states, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6


def draw(curves, canvas) -> None:
    panels = canvas.subplots(2, len(curves), sharex="col", sharey="row")
    for (job, programs), (upper, lower) in zip(curves.items(), panels.T):
        for (program, points), style in zip(programs.items(), ("o-", "s--")):
            states, seconds, megabytes = zip(*points)
            upper.loglog(states, seconds, style, label=program)
            lower.loglog(states, megabytes, style)
        upper.set_title(job)
        upper.legend()
        lower.set_xlabel("basis states")
        lower.set_xticks([], minor=True)
    panels[0, 0].set_ylabel("CPU seconds")
    panels[1, 0].set_ylabel("peak MB")


def main() -> None:
    from exactbethe.rendering.document import Figure
    from exactbethe.rendering.drawing import picture

    curves = {job: {} for job in JOBS}
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for job, (_, programs) in JOBS.items():
            for program, (_, sizes) in programs.items():
                for size in sizes:
                    point = pool.submit(measure, job, program, size).result()
                    curves[job].setdefault(program, []).append(point)
                    print(
                        job, program, "{:,} states: {:.2f} s, {:.0f} MB".format(*point), flush=True
                    )
    PICTURE.write_bytes(picture(Figure("sizes", "", partial(draw, curves), (8.5, 5.2)), "png"))


if __name__ == "__main__":
    main()

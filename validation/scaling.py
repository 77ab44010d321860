"""Plots the cost of `evolve` against N, digits and span, and the growth of its enclosure.

    python -m validation.scaling

Each point is a fresh process on the paper's quench, changed in one way.
"""

import math
import os
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import exactbethe as eb

# The guesses would otherwise run in a second process, whose time is not counted.
os.environ["EXACTBETHE_CORES"] = "1"
PICTURE = Path(__file__).parents[1] / "docs" / "scaling.png"
SIZES = (2, 5, 10, 15, 20)
EXACT_SIZES = (5, 10, 20, 35, 50)
DIGITS = (15, 30, 75, 150, 300)
SPANS = (3, 10, 30, 100)


@dataclass(frozen=True)
class Point:
    seconds: float
    megabytes: float
    distances: list[tuple[float, float]]


def measure(size: int = 5, digits: int = 30, stop: int = 1, method: str = "bethe") -> Point:
    """The exact route alone takes the drive, since it would diagonalize the quench."""
    delta = 1.697 if method == "bethe" else "0.697 + cos(t^2)"
    model, initial = eb.Dimer(N=size, c=0.531, delta=delta), eb.Eigenstate(0, delta=0.697)
    began = time.process_time()
    run = eb.evolve(
        model, initial, [stop * k / 100 for k in range(1, 101)], digits=digits, method=method
    )
    if run.verdict != "certified" or any(span.chart != "roots" for span in run.charts or []):
        raise RuntimeError(f"not certified on the root equations: {run!r}")
    distances = [
        (float(s.t), float(s.distance.log()) / math.log(10))
        for s in run.samples
        if run.distance is not None
    ]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Point(time.process_time() - began, peak, distances)


def draw(curves: dict[str, dict[int, Point]], canvas) -> None:
    size, digits, span, growth = canvas.subplots(2, 2).ravel()
    panels = [
        (size, "N", "(a) To t = 1, at 30 digits", ("both routes, quench", "exact route, drive")),
        (digits, "digits", "(b) N = 5, to t = 1", ("digits",)),
        (span, "span", "(c) N = 5, at 30 digits", ("span",)),
    ]
    for axes, label, title, names in panels:
        for name, marker in zip(names, "os"):
            seconds = [point.seconds for point in curves[name].values()]
            axes.loglog(list(curves[name]), seconds, marker=marker, label=name)
        ticks = sorted({value for name in names for value in curves[name]} - {15, 35})
        axes.set_xticks(ticks, map(str, ticks))
        axes.set_xticks([], minor=True)
        axes.set(xlabel=label, ylabel="CPU seconds", title=title)
    size.legend()
    for stop, point in curves["span"].items():
        where = (stop, point.seconds)
        span.annotate(
            f"{point.megabytes:.0f} MB", where, (3, -11), textcoords="offset points", size=8
        )
    span.margins(0.15)
    growth.semilogx(*zip(*curves["span"][SPANS[-1]].distances), marker=".", linestyle="")
    growth.set(xlabel="t", ylabel="log₁₀ distance", title="(d) The proved distance of the routes")


def main() -> None:
    from exactbethe.rendering.document import Figure
    from exactbethe.rendering.drawing import picture

    plans = {
        "both routes, quench": {n: {"size": n} for n in SIZES},
        "exact route, drive": {n: {"size": n, "method": "exact"} for n in EXACT_SIZES},
        "digits": {n: {"digits": n} for n in DIGITS},
        "span": {n: {"stop": n} for n in SPANS},
    }
    curves: dict[str, dict[int, Point]] = {name: {} for name in plans}
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        for name, plan in plans.items():
            for value, options in plan.items():
                point = curves[name][value] = pool.submit(measure, **options).result()
                print(
                    f"{name} {value}: {point.seconds:.2f} s, {point.megabytes:.0f} MB", flush=True
                )
    distances = curves["span"][SPANS[-1]].distances
    for stop in (10, 30, 100):
        worst = max(d for t, d in distances if t <= stop)
        print(f"log10 of the distance up to t = {stop}: {worst:.1f}")
    PICTURE.write_bytes(picture(Figure("scaling", "", partial(draw, curves), (7.5, 5.6)), "png"))


if __name__ == "__main__":
    main()

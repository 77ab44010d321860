"""`study collisions`: the closest approaches of the roots along a trajectory, and their cost."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

from exactbethe import limits
from exactbethe.arithmetic.balls import approx_log2
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.precision import bits_for, escalate, working, working_bits
from exactbethe.certify.itinerary import Segment, plan
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import spread_over, verdict_of
from exactbethe.certify.trajectory import Trajectory
from exactbethe.errors import InputError, Refuted, Undecided
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.ladders.family import LadderFamily
from exactbethe.models.states import InitialState
from exactbethe.studies import measures
from exactbethe.studies.collisions.approaches import Dip, approx_dip, approx_scan, enclose_approach
from exactbethe.studies.collisions.flow import Flow
from exactbethe.studies.collisions.result import (
    Approach,
    Collisions,
    Glimpse,
    RootStep,
    Separation,
)
from exactbethe.studies.families import family_of
from exactbethe.studies.watched_route import require_evolution, watch_bethe_route

_MOST_COUNT = 10_000
_MOST_KEPT = 4000
_MOST_BITS_FACTOR = 32
_SAMPLED = (
    "Each approach listed is proved. They were found by sampling, so it is not proved that none "
    "is closer. The ends of the span, and the jumps of a schedule, do not count as minima."
)


@dataclass
class _Search:
    model: RootModel
    initial: InitialState
    legs: list[list[Segment]] = field(default_factory=list)
    scan: list[Glimpse] = field(default_factory=list)
    dips: list[Dip] = field(default_factory=list)
    _flows: dict[tuple[int, int], Flow] = field(default_factory=dict)

    @property
    def scan_bits(self) -> int:
        return 160 + 8 * self.model.dimension

    def _flow(self, leg: int) -> Flow:
        key = leg, working_bits()
        if key not in self._flows:
            self._flows[key] = Flow(self.model, self.initial, self.legs[leg])
        return self._flows[key]

    def look(self) -> None:
        self.scan, self.dips = [], []
        for leg, segments in enumerate(self.legs):
            for place in range(len(segments)):
                piece = self._flow(leg).piece(place)
                for glimpse, change in approx_scan(piece):
                    self.scan.append(glimpse)
                    if change:
                        self.dips.append(Dip(leg, place, *approx_dip(piece, change)))

    def enclose(self, dip: Dip, digits: int) -> Approach:
        return enclose_approach(self._flow(dip.leg).piece(dip.place), dip.change, digits)


def _with_route(approach: Approach, run: Trajectory, steps: list[RootStep]) -> Approach:
    time = float(approach.t)
    charts = (c.chart for c in run.charts or [] if (time - c.from_) * (c.to - time) >= 0)
    nearest = min(steps, key=lambda step: abs(step.approx_t - time), default=None)
    size = nearest.approx_size if nearest else None
    return replace(approach, chart=next(charts, None), approx_step=size)


def _separations(run: Trajectory) -> list[Separation]:
    sets = ((sample.t, sample.roots or sample.z or []) for sample in run.samples)
    with working(bits_for(run.digits) + 64):
        return [Separation(t, measures.separation(roots)) for t, roots in sets if len(roots) > 1]


def collisions(problem: Problem, *, digits: int = 30, count: int = 10) -> Collisions:
    """Enclose the `count` closest approaches from the start to the furthest output times."""
    digits = limits.whole_number("digits", digits, 1, limits.DIGITS)
    count = limits.whole_number("count", count, 1, _MOST_COUNT)
    family: LadderFamily = family_of(
        "collisions", problem.model, problem.model.values_at(problem.start), LadderFamily
    )
    model, (initial, times) = family.model, require_evolution(problem)
    roots = family.count
    if roots >= model.dimension:
        raise InputError(
            "with M > N the state does not fix the roots, so they have no trajectory; "
            "lower M, or use `study conditioning` or `study degeneracies`"
        )
    search = _Search(model, initial)
    notes = [_SAMPLED if roots > 1 else "With fewer than two roots, none can collide."]
    approaches: list[Approach] = []
    failure: Refuted | Undecided | None = None
    try:
        search.legs = plan(model, times.start, times.outputs()).legs
        if roots > 1:
            escalate(search.look, search.scan_bits)
        dips = sorted(search.dips, key=lambda dip: dip.approx_log2_distance)[:count]
        depth = max(0, round(-dips[0].approx_log2_distance)) if dips else 0
        bits = 3 * (bits_for(digits) + 2 * depth) + search.scan_bits
        for dip in dips:
            progress("Approaches", len(approaches) / len(dips))
            attempt = partial(search.enclose, dip, digits)
            approaches.append(escalate(attempt, bits, _MOST_BITS_FACTOR * bits))
    except (Refuted, Undecided) as error:
        failure = error
    run, route = watch_bethe_route(problem, digits)
    steps = [
        RootStep(float(centre), float(size), order, round(approx_log2(growth) * math.log10(2), 2))
        for centre, size, order, growth in route.steps
    ]
    verdict, reason = verdict_of(failure)
    if run.verdict != "certified" and (failure is None or run.verdict == "refuted"):
        verdict, reason = run.verdict, run.reason
    approaches.sort(key=lambda one: one.t.mid())
    return Collisions(
        verdict=verdict,
        reason=reason,
        digits=digits,
        problem=problem.settings(),
        notes=notes + run.notes,
        count=count,
        minima_found=len(search.dips),
        approaches=[_with_route(one, run, steps) for one in approaches],
        samples=_separations(run),
        charts=run.charts or [],
        steps=spread_over(sorted(steps, key=lambda step: step.approx_t), _MOST_KEPT),
        scan=spread_over(sorted(search.scan, key=lambda one: one.approx_t), _MOST_KEPT),
    )

"""Runs a sweep's points on a pool, and takes in those that an earlier run saved."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from exactbethe import limits
from exactbethe.arithmetic.budget import progress
from exactbethe.errors import InputError, Stopped
from exactbethe.sweeping.cluster import ClusterPool
from exactbethe.sweeping.folder import SweepFolder, point_file
from exactbethe.sweeping.jobs import Job
from exactbethe.sweeping.output import chosen_plot
from exactbethe.sweeping.plan import Plan
from exactbethe.sweeping.pool import Call, LocalPool, Pool, available_cores, outcomes
from exactbethe.sweeping.result import Point, Sweep, overall
from exactbethe.sweeping.rows import rows_of

_MOST_PROCESSES = 512


_MOST_NOTES = 10


class SweepRun:
    """The points of a sweep, as they are filled in."""

    def __init__(self, plan: Plan, folder: SweepFolder | None) -> None:
        self.plan, self.folder = plan, folder
        self.points = [Point(values) for values in plan.grid.points()]
        self.notes: dict[str, None] = {}
        self.refusals: list[InputError] = []

    def _enter(self, index: int, document: dict[str, Any]) -> None:
        values = self.points[index].values
        file = point_file(values) if self.folder else None
        rows = rows_of(self.plan.job, document)
        self.points[index] = Point(values, document["verdict"], document.get("reason"), file, rows)
        self.notes |= dict.fromkeys(document.get("notes", ()))

    def resume(self, retry: bool) -> list[int]:
        """Takes in the saved points, and returns the places of those that are left to do."""
        for index, point in enumerate(self.points):
            if self.folder and (document := self.folder.saved(point_file(point.values))):
                with suppress(KeyError, TypeError, AttributeError):  # Damaged, so still to do.
                    self._enter(index, document)
        again = ("pending", "undecided") if retry else ("pending",)
        return [index for index, point in enumerate(self.points) if point.verdict in again]

    def compute(self, job: Job, left: list[int], pool: Pool) -> None:
        def calls() -> Iterator[tuple[int, Call]]:
            for index in left:
                yield index, partial(job, self.plan.grid.at(self.points[index].values))

        done = len(self.points) - len(left)
        for index, outcome in outcomes(pool, calls()):
            values = self.points[index].values
            if isinstance(outcome, dict):
                if self.folder:
                    self.folder.save(point_file(values), outcome)
                self._enter(index, outcome)
            else:
                self.points[index] = Point(values, "failed", str(outcome))
                self.refusals += [outcome] if isinstance(outcome, InputError) else []
            done += 1
            with suppress(Stopped):  # `outcomes` stops, once it has handed over all that has ended.
                progress("Points", done / len(self.points))

    def result(self, stopped: str | None) -> Sweep:
        plot, remarks = chosen_plot(self.plan, self.points)
        verdict, reason = overall(self.points, stopped)
        return Sweep(
            verdict=verdict,
            reason=reason,
            digits=self.plan.digits,
            problem=self.plan.problem(),
            notes=[*remarks, *list(self.notes)[:_MOST_NOTES]],
            job=self.plan.job,
            axes=self.plan.grid.axes,
            plot=plot,
            points=self.points,
        )


def pool_of(jobs: int | None, scheduler: object) -> Pool:
    if scheduler is None:
        count = available_cores() if jobs is None else jobs
        return LocalPool(limits.whole_number("jobs", count, 1, _MOST_PROCESSES))
    if jobs is not None:
        raise InputError("give --jobs or --scheduler, but not both; a cluster has its own size")
    return ClusterPool(scheduler)

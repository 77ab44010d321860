"""Proved eigenstates, arranged so that a row finds those near it."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from flint import acb, arb

from exactbethe.checking.claims import Entry, StateClaim
from exactbethe.checking.distances import Points, lower_bounds, point_error, set_error
from exactbethe.checking.tolerance import Bounds, verdict_on
from exactbethe.models.level import Level

_PROBES = 64
# Once a row is refuted, about this many pairs of roots go into finding its nearest state.
_SEARCHED_PAIRS = 5000


@dataclass(frozen=True)
class Candidate:
    """A row at the working precision: an energy, or finite roots and a count at infinity."""

    energy: Points | None
    roots: Points | None
    at_infinity: int = 0

    @staticmethod
    def of(claim: StateClaim, slack: Callable[[Entry], arb] | None = None) -> "Candidate":
        def points(entries: list[Entry]) -> Points:
            return Points.of([e.ball() for e in entries], slack and list(map(slack, entries)))

        energy = None if claim.energy is None else points([claim.energy])
        if claim.roots is None:
            return Candidate(energy, None)
        finite = [root for root in claim.roots if root.is_finite]
        return Candidate(energy, points(finite), len(claim.roots) - len(finite))


@dataclass
class Comparison:
    """A row is proved to fail against every state that stands in none of the three lists.

    It passes against those in `passing`, nearest first, lies at the edge of the tolerance of those
    in `doubtful`, and could not be compared with those in `unknown`. `error` is that against
    the nearest state that it can be compared with, and is at most that against `nearest`.
    """

    passing: list[int] = field(default_factory=list)
    doubtful: list[int] = field(default_factory=list)
    unknown: list[int] = field(default_factory=list)
    nearest: int | None = None
    error: Bounds | None = None


def roots_of(level: Level) -> list[acb] | None:
    return level.z if level.roots is None else level.roots


class Catalogue:
    """Make and use it at one working precision. Roots are compared modulo `period`.

    If `unsigned`, a root and its negative are the same.
    """

    def __init__(
        self, levels: Sequence[Level], period: acb | None, tolerance: arb, unsigned: bool = False
    ) -> None:
        self.unsigned = unsigned
        self.levels, self.period, self.tolerance = levels, period, tolerance
        self.energies = Points.of([acb(level.energy) for level in levels])
        self.sets = {
            k: Points.of(r) for k, v in enumerate(levels) if (r := roots_of(v)) is not None
        }
        self.rootless = [k for k in range(len(levels)) if k not in self.sets]
        self.infinite = np.array([level.roots_at_infinity or 0 for level in levels])
        by_size = defaultdict(list)
        for k, points in self.sets.items():
            by_size[len(points.balls)].append(k)
        self.stacks = {
            size: (
                places,
                np.array([self.sets[k].middles for k in places])[:, None, :],
                np.array([self.sets[k].spreads for k in places])[:, None, :],
            )
            for size, places in by_size.items()
        }

    def _energy_bounds(self, row: Candidate) -> Any:
        if row.energy is None:
            return np.zeros(len(self.levels))
        ours = self.energies
        return lower_bounds(
            row.energy.middles, row.energy.spreads, ours.middles, ours.spreads, None
        )

    def _root_bounds(self, roots: Points, at_infinity: int) -> Any:
        """Any root's distance to the nearest of a set bounds the pairing's error from below."""
        bounds = np.full(len(self.levels), math.inf)
        if len(roots.balls) in self.stacks:
            places, middles, spreads = self.stacks[len(roots.balls)]
            bounds[places] = 0
            if roots.balls:
                probes = np.s_[:: 1 + len(roots.balls) // _PROBES, None]
                ours = roots.middles[probes], roots.spreads[probes]
                pairs = lower_bounds(*ours, middles, spreads, self.period, self.unsigned)
                bounds[places] = pairs.min(axis=2).max(axis=1)
                if pairs.shape[1] == len(roots.balls):  # With every root probed, the reverse too.
                    bounds[places] = np.maximum(bounds[places], pairs.min(axis=1).max(axis=1))
        return np.where(self.infinite >= at_infinity, bounds, math.inf)

    def _error(self, row: Candidate, k: int) -> Bounds:
        errors = [] if row.energy is None else [point_error(row.energy, 0, self.energies.balls[k])]
        if row.roots is not None and k in self.sets:
            errors.append(
                set_error(row.roots, self.sets[k], self.period, self.tolerance, self.unsigned)
            )
        lowers, uppers = zip(*errors)
        return Bounds(max(lowers), max(uppers))

    def error_against(self, claim: StateClaim, place: int) -> Bounds:
        """That of a row's energy and roots, against one state that it can be compared with."""
        return self._error(Candidate.of(claim), place)

    def nearest_level(self, row: Candidate) -> tuple[int, Bounds]:
        """The nearest of rising levels to an energy, and the error against it.

        The least scaled error would not do: against a huge level it is 1, however far that lies.
        """
        assert row.energy is not None
        energy = row.energy.balls[0].real.mid()
        above = bisect(self.levels, energy, key=lambda level: level.energy.mid())
        around = range(max(0, above - 1), min(len(self.levels), above + 1))
        place = min(around, key=lambda k: abs(self.levels[k].energy.mid() - energy).mid())
        return place, self._error(row, place)

    def compare(self, row: Candidate, find_nearest: bool = True) -> Comparison:
        result, bounds, searches = Comparison(), self._energy_bounds(row), 2
        if row.roots is not None:
            bounds = np.maximum(bounds, self._root_bounds(row.roots, row.at_infinity))
            searches += _SEARCHED_PAIRS // (1 + len(row.roots.balls)) ** 2
            result.unknown = [
                k
                for k in self.rootless
                if row.energy is None or not self._error(row, k).lower > self.tolerance
            ]
        errors: dict[int, Bounds] = {}
        lower = upper = arb.pos_inf()
        for k in np.argsort(bounds, kind="stable").tolist():
            bound = arb(float(bounds[k]))
            if bound > self.tolerance:
                if not (find_nearest and searches and bound < upper):
                    lower = min(lower, bound)
                    break
                searches -= 1
            errors[k] = self._error(row, k)
            lower, upper = min(lower, errors[k].lower), min(upper, errors[k].upper)
        for k in sorted(errors, key=lambda k: errors[k].upper):
            if result.nearest is None and upper.is_finite():
                result.nearest, result.error = k, Bounds(lower, upper)
            if (verdict := verdict_on(errors[k], self.tolerance)) != "refuted":
                (result.passing if verdict == "certified" else result.doubtful).append(k)
        return result

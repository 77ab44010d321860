"""The attempts of one evolution at rising precision, kept so that a later run can go on."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from exactbethe.certify.routes.base import RouteLog
from exactbethe.certify.routes.trail import Mark, Trail
from exactbethe.certify.trajectory import Sample
from exactbethe.keeping import section


class Rung(NamedTuple):
    """A precision. Every floating-point type comes before every precision of balls."""

    in_balls: bool
    bits: int


@dataclass
class Progress:
    """All of an attempt but its samples. `vector` is its initial state."""

    rung: Rung | None = None
    vector: Any = None
    notes: list[str] = field(default_factory=list)
    log: RouteLog = field(default_factory=RouteLog)
    marks: dict[str, Mark] = field(default_factory=dict)


class Attempt:
    """`samples` are by their place. `entries` lists them as they came, for the checkpoint."""

    def __init__(self, progress: Progress, entries: list[tuple[int, Sample]]) -> None:
        self.progress, self.entries, self.samples = progress, entries, dict(entries)
        self._done_before = frozenset(self.samples)

    def trail(self, route: str, leg: int) -> Trail:
        return Trail(self.progress.marks, f"{route} {leg}", self._done_before)


class Attempts:
    """`current` is the latest, which may be an earlier run's. `best` proved most."""

    def __init__(self) -> None:
        self._kept = section("evolve", "attempts")
        kept = self._kept.values
        self.current = self._attempt(kept.get("current", Progress()))
        best = kept.get("best", self.current.progress)
        self.best = self.current if best is self.current.progress else self._attempt(best)

    def _attempt(self, progress: Progress) -> Attempt:
        return Attempt(progress, self._kept.growing(str(progress.rung)))

    @property
    def rung(self) -> Rung:
        """Those below it have been tried, and have failed."""
        return self.current.progress.rung or Rung(False, 0)

    def begin(self, rung: Rung) -> Attempt:
        """The attempt that was left at this rung, or else a new one."""
        if rung != self.current.progress.rung:
            self.current = self._attempt(Progress(rung))
            self._store()
        return self.current

    def keep(self, place: int, sample: Sample) -> None:
        attempt = self.current
        attempt.samples[place] = sample
        attempt.entries.append((place, sample))
        if attempt is not self.best and len(attempt.samples) >= len(self.best.samples):
            self.best = attempt
            self._store()

    def _store(self) -> None:
        both = self.current, self.best
        self._kept.values = {"current": self.current.progress, "best": self.best.progress}
        self._kept.lists = {str(attempt.progress.rung): attempt.entries for attempt in both}

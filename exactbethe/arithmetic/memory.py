"""Refuses a table of balls that cannot fit. FLINT would abort the process instead."""

import math
import os
from contextlib import suppress
from pathlib import Path

from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import Undecided

_BALL_BYTES = 100
_SURELY_FREE_BYTES = 10**8


def _group_limits() -> list[int]:
    """Those of this process's control group and the groups above it, as a scheduler sets them."""
    found = []
    with suppress(OSError, ValueError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers not in ("", "memory"):
                continue
            file = "memory.limit_in_bytes" if controllers else "memory.max"
            for group in (Path(name), *Path(name).parents):
                with suppress(OSError, ValueError):
                    found.append(
                        int(Path(f"/sys/fs/cgroup/{controllers}{group}", file).read_text())
                    )
    return found


def allowed_bytes() -> float:
    """The least of the machine's memory and every cap on this process."""
    caps: list[float] = [math.inf, *_group_limits()]
    with suppress(ImportError, AttributeError, ValueError):
        import resource

        caps += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
        caps.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return min(cap for cap in caps if cap > 0)


def approx_bytes(balls: int) -> int:
    """For real balls at the working precision. A complex one counts twice."""
    return balls * (_BALL_BYTES + working_bits() // 8)


def require_memory(what: str, balls: int) -> None:
    """Raise Undecided if `what`, of so many real balls, would not fit."""
    if (needed := approx_bytes(balls)) > _SURELY_FREE_BYTES and needed > (
        allowed := allowed_bytes()
    ):
        raise Undecided(
            f"{what} would take about {needed / 1e9:,.1f} GB of memory, and "
            f"{allowed / 1e9:,.1f} GB is allowed; allow more, or ask for fewer digits"
        )

"""The fate of each mutant, as a table and as a list of the survivors."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from validation.mutants import notes
from validation.mutants.listing import Mutant
from validation.mutants.trials import PINS

Killers = dict[str, str | None]

_FATES = ("killed", "pinned", "overran", "malformed", "harmless", "unexplained")
_SPLIT = ("solvers", "checking")


def fate_of(mutant: Mutant, killers: Killers) -> str:
    if (killer := killers.get(mutant.name)) is None:
        return "harmless" if notes.reason_for(mutant.name) else "unexplained"
    if killer.startswith(("overran", "malformed")):
        return killer.split()[0]
    return "pinned" if killer.startswith(PINS) else "killed"


def _part(mutant: Mutant) -> str:
    folders = mutant.file.split("/")[:-1] or ["."]
    return "/".join(folders[: 1 + (folders[0] in _SPLIT)])


def table(planned: list[Mutant], killers: Killers) -> Iterator[str]:
    yield f"| Code | Mutants | {' | '.join(map(str.capitalize, _FATES))} |"
    yield "|---" + "|---:" * (len(_FATES) + 1) + "|"
    fates = [(_part(mutant), fate_of(mutant, killers)) for mutant in planned]
    for row in [*sorted({part for part, _ in fates}), "all"]:
        counts = Counter(fate for part, fate in fates if row in ("all", part))
        yield f"| {row} | {counts.total():,} | {' | '.join(f'{counts[f]:,}' for f in _FATES)} |"


def survivors(planned: list[Mutant], killers: Killers) -> Iterator[str]:
    """Markdown: each reason, and the mutants that it excuses."""
    excused = defaultdict(list)
    for mutant in planned:
        if killers.get(mutant.name) is None:
            excused[notes.reason_for(mutant.name) or "Unexplained."].append(mutant.name)
    for reason, names in excused.items():
        yield from (reason, "", *(f"    {name}" for name in names), "")

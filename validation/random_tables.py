"""True tables in random layouts: none may be refuted, and none certified with one number wrong.

python -m validation.random_tables [COUNT]
"""

import json
import math
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import exactbethe as eb

Grid = list[list[str]]

_MODELS = (
    eb.Dimer(N=1, c=0.531, delta=0.697),
    eb.Dimer(N=2, c=0.531, delta=0.697),
    eb.Dimer(N=3, c=1, delta=2),
    eb.XXZ(4, 2),
    eb.XXZ(6, 3),
    eb.Richardson([0, 1, 2, 3], 2, 1),
)
_DRIVEN = eb.Dimer(N=2, c=0.531, delta="0.697 + cos(t^2)"), eb.Eigenstate(0)
_TITLES = ("Results", "Bethe {}", "sorted {}", "run 5", "{} of the model", "N = 2")
_PLURALS = {"energy": "energies", "roots": "roots"}


class Table(NamedTuple):
    problem: tuple[Any, ...]
    text: str
    columns: str | None


@cache
def _spectrum(place: int) -> list[tuple[float, list[complex]]]:
    states = eb.roots(_MODELS[place], digits=18).states
    found = [(float(s.energy), [complex(root) for root in s.roots or ()]) for s in states]
    return [
        (energy, [complex(round(z.real, 14), round(z.imag, 14)) for z in roots])
        for energy, roots in found
        if roots
    ]


@cache
def _series(step: float) -> list[list[float]]:
    found = eb.evolve(*_DRIVEN, [step * k for k in range(4)], method="exact", digits=16).to_numpy()
    return [list(map(float, row)) for row in zip(found["t"], found["energy"], found["coherence"])]


def _turned(grid: Grid) -> Grid:
    return [list(row) for row in zip_longest(*grid, fillvalue="nan")]


def _root_grid(sets: list[list[complex]], draw: random.Random) -> tuple[Grid, list[str], str]:
    """The cells, a header if one fits, and --columns. An empty row is an empty line."""
    form = draw.choice(["({}{:+}j)", "{}{:+}i", "({},{})", "{}{:+}im"])
    cells = [[form.format(z.real, z.imag) for z in roots] for roots in sets]
    parts = [[[repr(z.real), repr(z.imag)] for z in roots] for roots in sets]
    width = max(map(len, sets))
    padded = [row + [filler] * (width - len(row)) for filler in ["nan"] for row in cells]
    names = [f"root_{k}" for k in range(width)]
    choices: list[tuple[Grid, list[str], str]] = [
        (cells, [], "roots"),
        (padded, names, "roots"),
        ([row + ["0"] * (width - len(row)) for row in cells], [], "roots"),
        (_turned(cells), [], "roots"),
        ([[str(len(row)), *row] for row in cells], [], "roots"),
        ([line for row in cells for line in [*([z] for z in row), []]], ["roots"], "roots"),
        ([line for row in parts for line in [*row, []]], ["re", "im"], "re,im"),
        ([line for row in parts for line in [*row, []]], [], "roots"),
        ([[z] for row in padded for z in row] if width == len(sets[0]) > 3 else cells, [], "roots"),
        ([[z] for z in cells[0]] if len(sets) == 1 else cells, [], "roots"),
        ([[x for z in row for x in z] for row in parts], [], draw.choice(["re,im", "roots"])),
        ([[z[k] for k in (0, 1) for z in row] for row in parts], [], "roots"),
        ([[z[k] for z in row] for row in parts for k in (0, 1)], [], "roots"),
        (
            [[str(k), *z] for k, row in enumerate(parts) for z in row],
            ["state", "re", "im"],
            "state,re,im",
        ),
    ]
    return draw.choice(choices)


def _text(grid: Grid, names: list[str], what: str, draw: random.Random) -> tuple[str, bool]:
    """The file, and whether it has a header."""
    rows, has_header = [row for row in grid if row], bool(names) and draw.random() < 0.6
    margin, head = draw.choice(["", "", "count", "labels", "index"]), [names] * has_header
    if margin == "index" and all(grid) and not rows[0][0].isdigit():
        first = draw.randrange(2)
        grid = [[str(first + k), *row] for k, row in enumerate(grid)]
        head = [["n", *names]] * has_header
    elif margin == "count" and not has_header:
        head = [[str(len(rows))]]
    elif margin == "labels" and not has_header:
        head = [list(map(str, range(max(map(len, rows)))))]
    separator = draw.choice([" ", "  ", "\t", ";", ","])
    lines = [separator.join(row) for row in head + grid]
    if has_header and draw.random() < 0.4:
        lines[0] = "# " + lines[0]
    if draw.random() < 0.4:
        lines.insert(0, draw.choice(["# ", "% ", ""]) + draw.choice(_TITLES).format(what))
    return draw.choice(["\n", "\r\n"]).join(lines) + "\n", has_header


def _series_table(draw: random.Random, spoiler: random.Random | None) -> Table:
    width = draw.choice([2, 3])
    rows = [row[:width] for row in _series(draw.choice([0.5, 1]))[: draw.randint(2, 4)]]
    if spoiler:
        spoiler.choice(rows)[spoiler.randrange(1, width)] += 0.01
    names = ["t", "energy", "coherence"][:width]
    grid, shape = [list(map(repr, row)) for row in rows], draw.randrange(7)
    if shape == 0:
        columns = {name: {row[0]: row[k] for row in rows} for k, name in enumerate(names) if k}
        return Table(_DRIVEN, json.dumps(columns), None)
    if shape == 1:
        records = {row[0]: dict(zip(names[1:], row[1:])) for row in rows}
        return Table(_DRIVEN, json.dumps(records), None)
    if shape == 2:
        return Table(_DRIVEN, "\n".join(map(",".join, [["", *names[1:]], *grid])), None)
    if shape == 3:
        return Table(_DRIVEN, "\n".join(map(" ".join, _turned([names, *grid]))), None)
    text, is_named = _text(*((_turned(grid), []) if shape == 4 else (grid, names)), "series", draw)
    return Table(_DRIVEN, text, None if is_named else ",".join(names))


def table(seed: int, is_spoiled: bool) -> Table:
    """One seed gives one layout, with or without a wrong number."""
    draw, spoiler = random.Random(seed), random.Random(-seed)
    if (kind := draw.choice(["series", "energy", "roots", "roots", "roots"])) == "series":
        return _series_table(draw, spoiler if is_spoiled else None)
    states = _spectrum(place := draw.randrange(len(_MODELS)))
    states = draw.sample(states, draw.randint(1, min(5, len(states))))
    values = [[complex(energy)] if kind == "energy" else list(roots) for energy, roots in states]
    if is_spoiled:
        row, shift = spoiler.choice(values), spoiler.choice([0.0123, math.e, 0.0123j])
        row[spoiler.randrange(len(row))] += abs(shift) if kind == "energy" else shift
    if kind == "roots":
        grid, names, columns = _root_grid(values, draw)
    else:
        grid, names, columns = [[repr(row[0].real)] for row in values], ["energy"], "energy"
        if draw.random() < 0.3:
            grid, names = _turned(grid), []
    text, is_named = _text(grid, names, _PLURALS[kind], draw)
    return Table((_MODELS[place],), text, None if is_named else columns)


def outcomes(seeds: range, is_spoiled: bool) -> Iterator[tuple[str, Table]]:
    """Each table's verdict, or `refused`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        for seed in seeds:
            path.write_bytes((made := table(seed, is_spoiled)).text.encode())
            try:
                yield eb.check(*made.problem, path, columns=made.columns).verdict, made
            except eb.InputError:
                yield "refused", made


def main(count: int) -> int:
    failures = 0
    for is_spoiled, forbidden in ((False, "refuted"), (True, "certified")):
        counts: Counter[str] = Counter()
        for outcome, made in outcomes(range(1, count + 1), is_spoiled):
            counts[outcome] += 1
            if outcome == forbidden:
                print(outcome, made)
        print("One number wrong:" if is_spoiled else "True tables:", dict(counts))
        failures += counts[forbidden]
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 2000))

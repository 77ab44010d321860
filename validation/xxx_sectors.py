"""Every sector of the XXX ring up to 10 sites: `python -m validation.xxx_sectors`."""

import sys
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import combinations
from math import comb

import numpy as np

import exactbethe as eb
from exactbethe.certify.spectrum import Spectrum
from exactbethe.models.xxz.model import XXZ
from validation.case import Case, Finding

MOST_SITES = 10
_DOUBLE_ERROR = 1e-11


def problems() -> Iterator[XXZ]:
    for sites in range(2, MOST_SITES + 1):
        for down in range(sites + 1):
            yield XXZ(sites, down)


def _approx_energies(sites: int, down: int) -> np.ndarray:
    """H = Σ (X/2 − 1/4), where X exchanges two neighbours."""
    basis = [
        tuple(k in chosen for k in range(sites)) for chosen in combinations(range(sites), down)
    ]
    places = {spins: place for place, spins in enumerate(basis)}
    matrix = -sites / 4 * np.eye(len(basis))
    for spins, column in places.items():
        for site in range(sites):
            swapped = list(spins)
            swapped[site - 1], swapped[site] = spins[site], spins[site - 1]
            matrix[places[tuple(swapped)], column] += 0.5
    return np.linalg.eigvalsh(matrix)


def _faults(model: XXZ, result: Spectrum) -> Iterator[str]:
    sites, down = model.sites, model.M
    if result.verdict != "certified" or not result.complete:
        yield f"The sector is not certified complete: {result.reason}."
        return
    energies = np.array([float(level.energy) for level in result.states])
    if not np.abs(energies - _approx_energies(sites, down)).max() < _DOUBLE_ERROR:
        yield "The energies differ from LAPACK's."
    sets = [level.roots for level in result.states if level.roots is not None]
    multiplets = {
        n: comb(sites, n) - (comb(sites, n - 1) if n else 0)
        for n in range(min(down, sites - down) + 1)
    }
    if Counter(map(len, sets)) != multiplets:
        yield "The root sets of each size are not as many as the multiplets of that spin."
    for first, second in combinations(sets, 2):
        if len(first) == len(second) and all(any(map(u.overlaps, second)) for u in first):
            yield "Two states have the same roots."


def examine(model: XXZ) -> Finding:
    result = eb.roots(model)
    singular = sum("singular" in level.details for level in result.states)
    remark = f"{len(result.states)} states, {singular} of them singular"
    return Finding([result.to_dict()], list(_faults(model, result)), remark)


def cases() -> list[Case]:
    return [
        Case(
            f"xxx-{model.sites}-{model.M}",
            "energies in double precision, and the number of multiplets of each spin",
            "LAPACK on the whole sector, and the addition of spins",
            partial(examine, model),
        )
        for model in problems()
    ]


def main() -> int:
    failed = 0
    for case in cases():
        finding = case.run()
        failed += bool(finding.faults)
        print(f"{case.name:10} {' '.join(finding.faults) or finding.remark}", flush=True)
    print(f"{len(cases()) - failed} of {len(cases())} sectors are certified complete")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())

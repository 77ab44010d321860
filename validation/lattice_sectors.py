"""The long chains' equations on every small sector: `python -m validation.lattice_sectors`.

Each extreme level that they give, with its rank proved or assumed, is compared with LAPACK's.
"""

import sys
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import Undecided
from exactbethe.models.chains.lattice import Lattice
from validation.case import Case, Finding

_BOUNDARIES = ("periodic", "open")
_SIZES = {"xxz": range(3, 10), "t-v": range(3, 10), "hubbard": range(2, 7)}


def models(kind: str, sites: int) -> Iterator[Lattice]:
    for count, boundary in product(range(1, sites), _BOUNDARIES):
        if kind == "xxz":
            twists = (0,) if boundary == "open" else (0, 2, "pi")
            for anisotropy, twist in product((-0.95, -0.5, 0, 0.7, 1, 3), twists):
                yield eb.XXZ(sites, count, anisotropy, boundary, twist)
        elif kind == "t-v":
            for coupling, hopping in product((-1.2, 0.4, 2, 7), (1, -1)):
                yield eb.TV(sites, count, coupling, hopping, boundary)
        else:
            for down, coupling in product(range(1, count + 1), (0.5, 5, -3, 200)):
                yield eb.Hubbard(sites, count, down, coupling, 1, boundary)


def examine(kind: str, sites: int) -> Finding:
    faults, counts = [], {"proved": 0, "assumed": 0, "undecided": 0}
    for model in models(kind, sites):
        values = model.values_at(Expression.exact(0))
        energies = np.linalg.eigvalsh(model.rounded_hamiltonian(values).table.toarray())
        for index in (0, model.dimension - 1):
            try:
                level = model.edge_level(values, index, 12)
            except Undecided:
                counts["undecided"] += 1
                continue
            if level is None:  # It is left to diagonalization, for its roots.
                continue
            counts["assumed" if "rests_on" in level.details else "proved"] += 1
            if not abs(float(level.energy) - energies[index]) < 1e-9:
                faults.append(f"level {index} of {model} is {energies[index]}, not {level.energy}")
    return Finding(faults=faults, remark=", ".join(f"{n} {word}" for word, n in counts.items()))


def cases() -> list[Case]:
    return [
        Case(
            f"{kind}-{sites}",
            "The lowest and highest energies in doubles, at every filling",
            "LAPACK, through NumPy",
            partial(examine, kind, sites),
        )
        for kind, sizes in _SIZES.items()
        for sites in sizes
    ]


def main() -> int:
    failed = 0
    for case in cases():
        finding = case.run()
        print(f"{case.name}: {finding.remark}", *finding.faults, sep="\n", flush=True)
        failed += bool(finding.faults)
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())

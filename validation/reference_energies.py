"""Writes reports/energies: proved ground-state energies of common chains, as a page and as CSV."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import exactbethe as eb
from exactbethe.arithmetic.decimals import proved_text
from exactbethe.models.base import Model

FOLDER = Path(__file__).parents[1] / "reports" / "energies"
FIGURES = 30
SETTINGS = ("boundary", "sites", "M", "up", "down", "anisotropy", "V", "U")
COLUMNS = ("kind", *SETTINGS, "energy", "rank", "rests_on", "hamiltonian")

HAMILTONIANS = {
    "xxz": "H = sum_j (Sx Sx + Sy Sy + anisotropy Sz Sz), spins 1/2, M of them down",
    "t-v": "H = -sum_j (c+ c + h.c.) + V sum_j n_j n_(j+1), M fermions",
    "hubbard": "H = -sum_(j,s) (c+ c + h.c.) + U sum_j n_up n_down",
}
_BOTH = ("open", "periodic")
_LENGTHS = (*range(4, 26, 2), 28, 32, 36, 40, 48, 50, 60, 64, 80, 96, 100, 128, 200, 256, 300)

_SPELT = {"Yang and Yang": "Yang and Yang's identification of a ring's lowest state"}

_HEAD = f"""# Proved reference energies

The lowest energy in each sector of the Heisenberg, XXZ, t-V and Hubbard chains below, for testing
DMRG, Monte Carlo and neural-network programs. Each is the total energy, to {FIGURES} significant
figures, of which the last is off by at most 1. [energies.csv](energies.csv) has the same rows.

| Model | Hamiltonian | Other conventions |
|---|---|---|
| Heisenberg, XXZ | Σ (SˣSˣ + SʸSʸ + Δ SᶻSᶻ), with M spins down; Heisenberg's is Δ = 1 | For Pauli matrices, multiply by 4. |
| t-V | −Σ (c†c + h.c.) + V Σ n_j n_(j+1), with M fermions | For V (n − ½)(n − ½) on a half-filled ring, subtract VL/4. |
| Hubbard | −Σ (c†c + h.c.) + U Σ n↑ n↓ | For U (n↑ − ½)(n↓ − ½), add U (L/4 − (up + down)/2). |

An open chain of L sites has L − 1 bonds. A ring has L, and its fermions have c_L = c_0.

Where the rank is **proved**, a theorem checked in interval arithmetic says that the number is the
sector's lowest level. Otherwise it is proved to be the energy of a solution of the Bethe equations,
and the [last section](#what-the-other-ranks-rest-on) names what is assumed.
[The manual](../../docs/long-chains.md) has the equations and the proofs.

To cite a number, give this table and the version: exactbethe {eb.__version__}, *Proved reference
energies*. `make energies` writes the table again. This gives any other size, coupling or precision:

```python
import exactbethe as eb

eb.roots(eb.XXZ(sites=100, M=50, boundary="open"), state=0, digits=50)
```
"""  # noqa: E501


@dataclass(frozen=True)
class Section:
    title: str
    models: list[Model]


def sections() -> Iterator[Section]:
    for name, boundary in (("open chains", "open"), ("rings", "periodic")):
        lengths = (*_LENGTHS, 400, 500, 512, 1000)
        yield Section(f"Heisenberg {name}", [eb.XXZ(n, n // 2, 1, boundary) for n in lengths])
    yield Section(
        "Heisenberg chains of odd length",
        [eb.XXZ(n, n // 2, 1, "open") for n in (9, 11, 15, 21, 51, 101)]
        + [eb.XXZ(n, n // 2) for n in (9, 11, 13, 15, 21, 51, 101)],
    )
    yield Section(
        "Heisenberg triplets, for the spin gap",
        [eb.XXZ(n, n // 2 - 1, 1, b) for b, n in product(_BOTH, (16, 20, 32, 64, 100))],
    )
    anisotropies = ("-0.5", "0", "0.5", "2")
    yield Section(
        "XXZ chains",
        [eb.XXZ(n, n // 2, d, b) for b, d, n in product(_BOTH, anisotropies, (20, 32, 64, 100))],
    )
    yield Section(
        "t-V chains",
        [eb.TV(n, n // 2, v, 1, "open") for v, n in product((2, 4), (32, 64, 100))]
        + [eb.TV(n, n // 2, v) for v, n in product((1, 2, 4, 10), (30, 32, 64, 102))],
    )
    couplings = (1, 2, 4, 8)
    yield Section(
        "Hubbard open chains",
        [
            eb.Hubbard(n, n // 2, n // 2, u, 1, "open")
            for u, n in product(couplings, (8, 12, 16, 20, 32, 48, 64, 100))
        ]
        + [
            eb.Hubbard(n, up, up, u, 1, "open")
            for u, (n, up) in product((-4, 4, 8), ((16, 7), (32, 8), (32, 14), (48, 20)))
        ],
    )
    yield Section(
        "Hubbard rings",
        [eb.Hubbard(n, n // 2, n // 2, u) for u, n in product(couplings, (6, 10, 14, 16, 30, 50))]
        + [eb.Hubbard(14, up, up, u) for up, u in product((4, 5), (1, 4, 10))],
    )


def proved_row(model: Model) -> dict[str, str]:
    result = eb.roots(model, state=0, digits=FIGURES + 3)
    if result.verdict != "certified":
        raise RuntimeError(f"{model}: {result.reason}")
    (level,) = result.states
    settings = {"boundary": "periodic"} | model.settings()
    return {
        "kind": model.kind,
        **{key: str(settings.get(key, "")) for key in SETTINGS},
        "energy": proved_text(level.energy, FIGURES),
        "rank": "assumed" if "rests_on" in level.details else "proved",
        "rests_on": level.details.get("rests_on", ""),
        "hamiltonian": HAMILTONIANS[model.kind],
    }


def page(tables: dict[str, list[dict[str, str]]]) -> str:
    grounds = (row["rests_on"] for rows in tables.values() for row in rows if row["rests_on"])
    letters = {why: chr(ord("a") + k) for k, why in enumerate(dict.fromkeys(grounds))}
    names = {"sites": "L", "anisotropy": "Δ"}
    lines = [_HEAD]
    for title, rows in tables.items():
        keys = [key for key in SETTINGS if rows[0][key]]
        lines += [f"## {title}", ""]
        lines.append("| " + " | ".join(names.get(key, key) for key in keys) + " | Energy | Rank |")
        lines.append("|---" + "|---:" * (len(keys) - 1) + "|---|---|")
        for row in rows:
            rank = f"assumed ({letters[row['rests_on']]})" if row["rests_on"] else "proved"
            cells = [*(row[key] for key in keys), f"`{row['energy']}`", rank]
            lines.append("| " + " | ".join(cells) + " |")
        lines.append("")
    lines += ["## What the other ranks rest on", "", "| | That the energy is the lowest rests on |"]
    lines += [
        "|---|---|",
        *(f"| ({letter}) | {_SPELT.get(why, why)} |" for why, letter in letters.items()),
    ]
    return "\n".join(lines) + "\n"


def main() -> None:
    tables = {}
    for section in sections():
        print(section.title, flush=True)
        tables[section.title] = list(map(proved_row, section.models))
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / "README.md").write_text(page(tables), encoding="utf-8")
    with (FOLDER / "energies.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(row for rows in tables.values() for row in rows)


if __name__ == "__main__":
    main()

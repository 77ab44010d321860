"""Problem k of a seed: a model with round numbers, a start, a span, and a command's options."""

from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import Any

import numpy as np
import tomli_w

from validation.reference import System
from validation.workload.drives import Drives, TwoWays, resolved

Table = dict[str, Any]

# Each table gives the weights of its choices. Small problems lead, so that many can be run.
_SPANS = {1: 14, 2: 14, 5: 20, 10: 24, 20: 12, 50: 8, 100: 8}
_DIGITS = {3: 14, 5: 12, 6: 8, 8: 12, 10: 12, 12: 8, 15: 10, 20: 6, 30: 12, 50: 3, 100: 3}
_PARTICLES = {1: 8, 2: 14, 3: 12, 4: 12, 5: 10, 6: 6, 8: 6, 10: 12, 20: 10, 30: 4, 50: 6}
_POINTS = {2: 2, 3: 3, 5: 3, 11: 4, 21: 1}
# The reference takes Taylor steps under a drive, and affords this much span × states × digits.
_DRIVEN_WORK = 12_000
MOST_EXACT_STATES = 60
"""A larger sector gets few digits, and its levels come from LAPACK."""
_DEGENERATE = 1e-4

_ROUND = ["0.1", "0.2", "0.25", "0.5", "0.5", "1", "1", "1", "2"]
_PAULI = {
    "x": [["0", "1"], ["1", "0"]],
    "y": [["0", "-1j"], ["1j", "0"]],
    "z": [["1", "0"], ["0", "-1"]],
}


@dataclass(frozen=True)
class Drawn:
    """`tables` are for the product, and `plain` states the same problem for the reference."""

    command: str
    tables: Table
    plain: Table
    options: Table
    features: Table

    def text(self) -> str:
        """The problem file, with its command on the first line."""
        flags = " ".join(f"--{name} {value}" for name, value in self.options.items())
        return f"# exactbethe {self.command} {flags}\n\n{tomli_w.dumps(self.tables)}"


class _Draw:
    """Each method named in KINDS gives a constant model, and the keys that may be driven."""

    def __init__(self, random: Random) -> None:
        self.random, self.pick = random, random.choice

    def weighted(self, weights: dict[Any, int]) -> Any:
        return self.random.choices(list(weights), list(weights.values()))[0]

    def number(self, *special: str) -> Decimal:
        return Decimal(self.pick([*_ROUND, *special]))

    def _sector(self) -> tuple[int, int]:
        sites = self.weighted({2: 1, 3: 3, 4: 8, 5: 6, 6: 12, 7: 3, 8: 6, 10: 2})
        count = self.pick([1, 2, 2, sites // 2, sites // 2, sites // 2 + 1, sites - 1])
        return sites, min(count, 3 if sites == 10 else sites - 1)

    def _boundary(self) -> Table:
        return self.pick([{}, {"boundary": "open"}])

    def dimer(self) -> tuple[Table, list[str]]:
        N, tilt = self.weighted(_PARTICLES), self.number("0", "0", "0", "0", "-1")
        form = self.pick(["c", "c2", "U"])
        strength = self.number("0", "0", *["-0.5", "-1"] * (form != "c")) / (10 if N > 10 else 1)
        if form == "U":
            return {"N": N, "epsilon": tilt, "J": Decimal(1), "U": strength}, ["epsilon", "J", "U"]
        return {"N": N, form: strength, "delta": tilt}, ["delta", "delta", form][
            : 2 if N > 10 else 3
        ]

    def tavis_cummings(self) -> tuple[Table, list[str]]:
        N = self.weighted(_PARTICLES)
        M = min(50, self.pick([1, 2, N, N, (N + 1) // 2, N + 1, 2 * N]))
        g = self.number("0") / (10 if M > 10 else 1)
        table = {"N": N, "M": M, "g": g, "delta": self.number("0", "0", "0", "0", "-1")}
        return table, ["delta", "g"][: 1 if M > 10 else 2]

    def matrix(self) -> tuple[Table, list[str]]:
        size = self.weighted({2: 8, 3: 4, 4: 5, 6: 2, 8: 1})
        if size == 2:
            matrices = [_PAULI["z"], _PAULI[self.pick("xxy")]]
        else:
            shape, ones = (size, size), np.ones((size, size), int)
            real, imaginary = (
                np.triu(np.reshape(self.random.choices([-1, 0, 0, 1], k=size**2), shape), 1)
                for _ in range(2)
            )
            ring = np.roll(np.eye(size, dtype=int), 1, 0)
            upper = self.pick([ring, np.triu(ones, 1), real, real + 1j * imaginary])
            levels = np.diag(self.random.choices([-1, 0, 0, 1, 2], k=size))
            arrays = levels, upper + upper.conj().T
            matrices = [[[str(v).strip("()") for v in row] for row in a.tolist()] for a in arrays]
        weights = self.number("0", "0"), self.number()
        return {"terms": [{"matrix": m, "coefficient": w} for m, w in zip(matrices, weights)]}, []

    def xxz(self) -> tuple[Table, list[str]]:
        sites, M = self._sector()
        delta = self.pick(["1", "1", "1", "0", "0.5", "-0.5", "-1", "2", "0.3", "1.5", "-2"])
        table = {"sites": sites, "M": M, "anisotropy": Decimal(delta)}
        twist = {"twist": self.pick(["0.1", "0.5", "1", "pi", "pi/2", "2*pi/3"])}
        table |= self.pick([{}, {"boundary": "open"}, twist])
        table |= self.pick([{}, {}, {}, {}, {"J": Decimal(-1)}, {"pauli": True}])
        return table, [key for key in ("anisotropy", "twist", "J") if key in table]

    def t_v(self) -> tuple[Table, list[str]]:
        sites, M = self._sector()
        table = {"sites": sites, "M": M, "V": self.number("0", "2", "4", "-1", "-2")}
        return table | {"hopping": Decimal(1)} | self._boundary(), ["V", "V", "hopping"]

    def hubbard(self) -> tuple[Table, list[str]]:
        fillings = [(2, 1, 1), (3, 1, 1), (3, 2, 1), (4, 1, 1), (4, 2, 1), (4, 2, 2), (5, 2, 2)]
        sites, up, down = self.weighted(dict(zip(fillings, [8, 8, 8, 6, 2, 1, 2])))
        table = {"sites": sites, "up": up, "down": down, "U": self.number("0", "4", "4", "8", "-4")}
        return table | {"hopping": Decimal(1)} | self._boundary(), ["U", "U", "hopping"]

    def richardson(self) -> tuple[Table, list[str]]:
        count, M = self._sector()
        spacing = self.pick([lambda k: k, lambda k: k + 1, lambda k: k // 2, lambda k: k * k / 10])
        levels = [Decimal(str(spacing(k))) for k in range(count)]
        return {"levels": levels, "M": M, "g": self.number("0", "-0.5", "-1")}, ["g"]

    def spins(self) -> tuple[Table, list[str]]:
        family = self.pick(["xxx", "xxz", "gaudin"])
        spins = self.random.choices(["1/2", "1/2", "1", "3/2"], k=self.pick([2, 2, 3, 3, 4]))
        shifts = self.random.sample(["-1", "-0.5", "0.5", "1", "2"], len(spins))
        if family != "gaudin" and self.random.random() < 0.25:
            shifts = shifts[:1] * len(spins)
        name = "field" if family == "gaudin" else "twist"
        table = {"family": family, "spins": spins, "M": self.pick([1, 2, 2]), "shifts": shifts}
        table |= {"anisotropy": self.pick(["0.8", "0.9", "1.2"])} if family == "xxz" else {}
        return table | {name: self.number("0", "0"), "scale": Decimal("0.5")}, [name, name, "scale"]

    def drive(self, model: Table, keys: list[str], stop: int) -> str:
        """Puts a drive into the model, and names its kind."""
        kind = self.pick(Drives.KINDS)
        if "terms" in model and len(model["terms"][0]["matrix"]) == 2 and self.pick([0, 0, 1]):
            model["terms"] = self._rotating(model["terms"][0])
            return "rotating"
        holder, key = (self.pick(model["terms"]), "coefficient") if not keys else (model, None)
        key = key or self.pick(keys)
        base = holder[key] if isinstance(holder[key], Decimal) else Decimal(0)
        holder[key] = getattr(Drives(self.random, stop), kind)(base)
        return kind

    def _rotating(self, constant: Table) -> TwoWays:
        size, rate = self.number(), self.pick([1, 2, 3])
        stated = [
            {"matrix": [[0, 1], [0, 0]], "coefficient": f"{size}*exp(-{rate}j*t)"},
            {"matrix": [[0, 0], [1, 0]], "coefficient": f"{size}*exp({rate}j*t)"},
        ]
        plain = [
            {"matrix": _PAULI[axis], "coefficient": f"{size}*{name}({rate}*t)"}
            for axis, name in (("x", "cos"), ("y", "sin"))
        ]
        return TwoWays([constant, *stated], [constant, *plain])

    def initial(self, model: Table, keys: list[str], system: System) -> tuple[str, Table]:
        kind = self.weighted({"fock": 5, "eigenstate": 2, "quench": 2, "amplitudes": 1})
        basis = system.model.basis
        if kind == "amplitudes":
            rest = self.random.choices([0, 1, 1, -1, "1j", "0.5"], k=len(basis) - 1)
            return kind, {"amplitudes": [*rest, 1]}
        if kind != "fock" and len(basis) <= MOST_EXACT_STATES:
            changes = {self.pick(keys): self.number("0")} if kind == "quench" and keys else {}
            energies = levels_in_doubles(System(resolved(model, "plain") | changes))
            # Balls cannot pick one of two equal levels, as the manual says.
            if len(basis) == 1 or energies[1] - energies[0] > _DEGENERATE:
                if changes:
                    return "quench", {"eigenstate": 0, "model": changes}
                return "eigenstate", {"eigenstate": 0}
        label = self.pick([basis[0], basis[-1], basis[len(basis) // 2], self.pick(basis)])
        return "fock", {"fock": list(label)}


KINDS = (
    *("dimer", "tavis-cummings", "matrix", "xxz", "t-v", "hubbard", "richardson", "spins"),
    *("dimer", "xxz", "dimer", "tavis-cummings"),
)


def levels_in_doubles(system: System) -> list[float]:
    total = np.zeros((system.model.size,) * 2, complex)
    for weight, matrix in zip(system.model.weights(system.values(0)), system.model.matrices):
        for i, j, entry in matrix:
            total[i, j] += complex(weight * entry)
    return list(np.linalg.eigvalsh(total))


def problem(index: int, seed: int) -> Drawn:
    """It depends on nothing but `index` and `seed`. The kinds of model come in turn."""
    draw, kind = _Draw(Random(f"workload/{seed}/{index}")), KINDS[index % len(KINDS)]
    model, keys = getattr(draw, kind.replace("-", "_"))()
    model = {"kind": kind, **model}
    size, digits = System(model).model.size, draw.weighted(_DIGITS)
    options: Table = {"digits": draw.pick([3, 5, 6]) if size > MOST_EXACT_STATES else digits}
    features = {"model": kind, "states": size, "N": model.get("N"), "digits": options["digits"]}
    if draw.random.random() < 0.35:
        if draw.random.random() < 0.2:
            options["state"] = draw.pick([0, 0, -1, min(1, size - 1)])
        return Drawn("roots", {"model": model}, {"model": model}, options, features)

    stop = draw.weighted(_SPANS)
    if size > MOST_EXACT_STATES:
        stop = min(stop, 5)
    is_affordable = stop * size * (options["digits"] + 20) <= _DRIVEN_WORK
    drive = draw.drive(model, keys, stop) if is_affordable and draw.random.random() < 0.6 else None
    system = System(resolved(model, "plain"))
    start, initial = draw.initial(model, keys, system)
    time = {"stop": stop, "points": draw.weighted(_POINTS)}
    if kind in ("dimer", "tavis-cummings") and draw.random.random() < 0.2:
        options["method"] = "exact"
    if kind in ("xxz", "t-v", "hubbard", "richardson"):
        options["observe"] = ",".join(system.model.observables([0] * size))
    features |= {"span": stop, "drive": drive or "constant", "start": start}
    tables = {"model": model, "initial": initial, "time": time}
    return Drawn("evolve", resolved(tables, "stated"), resolved(tables, "plain"), options, features)

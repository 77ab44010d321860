"""Stores a release's pickles, each beside what that release made of it on opening.

Run it once, from another folder, with the Python in which that release is installed:

    python write_pickles.py tests/stored/pickles-VERSION
"""

import gzip
import json
import os
import pickle
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import sparse

import exactbethe as eb

DIGITS = 8


def problem(name):
    path = Path(f"{name}.toml")
    path.write_text(eb.example(name), encoding="utf-8")
    return eb.load(path)


def results():
    dimer, ring = eb.Dimer(N=2, c=0.531, delta=0.697), eb.XXZ(sites=4, M=2)
    driven = (dimer.replace(delta="0.697 + cos(t^2)"), eb.Eigenstate(0), [0, 0.25, 0.5])
    pairs = eb.Richardson(levels=[0, 1, 2], M=1, g=0.5)
    cavity = eb.TavisCummings(N=2, M=1, g=0.5, delta=0.3)
    qubit = eb.Matrix([[[1, 0], [0, -1]], ("cos(2*t)", [[0, 1], [1, 0]])])
    spins = problem("spins-gaudin")
    for model in (dimer, ring, pairs, cavity, qubit, spins.model):
        yield f"roots-{model.kind}", eb.roots(model, digits=DIGITS)
    for method in ("bethe", "general", "exact"):
        yield f"evolve-{method}", eb.evolve(*driven, method=method, digits=DIGITS)
    yield "evolve-undecided", eb.evolve(qubit, eb.Fock(0), [0, "1e30"], digits=DIGITS)
    run, levels = eb.evolve(*driven, digits=12), eb.roots(dimer, digits=12)
    coherence = run.to_numpy()["coherence"]
    yield "check-series", eb.check(*driven[:2], t=driven[2], coherence=coherence)
    yield "check-refuted", eb.check(*driven[:2], t=driven[2], coherence=2 * coherence)
    yield "check-energies", eb.check(dimer, energy=levels.to_numpy()["energy"][:2])
    yield "check-roots", eb.check(dimer, roots=levels.to_numpy()["roots"])
    yield "verify-roots", eb.verify(levels)
    yield "verify-evolve", eb.verify(run)
    yield "study-conditioning", eb.study("conditioning", dimer, digits=DIGITS)
    yield "study-conditioning-chain", eb.study("conditioning", ring, digits=DIGITS)
    double_root = problem("degeneracies")
    yield "study-degeneracies", eb.study("degeneracies", double_root, between=(0, 5), digits=DIGITS)
    yield "study-precision-statics", eb.study("precision", dimer, bits=[64], digits=DIGITS)
    yield "study-precision-dynamics", eb.study("precision", *driven, bits=[64], digits=DIGITS)
    yield "study-collisions", eb.study("collisions", problem("collisions"), digits=DIGITS)
    yield "study-obstruction", eb.study("obstruction", problem("obstruction"), digits=DIGITS)
    grid = {"delta": [0, "1/3"]}
    yield "sweep-roots", eb.sweep(dimer, grid, digits=DIGITS, jobs=1)
    yield "sweep-evolve", eb.sweep(dimer, grid, initial=eb.Fock(2, 0), times=[1], digits=DIGITS)
    yield "paper", eb.paper(None, digits=3)
    yield from lattices_and_states(qubit)


def lattices_and_states(qubit):
    chain, electrons = eb.XXZ(4, 2, boundary="open"), eb.Hubbard(sites=3, up=1, down=1, U=4)
    yield "roots-open", eb.roots(chain, amplitudes=True, observe="szsz_0_1", digits=DIGITS)
    yield "roots-long", eb.roots(eb.XXZ(20, 10), state=0, digits=DIGITS)
    yield "roots-t-v", eb.roots(eb.TV(sites=4, M=2, V=1), digits=DIGITS)
    yield "roots-hubbard", eb.roots(electrons, digits=DIGITS)
    yield "roots-period", eb.roots(qubit, period="pi", digits=DIGITS)
    hopping = sparse.diags_array([np.ones(59)] * 2, offsets=[-1, 1])
    pulse = {"times": [0, 1, 2], "values": [0, 1, 0], "order": 1}
    wire = eb.Matrix([[hopping, pulse]], observables={"hop": sparse.triu(hopping)})
    yield "evolve-sparse", eb.evolve(wire, eb.Fock(0), [2], digits=DIGITS)
    amplitudes = eb.evolve(qubit, eb.Fock(0), [1], digits=12).to_numpy()["amplitudes"]
    yield "check-states", eb.check(qubit, eb.Fock(0), t=[1], amplitudes=amplitudes)


def parts(stored):
    """Pieces of results that a script may keep alone."""
    return {
        "level": stored["roots-xxz"].states[0],
        "sample": stored["evolve-bethe"].samples[-1],
        "chart": stored["evolve-bethe"].charts[0],
        "row": stored["check-refuted"].rows[-1],
        "point": stored["sweep-roots"].points[0],
        "real ball": stored["roots-dimer"].states[0].energy,
        "complex ball": stored["evolve-exact"].amplitudes[-1][0],
    }


def problems():
    names = ["pulse", "quench", "cavity", "landau-zener", "heisenberg", "richardson", "xxz-ramp"]
    stated = {name: problem(name) for name in [*names, "spins-xxx", "spins-xxz", "spins-gaudin"]}
    stated |= {name: problem(name) for name in ("hubbard", "t-v", "xxz-twisted", "floquet")}
    dimer = eb.Dimer(N=2, c=0.5, delta=1)
    return stated | {"from roots": type(stated["pulse"])(dimer, eb.Roots([1, "2+1j"]))}


def write(folder, name, value, describe):
    data = pickle.dumps(value)
    seen = json.dumps(describe(pickle.loads(data)))
    (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(data, mtime=0))
    (folder / f"{name}.json.gz").write_bytes(gzip.compress(seen.encode(), mtime=0))


def described(result):
    rows = result.table(25).rows if hasattr(result, "table") else None
    return {"document": result.to_dict(), "rows": rows}


def main(folder):
    from exactbethe.certify.result import to_json

    stored = dict(results())
    for name, result in stored.items():
        write(folder, f"result-{name}", result, described)
    write(folder, "parts", parts(stored), to_json)
    write(folder, "problems", problems(), lambda all_: {k: p.settings() for k, p in all_.items()})


if __name__ == "__main__":
    destination = Path(sys.argv[1]).resolve()
    with TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main(destination)

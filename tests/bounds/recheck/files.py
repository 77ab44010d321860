"""Small result files, written from closed forms, and the verdict on each."""

import cmath
from functools import reduce

from exactbethe.recheck.document import recheck
from exactbethe.recheck.outcomes import Damaged, Ledger
from tests.recheck.tampering import changed

GOLDEN = (1 + 5**0.5) / 2
SMALL, LARGE = (x / (1 + GOLDEN**2) ** 0.5 for x in (1, GOLDEN))


def ball(mid, rad="1e-7"):
    return {"mid": str(mid), "rad": rad}


def box(mid, rad="1e-7"):
    return {"re": ball(mid.real, rad), "im": ball(mid.imag, rad)}


def matrix(rows, coefficient="1", **more):
    rows = [[str(entry) for entry in row] for row in rows]
    return {"kind": "matrix", "terms": [{"coefficient": coefficient, "matrix": rows}], **more}


def diagonal(*entries, **more):
    places = range(len(entries))
    return matrix([[entries[i] if i == j else 0 for j in places] for i in places], **more)


def _file(command, problem, **more):
    head = {"format": 1, "command": command, "verdict": "certified", "digits": 6}
    return head | {"problem": problem} | more


def spectrum(model, states, key="energy", **more):
    """A state is its energy, or the keys that it has beside its index."""
    states = [state if isinstance(state, dict) else {key: ball(state)} for state in states]
    states = [{"index": index} | state for index, state in enumerate(states)]
    return _file("roots", {"model": model}, complete="state" not in more, states=states) | more


def run(model, initial, samples, **more):
    """A sample is its time, its amplitudes and its observables."""
    problem = {"model": model, "initial": initial, "time": {"at": [str(s[0]) for s in samples]}}
    samples = [
        {
            "t": ball(time),
            "amplitudes": [box(amplitude) for amplitude in amplitudes],
            "observables": {name: ball(value) for name, value in observables.items()},
        }
        for time, amplitudes, observables in samples
    ]
    return _file("evolve", problem, method="exact", samples=samples) | more


def edited(document, changes):
    """Each key is a path, such as `states.0.energy`."""

    def edit(document, path):
        keys = [int(key) if key.isdigit() else key for key in path.split(".")]
        return changed(document, keys, changes[path])

    return reduce(edit, changes, document)


def verdict(document):
    """With its reason."""
    try:
        return "{}: {}".format(*recheck(document, Ledger()))
    except Damaged as damage:
        return f"damaged: {damage}"


def _dimer_state(energy, amplitudes):
    return {
        "energy": ball(energy),
        "roots": [box(1 - energy)],
        "roots_at_infinity": 0,
        "amplitudes": [box(amplitude) for amplitude in amplitudes],
        "positive_amplitude": 0,
        "amplitudes_from": "roots",
        "observables": {"n_a": ball(amplitudes[1] ** 2)},
    }


def _dimer_sample(time):
    phase = cmath.exp(-1j * (1 - GOLDEN) * time)
    observables = {"energy": 1 - GOLDEN, "n_a": LARGE**2, "coherence": SMALL * LARGE}
    return time, [SMALL * phase, -LARGE * phase], observables


_DIMER = {"kind": "dimer", "N": 1, "c": "1", "delta": "1"}
DIMER = spectrum(
    _DIMER,
    [_dimer_state(1 - GOLDEN, [SMALL, -LARGE]), _dimer_state(GOLDEN, [LARGE, SMALL])],
    observe=["n_a"],
    basis=[[0, 1], [1, 0]],
)
EXACT_RUN = run(_DIMER, {"eigenstate": 0}, [_dimer_sample(0.5), _dimer_sample(-0.5)])
BETHE_RUN = EXACT_RUN | {
    "method": "bethe",
    "distance": "1e-20",
    "charts": [{"from": ball(0), "to": ball(end), "chart": "roots"} for end in (0.5, -0.5)],
    "samples": [
        sample | {"roots": [box(GOLDEN)], "roots_at_infinity": 0, "distance": "1e-20"}
        for sample in EXACT_RUN["samples"]
    ],
}

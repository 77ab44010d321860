"""Pins each formula for a bound at an input where all of its terms show.

Most terms guard against a worst case that no real input reaches: an underflow, or every rounding
at its limit at once. So the probes run in a coarse arithmetic, on wide balls. A pin is no evidence
that a formula is right, only that it has not changed since it was checked against its theorem.
After checking a change in the same way, write the pins again:
`python -m tests.bounds.pins [MODULE]...`.
"""

import json
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from flint import acb, acb_mat, arb

from exactbethe.arithmetic.precision import working
from exactbethe.solvers.branches import intervals
from exactbethe.solvers.doubles import rounding, spectral_step
from exactbethe.solvers.taylor import error_set, frame

FOLDER = Path(__file__).with_name("probes")
MODULES = sorted(path.stem for path in FOLDER.glob("*.py"))
PROBES = {
    f"{module}.{name.removeprefix('probe_')}": probe
    for module in MODULES
    for name, probe in vars(import_module(f"tests.bounds.probes.{module}")).items()
    if name.startswith("probe_")
}
_BITS = 14
_COARSE_FORMAT = rounding.Format(unit=2.0**-14, floor=2.0**-13, ceiling=2.0**40)
_COARSE = [
    (rounding, "Format", lambda **_: _COARSE_FORMAT),
    (rounding, "_SLACK", 2.0**-7),
    (rounding, "_LEAST_BOUND", 2.0**-18),
    (spectral_step, "_TAIL", 2.0**-10),
    (intervals, "_ROUNDING", 2.0**-12),
    (intervals, "_UP", 1 + 2.0**-8),
    (intervals, "_UNDERFLOW", 2.0**-14),
    (error_set, "_SHAPE_BITS", _BITS),
    (frame, "_MATRIX_BITS", _BITS),
]


def _numbers(item):
    """A ball gives its midpoint and its radius."""
    if isinstance(item, arb):
        return [float(item.mid()), float(item.rad())]
    if isinstance(item, acb):
        item = [item.real, item.imag]
    elif isinstance(item, acb_mat):
        item = item.entries()
    elif isinstance(item, np.ndarray):
        item = item.ravel().tolist()
    elif isinstance(item, intervals.Intervals):
        item = np.ravel(item.rad).tolist()
    if isinstance(item, list | tuple):
        return [number for part in item for number in _numbers(part)]
    return [float(item)]


def measure(name):
    caches = rounding.format_of, intervals._turns
    try:
        with pytest.MonkeyPatch.context() as patch, working(_BITS):
            for setting in _COARSE:
                patch.setattr(*setting)
            for cache in caches:
                cache.cache_clear()
            return _numbers(PROBES[name](patch))
    finally:
        for cache in caches:
            cache.cache_clear()


def write(module):
    names = [name for name in PROBES if name.startswith(f"{module}.")]
    rounded = {name: [float(f"{x:.10g}") for x in measure(name)] for name in names}
    rows = (f"{json.dumps(name)}: {json.dumps(values)}" for name, values in rounded.items())
    (FOLDER / f"{module}.json").write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    for module in sys.argv[1:] or MODULES:
        write(module)

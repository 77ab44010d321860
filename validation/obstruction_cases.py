"""The calculations behind the report on the paper's open question, L > M + 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.balls import I, inner, largest, norm, norm_bound
from exactbethe.arithmetic.precision import working
from exactbethe.models.base import Model
from exactbethe.models.spins.model import Spins
from exactbethe.studies.obstruction import Obstruction

DIGITS = 20
SHIFTS = ("0.6", "-0.8", "1.5", "-1.7")
BOUNDARY = "0.7"
ANISOTROPY = "0.5"
DRIVE = "sin(t)/2"
OFF_SHELL = ("0.2+0.3j", "-0.5-0.1j")
SCALE, SCALE_STOP = "2 + cos(t)", 3
RAMP, RAMP_SAMPLES = "0.5", 8
DURATIONS = (1, 2, 4, 8, 16, 32, 64, 128)

_BITS = 256


@dataclass(frozen=True)
class Trial:
    model: str
    start: str
    driven: str
    result: Obstruction


@dataclass(frozen=True)
class Ramp:
    """`leak` is the largest distance from the instantaneous ground state, over the samples."""

    duration: int
    result: Obstruction
    leak: arb


def chain(family: str, sites: int, shift: str = "0", boundary: str = "0", **more: Any) -> Spins:
    """Spins 1/2, with `shift` added to the first shift and `boundary` to the twist or field."""
    shifts = [f"{SHIFTS[0]} + {shift}", *SHIFTS[1:sites]]
    more["field" if family == "gaudin" else "twist"] = f"{BOUNDARY} + {boundary}"
    more |= {"anisotropy": ANISOTROPY} if family == "xxz" else {}
    return Spins(family, ["1/2"] * sites, sites // 2, shifts, **more)


def _study(model: Model, initial: Any) -> Any:
    return eb.study("obstruction", model, initial, digits=DIGITS)


def chain_trials() -> Iterator[Trial]:
    ground = eb.Eigenstate(0)
    for family, title in (("xxx", "XXX"), ("xxz", "XXZ"), ("gaudin", "Gaudin")):
        for sites in (3, 4):
            name, boundary = f"{title}, {sites} spins", "field" if family == "gaudin" else "twist"
            moved, turned = chain(family, sites, shift=DRIVE), chain(family, sites, boundary=DRIVE)
            yield Trial(name, "on shell", "shift", _study(moved, ground))
            yield Trial(name, "on shell", boundary, _study(turned, ground))
            yield Trial(name, "off shell", "shift", _study(moved, eb.Roots(OFF_SHELL[: moved.M])))


def other_trials() -> Iterator[Trial]:
    ring, pairs = eb.XXZ(6, 2, f"1 + {DRIVE}"), eb.Richardson([0, 1, 2, 3], 2, f"1 + {DRIVE}")
    for name, driven, model in (("XXZ ring", "anisotropy", ring), ("Richardson", "g", pairs)):
        yield Trial(name, "on shell", driven, _study(model, eb.Eigenstate(0)))
        yield Trial(name, "off shell", driven, _study(model, eb.Roots(OFF_SHELL)))


def _states(model: Model, times: list[Any], start: Any = 0) -> Any:
    run = eb.evolve(model, eb.Eigenstate(0), times, start=start, digits=DIGITS)
    if run.verdict != "certified":
        raise RuntimeError(f"the exact route was {run.verdict}: {run.reason}")
    return run.amplitudes


def scaled_drive() -> tuple[Obstruction, arb]:
    """The study for H·f(t), and a bound on ‖ψ(T) − exp(−iE∫f)·ψ(0)‖ from the exact route."""
    model = chain("xxx", 4, scale=SCALE)
    energy = eb.roots(chain("xxx", 4), digits=DIGITS).states[0].energy
    first, last = _states(model, [0, SCALE_STOP])
    with working(_BITS):
        turn = (-I * energy * (2 * SCALE_STOP + acb(SCALE_STOP).sin())).exp()
        distance = norm_bound(late - turn * early for early, late in zip(first, last))
    return _study(model, eb.Eigenstate(0)), distance


def ramp(duration: int) -> Ramp:
    model = chain("xxx", 4, shift=f"{RAMP}*t/{duration}")
    times = [Fraction(duration * k, RAMP_SAMPLES) for k in range(1, RAMP_SAMPLES + 1)]
    leaks = []
    for time, state in zip(times, _states(model, times)):
        (ground,) = _states(model, [time], start=time)
        with working(_BITS):
            overlap = inner(ground, state)
            leaks.append(norm(value - overlap * base for value, base in zip(state, ground)))
    with working(_BITS):
        leak = largest(leaks).union(max(value.lower() for value in leaks))
    return Ramp(duration, _study(model, eb.Eigenstate(0)), leak)

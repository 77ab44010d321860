"""Proved numbers for Bethe-ansatz spectra and dynamics, in ball arithmetic."""

from importlib import import_module
from typing import Any

from exactbethe import moved as _moved
from exactbethe.version import __version__ as __version__

# Names load on first use, so that `--help` is instant and `verify` runs without FLINT.
_HOMES = {
    "Dimer": "models.dimer",
    "TavisCummings": "models.tavis_cummings",
    "Matrix": "models.matrix",
    "XXZ": "models.xxz",
    "TV": "models.t_v",
    "Hubbard": "models.hubbard",
    "Richardson": "models.richardson",
    "Spins": "models.spins",
    "LaxModel": "models.lax.model",
    "Eigenstate": "models.states",
    "Fock": "models.states",
    "Amplitudes": "models.states",
    "Roots": "models.states",
    "InputError": "errors",
    "load": "formats.problem_file",
    "example": "api.examples",
    "roots": "api.calculations",
    "evolve": "api.calculations",
    "check": "api.calculations",
    "study": "api.calculations",
    "sweep": "api.sweeping",
    "paper": "api.reproducing",
    "report": "api.reporting",
    "verify": "api.verifying",
}
_SUBMODULES = ("algebra", "testing")

__all__ = [*_HOMES, *_SUBMODULES]

_moved.install()


def __getattr__(name: str) -> Any:
    if name in _SUBMODULES:
        return import_module(f"{__name__}.{name}")
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)

"""The door for other libraries' objects, which become plain data here or are refused.

No library is needed to install or run: an adapter is loaded only for an object of its own.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from exactbethe.errors import InputError, quoted

# A drive as a problem file states it: a formula, samples or a schedule.
Drive = Any
Term = tuple[Drive, Any]


def library_of(value: object) -> str | None:
    """qutip, quspin, sympy or scipy, if the object's class or a parent of it comes from there."""
    homes = (str(kind.__module__).partition(".")[0] for kind in type(value).__mro__)
    return next((home for home in homes if home in ("qutip", "quspin", "sympy", "scipy")), None)


@dataclass(frozen=True)
class Context:
    """What QuTiP takes beside a Hamiltonian. `notes` gathers what a reader must be told."""

    args: Mapping[str, Any] = field(default_factory=dict)
    tlist: Any = None
    order: int = 3
    notes: list[str] = field(default_factory=list)

    @staticmethod
    def of(args: Any, tlist: Any, order: int) -> "Context":
        if not isinstance(args, Mapping | None):
            raise InputError(f'args must be a dict, such as {{"w": 1.0}}, not {quoted(args)}')
        times = tlist.tolist() if hasattr(tlist, "tolist") else tlist
        if times is not None and not (
            isinstance(times, list | tuple | range) and all(isinstance(t, Real) for t in times)
        ):
            raise InputError(f"tlist must be a list of times, not {quoted(tlist)}")
        return Context(args or {}, times, order)


@dataclass
class Solution:
    """A solver's result. Each of `values` has a number for each time, and may have an operator.

    `states` holds a vector for each time, or None where there is none.
    """

    times: Any
    start: float
    is_start_known: bool = True
    values: dict[str, Any] = field(default_factory=dict)
    operators: dict[str, Any] = field(default_factory=dict)
    states: list[Any] | None = None
    propagators: list[Any] | None = None
    notes: list[str] = field(default_factory=list)

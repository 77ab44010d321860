"""One certified eigenstate, as `roots` reports it."""

from dataclasses import dataclass, field
from typing import Any

from flint import acb, arb


@dataclass(frozen=True)
class Level:
    """`index` counts from the lowest level. `roots` is None where none are claimed.

    `z` stands in for `roots` where λ does not exist. `proof` says in a sentence what was proved,
    and `details` holds what only some models report, such as the momentum. A state that was chosen
    by its quantum numbers has no rank, and None for its `index`.

    `amplitudes` and `observables` are there if they were asked for, and the state fixes them.
    """

    index: int
    energy: arb
    proof: str
    roots: list[acb] | None = None
    roots_at_infinity: int | None = None
    z: list[acb] | None = None
    details: dict[str, Any] = field(default_factory=dict)
    amplitudes: list[acb] | None = None
    observables: dict[str, Any] | None = None

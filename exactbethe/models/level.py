"""One certified eigenstate, as `roots` reports it."""

from dataclasses import dataclass, field
from typing import Any

from flint import acb, arb


@dataclass(frozen=True)
class Level:
    """One eigenstate of a :class:`.Spectrum`.

    Attributes:
        index: Its rank, from 0 for the lowest. None if its quantum numbers chose it.
        energy: A real ball.
        proof: What was proved, in a sentence.
        roots: Complex balls for the finite roots, repeated by multiplicity. None where none are
            claimed.
        roots_at_infinity: The number of the other roots.
        z: What stands in for `roots` where λ does not exist: the dimer's cλ − Δ at c = 0.
        details: What only some models report, such as `momentum`, `spin` and `rests_on`.
        amplitudes: The unit eigenvector, if it was asked for and the state fixes it.
        observables: A ball for each name that was asked for, if the state fixes it.

    Example:
        >>> import exactbethe as eb
        >>> triplet = eb.roots(eb.XXZ(sites=4, M=2), state=1).states[0]
        >>> triplet.energy.contains(-1), triplet.details["spin"], triplet.roots_at_infinity
        (True, 1.0, 1)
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

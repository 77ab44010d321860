"""What the Bethe route knows of one segment, and what it has proved on a part of it."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb

from exactbethe.arithmetic.balls import Vector
from exactbethe.models.ladders.form import BetheForm, Factor
from exactbethe.solvers.marching import Span
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian


@dataclass(frozen=True)
class Crossing:
    """`form` is None if the route must keep to the polynomial chart."""

    form: BetheForm | None
    hamiltonian: DrivenHamiltonian
    start: arb
    stop: arb

    def rate(self, time: arb) -> arb:
        """The inverse of a natural time scale."""
        return self.hamiltonian.approx_rate(time).max(1 / abs(self.stop - time)).mid()


@dataclass(frozen=True)
class Place:
    """An enclosure of the state. Where its roots are carried, each has its multiplicity."""

    amplitudes: Vector
    factors: list[tuple[Factor, int]] | None = None


@dataclass(frozen=True)
class Stretch:
    """`at` encloses the state at any time of the span."""

    span: Span
    on_roots: bool
    at: Callable[[arb], Place]

"""Free particles, each of which carries one root."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from exactbethe.arithmetic.balls import Vector
from exactbethe.models.base import Values
from exactbethe.models.ladders.base import RootModel


class FreeParticles(ABC):
    """Without interaction, the polynomial of a state is a product of factors ψ_0 + ψ_1·z.

    Each factor moves by itself, as the state ψ of the model `single`. So equal roots stay equal.
    """

    single: RootModel
    always_applies: bool

    @abstractmethod
    def applies(self, values: Values) -> bool:
        """True if the interaction is exactly 0 for these values."""

    @abstractmethod
    def polynomial(self, amplitudes: Vector) -> Vector:
        """The rising coefficients of a state's polynomial."""

    @abstractmethod
    def product(self, particles: Sequence[tuple[Vector, int]]) -> Vector:
        """The amplitudes for the product of these factors, each to its power."""

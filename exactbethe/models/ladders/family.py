"""What the studies need to know of a ladder. A family holds a model and constant values."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar

from flint import acb

from exactbethe.algebra.scalars import Scalar
from exactbethe.errors import InputError
from exactbethe.models.base import Values
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.ladders.recurrence import Ladder

# Each parameter's value, in any arithmetic.
Point = Mapping[str, Scalar]


class LadderFamily(ABC):
    """A model whose eigenstates come from a three-term recurrence."""

    has_strings: ClassVar[bool]
    """If false, the Bethe equations have a pole at w = 0 instead."""
    most_eliminated: ClassVar[int]
    """The most roots for which exact algebra finds every degeneracy within seconds."""
    stand_ins: tuple[str, ...] = ()
    """Parameters that may take each other's place."""
    hopping_name: str | None
    """The parameter that must not be 0."""
    detuning_name: str
    """The parameter that moves Δ alone."""

    def __init__(self, model: RootModel, values: Values) -> None:
        self.model, self.values = model, values

    def require_roots(self) -> None:
        if self.model.hopping(self.values).sign() == 0:
            raise InputError(
                f"there are no Bethe roots at {self.hopping_name} = 0; give it another value"
            )

    def point(self) -> dict[str, acb]:
        return {name: acb(value.real_ball()) for name, value in self.values.items()}

    @property
    def variable(self) -> str:
        """What the roots are reported in: "roots" for λ, or "z" where λ does not exist."""
        return "roots"

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of roots."""

    @property
    @abstractmethod
    def can_degenerate(self) -> bool:
        """False if an eigenstate's roots are distinct for all values of the parameters."""

    @abstractmethod
    def ladder(self, point: Point) -> Ladder: ...

    @abstractmethod
    def chart(self, point: Point) -> tuple[Scalar, Scalar]:
        """A reported root is scale·w + shift."""

    @abstractmethod
    def coincidence(self, ladder: Ladder, energy: Scalar, ring: "PolynomialRing") -> Scalar:
        """A real polynomial in E and the parameters that is 0 exactly where roots coincide."""

    @abstractmethod
    def resized(self, size: int) -> RootModel:
        """The model with N = `size`, and the same parameters."""

    def detuning_rate(self, point: Point) -> Scalar:
        """The derivative of `detuning_name` by Δ."""
        return 1

    def explicit_roots(self, point: Point, index: int, moving: str | None) -> list[Scalar] | None:
        """The w in closed form, if they have one that still holds as `moving` changes."""
        return None


class PolynomialRing(ABC):
    """Polynomials in w, over balls or over exact polynomials."""

    w: Scalar

    @abstractmethod
    def discriminant(self, polynomial: Scalar) -> Scalar: ...

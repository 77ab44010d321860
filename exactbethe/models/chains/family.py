"""What the studies need to know of a chain. A family holds a model and constant values."""

from abc import ABC, abstractmethod
from typing import ClassVar

from flint import acb

from exactbethe.arithmetic.balls import Vector


class ChainFamily(ABC):
    """A model whose Bethe equations read own(u_n) + Σ_{j≠n} pair(u_n − u_j) = constant."""

    main_parameter: ClassVar[str]

    @abstractmethod
    def own_slope(self, root: acb) -> acb: ...

    @abstractmethod
    def pair_slope(self, gap: acb) -> acb: ...

    @abstractmethod
    def drifts(self, roots: Vector) -> dict[str, Vector]:
        """The equations' derivatives by each parameter in which the roots are differentiable."""

    @abstractmethod
    def poles(self) -> Vector: ...

    def string_spacing(self) -> acb | None:
        return None

    def period(self) -> acb | None:
        return None

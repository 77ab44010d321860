"""Six-vertex R-matrices, in the convention of Ermakov and Byrnes, arXiv:1905.03515.

Each is fixed by an odd "bracket" [λ − μ + kη/2]: the number itself, or twice its sinh.
"""

from abc import ABC, abstractmethod

from exactbethe.algebra.scalars import Scalar, power, scalar
from exactbethe.errors import InputError


def _is_among(value: Scalar, *numbers: int) -> bool:
    """False for a driven value, which refuses to be compared."""
    try:
        return any(value == number for number in numbers)
    except TypeError:
        return False


class RMatrix(ABC):
    origin: int
    """The spectral parameter that stands for λ = 0."""

    @abstractmethod
    def bracket(self, lam: Scalar, mu: Scalar, halves: int = 0) -> Scalar:
        """[λ − μ + halves · η/2]."""

    @abstractmethod
    def residue(self, lam: Scalar) -> Scalar:
        """The residue of g(μ, λ) at μ = λ."""

    def multiple(self, count: int) -> Scalar:
        """[count · η]."""
        origin = scalar(self.origin)
        return self.bracket(origin, origin, 2 * count)

    def f(self, lam: Scalar, mu: Scalar) -> Scalar:
        """[λ − μ − η] / [λ − μ]."""
        lam, mu = scalar(lam), scalar(mu)
        return self.bracket(lam, mu, -2) / self.bracket(lam, mu)

    def g(self, lam: Scalar, mu: Scalar) -> Scalar:
        """−[η] / [λ − μ]."""
        return -self.multiple(1) / self.bracket(scalar(lam), scalar(mu))

    def matrix(self, lam: Scalar, mu: Scalar) -> list[list[Scalar]]:
        """R(λ, μ), with R (T(λ) ⊗ T(μ)) = (T(μ) ⊗ T(λ)) R."""
        f, g = self.f(mu, lam), self.g(mu, lam)
        return [[f, 0, 0, 0], [0, g, 1, 0], [0, 1, g, 0], [0, 0, 0, f]]


class Rational(RMatrix):
    """The R-matrix of the XXX class: f(λ, μ) = 1 − η/(λ − μ).

    Args:
        eta: η, which must not be 0. The paper calls it c.

    Example:
        >>> from exactbethe.algebra import Rational
        >>> Rational(eta=1).f(3, 0)
        2/3
    """

    origin = 0

    def __init__(self, eta: Scalar = 1) -> None:
        self.eta = scalar(eta)
        if _is_among(self.eta, 0):
            raise InputError("η, the dimer's c, must not be 0; for that limit use Gaudin")

    def bracket(self, lam: Scalar, mu: Scalar, halves: int = 0) -> Scalar:
        return lam - mu + self.eta * halves / 2

    def residue(self, lam: Scalar) -> Scalar:
        return -self.eta


class Trigonometric(RMatrix):
    """The R-matrix of the XXZ class, with anisotropy cosh η.

    Every spectral parameter is given as x = e^λ. All formulas are then rational functions, so they
    can be evaluated exactly.

    Args:
        p: e^(η/2), which must not be 0 or ±1.

    Example:
        >>> from exactbethe.algebra import Trigonometric
        >>> Trigonometric(p=2).g(3, 1)
        -45/32
    """

    origin = 1

    def __init__(self, p: Scalar) -> None:
        self.p = scalar(p)
        if _is_among(self.p, 0, 1, -1):
            raise InputError("p = e^(η/2) must not be 0 or ±1; for anisotropy 1 use Rational")

    def bracket(self, lam: Scalar, mu: Scalar, halves: int = 0) -> Scalar:
        growth = power(self.p, halves)
        return lam * growth / mu - mu / (lam * growth)

    def residue(self, lam: Scalar) -> Scalar:
        return -self.multiple(1) * lam / 2

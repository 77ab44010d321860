"""Lax operators of one site, whose states |n⟩ count the excitations above its vacuum."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq

from exactbethe import limits
from exactbethe.algebra.r_matrices import Rational, RMatrix
from exactbethe.algebra.scalars import Scalar, scalar, square_root
from exactbethe.errors import InputError, quoted

Weights = tuple[Scalar, Scalar, Scalar, Scalar]


@dataclass(frozen=True)
class Lax:
    """The Lax operator L(λ) = [[A, B], [C, D]] of one site.

    Args:
        weights: `weights(λ, n)` is `(⟨n|A|n⟩, ⟨n+1|B|n⟩, ⟨n|C|n+1⟩, ⟨n|D|n⟩)`. Write it with
            + − × ÷ of λ, so that it can be differentiated.
        levels: The number of the site's states, or None for a boson.

    Example:
        >>> from exactbethe.algebra import Gaudin, Lax, gaudin_spin
        >>> photon = Lax(lambda lam, n: (-lam / 2, 1, n + 1, lam / 2))
        >>> Gaudin([gaudin_spin("1/2"), photon]).bethe_equations([1])
        [0]
    """

    weights: Callable[[Scalar, int], Weights]
    levels: int | None = None

    def __post_init__(self) -> None:
        if self.levels is not None:
            limits.whole_number("levels", self.levels, 1, limits.PARTICLES + 1)

    def holds(self, occupation: int) -> bool:
        return occupation >= 0 and (self.levels is None or occupation < self.levels)


def twice(s: Scalar) -> int:
    """2s, for a spin s."""
    value = scalar(s)
    if not isinstance(value, fmpq) or (2 * value).q != 1 or not 0 < 2 * value <= limits.PARTICLES:
        most = limits.PARTICLES // 2
        raise InputError(f"a spin is one of 1/2, 1, 3/2, ..., {most}, not {quoted(s)}")
    return int((2 * value).p)


def ladder(square: Scalar, orthonormal: bool) -> tuple[Scalar, Scalar]:
    """The raising and the lowering element, from their product.

    Unless `orthonormal`, the basis is |n⟩ = (raising)ⁿ|0⟩, which needs no square root.
    """
    return (square_root(square),) * 2 if orthonormal else (1, square)


def spin(
    r_matrix: RMatrix, s: Scalar = "1/2", shift: Scalar = None, *, orthonormal: bool = False
) -> Lax:
    """A spin's site, `[[ [λ − shift + ηSᶻ], [η]S⁻ ], [ [η]S⁺, [λ − shift − ηSᶻ] ]]`.

    Args:
        r_matrix: A `Rational`, or a `Trigonometric`, for which the spin is that of U_q(sl₂).
        s: The spin. With n excitations, Sᶻ = s − n.
        shift: The inhomogeneity; by default none.
        orthonormal: Use unit vectors, in place of `(S⁻)ⁿ|0⟩`, which needs no square root.

    Example:
        >>> from exactbethe.algebra import Rational, spin
        >>> site = spin(Rational(), s=1)
        >>> site.levels, site.weights(3, 0)
        (3, (4, 1, 2, 2))
    """
    top = twice(s)
    place = scalar(r_matrix.origin if shift is None else shift)
    unit = r_matrix.multiple(1)
    squares = [r_matrix.multiple(n + 1) * r_matrix.multiple(top - n) for n in range(top)]
    steps = [ladder(square / (unit * unit), orthonormal) for square in squares] + [(0, 0)]
    steps = [(unit * up, unit * down) for up, down in steps]

    def weights(lam: Scalar, n: int) -> Weights:
        height = top - 2 * n
        return (
            r_matrix.bracket(lam, place, height),
            *steps[n],
            r_matrix.bracket(lam, place, -height),
        )

    return Lax(weights, top + 1)


def boson(r_matrix: Rational, shift: Scalar = 0, *, orthonormal: bool = False) -> Lax:
    """A boson's site, `[[λ − shift − ηn, b†], [b, −1/η]]`.

    Args:
        r_matrix: A `Rational`.
        shift: The inhomogeneity.
        orthonormal: Use unit vectors, in place of `(b†)ⁿ|0⟩`, which needs no square root.

    Example:
        >>> from exactbethe.algebra import Rational, boson
        >>> boson(Rational(2)).weights(3, 1)
        (1, 1, 2, -1/2)
    """
    if not isinstance(r_matrix, Rational):
        raise InputError("a boson's Lax operator needs a Rational R-matrix")
    eta, place = r_matrix.eta, scalar(shift)
    corner = -1 / eta

    def weights(lam: Scalar, n: int) -> Weights:
        return lam - place - eta * n, *ladder(n + 1, orthonormal), corner

    return Lax(weights)

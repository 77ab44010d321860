"""The three classes of spin chain: their Lax operators, and B cleared of poles.

For XXX and XXZ, a site with the shift w has

    L(λ) = [[φ(λ − w + iηSᶻ), φ(iη)·S⁻], [φ(iη)·S⁺, φ(λ − w − iηSᶻ)]]

with φ(u) = u and η = 1; φ = sinh and cos η = Δ; or φ = sin and cosh η = Δ. For real λ and w,
A† = D, so e^(iθ)·A + e^(−iθ)·D is Hermitian. So is Gaudin's tr 𝓛²/2, for real λ, w and field.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction

from flint import acb, fmpq

from exactbethe.algebra import Gaudin, Lax, Monodromy, Rational, Trigonometric, gaudin_spin, spin
from exactbethe.algebra.ansatz import Ansatz
from exactbethe.algebra.lax import Weights
from exactbethe.algebra.scalars import Scalar, power, square_root
from exactbethe.arithmetic.balls import I, is_nonzero
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, NeedsPrecision
from exactbethe.models.symbols import call


class Family(ABC):
    """The algebra takes each λ or shift as its `coordinate`. B is a polynomial in `variable`."""

    boundary = "twist"
    """The parameter of the 2 × 2 matrix in front: an angle, or Gaudin's field."""
    has_angles = False
    """True if a coordinate is e^(iλ)."""
    anisotropy: Expression | None = None
    variable_name = "λ"

    def __init__(self, tops: Sequence[int]) -> None:
        self.tops = list(tops)
        """Twice each spin."""

    @abstractmethod
    def ansatz(self, shifts: Sequence[Scalar], boundary: Scalar) -> Ansatz:
        """For the shifts' coordinates, and e^(i·twist) or the field."""

    @abstractmethod
    def cleared_site(self, top: int, shift: Scalar) -> Lax:
        """A site, linear in `variable`, for a product whose B is a multiple of the chain's."""

    def meaning(self, value: Expression) -> Expression:
        """The coordinate, or its angle."""
        return value

    def coordinate(self, value: Expression) -> Expression:
        meaning = self.meaning(value)
        return call("exp", meaning * Expression.of("1j")) if self.has_angles else meaning

    def variable(self, coordinate: Scalar) -> Scalar:
        return coordinate

    def coordinate_of(self, variable: acb) -> acb:
        """One of the coordinates with this variable."""
        return variable

    def variable_of(self, root: acb) -> acb:
        return root

    def root_of(self, variable: acb) -> acb:
        return variable

    def period(self) -> acb | None:
        return None


class XXXFamily(Family):
    def cleared_site(self, top: int, shift: Scalar) -> Lax:
        return spin(Rational(I), fmpq(top, 2), shift, orthonormal=True)

    def ansatz(self, shifts: Sequence[Scalar], boundary: Scalar) -> Ansatz:
        sites = map(self.cleared_site, self.tops, shifts)
        return Monodromy(Rational(I), sites, (boundary, 1 / boundary))


class GaudinFamily(Family):
    boundary = "field"

    def cleared_site(self, top: int, shift: Scalar) -> Lax:
        """A product of triangular matrices has B = Σ_i S⁻_i·∏_{j≠i}(λ − w_j)."""
        steps = [square_root((n + 1) * (top - n)) for n in range(top + 1)]
        return Lax(lambda lam, n: (lam - shift, steps[n], 0, lam - shift), top + 1)

    def ansatz(self, shifts: Sequence[Scalar], boundary: Scalar) -> Ansatz:
        pairs = zip(self.tops, shifts)
        return Gaudin((gaudin_spin(fmpq(n, 2), w, orthonormal=True) for n, w in pairs), boundary)


class XXZFamily(Family):
    """The coordinate is e^λ for |Δ| < 1 and e^(iλ) for Δ > 1. The variable is its square."""

    anisotropy: Expression

    def __init__(self, tops: Sequence[int], anisotropy: Expression) -> None:
        super().__init__(tops)
        self.anisotropy, side = anisotropy, (anisotropy - 1).sign()
        if side == 0:
            raise InputError('at 1 the chain is isotropic; use family = "xxx"')
        # Below this, a q-number [k] with k ≤ 2s is not positive, and S⁺ is not the adjoint of S⁻.
        least = max(tops)
        known = {1: Fraction(-1), 2: Fraction(0), 3: Fraction(1, 2)}
        floor = Expression.of(known.get(least, f"cos(pi/{least})"))
        if anisotropy.compare(floor) <= 0:
            raise InputError(
                f"it must be above {floor.text} for a spin {Fraction(least, 2)}, or H is not "
                "Hermitian"
            )
        self.has_angles = side > 0
        self.variable_name = "exp(2iλ)" if self.has_angles else "exp(2λ)"

    def _r_matrix(self) -> Trigonometric:
        delta = self.anisotropy.real_ball()
        p = acb(-delta.acosh() / 2).exp() if self.has_angles else (I * delta.acos() / 2).exp()
        r_matrix = Trigonometric(p)
        if not all(is_nonzero(r_matrix.multiple(k + 1)) for k in range(max(self.tops))):
            raise NeedsPrecision("the anisotropy could not be told from the end of its range")
        return r_matrix

    def _rate(self) -> acb:
        return 2 * I if self.has_angles else acb(2)

    def ansatz(self, shifts: Sequence[Scalar], boundary: Scalar) -> Ansatz:
        """The algebra's bracket is 2·sinh, or 2i·sin."""
        r_matrix, unit = self._r_matrix(), power(self._rate(), -len(self.tops))
        sites = [spin(r_matrix, fmpq(n, 2), w, orthonormal=True) for n, w in zip(self.tops, shifts)]
        return Monodromy(r_matrix, sites, (boundary * unit, unit / boundary))

    def cleared_site(self, top: int, shift: Scalar) -> Lax:
        """X·L(X) for the coordinate X, conjugated by diag(1, X)."""
        r_matrix = self._r_matrix()
        site = spin(r_matrix, fmpq(top, 2), orthonormal=True)
        steps = [site.weights(acb(1), n)[1:3] for n in range(top + 1)]
        growths = [power(r_matrix.p, top - 2 * n) for n in range(top + 1)]

        def weights(x: Scalar, n: int) -> Weights:
            upper, lower = growths[n] / shift, 1 / (growths[n] * shift)
            return x * upper - 1 / upper, steps[n][0], x * steps[n][1], x * lower - 1 / lower

        return Lax(weights, top + 1)

    def meaning(self, value: Expression) -> Expression:
        return value if self.has_angles else call("exp", value)

    def variable(self, coordinate: Scalar) -> Scalar:
        return coordinate * coordinate

    def coordinate_of(self, variable: acb) -> acb:
        return variable.sqrt()

    def variable_of(self, root: acb) -> acb:
        return (self._rate() * root).exp()

    def root_of(self, variable: acb) -> acb:
        """On the principal branch. A ball across the cut is put on its upper side."""
        if variable.real < 0 and variable.imag.contains(0):
            return ((-variable).log() + I * acb.pi()) / self._rate()
        return variable.log() / self._rate()

    def period(self) -> acb | None:
        return 2 * I * acb.pi() / self._rate()

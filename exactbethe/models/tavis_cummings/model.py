"""The Tavis-Cummings model, in the basis of k excited atoms and M − k photons, with k rising."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import acb, acb_poly, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, squared_modulus, total
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError
from exactbethe.models.base import Values
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.tavis_cummings.equations import CavityForm
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.models.creation import Creation
    from exactbethe.models.ladders.float_equations import Equations
    from exactbethe.models.slips import Slips
    from exactbethe.solvers.doubles.matrix import RoundedMatrix


class TavisCummings(RootModel):
    """Atoms in a cavity, `H = Δ·Sᶻ + g(b†S⁻ + bS⁺)`, in the symmetric spin S = N/2.

    The basis has 0 to min(N, M) excited atoms. The observables are `energy` and `photons`.

    Args:
        N: The number of atoms.
        M: The number of excitations: photons and excited atoms together.
        g: The coupling, which may be driven.
        delta: The detuning Δ, which may be driven.

    Example:
        >>> import exactbethe as eb
        >>> eb.roots(eb.TavisCummings(N=4, M=1, g=1, delta=0)).to_numpy()["energy"].tolist()
        [-2.0, 2.0]
    """

    kind = "tavis-cummings"
    keys = ("N", "M", "g", "delta")
    observables = ("energy", "photons")
    formulas = (r"H = \Delta\, S^z + g\, (b^\dagger S^- + b\, S^+)",)

    def __init__(self, N: int, M: int, g: object, delta: object) -> None:
        self.N = limits.whole_number("N", N, 1, limits.PARTICLES)
        self.M = limits.whole_number("M", M, 0, limits.PARTICLES)
        super().__init__(min(self.N, self.M) + 1, {"g": g, "delta": delta})

    def settings(self) -> dict[str, Any]:
        return {"N": self.N, "M": self.M, **self.parameter_settings()}

    def root_counts(self, values: Values) -> range:
        return range(self.M, self.M + 1)

    def operators(self) -> list[SparseMatrix]:
        excited = range(self.dimension)
        hops = [arb((self.M - k) * (k + 1) * (self.N - k)).sqrt() for k in excited[:-1]]
        return [
            SparseMatrix.diagonal([2 * k - self.N for k in excited]),
            SparseMatrix.hopping(hops),
        ]

    def coefficients(self, values: Values) -> list[Expression]:
        return [values["delta"] * Fraction(1, 2), values["g"]]

    def hopping(self, values: Values) -> Expression:
        return values["g"]

    def observe(self, state: Sequence[acb]) -> dict[str, arb]:
        return {"photons": total((self.M - k) * squared_modulus(v) for k, v in enumerate(state))}

    def rounded_observables(self) -> "dict[str, RoundedMatrix]":
        from exactbethe.solvers.doubles.matrix import RoundedMatrix

        photons = SparseMatrix.diagonal([self.M - k for k in range(self.dimension)])
        return {"photons": RoundedMatrix.of_balls(photons)}

    def basis_labels(self) -> list[list[int]]:
        return [[k, self.M - k] for k in range(self.dimension)]

    def fock_index(self, occupations: Sequence[int]) -> int:
        if len(occupations) != 2 or sum(occupations) != self.M or occupations[0] > self.N:
            raise InputError(
                f"give [excited atoms, photons], which add up to M = {self.M}, "
                f"with at most N = {self.N} excited"
            )
        return occupations[0]

    def root_form(self, values: Values) -> CavityForm:
        return CavityForm(self.N, self.M, values)

    @staticmethod
    def study_family() -> type:
        from exactbethe.models.tavis_cummings.family import CavityFamily

        return CavityFamily

    def slips(self) -> "Slips":
        from exactbethe.models.tavis_cummings.slips import CavitySlips

        return CavitySlips(self)

    def float_equations(self, values: Values) -> "Equations":
        from exactbethe.models.tavis_cummings.float_equations import CavityEquations

        return CavityEquations(self, values)

    def creation(self, values: Values) -> "Creation":
        from exactbethe.models.tavis_cummings.creation import CavityCreation

        return CavityCreation(self.root_form(values), self.N)

    def bethe_vector(self, values: Values, roots: Sequence[Expression]) -> Vector:
        """B(λ) = b† − g·S⁺/λ, so a_k is the coefficient of x^k in ∏(1 − g·x/λ_j)."""
        if len(roots) != self.M:
            raise InputError(f"give M = {self.M} of them, not {len(roots)}")
        if any(root.is_zero for root in roots):
            raise InputError("B(λ) has a pole at λ = 0; give `amplitudes` for such a state")
        product, g = acb_poly([1]), values["g"].ball()
        for root in roots:
            product *= acb_poly([1, -g / root.ball()])
        return self.root_form(values).weighted(product)

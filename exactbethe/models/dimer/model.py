"""The Bose-Hubbard dimer, in the basis |k, N − k⟩ with k = n_a rising."""

from collections.abc import Sequence
from math import comb
from typing import TYPE_CHECKING, Any, Self

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, is_nonzero, squared_modulus, total
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, NeedsPrecision
from exactbethe.models.base import Values
from exactbethe.models.dimer.equations import DimerForm, DimerParameters, newton_coefficients
from exactbethe.models.ladders.base import RootModel
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.models.creation import Creation
    from exactbethe.models.ladders.float_equations import Equations
    from exactbethe.models.ladders.free import FreeParticles
    from exactbethe.models.slips import Slips
    from exactbethe.solvers.doubles.matrix import RoundedMatrix

_ZERO, _ONE = Expression.exact(0), Expression.exact(1)
_FORMS = "give N with delta and one of c and c2, or else N with epsilon, J, U and optionally V"
_PHYSICAL = ("epsilon", "J", "U", "V")


def _require_one_form(given: dict[str, object]) -> None:
    physical = [key for key in given if key in _PHYSICAL]
    if physical and len(physical) < len(given):
        other = next(key for key in given if key not in _PHYSICAL)
        raise InputError(f"{other} and {physical[0]} cannot be given together; {_FORMS}")
    if "c" in given and "c2" in given:
        raise InputError(f"c and c2 cannot be given together; {_FORMS}")
    for key in _PHYSICAL[:3] if physical else ("delta", "c2" if "c2" in given else "c"):
        if key not in given:
            raise InputError(f"{key} is missing; {_FORMS}")


class Dimer(RootModel):
    """The Bose-Hubbard dimer, `H = Δ·n_b + a†b + b†a + c²·n_a·n_b`.

    Or, in physical parameters and its own time and energy,
    `𝓗 = ε(n_a − n_b) − J(a†b + b†a) + (U/2)(a†a†aa + b†b†bb) + V·n_a·n_b`.
    Every parameter but N may be driven. The basis is `|k, N − k⟩`, with k = n_a rising. The
    observables are `energy`, `n_a` and `coherence`, which is `|⟨a†b⟩|/N`.

    Args:
        N: The number of bosons.
        c: The square root of the interaction.
        delta: The detuning Δ.
        c2: In place of `c`, its square, which may be negative.
        epsilon: In place of `c` and `delta`, and with `J` and `U`: the bias ε.
        J: The hopping.
        U: The interaction on a site.
        V: The interaction between the sites; by default 0.

    Example:
        >>> import exactbethe as eb
        >>> level = eb.roots(eb.Dimer(N=5, c=0.531, delta=0.697), state=0).states[0]
        >>> level.energy.str(10, radius=False), len(level.roots)
        ('-2.433633034', 5)
    """

    kind = "dimer"
    keys = ("N", "c", "c2", "delta", *_PHYSICAL)
    observables = ("energy", "n_a", "coherence")
    formulas = (
        r"H = \Delta\, n_b + a^\dagger b + b^\dagger a + c^2 n_a n_b",
        r"\mathcal{H} = -J H + U N (N - 1)/2 + \epsilon N",
        r"\Delta = 2\epsilon/J, \quad c^2 = (U - V)/J",
    )

    def __init__(
        self,
        N: int,
        c: object = None,
        delta: object = None,
        *,
        c2: object = None,
        epsilon: object = None,
        J: object = None,
        U: object = None,
        V: object = None,
    ) -> None:
        self.N = limits.whole_number("N", N, 1, limits.PARTICLES)
        arguments = {"c": c, "c2": c2, "delta": delta, "epsilon": epsilon, "J": J, "U": U, "V": V}
        given = {key: value for key, value in arguments.items() if value is not None}
        _require_one_form(given)
        self.is_physical = "J" in given
        if self.is_physical:
            given.setdefault("V", 0)
        super().__init__(self.N + 1, given)

    def settings(self) -> dict[str, Any]:
        return {"N": self.N, **self.parameter_settings()}

    def replace(self, **changes: object) -> Self:
        dropped = {"c": None, "c2": None} if changes.keys() & {"c", "c2"} else {}
        return super().replace(**(dropped | changes))

    def _hops(self) -> list[arb]:
        """⟨k + 1|a†b|k⟩."""
        return [arb((k + 1) * (self.N - k)).sqrt() for k in range(self.N)]

    def root_counts(self, values: Values) -> range:
        return range(self.N, self.N + 1)

    def operators(self) -> list[SparseMatrix]:
        sites = [(k, self.N - k) for k in range(self.N + 1)]
        hopping = SparseMatrix.hopping(self._hops())
        across = SparseMatrix.diagonal([a * b for a, b in sites])
        if not self.is_physical:
            return [SparseMatrix.diagonal([b for _, b in sites]), hopping, across]
        on_site = SparseMatrix.diagonal([comb(a, 2) + comb(b, 2) for a, b in sites])
        return [SparseMatrix.diagonal([a - b for a, b in sites]), hopping, on_site, across]

    def coefficients(self, values: Values) -> list[Expression]:
        if self.is_physical:
            return [values["epsilon"], -values["J"], values["U"], values["V"]]
        return [values["delta"], _ONE, _kappa(values)]

    def hopping(self, values: Values) -> Expression:
        return self.coefficients(values)[1]

    def observe(self, state: Sequence[acb]) -> dict[str, arb]:
        hops = zip(self._hops(), state, state[1:])
        hop = sum((high.conjugate() * low * weight for weight, low, high in hops), acb(0))
        occupation = total(k * squared_modulus(value) for k, value in enumerate(state))
        return {"n_a": occupation, "coherence": abs(hop) / self.N}

    def rounded_observables(self) -> "dict[str, RoundedMatrix]":
        from exactbethe.solvers.doubles.matrix import RoundedMatrix

        hop = {(k + 1, k): acb(weight) for k, weight in enumerate(self._hops())}
        return {
            "n_a": RoundedMatrix.of_balls(SparseMatrix.diagonal(range(self.N + 1))),
            "coherence": RoundedMatrix.of_balls(SparseMatrix(self.dimension, hop)),
        }

    def from_expectations(self, expectations: dict[str, Any]) -> dict[str, Any]:
        return {k: abs(x) / self.N if k == "coherence" else x for k, x in expectations.items()}

    def basis_labels(self) -> list[list[int]]:
        return [[k, self.N - k] for k in range(self.dimension)]

    def fock_index(self, occupations: Sequence[int]) -> int:
        if len(occupations) != 2 or sum(occupations) != self.N:
            raise InputError(f"give [n_a, n_b], which add up to N = {self.N}")
        return occupations[0]

    def scaled_parameters(self, values: Values) -> DimerParameters | None:
        """Δ and κ, and how H gives the model's Hamiltonian. None if J is 0."""
        if not self.is_physical:
            return DimerParameters(values["delta"], _kappa(values), values.get("c"), _ONE, _ZERO)
        epsilon, hop, on_site, across = (values[key] for key in _PHYSICAL)
        if hop.is_zero or (hop.is_constant and not hop.is_provably_nonzero):
            return None
        kappa = _ZERO if (on_site - across).is_zero else (on_site - across) / hop
        offset = on_site * comb(self.N, 2) + epsilon * self.N
        return DimerParameters(epsilon * 2 / hop, kappa, None, -hop, offset)

    def root_form(self, values: Values) -> DimerForm | None:
        parameters = self.scaled_parameters(values)
        return DimerForm(self.N, parameters) if parameters else None

    def free_particles(self) -> "FreeParticles":
        from exactbethe.models.dimer.free import FreeBosons

        return FreeBosons(self)

    @staticmethod
    def study_family() -> type:
        from exactbethe.models.dimer.family import DimerFamily

        return DimerFamily

    def slips(self) -> "Slips":
        from exactbethe.models.dimer.slips import DimerSlips

        return DimerSlips(self)

    def float_equations(self, values: Values) -> "Equations":
        from exactbethe.models.dimer.float_equations import DimerEquations

        return DimerEquations(self, values)

    def creation(self, values: Values) -> "Creation | None":
        from exactbethe.models.dimer.creation import DimerCreation

        form = self.root_form(values)
        return DimerCreation(form, form.parameters.kappa) if form else None

    def bethe_vector(self, values: Values, roots: Sequence[Expression]) -> Vector:
        """B(λ) = −(a† + (κ·n_a − z)·b†)/c."""
        if len(roots) != self.N:
            raise InputError(f"give N = {self.N} of them, not {len(roots)}")
        form, now = self.root_form(values), acb(0)
        if form is None or not form.parameters.kappa.is_provably_nonzero:
            raise InputError("λ does not exist where c or J is 0; give `amplitudes`")
        coupling = form.coupling(now)
        if not is_nonzero(coupling):
            raise NeedsPrecision("c could not be told from 0")
        shifted = [coupling * root.ball() - form.delta(now) for root in roots]
        factor = (-1 / coupling) ** self.N
        differences = newton_coefficients(shifted, form.kappa(now))
        return [factor * value / arb(comb(self.N, k)).sqrt() for k, value in enumerate(differences)]


def _kappa(values: Values) -> Expression:
    return values["c2"] if "c2" in values else values["c"] * values["c"]

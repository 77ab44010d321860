"""Inhomogeneous chains of any spins, whose Hamiltonian is their transfer matrix."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from flint import acb

from exactbethe import limits
from exactbethe.algebra.ansatz import Ansatz
from exactbethe.algebra.lax import Lax, twice
from exactbethe.algebra.scalars import Scalar
from exactbethe.algebra.vectors import State, combination
from exactbethe.arithmetic.balls import I, Vector, is_nonzero
from exactbethe.arithmetic.expression import Expression, real_constant
from exactbethe.errors import InputError, naming, unknown
from exactbethe.models.arrays import as_list, in_order
from exactbethe.models.base import Values
from exactbethe.models.creation import Creation, product_of, published
from exactbethe.models.ladders.form import ReportedRoots
from exactbethe.models.lax.base import LaxBase
from exactbethe.models.level import Level
from exactbethe.models.spins.families import Family, GaudinFamily, XXXFamily, XXZFamily
from exactbethe.models.spins.levels import levels_with_roots
from exactbethe.models.symbols import Symbolic
from exactbethe.solvers.root_clusters import RootSet

if TYPE_CHECKING:
    from exactbethe.models.eigenstates.finder import Finder

_FAMILIES = ("xxx", "xxz", "gaudin")
_MOST_SITES = 10


class SpinsCreation(Creation):
    """B is a polynomial of degree (sites − 1) in the family's variable."""

    def __init__(self, model: "Spins", values: Values) -> None:
        self.family = family = model.algebra
        shifts = [family.coordinate(values[name]) for name in model.shift_names]
        super().__init__(model.M, model.basis, shifts)
        self.is_pencil, self.variable_name = len(shifts) == 2, family.variable_name
        self.constants = type(family), tuple(family.tops), family.anisotropy

    def ansatz(self, parameters: Sequence[Scalar]) -> Ansatz:
        return product_of(list(map(self.family.cleared_site, self.family.tops, parameters)))

    def variable(self, root: acb) -> acb:
        return self.family.variable_of(root)

    def report(self, time: acb, points: RootSet, digits: int) -> ReportedRoots:
        """A periodic λ is a logarithm, which balls around 0 or ∞ do not prove to be infinite."""
        held = self.surplus * self.is_pencil
        is_bounded = points.at_infinity == held and all(map(is_nonzero, points.finite))
        if self.family.period() is not None and not is_bounded:
            return {}
        return published(list(map(self.family.root_of, points.finite)), points.at_infinity, digits)


def _family(name: str, tops: list[int], anisotropy: object) -> Family:
    if name not in _FAMILIES:
        raise unknown("family", name, _FAMILIES)
    if (name == "xxz") != (anisotropy is not None):
        raise InputError('give anisotropy if, and only if, family = "xxz"')
    if name != "xxz":
        return XXXFamily(tops) if name == "xxx" else GaudinFamily(tops)
    with naming("anisotropy"):
        return XXZFamily(tops, real_constant(anisotropy))


class Spins(LaxBase):
    """An inhomogeneous chain of 2 to 10 spins of any size, with `H = scale·τ(point)`.

    For xxx and xxz, `τ = e^(i·twist)·A + e^(−i·twist)·D`. The basis is the lists of each site's
    excitations, in rising lexicographic order. The observables are `energy` and `n_first`.

    Args:
        family: `"xxx"`, `"xxz"` or `"gaudin"`.
        spins: Each site's spin, such as `["1/2", 1]`.
        M: The number of excitations.
        shifts: Each site's inhomogeneity. These and all below but `anisotropy` may be driven.
        anisotropy: For xxz, Δ. It must exceed cos(π/2s) for every spin s, and not be 1.
        twist: For xxx and xxz; by default 0.
        field: For gaudin; by default 0.
        point: The spectral parameter of H. For gaudin it must differ from every shift.
        scale: The factor before τ.

    Example:
        >>> import exactbethe as eb
        >>> pair = eb.Spins("xxx", spins=["1/2", "1/2"], M=1, shifts=[0.6, -0.4], twist="0.7 + t")
        >>> run = eb.evolve(pair, eb.Eigenstate(0), times=[0.5], method="general", digits=10)
        >>> run.verdict, run.distance < 1e-10
        ('certified', True)
    """

    kind = "spins"
    keys = ("family", "spins", "M", "shifts", "anisotropy", "twist", "field", "point", "scale")
    formulas = (
        r"H = \text{scale} \cdot \tau(\text{point})",
        r"\tau_{\text{xxx, xxz}} = e^{i\,\text{twist}} A + e^{-i\,\text{twist}} D",
        r"\tau_{\text{gaudin}}(\lambda) = \left(\text{field}\; \hat{z}"
        r" + \sum_j \vec{S}_j / (\lambda - \text{shift}_j)\right)^2",
    )

    def __init__(
        self,
        family: str,
        spins: object,
        M: int,
        shifts: object,
        *,
        anisotropy: object = None,
        twist: object = None,
        field: object = None,
        point: object = 0,
        scale: object = 1,
    ) -> None:
        with naming('spins (each site\'s, such as ["1/2", 1])'):
            tops = [twice(Expression.of(s).text) for s in as_list(in_order(spins))]
        limits.whole_number("the number of spins", len(tops), 2, _MOST_SITES)
        self.M = limits.whole_number("M", M, 0, min(sum(tops), limits.PARTICLES))
        with naming("shifts"):
            if len(places := as_list(in_order(shifts))) != len(tops):
                raise InputError(f"give {len(tops)}, one for each spin, not {len(places)}")
        self.family = str(family).strip().lower()
        self.algebra = _family(self.family, tops, anisotropy)
        boundaries, wanted = {"twist": twist, "field": field}, self.algebra.boundary
        boundary = boundaries.pop(wanted)
        for name in (name for name, value in boundaries.items() if value is not None):
            raise InputError(f"the {self.family} family has no {name}; give {wanted}")
        self.shift_names = [f"shifts[{place}]" for place in range(len(tops))]
        others = {"point": point, wanted: 0 if boundary is None else boundary, "scale": scale}
        super().__init__(0, dict(zip(self.shift_names, places)) | others)
        self.take_basis(product_of([Lax(_no_weights, top + 1) for top in tops]).basis(self.M))
        spectral = range(len(tops) + 1) if self.algebra.has_angles else ()
        self.angles = frozenset([*spectral, *[len(tops) + 1] * (wanted == "twist")])

    def settings(self) -> dict[str, Any]:
        found, anisotropy = self.parameter_settings(), self.algebra.anisotropy
        return {
            "family": self.family,
            "spins": [f"{top}/2" if top % 2 else str(top // 2) for top in self.algebra.tops],
            "M": self.M,
            "shifts": [found.pop(name) for name in self.shift_names],
            **({} if anisotropy is None else {"anisotropy": anisotropy.text}),
            **found,
        }

    def meanings(self, values: Values) -> list[Expression]:
        """The shifts and the point, then the twist or field, and the scale."""
        *spectral, boundary, scale = (values[name] for name in self.parameters)
        return [*map(self.algebra.meaning, spectral), boundary, scale]

    def _number(self, place: int) -> Scalar:
        """A constant's value, or a symbol. Gaudin's denominators must stay exact."""
        name, schedule = list(self.parameters.items())[place]
        if not schedule.is_constant or (self.family == "gaudin" and name not in ("field", "scale")):
            return Symbolic.atom(place)
        constants = {name: schedule.values[0] for name, schedule in self.parameters.items()}
        value = self.meanings(constants)[place].ball()
        return (I * value).exp() if place in self.angles else value

    def formula(self) -> Callable[[State], State]:
        *shifts, point, boundary, scale = map(self._number, range(len(self.parameters)))
        ansatz = self.algebra.ansatz(shifts, boundary)
        return lambda state: combination([(scale, ansatz.transfer(point, state))])

    def divisors(self, values: Values) -> dict[str, Expression]:
        poles = self.shift_names if self.family == "gaudin" else []
        return {f"point must differ from {w}": values["point"] - values[w] for w in poles}

    def creation(self, values: Values) -> SpinsCreation:
        return SpinsCreation(self, values)

    def _ansatz(self, values: Values, is_twisted: bool = True) -> Ansatz:
        shifts = [self.algebra.coordinate(values[name]).ball() for name in self.shift_names]
        boundary = values[self.algebra.boundary].ball() * is_twisted
        is_angle = self.algebra.boundary == "twist"
        return self.algebra.ansatz(shifts, (I * boundary).exp() if is_angle else boundary)

    def bethe_vector(self, values: Values, roots: Sequence[Expression]) -> Vector:
        """With the B of L₁ ⋯ Lₙ, which has no twist."""
        self.require_root_count(roots)
        for root in roots if self.family == "gaudin" else ():
            if any((root - values[name]).is_zero for name in self.shift_names):
                raise InputError(f"{root.text} is a pole of B; give `amplitudes` or `fock`")
        return self._built(values, [self.algebra.coordinate(root).ball() for root in roots])

    def product_state(self, values: Values, roots: Sequence[acb]) -> Vector:
        """A multiple of the same vector, for roots that are balls."""
        family = self.algebra
        return self._built(values, [family.coordinate_of(family.variable_of(r)) for r in roots])

    def finder(self, values: Values, index: int | None, digits: int) -> "Finder":
        from exactbethe.models.spins.eigenstates import SpinsFinder

        return SpinsFinder(self, values, index, digits)

    def _built(self, values: Values, points: Sequence[acb]) -> Vector:
        state = self._ansatz(values, is_twisted=False).bethe_vector(points)
        return [acb(state.get(key, 0)) for key in self.basis]

    def levels(self, values: Values, index: int | None, digits: int) -> Iterator[Level]:
        return levels_with_roots(
            lambda: (self.hamiltonian(values), self._ansatz(values)),
            self.algebra,
            self.basis,
            index,
            digits,
        )

    def root_period(self, values: Values) -> acb | None:
        return self.algebra.period()


def _no_weights(lam: Scalar, occupation: int) -> tuple[int, int, int, int]:
    return 0, 0, 0, 0

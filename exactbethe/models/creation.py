"""A model's creation operator B on one analytic piece of time."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from functools import cached_property

from flint import acb, acb_mat, acb_series, arb

from exactbethe.algebra import Lax, Monodromy, Rational
from exactbethe.algebra.ansatz import Ansatz
from exactbethe.algebra.scalars import Jet, Scalar
from exactbethe.algebra.vectors import Occupations
from exactbethe.arithmetic.balls import Vector, identity, require_digits, with_margin
from exactbethe.arithmetic.evaluation import Evaluator
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.models.ladders.form import Rapidities, ReportedRoots
from exactbethe.solvers.root_clusters import RootSet


def value_and_slope(drive: Evaluator, time: acb) -> tuple[acb, acb]:
    """f and ḟ on a ball. A finite value proves both holomorphic there."""
    value = drive(time)
    if value.is_finite():
        with working(terms=2):
            try:
                return value, acb(acb_series(drive(acb_series([time, 1], prec=2)))[1])
            except (ZeroDivisionError, ValueError):
                pass
    return value, acb(arb.nan())


def product_of(sites: Sequence[Lax]) -> Ansatz:
    """L₁ ⋯ Lₙ, for the sake of its entry B alone, in which the R-matrix plays no part."""
    return Monodromy(Rational(), sites)


class Creation(ABC):
    """Ψ(t, x) = B(x_M) ⋯ B(x_1)|vac⟩, at the working precision.

    x is a variable of the root λ that the model chooses, and B may be scaled by any function of
    x and t: neither changes which states are Bethe vectors. B is a rational function of x and of
    the `drives`, so finite balls prove it holomorphic.
    """

    is_pencil = False
    """True if B(x) = B₀ + x·B₁, and B₀ and B₁ are known to commute."""
    variable_name = "λ"
    constants: Hashable = None
    """What fixes B, beside the drives."""

    def __init__(
        self, count: int, basis: Sequence[Occupations], drives: Sequence[Expression]
    ) -> None:
        self.count, self.basis, self.drives = count, basis, list(drives)
        self._evaluators = [drive.evaluator() for drive in drives]
        self.surplus = max(0, count + 1 - len(basis))
        """How many roots the state does not fix."""

    @abstractmethod
    def ansatz(self, parameters: Sequence[Scalar]) -> Ansatz:
        """An ansatz whose entry B is the operator, given a value for each of the drives."""

    @cached_property
    def _constant_ansatz(self) -> Ansatz | None:
        is_constant = all(drive.is_constant for drive in self.drives)
        return self.ansatz(self.parameters(acb(0))) if is_constant else None

    def parameters(self, time: Scalar) -> list[Scalar]:
        """The drives, on a ball or on a series."""
        return [evaluator(time) for evaluator in self._evaluators]

    def vector(self, parameters: Sequence[Scalar], points: Sequence[Scalar]) -> list[Scalar]:
        """Ψ in the model's basis."""
        state = (self._constant_ansatz or self.ansatz(parameters)).bethe_vector(points)
        return [acb(1) * state.get(key, 0) for key in self.basis]

    def tangents(self, time: acb, points: Sequence[acb], moving: int) -> tuple[acb_mat, acb_mat]:
        """The matrix [∂_1Ψ … ∂_nΨ, Ψ] for the first n = `moving` points, and the column ∂_tΨ."""
        units = [acb_mat([row]) for row in identity(moving + 1).tolist()]
        parameters: list[Scalar] = []
        for drive, evaluator in zip(self.drives, self._evaluators):
            if drive.is_constant:
                parameters.append(evaluator(time))
            else:
                value, slope = value_and_slope(evaluator, time)
                parameters.append(Jet(value, units[-1] * slope))
        jets = [*map(Jet, points[:moving], units), *points[moving:]]
        rows, drift = [], []
        for entry in self.vector(parameters, jets):
            jet = entry if isinstance(entry, Jet) else Jet(entry, units[-1] * 0)
            *slopes, change = jet.slope.entries()
            rows.append([*slopes, jet.value])
            drift.append([change])
        return acb_mat(rows), acb_mat(drift)

    def is_same(self, other: "Creation") -> bool:
        """True if the two are seen, exactly, to be one operator."""
        drives = zip(self.drives, other.drives)
        return (
            (type(self), self.constants, self.basis) == (type(other), other.constants, other.basis)
            and len(self.drives) == len(other.drives)
            and all(ours == theirs or (ours - theirs).is_zero for ours, theirs in drives)
        )

    def rapidities(self, time: acb) -> Rapidities | None:
        """λ as a linear function of x, which says what counts as a root at infinity."""
        return Rapidities("roots", acb(1), acb(0))

    def require_resolved(self, time: Expression) -> None:
        """Ask for more bits if λ exists at this time, but the balls cannot show it."""
        return None

    def variable(self, root: acb) -> acb:
        """x from λ. The drives must be constants, as they are at one time."""
        return root

    def at_infinity(self) -> acb | None:
        """The x of an infinite λ, if that is one finite point."""
        return None

    def report(self, time: acb, points: RootSet, digits: int) -> ReportedRoots:
        """The roots λ as they are published, or NeedsPrecision if they are too wide."""
        return published(points.finite, points.at_infinity, digits)


def published(roots: Vector, at_infinity: int, digits: int) -> ReportedRoots:
    require_digits("the roots", roots, digits)
    return {"roots": [with_margin(v, digits) for v in roots], "roots_at_infinity": at_infinity}

"""`study obstruction`: proves, where it can, that no dynamical Bethe solution starts at a state."""

import math
from dataclasses import dataclass, field
from itertools import islice

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, allowance, require_digits, widen, with_margin
from exactbethe.arithmetic.decimals import lower_text, proved_text
from exactbethe.arithmetic.pieces import just_after
from exactbethe.arithmetic.precision import bits_for, escalate, working, working_bits
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import Result, Table, verdict_of
from exactbethe.errors import InputError, NeedsPrecision, Refuted, Undecided
from exactbethe.models.base import Model, Values
from exactbethe.models.creation import Creation
from exactbethe.models.states import Eigenstate, Roots, level_index
from exactbethe.studies.obstruction_orders import residuals

_MOST_ORDERS = 6
_GUARD_BITS = 96
_BITS_PER_ROOT = 16
_MOST_PRECISION_GROWTH = 8
_SHOWN_FIGURES = 16


@dataclass(frozen=True)
class Residual:
    """The least size of the defect's (order − 1)-th time derivative, for a unit state."""

    order: int
    residual: arb
    positive: bool


@dataclass(kw_only=True, repr=False)
class Obstruction(Result):
    """What `study("obstruction", ...)` returns. It also has all that a :class:`.Result` has.

    It is `certified` if no solution of the general equations with continuous roots goes forward
    from the start. It never proves that one exists.

    Attributes:
        order: The first order in time at which a residual is proved positive, or None.
        residual: The least-squares residual of the equations themselves, for a unit state.
        residuals: Each `order` that was tried, its `residual`, and whether that is `positive`.
        full_rank: Whether the equations are proved to have full column rank.
        dimension, excitations: The numbers of basis states and of roots.
        t, roots, roots_at_infinity: The start, and the root set there.
        on_shell: Whether the start was given as an eigenstate with no quench.
        variable: The proof covers all roots that are continuous in this.

    Example:
        >>> import exactbethe as eb
        >>> pairs = eb.Richardson(levels=[0, 1, 2, 3], M=2, g="1 + t")
        >>> found = eb.study("obstruction", pairs, eb.Eigenstate(0))
        >>> found.verdict, found.order
        ('certified', 2)
    """

    command = "study obstruction"

    dimension: int
    excitations: int
    t: arb
    variable: str
    on_shell: bool
    roots: list[acb] | None = None
    roots_at_infinity: int | None = None
    full_rank: bool = False
    residual: arb | None = None
    order: int | None = None
    residuals: list[Residual] = field(default_factory=list)

    def summary(self) -> str:
        sizes = f"{self.dimension} equations in {self.excitations + 1} unknowns"
        if self.order is None:
            return f"No obstruction was proved for the {sizes}."
        least = lower_text(self.residuals[-1].residual)
        place = "" if self.order == 1 else f" at order {self.order} in time"
        return (
            f"No dynamical Bethe solution with roots continuous in {self.variable} goes forward in "
            f"time from these roots: the {sizes} have full rank, and their least-squares "
            f"residual{place} is at least {least}."
        )

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        figures = min(self.digits, figures or _SHOWN_FIGURES)
        rows = [
            [str(row.order), proved_text(row.residual, figures), "yes" if row.positive else "no"]
            for row in self.residuals
        ]
        return Table(["order", "residual", "proved positive"], rows, figures=(figures,))


def _creation(model: Model, values: Values) -> Creation:
    creation = model.creation(values)
    if creation is None:
        raise InputError(
            f"this {model.kind} model has no operator B(λ); use spins, an xxz ring or richardson"
        )
    return creation


def _published(order: int, residual: arb, digits: int) -> Residual:
    """The margin of a positive residual leaves it positive."""
    require_digits("the residual", [residual], digits)
    if not residual > 0:
        return Residual(order, with_margin(residual, digits), positive=False)
    ball = widen(residual, allowance(residual, digits + 3).min(residual.lower() / 1000))
    return Residual(order, ball, positive=ball > 0)


class _Study:
    """Each attempt fills `result` with what it proves."""

    def __init__(self, problem: Problem, initial: Eigenstate | Roots, result: Obstruction) -> None:
        self.model, self.start, self.initial = problem.model, problem.start, initial
        self.result = result

    def _roots(self, still: Creation) -> tuple[Vector, int]:
        """The finite roots at the working precision, and the number at infinity."""
        model, initial = self.model, self.initial
        if isinstance(initial, Roots):
            initial.vector(model, self.start)  # It refuses a wrong count, a pole or a zero vector.
            return [root.ball() for root in initial.roots], 0
        source = initial.source(model)
        values = source.values_at(self.start)
        if not _creation(source, values).is_same(still):
            raise Undecided(
                "the quench changes B(λ), so the eigenstate need not be a Bethe vector of the "
                "model; start from `roots`"
            )
        index = level_index("eigenstate", initial.index, model.dimension)
        level = next(source.levels(values, index, math.ceil(working_bits() * math.log10(2))))
        if level.roots is None:
            raise Undecided(f"eigenstate {index} has no proved Bethe roots; start from `roots`")
        return level.roots, level.roots_at_infinity or 0

    def attempt(self) -> None:
        model, result, digits = self.model, self.result, self.result.digits
        still = _creation(model, model.values_at(self.start))
        roots, infinite = self._roots(still)
        require_digits("the roots", roots, digits)
        result.roots = [with_margin(root, digits) for root in roots]
        result.roots_at_infinity = infinite
        points = list(map(still.variable, roots))
        if infinite:
            if (far := still.at_infinity()) is None:
                raise Undecided("a root is at infinity, where the equations are singular")
            points += [far] * infinite
        pieces = just_after(model.pieces_at(self.start), self.start)
        drives = [coefficient.evaluator() for coefficient in model.coefficients(pieces)]
        hamiltonian = list(zip(drives, model.operators(), strict=True))
        found = residuals(_creation(model, pieces), hamiltonian, self.start.ball(), points)
        if found is None:
            raise NeedsPrecision(
                "the matrix of the equations could not be proved to have full rank, as happens "
                "for repeated or singular roots, so a residual would prove nothing"
            )
        result.full_rank, result.residuals = True, []
        for order, residual in enumerate(islice(found, _MOST_ORDERS), start=1):
            result.residuals.append(_published(order, residual, digits))
            result.residual = result.residuals[0].residual
            if result.residuals[-1].positive:
                result.order = order
                return
        raise Undecided(
            f"the residual could not be told from 0 at any order up to {_MOST_ORDERS}. That "
            "proves nothing, though it is what happens when a solution exists"
        )


def obstruction(problem: Problem, digits: int = 30) -> Obstruction:
    """Enclose the least-squares residual of the general equations at the start, for L > M + 1.

    It is certified if that proves that no solution with continuous roots goes forward from there.
    """
    model, initial = problem.model, problem.initial
    digits = limits.whole_number("digits", digits, 1, limits.DIGITS)
    if not isinstance(initial, Eigenstate | Roots):
        raise InputError("[initial] must give `roots` or `eigenstate`, which are Bethe vectors")
    model.require_basis()
    with working(bits_for(digits) + _GUARD_BITS):
        creation = _creation(model, model.values_at(problem.start))
        time = with_margin(problem.start.real_ball(), digits)
    if model.dimension <= creation.count + 1:
        raise InputError(
            f"the study needs L > M + 1, but this model has L = {model.dimension} basis states and "
            f"M = {creation.count} roots, so its equations are not overdetermined; use `evolve`"
        )
    result = Obstruction(
        verdict="undecided",
        digits=digits,
        problem=problem.settings(),
        notes=list(model.notes),
        dimension=model.dimension,
        excitations=creation.count,
        t=time,
        variable=creation.variable_name,
        on_shell=isinstance(initial, Eigenstate) and not initial.overrides,
    )
    bits = bits_for(digits) + _GUARD_BITS + _BITS_PER_ROOT * creation.count
    failure: Refuted | Undecided | None = None
    try:
        escalate(_Study(problem, initial, result).attempt, bits, _MOST_PRECISION_GROWTH * bits)
    except (Refuted, Undecided) as error:
        failure = error
    result.verdict, result.reason = verdict_of(failure)
    return result

"""Common slips, each as the question that the data would then be the right answer to."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from flint import acb, arb

from exactbethe.arithmetic.balls import Vector
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.base import Model, Values
from exactbethe.models.level import Level
from exactbethe.models.states import InitialState
from exactbethe.solvers.sparse import SparseMatrix

TURN = Expression.of("2*pi")
MINUS = Expression.exact(-1)
ROUNDING = "the rounding of the numbers as they were saved explains the errors; keep more digits"

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.matrix import RoundedMatrix
    from exactbethe.solvers.doubles.vector import RoundedVector

Levels = Callable[[list[Level]], list[Level]]


@dataclass(frozen=True)
class Preparation:
    """An `initial` for a Run that can give its state in doubles too.

    `notes` gathers what a reader must know of how the vectors were chosen.
    """

    state: InitialState
    model: Model
    start: Expression
    notes: list[str] = field(default_factory=list, init=False, compare=False)

    def __call__(self) -> Vector:
        vector = self.state.vector(self.model, self.start)
        self.notes.extend(self.state.notes_on(vector))
        return vector

    def rounded(self, aim: float) -> "RoundedVector":
        vector, notes = self.state.rounded(self.model, self.start, aim)
        self.notes.extend(notes)
        return vector


@dataclass(frozen=True)
class Run:
    """`initial` gives the unit state at `start`, at the working precision.

    A slip may turn each state into an `outcome`, and take the observables of another `meter`.
    """

    model: Model
    initial: Callable[[], Vector]
    start: Expression
    outcome: Callable[[Vector], Vector] | None = None
    meter: Model | None = None


@dataclass(frozen=True)
class SeriesSlip:
    """The data are those of `run`, at the `times` for the rows asked about, after `readings`.

    With `free_offset` the energy may be off by any constant. With `modulus` the sizes of the data
    are compared, and with `rounded` each is forgiven its rounding.
    """

    id: str
    text: str
    run: Run
    times: Callable[[list[int]], list[Expression]] | None = None
    readings: Mapping[str, Callable[[arb], arb]] = field(default_factory=dict)
    free_offset: bool = False
    modulus: bool = False
    rounded: bool = False


@dataclass(frozen=True)
class SpectrumSlip:
    """The rows, after `reread`, are among what `levels` makes of the true levels."""

    id: str
    text: str
    levels: Levels = list
    reread: Callable[[Any], Any] = lambda claim: claim
    free_offset: bool = False
    rounded: bool = False


class Slips:
    """The slips that belong to one model. `check` tries the general ones itself."""

    def __init__(self, model: Model) -> None:
        self.model = model

    def in_series(self, initial: InitialState, run: Run) -> Iterator[SeriesSlip]:
        return iter(())

    def in_energies(self, values: Values) -> Iterator[SpectrumSlip]:
        return iter(())

    def in_roots(self, values: Values, digits: int) -> Iterator[SpectrumSlip]:
        return iter(())


class Reweighted(Model):
    """A model whose coefficients are changed by `reweigh`."""

    kind, keys = "reweighted", ()

    def __init__(
        self, base: Model, reweigh: Callable[[list[Expression], Values], list[Expression]]
    ) -> None:
        super().__init__(base.dimension, base.parameters)
        self._base, self._reweigh = base, reweigh

    def operators(self) -> list[SparseMatrix]:
        return self._base.operators()

    def coefficients(self, values: Values) -> list[Expression]:
        return self._reweigh(self._base.coefficients(values), values)

    def observe(self, state: Sequence[acb]) -> dict[str, arb]:
        return self._base.observe(state)

    def rounded_operators(self) -> "list[RoundedMatrix]":
        return self._base.rounded_operators()

    def rounded_observables(self) -> "dict[str, RoundedMatrix] | None":
        return (
            self._base.rounded_observables() if type(self).observe is Reweighted.observe else None
        )

    def from_expectations(self, expectations: dict[str, Any]) -> dict[str, Any]:
        return self._base.from_expectations(expectations)

    def settings(self) -> dict[str, Any]:
        return self._base.settings()


def rescaled(run: Run, factor: Expression) -> Run:
    """The same initial state under factor·H, whose energy is measured."""
    model = Reweighted(run.model, lambda weights, _: [weight * factor for weight in weights])
    return replace(run, model=model)


def times_by(factor: Expression) -> Callable[[Any], Any]:
    return lambda value: value * factor.real_ball()


def on_energies(change: Callable[[arb], arb]) -> Levels:
    return lambda levels: [replace(level, energy=change(level.energy)) for level in levels]


def on_roots(change: Callable[[acb], acb]) -> Levels:
    def changed(level: Level) -> Level:
        return replace(level, roots=level.roots and list(map(change, level.roots)))

    return lambda levels: list(map(changed, levels))

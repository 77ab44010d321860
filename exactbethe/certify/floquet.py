"""Propagators, and Floquet's quasi-energies from the propagator over one period."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import acb_mat, arb

from exactbethe import limits
from exactbethe.adapters import Context, door
from exactbethe.arithmetic.balls import approx_log2, require_digits, with_margin
from exactbethe.arithmetic.budget import budget, progress
from exactbethe.arithmetic.conversion import to_mpmath, to_numpy
from exactbethe.arithmetic.decimals import proved_text
from exactbethe.arithmetic.expression import Expression, real_constant
from exactbethe.arithmetic.precision import bits_for, working
from exactbethe.certify.evolution import evolve
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import Result, Table, spread_over, verdict_of
from exactbethe.errors import InputError, NeedsPrecision, Undecided, naming, quoted
from exactbethe.models.base import Model
from exactbethe.models.states import Amplitudes
from exactbethe.solvers.eigenphases import enclose_eigenphases

_SHOWN_FIGURES = 20
_MORE_DIGITS = (0, 2, 10, 40)
_PROOF = "The eigenvalues of the propagator are enclosed together, so none is missed or repeated."
_AT_THE_EDGE = (
    "A ball that holds π/T stands for its quasi-energy only modulo 2π/T, and is listed last."
)
_NO_RANKS = (
    "a quasi-energy cannot be told from ±π/T, so it may be the lowest or the highest; "
    "leave out --state"
)


def require_propagator(model: Model) -> None:
    if model.dimension > limits.PROPAGATOR_DIMENSION:
        raise InputError(
            f"a propagator has at most {limits.PROPAGATOR_DIMENSION:,} rows; use a symmetry block, "
            "or check single states"
        )


def propagators(
    model: Model, start: Expression, times: Sequence[Expression], digits: int
) -> list[acb_mat]:
    """U(t, start) at each time, with every entry to `digits`. Column k is where state k goes."""
    size, columns = model.dimension, []
    for k in range(size):
        progress("Propagator", k / size)
        state = Amplitudes([int(place == k) for place in range(size)])
        run = evolve(model, state, times, start=start, method="exact", digits=digits)
        if run.verdict != "certified":
            raise Undecided(run.reason)
        columns.append(run.amplitudes)
    return [acb_mat(list(map(list, states))).transpose() for states in zip(*columns)]


def read_period(period: object) -> Expression:
    with naming("period"):
        value = real_constant(door.drive_of(period, Context()))
        if not value.is_provably_nonzero or value.sign() < 0:
            raise InputError(f"give a positive time, such as 2*pi/3, not {quoted(value.text)}")
    return value


def period_note(start: Expression, period: Expression) -> str:
    return (
        f"The propagator is that over T = {period.text} from t = {start.text}. "
        "That H repeats with this period is not checked."
    )


def quasienergies(
    model: Model, start: Expression, period: Expression, digits: int, ranked: bool = False
) -> list[arb]:
    """Rising, in (−π/T, π/T]. A ball that meets either end is placed at the upper one.

    That may shift every rank, so no ball may do so if they are to be `ranked`.
    """
    with working(64):
        brevity = max(0.0, -approx_log2(period.real_ball())) * math.log10(2)
    least = digits + math.ceil(1.5 * math.log10(model.dimension) + brevity + 0.5)
    for more in _MORE_DIGITS:
        (matrix,) = propagators(model, start, [start + period], min(least + more, limits.DIGITS))
        with working(bits_for(least + more) + 64):
            try:
                angles, turn = [-angle for angle in enclose_eigenphases(matrix)], 2 * arb.pi()
                angles = [angle if angle > -turn / 2 else angle + turn for angle in angles]
                if ranked and not all(angle < turn / 2 for angle in angles):
                    raise NeedsPrecision(_NO_RANKS)
                values = [angle / period.real_ball() for angle in angles]
                require_digits("the quasi-energies", values, digits)
            except NeedsPrecision as error:
                shortfall = str(error)
                continue
            return sorted(values, key=arb.mid)  # Sound, because these are exact points.
    raise Undecided(shortfall)


@dataclass(frozen=True)
class FloquetLevel:
    """`index` counts from the lowest quasi-energy."""

    index: int
    quasienergy: arb
    proof: str = _PROOF


@dataclass(kw_only=True, repr=False)
class FloquetSpectrum(Result):
    """What `roots` returns with `period`. It also has all that a :class:`.Result` has.

    Attributes:
        states: By rising `quasienergy`, each with its `index` and `proof`. A quasi-energy ε lies
            in (−π/T, π/T], and exp(−iεT) is an eigenvalue of the propagator over the period T.
        period: T, as exact text.
        complete: Whether `states` is proved to hold every Floquet state.
        state: The one state that was asked for, or None.

    Example:
        >>> import exactbethe as eb
        >>> qubit = eb.Matrix([[[1, 0], [0, -1]], ("cos(3*t)", [[0, 1], [1, 0]])])
        >>> eb.roots(qubit, period="2*pi/3", digits=8).to_numpy()["quasienergy"].round(6).tolist()
        [-0.830695, 0.830695]
    """

    command = "roots"

    period: str
    state: int | None = None
    complete: bool
    states: list[FloquetLevel]

    def summary(self) -> str:
        count = len(self.states)
        which = (
            f"every Floquet state, {count} in all" if self.complete else f"{count} Floquet state"
        )
        which += "s" * (count == 0)
        return (
            f"The quasi-energy of {which}, for the period {self.period}, to {self.digits} digits."
        )

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        figures = min(self.digits, figures or _SHOWN_FIGURES)
        shown = spread_over(self.states, most_rows)
        rows = [[str(level.index), proved_text(level.quasienergy, figures)] for level in shown]
        return Table(["state", "quasienergy"], rows, len(self.states), "states", (figures,))

    def to_numpy(self) -> dict[str, Any]:
        """The midpoints as an array, `quasienergy`."""
        return to_numpy({"quasienergy": [level.quasienergy for level in self.states]})

    def to_mpmath(self) -> dict[str, Any]:
        """The same midpoints with all their digits, as mpmath numbers."""
        return to_mpmath({"quasienergy": [level.quasienergy for level in self.states]})


def floquet_spectrum(
    problem: Problem, period: object, index: int | None, digits: int, max_seconds: float | None
) -> FloquetSpectrum:
    """Every quasi-energy, or the one at `index`."""
    model, length = problem.model, read_period(period)
    require_propagator(model)
    notes, failure, levels = [*model.notes, period_note(problem.start, length)], None, []
    with budget(max_seconds):
        try:
            values = quasienergies(model, problem.start, length, digits, index is not None)
            with working(bits_for(digits) + 64):
                levels = [FloquetLevel(k, with_margin(x, digits)) for k, x in enumerate(values)]
                notes += [_AT_THE_EDGE] * (not values[-1] < arb.pi() / length.real_ball())
        except Undecided as error:
            failure = error
    verdict, reason = verdict_of(failure)
    return FloquetSpectrum(
        verdict=verdict,
        reason=reason,
        digits=digits,
        problem=problem.settings(),
        notes=notes,
        period=length.text,
        state=index,
        complete=failure is None and index is None,
        states=levels if index is None else levels[index : index + 1],
    )

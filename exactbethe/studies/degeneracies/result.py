"""The result of `study degeneracies`."""

from dataclasses import dataclass

from flint import acb, arb

from exactbethe.arithmetic.decimals import complex_text, proved_text
from exactbethe.certify.result import Result, Table, spread_over

_SHOWN_FIGURES = 20


@dataclass(frozen=True)
class Neighbour:
    """The state at `offset` from a degeneracy. `energy_change` is E less its value there."""

    offset: arb
    separation: arb
    energy_change: arb


@dataclass(frozen=True, kw_only=True)
class Degeneracy:
    """For a parameter in `value`, two or more roots of `state` coincide.

    `root` holds the largest cluster, of `multiplicity` roots; it is z if `variable` says so.
    `approx_exponent` is the slope of log separation against log offset at the two nearest offsets.
    The level is simple, so its energy is analytic there, with the derivative `energy_slope`.
    """

    value: arb
    exact: str | None
    state: int
    variable: str
    root: acb
    multiplicity: int
    approx_exponent: float
    energy: arb
    energy_slope: arb
    proof: str
    neighbours: list[Neighbour]


@dataclass(kw_only=True, repr=False)
class Degeneracies(Result):
    """What `study("degeneracies", ...)` returns. It also has all that a :class:`.Result` has.

    Attributes:
        degeneracies: Where roots coincide. Each has the parameter's `value` (and `exact`, if it is
            shown to be rational), the `state`, the `root` and its `multiplicity`.
        complete: Whether it is proved that there are no others in the range.
        parameter: The key that varied.
        between: The ends of the range, as exact text.
        state: The one state that was asked for, or None.
        points: The size of the grid that was searched, if one was.

    Example:
        >>> import exactbethe as eb
        >>> found = eb.study("degeneracies", eb.Dimer(N=2, c2="3/2", delta=0), between=(3, 4))
        >>> [(one.exact, one.state, one.multiplicity) for one in found.degeneracies]
        [('10/3', 2, 2)]
    """

    command = "study degeneracies"

    parameter: str
    between: list[str]
    state: int | None = None
    points: int | None = None
    complete: bool
    degeneracies: list[Degeneracy]

    def summary(self) -> str:
        count, (low, high) = len(self.degeneracies), self.between
        whose = "" if self.state is None else f" of state {self.state}"
        text = (
            f"For {self.parameter} from {low} to {high}, roots{whose} are proved to coincide in "
            f"{count} case{'s' * (count != 1)}. "
        )
        return text + ("There are no others." if self.complete else "There may be others.")

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        figures = min(self.digits, figures or _SHOWN_FIGURES)
        rows = [
            [
                found.exact or proved_text(found.value, figures),
                str(found.state),
                complex_text(found.root, 6),
                str(found.multiplicity),
                f"{found.approx_exponent:.4f}",
                proved_text(found.energy, min(figures, 10)),
                proved_text(found.energy_slope, min(figures, 6)),
            ]
            for found in spread_over(self.degeneracies, most_rows)
        ]
        names = ["state", "root", "multiplicity", "exponent (measured)", "energy", "its slope"]
        total, used = len(self.degeneracies), (figures, min(figures, 6))
        return Table([self.parameter, *names], rows, total, "degeneracies", used, keys=2)

"""The result of `study precision`. Errors are proved; digits and advice are measurements."""

import math
from dataclasses import dataclass, field

from flint import arb

from exactbethe.arithmetic.balls import approx_log2
from exactbethe.arithmetic.decimals import upper_text
from exactbethe.certify.result import Result, Table

PAPER, POLE_FREE, POLYNOMIAL, FOCK = FORMULATIONS = (
    "paper's variables",
    "pole-free variables",
    "polynomial chart",
    "Fock basis",
)
TRIPLE_SUM, DIVIDED_DIFFERENCES = EXPANSIONS = ("triple sum", "divided differences")
FINISHED, BROKE_DOWN, OUT_OF_WORK = "finished", "broke down", "out of work"


def approx_log10(value: arb) -> float:
    return round(approx_log2(value) * math.log10(2), 2)


def approx_digits(error: arb) -> float:
    """The correct digits that an error leaves: 0 if it is 1 or more, or not finite."""
    return max(0.0, -approx_log10(error)) if error.is_finite() else 0.0


@dataclass(frozen=True)
class TimedDigits:
    approx_t: float
    approx_digits: float


@dataclass(frozen=True)
class Run:
    """One unvalidated run. `error` bounds its largest error, as far as it came."""

    formulation: str
    arithmetic: str
    bits: int
    outcome: str
    approx_digits: float | None
    error: arb | None = field(default=None, metadata={"to_json": upper_text})
    by_time: list[TimedDigits] | None = None

    @staticmethod
    def of(
        formulation: str,
        arithmetic: str,
        bits: int,
        error: arb,
        by_time: list[TimedDigits] | None = None,
    ) -> "Run":
        """A run that came to its end, though perhaps with infinities."""
        if not error.is_finite():
            return Run(formulation, arithmetic, bits, BROKE_DOWN, 0.0, None, by_time)
        return Run(formulation, arithmetic, bits, FINISHED, approx_digits(error), error, by_time)


@dataclass(frozen=True)
class TrendPoint:
    """A run on an eigenstate of a related model. `at` is N, or −log₁₀ of a distance."""

    at: int
    formulation: str
    arithmetic: str
    approx_digits: float


@dataclass(frozen=True)
class NearbyDegeneracy:
    parameter: str
    value: arb
    state: int


@dataclass(frozen=True)
class Waste:
    """A proved radius beside the true error of its midpoint, at a time or at a precision."""

    route: str
    approx_log10_radius: float
    approx_log10_error: float
    approx_digits_wasted: float
    approx_t: float | None = None
    bits: int | None = None

    @staticmethod
    def of(
        route: str, radius: arb, error: arb, doubt: arb, t: float | None, bits: int | None
    ) -> "Waste | None":
        """None if the error is lost in `doubt`, the radius of the reference."""
        if not (error > 100 * doubt and radius > 0):
            return None
        sizes = approx_log10(radius), approx_log10(error)
        return Waste(route, *sizes, round(sizes[0] - sizes[1], 2), t, bits)


@dataclass(frozen=True)
class Advice:
    """`tested` is true if a run at `bits` reached the digits asked for. Else `remark` says why."""

    formulation: str
    bits: int | None
    tested: bool
    approx_digits_reached: float | None = None
    remark: str | None = None

    def text(self) -> str:
        if self.bits is None:
            return self.remark or ""
        return f"{self.bits} bits, " + ("tested" if self.tested else f"untested: {self.remark}")


@dataclass(kw_only=True, repr=False)
class Precision(Result):
    """What `study("precision", ...)` returns. It also has all that a :class:`.Result` has.

    Attributes:
        task: `"evolution"`, of the amplitudes; or `"eigenstate"`, the roots of `state`.
        runs: Each unvalidated run's `formulation`, `arithmetic`, `outcome` and proved `error`.
        advice: For each `formulation`, the `bits` that `digits` need, and whether a run `tested`
            them. It is never a theorem.
        best: The formulation that needs the fewest bits.
        expansions: The dimer's amplitudes from rounded roots, by two formulas.
        against_size: The digits that the eigenstate keeps as N grows.
        degeneracy: A nearby value of the parameter at which roots coincide, or None.
        against_distance: The digits that are kept on the way to it.
        waste: The digits by which a proved radius exceeds the true error of its midpoint.
        state, bits, effort: The options in force.

    Example:
        >>> import exactbethe as eb
        >>> model = eb.Dimer(N=1, c=0.531, delta=0.697)
        >>> found = eb.study("precision", model, eb.Amplitudes([1, 1]), [0.1], digits=8, bits=[64])
        >>> found.task, all(advice.tested for advice in found.advice)
        ('evolution', True)
    """

    command = "study precision"

    task: str
    state: int
    bits: list[int]
    effort: int
    best: str | None = None
    advice: list[Advice] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    expansions: list[Run] = field(default_factory=list)
    against_size: list[TrendPoint] = field(default_factory=list)
    degeneracy: NearbyDegeneracy | None = None
    against_distance: list[TrendPoint] = field(default_factory=list)
    waste: list[Waste] = field(default_factory=list)

    def summary(self) -> str:
        what = "amplitudes" if self.task == "evolution" else f"roots of state {self.state}"
        text = f"{len(self.runs)} unvalidated runs were measured against the certified {what}."
        if self.waste:
            most = max(waste.approx_digits_wasted for waste in self.waste)
            text += f" The enclosures waste up to {most:.1f} digits."
        for advice in self.advice:
            if advice.formulation == self.best:
                text += (
                    f" Advice, from measurement and not a theorem: for {self.digits} digits, use "
                    f"the {self.best} at {advice.text()}."
                )
        return text

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        """Correct digits, a row a formulation."""
        keys = [("float32", 24), ("float64", 53), *(("mpmath", bits) for bits in self.bits)]
        cells = {
            (run.formulation, run.arithmetic, run.bits): run.outcome
            if run.outcome != FINISHED
            else f"{run.approx_digits:.1f}"
            for run in self.runs + self.expansions
        }
        advice = {one.formulation: one.text() for one in self.advice}
        names = dict.fromkeys([*advice, *(run.formulation for run in self.runs + self.expansions)])
        rows = [
            [name, *(cells.get((name, *key), "-") for key in keys), advice.get(name, "")]
            for name in names
        ]
        heads = (name if name != "mpmath" else f"{bits} bits" for name, bits in keys)
        return Table(["correct digits", *heads, f"for {self.digits} digits"], rows)

"""The result of `study conditioning`. docs/studies.md defines each quantity."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from flint import arb

from exactbethe.arithmetic.balls import require_digits, with_margin
from exactbethe.arithmetic.decimals import lower_text, proved_text
from exactbethe.certify.result import Result, Table, spread_over, to_json
from exactbethe.studies.measures import AtLeast, Measure, greatest, lower_bound, published, times

# A condition number above this costs more than a third of a double's digits.
ILL_CONDITIONED = 10**6

_DISTANCES = ("separation", "string_distance", "pole_distance", "energy_gap")
# The power of a root's unit in each condition number of the variables.
_UNITS = {"scaled_jacobian_condition": 0, "roots_from_amplitudes": 1, "amplitudes_from_roots": -1}
_SHOWN_FIGURES = 4
_SHOWN = {
    "separation": "separation",
    "string_distance": "string distance",
    "pole_distance": "pole distance",
    "sensitivity": "sensitivity",
    "jacobian_condition": "Jacobian",
    "roots_from_amplitudes": "state to roots",
    "amplitudes_from_roots": "roots to state",
    "state_condition": "eigenproblem",
}


@dataclass(frozen=True, kw_only=True)
class StateConditioning:
    """A quantity is None if it has no meaning here, or if `at_least` has only a lower bound."""

    index: int
    energy: arb
    root_count: int | None = None
    separation: arb | None = None
    string_distance: arb | None = None
    pole_distance: arb | None = None
    sensitivity: arb | None = None
    sensitivities: dict[str, arb | None] | None = None
    jacobian_norm: arb | None = None
    jacobian_condition: arb | None = None
    scaled_jacobian_condition: arb | None = None
    roots_from_amplitudes: arb | None = None
    amplitudes_from_roots: arb | None = None
    energy_gap: arb | None = None
    state_condition: arb | None = None
    energy_sensitivity: arb | None = None
    state_sensitivity: arb | None = None
    diagnosis: str | None = None
    note: str | None = None
    at_least: dict[str, arb] = field(default_factory=dict)
    """By quantity, or by parameter for `sensitivities`."""

    def document(self) -> dict[str, Any]:
        document: dict[str, Any] = to_json(self)
        del document["at_least"]
        document.setdefault("separation", None)
        for name, bound in self.at_least.items():
            if name in (self.sensitivities or ()):
                document.setdefault("sensitivities_at_least", {})[name] = lower_text(bound)
            else:
                document |= {name: None, f"{name}_at_least": lower_text(bound)}
        return document

    def cell(self, name: str) -> str:
        if name in self.at_least:
            return f"≥ {lower_text(self.at_least[name])}"
        value = getattr(self, name)
        return "-" if value is None else proved_text(value, _SHOWN_FIGURES)


def _diagnosis(measures: Mapping[str, Measure], unit: arb) -> str | None:
    """Whether the eigenproblem loses the digits, or the roots lose far more than it does.

    Roots are counted in `unit`, so that the answer does not depend on the unit of energy.
    """
    if "state_condition" not in measures:
        return None
    problem = lower_bound(measures["state_condition"]).max(arb(1))
    variables = greatest(times(measures[k], unit**-n) for k, n in _UNITS.items() if k in measures)
    blamed = ["problem"] if problem > ILL_CONDITIONED else []
    if isinstance(variables, AtLeast) or variables > problem * ILL_CONDITIONED:
        blamed.append("variables")
    return "ill-conditioned " + " and ".join(blamed) if blamed else "well-conditioned"


def publish(
    index: int,
    energy: arb,
    root_count: int | None,
    measures: Mapping[str, Measure],
    sensitivities: Mapping[str, Measure],
    digits: int,
    note: str | None = None,
    unit: arb | None = None,
) -> StateConditioning:
    """The state's record, or NeedsPrecision if a ball is too wide.

    A diagnosis needs the `unit`: how far a reported root moves when a pole-free root moves by 1.
    """
    at_least: dict[str, arb] = {}

    def narrow(name: str, measure: Measure) -> arb:
        assert isinstance(measure, arb)
        if name in _DISTANCES:
            return published(f"the {name.replace('_', ' ')}", measure, digits)
        require_digits(f"the conditioning of state {index}", [measure], digits)
        return with_margin(measure, digits)

    def bounded(named: Mapping[str, Measure]) -> dict[str, Any]:
        at_least.update({k: m.bound for k, m in named.items() if isinstance(m, AtLeast)})
        return {k: None if k in at_least else narrow(k, m) for k, m in named.items()}

    return StateConditioning(
        index=index,
        energy=narrow("energy", energy),
        root_count=root_count,
        **bounded(measures),
        sensitivities=bounded(sensitivities) or None,
        diagnosis=None if unit is None else _diagnosis(measures, unit),
        note=note,
        at_least=at_least,
    )


def _documents(states: list[StateConditioning]) -> list[dict[str, Any]]:
    return [state.document() for state in states]


@dataclass(kw_only=True, repr=False)
class Conditioning(Result):
    """What `study("conditioning", ...)` returns. It also has all that a :class:`.Result` has.

    Attributes:
        states: For each eigenstate, its `index`, `energy`, `separation`, `diagnosis` and the other
            quantities that :doc:`/docs/studies` defines. One is None if it has no meaning here, or
            if the state's `at_least` has only a lower bound for it.
        complete: Whether every eigenstate is listed.
        state: The one state that was asked for, or None.
        variable: `"roots"`, or `"z"` where λ does not exist.

    Example:
        >>> import exactbethe as eb
        >>> found = eb.study("conditioning", eb.Dimer(N=3, c=0.531, delta=0.697), state=0)
        >>> found.states[0].diagnosis, found.states[0].separation.str(5, radius=False)
        ('well-conditioned', '1.1034')
    """

    command = "study conditioning"

    state: int | None = None
    variable: str
    complete: bool
    states: list[StateConditioning] = field(metadata={"to_json": _documents})

    def summary(self) -> str:
        count = len(self.states)
        text = (
            f"The conditioning of {count} eigenstate{'s' * (count != 1)}, to {self.digits} digits."
        )
        for name, words in ("separation", "each other"), ("string_distance", "an exact string"):
            having = [state for state in self.states if getattr(state, name) is not None]
            if having:
                worst = min(having, key=lambda state: getattr(state, name).mid())
                text += f" Roots come {worst.cell(name)} from {words}, in state {worst.index}."
        counts = Counter(state.diagnosis for state in self.states if state.diagnosis)
        parts = [f"{diagnosis}: {number}" for diagnosis, number in sorted(counts.items())]
        return text + (f" States by diagnosis: {'; '.join(parts)}." if parts else "")

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        shown: list[StateConditioning] = spread_over(self.states, most_rows)
        names = [name for name in _SHOWN if any(state.cell(name) != "-" for state in shown)]
        columns = ["state", *(_SHOWN[name] for name in names)]
        rows = [[str(state.index), *map(state.cell, names)] for state in shown]
        if any(state.diagnosis for state in shown):
            columns.append("diagnosis")
            rows = [[*row, state.diagnosis or "-"] for row, state in zip(rows, shown)]
        return Table(columns, rows, len(self.states), "states", (_SHOWN_FIGURES,))

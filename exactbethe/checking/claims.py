"""Someone's numbers, exactly as they were given."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from flint import acb, arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError
from exactbethe.models.base import Model

_ZERO = Decimal(0)


class Entry(NamedTuple):
    """One number, with every digit typed.

    `bits` is the significand of the binary float that it was. A `formula`, such as 1/3, stands in
    place of the decimals.
    """

    real: Decimal = _ZERO
    imag: Decimal = _ZERO
    bits: int = 0
    formula: Expression | None = None

    @property
    def is_finite(self) -> bool:
        return self.real.is_finite() and self.imag.is_finite()

    @property
    def is_nan(self) -> bool:
        return self.real.is_nan() or self.imag.is_nan()

    @property
    def figures(self) -> int:
        return max(len(part.as_tuple().digits) for part in (self.real, self.imag))

    def ball(self) -> acb:
        """A finite entry, at the working precision."""
        if self.formula is not None:
            return self.formula.ball()
        return acb(arb(str(self.real)), arb(str(self.imag)) if self.imag else 0)

    def expression(self) -> Expression:
        """A finite real entry."""
        return self.formula or Expression.exact(Fraction(self.real))

    def text(self) -> str:
        """A real entry."""
        return self.formula.text if self.formula else str(self.real).replace("E", "e")


@dataclass(kw_only=True)
class Claims:
    """`lines` has each row's line in a text file, and `reading` says how the table was read."""

    lines: list[int] | None = None
    reading: str | None = None
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def line(self, index: int) -> int | None:
        return self.lines[index] if self.lines else None

    def require_fit(self, model: Model) -> None:
        """Refuse columns that the model does not have."""


@dataclass(kw_only=True)
class SeriesClaims(Claims):
    """`values` has a column for each observable or population_K.

    `states` has a row's amplitudes, or its propagator row by row, or None. Each is a flat array of
    complex doubles, or a list of entries.
    """

    times: list[Entry]
    values: dict[str, list[Entry]]
    states: list[Any] | None = None
    are_propagators: bool = False
    up_to_phase: bool = False

    @property
    def observables(self) -> list[str]:
        return [name for name in self.values if population_index(name) is None]

    def require_states_fit(self, size: int) -> None:
        wanted = size**2 if self.are_propagators else size
        for state in self.states or ():
            if state is not None and len(state) != wanted:
                what = "propagator" if self.are_propagators else "state"
                raise InputError(
                    f"a {what} has {len(state):,} numbers, and one of this model has {wanted:,}; "
                    "give it as complex numbers, in the model's basis"
                )

    def require_fit(self, model: Model) -> None:
        self.require_states_fit(model.dimension)
        model.observing(self.observables)
        for name in self.values:
            if (population_index(name) or 0) >= model.dimension:
                raise InputError(
                    f"there is no {name}: this model has population_0 to "
                    f"population_{model.dimension - 1}"
                )


def population_index(name: str) -> int | None:
    """K for population_K. A user's own observable may be called population_e."""
    word, _, place = name.partition("_")
    return int(place) if word == "population" and place.isascii() and place.isdigit() else None


class StateClaim(NamedTuple):
    """What one row says of an eigenstate: any of its energy, roots, observables and amplitudes.

    The `amplitudes` are an array of complex doubles, or a list of entries.
    """

    energy: Entry | None = None
    roots: list[Entry] | None = None
    values: dict[str, Entry] | None = None
    amplitudes: Any = None

    def entries(self) -> list[Entry]:
        return ([] if self.energy is None else [self.energy]) + (self.roots or [])


@dataclass(kw_only=True)
class SpectrumClaims(Claims):
    states: list[StateClaim]

    @property
    def observables(self) -> list[str]:
        return list(dict.fromkeys(name for state in self.states for name in state.values or ()))

    @property
    def has_amplitudes(self) -> bool:
        return any(state.amplitudes is not None for state in self.states)

    def require_fit(self, model: Model) -> None:
        model.observing(self.observables)
        for vector in (state.amplitudes for state in self.states):
            if vector is not None and len(vector) != model.dimension:
                raise InputError(
                    f"a state has {len(vector):,} numbers, and one of this model has "
                    f"{model.dimension:,}; give it in the basis that `roots --amplitudes` lists"
                )


def rounding_of(column: Iterable[Entry]) -> Callable[[Entry], arb]:
    """How far the format of a column can have moved each of its finite entries.

    Writers drop trailing zeros, so 0.5 among 0.123456 is taken to have six places too. A column
    of whole numbers, or with a single figure throughout, shows no sign of rounding.
    """
    typed = [
        part.as_tuple()
        for entry in column
        if entry.is_finite and not entry.bits
        for part in (entry.real, entry.imag)
        if part
    ]
    figures = max((len(part.digits) for part in typed), default=0)
    finest = min((int(part.exponent) for part in typed), default=0)

    def half_unit(part: Decimal) -> arb:
        return arb(10) ** (max(finest, part.adjusted() + 1 - figures) if part else finest) / 2

    def rounding(entry: Entry) -> arb:
        if entry.bits:
            return abs(entry.ball()) / arb(2) ** entry.bits
        if entry.formula or figures < 2 or finest >= 0:
            return arb(0)
        return half_unit(entry.real) + (half_unit(entry.imag) if entry.imag else 0)

    return rounding

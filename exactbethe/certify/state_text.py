"""What a summary and a table say of the amplitudes and observables of eigenstates."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from flint import acb, arb

from exactbethe.arithmetic.decimals import complex_text, proved_text
from exactbethe.models.level import Level

_SHOWN_AMPLITUDES, _NAMED_STATES = 2, 6


def _count(number: int) -> str:
    return f"{number:,} state{'s' * (number != 1)}"


def states_summary(levels: Sequence[Level], names: Sequence[str]) -> Iterator[str]:
    """A sentence for each way in which they were proved."""
    sources = Counter(level.details.get("amplitudes_from") for level in levels)
    if distances := [level.details["distance"] for level in levels if "distance" in level.details]:
        yield (
            f"The amplitudes of {_count(len(distances))}, built from the roots, agree with "
            f"diagonalization to within {max(distances, key=Decimal)}."
        )
    for source, words in (("roots", "the roots"), ("diagonalization", "diagonalization")):
        if sources[source]:
            yield f"The amplitudes of {_count(sources[source])} come from {words} alone."
    if any(level.details.get("by_derivative") for level in levels):
        yield "The observables come from the Bethe equations, with no basis."
    elif observed := sum(len(level.observables or ()) == len(names) > 0 for level in levels):
        yield f"The observables are those of {_count(observed)}."
    if places := [str(level.index) for level in levels if "undetermined" in level.details]:
        listed = ", ".join(places[:_NAMED_STATES]) + ", …" * (len(places) > _NAMED_STATES)
        yield (
            f"The labels do not fix state{'s' * (len(places) > 1)} {listed} within a degenerate "
            "or unresolved level, so what depends on that choice is left out."
        )


def value_cell(value: arb | acb | None, figures: int) -> str:
    if value is None:
        return "-"
    return complex_text(value, figures) if isinstance(value, acb) else proved_text(value, figures)


def ket(occupations: Sequence[int]) -> str:
    """|0110⟩, or |4,2⟩ where a number may be larger than 1."""
    return (
        f"|{('' if max(occupations) < 2 < len(occupations) else ',').join(map(str, occupations))}⟩"
    )


def amplitudes_cell(level: Level, basis: Sequence[Sequence[int]], figures: int) -> str:
    if not (amplitudes := level.amplitudes):
        return "-"
    places = sorted(range(len(basis)), key=lambda k: -round(abs(complex(amplitudes[k])), 9))
    shown = places[:_SHOWN_AMPLITUDES]
    cells = [f"{complex_text(amplitudes[k], figures)} {ket(basis[k])}" for k in shown]
    return ", ".join(cells + ["…"] * (len(places) > len(shown)))

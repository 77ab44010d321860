"""The digits that float32 and float64 keep of an eigenstate, as N and the detuning change."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from exactbethe.arithmetic.balls import exact_fraction
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working
from exactbethe.models.ladders.family import LadderFamily
from exactbethe.models.ladders.float_equations import Inapplicable
from exactbethe.solvers.guesses.arithmetics import FLOAT32, FLOAT64
from exactbethe.studies.degeneracies.line import Line
from exactbethe.studies.degeneracies.search import Search
from exactbethe.studies.precision.result import (
    EXPANSIONS,
    FORMULATIONS,
    NearbyDegeneracy,
    TrendPoint,
)
from exactbethe.studies.precision.statics import Eigenproblem

SIZES = (2, 4, 6, 8, 12, 16, 20, 25, 30, 40)
_MOST_ROOTS = 100
_DECADES = range(1, 17)
_REFERENCE_DIGITS = 24
# The search's reach in units of the hopping, its grid, and its most roots.
_REACHES, _POINTS, _MOST_SEARCHED = (12, 120), 48, 24


def _points(at: int, family: LadderFamily, index: int, expand: bool) -> Iterator[TrendPoint]:
    checkpoint()
    problem = Eigenproblem(family, index, _REFERENCE_DIGITS)
    for name in (*FORMULATIONS, *(EXPANSIONS if expand else ())):
        for arithmetic in (FLOAT32, FLOAT64):
            with suppress(Inapplicable):
                run = (problem.expand if name in EXPANSIONS else problem.run)(name, arithmetic)
                yield TrendPoint(at, name, arithmetic.name, run.approx_digits or 0.0)


def against_size(
    family: LadderFamily, index: int, sizes: Sequence[int] = SIZES
) -> Iterator[TrendPoint]:
    """For the state at the same relative height in the spectrum."""
    height = Fraction(index, max(1, family.model.dimension - 1))
    for size in sizes:
        if size * family.count > _MOST_ROOTS * family.model.settings()["N"]:
            return
        resized = type(family)(family.resized(size), family.values)
        yield from _points(size, resized, round(height * (resized.model.dimension - 1)), True)


def nearby_degeneracy(family: LadderFamily) -> NearbyDegeneracy | None:
    """One of those nearest in the detuning, in any state, if a coarse search finds one."""
    if not family.can_degenerate or family.variable == "z" or family.count > _MOST_SEARCHED:
        return None
    name, states = family.detuning_name, range(family.model.dimension)
    centre, hopping = family.values[name], family.model.hopping(family.values)
    with working(64):
        here = centre.real_ball()
    for reach in _REACHES:
        width = hopping * (reach * hopping.sign())
        search = Search(Line(family, name), states, centre - width, centre + width, 30)
        changes = list(search.sign_changes(_POINTS))
        if changes:
            index, change = min(changes, key=lambda pair: abs(pair[1].ball.mid() - here).mid())
            return NearbyDegeneracy(name, search.in_change(index, change).value, index)
    return None


def against_distance(family: LadderFamily, found: NearbyDegeneracy) -> Iterator[TrendPoint]:
    """At 10^−at above the degeneracy."""
    line, value = Line(family, found.parameter), exact_fraction(found.value)
    for decade in _DECADES:
        yield from _points(decade, line.at(value + Fraction(1, 10**decade)), found.state, False)

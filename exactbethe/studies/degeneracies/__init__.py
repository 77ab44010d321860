"""`study degeneracies`: the values of one parameter at which an eigenstate's roots coincide."""

from collections.abc import Iterator

from exactbethe import limits
from exactbethe.arithmetic.expression import Expression, real_constant
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import verdict_of
from exactbethe.errors import InputError, Refuted, Undecided, naming, quoted, unknown
from exactbethe.models.ladders.family import LadderFamily
from exactbethe.models.states import level_index
from exactbethe.studies.degeneracies.elimination import Elimination, can_eliminate
from exactbethe.studies.degeneracies.line import Line
from exactbethe.studies.degeneracies.result import Degeneracies, Degeneracy
from exactbethe.studies.degeneracies.search import Search
from exactbethe.studies.families import family_of

GRID_POINTS = 101
_MOST_POINTS = 10**6
_ON_A_GRID = (
    "Exact algebra needs at most {most} roots and short rational parameters, so {points} points "
    "were searched for changes of sign. That misses a degeneracy at which the sign does not "
    "change, one at an end of the range, and two between neighbouring points."
)


def _range(between: object) -> tuple[Expression, Expression]:
    if between is None:
        raise InputError("give the range to search, such as --between 0 5")
    if not isinstance(between, list | tuple) or len(between) != 2:
        raise InputError(f"between must be two numbers, low and high, not {quoted(between)}")
    with naming("between"):
        low, high = map(real_constant, between)
        if low.compare(high) >= 0:
            raise InputError(f"{low.text} is not below {high.text}; give the lower end first")
    return low, high


def _line(family: LadderFamily, parameter: object, low: Expression, high: Expression) -> Line:
    names = {name.lower(): name for name in family.values}
    key = family.detuning_name if parameter is None else str(parameter)
    if key.lower() not in names and key.lower() in family.stand_ins:
        model = family.model.replace(**{key.lower(): 0})
        values = {name: family.values.get(name, low) for name in model.parameters}
        return Line(type(family)(model, values), key.lower())
    if key.lower() not in names:
        raise unknown("parameter", key, family.values)
    name = names[key.lower()]
    if name != family.hopping_name:
        family.require_roots()
    elif low.sign() <= 0 <= high.sign():
        raise InputError(f"there are no Bethe roots at {name} = 0; search on one side of it")
    return Line(family, name)


def _everywhere(name: str) -> InputError:
    return InputError(
        f"roots coincide for every value of {name}, so there is nothing to locate; "
        "vary another parameter, or change the model"
    )


def _search_for(search: Search, points: int) -> tuple[Iterator[Degeneracy], bool]:
    """The degeneracies, and whether the search is exhaustive."""
    line, family = search.line, search.line.family
    if not family.can_degenerate:
        return iter(()), True
    if line.name == family.detuning_name and family.variable == "z":
        raise _everywhere(line.name)
    if not can_eliminate(line):
        return search.on_grid(points), False
    elimination = Elimination(line)
    if elimination.is_everywhere:
        raise _everywhere(line.name)
    return search.exhaustive(elimination), True


def degeneracies(
    problem: Problem,
    *,
    digits: int = 30,
    between: object = None,
    parameter: object = None,
    state: int | None = None,
    points: int = GRID_POINTS,
) -> Degeneracies:
    """Vary `parameter` over `between`, with the others as they are at the problem's start."""
    model = problem.model
    digits = limits.whole_number("digits", digits, 1, limits.DIGITS)
    points = limits.whole_number("points", points, 2, _MOST_POINTS)
    index = None if state is None else level_index("state", state, model.dimension)
    family: LadderFamily = family_of(
        "degeneracies", model, model.values_at(problem.start), LadderFamily
    )
    low, high = _range(between)
    line = _line(family, parameter, low, high)
    search = Search(line, range(model.dimension) if index is None else [index], low, high, digits)
    notes = list(model.notes)
    if not model.is_constant:
        notes.append(f"The model is driven; its parameters are taken at t = {problem.start.text}.")
    found: list[Degeneracy] = []
    failure: Refuted | Undecided | None = None
    is_exhaustive = True
    try:
        located, is_exhaustive = _search_for(search, points)
        if not is_exhaustive:
            notes.append(_ON_A_GRID.format(most=family.most_eliminated, points=points))
        found.extend(located)
    except (Refuted, Undecided) as error:
        failure = error
    verdict, reason = verdict_of(failure)
    return Degeneracies(
        verdict=verdict,
        reason=reason,
        digits=digits,
        problem=problem.settings(),
        notes=notes,
        parameter=line.name,
        between=[low.text, high.text],
        state=index,
        points=None if is_exhaustive else points,
        complete=is_exhaustive and failure is None,
        degeneracies=sorted(found, key=lambda one: (one.value.mid(), one.state)),
    )

"""Programs often write their parameters on a line above the numbers."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

from exactbethe.arithmetic.expression import real_constant
from exactbethe.arithmetic.precision import working
from exactbethe.certify.problem import Problem
from exactbethe.errors import InputError, Undecided

_LITERAL = re.compile(r"(?<![\w.])[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?")
_ROUNDING = 2e-3


def _approx_values(text: str) -> list[float]:
    """That of a constant, or else the numbers in a drive."""
    with suppress(InputError, Undecided), working(64):
        return [float(real_constant(text).real_ball())]
    return list(map(float, _LITERAL.findall(text)))


def approx_parameters(problem: Problem) -> list[float]:
    """The numbers in [model], and the end and the size of the grid in [time]."""
    times = problem.times.settings() if problem.times else {}
    settings = [*problem.model.settings().values(), times.get("stop"), times.get("points")]
    items = (item for s in settings for item in (s if isinstance(s, list) else [s]))
    return [x for item in items if type(item) in (int, str) for x in _approx_values(str(item))]


def are_parameters(cells: Sequence[float], parameters: Sequence[float]) -> bool:
    """Whether most cells are a parameter each. Zeros are too common in data to count."""
    spare, count = list(filter(None, parameters)), 0
    for cell in cells:
        near = (x for x in spare if math.isclose(x, cell, rel_tol=_ROUNDING))
        if (found := next(near, None)) is not None:
            spare.remove(found)
            count += 1
    excused = min(cells.count(0), parameters.count(0))
    return 2 * count > len(cells) - excused

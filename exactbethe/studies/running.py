"""`study`: conditioning, degeneracies, lost precision, near collisions and obstructions."""

from collections.abc import Callable
from importlib import import_module
from inspect import Parameter, signature

from exactbethe.arithmetic.budget import budget
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import Result
from exactbethe.errors import InputError, quoted, unknown
from exactbethe.models.base import Model
from exactbethe.models.states import InitialState

# Each is a function of that name, in the module of that name under studies/.
STUDIES = ("conditioning", "degeneracies", "precision", "collisions", "obstruction")


def study_named(name: object) -> Callable[..., Result]:
    key = str(name).lower()
    if key not in STUDIES:
        raise unknown("study", str(name), STUDIES)
    function: Callable[..., Result] = getattr(import_module(f"exactbethe.studies.{key}"), key)
    return function


def study(
    name: str,
    model: Model | Problem,
    initial: InitialState | None = None,
    times: object = None,
    *,
    start: object = None,
    digits: int = 30,
    max_seconds: float | None = None,
    **options: object,
) -> Result:
    """Run the study `name`. Its options are:

    - conditioning: `state`;
    - degeneracies: `between=(low, high)`, `parameter`, `state`, `points`;
    - precision: `state`, `bits`, `effort`;
    - collisions: `count`;
    - obstruction: none.
    """
    function = study_named(name)
    known = [
        key
        for key, parameter in signature(function).parameters.items()
        if parameter.kind is Parameter.KEYWORD_ONLY and key != "digits"
    ]
    for key in options.keys() - set(known):
        remedy = f"its options are {', '.join(known)}" if known else "leave it out"
        raise InputError(f"study {function.__name__} has no option {quoted(key)}; {remedy}")
    problem = Problem.of(model, initial, times, start)
    with budget(max_seconds):
        return function(problem, digits=digits, **options)

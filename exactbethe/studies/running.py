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
    """Study how many digits a calculation loses and why, or prove that no Bethe route exists.

    Args:
        name: `"conditioning"`, `"degeneracies"`, `"precision"`, `"collisions"` or
            `"obstruction"`.
        model: A model, or a problem from `load`, whose parts the next three arguments override.
        initial: The state at `start`. Collisions and the obstruction need one. With it and
            `times`, precision is that of the evolution, and otherwise that of an eigenstate.
        times: The output times. The furthest end the span that is studied.
        start: When `initial` holds, and when a driven model's eigenstates are taken.
        digits: Every radius is at most `10^−digits · max(1, |value|)`. For precision, these are
            also the digits for which bits are advised.
        max_seconds: End as undecided after this long.
        **options: Those of the study, below.

    Keyword Args:
        state: Conditioning, degeneracies and precision: one eigenstate; 0 is the lowest.
        between: Degeneracies: the range to search, as `(low, high)`.
        parameter: Degeneracies: the key that varies; by default the detuning.
        points: Degeneracies: the size of the grid, where exact algebra is out of reach.
        bits: Precision: the precisions at which to run mpmath.
        effort: Precision: a factor on the work allowed to each unvalidated run.
        count: Collisions: how many of the closest approaches to enclose; by default 10.

    Returns:
        A :class:`.Conditioning`, :class:`.Degeneracies`, :class:`.Precision`,
        :class:`.Collisions` or :class:`.Obstruction`. Its balls are proved, and a name that starts
        with `approx_` is a measurement. If it is `undecided`, it keeps what was proved.

    Raises:
        InputError: For a bad argument, or a model or an option that the study does not take.

    Example:
        >>> import exactbethe as eb
        >>> search = eb.study("degeneracies", eb.Dimer(N=2, c2="3/2", delta=0), between=(0, 5))
        >>> search.verdict, search.complete, search.degeneracies[0].exact
        ('certified', True, '10/3')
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

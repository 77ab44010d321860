"""Finds the formula of a Python function by calling it on a symbol. It is never sampled.

The proof is about the formula. Comparing it with the function's own values only guards against
a function that treats a symbol and a number differently.
"""

import cmath
import inspect
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from flint import acb, arb

from exactbethe.adapters import Context
from exactbethe.adapters.formula import BRANCHES, Formula, Operator, branchings, numbers_met
from exactbethe.arithmetic.balls import I, widen
from exactbethe.arithmetic.complex_parts import complex_parts
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.pieces import at_instant
from exactbethe.arithmetic.precision import working
from exactbethe.errors import InputError, Stopped, Undecided, naming, quoted

Function = Callable[[Any], Any]

# A little coarser than doubles, so that the balls take in the function's own rounding.
_COMPARED_BITS = 44
_LEAST_COMPARED = 5
_MOST_LANDMARKS = 50
_LIBRARIES = {*sys.stdlib_module_names, "exactbethe", "numpy", "scipy", "sympy", "qutip", "quspin"}
# A loop or a missing argument raises these, for a number as for the symbol.
_ROUTINE_ERRORS = (StopIteration, GeneratorExit, KeyError, ImportError)
_KEEPS_STATE = (
    "it changes from call to call, so it keeps state or draws random numbers; draw them first, "
    "and give the samples with `tlist`"
)


def with_arguments(function: Callable[..., Any], args: Mapping[str, Any]) -> Function:
    """As QuTiP calls it: f(t, args) gets the table, and any other f the keywords that it names."""
    try:
        parameters = inspect.signature(function).parameters
    except (TypeError, ValueError):
        return function
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return partial(function, **args)
    if tuple(parameters) == ("t", "args"):
        return lambda t: function(t, dict(args))
    return partial(function, **{name: args[name] for name in list(parameters)[1:] if name in args})


@contextmanager
def _errors_met() -> Iterator[list[BaseException]]:
    """Those that reach the user's own code, even if it catches them.

    A handler's `return 0`, meant for times outside a table, would otherwise pass for the formula.
    """
    met: list[BaseException] = []

    def watch(frame: Any, event: str, details: Any) -> Any:
        if event == "exception" and not isinstance(details[1], _ROUTINE_ERRORS):
            met.append(details[1])
        home = str(frame.f_globals.get("__name__")).partition(".")[0]
        return None if home in _LIBRARIES else watch

    earlier = sys.gettrace()
    sys.settrace(watch)
    try:
        yield met
    finally:
        sys.settrace(earlier)


def _called_on_symbol(function: Function, numbers: list[Any]) -> Any:
    """`numbers` gathers those that it combines with the symbol."""
    token, gathering = branchings.set([]), numbers_met.set(numbers)
    try:
        with _errors_met() as errors:
            found = function(Formula("t"))
        if branchings.get():
            raise InputError(BRANCHES)
        if errors:
            raise errors[0]
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"it cannot be called on a symbol for t ({type(error).__name__}: {error}); give its "
            "parameters in `args`, and write it with arithmetic and NumPy's functions, or as a "
            "string. Give a SciPy spline itself, and not a function that calls it"
        ) from None
    finally:
        branchings.reset(token)
        numbers_met.reset(gathering)
    return found


def _trial_times(context: Context) -> list[float]:
    """Of every size, and away from the round numbers, and their roots, at which drives jump."""
    sizes = [size * 10.0**power for power in range(-12, 7) for size in (2**0.3, 2**1.41, 2**2.61)]
    times = [*sizes, *(-size for size in sizes[1::3]), *(10**-0.501 * k for k in range(1, 33))]
    if context.tlist is not None and len(context.tlist):
        first, last = float(context.tlist[0]), float(context.tlist[-1])
        times += [first + (last - first) * (k + 0.23**0.5) / 32 for k in range(32)]
    return times


def _times_beside(numbers: Sequence[Any]) -> list[float]:
    """Just before and after the function's own numbers, where a short pulse begins or peaks."""
    moderate = (float(x) for x in numbers if isinstance(x, int | float) and 1e-18 < abs(x) < 1e7)
    landmarks = sorted({time for x in moderate for time in (x, abs(x))})
    stride = 1 + len(landmarks) // _MOST_LANDMARKS
    return [time * (1 + side * 2**-20.5) for time in landmarks[::stride] for side in (-1, 1)]


def _own_values(
    function: Function, context: Context, numbers: Sequence[Any]
) -> Iterator[tuple[float, Any]]:
    for time in _trial_times(context) + _times_beside(numbers):
        with warnings.catch_warnings(action="ignore"):
            try:
                value = function(time)
            except Exception:  # The time lies outside its domain.
                continue
        yield time, value


def _enclosure(text: str) -> Callable[[float], acb]:
    """The formula near a time, as loosely as doubles may give it; NaN where it has no value."""
    node = Expression.of(text).node
    parts = dict(zip("xy", (Expression(part, text) for part in complex_parts(node))))

    def near(time: float) -> acb:
        with working(_COMPARED_BITS):
            try:
                pieces = at_instant(parts, Expression.of(time)).values()
            except Stopped:
                raise
            except (InputError, Undecided):
                return acb(arb.nan())
            ball = acb(widen(arb(time), arb(time) / 2**_COMPARED_BITS))
            real, imaginary = (piece.evaluator()(ball) for piece in pieces)
            value: acb = real + I * imaginary
            return widen(value, abs(value) / 2**_COMPARED_BITS + 1e-300)

    return near


def _require_agreement(agreements: list[bool]) -> None:
    if sum(agreements) < _LEAST_COMPARED:
        raise InputError("its values could not be compared with its formula; write it as a string")


def require_same_values(
    text: str, function: Function, context: Context, numbers: Sequence[Any] = ()
) -> None:
    """Refuse a formula that does not give the function's own values."""
    formula, compared = _enclosure(text), []
    for time, value in _own_values(function, context, numbers):
        own = complex(value)
        if cmath.isfinite(own) and (expected := formula(time)).is_finite():
            if not expected.overlaps(acb(own)):
                raise InputError(
                    f"it reads as {quoted(text)}, but at t = {time:.6g} it returns {value}, and "
                    f"not {complex(expected):.15g}; write it as a string, or with doubles alone"
                )
            compared.append(True)
    _require_agreement(compared)


def traced(function: Function, context: Context) -> Formula:
    """The formula of a function of t that returns a number."""
    numbers: list[Any] = []
    with naming("the function"):
        formula, again = (Formula.of(_called_on_symbol(function, numbers)) for _ in range(2))
        if again.text != formula.text:
            raise InputError(_KEEPS_STATE)
        require_same_values(formula.text, function, context, numbers)
        if Formula.of(_called_on_symbol(function, [])).text != formula.text:
            raise InputError(_KEEPS_STATE)
    return formula


def traced_operator(function: Function, context: Context) -> list[tuple[Formula, Any]]:
    """The terms of a function of t that returns a QuTiP operator."""
    numbers: list[Any] = []
    with naming("the function"):
        found = _called_on_symbol(function, numbers)
        terms = found.terms if isinstance(found, Operator) else [(Formula("1"), found)]
        if not all(hasattr(operator, "data") and hasattr(operator, "dag") for _, operator in terms):
            raise InputError("it must return a QuTiP operator; or give a list [H0, [H1, f]]")
        formulas, compared = [_enclosure(formula.text) for formula, _ in terms], []
        sizes = [operator.norm("max") for _, operator in terms]
        for time, own in _own_values(function, context, numbers):
            weights = [formula(time) for formula in formulas]
            if all(weight.is_finite() and abs(weight) < 1e100 for weight in weights):
                for weight, (_, operator) in zip(weights, terms):
                    own = own - complex(weight) * operator
                slack = sum(float(w.rad()) * size for w, size in zip(weights, sizes))
                if not own.norm("max") <= 2 * slack + 1e-13:  # QuTiP drops entries below 1e-14.
                    raise InputError(
                        f"at t = {time:.6g} it does not return what its formula gives, so it may "
                        "keep state; give a list [H0, [H1, f]]"
                    )
                compared.append(True)
        _require_agreement(compared)
    return terms

"""exactbethe as the oracle in another project's tests."""

import warnings
from typing import Any

from exactbethe.checking.result import CheckResult as _CheckResult
from exactbethe.checking.running import check as _check
from exactbethe.errors import InputError as _InputError

__all__ = ["assert_certified"]

_SHOWN_ROWS = 10


def _failure(result: _CheckResult) -> str:
    table = result.table(_SHOWN_ROWS)
    lines = [table.columns, *table.rows]
    widths = [max(map(len, column)) for column in zip(*lines)]
    shown = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
    shown += filter(None, [table.omissions(result.digits)])
    return "\n".join([f"{result.verdict}: {result.summary()}", *shown, *result.notes])


def assert_certified(*arguments: Any, complete: bool = False, **options: Any) -> _CheckResult:
    """Run `check` in a test, and fail unless every row is certified.

    A passing test shows no notes, so columns that were passed over give a warning, unless
    `columns` chose them.

    Args:
        *arguments: Those of :func:`~exactbethe.check`.
        complete: Energies or root sets must also account for every eigenstate exactly once.
        **options: The keywords of `check`.

    Returns:
        The :class:`.CheckResult`.

    Raises:
        AssertionError: If a row is refuted or undecided, with the table of errors.
        InputError: As `check` does, and for `complete` with times or `state`.

    Example:
        >>> import exactbethe as eb
        >>> flip = eb.Matrix([[0, 1], [1, 0]])
        >>> eb.testing.assert_certified(flip, energy=[-1, 1], complete=True).verdict
        'certified'
        >>> eb.testing.assert_certified(flip, energy=[-1, 1.01])
        Traceback (most recent call last):
        AssertionError: refuted: ...
    """
    __tracebackhide__ = True  # pytest then points at the caller.
    result = _check(*arguments, **options)
    if complete and result.missing is None:
        raise _InputError(
            "complete=True is for energies and root sets; leave it out with times or `state`"
        )
    if result.verdict != "certified":
        raise AssertionError(_failure(result))
    if complete and (result.missing or result.repeated_states):
        raise AssertionError(f"not every eigenstate is listed once: {result.summary()}")
    if result.ignored_columns and not result.columns_option:
        names = ", ".join(map(repr, result.ignored_columns))
        warnings.warn(f"not checked: {names}; give `columns` to say which to check", stacklevel=2)
    return result

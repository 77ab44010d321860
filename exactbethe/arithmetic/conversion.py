"""Midpoints of balls for NumPy and mpmath. The radius, and so the proof, stays behind."""

from collections.abc import Callable, Mapping
from typing import Any

from flint import acb, arb


def to_numpy(columns: Mapping[str, list[Any]]) -> dict[str, Any]:
    """Lists of balls become vectors, and lists of lists complex matrices.

    A short row is padded with infinity, and a row that is None is NaN.
    """
    import numpy as np

    arrays: dict[str, Any] = {}
    for name, items in columns.items():
        if all(isinstance(item, arb) for item in items):
            arrays[name] = np.array([float(item) for item in items])
            continue
        if all(isinstance(item, arb | acb) for item in items):
            arrays[name] = np.array([complex(item) for item in items])
            continue
        width = max(len(row or ()) for row in items)
        arrays[name] = np.full((len(items), width), np.inf, dtype=complex)
        for target, row in zip(arrays[name], items):
            if row is None:
                target[:] = np.nan
            else:
                target[: len(row)] = [complex(value) for value in row]
    return arrays


def to_mpmath(columns: Mapping[str, list[Any]]) -> dict[str, Any]:
    """Every ball as an mpf or mpc with all its digits, whatever mpmath's precision is."""
    return {name: _as_mpmath(items) for name, items in columns.items()}


def _as_mpmath(value: Any) -> Any:
    import mpmath

    def raw(part: arb) -> Any:
        return mpmath.libmp.from_man_exp(*map(int, part.mid().man_exp()))

    if isinstance(value, arb):
        return mpmath.mp.make_mpf(raw(value))
    if isinstance(value, acb):
        return mpmath.mp.make_mpc((raw(value.real), raw(value.imag)))
    return None if value is None else [_as_mpmath(item) for item in value]


def document_to_numpy(document: Mapping[str, Any]) -> dict[str, Any]:
    """A result file's content, with floats for balls and arrays for lists of them."""
    import numpy as np

    def gather(items: list[Any]) -> Any:
        are_numbers = items and all(isinstance(item, float | complex) for item in items)
        return np.array(items) if are_numbers else items

    return dict(_with_midpoints(document, float, complex, gather))


def document_to_mpmath(document: Mapping[str, Any]) -> dict[str, Any]:
    """A result file's content, with an mpf or mpc for each ball."""
    from mpmath import libmp, mp

    def real(text: str) -> Any:
        return mp.make_mpf(libmp.from_str(text, libmp.dps_to_prec(len(text) + 15), "n"))

    return dict(_with_midpoints(document, real, lambda x, y: mp.make_mpc((x._mpf_, y._mpf_)), list))


def _with_midpoints(
    document: Mapping[str, Any],
    real: Callable[[str], Any],
    join: Callable[[Any, Any], Any],
    gather: Callable[[list[Any]], Any],
) -> Any:
    def convert(value: Any) -> Any:
        if isinstance(value, list):
            return gather(list(map(convert, value)))
        if not isinstance(value, Mapping):
            return value
        if value.keys() == {"mid", "rad"}:
            return real(value["mid"])
        if value.keys() == {"re", "im"}:
            return join(convert(value["re"]), convert(value["im"]))
        return {key: convert(item) for key, item in value.items()}

    return convert(document)

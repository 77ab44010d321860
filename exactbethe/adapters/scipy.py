"""SciPy's splines, and the results of `solve_ivp`."""

from typing import Any

import numpy as np
from scipy.interpolate import BSpline, PPoly, make_interp_spline

from exactbethe.adapters import Context, Drive, Solution
from exactbethe.adapters.formula import Formula
from exactbethe.errors import InputError

# A piece holds until its time. The last has None.
Pieces = list[tuple[float | None, Formula]]


def drive_of_pieces(pieces: Pieces) -> Drive:
    if len(pieces) == 1:
        return pieces[0][1].text
    return [({} if end is None else {"until": end}) | {"value": f.text} for end, f in pieces]


def polynomial_pieces(times: Any, coefficients: Any) -> Pieces:
    """One for each column of `coefficients`, highest power first, in the time since its start."""
    pieces: Pieces = []
    for start, stop, column in zip(times.tolist(), times[1:].tolist(), coefficients.T.tolist()):
        formula, elapsed = Formula.of(column[0]), Formula("t") - start
        for coefficient in column[1:]:
            formula = coefficient + elapsed * formula
        if stop > start:
            pieces.append((stop, formula))
    return pieces


def spline_drive(spline: Any, context: Context) -> Drive:
    """A PPoly or BSpline. It keeps its end values outside its times, where QuTiP's does.

    Past the last time QuTiP gives a PPoly the value at its last knot but one, and SciPy
    extrapolates or repeats. What is meant there cannot be known, so such a drive stops.
    """
    if not isinstance(spline, PPoly | BSpline):
        raise InputError(
            f"a {type(spline).__name__} cannot be read; give the samples with `tlist` and `order`, "
            "or a CubicSpline, PchipInterpolator, PPoly or BSpline"
        )
    if spline.c.ndim != (1 if isinstance(spline, BSpline) else 2):
        raise InputError("the spline must have one number for each time")
    if isinstance(spline, BSpline):
        is_held = spline.t[-spline.k - 1] == spline.t[-1]
        spline = _as_polynomials(spline)
    else:
        is_held = abs(spline(spline.x[-1]) - spline.c[-1, -1]) <= 1e-13 * abs(spline.c[-1]).max()
    if not spline.x[0] < spline.x[-1]:
        raise InputError("the spline must have rising times")
    first, last = (Formula.of(spline(time)) for time in spline.x[[0, -1]])
    pieces = [(float(spline.x[0]), first), *polynomial_pieces(spline.x, spline.c)]
    ends = "end values outside its times" if is_held else "first value before its first time"
    context.notes.append(f"A SciPy spline is taken to keep its {ends}.")
    return drive_of_pieces([*pieces, (None, last)] if is_held else pieces)


def _as_polynomials(spline: Any) -> Any:
    """Those of a BSpline's base interval. The knots of a periodic one reach beyond it."""
    parts = (BSpline(spline.t, part, spline.k) for part in (spline.c.real, spline.c.imag))
    real, imaginary = map(PPoly.from_spline, parts)
    first, last = spline.k, len(spline.t) - spline.k - 1
    return PPoly((real.c + 1j * imaginary.c)[:, first:last], real.x[first : last + 1])


def is_cubic_through_its_samples(times: Any, coefficients: Any) -> bool:
    """Are the cubics, to rounding, the not-a-knot spline through their own first values?"""
    spline, widths = make_interp_spline(times, coefficients[-1], k=3), np.diff(times)
    gaps = [
        (spline(times[:-1], power) / factorial - coefficients[3 - power, :-1]) * widths**power
        for power, factorial in ((1, 1), (2, 2), (3, 6))
    ]
    return bool(np.abs(gaps).max() <= 1e-13 * np.abs(coefficients[-1]).max())


def solution_of(result: Any) -> Solution | None:
    """The times and states of `solve_ivp`'s result; None for any other object."""
    if not (isinstance(result, dict) and {"t", "y", "sol", "success"} <= result.keys()):
        return None
    if not len(result["t"]):
        raise InputError(f"the solver's result holds no times: {result['message']}")
    dense, notes = result["sol"], []
    if not result["success"]:
        notes.append(f"The solver failed, so only what it reached is checked: {result['message']}")
    return Solution(
        times=result["t"],
        start=float(dense.ts[0] if dense else result["t"][0]),
        is_start_known=bool(dense),
        states=list(np.asarray(result["y"]).T),
        notes=notes,
    )

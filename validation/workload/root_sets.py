"""Tests that a published set of roots must pass. They cost far less than finding the roots.

Each is necessary and not sufficient: some point of the balls must be able to solve an equation.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from mpmath import iv, mp

from validation.reference_series import Number, evaluate

Table = Mapping[str, Any]


def _disc(ball: Table) -> tuple[Number, Number]:
    parts = [ball["re"], ball["im"]]
    return mp.mpc(*(p["mid"] for p in parts)), mp.norm([mp.mpf(p["rad"]) for p in parts])


def _derivative(terms: list[Number]) -> list[Number]:
    return [k * term for k, term in enumerate(terms)][1:]


def _value(terms: list[Number], z: Number) -> Number:
    total = mp.zero
    for term in reversed(terms):
        total = total * z + term
    return total


def _may_vanish(terms: list[Number], errors: list[Number], centre: Number, radius: Number) -> bool:
    slope, far = _derivative(terms), abs(centre) + radius
    bend = _value([abs(term) for term in _derivative(slope)], far)
    reach = radius * abs(_value(slope, centre)) + radius**2 * bend / 2
    return bool(abs(_value(terms, centre)) <= reach + _value(errors, far))


def polynomial_faults(
    model: Any, values: Table, state: list[Number], energy: Any, error: Number, found: Table
) -> Iterator[str]:
    """Each ball must be able to hold a zero of the polynomial of `state`, known within `error`."""
    name, count, terms = model.polynomial(values, state, energy)
    if len(found.get(name, [])) + found.get("roots_at_infinity", 0) != count:
        yield f"has not {count} {name}"
        return
    shaken = [value + error * mp.expj(k * k + 1) for k, value in enumerate(state)]
    moved = model.polynomial(values, shaken, energy)[2]
    errors = [abs(a - b) + error * abs(a) for a, b in zip(terms, moved)]
    for place, ball in enumerate(found[name]):
        polynomial = terms, errors
        for _ in range(found[name][:place].count(ball)):  # A repeated ball is a multiple zero.
            polynomial = _derivative(polynomial[0]), _derivative(polynomial[1])
        if not _may_vanish(*polynomial, *_disc(ball)):
            yield f"has a ball at {mp.nstr(_disc(ball)[0], 12)} that holds no root"


def _around(mid: Number, radius: Number) -> Any:
    return iv.mpf(mid) + iv.mpf(radius) * iv.mpf([-1, 1])


def _near(value: Number) -> Any:
    """A box that holds the true value of a number of the reference."""
    slack = (1 + abs(value)) * mp.mpf(10) ** (10 - mp.dps)
    return iv.mpc(_around(value.real, slack), _around(value.imag, slack))


def _box(ball: Table) -> Any:
    return iv.mpc(*(_around(ball[part]["mid"], ball[part]["rad"]) for part in ("re", "im")))


def _richardson(table: Table, roots: list[Any]) -> tuple[Any, list[Any]]:
    g, poles = _near(evaluate(table["g"])), [_near(2 * evaluate(e)) for e in table["levels"]]
    equations = [
        1
        - sum(g / (pole - e) for pole in poles)
        + sum(2 * g / (other - e) for other in roots if other is not e)
        for e in roots
    ]
    return sum(roots), equations


def _magnons(table: Table, roots: list[Any]) -> tuple[Any, list[Any]]:
    """The energy that the roots give, and on a ring the Bethe equations, cleared of poles."""
    L, is_open = table["sites"], table.get("boundary") == "open"
    if table["kind"] == "t-v":
        scale = 2 * evaluate(table["hopping"])
        delta, twist = evaluate(table["V"]) / scale, mp.pi * ((L + table["M"] + 1) % 2)
        offset = delta * table["M"]
    else:
        scale = evaluate(table.get("J", 1)) * (4 if table.get("pauli") else 1)
        delta, twist = evaluate(table["anisotropy"]), evaluate(table.get("twist", 0))
        offset = delta * (L - is_open) / 4
    # sinh u is a multiple of sin iu, and only ratios of φ matter.
    turn = iv.mpc(0, 1) if abs(delta) < 1 else 1
    eta = 1 if abs(delta) == 1 else mp.acos(delta) if abs(delta) < 1 else mp.acosh(abs(delta))
    half, sign = _near(mp.j * eta / 2), -1 if delta <= -1 else 1

    def phi(u: Any) -> Any:
        return u if abs(delta) == 1 else iv.sin(turn * u)

    energy, equations = _near(offset), []
    for u in roots:
        wave = sign * phi(u + half) / phi(u - half)
        energy += (wave + 1 / wave) / 2 - _near(delta)
        left, right = wave**L, _near(mp.expj(-twist))
        for v in (v for v in roots if v is not u and not is_open):
            left, right = left * phi(u - v - 2 * half), right * phi(u - v + 2 * half)
        equations += [] if is_open else [left - right]
    return energy * _near(scale), equations


def has_equations(table: Table, state: Table) -> bool:
    """Whether the state's roots are finite and regular, so that `equation_faults` applies."""
    is_special = any(state.get(key) for key in ("singular", "roots_at_infinity"))
    is_special |= table["kind"] == "t-v" and len(state.get("roots", [])) != table["M"]
    return table["kind"] in ("xxz", "t-v", "richardson") and "roots" in state and not is_special


def equation_faults(table: Table, energy: Number, error: Number, state: Table) -> Iterator[str]:
    """In mpmath's intervals, the roots must solve Bethe's equations and give the true energy."""
    iv.prec = mp.prec
    solve = _richardson if table["kind"] == "richardson" else _magnons
    total, equations = solve(table, [_box(ball) for ball in state["roots"]])
    tests = [("give another energy", total - _around(energy, error * (1 + abs(energy))))]
    for fault, box in tests + [("fail a Bethe equation", box) for box in equations]:
        if 0 not in box.real or 0 not in box.imag:
            yield f"has roots that {fault}"

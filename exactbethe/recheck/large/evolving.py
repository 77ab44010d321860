"""Proves the samples of a large `evolve` result, in long doubles."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.claims import Box, real_pairs, require_digits, require_inside
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Attached, Field
from exactbethe.recheck.guesses.low_levels import approx_correction
from exactbethe.recheck.initial import eigenstate_of, read_initial
from exactbethe.recheck.large.building import Tables, constants, doubles
from exactbethe.recheck.large.checking import MOST_COUNTED
from exactbethe.recheck.large.levels import low_levels, whole_spectrum
from exactbethe.recheck.large.stepping import WideState
from exactbethe.recheck.large.tables import (
    BITS,
    ROUNDING,
    Array,
    Table,
    array_of,
    ball,
    inner,
    norm,
    sizes,
    up,
)
from exactbethe.recheck.models import Model
from exactbethe.recheck.moments import Sample, states_at
from exactbethe.recheck.outcomes import Shortfall, Unproved, Wrong, escalate, tick

_MOST_WHOLE, _NEAR_AN_END = 5000, 10
_PLAIN = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,99})?(e[-+]?[0-9]{1,3})?")


def proved_samples(
    problem: Field, model: Model, start: Expression, wanted: dict[Sample, Expression], digits: int
) -> Iterator[Sample]:
    """Those that these bounds can confirm. A false one raises Wrong."""
    tables = Tables(model)
    names = {name for sample in wanted for name in sample.observables}
    observables = {name: tables.observable(name) for name in names}
    with np.errstate(all="ignore"):
        initial, is_phase_sure = _initial(problem, model, start, digits)
        states = states_at(model, tables.operators, initial, start, wanted)
        for done, (sample, state) in enumerate(states):
            tick("Evolution", done / len(wanted))
            try:
                _require_observables(sample, wanted[sample], state, tables, observables, digits)
                try:
                    _require_amplitudes(sample, state, digits)
                except Wrong:
                    if is_phase_sure or _differs_in_size(sample, state):
                        raise
                    continue
            except Unproved:
                continue
            yield sample


def _unit(vector: Array, error: float) -> WideState:
    """The direction of a vector that is within `error` of this one."""
    square, rounding = inner(vector, vector)
    if not square.real > 1e-100:
        raise Shortfall("the initial state is too small for doubles")
    size = np.sqrt(square.real)
    error = up(2 * error / float(size) + rounding / float(square.real) + 4 * ROUNDING)
    return WideState((vector / size).astype(np.clongdouble), error)


def _rounded(vector: Vector) -> WideState:
    values, errors = array_of([amplitude.rounded(BITS) for amplitude in vector])
    if not norm(errors) < 16 * ROUNDING:
        raise Shortfall("the initial state could not be enclosed")
    return _unit(values, norm(errors))


def _initial(
    problem: Field, model: Model, start: Expression, digits: int
) -> tuple[WideState, bool]:
    """The state, and whether no other phase is allowed."""
    table, size = problem["initial"], model.dimension
    if "eigenstate" in table:
        return _eigenstate(*eigenstate_of(problem, model), start, digits)
    if "fock" in table:
        table.only("fock")
        return WideState(
            (np.arange(size) == model.fock_index(table["fock"])).astype(np.clongdouble), 0
        ), True
    if "roots" in table:
        prepare = read_initial(problem, model, start, digits)
        return escalate(lambda bits: _rounded(prepare(bits)[0]), 2 * BITS), True
    table.only("amplitudes")
    given = table["amplitudes"]
    if isinstance(given.value, Attached):
        values, errors = doubles(given.value.vector(given, size))
    else:
        values, errors = constants(given.items(size))
    return _unit(values, norm(errors)), True


def _residual(table: Table, vector: Array) -> tuple[Any, Array]:
    """About the mean energy θ, and Hv − θv."""
    image = table.times(vector)
    theta = (inner(vector, image)[0] / inner(vector, vector)[0]).real
    return theta, image - theta * vector


def _eigenstate(model: Model, index: int, start: Expression, digits: int) -> tuple[WideState, bool]:
    """With the first amplitude that doubles can tell from 0 made positive."""
    table, size = Tables(model).hamiltonian(start), model.dimension
    side, depth = (1, index) if 2 * index < size else (-1, size - 1 - index)
    table = Table(table.entries * side, table.error)
    if size > (MOST_COUNTED if depth < _NEAR_AN_END else _MOST_WHOLE):
        raise Unproved(f"verify finds an eigenvector among at most {MOST_COUNTED:,} states")
    pairs = low_levels(table, depth + 1) if depth < _NEAR_AN_END else whole_spectrum(table)
    gap, guess = pairs.gap(depth), pairs.vectors[:, depth].copy()
    vector, value = guess.astype(table.entries.dtype), float(pairs.values[depth])
    right = _residual(table, vector)[1].astype(guess.dtype)
    vector = vector - approx_correction(table.in_doubles, value, guess, right)
    theta, residual = _residual(table, vector)
    slack = table.error + table.rounding + 4 * ROUNDING * table.norm
    room = gap - up(abs(theta - value))
    if not room > 0:
        raise Shortfall(f"level {index} could not be separated from its neighbours")
    state = _unit(vector, up((norm(residual) + slack * norm(vector)) / room))
    moduli = sizes(state.vector)
    pivot = int(np.argmax(moduli > 1e3 * max(state.error, 1e-16)))
    if not moduli[pivot] > 4 * state.error:
        raise Shortfall("the initial state's phase could not be fixed")
    amplitude, is_sure = state.vector[pivot], bool(moduli[0] > 10.0**-digits)
    turn = 0 if guess.dtype.kind == "f" else 2 * state.error / moduli[pivot]
    phase = amplitude.conjugate() / np.sqrt(amplitude.real**2 + amplitude.imag**2)
    if pivot and up(moduli[:pivot].max() + state.error) > 10.0**-digits:
        raise Shortfall("the initial state's phase could not be fixed")
    return WideState(state.vector * phase, up(state.error + turn + 8 * ROUNDING)), is_sure


def _require_observables(
    sample: Sample,
    time: Expression,
    state: WideState,
    tables: Tables,
    observables: dict[str, Table | None],
    digits: int,
) -> None:
    terms = zip(tables.model.weights_at(time, BITS), tables.operators, strict=True)
    means = (weight * table.mean(state.vector, state.error) for weight, table in terms)
    truths = {"energy": sum(means, Ball.of(0, BITS))}
    truths |= {
        n: a.mean(state.vector, state.error) for n, a in observables.items() if a is not None
    }
    if sample.observables.keys() - truths.keys():
        truths |= tables.model.observe([ball(value, state.error) for value in state.vector])
    require_inside(
        real_pairs((claim, truths[n]) for n, claim in sample.observables.items()), digits
    )


def _numbers(amplitudes: list[Any]) -> Array | None:
    """A row of mid and rad, for re and then im, of each amplitude; None if one is not plain."""
    try:
        if any(len(a) != 2 or len(a["re"]) != 2 or len(a["im"]) != 2 for a in amplitudes):
            return None
        texts = [
            a[part][key] for a in amplitudes for part in ("re", "im") for key in ("mid", "rad")
        ]
        return (
            np.array(list(map(float, texts))).reshape(-1, 4)
            if all(map(_PLAIN.fullmatch, texts))
            else None
        )
    except (TypeError, KeyError):
        return None


def _require_amplitudes(sample: Sample, state: WideState, digits: int) -> None:
    """Doubles confirm those that lie well inside. The others are read exactly."""
    if (field := sample.listed) is None:
        return
    left: Any = range(len(state.vector))
    if (numbers := _numbers(field.value)) is not None:
        mids, radii = numbers[:, ::2], numbers[:, 1::2]
        misses = np.abs(mids - state.vector.view(np.longdouble).reshape(-1, 2)).astype(float)
        is_inside = (misses + 2.0**-52 * np.abs(mids) + state.error) * (
            1 + 2.0**-20
        ) + 1e-140 < radii
        left = np.flatnonzero(~(is_inside & (radii < 0.999 * 10.0**-digits)).all(axis=1)).tolist()
    boxes = [Box(Field(field.value[k], f"{field.place}[{k}]")) for k in left]
    require_digits(boxes, digits)
    require_inside(
        real_pairs(zip(boxes, (ball(state.vector[k], state.error) for k in left))), digits
    )


def _differs_in_size(sample: Sample, state: WideState) -> bool:
    """Whether no phase at all can mend the amplitudes."""
    pairs = zip(sample.amplitudes, state.vector)
    return any(
        (box.ball(BITS).modulus() - ball(a, state.error).modulus()).lower() > 0 for box, a in pairs
    )

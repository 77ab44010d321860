"""The initial state of a large `evolve` result, in long doubles."""

from typing import Any

import numpy as np

from exactbethe.recheck.balls import Ball, Matrix, Vector
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Attached, Field
from exactbethe.recheck.guesses.low_levels import approx_correction
from exactbethe.recheck.initial import eigenstate_of, read_initial
from exactbethe.recheck.large.building import Tables, constants, doubles
from exactbethe.recheck.large.checking import MOST_COUNTED
from exactbethe.recheck.large.levels import Pairs, low_levels, whole_spectrum
from exactbethe.recheck.large.stepping import WideState
from exactbethe.recheck.large.tables import (
    BITS,
    ROUNDING,
    Array,
    Table,
    array_of,
    inner,
    norm,
    sizes,
    up,
)
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Shortfall, Unproved, escalate

_MOST_WHOLE, _NEAR_AN_END = 5000, 10
_NO_PHASE = "the initial state's phase could not be fixed"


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


def initial_state(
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
    """With amplitude 0 of a ladder positive; elsewhere, the first that doubles can tell from 0."""
    table, size = Tables(model).hamiltonian(start), model.dimension
    side, depth = (1, index) if 2 * index < size else (-1, size - 1 - index)
    table = Table(table.entries * side, table.error)
    if size > (MOST_COUNTED if depth < _NEAR_AN_END else _MOST_WHOLE):
        raise Unproved(f"verify finds an eigenvector among at most {MOST_COUNTED:,} states")
    pairs = low_levels(table, depth + 1) if depth < _NEAR_AN_END else whole_spectrum(table)
    state, pivot = _turned(_eigenvector(table, pairs, depth), table.entries.dtype.kind == "f")
    if model.is_ladder(start, 2 * BITS):
        sign = _ladder_sign(model.hamiltonian(start, BITS), pairs.level(depth) * side, pivot)
        return WideState(state.vector * sign, state.error), True
    return state, _is_only_phase(state, pivot, digits)


def _eigenvector(table: Table, pairs: Pairs, depth: int) -> WideState:
    """With some phase. Its residual over the gap bounds its error."""
    gap, guess = pairs.gap(depth), pairs.vectors[:, depth].copy()
    vector, value = guess.astype(table.entries.dtype), float(pairs.values[depth])
    right = _residual(table, vector)[1].astype(guess.dtype)
    vector = vector - approx_correction(table.in_doubles, value, guess, right)
    theta, residual = _residual(table, vector)
    slack = table.error + table.rounding + 4 * ROUNDING * table.norm
    room = gap - up(abs(theta - value))
    if not room > 0:
        raise Shortfall("the initial state's level could not be separated from its neighbours")
    return _unit(vector, up((norm(residual) + slack * norm(vector)) / room))


def _turned(state: WideState, is_real: bool) -> tuple[WideState, int]:
    """With its first sure amplitude positive, and the place of that. A sign has no error."""
    moduli = sizes(state.vector)
    pivot = int(np.argmax(moduli > 1e3 * max(state.error, 1e-16)))
    if not moduli[pivot] > 4 * state.error:
        raise Shortfall(_NO_PHASE)
    amplitude = state.vector[pivot]
    turn = 0 if is_real else 2 * state.error / moduli[pivot]
    phase = amplitude.conjugate() / np.sqrt(amplitude.real**2 + amplitude.imag**2)
    return WideState(state.vector * phase, up(state.error + turn + 8 * ROUNDING)), pivot


def _is_only_phase(state: WideState, pivot: int, digits: int) -> bool:
    """Any nonzero amplitude may be the positive one, up to the first above 10^−digits."""
    moduli, least = sizes(state.vector), 10.0**-digits
    if pivot and up(moduli[:pivot].max() + state.error) > least:
        raise Shortfall(_NO_PHASE)
    return bool(moduli[0] > up(least + state.error))


def _ladder_sign(matrix: Matrix, level: Ball, place: int) -> int:
    """That of ψ_place/ψ_0, however small ψ_0 is. Row k of Hψ = Eψ gives the real ψ_(k+1)/ψ_k."""
    sign, back = 1, level * 0
    for k in range(place):
        ratio = (level - matrix.get((k, k), 0) - back) / matrix[k, k + 1]
        back = matrix[k + 1, k] / ratio  # This falls short unless the ratio has one sign.
        sign *= 1 if ratio.re > 0 else -1
    return sign

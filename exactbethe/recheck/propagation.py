"""Carries a state across a span of time on which the Hamiltonian has one formula.

Time is measured in fractions of the span, so that every step begins and ends exactly. Only the
step sizes are chosen here; steps.py bounds the error of whatever step is taken.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Protocol, Self, TypeVar

from exactbethe.recheck.balls import Ball, ceiling, dot
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.outcomes import Shortfall, Unproved, tick
from exactbethe.recheck.steps import Generator, State, Step, Term, expand_term, strength
from exactbethe.recheck.switching import stretches

_MOST_WIDE_TURNS = 10**6
_ONE = Expression.of(1)


class Moving(Protocol):
    """A `State`, or its like in long doubles, which takes matrices of its own kind."""

    @property
    def bits(self) -> int: ...

    @property
    def strength(self) -> int: ...

    def generator(self, terms: list[tuple[Ball, Any]]) -> Any: ...

    def step(self, terms: list[Term]) -> Any: ...

    def widened(self, units: int) -> Self: ...


_State = TypeVar("_State", bound=Moving)


def propagate(
    terms: list[tuple[Expression, Any]], state: _State, times: list[Expression]
) -> Iterator[_State]:
    """The state at each of `times` after the first, at which it is given.

    The times rise or fall, and H = Σ coefficient·matrix must hold from the first to the last.
    """
    drives, matrices = [f for f, _ in terms], [matrix for _, matrix in terms]
    if not any(f.has_switches for f in drives):
        yield from _analytic(terms, state, times)
        return
    waiting, way = times[:0:-1], times[-1].compare(times[0])
    for near, far, branches, is_sliver in stretches(drives, times[0], times[-1], state.bits):
        reached, pieces = [], list(zip(branches, matrices))
        while waiting and waiting[-1].compare(far) != way:
            reached.append(waiting.pop())
        if is_sliver:
            state = _across_sliver(pieces, state, near, far)
            yield from [state] * len(reached)
        else:
            states = _analytic(pieces, state, [near, *reached, far])
            yield from (next(states) for _ in reached)
            state = next(states)


def _across_sliver(
    terms: list[tuple[Expression, Any]], state: _State, near: Expression, far: Expression
) -> _State:
    """A unit vector moves by at most ∫‖H‖. The result holds at every time of the sliver."""
    bits, one = state.bits, Ball.of(1, state.bits)
    width = (far - near).ball(bits).upper()
    times = near.ball(bits) + Ball(0, 0, width, bits, True)
    rate = sum(f.at(times).upper() * state.generator([(one, matrix)]).norm for f, matrix in terms)
    return state.widened(ceiling(width * rate, 1 << 2 * bits))


def _analytic(
    terms: list[tuple[Expression, Any]], state: _State, times: list[Expression]
) -> Iterator[Any]:
    bits, one = state.bits, Ball.of(1, state.bits)
    start, span = times[0].ball(2 * bits), (times[-1] - times[0]).ball(2 * bits)
    fractions = [(time - times[0]).ball(2 * bits) / span for time in times[1:]]
    weights = [(f.ball(bits), matrix) for f, matrix in terms if not f.is_driven]
    if not all(ball.real for ball in (start, *fractions, *(weight for weight, _ in weights))):
        raise Unproved("a time or a parameter could not be proved real")
    fixed = state.generator(weights)
    drives = [(f, state.generator([(one, matrix)])) for f, matrix in terms if f.is_driven]
    turns = fixed.norm * span.upper() >> 3 * bits
    if isinstance(state, State) and not drives and _approx_squaring_pays(fixed, turns, fractions):
        return _by_squaring(fixed, state, span, fractions, turns.bit_length())
    if not isinstance(state, State) and turns > _MOST_WIDE_TURNS:
        raise Shortfall("the span is too long for long doubles")
    return _by_steps([(_ONE, fixed), *drives], state, start, span, fractions)


def _approx_squaring_pays(generator: Generator, turns: int, fractions: list[Ball]) -> bool:
    """In the time of one entry's product. A radian takes bits/32 orders, a short step bits/6."""
    size, outputs, bits = len(generator.rows), len(fractions), fractions[0].bits // 2
    order = sum(map(len, generator.rows)) + 4 * size
    squaring = turns.bit_length() * size**2 * (size + outputs) // 3
    return turns * order * bits // 32 > squaring + (size + outputs) * order * bits // 6


def _by_steps(
    drives: list[tuple[Expression, Any]],
    state: _State,
    start: Ball,
    span: Ball,
    fractions: list[Ball],
) -> Iterator[_State]:
    bits, waiting = state.bits, fractions[::-1]
    done, length, obstacle = Fraction(0), Fraction(1), Unproved("the last step is too short")
    while waiting:
        tick("Evolution", float(done))
        length = min(length, 1 - done)
        if length * (1 << bits // 2) < 1:
            raise obstacle
        try:
            terms = [expand_term(g, f, start + span * done, span * length, bits) for f, g in drives]
        except Shortfall:
            length, obstacle = length / 2, Unproved("a drive could not be bounded")
            continue
        if strength(terms, bits) > state.strength or any(term.error > bits << 8 for term in terms):
            length, obstacle = length / 2, Shortfall("a drive could not be expanded")
            continue
        step = state.step(terms)
        while waiting:
            tau = ((waiting[-1] - done) / length).rounded(bits)
            if tau.re + tau.rad > 1 << bits and done + length < 1:  # No fraction exceeds 1.
                break
            if tau.re - tau.rad < -1 << bits:
                raise Shortfall("an output time could not be placed in a step")
            waiting.pop()
            yield step.at(tau)
        state, done = step.at(Ball.of(1, bits)), done + length
        length *= 2 if 2 * strength(terms, bits) <= state.strength else 1


def _by_squaring(
    generator: Generator, state: State, span: Ball, fractions: list[Ball], halvings: int
) -> Iterator[State]:
    """For a constant H: the propagator of one step, h = span/2^halvings, is squared repeatedly."""
    bits, size = state.bits, len(state.parts)
    if 2 * halvings > bits:
        raise Shortfall("the span is too long")
    terms = [expand_term(generator, _ONE, span, span / (1 << halvings), bits)]
    basis = [State([(k == j) << bits for k in range(size)], 0, bits) for j in range(size)]
    powers = [[Step(terms, vector).at(Ball.of(1, bits)) for vector in basis]]
    for _ in range(halvings):
        powers.append([_applied(powers[-1], column) for column in powers[-1]])
    for fraction in fractions:
        count = round(Fraction(fraction.re << halvings, 1 << fraction.bits))
        tau, moved = (fraction * (1 << halvings) - count).rounded(bits), state
        if not 0 <= count <= 1 << halvings or tau.upper() > 1 << bits:
            raise Shortfall("an output time could not be placed in a step")
        for place, power in enumerate(powers):
            moved = _applied(power, moved) if count >> place & 1 else moved
        yield Step(terms, moved).at(tau)


def _applied(columns: list[State], state: State) -> State:
    """Uψ, from the columns of a unitary U. It keeps the error of ψ, and adds those of its own."""
    tick("Evolution", 0)
    bits, errors = state.bits, [column.error for column in columns]
    parts = [dot(row, state.parts) >> bits for row in zip(*(column.parts for column in columns))]
    added = ceiling(dot(errors, [abs(part) for part in state.parts]), 1 << bits) + len(parts)
    if added >> bits:
        raise Shortfall("the span is too long")
    return State(parts, state.error + added, bits)

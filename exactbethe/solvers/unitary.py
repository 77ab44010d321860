"""Validated solutions of iψ̇ = H(t)ψ. The flow keeps the 2-norm, so one radius suffices."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import (
    I,
    Vector,
    adjoint,
    approx_log2,
    column,
    midpoints,
    norm_bound,
    recentre,
    widen,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import NeedsPrecision, Undecided
from exactbethe.solvers.hermitian import enclose_spectrum
from exactbethe.solvers.marching import Span, next_span
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian, LinearSeries, approx_best_order

_ALWAYS_DIAGONALISED = 32


@dataclass(frozen=True)
class State:
    """The vectors within `error`, in the 2-norm, of one inside the balls of `centre`."""

    centre: Vector
    error: arb

    def recentred(self) -> "State":
        centre, spread = recentre(self.centre)
        return State(centre, (self.error + spread).abs_upper())

    def balls(self) -> Vector:
        return list(map(widen(acb(0), self.error).__add__, self.centre))


@dataclass(frozen=True)
class UnitaryStep:
    """`at_each` encloses the solution at any times of the span, and `origin` at its start."""

    span: Span
    origin: State
    at_each: Callable[[Sequence[arb]], list[State]]

    def at(self, time: arb) -> State:
        return self.at_each([time])[0]


def propagate(
    hamiltonian: DrivenHamiltonian, state: State, start: arb, stop: arb, accuracy_bits: int
) -> Iterator[UnitaryStep]:
    """Steps from `start` to `stop`, each of which adds an error of about 2^−accuracy_bits."""
    turns = hamiltonian.approx_log2_radians(start, stop)
    size = hamiltonian.size
    if hamiltonian.is_constant and (size <= _ALWAYS_DIAGONALISED or size**2 < 2 ** min(turns, 99)):
        yield _spectral_step(hamiltonian, state.recentred(), Span(start, stop, is_last=True))
    elif 2 ** min(turns, 99) > limits.STEPS * 32:
        raise Undecided(f"the span would take more than {limits.STEPS:,} steps; shorten it")
    else:
        yield from _taylor_steps(hamiltonian, state, start, stop, accuracy_bits)


def _spectral_step(hamiltonian: DrivenHamiltonian, state: State, span: Span) -> UnitaryStep:
    """φ(τ) = X·exp(−iΘτ)·c has the defect (HX − XΘ)·exp(−iΘτ)·c, whatever the gaps are."""
    system = enclose_spectrum(hamiltonian.static.dense)
    weights = midpoints((adjoint(system.vectors) * column(state.centre)).entries())
    offset = norm_bound((system.vectors * column(weights) - column(state.centre)).entries())
    drift = system.residual * norm_bound(weights)

    def at(time: arb) -> State:
        elapsed = time - span.start
        turned = [c * (-I * (elapsed * theta)).exp() for c, theta in zip(weights, system.centres)]
        centre = (system.vectors * column(turned)).entries()
        return State(list(centre), state.error + offset + drift * abs(elapsed))

    return UnitaryStep(span, state, lambda times: list(map(at, times)))


def _series_step(span: Span, series: LinearSeries, origin: State) -> UnitaryStep:
    error, length = origin.error + series.error, span.length

    def at_each(times: Sequence[arb]) -> list[State]:
        positions = [(time - span.start) / length for time in times]
        return [State(centre, error) for centre in series.at_each(positions)]

    return UnitaryStep(span, origin, at_each)


def _taylor_steps(
    hamiltonian: DrivenHamiltonian, state: State, time: arb, stop: arb, accuracy_bits: int
) -> Iterator[UnitaryStep]:
    size, rate = abs(stop - time).abs_upper(), hamiltonian.approx_rate(time)
    size = (4 / rate).mid() if rate * size > 4 else size
    finest, boldness = approx_log2(size) - working_bits(), 2.0
    for _ in range(limits.STEPS):
        checkpoint()
        state, span = state.recentred(), next_span(time, stop, size)
        best_order = approx_best_order(accuracy_bits, hamiltonian.approx_rate(time) * span.length)
        series = hamiltonian.expand(span, state.centre, accuracy_bits, 2 * best_order)
        if series is None:
            size, boldness = (abs(span.length) * 0.6).mid(), 1.05
            if approx_log2(size) < finest:
                raise NeedsPrecision(f"the drive could not be expanded at t = {float(time):.10g}")
            continue
        yield _series_step(span, series, state)
        if span.is_last:
            return
        state, time = State(series(arb(1)), state.error + series.error), span.stop
        size = (abs(span.length) * min(boldness, (best_order / series.order) ** 2)).mid()
        boldness = min(2.0, boldness * 1.05)
    raise Undecided(f"the span takes more than {limits.STEPS:,} steps; shorten it")

"""The verdict on rows that hold whole states or propagators, and the slips that explain them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.floquet import propagators
from exactbethe.checking.amplitudes import misfit
from exactbethe.checking.claims import SeriesClaims
from exactbethe.checking.observing import STATE, Truth, observe
from exactbethe.checking.result import Cause
from exactbethe.checking.series import SeriesJudge
from exactbethe.checking.tolerance import Bounds, Tolerance, bits_at
from exactbethe.models.slips import Run


class StateJudge(SeriesJudge):
    """Each amplitude, or each entry of a propagator, is judged as any other value is."""

    def _state(self, index: int) -> Any:
        return self.claims.states[index] if self.claims.states else None

    def _not_finite(self, index: int) -> str | None:
        state = self._state(index)
        if isinstance(state, np.ndarray):
            is_finite = bool(np.isfinite(state).all())
        else:
            is_finite = all(entry.is_finite for entry in state or ())
        return super()._not_finite(index) if is_finite else "an amplitude is NaN, empty or infinite"

    def _observe(self, times: list[Expression], receive: Callable[[int, Truth], None]) -> None:
        if not self.claims.are_propagators:
            observe(self.run, times, [*self.claims.values, STATE], self.digits, receive)
            return
        matrices = propagators(self.run.model, self.run.start, times, self.digits)
        with working(bits_at(self.digits)):
            for place, matrix in enumerate(matrices):
                receive(place, {STATE: matrix.entries()})

    def _errors(self, index: int, truth: Truth) -> dict[str, tuple[Bounds, Any]]:
        errors = super()._errors(index, truth)
        if (state := self._state(index)) is not None:
            with working(bits_at(2 * self.digits)):  # The least error is found from its square.
                found = misfit(state, truth[STATE], self.claims.up_to_phase, self.tolerance.ball())
            row, column = divmod(found.place, self.run.model.dimension)
            name = f"U[{row}, {column}]" if self.claims.are_propagators else f"amplitude_{column}"
            errors[name] = found.error, found.truth
        return errors


def _changes(claims: SeriesClaims, size: int) -> Iterator[tuple[Cause, SeriesClaims]]:
    def changed(change: Callable[[Any], Any]) -> SeriesClaims:
        states = [None if state is None else change(state) for state in claims.states or ()]
        return replace(claims, states=states)

    if not claims.up_to_phase:
        text = (
            "the rows are right up to a phase, as from a constant in H; allow it with --up-to-phase"
        )
        yield Cause("phase", text), replace(claims, up_to_phase=True)
    if not all(isinstance(state, np.ndarray | None) for state in claims.states or ()):
        return
    text = "the amplitudes are conjugated, as from the wrong sign of i"
    yield Cause("conjugated", text), changed(np.conj)
    yield Cause("reversed-basis", "the basis is in the opposite order"), changed(np.flip)
    if claims.are_propagators:
        text = "the propagator is transposed: its rows are where the basis states go"
        yield Cause("transposed", text), changed(lambda u: u.reshape(size, size).T.ravel())
        text = "the propagator is inverted: it is exp(+iHt)"
        yield (
            Cause("time-reversed", text),
            changed(lambda u: u.reshape(size, size).T.conj().ravel()),
        )
    elif len(claims.times) == size and all(state is not None for state in claims.states or ()):
        text = "the states stand in columns, and not in rows; transpose them"
        yield Cause("transposed", text), replace(claims, states=list(np.array(claims.states).T))


def state_causes(run: Run, claims: SeriesClaims, tolerance: Tolerance) -> Iterator[Cause]:
    """The first slip under which every row is proved to pass."""
    for cause, changed in _changes(claims, run.model.dimension):
        if all(row.verdict == "certified" for row in StateJudge(run, changed, tolerance).judge()):
            yield cause
            return

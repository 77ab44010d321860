"""A model, with the initial state and the output times of its evolution."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from numbers import Number
from typing import Any

from exactbethe import limits
from exactbethe.adapters import door
from exactbethe.arithmetic.expression import Expression, real_constant
from exactbethe.errors import InputError, naming, quoted
from exactbethe.models.arrays import as_list
from exactbethe.models.base import Model
from exactbethe.models.states import Amplitudes, Eigenstate, InitialState


@dataclass(frozen=True)
class Times:
    """The state is given at `start`. Output times may come in any order, on either side of it."""

    start: Expression
    listed: tuple[Expression, ...] = ()
    stop: Expression | None = None
    points: int = 0

    @staticmethod
    def listing(at: object, start: object = 0) -> "Times":
        with naming("start"):
            origin = real_constant(start)
        with naming("the output times"):
            if isinstance(at, range) and at[limits.OUTPUT_TIMES :]:
                at = at[: limits.OUTPUT_TIMES + 1]
            times = as_list(at)
            if not 1 <= len(times) <= limits.OUTPUT_TIMES:
                raise InputError(f"give from 1 to {limits.OUTPUT_TIMES:,} of them")
            return Times(origin, tuple(map(real_constant, times)))

    @staticmethod
    def grid(start: object, stop: object, points: object) -> "Times":
        with naming("start"):
            origin = real_constant(start)
        with naming("stop"):
            end = real_constant(stop)
        least = 1 if origin == end else 2
        count = limits.whole_number("points", points, least, limits.OUTPUT_TIMES)
        return Times(origin, stop=end, points=count)

    def __len__(self) -> int:
        return self.points or len(self.listed)

    def __iter__(self) -> Iterator[Expression]:
        if self.stop is None:
            yield from self.listed
            return
        span, last = self.stop - self.start, self.points - 1
        origin, length = self.start.rational, span.rational
        for part in (Fraction(k, last) for k in range(last)):
            if origin is None or length is None:
                yield self.start + span * part
            else:
                yield Expression.exact(origin + length * part)
        yield self.stop

    def outputs(self) -> list[Expression]:
        return list(self)

    def settings(self) -> dict[str, Any]:
        if self.stop is None:
            return {"start": self.start.text, "at": [time.text for time in self.listed]}
        return {"start": self.start.text, "stop": self.stop.text, "points": self.points}


def initial_state(value: Any) -> Any:
    """A ket, an array or a list stands for its amplitudes."""
    if isinstance(value, list | tuple) or hasattr(value, "shape"):
        with naming("the initial state"):
            vector = door.vector_of(value)
            if min(getattr(vector, "shape", ())[1:], default=1) > 1:
                raise InputError("a density matrix or a row is no state here; give a ket")
            return Amplitudes(vector)
    return value


def _initial_settings(initial: InitialState, model: Model) -> dict[str, Any]:
    """A quench to operators, samples or functions is stated as the model has read them."""
    if not isinstance(initial, Eigenstate) or all(
        isinstance(value, str | Number) for value in initial.overrides.values()
    ):
        return initial.settings()
    source = initial.source(model)
    # A model does not state a default, but a quench from one must.
    read = {**getattr(source, "defaults", {}), **source.settings()}
    stated = {key: read.get(key, value) for key, value in initial.overrides.items()}
    return {
        "eigenstate": initial.index,
        "model": {key: value for key, value in stated.items() if value is not None},
    }


@dataclass(frozen=True)
class Problem:
    """What `load` returns. `roots`, `evolve`, `check`, `study` and `sweep` take it for a model.

    Attributes:
        model: The model of `[model]`.
        initial: The state of `[initial]`, or None.
        times: The output times of `[time]`, or None. Iterating gives them as exact expressions.

    Example:
        >>> import pathlib, exactbethe as eb
        >>> _ = pathlib.Path("ring.toml").write_text(eb.example("heisenberg"), encoding="utf-8")
        >>> problem = eb.load("ring.toml")
        >>> problem.model.dimension, problem.initial, problem.times
        (20, None, None)
    """

    model: Model
    initial: InitialState | None = None
    times: Times | None = None

    def __post_init__(self) -> None:
        if isinstance(self.model, str | os.PathLike):
            raise InputError(
                f"expected a model; for a problem file, give load({str(self.model)!r})"
            )
        if not isinstance(self.model, Model):
            raise InputError(f"expected a model, such as Dimer(...), not {quoted(self.model)}")
        if not isinstance(self.initial, InitialState | None):
            raise InputError(
                "the initial state must be an Eigenstate, Fock, Amplitudes, Roots or a ket, "
                f"not {quoted(self.initial)}"
            )

    @staticmethod
    def of(
        model: "Model | Problem",
        initial: object = None,
        times: object = None,
        start: object = None,
    ) -> "Problem":
        """The problem that a function's arguments state. They override a given Problem's parts."""
        base = model if isinstance(model, Problem) else Problem(model)
        origin = base.start if start is None else start
        if start is not None and isinstance(times, Times | None):
            stated = times or base.times
            times = stated.outputs() if stated else [start]
        if times is not None and not isinstance(times, Times):
            times = Times.listing(times, origin)
        state = base.initial if initial is None else initial_state(initial)
        return Problem(base.model, state, times or base.times)

    @property
    def start(self) -> Expression:
        return self.times.start if self.times else Expression.exact(0)

    def settings(self) -> dict[str, Any]:
        """The problem file's tables, as JSON, with every value as exact text."""
        tables = {"model": {"kind": self.model.kind, **self.model.settings()}}
        if self.initial:
            tables["initial"] = _initial_settings(self.initial, self.model)
        if self.times:
            tables["time"] = self.times.settings()
        return tables

"""Proves the samples of a large `evolve` result, in long doubles."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import Box, real_pairs, require_digits, require_inside
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.large.building import Tables
from exactbethe.recheck.large.starting import initial_state
from exactbethe.recheck.large.stepping import WideState
from exactbethe.recheck.large.tables import (
    BITS,
    Array,
    Table,
    ball,
)
from exactbethe.recheck.models import Model
from exactbethe.recheck.moments import Sample, states_at
from exactbethe.recheck.outcomes import Unproved, Wrong, tick

_PLAIN = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,99})?(e[-+]?[0-9]{1,3})?")


def proved_samples(
    problem: Field, model: Model, start: Expression, wanted: dict[Sample, Expression], digits: int
) -> Iterator[Sample]:
    """Those that these bounds can confirm. A false one raises Wrong."""
    tables = Tables(model)
    names = {name for sample in wanted for name in sample.observables}
    observables = {name: tables.observable(name) for name in names}
    with np.errstate(all="ignore"):
        initial, is_phase_sure = initial_state(problem, model, start, digits)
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

"""Proves an `evolve` result again, from Schrödinger's equation in the model's own basis."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import TypeVar

from exactbethe.recheck.balls import Ball, Matrix, Vector, applied, inner
from exactbethe.recheck.claims import Box, Interval, RootSet, require_digits, require_inside
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.initial import Preparation
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import (
    Ledger,
    Shortfall,
    Unproved,
    Wrong,
    escalate,
    first_bits,
    tick,
)
from exactbethe.recheck.propagation import propagate
from exactbethe.recheck.schedules import Times, chronological
from exactbethe.recheck.steps import State
from exactbethe.recheck.zeros import ROOTS_PROVED, has_roots

_Key = TypeVar("_Key")

_KNOWN = (
    "t",
    "amplitudes",
    "observables",
    "roots",
    "z",
    "roots_at_infinity",
    "distance",
    "residual",
)


def _ball(field: Field) -> Interval | Box:
    return Box(field) if "re" in field else Interval(field)


@dataclass(frozen=True, eq=False)
class _Sample:
    place: str
    t: Interval
    amplitudes: list[Box]
    observables: dict[str, Interval | Box]
    roots: RootSet | None

    @staticmethod
    def read(field: Field, model: Model) -> "_Sample":
        tick("Reading", 0)
        field["observables"].only(*model.observables)
        field.get("distance", "0").decimal()
        field.get("residual", "0").decimal()
        return _Sample(
            field.place,
            Interval(field["t"]),
            [Box(amplitude) for amplitude in field["amplitudes"].items(model.dimension)],
            {name: _ball(field["observables"][name]) for name in model.observables},
            RootSet.within(field),
        )


def check_trajectory(
    document: Field, model: Model, initial: Preparation, times: Times, digits: int, ledger: Ledger
) -> None:
    fields = document["samples"].items()
    samples = [_Sample.read(field, model) for field in fields]
    ledger.pass_over(
        "The samples' other entries", (k for f in fields for k in f.other_keys(_KNOWN))
    )
    is_exact = _read_route(document, ledger)
    has_any_roots = any(sample.roots for sample in samples)
    if has_any_roots and model.roots_left_out:
        ledger.not_checked.append(model.roots_left_out)
    for sample in samples:
        tick("Reading", 0)
        require_digits([sample.t, *sample.amplitudes, *sample.observables.values()], digits)
        if sample.roots:
            sample.roots.require_form(sample.place, model.root_count, digits)
    waiting = _timed(samples, times, digits, document["verdict"].value == "certified")
    pivot = 0  # One phase must serve every sample, so the first that is proved settles it.

    def attempt(bits: int) -> None:
        """Samples that fall short stay waiting, for the next precision."""
        nonlocal pivot
        operators, (vector, phases), shortfall = model.operators(bits), initial(bits), None

        def prove(sample: _Sample, state: Vector, phase: Ball) -> None:
            turned = [amplitude * phase for amplitude in state]
            _prove(sample, waiting[sample], turned, model, operators, digits, is_exact)

        states = states_at(model, operators, vector, times.start, dict(waiting))
        for sample, state in states:
            tick("Evolution", 1 - len(waiting) / len(samples))
            if not ledger.proved:
                needed = _needed_phase(sample, state)
                _, pivot = min(((phase - needed).upper(), k) for k, phase in phases.items())
                if 0 not in phases and (phases[pivot] - needed).lower() > 0:
                    for pair in chain([(sample, state)], states):
                        with suppress(Unproved):  # Only what no phase at all can mend is false.
                            prove(*pair, needed)
                    raise Unproved(
                        "the initial phase fits no amplitude that verify can tell from 0"
                    )
            if pivot not in phases:
                raise Unproved("the initial state's phase could not be fixed")
            with ledger.noting_doubt(sample.place):
                try:
                    prove(sample, state, phases[pivot])
                    ledger.proved += 1
                except Shortfall as error:
                    shortfall = Shortfall(f"{sample.place}: {error}")
                    continue
            del waiting[sample]
        if shortfall:
            raise shortfall

    try:
        if samples:
            escalate(attempt, first_bits(digits) + 8 * model.dimension * has_any_roots)
    finally:
        if ledger.proved:
            ledger.checked.append(
                f"Samples, {ledger.proved:,} in all: each time is the one asked for, and the "
                "amplitudes and observables hold those of a new solution of Schrödinger's equation."
            )
        if ledger.proved and has_any_roots and not model.roots_left_out:
            ledger.checked.append(ROOTS_PROVED)
    if ledger.proved == times.count:
        ledger.checked.append("Completeness: there is exactly one sample for each output time.")


def _needed_phase(sample: _Sample, state: Vector) -> Ball:
    """Holds every u for which the sample's amplitudes can hold uψ, since u = ⟨ψ|uψ⟩."""
    return inner(state, [box.ball(state[0].bits) for box in sample.amplitudes])


def _read_route(document: Field, ledger: Ledger) -> bool:
    """Whether the method is `exact`, which gives no roots."""
    if "distance" in document:
        document["distance"].decimal()
        ledger.not_checked.append("The distance between the two routes: it describes the run.")
    if any("residual" in sample for sample in document["samples"].items()):
        ledger.not_checked.append("The residuals of the root equations: they describe the run.")
    if "charts" in document:
        for span in document["charts"].items():
            Interval(span["from"])
            Interval(span["to"])
            span["chart"].choice("roots", "polynomial")
        ledger.not_checked.append("The charts: they describe the run.")
    return document["method"].choice("bethe", "general", "exact") == "exact"


def _timed(
    samples: list[_Sample], times: Times, digits: int, is_whole: bool
) -> dict[_Sample, Expression]:
    """Each sample's exact time. Samples follow the order asked for; a partial file skips some."""
    if len(samples) > times.count or (is_whole and len(samples) < times.count):
        raise Wrong(f"the problem asks for {times.count:,} samples, and there are {len(samples):,}")
    asked = map(times.at, range(times.count))
    timed: dict[_Sample, Expression] = {}
    for sample in samples:
        tick("Times", len(timed) / len(samples))
        for time in asked:
            if escalate(partial(_is_at, sample.t, time, digits), first_bits(digits)):
                timed[sample] = time
                break
            if is_whole:
                break
        if sample not in timed:
            raise Wrong(f"{sample.t.place} is not the time that the problem asks for")
    return timed


def _is_at(claim: Interval, time: Expression, digits: int, bits: int) -> bool:
    if time.rational is not None:
        return claim.low <= time.rational <= claim.high
    truth = time.ball(bits)
    answer = claim.holds(truth.re, truth.rad, bits)
    if answer is None:
        raise claim.doubt(truth.rad, bits, digits)
    return answer


def states_at(
    model: Model,
    operators: list[Matrix],
    initial: Vector,
    start: Expression,
    wanted: dict[_Key, Expression],
) -> Iterator[tuple[_Key, Vector]]:
    """The state for each sample: at the start, then forward, then backward, piece by piece."""
    sides = {sample: time.compare(start) for sample, time in wanted.items()}
    yield from ((sample, initial) for sample, side in sides.items() if side == 0)
    ends = [end for schedule in model.schedules.values() for end in schedule.ends]
    for sign in (1, -1):
        ahead = [sample for sample, side in sides.items() if side == sign]
        ahead.sort(key=lambda sample: chronological(wanted[sample]), reverse=sign > 0)
        if not ahead:
            continue
        here, last, state = start, wanted[ahead[0]], State.of(initial)
        cuts = [end for end in ends if end.compare(start) == sign == last.compare(end)]
        for cut in [*sorted(cuts, key=chronological, reverse=sign < 0), last]:
            if cut.compare(here) == 0:
                continue
            reached = []
            while ahead and wanted[ahead[-1]].compare(cut) != sign:
                reached.append(ahead.pop())
            pieces = model.pieces_at(here if sign > 0 else cut)
            terms = list(zip(model.coefficients(pieces), operators, strict=True))
            states = propagate(terms, state, [here, *(wanted[sample] for sample in reached), cut])
            yield from ((sample, next(states).balls()) for sample in reached)
            here, state = cut, next(states)


def _prove(
    sample: _Sample,
    time: Expression,
    state: Vector,
    model: Model,
    operators: list[Matrix],
    digits: int,
    is_exact: bool,
) -> None:
    bits = state[0].bits
    terms = zip(model.weights_at(time, bits), operators, strict=True)
    energies = (weight * inner(state, applied(operator, state)) for weight, operator in terms)
    truths = model.observe(state) | {"energy": sum(energies, Ball.of(0, bits))}
    claims = [(claim, truths[name]) for name, claim in sample.observables.items()]
    pairs = [(claim, truth) for claim, truth in claims if isinstance(claim, Interval)]
    for box, truth in [*claims, *zip(sample.amplitudes, state, strict=True)]:
        if isinstance(box, Box):
            pairs += [(box.re, truth), (box.im, -truth.times_i())]
    require_inside(pairs, digits)
    if sample.roots is None:
        if not is_exact and model.is_ladder(time, bits):
            raise Unproved("its roots are missing")
    elif not model.roots_left_out:
        polynomial = model.polynomial(model.values_at(time, bits), state, sample.roots.variable)
        if not has_roots(polynomial, sample.roots, digits):
            raise Wrong(f"the roots of {sample.place} are wrong")

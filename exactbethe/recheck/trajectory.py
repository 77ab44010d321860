"""Proves an `evolve` result again, from Schrödinger's equation in the model's own basis."""

from contextlib import suppress
from functools import partial
from itertools import chain

from exactbethe.recheck.balls import Ball, Matrix, Vector, applied, inner
from exactbethe.recheck.claims import (
    Interval,
    real_pairs,
    require_inside,
)
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.free_runs import orbitals_at
from exactbethe.recheck.initial import Preparation, read_initial
from exactbethe.recheck.models import Model
from exactbethe.recheck.moments import Sample, states_at
from exactbethe.recheck.orbitals import Orbitals
from exactbethe.recheck.outcomes import (
    Ledger,
    Shortfall,
    Unproved,
    Wrong,
    escalate,
    first_bits,
    tick,
)
from exactbethe.recheck.records import check_charts, check_route
from exactbethe.recheck.schedules import Times
from exactbethe.recheck.steps import State
from exactbethe.recheck.zeros import has_factors

_MOST_WIDE_DIGITS, _FEW, _MOST_IN_INTEGERS = 13, 32, 5000
_NO_ROOTS = "A sample has no roots where none were proved to exist."
_ROOTS_LEFT_OUT = "At some times the roots depend on far more digits of the state than were asked"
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


def check_trajectory(
    document: Field, model: Model, times: Times, digits: int, ledger: Ledger
) -> None:
    fields = document["samples"].items()
    samples = [Sample.read(field, model, digits) for field in fields]
    ledger.doubt_keys("the samples", (k for f in fields for k in f.other_keys(_KNOWN)))
    names = {name for sample in samples for name in sample.observables}
    ledger.doubt_keys(
        "the observables", (k for f in fields for k in f["observables"].other_keys(names))
    )
    if any(sample.observables.keys() != names for sample in samples):
        ledger.doubts.append("some samples lack an observable that others have")
    is_exact = check_route(document, model.methods, digits, ledger)
    has_any_roots = any(sample.roots for sample in samples)
    needs_roots = not is_exact and _account_for_missing_roots(document, samples, model, ledger)
    waiting = _timed(samples, times, digits, document["verdict"].value == "certified")
    start = Interval.around(times.start.ball(first_bits(digits)))
    check_charts(document, start, [sample.t for sample in samples])
    pivot = 0  # One phase must serve every sample, so the first that is proved settles it.

    def attempt(initial: Preparation, bits: int) -> None:
        """Samples that fall short stay waiting, for the next precision."""
        nonlocal pivot
        operators, (vector, phases), shortfall = model.operators(bits), initial(bits), None
        observables = {name: model.observable(name, bits) for name in names}
        with_z = {s: time for s, time in waiting.items() if s.roots and s.roots.variable == "z"}
        free = orbitals_at(document["problem"], model, times.start, with_z, bits) if with_z else {}

        def prove(sample: Sample, state: Vector, phase: Ball) -> None:
            time, turned = waiting[sample], [amplitude * phase for amplitude in state]
            _prove(sample, time, turned, model, operators, observables, digits)
            if sample.roots:
                _prove_roots(sample, time, turned, model, free.get(sample))
            elif needs_roots and model.is_ladder(time, bits):
                raise Unproved("its roots are missing")

        moved = states_at(model, operators, State.of(vector), times.start, dict(waiting))
        states = ((sample, state.balls()) for sample, state in moved)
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
        is_wide = digits <= _MOST_WIDE_DIGITS and model.dimension > _FEW and not has_any_roots
        if waiting and is_wide:
            for sample, time in waiting.items():
                if needs_roots and model.is_ladder(time, first_bits(digits)):
                    ledger.doubts.append(f"{sample.place}: its roots are missing")
            _in_long_doubles(document["problem"], model, times, waiting, digits, ledger)
        if waiting and model.dimension > _MOST_IN_INTEGERS:
            raise Unproved(f"at these digits verify stops at {_MOST_IN_INTEGERS:,} basis states")
        if waiting:
            _ = [sample.amplitudes for sample in waiting]  # One may be too wide, or damaged.
            initial = read_initial(document["problem"], model, times.start, digits)
            escalate(
                partial(attempt, initial), first_bits(digits) + 2 * model.dimension * has_any_roots
            )
    finally:
        if ledger.proved:
            ledger.checked.append(
                f"Samples, {ledger.proved:,} in all: each time is the one asked for, and the "
                "amplitudes and observables hold those of a new solution of Schrödinger's equation."
            )
        if ledger.proved and has_any_roots:
            ledger.checked.append(model.roots_proved)
    if ledger.proved == times.count:
        ledger.checked.append("Completeness: there is exactly one sample for each output time.")


def _account_for_missing_roots(
    document: Field, samples: list[Sample], model: Model, ledger: Ledger
) -> bool:
    """A run that leaves roots out says so in a note. True if a ladder's must all be there."""
    bare = [sample for sample in samples if not sample.roots]
    notes = [note.of_type(str) for note in document.get("notes", []).items()]
    if not any(note.startswith(_ROOTS_LEFT_OUT if model.hopping else _NO_ROOTS) for note in notes):
        if not model.hopping:  # A ladder's state has none where its hopping is 0.
            ledger.doubts += [f"{sample.place}: its roots are missing" for sample in bare]
        return True
    if bare:
        ledger.not_checked.append(
            f"Whether the samples that list no roots, {len(bare):,} in all, have any."
        )
    return False


def _in_long_doubles(
    problem: Field,
    model: Model,
    times: Times,
    waiting: dict[Sample, Expression],
    digits: int,
    ledger: Ledger,
) -> None:
    """The samples that are left `waiting` must be within the reach of integers."""
    from exactbethe.recheck.large.evolving import proved_samples

    reason, every = "its ball is too narrow for long doubles to confirm", dict(waiting)
    try:
        for sample in proved_samples(problem, model, times.start, every, digits):
            del waiting[sample]
            ledger.proved += 1
    except Unproved as doubt:
        reason = str(doubt)
    if waiting and model.dimension > _MOST_IN_INTEGERS:
        raise Unproved(f"{next(iter(waiting)).place}: {reason}")
    if waiting and "eigenstate" in problem["initial"]:  # One phase must serve every sample.
        waiting |= every
        ledger.proved = 0


def _needed_phase(sample: Sample, state: Vector) -> Ball:
    """Holds every u for which the sample's amplitudes can hold uψ, since u = ⟨ψ|uψ⟩."""
    return inner(state, [box.ball(state[0].bits) for box in sample.amplitudes])


def _timed(
    samples: list[Sample], times: Times, digits: int, is_whole: bool
) -> dict[Sample, Expression]:
    """Each sample's exact time. Samples follow the order asked for; a partial file skips some."""
    if len(samples) > times.count or (is_whole and len(samples) < times.count):
        raise Wrong(f"the problem asks for {times.count:,} samples, and there are {len(samples):,}")
    asked = map(times.at, range(times.count))
    timed: dict[Sample, Expression] = {}
    for sample in samples:
        tick("Times", len(timed) / len(samples))
        for time in asked:
            if escalate(partial(sample.t.holds_constant, time, digits), first_bits(digits)):
                timed[sample] = time
                break
            if is_whole:
                break
        if sample not in timed:
            raise Wrong(f"{sample.t.place} is not the time that the problem asks for")
    return timed


def _prove(
    sample: Sample,
    time: Expression,
    state: Vector,
    model: Model,
    operators: list[Matrix],
    observables: dict[str, Matrix | None],
    digits: int,
) -> None:
    bits = state[0].bits
    terms = zip(model.weights_at(time, bits), operators, strict=True)
    energies = (weight * inner(state, applied(operator, state)) for weight, operator in terms)
    truths = model.observe(state) | {"energy": sum(energies, Ball.of(0, bits))}
    truths |= {
        name: inner(state, applied(a, state)) for name, a in observables.items() if a is not None
    }
    claims = [(claim, truths[name]) for name, claim in sample.observables.items()]
    require_inside(real_pairs([*claims, *zip(sample.amplitudes, state, strict=True)]), digits)


def _prove_roots(
    sample: Sample, time: Expression, state: Vector, model: Model, orbitals: Orbitals | None
) -> None:
    assert sample.roots is not None
    if orbitals and model.is_ladder(time, state[0].bits):
        is_true = has_factors(orbitals, sample.roots, sample.digits)
    else:
        is_true = model.has_roots(time, state, sample.roots, sample.digits)
    if not is_true:
        raise Wrong(f"the roots of {sample.place} are wrong")

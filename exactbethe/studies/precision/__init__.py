"""`study precision`: the digits that unvalidated runs keep, in each arithmetic and formulation."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from exactbethe import limits
from exactbethe.arithmetic.budget import progress
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import verdict_of
from exactbethe.errors import InputError, Refuted, Undecided, naming
from exactbethe.models.arrays import as_list
from exactbethe.models.ladders.family import LadderFamily
from exactbethe.models.ladders.float_equations import Inapplicable
from exactbethe.models.states import level_index
from exactbethe.solvers.guesses.arithmetics import FLOAT32, FLOAT64, Arithmetic, Software
from exactbethe.studies.families import family_of
from exactbethe.studies.precision import trends
from exactbethe.studies.precision.advice import advise, best_of
from exactbethe.studies.precision.dynamics import Evolution
from exactbethe.studies.precision.result import EXPANSIONS, FORMULATIONS, Advice, Precision, Run
from exactbethe.studies.precision.statics import Eigenproblem

_BITS = {"evolution": (32, 44), "eigenstate": (36, 72, 113, 160, 237)}
_LEAST_BITS, _MOST_BITS, _MOST_PRECISIONS, _MOST_EFFORT = 11, 30_000, 100, 10**6
_NO_DEGENERACY = "No degeneracy was found nearby, so there are no runs against the distance to one."
_FAVOURED = (
    "Each run starts beside the certified answer, and Newton's method keeps the exact Jacobian of "
    "that answer. A program that has to find the roots may need more bits."
)


def _precisions(bits: object) -> list[int]:
    with naming("bits"):
        listed = [bits] if isinstance(bits, int) else as_list(bits)
        if len(listed) > _MOST_PRECISIONS:
            raise InputError(f"give at most {_MOST_PRECISIONS} precisions")
    return sorted({limits.whole_number("bits", one, _LEAST_BITS, _MOST_BITS) for one in listed})


def _measure(
    study: Precision, arithmetics: Sequence[Arithmetic], run: Callable[[str, Arithmetic], Run]
) -> None:
    """The cheap linear formulations come first, so that a time limit leaves some advice."""

    def run_at(name: str, bits: int) -> Run:
        return run(name, Software(bits))

    for done, name in enumerate(reversed(FORMULATIONS)):
        runs: list[Run] = []
        try:
            for arithmetic in arithmetics:
                progress("Unvalidated runs", done / len(FORMULATIONS))
                runs.append(run(name, arithmetic))
            study.advice.insert(0, advise(name, runs, study.digits, partial(run_at, name)))
        except Inapplicable as reason:
            study.advice.insert(0, Advice(name, None, False, remark=str(reason)))
        finally:
            study.runs[:0] = runs
            study.best = best_of(study.advice)


def _fill(study: Precision, problem: Problem, family: LadderFamily) -> None:
    arithmetics = [FLOAT32, FLOAT64, *map(Software, study.bits)]
    # Beyond the digits of any listed run, and beyond the true error of the Bethe route.
    digits = max(study.digits, *(one.bits * 31 // 100 for one in arithmetics)) + 20
    has_roots = family.count and family.model.hopping(family.values).sign()
    if study.task == "evolution":
        evolution = Evolution(family.model, problem, max(digits, 50 + family.count), study.effort)
        _measure(study, arithmetics, evolution.run)
        study.waste += evolution.waste()
    if not has_roots:
        return
    eigenproblem = Eigenproblem(family, study.state, digits)
    if study.task == "eigenstate":
        study.notes.append(_FAVOURED)
        _measure(study, arithmetics, eigenproblem.run)
        study.waste += filter(None, map(eigenproblem.waste, sorted({53, *study.bits})))
    with suppress(Inapplicable):
        study.expansions += (eigenproblem.expand(n, one) for n in EXPANSIONS for one in arithmetics)
    study.against_size += trends.against_size(family, study.state)
    study.degeneracy = trends.nearby_degeneracy(family)
    if study.degeneracy:
        study.against_distance += trends.against_distance(family, study.degeneracy)
    else:
        study.notes.append(_NO_DEGENERACY)


def precision(
    problem: Problem, *, digits: int = 30, state: int = 0, bits: object = None, effort: int = 1
) -> Precision:
    """Of the evolution, if the problem has one; else of the roots of the eigenstate `state`.

    mpmath runs at each of `bits`, and at the bits that are advised for `digits`.
    """
    model, times = problem.model, problem.times
    digits = limits.whole_number("digits", digits, 1, limits.DIGITS - 20)
    family: LadderFamily = family_of(
        "precision", model, model.values_at(problem.start), LadderFamily
    )
    evolves = problem.initial and times and any(time.compare(times.start) for time in times)
    task = "evolution" if evolves else "eigenstate"
    if not evolves:
        family.require_roots()
        if not family.count:
            raise InputError("with M = 0 there are no roots to compute; raise M")
    study = Precision(
        verdict="certified",
        digits=digits,
        problem=problem.settings(),
        notes=list(model.notes),
        task=task,
        state=level_index("state", state, model.dimension),
        bits=_precisions(_BITS[task] if bits is None else bits),
        effort=limits.whole_number("effort", effort, 1, _MOST_EFFORT),
    )
    try:
        with np.errstate(all="ignore"):
            _fill(study, problem, family)
    except (Refuted, Undecided) as error:
        study.verdict, study.reason = verdict_of(error)
    return study

"""The roots of a run of free bosons: each orbital evolves as one boson does, up to a phase."""

from typing import TypeVar

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.initial import eigenstate_of
from exactbethe.recheck.ladders import Dimer
from exactbethe.recheck.models import Model
from exactbethe.recheck.moments import states_at
from exactbethe.recheck.orbitals import Orbitals, eigen_orbitals
from exactbethe.recheck.steps import State

_Key = TypeVar("_Key")


def orbitals_at(
    problem: Field, model: Model, start: Expression, wanted: dict[_Key, Expression], bits: int
) -> dict[_Key, Orbitals]:
    """Those of each sample that the bosons reach with no interaction, from known orbitals."""
    if not (isinstance(model, Dimer) and model.is_free_at(start)):
        return {}
    initial = _initial_orbitals(problem, model, start, bits)
    if not initial:
        return {}
    if not model.is_always_free:
        return {key: initial for key, time in wanted.items() if time == start}
    lone, found = Dimer(Field(problem["model"].value | {"N": 1})), dict[_Key, Orbitals]()
    for orbital, count in initial:
        moved = states_at(lone, lone.operators(bits), State.of(orbital), start, wanted)
        for key, state in moved if count else ():
            found.setdefault(key, []).append((state.balls(), count))
    return found


def _initial_orbitals(problem: Field, model: Dimer, start: Expression, bits: int) -> Orbitals:
    table, zero, one = problem["initial"], Ball.of(0, bits), Ball.of(1, bits)
    if "fock" in table:
        in_a = model.fock_index(table["fock"])
        return [([zero, one], in_a), ([one, zero], model.size - in_a)]
    if "eigenstate" in table:
        source, rank = eigenstate_of(problem, model)
        if isinstance(source, Dimer) and source.is_free_at(start):
            return eigen_orbitals(source.weights_at(start, bits), model.size, rank)
    return []

"""`study conditioning`: how far rounding can move each eigenstate's roots, and why."""

from exactbethe import limits
from exactbethe.arithmetic.budget import progress
from exactbethe.certify.problem import Problem
from exactbethe.certify.result import verdict_of
from exactbethe.errors import Refuted, Undecided
from exactbethe.models.chains.family import ChainFamily
from exactbethe.models.ladders.family import LadderFamily
from exactbethe.models.states import level_index
from exactbethe.studies.conditioning.chains import chain_states
from exactbethe.studies.conditioning.ladders import ladder_states
from exactbethe.studies.conditioning.result import Conditioning, StateConditioning
from exactbethe.studies.families import family_of

_IN_Z = "At c = 0, λ does not exist, so distances and sensitivities are those of z."
_NO_PAIR = "A state with fewer than two finite roots has no separation, which is given as null."
_UNBOUNDED = (
    "Where roots cannot be told from each other or from a pole, a quantity with no proved finite "
    "bound is null, beside a proved lower bound."
)


def conditioning(problem: Problem, *, digits: int = 30, state: int | None = None) -> Conditioning:
    """The conditioning of every eigenstate, or of the one at `state`, at the problem's start."""
    model = problem.model
    digits = limits.whole_number("digits", digits, 1, limits.DIGITS)
    index = None if state is None else level_index("state", state, model.dimension)
    notes = list(model.notes)
    if not model.is_constant:
        notes.append(f"The model is driven; these are its eigenstates at t = {problem.start.text}.")
    states: list[StateConditioning] = []
    failure: Refuted | Undecided | None = None
    variable, wanted = "roots", model.dimension if index is None else 1
    try:
        values = model.values_at(problem.start)
        family = family_of("conditioning", model, values, LadderFamily, ChainFamily)
        if isinstance(family, LadderFamily):
            family.require_roots()
            variable = family.variable
            indices = range(model.dimension) if index is None else [index]
            for found in ladder_states(family, indices, digits):
                states.append(found)
                if len(states) < wanted:
                    progress("Eigenstates", len(states) / wanted)
        else:
            chain_states(model, values, family, index, digits, states)
    except (Refuted, Undecided) as error:
        failure = error
    notes += [_IN_Z] * (variable == "z")
    notes += [_NO_PAIR] * any(found.root_count in (0, 1) for found in states)
    notes += [_UNBOUNDED] * any(found.at_least for found in states)
    notes += dict.fromkeys(found.note for found in states if found.note)
    verdict, reason = verdict_of(failure)
    return Conditioning(
        verdict=verdict,
        reason=reason,
        digits=digits,
        problem=problem.settings(),
        notes=notes,
        state=index,
        variable=variable,
        complete=failure is None and len(states) == model.dimension,
        states=states,
    )

"""The model and the initial state that a problem states."""

from collections.abc import Callable
from functools import partial

from exactbethe.recheck.balls import Ball, Vector, normalised
from exactbethe.recheck.chains.hubbard import Hubbard
from exactbethe.recheck.chains.richardson import Richardson
from exactbethe.recheck.chains.xxz import TV, XXZ
from exactbethe.recheck.eigenvalues import Levels, as_block
from exactbethe.recheck.eigenvectors import enclose_eigenvector
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.ladders import Dimer, TavisCummings
from exactbethe.recheck.matrices import Matrices
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Shortfall, Unproved, escalate
from exactbethe.recheck.spins.model import Spins

Phases = dict[int, Ball]  # By the amplitude that each makes positive.
# At a number of bits, a unit vector, and phases of which any one makes it the initial state.
Preparation = Callable[[int], tuple[Vector, Phases]]

_SEARCH_BITS = 8192  # How far `evolve` looks for a tiny first amplitude, in a small matrix.

_KINDS: dict[str, Callable[[Field], Model]] = {
    "dimer": Dimer,
    "tavis-cummings": TavisCummings,
    "matrix": Matrices,
    "xxz": XXZ,
    "t-v": TV,
    "hubbard": Hubbard,
    "richardson": Richardson,
    "spins": Spins,
}


def read_model(table: Field) -> Model:
    kind = table["kind"].of_type(str)
    if kind not in _KINDS:
        raise Unproved(f"verify knows the kinds {', '.join(_KINDS)}, and not {kind[:40]!a}")
    return _KINDS[kind](table)


def eigenstate_of(problem: Field, model: Model) -> tuple[Model, int]:
    """The model whose eigenstate is the initial state, and its rank."""
    table = problem["initial"]
    table.only("eigenstate", "model")
    index = table["eigenstate"].whole(-model.dimension, model.dimension - 1) % model.dimension
    return _quenched(problem["model"], table["model"], model) if "model" in table else model, index


def read_initial(problem: Field, model: Model, start: Expression, digits: int) -> Preparation:
    table = problem["initial"]
    if "eigenstate" in table:
        source, index = eigenstate_of(problem, model)
        return partial(_eigenstate, source, start, index, digits)
    if "fock" in table:
        table.only("fock")
        place = model.fock_index(table["fock"])
        values = [Expression.of(0)] * model.dimension
        values[place] = Expression.of(1)
    elif "roots" in table:
        table.only("roots")
        values = [root.constant() for root in table["roots"].items(model.root_count)]
    else:
        table.only("amplitudes")
        values = [amplitude.constant() for amplitude in table["amplitudes"].items(model.dimension)]
        if not any(value.terms for value in values):
            raise table["amplitudes"].damaged("this is the zero vector")

    def prepare(bits: int) -> tuple[Vector, Phases]:
        vector = [value.ball(bits) for value in values]
        if "roots" in table:
            vector = model.bethe_vector(start, vector, bits)
        return normalised(vector), {0: Ball.of(1, bits)}

    return prepare


def _quenched(table: Field, changes: Field, model: Model) -> Model:
    """The model before the quench. Giving one of c and c2 drops the other."""
    dropped = {"c", "c2"} if "c" in changes or "c2" in changes else set()
    kept = {key: value for key, value in table.of_type(dict).items() if key not in dropped}
    source = read_model(Field(kept | changes.of_type(dict), changes.place))
    if source.shape() != model.shape():
        raise changes.damaged("a quench cannot change the kind or the size")
    return source


def _eigenstate(
    model: Model, start: Expression, index: int, digits: int, bits: int
) -> tuple[Vector, Phases]:
    """An eigenvector, and the phases that make its first provably nonzero amplitude positive.

    In a ladder that is amplitude 0. Elsewhere a run may or may not have told a tiny amplitude
    from 0, so each is allowed, up to the first that the digits asked for show to be nonzero.
    If amplitude 0 is not among them, a run with more bits may have found yet another.
    """

    def attempt(fine: int) -> tuple[Vector, Phases]:
        matrix, size = model.hamiltonian(start, fine), model.dimension
        vector = enclose_eigenvector(matrix, Levels([as_block(matrix, size)], size, fine), index)
        is_ladder, phases = model.is_ladder(start, fine), {}
        for k, amplitude in enumerate(vector):
            if amplitude.lower() > amplitude.rad << bits:
                phases[k] = (amplitude.modulus() / amplitude).rounded(bits)
            if is_ladder or amplitude.lower() * 10**digits > 1 << fine:
                break
        if not phases:
            raise Shortfall("the initial state's phase could not be fixed")
        return [amplitude.rounded(bits) for amplitude in vector], phases

    vector, phases = escalate(attempt, 2 * bits)
    if 0 in phases:
        return vector, phases
    return escalate(attempt, 4 * bits + _SEARCH_BITS // max(1, model.dimension**2 // 24**2))

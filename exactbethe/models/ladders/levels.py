"""Certifies the eigenstates of a tridiagonal model twice: by diagonalization, and by their roots.

Sturm counts give each level its place, so the list is complete. The eigenvector's polynomial gives
its roots. If those are distinct, the Bethe equations are then solved by themselves, and the two
answers compared.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.ahead import running_ahead
from exactbethe.arithmetic.balls import (
    I,
    Vector,
    allowance,
    approx_reading_order,
    are_disjoint,
    inner,
    is_nonzero,
    norm,
    require_digits,
    smallest,
    widen,
)
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.neighbours import touching_pairs
from exactbethe.arithmetic.precision import bits_for, escalate, working, working_bits
from exactbethe.errors import NeedsPrecision, Refuted, Undecided
from exactbethe.models.ladders.form import BetheForm, RootForm
from exactbethe.models.level import Level
from exactbethe.solvers.krawczyk import enclose_zero
from exactbethe.solvers.root_clusters import RootSet, enclose_roots
from exactbethe.solvers.sparse import SparseMatrix
from exactbethe.solvers.tridiagonal import Tridiagonal

# Krawczyk's test takes the cube of the number of roots.
_MOST_ROOTS_TESTED = 128
_LEAST_SHARED = 16
_BY_KRAWCZYK = (
    "Krawczyk's test proves that these distinct roots solve the Bethe equations; their energy and "
    "state agree with exact diagonalization."
)
_BY_BAXTER = (
    "These are the roots of the polynomial of an exactly diagonalized eigenstate, so by Baxter's "
    "relation they solve the Bethe equations cleared of poles."
)
_ANY_TIME = acb(0)


def _static_equations(form: RootForm, roots: Vector) -> Vector:
    return [-value for value in form.sides(_ANY_TIME, [*roots, acb(0)])[1][:-1]]


def _static_jacobian(form: RootForm, roots: Vector) -> acb_mat:
    linear = form.linearise(_ANY_TIME, [*roots, acb(0)], [acb(0)] * (len(roots) + 1))
    if linear is None:
        raise Undecided("these Bethe equations have no Jacobian for Krawczyk's test")
    return acb_mat([row[:-1] for row in linear[1].tolist()[:-1]])


def _require_agreement(
    form: RootForm, roots: Vector, energy: arb, vector: Vector, digits: int
) -> None:
    """The energy and the state of these roots must be the eigenpair's, to `digits`."""
    state = [*roots, acb(0)]
    mass, force = form.sides(_ANY_TIME, state)
    if any(map(is_nonzero, force[:-1])):
        raise Refuted("an eigenstate's roots do not solve the Bethe equations")
    bethe_energy = I * force[-1] / mass[-1]
    if are_disjoint(bethe_energy, acb(energy)):
        raise Refuted("the energy of the Bethe roots is not that of exact diagonalization")
    require_digits("the energy of the Bethe roots", [bethe_energy], digits)
    amplitudes = form.amplitudes(_ANY_TIME, state)
    if is_nonzero(norm(amplitudes)):
        overlap = inner(vector, amplitudes)
        aligned = [value / overlap for value in amplitudes]
        if any(map(are_disjoint, aligned, vector)):
            raise Refuted("the state of the Bethe roots is not that of exact diagonalization")
        require_digits("the state of the Bethe roots", aligned, digits)
    elif not form.details(RootSet(roots, 0, simple=False), energy).get("singular"):
        raise NeedsPrecision("the Bethe vector could not be told from 0")


def _prove_bethe_roots(
    form: RootForm, roots: RootSet, energy: arb, vector: Vector, digits: int
) -> tuple[RootSet, str]:
    """The balls to publish, which hold both answers, and what was proved of them."""
    _require_agreement(form, roots.finite, energy, vector, digits)
    if not roots.simple or not 0 < form.count <= _MOST_ROOTS_TESTED:
        return roots, _BY_BAXTER
    solution = enclose_zero(
        partial(_static_equations, form), partial(_static_jacobian, form), roots.finite
    )
    # The cleared equations have spurious solutions, in which roots coincide.
    if any(touching_pairs(solution)):
        raise NeedsPrecision("the roots could not be proved distinct")
    _require_agreement(form, solution, energy, vector, digits)
    return RootSet(list(map(acb.union, roots.finite, solution)), 0, simple=True), _BY_KRAWCZYK


def root_levels(
    build_matrix: Callable[[], SparseMatrix],
    build_form: Callable[[], BetheForm | None],
    indices: range,
    dimension: int,
    digits: int,
) -> Iterator[Level]:
    """A long list is made as two interleaved ones, so that a second core can take one of them."""

    def part(chosen: range) -> Iterator[Level]:
        return _levels_in_turn(Tridiagonal(build_matrix), build_form, chosen, dimension, digits)

    if len(indices) < _LEAST_SHARED:
        yield from part(indices)
        return
    own = part(indices[::2])
    with closing(running_ahead(part(indices[1::2]), after=0)) as others:
        for place in range(len(indices)):
            yield next(others if place % 2 else own)


def _levels_in_turn(
    solver: Tridiagonal,
    build_form: Callable[[], BetheForm | None],
    indices: range,
    dimension: int,
    digits: int,
) -> Iterator[Level]:
    hints: Vector | None = None
    bits = least_bits = bits_for(digits) + 32 + 3 * dimension
    energies: dict[int, arb] = {}
    pairs: dict[tuple[int, int], tuple[arb, Vector]] = {}

    def eigenpair(index: int) -> tuple[arb, Vector]:
        key = index, working_bits()
        if key not in pairs:
            pairs[key] = solver.eigenpair(index)
            energies[index] = pairs[key][0]
        return pairs[key]

    def attempt(index: int) -> tuple[Level, Vector | None, int]:
        energy, vector = eigenpair(index)
        form = build_form()
        if form is None:
            raise Undecided("the model has no Bethe equations at these values")
        roots = form.explicit_roots(index)
        roots = roots or enclose_roots(form.eigen_polynomial(energy, vector), hints=hints)
        form.require_resolved(Expression.exact(0))
        form.report(_ANY_TIME, roots, digits)  # Fails early if the roots are too wide.
        roots, proof = _prove_bethe_roots(form, roots, energy, vector, digits)
        reported = form.report(_ANY_TIME, roots, digits)
        for listed in (reported.get("roots", []), reported.get("z", [])):
            listed.sort(key=approx_reading_order)
        neighbours = [k for k in (index - 1, index + 1) if 0 <= k < dimension]
        others = [energies[k] if k in energies else eigenpair(k)[0] for k in neighbours]
        published = _apart_from(others, energy, digits)
        level = Level(index, published, proof, **reported, details=form.details(roots, energy))
        return level, roots.finite if roots.simple else None, working_bits()

    for index in indices:
        level, hints, used = escalate(partial(attempt, index), bits)
        # Neighbours need about the same precision, but one multiple root must not slow the rest.
        bits = min(used, 2 * least_bits)
        for key in [key for key in pairs if key[0] <= index]:
            del pairs[key]
        yield level


def _apart_from(others: list[arb], energy: arb, digits: int) -> arb:
    """The ball to publish, with a margin that keeps it clear of the neighbouring levels."""
    require_digits("the energy", [energy], digits)
    with working(max(value.bits() for value in [energy, *others]) + 64):
        margin = smallest([allowance(energy, digits + 3), *((e - energy) / 1000 for e in others)])
        return widen(energy, margin)

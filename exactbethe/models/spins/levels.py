"""The eigenstates of a spin chain, with their Bethe roots where those are finite and distinct.

Krawczyk's test proves a solution of the Bethe equations. They have a pole wherever two roots
coincide, so the roots are distinct, and their vector Ψ is an eigenvector of every τ(λ), or is 0.
If Ψ is proved nonzero, ⟨Ψ|H|Ψ⟩/⟨Ψ|Ψ⟩ is an eigenvalue. If that meets only one ball of the
spectrum from exact diagonalization, Ψ is that level's eigenstate.
"""

import cmath
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from flint import acb, acb_mat, acb_poly, arb

from exactbethe.algebra.ansatz import Ansatz
from exactbethe.algebra.scalars import Jet, slope_of
from exactbethe.algebra.vectors import Occupations
from exactbethe.arithmetic.balls import (
    Vector,
    all_finite,
    are_disjoint,
    column,
    inner,
    midpoints,
    require_digits,
    with_margin,
)
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.precision import bits_for, escalate, working, working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.models.creation import published
from exactbethe.models.kept_levels import resumed
from exactbethe.models.level import Level
from exactbethe.models.spins.families import Family
from exactbethe.solvers.guesses.roots import approx_roots
from exactbethe.solvers.hermitian import Eigensystem, enclose_spectrum
from exactbethe.solvers.krawczyk import enclose_zero
from exactbethe.solvers.sparse import SparseMatrix

Builder = Callable[[], tuple[SparseMatrix, Ansatz]]

_ENERGY = "Exact diagonalization encloses the energy."
_ROOTS = f"{_ENERGY} Krawczyk's test encloses distinct Bethe roots, whose vector has that energy."
_NO_ROOTS = (
    "A state has no roots listed if its level is degenerate, or if its roots were not proved "
    "finite, distinct and regular. A twist or field, and unequal shifts, usually cure both."
)
_GUARD_BITS = 128
_BITS_PER_ROOT = 32


def _approx_roots(ansatz: Ansatz, family: Family, state: dict[Occupations, acb]) -> Vector:
    """Baxter's relation is linear in Q, so Θ·Q for M + 1 trial root sets gives it for all."""
    count, vector = sum(next(iter(state))), list(state.values())
    spots = [acb(cmath.rect(1 + k / (4 * count), 0.4 + 2.4 * k)) for k in range(2 * count + 1)]
    nodes, probes = spots[: count + 1], spots[count + 1 :]
    trials = [nodes[:k] + nodes[k + 1 :] for k in range(count + 1)]
    basis = [acb_poly.from_roots(list(map(family.variable, roots))) for roots in trials]
    rows = []
    for probe in probes:
        image = ansatz.transfer(probe, state)
        theta = inner(vector, [acb(image.get(key, 0)) for key in state]) / inner(vector, vector)
        misses = (ansatz.theta(probe, roots) - theta for roots in trials)
        rows.append([q(family.variable(probe)) * miss for q, miss in zip(basis, misses)])
    matrix, right = acb_mat([*rows, [acb(1)] * (count + 1)]), column([acb(0)] * count + [acb(1)])
    weights = matrix.mid().solve(right, nonstop=True, algorithm="approx").entries()
    monic = sum((q * weight for q, weight in zip(basis, weights)), acb_poly([]))
    coefficients = [*midpoints(monic[k] for k in range(count)), acb(1)]
    if not all_finite(coefficients):
        raise NeedsPrecision("no roots were found")
    return midpoints(map(family.coordinate_of, approx_roots(acb_poly(coefficients), count)))


def _jacobian(ansatz: Ansatz, roots: Vector) -> acb_mat:
    columns = [
        [acb(slope_of(value)) for value in ansatz.bethe_equations(moved)]
        for n, root in enumerate(roots)
        for moved in [[*roots[:n], Jet(root, acb(1)), *roots[n + 1 :]]]
    ]
    return acb_mat(columns).transpose()


class _Chain:
    """The spectrum at one precision."""

    def __init__(
        self, build: Builder, family: Family, basis: Sequence[Occupations], digits: int
    ) -> None:
        self.bits, self.family, self.basis, self.digits = working_bits(), family, basis, digits
        self.hamiltonian, self.ansatz = build()
        self.system: Eigensystem = enclose_spectrum(self.hamiltonian.dense)
        require_digits("the energies", self.system.values, digits)

    def energy(self, index: int) -> arb:
        return with_margin(self.system.values[index], self.digits)

    def level(self, index: int) -> Level:
        ansatz, family, energies = self.ansatz, self.family, self.system.values
        state = {key: self.system.vectors[row, index] for row, key in enumerate(self.basis)}
        guess = _approx_roots(ansatz, family, state) if sum(self.basis[0]) else []
        roots = enclose_zero(ansatz.bethe_equations, lambda box: _jacobian(ansatz, box), guess)
        found = ansatz.bethe_vector(roots)
        vector = [acb(found.get(key, 0)) for key in self.basis]
        energy = (inner(vector, self.hamiltonian.apply(vector)) / inner(vector, vector)).real
        others = energies[:index] + energies[index + 1 :]
        if not (energy.is_finite() and all(are_disjoint(energy, other) for other in others)):
            raise NeedsPrecision("the Bethe vector could not be matched to its level")
        shown = published([family.root_of(family.variable(r)) for r in roots], 0, self.digits)
        return Level(index, self.energy(index), _ROOTS, shown["roots"], 0)


def levels_with_roots(
    build: Builder, family: Family, basis: Sequence[Occupations], index: int | None, digits: int
) -> Iterator[Level]:
    places = range(len(basis)) if index is None else range(index, index + 1)
    return resumed(places, digits, partial(_levels_at, build, family, basis, digits))


def _levels_at(
    build: Builder, family: Family, basis: Sequence[Occupations], digits: int, places: range
) -> Iterator[Level]:
    bits = bits_for(digits) + _GUARD_BITS + _BITS_PER_ROOT * sum(basis[0])
    chain = escalate(lambda: _Chain(build, family, basis, digits), bits)
    for place in places:
        progress("Bethe roots", place / len(basis))
        with working(chain.bits):
            try:
                level = chain.level(place)
            except NeedsPrecision:
                level = Level(place, chain.energy(place), _ENERGY, details={"note": _NO_ROOTS})
        yield level

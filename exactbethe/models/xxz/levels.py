"""Every eigenstate of the XXZ ring: joint diagonalization, then Baxter's polynomial, then roots."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import combinations
from typing import Any

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import Vector, is_nonzero
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import NeedsPrecision
from exactbethe.models.chains.listing import JointState, require_agreement
from exactbethe.models.chains.sector import Sector
from exactbethe.models.level import Level
from exactbethe.models.xxz.baxter import Baxter, Sample, transfer_paths
from exactbethe.models.xxz.momentum import Orbits, Reduced
from exactbethe.models.xxz.phantoms import finite_part
from exactbethe.models.xxz.rapidities import may_be_root_of_unity, order_of_q, rapidities, regime
from exactbethe.solvers.joint_vectors import Column, JointBasis
from exactbethe.solvers.root_clusters import enclose_roots
from exactbethe.solvers.sparse import SparseMatrix

_DIAGONALIZED = (
    "Exact diagonalization of H together with the transfer matrix proves the energy and momentum. "
)
_PROOF = _DIAGONALIZED + (
    "The roots are those of the polynomial that solves Baxter's TQ relation for this state, which "
    "is proved unique, and the energy and momentum that they give agree."
)
_ROOT_OF_UNITY = (
    "The anisotropy is at a root of unity, or cannot be told from one. There the Bethe roots of "
    "some states are not unique. A state has `roots` only where they were proved unique, and each "
    "finite or at infinity; every energy and momentum is certified."
)


def root_count(sector: Sector, anisotropy: Expression) -> int:
    """The most finite roots that a state has.

    Flipping every spin leaves the transfer matrix alone, so M magnons have the Λ of L − M. Their
    other 2M − L roots are at infinity, which takes an even number unless Δ = 1.
    """
    if sector.sites % 2 and regime(anisotropy) != 1:
        return sector.particles
    return min(sector.particles, sector.sites - sector.particles)


def momentum_details(wave_number: int, sites: int) -> dict[str, Any]:
    return {"wave_number": wave_number, "momentum": 2 * wave_number * arb.pi() / sites}


def transfer_matrices(orbits: Orbits, baxter: Baxter) -> Iterator[Reduced]:
    """One for each of the sample points."""
    paths = [
        (state, *path) for state in orbits.firsts for path in transfer_paths(orbits.sites, state)
    ]
    for w in baxter.sample_points():
        weight = cache(partial(baxter.path_weight, w))
        yield orbits.reduce((image, state, weight(*kind)) for state, image, *kind in paths)


class Ring:
    """One sector at the working precision."""

    def __init__(self, sector: Sector, anisotropy: Expression, digits: int) -> None:
        self.sector, self.digits, self.regime = sector, digits, regime(anisotropy)
        self.orbits = Orbits(sector)
        self.baxter = Baxter(sector.sites, root_count(sector, anisotropy), rapidities(anisotropy))
        self.points = self.baxter.sample_points()
        self.has_spin = self.regime == 1 or (self.regime == -1 and sector.sites % 2 == 0)
        self.is_root_of_unity = may_be_root_of_unity(anisotropy, 2 * sector.sites)
        self.order = order_of_q(anisotropy)

    def diagonalize(self, hamiltonian: SparseMatrix) -> list[JointState]:
        sites, reduced = self.sector.sites, self.orbits.reduce_matrix(hamiltonian)
        operators = [reduced, self._spin_squared(), *transfer_matrices(self.orbits, self.baxter)]
        states: list[JointState] = []
        for wave_number in range(sites // 2 + 1):
            progress("Diagonalization", 2 * wave_number / (sites + 2))
            if family := self.orbits.blocks(operators, wave_number):
                basis = JointBasis.of(family)
                expand = partial(self.orbits.expand, wave_number=wave_number)
                for place, row in enumerate(basis.rows):
                    column = Column(basis, place, expand)
                    states += self._with_mirror_image(wave_number, column, *row)
        return states

    def _with_mirror_image(
        self, wave_number: int, column: Column, energy: acb, spin_squared: acb, *values: acb
    ) -> Iterator[JointState]:
        """Reflection maps the states of momentum P one to one onto those of −P."""
        samples = list(zip(self.points, values, strict=True))
        images = {wave_number: samples}
        if 2 * wave_number % self.sector.sites:
            images[self.sector.sites - wave_number] = self.baxter.mirrored(samples)
        copies = partial(self._copies, wave_number, spin_squared, samples)
        for number, image in images.items():
            solve = partial(self._level, number, energy, spin_squared, image)
            if number != wave_number:
                column = replace(column, expand=partial(self._reflected, wave_number))
            yield JointState(energy.real, [number, spin_squared, *values], solve, copies, column)

    def _reflected(self, wave_number: int, vector: Vector) -> Vector:
        whole, places = self.orbits.expand(vector, wave_number), self.sector.places
        return [whole[places[int(f"{state:0{self.sector.sites}b}"[::-1], 2)]] for state in places]

    def _copies(self, wave_number: int, spin_squared: acb, samples: Sequence[Sample]) -> int:
        """2 if the mirror image is proved to be another state: by its momentum, or by its Q."""
        if 2 * wave_number % self.sector.sites:
            return 2
        degree = self._degree(spin_squared)
        try:
            own = self.baxter.polynomial(samples, degree)
            image = self.baxter.polynomial(self.baxter.mirrored(samples), degree)
        except NeedsPrecision:
            return 1
        pairs = combinations(range(degree + 1), 2)
        return 1 + any(is_nonzero(own[i] * image[j] - own[j] * image[i]) for i, j in pairs)

    def _degree(self, spin_squared: acb) -> int:
        """A state of spin S descends from one with L/2 − S magnons and the same Λ."""
        if not self.has_spin:
            return self.baxter.magnons
        multiplicity = (1 + 4 * spin_squared.real).sqrt().unique_fmpz()
        if multiplicity is None:
            raise NeedsPrecision("the total spin of a state could not be found")
        return (self.sector.sites + 1 - int(multiplicity)) // 2

    def _spin_squared(self) -> Reduced:
        """S(S + 1) = S⁻S⁺ + Sᶻ(Sᶻ + 1), or 0 without SU(2). At Δ = −1, S^± alternate in sign."""
        if not self.has_spin:
            return []
        height = acb(self.sector.sites) / 2 - self.sector.particles
        terms = []
        for state in self.orbits.firsts:
            terms.append((state, state, height * (height + 1) + self.sector.particles))
            for source, target, image in self.sector.hops(state):
                terms.append((image, state, acb(self.regime ** abs(target - source))))
        return self.orbits.reduce(terms)

    def _level(
        self, wave_number: int, energy: acb, spin_squared: acb, samples: Sequence[Sample]
    ) -> Level:
        details = momentum_details(wave_number, self.sector.sites)
        degree = self._degree(spin_squared)
        if self.has_spin:
            details["spin"] = self.sector.sites / 2 - degree
        polynomial = self._polynomial(samples, degree)
        if polynomial is None:
            proof = _DIAGONALIZED + "No roots are claimed."
            return Level(0, energy.real, proof, details=details | {"note": _ROOT_OF_UNITY})
        bethe_energy, phase = self.baxter.energy_and_phase(polynomial)
        require_agreement("energy", bethe_energy, energy, self.digits)
        require_agreement("momentum", phase, self.orbits.phase(wave_number), self.digits)
        points = enclose_roots(polynomial.coeffs()).finite
        if self.is_root_of_unity:
            points = [w for w in points if not w.is_zero()]  # There u = −∞.
        roots = [self.baxter.chart.rapidity(w) for w in points]
        details |= self.baxter.labels(polynomial, roots, self.digits)
        infinite = self.sector.particles - len(roots)
        return Level(0, energy.real, _PROOF, roots, infinite, details=details)

    def _polynomial(self, samples: Sequence[Sample], degree: int) -> acb_poly | None:
        """None where no precision may be enough."""
        if not self.is_root_of_unity:
            polynomial = self.baxter.polynomial(samples, degree)
            if not is_nonzero(polynomial[degree]):
                raise NeedsPrecision("a Bethe root could not be told from infinity")
            return polynomial
        try:
            return finite_part(self.baxter, self.baxter.polynomial(samples, degree), self.order)
        except NeedsPrecision:
            return None

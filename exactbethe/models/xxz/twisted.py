"""Every eigenstate of a twisted XXZ ring.

Spreading the twist φ over all bonds, so that each hop up the ring has e^(iφ/L), changes no energy
and no root. H and the transfer matrix then commute with translation, as on the plain ring.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import I, Vector, is_nonzero
from exactbethe.arithmetic.budget import progress
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.models.chains.listing import JointState, require_agreement
from exactbethe.models.chains.magnons.chain import Magnons
from exactbethe.models.chains.sector import Sector
from exactbethe.models.level import Level
from exactbethe.models.xxz.baxter import Baxter, Sample
from exactbethe.models.xxz.levels import Ring, transfer_matrices
from exactbethe.models.xxz.momentum import Orbits
from exactbethe.models.xxz.phantoms import finite_part
from exactbethe.models.xxz.rapidities import may_be_root_of_unity, order_of_q, rapidities
from exactbethe.solvers.joint_vectors import Column, JointBasis
from exactbethe.solvers.root_clusters import enclose_roots
from exactbethe.solvers.sparse import SparseMatrix

_RESONANCE_BITS = 8192
_DIAGONALIZED = (
    "Exact diagonalization of H together with the transfer matrix proves the energy and momentum. "
)
_PROOF = _DIAGONALIZED + (
    "The roots are those of the polynomial that solves the twisted TQ relation for this state, "
    "which is proved unique, and the energy and momentum that they give agree."
)
_RESONANT = (
    "The anisotropy is at a root of unity, or the twist is a multiple of its angle. There the "
    "Bethe roots of some states are infinite or not unique. A state has `roots` only where they "
    "were proved unique; every energy and momentum is certified."
)


def ring_states(magnons: Magnons, digits: int) -> list[JointState]:
    """The states of a ring with any twist. Each `energy` is Σ cos k, with k measured from 0."""
    sector, delta = Sector(magnons.sites, magnons.count), magnons.anisotropy.real_ball()
    if magnons.is_untwisted:
        plain = Ring(sector, magnons.anisotropy, digits).diagonalize(_ring(sector, delta, acb(1)))
        more = (magnons.half_turns or 0) // 2 * sector.particles  # Whole turns shift n, not P.
        states = [replace(s, labels=[s.labels[0] + more, *s.labels[1:]]) for s in plain]
    else:
        states = TwistedRing(sector, magnons, digits).diagonalize()
    vacuum = delta * (sector.sites - 4 * sector.particles) / 4
    return [replace(state, energy=state.energy - vacuum) for state in states]


def _ring(sector: Sector, delta: arb, phase: acb) -> SparseMatrix:
    """H for J = 1, in which each hop up the ring has the `phase`."""
    sites, terms = sector.sites, []
    for state in sector.places:
        walls = 0
        for site in range(sites):
            above = (site + 1) % sites
            if (state >> site ^ state >> above) & 1:
                weight = phase if state >> site & 1 else phase.conjugate()
                terms.append((state ^ 1 << site ^ 1 << above, state, weight / 2))
                walls += 1
        terms.append((state, state, acb(delta * (sites - 2 * walls) / 4)))
    return sector.matrix(terms)


def _may_be_resonant(magnons: Magnons) -> bool:
    """Whether e^(iφ) cannot be told from a power of q, which sends roots to infinity."""
    with working(_RESONANCE_BITS):
        q, closing = rapidities(magnons.anisotropy).q, (I * magnons.ring_twist.ball()).exp()
        powers = range(-2 * magnons.sites, 2 * magnons.sites + 1)
        return not all(is_nonzero(q**n - closing) for n in powers)


class TwistedRing:
    """One sector at the working precision."""

    def __init__(self, sector: Sector, magnons: Magnons, digits: int) -> None:
        self.sector, self.magnons, self.digits = sector, magnons, digits
        self.orbits, self.chart = Orbits(sector), rapidities(magnons.anisotropy)
        self.turn = (-I * magnons.ring_twist.ball() / sector.sites).exp()
        self.baxter = Baxter(sector.sites, sector.particles, self.chart, self.turn)
        self.points = self.baxter.sample_points()
        is_root_of_unity = may_be_root_of_unity(magnons.anisotropy, 2 * sector.sites)
        self.is_resonant = is_root_of_unity or _may_be_resonant(magnons)
        self.order = order_of_q(magnons.anisotropy) if magnons.half_turns is not None else None

    def diagonalize(self) -> list[JointState]:
        hamiltonian = _ring(self.sector, self.chart.anisotropy, self.turn.conjugate())
        operators = [
            self.orbits.reduce_matrix(hamiltonian),
            *transfer_matrices(self.orbits, self.baxter),
        ]
        states = []
        for number in range(self.sector.sites):
            progress("Diagonalization", number / self.sector.sites)
            copies = partial(self._copies, number)
            if family := self.orbits.blocks(operators, number):
                basis = JointBasis.of(family)
                for place, (energy, *values) in enumerate(basis.rows):
                    column = Column(basis, place, partial(self._expanded, number))
                    solve = partial(self._level, number, energy, list(zip(self.points, values)))
                    states.append(JointState(energy.real, [number, *values], solve, copies, column))
        return states

    def _expanded(self, wave_number: int, vector: Vector) -> Vector:
        """With the whole twist back on the closing bond."""
        pairs = zip(self.sector.places, self.orbits.expand(vector, wave_number))
        return [value * self.turn ** sum(self.sector.occupied(state)) for state, value in pairs]

    def _copies(self, wave_number: int) -> int:
        """Reflection reverses the twist. So does flipping every spin, or whole turns at φ = π."""
        sector, images = self.sector, {wave_number}
        if 2 * sector.particles == sector.sites:
            images.add(-wave_number)
        if (half_turns := self.magnons.half_turns) is not None:
            images |= {half_turns * sector.particles - number for number in images}
        return len({number % sector.sites for number in images})

    def _level(self, wave_number: int, energy: acb, samples: Sequence[Sample]) -> Level:
        details: dict[str, object] = {"wave_number": wave_number}
        polynomial, count = self._polynomial(samples), self.sector.particles
        if polynomial is None:
            proof = _DIAGONALIZED + "No roots are claimed."
            return Level(0, energy.real, proof, details=details | {"note": _RESONANT})
        bethe_energy, phase = self.baxter.energy_and_phase(polynomial)
        require_agreement("energy", bethe_energy, energy, self.digits)
        shift = self.orbits.phase(wave_number) * self.turn**count
        require_agreement("momentum", phase, shift, self.digits)
        points = enclose_roots(polynomial.coeffs()).finite
        if self.chart.period is not None:
            points = [w for w in points if not w.is_zero()]  # There u = −∞.
        roots = list(map(self.chart.rapidity, points))
        details |= self.baxter.labels(polynomial, roots, self.digits)
        return Level(0, energy.real, _PROOF, roots, count - len(roots), details=details)

    def _polynomial(self, samples: Sequence[Sample]) -> acb_poly | None:
        """None where no precision may be enough."""
        degree = self.sector.particles
        try:
            polynomial = self.baxter.polynomial(samples, degree)
            if self.is_resonant and self.chart.period is not None:
                return finite_part(self.baxter, polynomial, self.order, half_turns=1)
            if not is_nonzero(polynomial[degree]):
                raise NeedsPrecision("a Bethe root could not be told from infinity")
        except NeedsPrecision:
            if self.is_resonant:
                return None
            raise
        return polynomial

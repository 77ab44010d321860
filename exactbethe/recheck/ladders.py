"""The dimer and Tavis-Cummings: H, observables and root polynomial, from the definitions."""

from fractions import Fraction
from math import factorial, perm

from exactbethe.recheck.balls import Ball, Matrix, Vector, inner, root_of
from exactbethe.recheck.cavity import Cavity
from exactbethe.recheck.claims import RootSet
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.models import Instant, Model, Pieces, Values, diagonal
from exactbethe.recheck.orbitals import eigen_orbitals, rank_of
from exactbethe.recheck.outcomes import Shortfall
from exactbethe.recheck.scaling import has_roots_at_any_scale
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.sectors import Sector
from exactbethe.recheck.states import Claim
from exactbethe.recheck.zeros import Polynomial, has_factors

_MOST_PARTICLES = 5000


def _hopping(squares: list[int], bits: int) -> Matrix:
    """√squares[k] between the basis states k and k + 1."""
    upper = {(k, k + 1): root_of(square, bits) for k, square in enumerate(squares)}
    return upper | {(column, row): entry for (row, column), entry in upper.items()}


def _rescaled(vector: Vector, squares: list[int], power: int) -> Vector:
    """A positive multiple of vector[k]·√squares[k]^power, for the power ±1. No entry shrinks."""
    factors = [Fraction(square) ** power for square in squares]
    least = min(factors)
    return [a * root_of(factor / least, a.bits) for a, factor in zip(vector, factors, strict=True)]


class Ladder(Model):
    """H is tridiagonal, and a state's amplitudes give the polynomial of its roots."""

    methods = ("bethe", "exact", "general")

    def instant(self, time: Expression, bits: int) -> Instant:
        return (
            _Rungs(self, time, bits) if self.is_ladder(time, bits) else super().instant(time, bits)
        )

    def false_roots(
        self, claim: Claim, truth: JointState, time: Expression, digits: int
    ) -> str | None:
        """The key that is false of this eigenstate, if any."""
        if claim.flag("singular"):
            return "singular"
        if claim.roots is None:
            return None
        is_true = self.has_roots(time, truth.vector(), claim.roots, digits)
        return None if is_true else claim.roots.variable

    def has_roots(self, time: Expression, state: Vector, claim: RootSet, digits: int) -> bool:
        def polynomial(finer: Vector) -> Polynomial:
            return self.polynomial(self.values_at(time, finer[0].bits), finer, claim.variable)

        try:
            return super().has_roots(time, state, claim, digits)
        except Shortfall:
            if has_roots_at_any_scale(polynomial, state, claim, digits):
                return True
            raise


class _Rungs(Instant):
    def __init__(self, model: Ladder, time: Expression, bits: int) -> None:
        super().__init__([Sector(model.dimension, bits, model.hamiltonian(time, bits))])
        self.model, self.time = model, time

    def fault(self, claim: Claim, truth: JointState, digits: int) -> str | None:
        return self.model.false_roots(claim, truth, self.time, digits)


class Dimer(Ladder):
    """H = Δ n_b + a†b + b†a + c² n_a n_b on |k, N − k⟩, or 𝓗 = −JH + UN(N − 1)/2 + εN."""

    observables = ("energy", "n_a", "coherence")

    def __init__(self, table: Field) -> None:
        self.size = size = self.root_count = table["N"].whole(1, _MOST_PARTICLES)
        self.dimension, self.is_physical = size + 1, "J" in table
        names = ["c2" if "c2" in table else "c", "delta"]
        names = ["epsilon", "J", "U", "V"] if self.is_physical else names
        table.only("kind", "N", *names)
        self.schedules = {n: Schedule(table.get(n, 0) if n == "V" else table[n]) for n in names}
        self.hopping = Schedule(table.get("J", 1))
        self.squares = [(k + 1) * (size - k) for k in range(size)]

    def coefficients(self, pieces: Pieces) -> list[Expression]:
        if not self.is_physical:
            kappa = pieces["c"] * pieces["c"] if "c" in pieces else pieces["c2"]
            return [pieces["delta"], Expression.of(1), kappa, Expression.of(0)]
        epsilon, u, n = pieces["epsilon"], pieces["U"], self.size
        return [
            epsilon * -2,
            pieces["J"] * -1,
            pieces["V"] - u,
            u * (n * (n - 1) // 2) + epsilon * n,
        ]

    def operators(self, bits: int) -> list[Matrix]:
        n_b = [self.size - k for k in range(self.dimension)]
        pairs, ones = [k * count for k, count in enumerate(n_b)], [1] * self.dimension
        hopping = _hopping(self.squares, bits)
        return [diagonal(n_b, bits), hopping, diagonal(pairs, bits), diagonal(ones, bits)]

    def observe(self, state: Vector) -> dict[str, Ball]:
        raised = [a * root_of(square, a.bits) for a, square in zip(state, self.squares)]
        coherence = inner(state[1:], raised).modulus() / self.size
        return {"coherence": coherence}

    def observable(self, name: str, bits: int) -> Matrix | None:
        return diagonal(range(self.dimension), bits) if name == "n_a" else None

    def occupations(self) -> list[list[int]]:
        return [[k, self.size - k] for k in range(self.dimension)]

    def is_free_at(self, time: Expression) -> bool:
        """True if κ is plainly 0."""
        return not self.coefficients(self.constants_at(time))[2].terms

    @property
    def is_always_free(self) -> bool:
        """True if κ is plainly 0 at every time."""
        if self.is_physical:
            u, v = self.schedules["U"], self.schedules["V"]
            if (u.ends, u.values) == (v.ends, v.values):
                return True
        couplings = (self.schedules[n] for n in self.schedules.keys() & {"c", "c2", "U", "V"})
        return not any(piece.terms for schedule in couplings for piece in schedule.values)

    def false_roots(
        self, claim: Claim, truth: JointState, time: Expression, digits: int
    ) -> str | None:
        roots = claim.roots
        if not (roots and roots.variable == "z" and self.is_free_at(time)) or "singular" in claim:
            return super().false_roots(claim, truth, time, digits)
        weights = self.weights_at(time, truth.energy.bits)
        orbitals = eigen_orbitals(weights, self.size, rank_of(weights, self.size, truth.energy))
        return None if has_factors(orbitals, roots, digits) else "z"

    def _delta_and_kappa(self, values: Values) -> tuple[Ball, Ball]:
        if self.is_physical:
            return values["epsilon"] * 2 / values["J"], (values["U"] - values["V"]) / values["J"]
        return values["delta"], values["c"] * values["c"] if "c" in values else values["c2"]

    def _norms(self) -> list[int]:
        """‖a†^k b†^(N − k)|vac⟩‖²."""
        return [factorial(k) * factorial(self.size - k) for k in range(self.dimension)]

    def polynomial(self, values: Values, state: Vector, variable: str) -> Polynomial:
        """Q(z) ∝ Σ_k ψ_k / √(k!(N − k)!) · z(z − κ)…(z − (k − 1)κ), and z = cλ − Δ."""
        delta, kappa = self._delta_and_kappa(values)
        weights, nodes = _rescaled(state, self._norms(), -1), [kappa * k for k in range(self.size)]
        if variable == "z":
            return Polynomial(weights, Ball.of(1, delta.bits), nodes)
        return Polynomial(weights, values.get("c") or kappa.sqrt(), [delta + x for x in nodes])

    def fock_index(self, field: Field) -> int:
        return _fock_index(field, self.size, self.size)

    def bethe_vector(self, time: Expression, roots: Vector, bits: int) -> Vector:
        """B(λ) = (λ − Δ/c − c n_a) b† − a†/c, applied to the monomials a†^k b†^l."""
        values = self.values_at(time, bits)
        delta, kappa = self._delta_and_kappa(values)
        c, zero, vector = values.get("c") or kappa.sqrt(), Ball.of(0, bits), [Ball.of(1, bits)]
        for root in roots:
            pairs = enumerate(zip([*vector, zero], [zero, *vector]))
            vector = [(root - delta / c - c * k) * same - fewer / c for k, (same, fewer) in pairs]
        return _rescaled(vector, self._norms(), 1)


class TavisCummings(Ladder):
    """H = Δ S^z + g (b†S⁻ + bS⁺), on k excited atoms of N and M − k photons."""

    observables = ("energy", "photons")
    labels = ("singular",)

    def __init__(self, table: Field) -> None:
        table.only("kind", "N", "M", "delta", "g")
        self.atoms = table["N"].whole(1, 10**9)
        self.quanta = self.root_count = table["M"].whole(0, _MOST_PARTICLES)
        self.dimension = min(self.atoms, self.quanta) + 1
        self.schedules = {name: Schedule(table[name]) for name in ("delta", "g")}
        self.hopping = self.schedules["g"]

    def operators(self, bits: int) -> list[Matrix]:
        spin = [k - Fraction(self.atoms, 2) for k in range(self.dimension)]
        ladder = [(k + 1) * (self.atoms - k) * (self.quanta - k) for k in range(self.dimension - 1)]
        return [diagonal(spin, bits), _hopping(ladder, bits)]

    def observable(self, name: str, bits: int) -> Matrix | None:
        photons = [count for _, count in self.occupations()]
        return diagonal(photons, bits) if name == "photons" else None

    def occupations(self) -> list[list[int]]:
        return [[k, self.quanta - k] for k in range(self.dimension)]

    def false_roots(
        self, claim: Claim, truth: JointState, time: Expression, digits: int
    ) -> str | None:
        if self.quanta <= self.atoms:
            return super().false_roots(claim, truth, time, digits)
        if claim.roots is None:
            return None
        return Cavity(self.atoms, self.quanta, self.constants_at(time)).fault(claim, truth, digits)

    def _norms(self) -> list[int]:
        """‖(S⁺)^k b†^(M − k)|vac⟩‖²."""
        ladder = range(self.dimension)
        return [factorial(self.quanta - k) * factorial(k) * perm(self.atoms, k) for k in ladder]

    def polynomial(self, values: Values, state: Vector, variable: str) -> Polynomial:
        """∏(y − y_j) ∝ Σ_k ψ_k y^k / √((M − k)! k! N!/(N − k)!), and y = λ/g.

        For M > N no amplitude fixes the higher coefficients, and `evolve` takes them as 0.
        """
        if variable != "roots":
            return super().polynomial(values, state, variable)
        bits = state[0].bits
        slope, nodes = Ball.of(1, bits) / values["g"], [Ball.of(0, bits)] * self.quanta
        weights = _rescaled(state, self._norms(), -1) + nodes[self.atoms :]
        return Polynomial(weights, slope, nodes)

    def fock_index(self, field: Field) -> int:
        return _fock_index(field, self.dimension - 1, self.quanta)

    def bethe_vector(self, time: Expression, roots: Vector, bits: int) -> Vector:
        """B(λ) = b† − gS⁺/λ, applied to the monomials (S⁺)^k b†^l."""
        g, zero, vector = self.values_at(time, bits)["g"], Ball.of(0, bits), [Ball.of(1, bits)]
        for root in roots:
            pairs = zip([*vector, zero], [zero, *vector])
            vector = [same - fewer * g / root for same, fewer in pairs]
        return _rescaled(vector[: self.dimension], self._norms(), 1)


def _fock_index(field: Field, most: int, total: int) -> int:
    first, second = field.items(2)
    index = first.whole(0, most)
    second.whole(total - index, total - index)
    return index

"""What the checks need to know of a model."""

from collections.abc import Sequence
from fractions import Fraction

from exactbethe.recheck.balls import Ball, Matrix, Vector, combination
from exactbethe.recheck.claims import RootSet
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.outcomes import Unproved
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.sectors import Sector
from exactbethe.recheck.states import Claim
from exactbethe.recheck.switching import at_instant
from exactbethe.recheck.ties import Symmetry
from exactbethe.recheck.zeros import ROOTS_PROVED, Polynomial, has_roots

Pieces = dict[str, Expression]
Values = dict[str, Ball]

_TINY_BITS = 4096  # Enough to tell 1e-1000, the least that a problem may state, from 0.


class Instant:
    """A model at one time and precision. This plain one has no roots and no labels."""

    def __init__(self, sectors: list[Sector]) -> None:
        self.sectors = sectors

    def fault(self, claim: Claim, truth: JointState, digits: int) -> str | None:
        """The key of a root set or a label that is false of this state; None if all are true."""
        keys = ("roots", "z", "wave_number", "momentum", "spin", "singular", "flipped")
        return next((key for key in keys if key in claim), None)


class Model:
    """H(t) = Σ coefficient(t)·operator, with real coefficients and Hermitian operators."""

    dimension: int
    schedules: dict[str, Schedule]
    hopping: Schedule | None = None  # If H is tridiagonal, the factor beside its diagonal.
    observables: tuple[str, ...] = ("energy",)
    root_count: int | None = None  # The roots of a state, with those at infinity.
    labels: tuple[str, ...] = ()  # The keys of a state that `Instant.fault` proves, beside roots.
    methods: tuple[str, ...] = ("exact",)
    roots_proved = ROOTS_PROVED  # What `has_roots` proves, in words.

    def coefficients(self, pieces: Pieces) -> list[Expression]:
        return list(pieces.values())

    def operators(self, bits: int) -> list[Matrix]:
        raise NotImplementedError

    def shape(self) -> object:
        """What a quench cannot change."""
        return type(self), self.dimension, self.root_count

    def instant(self, time: Expression, bits: int) -> Instant:
        return Instant([Sector(self.dimension, bits, self.hamiltonian(time, bits))])

    def most_roots(self) -> int:
        """About how many roots a state has, which sets the first precision."""
        return 0

    def may_lack_roots(self, claim: Claim, time: Expression, bits: int) -> bool:
        return not self.is_ladder(time, bits)

    def symmetries(self, time: Expression) -> list[Symmetry]:
        return []

    def observable(self, name: str, bits: int) -> Matrix | None:
        """The A of an observable that is ⟨ψ|A|ψ⟩; None if the model has none of this name."""
        return None

    def has_observable(self, name: str) -> bool:
        return name in self.observables

    def is_hermitian(self, name: str) -> bool:
        """Whether an observable is so, to rounding. A real ball then holds its real part."""
        return True

    def observe(self, state: Vector) -> dict[str, Ball]:
        """The observables that are no ⟨ψ|A|ψ⟩."""
        return {}

    def occupations(self) -> list[list[int]]:
        """Those of each basis state."""
        return [[place] for place in range(self.dimension)]

    def is_ladder(self, time: Expression, bits: int) -> bool:
        """True if H surely joins each basis state to its two neighbours, and to no other.

        Every state then has roots, and no eigenvector's first amplitude is 0.
        """
        if self.hopping is None:
            return False
        factor = self.hopping
        return any(factor.value_at(time, fine).lower() > 0 for fine in (bits, bits + _TINY_BITS))

    def polynomial(self, values: Values, state: Vector, variable: str) -> Polynomial:
        """The polynomial whose zeros are the state's `roots` or `z`."""
        raise Unproved(f"this model has no {variable}")

    def has_roots(self, time: Expression, state: Vector, claim: RootSet, digits: int) -> bool:
        """Whether these are the roots of a state that need not be an eigenstate."""
        polynomial = self.polynomial(self.values_at(time, state[0].bits), state, claim.variable)
        return has_roots(polynomial, claim, digits)

    def fock_index(self, field: Field) -> int:
        """The place in the basis of the state that `fock` names."""
        return field.items(1)[0].whole(0, self.dimension - 1)

    def bethe_vector(self, time: Expression, roots: Vector, bits: int) -> Vector:
        """A positive multiple of ∏B(λ)|vac⟩."""
        raise Unproved("this model has no state that is built from roots")

    def pieces_at(self, time: Expression) -> Pieces:
        return {name: schedule.piece_at(time) for name, schedule in self.schedules.items()}

    def values_at(self, time: Expression, bits: int) -> Values:
        return {name: schedule.value_at(time, bits) for name, schedule in self.schedules.items()}

    def constants_at(self, time: Expression) -> Pieces:
        pieces = self.pieces_at(time).items()
        return {name: at_instant(f, time).replacing(("t", ()), time) for name, f in pieces}

    def weights_at(self, time: Expression, bits: int) -> Vector:
        drives = self.coefficients(self.pieces_at(time))
        weights = [at_instant(f, time).at(time.ball(bits)) for f in drives]
        if not all(weight.real for weight in weights):
            raise Unproved("a parameter could not be proved real")
        return weights

    def hamiltonian(self, time: Expression, bits: int) -> Matrix:
        return combination(
            list(zip(self.weights_at(time, bits), self.operators(bits), strict=True))
        )


def diagonal(entries: Sequence[int | Fraction], bits: int) -> Matrix:
    return {(k, k): Ball.of(entry, bits) for k, entry in enumerate(entries) if entry}

"""What the checks need to know of a model, and the plainest one: a sum of matrices."""

from collections.abc import Sequence
from fractions import Fraction

from exactbethe.recheck.balls import Ball, Matrix, Vector, combination
from exactbethe.recheck.eigenvalues import Block, as_block
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Unproved
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.switching import at_instant
from exactbethe.recheck.zeros import Polynomial

Pieces = dict[str, Expression]
Values = dict[str, Ball]

ENERGIES_ONLY = "The roots, apart from their number: for this model only energies are covered."
_TINY_BITS = 4096  # Enough to tell 1e-1000, the least that a problem may state, from 0.


class Model:
    """H(t) = Σ coefficient(t)·operator, with real coefficients and Hermitian operators."""

    dimension: int
    schedules: dict[str, Schedule]
    hopping: Schedule | None = None  # If H is tridiagonal, the factor beside its diagonal.
    evolves = True  # False if only `hamiltonian` is written, and not its terms.
    observables: tuple[str, ...] = ("energy",)
    root_count: int | None = None  # The roots of a state, with those at infinity.
    roots_left_out: str | None = None  # If roots are not proved again, the sentence that says so.

    def coefficients(self, pieces: Pieces) -> list[Expression]:
        return list(pieces.values())

    def operators(self, bits: int) -> list[Matrix]:
        raise NotImplementedError

    def blocks(self, hamiltonian: Matrix, bits: int) -> list[Block]:
        """Real symmetric matrices that between them have each eigenvalue equally often."""
        return [as_block(hamiltonian, self.dimension)]

    def observe(self, state: Vector) -> dict[str, Ball]:
        """The observables other than the energy."""
        return {}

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

    def fock_index(self, field: Field) -> int:
        """The place in the basis of the state that `fock` names."""
        return field.items(1)[0].whole(0, self.dimension - 1)

    def bethe_vector(self, values: Values, roots: Vector, bits: int) -> Vector:
        """A positive multiple of ∏B(λ)|vac⟩."""
        raise NotImplementedError

    def pieces_at(self, time: Expression) -> Pieces:
        return {name: schedule.piece_at(time) for name, schedule in self.schedules.items()}

    def values_at(self, time: Expression, bits: int) -> Values:
        return {name: schedule.value_at(time, bits) for name, schedule in self.schedules.items()}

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

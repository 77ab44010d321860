"""Joint eigenvectors of commuting normal matrices, from their enclosed joint eigenvalues."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from flint import acb, acb_mat

from exactbethe.arithmetic.balls import Vector, norm, norm_bound, radius, smallest, widen
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.guesses.eigenvectors import approx_joint_eigenvectors
from exactbethe.solvers.joint import enclose_joint_spectrum


@dataclass(frozen=True, eq=False)
class JointBasis:
    """`rows` are what `enclose_joint_spectrum` proves from the columns of `guess`."""

    rows: list[list[acb]]
    guess: acb_mat

    @staticmethod
    def of(family: Sequence[acb_mat]) -> "JointBasis":
        guess = approx_joint_eigenvectors(family)
        return JointBasis(enclose_joint_spectrum(family, guess), guess)

    def projection(self, place: int, places: Collection[int]) -> Vector:
        """Balls that hold a nearly unit vector in the span of the eigenvectors at `places`.

        It is the projection of the unit column v at `place`, which is among them. For each member,
        ‖T_k v − θ_k v‖ ≤ r_k at some θ_k in the row's ball. If every other joint eigenvalue is at
        least γ from θ in the 2-norm, then v's weight on their eigenvectors is at most Σ r_k²/γ².
        """
        own = self.rows[place]
        vector = [self.guess[row, place] for row in range(len(self.rows))]
        gaps = [
            norm(acb((theirs - ours).abs_lower()) for theirs, ours in zip(row, own))
            for other, row in enumerate(self.rows)
            if other not in places
        ]
        length = norm(vector)
        if not gaps:
            return [value / length for value in vector]
        error = norm_bound(acb(radius(value)) for value in own) / length / smallest(gaps)
        if not error < 2**-10:
            raise NeedsPrecision("an eigenvector could not be separated from its neighbours")
        return [widen(value / length, error) for value in vector]


@dataclass(frozen=True)
class Column:
    """One joint eigenvector. `expand` maps the basis of its block isometrically to the sector's."""

    basis: JointBasis
    place: int
    expand: Callable[[Vector], Vector] = list


def span_of(columns: Sequence[Column]) -> list[Vector]:
    """As many vectors in the span of these eigenvectors."""
    places = defaultdict(set)
    for column in columns:
        places[column.basis].add(column.place)
    return [c.expand(c.basis.projection(c.place, places[c.basis])) for c in columns]

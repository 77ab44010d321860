"""The operator B of a model with two modes, the second of them a boson."""

from collections.abc import Sequence

from flint import acb

from exactbethe.algebra import Lax
from exactbethe.algebra.scalars import square_root
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.creation import Creation
from exactbethe.models.ladders.form import Rapidities, ReportedRoots, RootForm
from exactbethe.solvers.root_clusters import RootSet

# After a first site whose top row is (P, Q), this makes B = P·b† + Q.
LAST_BOSON = Lax(lambda x, n: (0, square_root(n + 1), 0, 1))


class TwoModes(Creation):
    """`form` only names the roots, as the Bethe route does. Its equations are not used."""

    is_pencil = True

    def __init__(self, form: RootForm, most_first: int, drives: Sequence[Expression]) -> None:
        basis = [(k, form.count - k) for k in range(min(most_first, form.count) + 1)]
        super().__init__(form.count, basis, drives)
        self._form, self._most_first = form, most_first

    def rapidities(self, time: acb) -> Rapidities | None:
        return self._form.rapidities(time)

    def require_resolved(self, time: Expression) -> None:
        self._form.require_resolved(time)

    def report(self, time: acb, points: RootSet, digits: int) -> ReportedRoots:
        return self._form.report(time, points, digits)

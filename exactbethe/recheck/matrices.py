"""A sum of matrices with coefficients, and the user's own observables."""

from exactbethe.recheck.balls import Ball, Matrix, Vector, applied, inner
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import tick
from exactbethe.recheck.schedules import Schedule

_Entries = dict[tuple[int, int], Expression]


def _entries(matrix: Field, size: int) -> _Entries:
    tick("Reading", 0)
    return {
        (i, j): value
        for i, row in enumerate(matrix.items(size))
        for j, entry in enumerate(row.items(size))
        if entry.value != "0" and (value := entry.constant()).terms
    }


def _hermitian_part(entries: _Entries, turned: bool, bits: int) -> Matrix:
    """That of A, or of iA if `turned`."""
    part: Matrix = {}
    for (i, j), entry in entries.items():
        half = (entry.ball(bits).times_i() if turned else entry.ball(bits)) / 2
        part[i, j] = half + part.get((i, j), 0)
        part[j, i] = half.conjugate() + part.get((j, i), 0)
    return part


class Matrices(Model):
    """H is the Hermitian part of Σ f·A, which is Σ Re f·(that of A) + Im f·(that of iA)."""

    def __init__(self, table: Field) -> None:
        table.only("kind", "terms", "observables")
        terms = table["terms"].items()
        self.dimension = size = len(terms[0]["matrix"].items()) if terms else 0
        if not size:
            raise table["terms"].damaged("expected at least one matrix, with at least one row")
        self.schedules, self._parts = {}, []
        for term in terms:
            term.only("coefficient", "matrix")
            entries = _entries(term["matrix"], size)
            self.schedules[term.place] = Schedule(term["coefficient"], "re")
            self._parts.append((entries, False))
            if "j" in str(term["coefficient"].value).lower():
                self.schedules[f"{term.place}.im"] = Schedule(term["coefficient"], "im")
                self._parts.append((entries, True))
        own = table.get("observables", {})
        if "energy" in own:
            raise own.damaged("energy cannot be defined anew")
        self._own = {name: _entries(own[name], size) for name in own.value}
        self.observables = ("energy", *self._own)

    def operators(self, bits: int) -> list[Matrix]:
        return [_hermitian_part(entries, turned, bits) for entries, turned in self._parts]

    def observe(self, state: Vector) -> dict[str, Ball]:
        bits = state[0].bits
        return {
            name: inner(state, applied({at: x.ball(bits) for at, x in entries.items()}, state))
            for name, entries in self._own.items()
        }

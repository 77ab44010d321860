"""A sum of matrices with coefficients, and the user's own observables."""

from fractions import Fraction

from exactbethe.recheck.balls import Matrix
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Attached, Field
from exactbethe.recheck.hermiticity import are_doubles_nearly_hermitian, is_nearly_hermitian
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import tick
from exactbethe.recheck.schedules import Schedule

_Entries = dict[tuple[int, int], Expression]


def _shortest(value: complex) -> Expression:
    re, im = (Expression.of(Fraction(repr(part))) for part in (value.real, value.imag))
    return re + im * Expression.atom("j")


def _entries(matrix: Field, size: int) -> _Entries:
    tick("Reading", 0)
    if isinstance(matrix.value, Attached):
        listed = matrix.value.matrix(matrix, size)
        places = zip(listed.row.tolist(), listed.col.tolist())
        return dict(zip(places, map(_shortest, listed.data.tolist())))
    return {
        (i, j): value
        for i, row in enumerate(matrix.items(size))
        for j, entry in enumerate(row.items(size))
        if entry.value != "0" and (value := entry.constant()).terms
    }


def _rows(matrix: Field) -> int:
    is_attached = isinstance(matrix.value, Attached)
    return matrix.value.array.shape[0] if is_attached else len(matrix.of_type(list))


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
        self.dimension = _rows(terms[0]["matrix"]) if terms else 0
        if not self.dimension:
            raise table["terms"].damaged("expected at least one matrix, with at least one row")
        self.schedules, self.parts = {}, []  # Each part is a matrix, and whether it is times i.
        for term in terms:
            term.only("coefficient", "matrix")
            self.schedules[term.place] = Schedule(term["coefficient"], "re")
            self.parts.append((term["matrix"], False))
            if "j" in str(term["coefficient"].value).lower():
                self.schedules[f"{term.place}.im"] = Schedule(term["coefficient"], "im")
                self.parts.append((term["matrix"], True))
        own = table.get("observables", {})
        if "energy" in own:
            raise own.damaged("energy cannot be defined anew")
        self.own = {name: own[name] for name in own.value}
        self.observables = ("energy", *self.own)
        self._read: dict[str, _Entries] = {}
        self._hermitian: dict[str, bool] = {}

    def _exact(self, matrix: Field) -> _Entries:
        if matrix.place not in self._read:
            self._read[matrix.place] = _entries(matrix, self.dimension)
        return self._read[matrix.place]

    def operators(self, bits: int) -> list[Matrix]:
        return [_hermitian_part(self._exact(field), turned, bits) for field, turned in self.parts]

    def is_hermitian(self, name: str) -> bool:
        if name in self.own and name not in self._hermitian:
            self._hermitian[name] = self._is_nearly_hermitian(self.own[name])
        return self._hermitian.get(name, True)

    def _is_nearly_hermitian(self, matrix: Field) -> bool:
        if not isinstance(matrix.value, Attached):
            return is_nearly_hermitian(self._exact(matrix))
        listed = matrix.value.matrix(matrix, self.dimension)
        if not (listed != listed.T.conj()).nnz:  # The usual case, at any size.
            return True
        places = zip(listed.row.tolist(), listed.col.tolist())
        return are_doubles_nearly_hermitian(dict(zip(places, listed.data.tolist())), {})

    def observable(self, name: str, bits: int) -> Matrix | None:
        if name not in self.own:
            return None
        return {place: entry.ball(bits) for place, entry in self._exact(self.own[name]).items()}

"""The user's own observables: a matrix for each name."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import chain, count
from typing import TYPE_CHECKING, Any

from flint import acb, arb

from exactbethe.adapters import Context, door
from exactbethe.arithmetic.balls import inner
from exactbethe.arithmetic.precision import working_bits
from exactbethe.errors import InputError, naming, quoted
from exactbethe.models.matrix.stored import StoredMatrix, stored_matrix
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.matrix import RoundedMatrix

_TAKEN = re.compile(
    r"t|times?|tlist|e|(quasi)?energ(y|ies)|eigenvalues?|roots|amplitudes|propagators?"
    r"|populations|(population|amplitude)[0-9]+|distance|residual|observables|file|sha256"
)
_LONGEST_NAME = 60


def plain_name(name: str) -> str:
    """What is left of a name when a table's header is read: case and decoration do not count."""
    return re.sub(r"[^\w+†*^/|']|_", "", unicodedata.normalize("NFKC", name).casefold())


def is_free(name: str, others: Sequence[str]) -> bool:
    """Can it name an observable, beside the others?"""
    word = plain_name(name)
    is_plain = bool(word) and name.isprintable() and len(name) <= _LONGEST_NAME
    return is_plain and not _TAKEN.fullmatch(word) and word not in map(plain_name, others)


def _is_hermitian(matrix: StoredMatrix) -> bool:
    try:
        matrix.require_hermitian()
    except InputError:
        return False
    return True


class Observables:
    """⟨ψ|A|ψ⟩ for each A. It is real, and that of (A + A†)/2, if A is Hermitian to rounding."""

    def __init__(self, given: Any, size: int, context: Context) -> None:
        if not isinstance(given, Mapping):
            raise InputError('give a matrix for each name, as in {"sz": [[1, 0], [0, -1]]}')
        self.matrices: dict[str, StoredMatrix] = {}
        for name, operator in given.items():
            if not isinstance(name, str) or not is_free(name, list(self.matrices)):
                raise InputError(
                    f"{quoted(name)} cannot be the name of one; use a short word that is not t, "
                    "E or energy, and that differs from the others by more than case and dashes"
                )
            with naming(name):
                self.matrices[name] = matrix = stored_matrix(door.matrix_of(operator, context))
                if matrix.size != size:
                    raise InputError(f"it has {matrix.size} rows, but the terms have {size}")
            context.notes.extend(matrix.notes)
        self._real = {name for name, matrix in self.matrices.items() if _is_hermitian(matrix)}
        self._balls: tuple[int, dict[str, SparseMatrix]] = (0, {})

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_balls": (0, {})}

    def with_others(self, operators: Mapping[str, object]) -> dict[str, object]:
        """These and then the others, which are renamed where their names are not free."""
        joined: dict[str, object] = dict(self.matrices)
        for wanted, operator in operators.items():
            names = chain([wanted, f"e_ops[{wanted}]"], (f"e_ops[{k}]" for k in count()))
            joined[next(name for name in names if is_free(name, list(joined)))] = operator
        return joined

    def of(self, state: Sequence[acb]) -> dict[str, arb | acb]:
        if self._balls[0] != working_bits():
            self._balls = working_bits(), {name: a.balls() for name, a in self.matrices.items()}
        values = {name: inner(state, a.apply(list(state))) for name, a in self._balls[1].items()}
        return {name: value.real if name in self._real else value for name, value in values.items()}

    def balls(self) -> dict[str, tuple[SparseMatrix, bool]]:
        """Each matrix, and whether its values are real."""
        return {name: (a.balls(), name in self._real) for name, a in self.matrices.items()}

    def rounded(self) -> "dict[str, RoundedMatrix]":
        return {
            name: matrix.rounded().hermitian_part() if name in self._real else matrix.rounded()
            for name, matrix in self.matrices.items()
        }

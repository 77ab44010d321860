"""One square matrix as the user gave it, Hermitian or not, with exact entries."""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import TYPE_CHECKING, Any

from flint import acb

from exactbethe import limits
from exactbethe.arithmetic.balls import I, approx_log2
from exactbethe.arithmetic.expression import Expression, constant, real_parts
from exactbethe.arithmetic.precision import working
from exactbethe.arithmetic.syntax import linear_form
from exactbethe.errors import InputError, naming
from exactbethe.models.arrays import as_list, in_order
from exactbethe.models.attachments import Attachment, names_a_file
from exactbethe.models.matrix.hermiticity import Mismatches, judge
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.matrix import RoundedMatrix

_COMPARISON_BITS = 8192
# Up to here a Python loop over the entries is quicker than importing SciPy.
_ALWAYS_LISTED = 48
_DECIMAL = re.compile(r"[0-9]*\.?[0-9]+")


def looks_rounded(text: str) -> bool:
    """Whether it has a decimal of 15 to 17 figures, as arithmetic in doubles leaves them."""
    numbers = (number for number in _DECIMAL.findall(text) if "." in number)
    return any(15 <= len(number.replace(".", "").strip("0")) <= 17 for number in numbers)


class StoredMatrix(ABC):
    """Made by `stored_matrix`. `notes` are what a reader must know of how it was read."""

    size: int
    notes: tuple[str, ...] = ()

    @abstractmethod
    def entry(self, row: int, column: int) -> Expression:
        """The exact entry."""

    @abstractmethod
    def entry_texts(self) -> Iterable[str]:
        """The text of every entry but 0, at least once."""

    @abstractmethod
    def balls(self) -> SparseMatrix:
        """The matrix at the working precision."""

    @abstractmethod
    def rounded(self) -> "RoundedMatrix":
        """The matrix in doubles."""

    @abstractmethod
    def setting(self) -> Any:
        """JSON from which `stored_matrix` makes the same matrix: rows of text, or an Attachment."""

    @abstractmethod
    def mismatches(self) -> Mismatches | None:
        """Where it differs from its adjoint; None if nowhere."""

    @abstractmethod
    def key(self, adjoint: bool) -> Hashable:
        """Of the matrix or of its adjoint. Equal keys mean exactly equal matrices."""

    def require_hermitian(self) -> float | None:
        """Refuse a matrix that is not Hermitian even to rounding.

        Returns about the most by which (A + A†)/2 moves an entry, or None if it moves none.
        """
        mismatches = self.mismatches()
        return None if mismatches is None else judge(mismatches, self.entry)

    def hermitian_balls(self, turned: bool = False) -> SparseMatrix:
        """(A + A†)/2, or that of iA if `turned`. `rounded().hermitian_part` gives it in doubles.

        The Hermitian part of f·A is Re f times the first, plus Im f times the second.
        """
        matrix, factor = self.balls(), I / 2 if turned else acb(0.5)
        places = sorted(matrix.entries.keys() | {(j, i) for i, j in matrix.entries})
        entries = {
            (i, j): factor * matrix[i, j] + (factor * matrix[j, i]).conjugate() for i, j in places
        }
        return SparseMatrix(self.size, entries)


class ListedMatrix(StoredMatrix):
    """Any exact constants, such as 1/3 and sqrt(2), by their places."""

    def __init__(self, size: int, entries: dict[tuple[int, int], Expression]) -> None:
        self.size, self.entries = size, entries

    def entry(self, row: int, column: int) -> Expression:
        return self.entries.get((row, column), Expression.exact(0))

    def entry_texts(self) -> Iterable[str]:
        return (value.text for value in self.entries.values())

    def balls(self) -> SparseMatrix:
        return SparseMatrix(self.size, {at: value.ball() for at, value in self.entries.items()})

    def rounded(self) -> "RoundedMatrix":
        from exactbethe.solvers.doubles.matrix import RoundedMatrix

        with working(128):
            return RoundedMatrix.of_balls(self.balls())

    def setting(self) -> list[list[str]]:
        return text_rows(self.size, ((at, value.text) for at, value in self.entries.items()))

    def key(self, adjoint: bool) -> Hashable:
        parts = []
        for (i, j), value in self.entries.items():
            try:
                real, imaginary = real_parts(value)
            except InputError:
                return id(self), adjoint
            forms = (linear_form(x.node) for x in (real, -imaginary if adjoint else imaginary))
            parts.append(((j, i) if adjoint else (i, j), *(frozenset(f.items()) for f in forms)))
        return frozenset(parts)

    def mismatches(self) -> Mismatches | None:
        found = Mismatches([], [], [], [], [-float("inf")] * self.size)
        with working(_COMPARISON_BITS if len(self.entries) < 10_000 else 256):
            matrix = self.balls()
            for (i, j), value in matrix.entries.items():
                size, skew = approx_log2(value), value - matrix[j, i].conjugate()
                for line in (i, j):
                    found.scales[line] = max(found.scales[line], size)
                if not skew.contains(0):
                    found.rows.append(i)
                    found.columns.append(j)
                    found.gaps.append(approx_log2(skew))
                    found.sizes.append(max(size, approx_log2(matrix[j, i])))
        return found if found.rows else None


def text_rows(size: int, entries: Iterable[tuple[tuple[int, int], str]]) -> list[list[str]]:
    rows = [["0"] * size for _ in range(size)]
    for (i, j), text in entries:
        rows[i][j] = text
    return rows


def listed_matrix(matrix: Any) -> ListedMatrix:
    size = max(getattr(matrix, "shape", None) or (0,))
    rows = as_list(in_order(matrix), flatten=False) if size <= limits.DIMENSION else []
    if not 1 <= len(rows) <= limits.DIMENSION:
        raise InputError(
            f"a matrix that is written out has from 1 to {limits.DIMENSION:,} rows; "
            "give a larger one as a sparse matrix of doubles, or in a .npz or .mtx file"
        )
    entries = {}
    for i, row in enumerate(rows):
        with naming(f"row {i + 1}"):
            cells = as_list(in_order(row))
            if len(cells) != len(rows):
                raise InputError(
                    f"it has {len(cells)} entries, but a square matrix needs {len(rows)}"
                )
            for j, cell in enumerate(cells):
                is_plain_zero = isinstance(cell, int | float | complex | str) and cell in (0, "0")
                if not (is_plain_zero or (value := constant(cell)).is_zero):
                    entries[i, j] = value
    return ListedMatrix(len(rows), entries)


def _holds_machine_numbers(rows: Any) -> bool:
    """Is it a large square of floats, and of ints that doubles hold exactly?"""
    if not isinstance(rows, list | tuple) or len(rows) <= _ALWAYS_LISTED:
        return False
    if not all(isinstance(row, list | tuple) and len(row) == len(rows) for row in rows):
        return False
    kinds = set(map(type, chain.from_iterable(rows)))
    if not all(kind is int or issubclass(kind, float | complex) for kind in kinds):
        return False
    return int not in kinds or max(map(abs, chain.from_iterable(rows))) < 2**53


def stored_matrix(matrix: Any) -> StoredMatrix:
    """Read nested lists, a NumPy array, a SciPy sparse matrix, or a .npy, .npz or .mtx file.

    A file is given by its path, or by a table with `file` and perhaps `sha256`. A double means its
    shortest decimal, as everywhere. A narrower float is first widened to a double, exactly.
    """
    if isinstance(matrix, Attachment):
        matrix = matrix.source
    if isinstance(matrix, StoredMatrix):
        return matrix
    if names_a_file(matrix):
        from exactbethe.models.matrix.files import read_matrix

        return read_matrix(matrix)
    is_array = hasattr(getattr(matrix, "dtype", None), "kind")
    if is_array and not hasattr(matrix, "nnz") and 0 < matrix.size <= _ALWAYS_LISTED**2:
        return listed_matrix(matrix.tolist())
    if is_array or _holds_machine_numbers(matrix):
        from exactbethe.models.matrix.floats import float_matrix

        return float_matrix(matrix) or listed_matrix(matrix)
    return listed_matrix(matrix)
